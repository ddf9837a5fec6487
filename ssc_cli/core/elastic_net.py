"""EnSC (You, Li, Robinson and Vidal, CVPR 2016) and, with `l1_ratio` 1, the lasso form of SSC."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from ssc_cli.core.active_set import FULL, RUNNING, SHORTLIST, SOLVED, ActiveSets, Workspace, improve
from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.coding import Coding, join
from ssc_cli.core.lanes import DOUBLES, aligned, padded
from ssc_cli.core.memory import gram_fits
from ssc_cli.core.neighbours import Advance, strongest
from ssc_cli.core.selection import gram_matrix, make_dictionary
from ssc_cli.core.threads import map_blocks, split_rows, stop_if_abandoned

CAPACITIES = (128, 512, 2048)  # of a point's support
MAX_ROUNDS = 2000
_BLOCK_VALUES = 2**21
_GRAM_FROM = 200  # Below this dimension, a product with the residual is quicker than a Gram row for each member.


def elastic_net(
    points: Floats, gamma: float, l1_ratio: float, advance: Advance = lambda count: None, pool: int | None = None
) -> Coding:
    """c_i minimises l1_ratio·‖c‖₁ + (1 - l1_ratio)/2·‖c‖² + λ/2·‖y_i - Σ c_j y_j‖², with c_ii = 0.

    λ = gamma·l1_ratio / max_j |y_jᵀy_i|, so that gamma is the factor above the λ at which c is zero.
    """
    count, dimension = points.shape
    scaled = make_dictionary(points).points
    atoms = np.vstack([scaled, np.zeros((-count % DOUBLES, scaled.shape[1]))])
    alpha = np.zeros(count)
    alpha[pool:] = np.abs(strongest(scaled, 1, pool=pool).weights[:, 0]) / gamma  # The objective is divided by λ.
    beta = alpha * (1 - l1_ratio) / l1_ratio
    use_gram = not pool and dimension > _GRAM_FROM and gram_fits(math.ceil(count * 2**0.5))  # This one is float64.
    gram = gram_matrix(atoms) if use_gram else np.empty((0, 0))
    solve = partial(_solve, atoms, atoms[:pool], gram, alpha, beta)
    capacities = [min(capacity, padded(count + 1, DOUBLES)) for capacity in CAPACITIES]

    def code(block: range) -> Coding:
        coding = _with_room_to_grow(solve, np.arange(block.start, block.stop), capacities)
        advance(len(block))
        return coding

    return join(map_blocks(code, split_rows(count, min(max(2**23 // count, 16), 64), pool)))


def _with_room_to_grow(solve: Callable[[Ints, int], ActiveSets], own: Ints, capacities: list[int]) -> Coding:
    """Points whose support outgrows one capacity start again with the next."""
    capacity, *larger = capacities
    if len(own) > (most := max(_BLOCK_VALUES // capacity**2, 1)):
        return join([_with_room_to_grow(solve, own[at : at + most], capacities) for at in range(0, len(own), most)])
    sets = solve(own, capacity)
    width = max(sets.sizes.max(), 1)
    picks = np.where(np.arange(width) < sets.sizes[:, None], sets.support[:, :width], -1)
    coding, redo = Coding(picks, sets.values[:, :width].copy()), sets.status == FULL
    if not (larger and redo.any()):
        return replace(coding, unconverged=int(np.sum(sets.status != SOLVED)))
    first = Coding(picks[~redo], coding.weights[~redo], unconverged=int(np.sum(sets.status == RUNNING)))
    both = join([first, _with_room_to_grow(solve, own[redo], larger)])
    order = np.argsort(np.argsort(redo, kind="stable"))
    return replace(both, picks=both.picks[order], weights=both.weights[order])


def _solve(
    atoms: Floats, choices: Floats, gram: Floats, alpha: Floats, beta: Floats, own: Ints, capacity: int
) -> ActiveSets:
    values, inverse = aligned(len(own), capacity), aligned(len(own), capacity, capacity)
    values[:], inverse[:], alpha, beta = 0, 0, alpha[own], beta[own]
    status, support = np.where(alpha > 0, RUNNING, SOLVED), np.zeros((len(own), capacity), int)
    sets = ActiveSets(own, alpha, beta, status, np.zeros(len(own), int), support, values, inverse, atoms[own])
    work = Workspace(np.empty(SHORTLIST, int), aligned(SHORTLIST), aligned(capacity, SHORTLIST), aligned(capacity))
    scores = aligned(len(own), len(choices))
    for _ in range(MAX_ROUNDS):
        if not len(rows := np.flatnonzero(status == RUNNING)):
            break
        stop_if_abandoned()
        if not len(gram):
            np.matmul(sets.residuals[rows], choices.T, out=scores[: len(rows)])
        improve(atoms, gram, sets, rows, scores, work)
    return sets
