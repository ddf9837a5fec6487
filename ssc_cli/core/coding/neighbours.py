"""Each point's largest inner products, from one matrix product: all that TSC and LSR need."""

import numpy as np

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.coding.dictionary import Dictionary, make_dictionary, rows_to_code
from ssc_cli.core.coding.result import Advance, Coding, unwatched
from ssc_cli.core.coding.rounding import ROUNDING, TIE, error_bound
from ssc_cli.core.native.compiled import kernel, kernel_part
from ssc_cli.core.native.lanes import SINGLES, load, lowest_bit, reaching, spread
from ssc_cli.core.native.threads import map_blocks, split_rows
from ssc_cli.core.native.vectors import dot

_BLOCK_SCORES = 2**23
_FEWEST_ROWS = 32  # in a block, or else the product is slow
_MOST_ROWS = 256


def strongest(points: Floats, count: int, advance: Advance = unwatched, dictionary_size: int | None = None) -> Coding:
    """For each point, the `count` others with the largest |y_iᵀy_j|, largest first, weighted by y_iᵀy_j."""
    dictionary = make_dictionary(points, dictionary_size)
    count = min(count, dictionary_size or max(len(points) - 1, 1))
    selected = np.full((len(points), count), -1)
    products = np.zeros((len(points), count))

    def code(block: range) -> None:
        rows = slice(block.start, block.stop)
        rough = dictionary.points[rows, : points.shape[1]].astype(np.float32)
        _rank_block(dictionary, rough @ dictionary.rough.T, block.start, selected[rows], products[rows])
        advance(len(block))

    coded = rows_to_code(len(points), dictionary_size)
    block_rows = min(max(_BLOCK_SCORES // dictionary.size, _FEWEST_ROWS), _MOST_ROWS)
    map_blocks(code, split_rows(coded, block_rows))
    return Coding(selected[coded.start :], np.ldexp(products[coded.start :], 2 * dictionary.exponent))


@kernel
def _rank_block(dictionary: Dictionary, scores: Floats, first: int, selected: Ints, products: Floats) -> None:
    """The rough `scores` of the points from `first` on rule most others out, and float64 ranks the rest."""
    for row in range(len(scores)):
        point = first + row
        if point < dictionary.size:
            scores[row, point] = 0
        _rank_roughly(scores[row], selected[row], products[row])
        error = error_bound(dictionary.rough.shape[1] + 2, dictionary.norms[point], dictionary.longest)
        floor = abs(products[row, -1]) - 2 * error
        _rank_exactly(dictionary, point, scores[row], floor, selected[row], products[row])


@kernel_part
def _rank_roughly(scores: Floats, selected: Ints, products: Floats) -> None:
    for start in range(0, len(scores), SINGLES):
        bar = spread(np.float32(abs(products[-1])))
        contenders = reaching(load(scores, start), bar)
        while contenders:
            j = start + lowest_bit(contenders)
            contenders &= contenders - 1  # Clears that bit.
            insert(selected, products, j, np.float64(scores[j]))


@kernel_part
def _rank_exactly(
    dictionary: Dictionary, point: int, scores: Floats, floor: float, selected: Ints, products: Floats
) -> None:
    for k in range(len(selected)):
        selected[k] = -1
        products[k] = 0
    bar = spread(np.float32(floor))
    for start in range(0, len(scores), SINGLES):
        contenders = reaching(load(scores, start), bar)
        while contenders:
            j = start + lowest_bit(contenders)
            contenders &= contenders - 1
            if j < dictionary.size and j != point:
                product = dot(dictionary.points[point], dictionary.points[j])
                if abs(product) > ROUNDING * dictionary.norms[point] * dictionary.norms[j]:
                    insert(selected, products, j, product)


@kernel_part
def insert(indices: Ints, scores: Floats, index: int, score: float) -> None:
    """Into a list in falling order of magnitude, if it beats the last. An earlier index keeps its place in a tie."""
    place = len(indices) - 1
    if abs(score) * TIE > abs(scores[place]):
        while place > 0 and abs(score) * TIE > abs(scores[place - 1]):
            indices[place] = indices[place - 1]
            scores[place] = scores[place - 1]
            place -= 1
        indices[place] = index
        scores[place] = score
