"""The points that a code may use, laid out for the kernels."""

import math
from typing import NamedTuple

import numpy as np

from ssc_cli.core.arrays import Floats, row_norms
from ssc_cli.core.native.lanes import DOUBLES, SINGLES, aligned, padded
from ssc_cli.core.native.threads import map_blocks, split_rows

_EXPONENTS_IN_RANGE = range(-8, 1)  # Points whose largest entry is of this size, as unit points' is, need no scaling.
_MIRROR_ABOVE = 200  # features. For shorter points, multiplying is quicker than copying across the diagonal.
_WORTH_THREADS = 2**25  # multiplications. Fewer take less time than waking a second thread.
_BAND_ROWS = 512


class Dictionary(NamedTuple):
    """All of the points, divided by 2^exponent (which is exact) so that float32 can hold them."""

    points: Floats  # with columns of zeros up to whole lanes
    size: int  # Only this many of the first points may be selected.
    rough: Floats  # those that may be selected, in float32, with rows of zeros up to whole lanes
    norms: Floats
    longest: float  # the greatest norm
    exponent: int


def make_dictionary(given: Floats, size: int | None = None) -> Dictionary:
    """Without a `size`, every point may be selected."""
    count, dimension = given.shape
    size = size or count
    peak = max(given.max(), -given.min())
    _, exponent = math.frexp(peak)

    points = aligned(count, padded(dimension, DOUBLES))
    if exponent in _EXPONENTS_IN_RANGE:
        exponent = 0
        points[:, :dimension] = given
    else:
        np.ldexp(given, -exponent, out=points[:, :dimension])
    points[:, dimension:] = 0

    rough = np.empty((padded(size, SINGLES), dimension), np.float32)
    rough[:size] = points[:size, :dimension]
    rough[size:] = 0
    norms = row_norms(points)
    return Dictionary(points, size, rough, norms, float(norms.max()), exponent)


def rows_to_code(count: int, dictionary_size: int | None) -> range:
    """All of the points, or only those after the dictionary if it has a size of its own."""
    return range(dictionary_size or 0, count)


def gram_matrix(points: Floats) -> Floats:
    """Every pair's inner product, in the points' own precision."""
    count, dimension = points.shape
    gram = aligned(count, count, dtype=points.dtype.type)

    def fill(band: range) -> None:
        rows = slice(band.start, band.stop)
        if dimension > _MIRROR_ABOVE:
            np.matmul(points[rows], points[: band.stop].T, out=gram[rows, : band.stop])
            gram[: band.start, rows] = gram[rows, : band.start].T
        else:
            np.matmul(points[rows], points.T, out=gram[rows])

    bands = [range(count)]
    if count**2 * dimension > _WORTH_THREADS:
        bands = split_rows(range(count), _BAND_ROWS)[::-1]  # The widest first.
    map_blocks(fill, bands)
    return gram
