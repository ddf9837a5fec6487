"""Each point's largest inner products, from one matrix product: all that TSC and LSR need."""

from collections.abc import Callable

import numpy as np

from ssc_cli.core.arrays import Floats, Ints, unit_rows
from ssc_cli.core.coding import Coding
from ssc_cli.core.compiled import kernel, kernel_part
from ssc_cli.core.lanes import SINGLES, load, lowest_bit, reaching, spread
from ssc_cli.core.selection import ROUNDING, TIE, Dictionary, error_bound, make_dictionary
from ssc_cli.core.threads import map_blocks, split_rows
from ssc_cli.core.vectors import dot

Advance = Callable[[int], None]


def threshold(points: Floats, count: int, advance: Advance = lambda count: None, pool: int | None = None) -> Coding:
    """Heckel and Bölcskei's TSC: the `count` points at the smallest angle to each, weighted exp(-2·angle)."""
    found = strongest(unit_rows(points), count, advance, pool)
    return Coding(found.picks, np.exp(-2 * np.arccos(np.minimum(np.abs(found.weights), 1))) * (found.picks >= 0))


def strongest(points: Floats, count: int, advance: Advance = lambda count: None, pool: int | None = None) -> Coding:
    """For each point, the `count` others with the largest |y_iᵀy_j|, largest first, weighted by y_iᵀy_j."""
    atoms, count = make_dictionary(points, pool), min(count, pool or max(len(points) - 1, 1))
    picks, products = np.full((len(points), count), -1), np.zeros((len(points), count))

    def code(block: range) -> None:
        rows = slice(block.start, block.stop)
        rough = atoms.points[rows, : points.shape[1]].astype(np.float32)
        _select(atoms, rough @ atoms.rough.T, block.start, picks[rows], products[rows])
        advance(len(block))

    map_blocks(code, split_rows(len(points), min(max(2**23 // atoms.pool, 32), 256), pool))
    return Coding(picks[pool:], np.ldexp(products[pool:], 2 * atoms.exponent))


@kernel
def _select(atoms: Dictionary, rough: Floats, first: int, picks: Ints, products: Floats) -> None:
    """The `rough` products of the points from `first` on rule most out, and float64 ranks the rest."""
    for row in range(len(rough)):
        own, scores, best, heights = first + row, rough[row], picks[row], products[row]
        if own < atoms.pool:
            scores[own] = 0
        for start in range(0, len(scores), SINGLES):
            rivals = reaching(load(scores, start), spread(np.float32(abs(heights[-1]))))
            while rivals:
                j = start + lowest_bit(rivals)
                rivals &= rivals - 1
                insert(best, heights, j, np.float64(scores[j]))
        error = error_bound(atoms.rough.shape[1] + 2, atoms.norms[own], atoms.longest)
        bar = spread(np.float32(abs(heights[-1]) - 2 * error))
        for k in range(len(best)):
            best[k], heights[k] = -1, 0
        for start in range(0, len(scores), SINGLES):
            rivals = reaching(load(scores, start), bar)
            while rivals:
                j = start + lowest_bit(rivals)
                rivals &= rivals - 1
                if j < atoms.pool and j != own:
                    product = dot(atoms.points[own], atoms.points[j])
                    if abs(product) > ROUNDING * atoms.norms[own] * atoms.norms[j]:
                        insert(best, heights, j, product)


@kernel_part
def insert(best: Ints, heights: Floats, index: int, score: float) -> None:
    """Into a list in falling order of magnitude, if it beats the last. An earlier index keeps its place in a tie."""
    place = len(best) - 1
    if abs(score) * TIE > abs(heights[place]):
        while place > 0 and abs(score) * TIE > abs(heights[place - 1]):
            best[place], heights[place] = best[place - 1], heights[place - 1]
            place -= 1
        best[place], heights[place] = index, score
