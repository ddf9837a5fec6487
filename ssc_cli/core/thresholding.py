"""Heckel and Bölcskei's TSC: each point's most correlated neighbours, from one matrix product."""

import math
from collections.abc import Callable

import numpy as np

from ssc_cli.core.arrays import Floats, Ints, unit_rows
from ssc_cli.core.coding import Coding
from ssc_cli.core.compiled import kernel, kernel_part
from ssc_cli.core.lanes import SINGLES, aligned, load, lowest_bit, reaching, spread
from ssc_cli.core.selection import ROUNDING, TIE, error_bound, make_dictionary
from ssc_cli.core.threads import map_blocks, split_rows
from ssc_cli.core.vectors import copy, dot, subtract


def threshold(points: Floats, count: int, advance: Callable[[int], None] = lambda count: None) -> Coding:
    """The `count` points at the smallest angle to each, nearest first, weighted exp(-2·angle)."""
    unit, rough, _, _, exponent = make_dictionary(unit_rows(points))
    if exponent:  # A point on an axis has an entry of 1.
        unit *= 2.0**exponent
        rough *= 2.0**exponent
    count = min(count, max(len(unit) - 1, 1))
    picks, weights = np.full((len(unit), count), -1), np.zeros((len(unit), count))

    def code(block: range) -> None:
        rows = slice(block.start, block.stop)
        _select(unit, rough[rows] @ rough.T, block.start, picks[rows], weights[rows], aligned(unit.shape[1]))
        advance(len(block))

    map_blocks(code, split_rows(len(unit), min(max(2**23 // len(unit), 32), 256)))
    return Coding(picks, weights)


@kernel
def _select(unit: Floats, products: Floats, first: int, picks: Ints, weights: Floats, chord: Floats) -> None:
    """The rough `products` of the points from `first` on rule most out, and float64 ranks the rest."""
    error = error_bound(unit.shape[1] + 2, 1.0, 1.0)
    for row in range(len(products)):
        point, scores, best, heights = unit[first + row], products[row], picks[row], weights[row]
        scores[first + row] = 0
        for start in range(0, len(scores), SINGLES):
            rivals = reaching(load(scores, start), spread(np.float32(heights[-1])))
            while rivals:
                j = start + lowest_bit(rivals)
                rivals &= rivals - 1
                if abs(scores[j]) > heights[-1]:
                    _insert(best, heights, j, np.float64(abs(scores[j])))
        bar = spread(np.float32(heights[-1] - 2 * error))
        for k in range(len(best)):
            best[k], heights[k] = -1, 0
        for start in range(0, len(scores), SINGLES):
            rivals = reaching(load(scores, start), bar)
            while rivals:
                j = start + lowest_bit(rivals)
                rivals &= rivals - 1
                score = abs(dot(point, unit[j])) if j < len(unit) and j != first + row else 0.0
                if score > ROUNDING and score * TIE > heights[-1]:
                    _insert(best, heights, j, score)
        for k in range(len(best)):
            if best[k] >= 0:  # The chord gives small angles accurately, where arccos does not.
                copy(chord, point)
                subtract(chord, math.copysign(1.0, dot(point, unit[best[k]])), unit[best[k]])
                heights[k] = math.exp(-4 * math.asin(min(math.sqrt(dot(chord, chord)) / 2, 1.0)))


@kernel_part
def _insert(best: Ints, heights: Floats, index: int, score: float) -> None:
    """Into a list in falling order, in place of its last. An earlier index keeps its place in a tie."""
    place = len(best) - 1
    while place > 0 and score * TIE > heights[place - 1]:
        best[place], heights[place] = best[place - 1], heights[place - 1]
        place -= 1
    best[place], heights[place] = index, score
