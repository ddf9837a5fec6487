"""One point's elastic net, min α‖c‖₁ + β/2·‖c‖² + ½‖y - Σ c_j y_j‖², by an active set.

With s_j = rᵀy_j, c is optimal when s_j = α·sign(c_j) + β·c_j on its support and |s_j| ≤ α elsewhere. The first
condition is kept throughout. A round scores every point, and brings in the worst offenders against the second.
"""

import math
from typing import NamedTuple

import numpy as np

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.compiled import kernel, kernel_part
from ssc_cli.core.lanes import DOUBLES, keep_loops_rolled
from ssc_cli.core.neighbours import insert
from ssc_cli.core.vectors import copy, dot, subtract

TOLERANCE = 1e-7  # on both conditions, as a share of α
SHORTLIST = 24  # offenders in a round
RUNNING, SOLVED, FULL = 0, 1, 2


class ActiveSets(NamedTuple):
    """The first axis counts the points being coded. Past a support's size, every entry is zero."""

    own: Ints
    alpha: Floats
    beta: Floats
    status: Ints
    sizes: Ints
    support: Ints
    values: Floats
    inverse: Floats  # (G + βI)⁻¹ on the support
    residuals: Floats


class Workspace(NamedTuple):
    shortlist: Ints
    scores: Floats  # of the shortlist
    cross: Floats  # (capacity, SHORTLIST): the support's inner products with the shortlist
    direction: Floats


@kernel
def improve(points: Floats, gram: Floats, sets: ActiveSets, rows: Ints, scores: Floats, work: Workspace) -> None:
    """One round for these rows. Without a `gram` matrix, `scores` come from their residuals, which are kept up."""
    keep_loops_rolled()
    for place in range(len(rows)):
        row, own = rows[place], scores[place]
        support, values = sets.support[row], sets.values[row]
        if len(gram):
            copy(own, gram[sets.own[row]])
            for a in range(sets.sizes[row]):
                subtract(own, values[a], gram[support[a]])
        if _is_stationary(sets, row, own, work.direction):
            _draw_up_shortlist(points, gram, sets, row, own, work)
            sets.status[row] = SOLVED if work.shortlist[0] < 0 else RUNNING
            for _ in range(SHORTLIST):
                worst = 0
                for k in range(SHORTLIST):
                    worst = k if abs(work.scores[k]) > abs(work.scores[worst]) else worst
                if abs(work.scores[worst]) <= sets.alpha[row] * (1 + TOLERANCE):
                    break
                if sets.sizes[row] + 1 == len(support):
                    sets.status[row] = FULL
                    break
                _bring_in(points, gram, sets, row, worst, work)
        if not len(gram):
            copy(sets.residuals[row], points[sets.own[row]])
            for a in range(sets.sizes[row]):
                subtract(sets.residuals[row], values[a], points[support[a]])


@kernel_part
def _inner(points: Floats, gram: Floats, i: int, j: int) -> float:
    return gram[i, j] if len(gram) else dot(points[i], points[j])


@kernel_part
def _is_stationary(sets: ActiveSets, row: int, scores: Floats, errors: Floats) -> bool:
    """Whether the first condition still holds. If rounding has worn it, a Newton step mends it for the next round."""
    keep_loops_rolled()
    size, values, worst = sets.sizes[row], sets.values[row], 0.0
    for a in range(len(errors)):
        errors[a] = 0
    for a in range(size):
        errors[a] = (
            scores[sets.support[row, a]] - sets.beta[row] * values[a] - math.copysign(sets.alpha[row], values[a])
        )
        worst = max(worst, abs(errors[a]))
    if worst <= TOLERANCE * sets.alpha[row]:
        return True
    for a in range(size):
        mended = values[a] + dot(sets.inverse[row, a], errors)
        values[a] = mended if mended * values[a] > 0 else values[a] / 2
    return False


@kernel_part
def _draw_up_shortlist(
    points: Floats, gram: Floats, sets: ActiveSets, row: int, scores: Floats, work: Workspace
) -> None:
    keep_loops_rolled()
    if sets.own[row] < len(scores):
        scores[sets.own[row]] = 0
    for a in range(sets.sizes[row]):
        scores[sets.support[row, a]] = 0
    for k in range(SHORTLIST):
        work.shortlist[k], work.scores[k] = -1, 0
    bar = sets.alpha[row] * (1 + TOLERANCE)
    for j in range(len(scores)):
        if abs(scores[j]) > bar:
            insert(work.shortlist, work.scores, j, scores[j])
            bar = max(bar, abs(work.scores[-1]))
    for a in range(sets.sizes[row]):
        _cross_with(points, gram, sets.support[row, a], work.shortlist, work.cross[a])


@kernel_part
def _cross_with(points: Floats, gram: Floats, j: int, shortlist: Ints, products: Floats) -> None:
    keep_loops_rolled()
    for k in range(SHORTLIST):
        products[k] = _inner(points, gram, j, shortlist[k]) if shortlist[k] >= 0 else 0.0


@kernel_part
def _bring_in(points: Floats, gram: Floats, sets: ActiveSets, row: int, k: int, work: Workspace) -> None:
    """Grow offender k's coefficient until it offends no more, dropping each one that reaches zero on the way.

    This is Goldfarb and Idnani's step. It also serves where the newcomer lies in the span of the support.
    """
    keep_loops_rolled()
    j, sign, value = work.shortlist[k], math.copysign(1.0, work.scores[k]), 0.0
    values, inverse, cross, excess = (
        sets.values[row],
        sets.inverse[row],
        work.cross,
        abs(work.scores[k]) - sets.alpha[row],
    )
    newcomer = cross[-1]
    _cross_with(points, gram, j, work.shortlist, newcomer)
    while True:
        size = sets.sizes[row]
        direction = work.direction[: size + DOUBLES - size % DOUBLES]
        for a in range(len(direction)):
            direction[a] = 0
        for a in range(size):
            subtract(direction, -cross[a, k], inverse[a])
        curvature, leaving, step = newcomer[k] + sets.beta[row], -1, np.inf
        for a in range(size):
            curvature -= direction[a] * cross[a, k]
            if sign * direction[a] * values[a] > 0 and abs(values[a]) < step * abs(direction[a]):
                leaving, step = a, abs(values[a] / direction[a])
        curvature = max(curvature, 1e-14 * newcomer[k])
        if excess <= step * curvature:
            leaving, step = -1, excess / curvature
        value += sign * step
        excess -= step * curvature
        subtract(values[: len(direction)], sign * step, direction)
        subtract(work.scores, sign * step, newcomer)
        for a in range(size):
            subtract(work.scores, -sign * step * direction[a], cross[a])
        if leaving < 0:
            break
        _drop(sets, row, leaving, direction, cross)
    direction[size] = -1  # The inverse of the bordered matrix is the old one plus one outer product.
    for a in range(size + 1):
        subtract(inverse[a, : len(direction)], -direction[a] / curvature, direction)
    sets.support[row, size], values[size], sets.sizes[row] = j, value, size + 1
    copy(cross[size], newcomer)
    work.shortlist[k], work.scores[k] = -1, 0
    for a in range(size + 1):
        cross[a, k] = 0


@kernel_part
def _drop(sets: ActiveSets, row: int, gone: int, column: Floats, cross: Floats) -> None:
    """Take one member out of the support and its inverse. The last member moves into its place."""
    keep_loops_rolled()
    inverse, last = sets.inverse[row], sets.sizes[row] - 1
    copy(column, inverse[gone])
    for a in range(last + 1):
        subtract(inverse[a, : len(column)], column[a] / column[gone], column)
    copy(inverse[gone, : len(column)], inverse[last])
    for a in range(last + 1):
        inverse[a, gone], inverse[a, last] = inverse[a, last], 0
    for a in range(len(column)):
        inverse[last, a] = 0
    copy(cross[gone], cross[last])
    sets.support[row, gone], sets.values[row, gone] = sets.support[row, last], sets.values[row, last]
    sets.values[row, last], sets.sizes[row] = 0, last
