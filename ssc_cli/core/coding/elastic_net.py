"""EnSC (You, Li, Robinson and Vidal, CVPR 2016) and, with `l1_ratio` 1, the lasso form of SSC."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.coding.active_set import FULL, RUNNING, SHORTLIST, SOLVED, ActiveSets, Shortlist, improve
from ssc_cli.core.coding.coder import Coder, Setting
from ssc_cli.core.coding.dictionary import gram_matrix, make_dictionary, rows_to_code
from ssc_cli.core.coding.neighbours import strongest
from ssc_cli.core.coding.result import Advance, Coding, join
from ssc_cli.core.native.lanes import DOUBLES, aligned, padded
from ssc_cli.core.native.memory import gram_fits
from ssc_cli.core.native.threads import map_blocks, split_rows, stop_if_abandoned

CAPACITIES = (128, 512, 2048)  # of a point's support
MAX_ROUNDS = 2000
_GRAM_FROM = 200  # Below this dimension, a product with the residual is quicker than a Gram row for each member.
_BLOCK_INVERSE_VALUES = 2**21
_BLOCK_SCORES = 2**23
_FEWEST_ROWS = 16  # in a block, or else the product is slow
_MOST_ROWS = 64


@dataclass(frozen=True)
class _Problem:
    """Every point's objective, divided by its λ, as active_set.py states it."""

    points: Floats  # with rows and columns of zeros up to whole lanes
    atoms: Floats  # those that may be used
    gram: Floats  # empty if there is none
    alpha: Floats
    beta: Floats


def elastic_net(points: Floats, gamma: float, l1_ratio: float, advance: Advance, dictionary_size: int | None) -> Coding:
    """c_i minimises l1_ratio·‖c‖₁ + (1 - l1_ratio)/2·‖c‖² + λ/2·‖y_i - Σ c_j y_j‖², with c_ii = 0.

    λ = gamma·l1_ratio / max_j |y_jᵀy_i|, so that gamma is the factor above the λ at which c is zero.
    """
    count = len(points)
    problem = _pose(points, gamma, l1_ratio, dictionary_size)
    capacities = [min(capacity, padded(count + 1, DOUBLES)) for capacity in CAPACITIES]

    def code(block: range) -> Coding:
        coding = _with_room_to_grow(problem, np.arange(block.start, block.stop), capacities)
        advance(len(block))
        return coding

    block_rows = min(max(_BLOCK_SCORES // count, _FEWEST_ROWS), _MOST_ROWS)
    return join(map_blocks(code, split_rows(rows_to_code(count, dictionary_size), block_rows)))


_GAMMA = Setting(50.0, above=1)  # Every code is all zero until gamma passes 1.
L1 = Coder("l1", partial(elastic_net, l1_ratio=1.0), {"gamma": _GAMMA})
ENSC = Coder("ensc", elastic_net, {"gamma": _GAMMA, "l1_ratio": Setting(0.9, at_most=1)})


def _pose(points: Floats, gamma: float, l1_ratio: float, dictionary_size: int | None) -> _Problem:
    count, dimension = points.shape
    scaled = make_dictionary(points).points
    whole = np.pad(scaled, ((0, -count % DOUBLES), (0, 0)))
    nearest = strongest(scaled, 1, dictionary_size=dictionary_size)
    alpha = np.zeros(count)
    alpha[dictionary_size:] = np.abs(nearest.weights[:, 0]) / gamma
    beta = alpha * (1 - l1_ratio) / l1_ratio
    as_many_in_float32 = math.ceil(count * math.sqrt(2))
    if not dictionary_size and dimension > _GRAM_FROM and gram_fits(as_many_in_float32):
        gram = gram_matrix(whole)
    else:
        gram = np.empty((0, 0))
    return _Problem(whole, whole[:dictionary_size], gram, alpha, beta)


def _with_room_to_grow(problem: _Problem, rows: Ints, capacities: list[int]) -> Coding:
    """Points whose support outgrows one capacity start again with the next."""
    capacity, *larger = capacities
    most = max(_BLOCK_INVERSE_VALUES // capacity**2, 1)
    if len(rows) > most:
        parts = [rows[start : start + most] for start in range(0, len(rows), most)]
        return join([_with_room_to_grow(problem, part, capacities) for part in parts])

    sets = _solve(problem, rows, capacity)
    width = max(sets.sizes.max(), 1)
    is_member = np.arange(width) < sets.sizes[:, None]
    selected = np.where(is_member, sets.support[:, :width], -1)
    weights = sets.values[:, :width].copy()
    outgrown = sets.status == FULL
    if not larger or not outgrown.any():
        return Coding(selected, weights, unconverged=int(np.sum(sets.status != SOLVED)))

    kept = Coding(selected[~outgrown], weights[~outgrown], unconverged=int(np.sum(sets.status == RUNNING)))
    both = join([kept, _with_room_to_grow(problem, rows[outgrown], larger)])
    back_in_order = np.argsort(np.argsort(outgrown, kind="stable"))
    return replace(both, selected=both.selected[back_in_order], weights=both.weights[back_in_order])


def _solve(problem: _Problem, rows: Ints, capacity: int) -> ActiveSets:
    sets = _empty_sets(problem, rows, capacity)
    shortlist = Shortlist(
        indices=np.empty(SHORTLIST, int),
        scores=aligned(SHORTLIST),
        cross=aligned(capacity, SHORTLIST),
        direction=aligned(capacity),
    )
    scores = aligned(len(rows), len(problem.atoms))
    for _ in range(MAX_ROUNDS):
        running = np.flatnonzero(sets.status == RUNNING)
        if len(running) == 0:
            break
        stop_if_abandoned()
        if len(problem.gram) == 0:
            np.matmul(sets.residuals[running], problem.atoms.T, out=scores[: len(running)])
        improve(problem.points, problem.gram, sets, running, scores, shortlist)
    return sets


def _empty_sets(problem: _Problem, rows: Ints, capacity: int) -> ActiveSets:
    count = len(rows)
    sets = ActiveSets(
        own=rows,
        alpha=problem.alpha[rows],
        beta=problem.beta[rows],
        status=np.where(problem.alpha[rows] > 0, RUNNING, SOLVED),
        sizes=np.zeros(count, int),
        support=np.zeros((count, capacity), int),
        values=aligned(count, capacity),
        inverse=aligned(count, capacity, capacity),
        residuals=problem.points[rows],
    )
    sets.values[:] = 0
    sets.inverse[:] = 0
    return sets
