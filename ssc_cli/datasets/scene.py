"""`--smooth`: the labels of a cube's points, by where those points lie in the scene."""

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.images.smoothing import commonest_nearby
from ssc_cli.datasets.dataset import Dataset
from ssc_cli.errors import InputError


def check_window(source: object, data: Dataset, window: int | None) -> None:
    if window is None:
        return
    if window % 2 == 0:
        raise InputError(
            f"--smooth is {window}, but it must be odd, so that each pixel is in the middle of its window."
        )
    if not data.map_shape:
        raise InputError(f"--smooth needs a cube, whose pixels are the points, but {source} was not read as one.")


def smoothed(data: Dataset, labels: Ints, window: int) -> tuple[Ints, Floats]:
    """Each point's commonest label in its window, and that label's frequency in the window."""
    assert data.map_shape
    winners, fractions = commonest_nearby(data.in_file_order(labels).reshape(data.map_shape), window)
    has_label = winners >= 0
    return winners[has_label], fractions[has_label]
