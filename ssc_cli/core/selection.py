"""The selection step of Table I, argmax_j |rᵀy_j|.

float32 scores, with a bound on their error, only rule points out. Whatever could still win is scored in float64,
so the pick is the same however the rough scores were made. docs/performance.md derives the bounds.
"""

import math
from typing import NamedTuple

import numpy as np

from ssc_cli.core.arrays import Floats, Ints, row_norms
from ssc_cli.core.compiled import kernel_part
from ssc_cli.core.lanes import DOUBLES, SINGLES, aligned, load, lowest_bit, padded, reaching, spread
from ssc_cli.core.threads import map_blocks, split_rows
from ssc_cli.core.vectors import dot, largest

# A correlation below this share of ‖y_i‖‖y_j‖ is rounding error, and its pick would be a false edge.
ROUNDING = 1e-12
TIE = 1 - 8 * float(np.finfo(np.float64).eps)  # Scores this close differ only by the order of summation.
_UNDERFLOW = 1e-30  # Covers whatever float32 flushes to zero, given entries of at most 1.


class Dictionary(NamedTuple):
    """The points to pick from, divided by 2^exponent (which is exact) so that float32 can hold them."""

    points: Floats  # with columns of zeros up to whole lanes
    rough: Floats  # those that may be picked, in float32, with rows of zeros up to whole lanes
    pool: int  # how many may be picked: the first so many
    norms: Floats
    longest: float
    exponent: int


def make_dictionary(given: Floats, pool: int | None = None) -> Dictionary:
    count, dimension = given.shape
    pool = pool or count
    exponent = math.frexp(max(given.max(), -given.min()))[1]
    points = aligned(count, padded(dimension, DOUBLES))
    rough = np.empty((padded(pool, SINGLES), dimension), np.float32)
    if -8 <= exponent <= 0:  # Already in range, as unit points are.
        exponent, points[:, :dimension] = 0, given
    else:
        np.ldexp(given, -exponent, out=points[:, :dimension])
    points[:, dimension:] = 0
    rough[:pool], rough[pool:] = points[:pool, :dimension], 0
    norms = row_norms(points)
    return Dictionary(points, rough, pool, norms, float(norms.max()), exponent)


def gram_matrix(rough: Floats) -> Floats:
    count, dimension = rough.shape
    gram = aligned(count, count, dtype=rough.dtype.type)

    def fill(band: range) -> None:
        rows = slice(band.start, band.stop)
        end = band.stop if dimension > 200 else count  # Mirroring beats multiplying only for long points.
        np.matmul(rough[rows], rough[:end].T, out=gram[rows, :end])
        if dimension > 200:
            gram[: band.start, rows] = gram[rows, : band.start].T

    # Waking a second thread takes longer than a small product does.
    map_blocks(fill, split_rows(count, 512)[::-1] if count**2 * dimension > 2**24 else [range(count)])
    return gram


@kernel_part
def error_bound(roundings: int, length: float, longest: float) -> float:
    """How far a float32 score can be off after so many roundings, for vectors of these lengths."""
    first_order = 1.01 * roundings * 2.0**-24  # The 1% covers float64's own error.
    return (first_order / (1 - first_order) if first_order < 0.5 else 1e200) * length * longest + _UNDERFLOW


@kernel_part
def challenge(
    points: Floats, residual: Floats, barred: Ints, scores: Floats, offset: int, error: float, pick: int, best: float
) -> tuple[int, float, int]:
    """The pick and its |rᵀy|, once the points from `offset` on, with these rough `scores`, have had their turn.

    Also how many of them were scored again. Stretches must come in order, so that a tie goes to the lowest index.
    """
    for j in barred:
        if 0 <= j - offset < len(scores):
            scores[j - offset] = 0
    top = largest(scores)
    if top < best - error:
        return pick, best, 0
    floor, rescored = max(top - 2 * error, best - error), 0
    bar = spread(np.float32(floor))  # Rounding is monotonic, so no float32 at or above the floor falls below this.
    for k in range(len(scores) // SINGLES):
        rivals = reaching(load(scores, k * SINGLES), bar)
        while rivals:
            j = offset + k * SINGLES + lowest_bit(rivals)
            rivals &= rivals - 1
            if j < len(points) and not (scores[j - offset] == 0 and _holds(barred, j)):
                score = abs(dot(residual, points[j]))
                rescored += 1
                if score * TIE > best:
                    pick, best = j, score
    return pick, best, rescored


@kernel_part
def _holds(indices: Ints, wanted: int) -> bool:
    for k in range(len(indices)):  # noqa: SIM110
        if indices[k] == wanted:
            return True
    return False
