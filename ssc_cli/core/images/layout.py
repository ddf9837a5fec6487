"""How a row of numbers makes an image. A shape is (height, width), with the colours before or after if it has any."""

import math
import re
from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy import fft

from ssc_cli.core.arrays import Floats, dense, unit_rows
from ssc_cli.core.coding.arguments import is_count
from ssc_cli.errors import InputError

Shape = tuple[int, ...]

_COLOURS = (1, 3, 4)  # grey, RGB and RGBA
_SHORTEST_SIDE = 8  # of an image that is recognised unaided
_MOST_ASPECT = 4
_SAMPLED_ROWS = 300
_SAMPLED_VALUES = 2**22
# Neighbouring pixels must differ by less than this fraction of what distant ones do. Real images give 0.2 to 0.6.
_NEAR = 0.75
_ALONG_A_LINE = 0.8  # The same for the next pixel in a line, against the one after it.
_DOWN_A_COLUMN = 0.9  # The same for the pixel below, against the one below that.


def colour_axes(shape: Shape) -> tuple[int, ...]:
    if len(shape) == 2:
        return ()
    return (0,) if shape[0] < shape[2] else (2,)


def sides(shape: Shape) -> tuple[int, int]:
    height, width = (size for axis, size in enumerate(shape) if axis not in colour_axes(shape))
    return height, width


def size_text(shape: Shape, by_column: bool = False) -> str:
    """Such as '48 x 42', with the height first. The shape of an image that is listed `by_column` has it last."""
    height, width = sides(shape)[::-1] if by_column else sides(shape)
    return f"{height} x {width}"


def as_grey(points: Any, shape: Shape) -> Floats:
    """Rows, which may be sparse, to (N, height, width)."""
    images = dense(points).reshape(-1, *shape)
    if len(shape) == 2:
        return images
    return images.mean(axis=colour_axes(shape)[0] + 1)


def parse_shape(given: Any, name: str) -> Shape:
    """From text such as 28x28, or from a sequence."""
    if isinstance(given, str) and re.fullmatch(r"\s*\d{1,9}(\s*[xX×*,]\s*\d{1,9})+\s*", given):
        given = [int(size) for size in re.findall(r"\d+", given)]
    if not isinstance(given, list | tuple) or len(given) not in (2, 3) or not all(map(is_count, given)):
        raise InputError(f"{name} must be a height and a width, such as 28x28, not {given!r}.")
    return tuple(int(size) for size in given)


def fitted_shape(points: Any, given: Shape, name: str) -> Shape:
    """The order in which these rows hold an image of the `given` size. MATLAB, for one, lists it column by column."""
    features = points.shape[1]
    colours, remainder = divmod(features, math.prod(given))
    if remainder or colours not in (_COLOURS if len(given) == 2 else (1,)):
        size = " x ".join(map(str, given))
        raise InputError(f"{name} is {size}, which makes {math.prod(given):,} values, but a point has {features:,}.")
    if len(given) == 3:
        return given
    height, width = given
    orders: list[Shape] = [(height, width), (width, height)]
    if colours > 1:
        orders = [(*order, colours) for order in orders] + [(colours, *order) for order in orders]
    sample = _sample(points)
    return min(orders, key=lambda shape: _roughness(sample, shape))


def _roughness(sample: Floats, shape: Shape) -> float:
    """How much each value differs from its neighbours above and beside it."""
    images = sample.reshape(-1, *shape)
    axes = [axis + 1 for axis, size in enumerate(shape) if axis not in colour_axes(shape) and size > 1]
    return sum(float(np.mean(np.diff(images, axis=axis) ** 2)) for axis in axes)


def could_name_pixels(names: Iterable[str]) -> bool:
    """Pixels are told apart by numbers, as in `pixel_3_4`, or by a spreadsheet's letters. Measurements have words."""
    stems = {re.sub(r"[\d\W_]+", "", name) for name in names}
    words = [stem for stem in stems if not re.fullmatch("[A-Z]{0,3}", stem)]
    return len(words) <= max(_COLOURS)


def recognise_shape(points: Any) -> Shape | None:
    """The shape, if the rows are images. Values one width apart are then neighbours, and so are alike."""
    features = points.shape[1]
    least = max(_SHORTEST_SIDE, math.ceil(math.sqrt(features / _MOST_ASPECT)))
    widths = [width for width in range(least, features // least + 1) if features % width == 0]
    if not widths:
        return None
    differences = _mean_squared_differences(_sample(points))

    def distant(width: int) -> float:
        return float(differences[math.ceil(width / 2) : width - 1].min())

    width = min(widths, key=lambda each: differences[each] / distant(each))
    height = features // width
    if differences[width] >= _NEAR * distant(width):
        return None
    if differences[width] >= _DOWN_A_COLUMN * differences[2 * width]:  # Such as the same statistics of many sensors.
        return None
    if _holds_three(width) and differences[3] < _NEAR * differences[2]:  # Each pixel's colours come together.
        return height, width // 3, 3
    if differences[1] >= _ALONG_A_LINE * differences[2]:  # Such as the readings of several sensors, time after time.
        return None
    if _holds_three(height) and differences[features // 3] < _NEAR * distant(width):  # One colour after another.
        return 3, height // 3, width
    return height, width


def _holds_three(side: int) -> bool:
    return side % 3 == 0 and side >= 3 * _SHORTEST_SIDE


def _sample(points: Any) -> Floats:
    """Some rows at unit length, less their mean, which is what they have in common."""
    count, features = points.shape
    size = min(_SAMPLED_ROWS, max(_SAMPLED_VALUES // features, 2))
    rows = np.random.default_rng(0).permutation(count)[:size]
    sample = unit_rows(np.nan_to_num(dense(points[rows]).astype(np.float64)))
    return sample - sample.mean(axis=0)


def _mean_squared_differences(sample: Floats) -> Floats:
    """Entry l is for values l apart. It expands (a - b)², so that one transform gives the products for every l."""
    features = sample.shape[1]
    length = fft.next_fast_len(2 * features, real=True)
    power = np.mean(np.abs(fft.rfft(sample, length)) ** 2, axis=0)
    products = fft.irfft(power, length)[:features]
    squares = np.mean(sample**2, axis=0)
    of_earlier = np.cumsum(squares)[::-1]
    of_later = np.cumsum(squares[::-1])[::-1]
    pairs = np.arange(features, 0, -1)
    return np.maximum((of_earlier + of_later - 2 * products) / pairs, 1e-20)
