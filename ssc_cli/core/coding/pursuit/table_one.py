"""Table I: MP and OMP for one point. Run with NUMBA_DISABLE_JIT=1 to step through it in a debugger."""

import math

from ssc_cli.core.coding.dictionary import Dictionary
from ssc_cli.core.coding.pursuit.gram_scores import GramScores, best_by_gram, start_scores
from ssc_cli.core.coding.pursuit.state import NO_NEIGHBOUR, Pursuit, Rule
from ssc_cli.core.coding.pursuit.updates import changed_by_update, matching_update, orthogonal_update
from ssc_cli.core.coding.rounding import ROUNDING
from ssc_cli.core.native.compiled import kernel_part
from ssc_cli.core.native.lanes import keep_loops_rolled
from ssc_cli.core.native.vectors import copy, dot


@kernel_part
def pursue_point(dictionary: Dictionary, rule: Rule, pursuit: Pursuit, scores: GramScores) -> None:
    """Table I. At the top of the loop, m iterations have been made."""
    keep_loops_rolled()  # Only a hint to the compiler.
    m_max = len(pursuit.chosen) - 1
    initialise(dictionary, pursuit, scores)
    for m in range(m_max):
        if should_stop(rule, pursuit):
            break
        neighbour, correlation = select(dictionary, rule, pursuit, scores, m)
        if explains_nothing(dictionary, pursuit, neighbour, correlation):
            break
        update(dictionary, rule, pursuit, m, neighbour, correlation)
        record(rule, pursuit, m, neighbour)


@kernel_part
def initialise(dictionary: Dictionary, pursuit: Pursuit, scores: GramScores) -> None:
    """Table I's start: the residual r₀ is the point y_i itself."""
    keep_loops_rolled()
    point = pursuit.chosen[0]
    copy(pursuit.residual, dictionary.points[point])
    start_scores(dictionary, scores, point)


@kernel_part
def should_stop(rule: Rule, pursuit: Pursuit) -> bool:
    """Table I's test, ‖r_m‖ ≤ τ. The paper misprints r_m as r₀."""
    keep_loops_rolled()
    return rule.tau > 0 and math.sqrt(dot(pursuit.residual, pursuit.residual)) <= rule.tau


@kernel_part
def select(dictionary: Dictionary, rule: Rule, pursuit: Pursuit, scores: GramScores, m: int) -> tuple[int, float]:
    """Table I's neighbour: the j with the largest |r_mᵀy_j|, and r_mᵀy_j. A tie goes to the lowest j."""
    keep_loops_rolled()
    barred = pursuit.chosen[excluded(rule, m)]
    return best_by_gram(dictionary, rule, pursuit, scores, m, barred)


@kernel_part
def excluded(rule: Rule, m: int) -> slice:
    """The part of `chosen` that Table I may not select: the point itself and, in OMP, its m earlier neighbours."""
    return slice(0, m + 1 if rule.orthogonal else 1)


@kernel_part
def explains_nothing(dictionary: Dictionary, pursuit: Pursuit, neighbour: int, correlation: float) -> bool:
    """Table I assumes exact arithmetic. A neighbour whose correlation is only rounding error would be a false edge."""
    if neighbour == NO_NEIGHBOUR:
        return True
    floor = ROUNDING * dictionary.norms[pursuit.chosen[0]]
    norm = dictionary.norms[neighbour]
    return floor == 0 or norm == 0 or abs(correlation) <= floor * norm


@kernel_part
def update(dictionary: Dictionary, rule: Rule, pursuit: Pursuit, m: int, neighbour: int, correlation: float) -> None:
    """Table I's update of the residual, which is where MP (on the left) and OMP (on the right) differ."""
    keep_loops_rolled()
    if rule.orthogonal:
        orthogonal_update(pursuit, dictionary.points[neighbour], m)
    else:
        matching_update(pursuit, dictionary.points[neighbour], dictionary.norms[neighbour], rule.fraction * correlation)


@kernel_part
def record(rule: Rule, pursuit: Pursuit, m: int, neighbour: int) -> None:
    """Table I's output: add the neighbour to the neighbours, and what the update took to the coefficients."""
    keep_loops_rolled()
    pursuit.chosen[m + 1] = neighbour
    first = m + 1 - changed_by_update(rule, m + 1)
    for which in range(len(pursuit.lengths)):
        if m < pursuit.lengths[which]:
            for k in range(first, m + 1):
                pursuit.weights[which, k] += pursuit.amounts[k - first]
    if len(pursuit.history):
        copy(pursuit.history[m], pursuit.residual)
