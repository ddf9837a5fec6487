"""Large images made small, so that memory does not follow their size. Averaging is linear, and so keeps subspaces."""

import math

import numpy as np

from ssc_cli.core.arrays import Floats
from ssc_cli.core.images.layout import Shape, colour_axes, sides, size_text

_MOST_PIXELS = 64 * 64
_KEPT_WHOLE_UP_TO = 2**23  # values, in all the images together


def block_side(count: int, shape: Shape) -> int:
    """Blocks of this side are to be averaged. It is 1 if the images are few enough, or small enough."""
    if count * math.prod(shape) <= _KEPT_WHOLE_UP_TO:
        return 1
    height, width = sides(shape)
    side = 1
    while math.ceil(height / side) * math.ceil(width / side) > _MOST_PIXELS:
        side += 1
    return side


def shrunk_shape(shape: Shape, side: int) -> Shape:
    return tuple(size if axis in colour_axes(shape) else math.ceil(size / side) for axis, size in enumerate(shape))


def shrinking_note(shape: Shape, side: int) -> str:
    return (
        f"The images were shrunk from {size_text(shape)} pixels to {size_text(shrunk_shape(shape, side))}. "
        "--features given keeps them whole."
    )


def shrunk_rows(points: Floats, shape: Shape, side: int) -> Floats:
    """One image at a time, so that no large copy is made."""
    return np.array([shrunk(point.reshape(shape), side).ravel() for point in points])


def shrunk(image: Floats, side: int) -> Floats:
    """The mean of each block. Those at the far edges may be smaller."""
    if side == 1:
        return image
    colours = colour_axes(image.shape)
    for axis, size in enumerate(image.shape):
        if axis not in colours:
            starts = np.arange(0, size, side)
            sums = np.add.reduceat(image, starts, axis, dtype=np.float64)
            sizes = np.diff(starts, append=size)
            image = (sums.swapaxes(axis, -1) / sizes).swapaxes(axis, -1)
    return image
