"""The argmax of |rᵀy_j|, found quickly and exactly.

Rough float32 scores, with a bound on their error, only rule points out. Whatever could still win is scored again
in float64, so the selection is the same however the rough scores were made. docs/internals.md derives the bounds.
"""

import numpy as np

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.coding.rounding import TIE
from ssc_cli.core.native.compiled import kernel_part
from ssc_cli.core.native.lanes import SINGLES, load, lowest_bit, reaching, spread
from ssc_cli.core.native.vectors import dot, largest


@kernel_part
def search_stretch(
    points: Floats,
    residual: Floats,
    barred: Ints,
    scores: Floats,
    start: int,
    error: float,
    neighbour: int,
    best: float,
) -> tuple[int, float, int]:
    """Carry the argmax on over the points from `start`, which have these rough `scores`.

    `neighbour` leads so far, with rᵀy = `best`. Returns the new leader, its rᵀy, and how many points were scored
    again. Stretches must come in order, so that a tie goes to the lowest index.
    """
    for j in barred:
        if 0 <= j - start < len(scores):
            scores[j - start] = 0
    top = largest(scores)
    if top < abs(best) - error:
        return neighbour, best, 0
    floor = max(top - 2 * error, abs(best) - error)
    bar = spread(np.float32(floor))  # Rounding is monotonic, so no float32 at or above the floor falls below this.
    rescored = 0
    for k in range(len(scores) // SINGLES):
        contenders = reaching(load(scores, k * SINGLES), bar)
        while contenders:
            place = k * SINGLES + lowest_bit(contenders)
            contenders &= contenders - 1  # Clears that bit.
            j = start + place
            if j >= len(points) or (scores[place] == 0 and _contains(barred, j)):
                continue
            correlation = dot(residual, points[j])
            rescored += 1
            if abs(correlation) * TIE > abs(best):
                neighbour = j
                best = correlation
    return neighbour, best, rescored


@kernel_part
def _contains(indices: Ints, wanted: int) -> bool:
    for k in range(len(indices)):  # noqa: SIM110
        if indices[k] == wanted:
            return True
    return False
