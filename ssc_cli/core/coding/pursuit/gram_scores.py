"""A residual's rough scores, kept up to date from the Gram matrix G: taking a·y_j from r takes a·G[j] from them."""

from typing import NamedTuple

import numpy as np

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.coding.dictionary import Dictionary
from ssc_cli.core.coding.pursuit.selection import search_stretch
from ssc_cli.core.coding.pursuit.state import NO_NEIGHBOUR, Pursuit, Rule
from ssc_cli.core.coding.pursuit.updates import changed_by_update
from ssc_cli.core.coding.rounding import error_bound
from ssc_cli.core.native.compiled import kernel_part
from ssc_cli.core.native.lanes import aligned, keep_loops_rolled
from ssc_cli.core.native.vectors import copy, subtract_rows

_STRETCH = 2048  # This many scores stay in the nearest cache from their update to their search.
# A point too short for float32 can take a huge amount. These keep the amount finite, and the error bound above it.
_LARGEST_AMOUNT = 1e20
_SHORTEST_NORM = 1e-15


class GramScores(NamedTuple):
    """A kernel cannot assign to a field, so each running total is an array of one value."""

    gram: Floats
    values: Floats  # rᵀy_j for every j, in float32
    amounts: Floats  # the latest update's, in float32
    combined_length: Floats  # of all that went into the values. Their error follows this, and not ‖r‖.
    roundings: Ints  # that each value has been through
    searches: Ints  # made for all points so far
    rescored: Ints  # points that those searches had to score again


def new_scores(gram: Floats, depth: int) -> GramScores:
    roundings, searches, rescored = np.zeros((3, 1), np.int64)
    values = aligned(len(gram), dtype=np.float32)
    amounts = aligned(depth, dtype=np.float32)
    return GramScores(gram, values, amounts, np.zeros(1), roundings, searches, rescored)


@kernel_part
def start_scores(dictionary: Dictionary, scores: GramScores, point: int) -> None:
    keep_loops_rolled()
    copy(scores.values, scores.gram[point])
    scores.combined_length[0] = dictionary.norms[point]
    scores.roundings[0] = dictionary.points.shape[1] + 4


@kernel_part
def best_by_gram(
    dictionary: Dictionary, rule: Rule, pursuit: Pursuit, scores: GramScores, m: int, barred: Ints
) -> tuple[int, float]:
    """Bring the scores up to date with the last update, and search them, one stretch at a time."""
    keep_loops_rolled()
    changed = pursuit.chosen[m + 1 - changed_by_update(rule, m) : m + 1]
    error = _account_for_update(dictionary, pursuit, scores, changed)
    neighbour = int(np.int64(NO_NEIGHBOUR))  # A literal would compile the search a second time.
    best = 0.0
    for start in range(0, len(scores.values), _STRETCH):
        stretch = scores.values[start : start + _STRETCH]
        subtract_rows(stretch, scores.amounts, scores.gram, changed, start)
        neighbour, best, rescored = search_stretch(
            dictionary.points, pursuit.residual, barred, stretch, start, error, neighbour, best
        )
        scores.rescored[0] += rescored
    scores.searches[0] += 1
    return neighbour, best


@kernel_part
def _account_for_update(dictionary: Dictionary, pursuit: Pursuit, scores: GramScores, changed: Ints) -> float:
    """Round the update's amounts to float32, and return the bound on the scores' error once they are applied."""
    keep_loops_rolled()
    for k in range(len(changed)):
        amount = pursuit.amounts[k]
        scores.amounts[k] = min(max(amount, -_LARGEST_AMOUNT), _LARGEST_AMOUNT)
        scores.combined_length[0] += abs(amount) * max(dictionary.norms[changed[k]], _SHORTEST_NORM)
    scores.roundings[0] += 2 * len(changed)
    return error_bound(scores.roundings[0], scores.combined_length[0], dictionary.longest)
