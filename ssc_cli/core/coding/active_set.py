"""One point's elastic net, min α‖c‖₁ + β/2·‖c‖² + ½‖y - Σ c_j y_j‖², by an active set.

With s_j = rᵀy_j, c is optimal when s_j = α·sign(c_j) + β·c_j on its support and |s_j| ≤ α elsewhere. The first
condition is kept throughout. A round scores every point, and brings in the worst offenders against the second.
"""

import math
from typing import NamedTuple

import numpy as np

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.coding.neighbours import insert
from ssc_cli.core.native.compiled import kernel, kernel_part
from ssc_cli.core.native.lanes import DOUBLES, keep_loops_rolled
from ssc_cli.core.native.vectors import copy, dot, subtract

TOLERANCE = 1e-7  # on both conditions, as a fraction of α
SHORTLIST = 24  # offenders in a round
RUNNING, SOLVED, FULL = range(3)
_LEAST_CURVATURE = 1e-14  # as a fraction of the newcomer's square; anything less is rounding error


class ActiveSets(NamedTuple):
    """The first axis counts the points being coded. Past a support's size, every entry is zero."""

    own: Ints  # each point's own index
    alpha: Floats
    beta: Floats
    status: Ints
    sizes: Ints
    support: Ints
    values: Floats
    inverse: Floats  # (G + βI)⁻¹ on the support
    residuals: Floats


class Shortlist(NamedTuple):
    """The worst offenders of the point in hand."""

    indices: Ints
    scores: Floats
    cross: Floats  # (capacity, SHORTLIST): the support's inner products with them
    direction: Floats  # (capacity,): how the support's values move as one of them comes in


@kernel
def improve(points: Floats, gram: Floats, sets: ActiveSets, rows: Ints, scores: Floats, shortlist: Shortlist) -> None:
    """One round for these rows. Without a `gram` matrix, `scores` come from their residuals, which are kept up."""
    keep_loops_rolled()
    for place in range(len(rows)):
        row = rows[place]
        if len(gram):
            _what_is_left(scores[place], gram, sets, row)
        if _is_stationary(sets, row, scores[place], shortlist.direction):
            _draw_up_shortlist(points, gram, sets, row, scores[place], shortlist)
            _work_through_shortlist(points, gram, sets, row, shortlist)
        if not len(gram):
            _what_is_left(sets.residuals[row], points, sets, row)


@kernel_part
def _what_is_left(target: Floats, vectors: Floats, sets: ActiveSets, row: int) -> None:
    """v_i - Σ c_j v_j: the residual if `vectors` are the points, and its scores if they are the Gram matrix's rows."""
    keep_loops_rolled()
    copy(target, vectors[sets.own[row]])
    for a in range(sets.sizes[row]):
        subtract(target, sets.values[row, a], vectors[sets.support[row, a]])


@kernel_part
def _is_stationary(sets: ActiveSets, row: int, scores: Floats, errors: Floats) -> bool:
    """Whether the first condition still holds. If rounding has worn it, a Newton step mends it for the next round."""
    keep_loops_rolled()
    size = sets.sizes[row]
    values = sets.values[row]
    for a in range(len(errors)):
        errors[a] = 0
    worst = 0.0
    for a in range(size):
        score = scores[sets.support[row, a]]
        errors[a] = score - sets.beta[row] * values[a] - math.copysign(sets.alpha[row], values[a])
        worst = max(worst, abs(errors[a]))
    if worst <= TOLERANCE * sets.alpha[row]:
        return True
    for a in range(size):
        mended = values[a] + dot(sets.inverse[row, a], errors)
        keeps_its_sign = mended * values[a] > 0
        values[a] = mended if keeps_its_sign else values[a] / 2
    return False


@kernel_part
def _draw_up_shortlist(
    points: Floats, gram: Floats, sets: ActiveSets, row: int, scores: Floats, shortlist: Shortlist
) -> None:
    keep_loops_rolled()
    if sets.own[row] < len(scores):
        scores[sets.own[row]] = 0
    for a in range(sets.sizes[row]):
        scores[sets.support[row, a]] = 0
    for k in range(SHORTLIST):
        shortlist.indices[k] = -1
        shortlist.scores[k] = 0
    bar = sets.alpha[row] * (1 + TOLERANCE)
    for j in range(len(scores)):
        if abs(scores[j]) > bar:
            insert(shortlist.indices, shortlist.scores, j, scores[j])
            bar = max(bar, abs(shortlist.scores[-1]))
    for a in range(sets.sizes[row]):
        _inner_products(points, gram, sets.support[row, a], shortlist.indices, shortlist.cross[a])


@kernel_part
def _inner_products(points: Floats, gram: Floats, j: int, others: Ints, products: Floats) -> None:
    keep_loops_rolled()
    for k in range(SHORTLIST):
        if others[k] < 0:
            products[k] = 0.0
        elif len(gram):
            products[k] = gram[j, others[k]]
        else:
            products[k] = dot(points[j], points[others[k]])


@kernel_part
def _work_through_shortlist(points: Floats, gram: Floats, sets: ActiveSets, row: int, shortlist: Shortlist) -> None:
    keep_loops_rolled()
    sets.status[row] = SOLVED if shortlist.indices[0] < 0 else RUNNING
    for _ in range(SHORTLIST):
        worst = 0
        for k in range(SHORTLIST):
            if abs(shortlist.scores[k]) > abs(shortlist.scores[worst]):
                worst = k
        if abs(shortlist.scores[worst]) <= sets.alpha[row] * (1 + TOLERANCE):
            break
        if sets.sizes[row] + 1 == sets.support.shape[1]:
            sets.status[row] = FULL
            break
        _bring_in(points, gram, sets, row, worst, shortlist)


@kernel_part
def _bring_in(points: Floats, gram: Floats, sets: ActiveSets, row: int, k: int, shortlist: Shortlist) -> None:
    """Grow offender k's coefficient until it offends no more, dropping each one that reaches zero on the way.

    This is Goldfarb and Idnani's step. It also serves where the newcomer lies in the span of the support.
    """
    keep_loops_rolled()
    values = sets.values[row]
    cross = shortlist.cross
    sign = math.copysign(1.0, shortlist.scores[k])
    excess = abs(shortlist.scores[k]) - sets.alpha[row]
    value = 0.0
    newcomer = cross[-1]  # The last row is free, since a support never fills its capacity.
    _inner_products(points, gram, shortlist.indices[k], shortlist.indices, newcomer)
    while True:
        size = sets.sizes[row]
        direction = shortlist.direction[: size + DOUBLES - size % DOUBLES]
        for a in range(len(direction)):
            direction[a] = 0
        for a in range(size):
            subtract(direction, -cross[a, k], sets.inverse[row, a])
        curvature = newcomer[k] + sets.beta[row]
        for a in range(size):
            curvature -= direction[a] * cross[a, k]
        curvature = max(curvature, _LEAST_CURVATURE * newcomer[k])

        leaving, step = _first_to_reach_zero(values[:size], sign, direction)
        if excess <= step * curvature:
            leaving = -1
            step = excess / curvature
        value += sign * step
        excess -= step * curvature
        subtract(values[: len(direction)], sign * step, direction)
        subtract(shortlist.scores, sign * step, newcomer)
        for a in range(size):
            subtract(shortlist.scores, -sign * step * direction[a], cross[a])
        if leaving < 0:
            break
        _drop(sets, row, leaving, direction, cross)

    _add(sets, row, shortlist.indices[k], value, direction, curvature)
    copy(cross[size], newcomer)
    shortlist.indices[k] = -1
    shortlist.scores[k] = 0
    for a in range(size + 1):
        cross[a, k] = 0


@kernel_part
def _first_to_reach_zero(values: Floats, sign: float, direction: Floats) -> tuple[int, float]:
    """The member, or -1, and how far the newcomer has grown by then."""
    keep_loops_rolled()
    first = -1
    step = np.inf
    for a in range(len(values)):
        is_shrinking = sign * direction[a] * values[a] > 0
        if is_shrinking and abs(values[a]) < step * abs(direction[a]):
            first = a
            step = abs(values[a] / direction[a])
    return first, step


@kernel_part
def _add(sets: ActiveSets, row: int, index: int, value: float, direction: Floats, curvature: float) -> None:
    """Put one more member in the support. The inverse of the bordered matrix is the old one plus one outer product."""
    keep_loops_rolled()
    size = sets.sizes[row]
    direction[size] = -1
    for a in range(size + 1):
        subtract(sets.inverse[row, a, : len(direction)], -direction[a] / curvature, direction)
    sets.support[row, size] = index
    sets.values[row, size] = value
    sets.sizes[row] = size + 1


@kernel_part
def _drop(sets: ActiveSets, row: int, gone: int, column: Floats, cross: Floats) -> None:
    """Take one member out of the support and its inverse. The last member moves into its place."""
    keep_loops_rolled()
    inverse = sets.inverse[row]
    last = sets.sizes[row] - 1
    copy(column, inverse[gone])
    for a in range(last + 1):
        subtract(inverse[a, : len(column)], column[a] / column[gone], column)
    copy(inverse[gone, : len(column)], inverse[last])
    for a in range(last + 1):
        inverse[a, gone] = inverse[a, last]
        inverse[a, last] = 0
    for a in range(len(column)):
        inverse[last, a] = 0
    copy(cross[gone], cross[last])
    sets.support[row, gone] = sets.support[row, last]
    sets.values[row, gone] = sets.values[row, last]
    sets.values[row, last] = 0
    sets.sizes[row] = last
