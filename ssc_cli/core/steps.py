"""The loop of Table I for one point, with its scores from Gram rows or from matrix products."""

import math
from typing import NamedTuple

import numpy as np

from ssc_cli.core.arrays import Flags, Floats, Ints
from ssc_cli.core.compiled import kernel, kernel_part
from ssc_cli.core.lanes import keep_loops_rolled
from ssc_cli.core.selection import ROUNDING, Dictionary, challenge, error_bound
from ssc_cli.core.updates import orthogonal_update
from ssc_cli.core.vectors import copy, dot, subtract, subtract_rows

_STRETCH = 2048  # So many scores stay in the nearest cache from their update to their search.
_GRACE = 20  # steps


class Rule(NamedTuple):
    orthogonal: bool  # OMP, or else MP
    tau: float = 0.0
    fraction: float = 1.0  # of each update that MP takes


class Record(NamedTuple):
    """What some points' pursuits have done. The first axis counts the points."""

    chosen: Ints  # The point itself, then its picks; -1 once it has stopped.
    lengths: Ints  # (L,): the values of m_max whose coefficients are wanted
    weights: Floats  # (points, L, steps)
    history: Floats  # (points, steps or 0, n): the residual after each pick


class Workspace(NamedTuple):
    """The first axis counts the points that are pursued at once. Points that take turns share one place."""

    residuals: Floats
    basis: Floats  # This and the next two are OMP's.
    inverse_squares: Floats
    recipes: Floats
    amounts: Floats  # (depth,): what the latest step took of each pick that it changed
    rough_amounts: Floats  # the same in float32


@kernel
def pursue_by_gram(
    atoms: Dictionary, rule: Rule, record: Record, work: Workspace, gram: Floats, scores: Floats, rivals: int
) -> int:
    """Taking a·y_j from a residual takes a·G[j] from its scores. `scores` is workspace.

    Returns how many points it coded. It gives up once a step leaves more than so many `rivals`, on average.
    """
    keep_loops_rolled()
    rough, allowance = work.rough_amounts, _GRACE * rivals
    for row in range(len(record.chosen)):
        if allowance < 0:
            return row
        residual, chosen = work.residuals[0], record.chosen[row]
        copy(residual, atoms.points[chosen[0]])
        copy(scores, gram[chosen[0]])
        # The error follows the summed length of everything combined, not the length of what is left.
        length, roundings = atoms.norms[chosen[0]], len(residual) + 4
        for m in range(len(chosen) - 1):
            if _is_done(rule, residual):
                break
            changed = chosen[1 if rule.orthogonal else max(m, 1) : m + 1]
            for k in range(len(changed)):
                # A point too short for float32 can take a huge amount; the floor keeps the bound above it.
                length += abs(work.amounts[k]) * max(atoms.norms[changed[k]], 1e-15)
                rough[k] = min(max(work.amounts[k], -1e20), 1e20)
            roundings += 2 * len(changed)
            error, barred = error_bound(roundings, length, atoms.longest), chosen[: m + 1 if rule.orthogonal else 1]
            pick, best = int(np.int64(-1)), 0.0  # A literal would compile `challenge` a second time.
            for start in range(0, len(scores), _STRETCH):
                stretch = scores[start : start + _STRETCH]
                subtract_rows(stretch, rough, gram, changed, start)
                pick, best, rescored = challenge(atoms.points, residual, barred, stretch, start, error, pick, best)
                allowance -= rescored
            allowance += rivals
            if not _take(atoms, rule, record, work, row, m, pick):
                break
    return len(record.chosen)


@kernel
def search_tile(
    atoms: Dictionary, residuals: Floats, barred: Ints, tile: Floats, start: int, picks: Ints, best: Floats
) -> None:
    """Update `picks` and `best` with a tile of the product of the residuals with the points from `start`."""
    keep_loops_rolled()
    for k in range(len(residuals)):
        residual = residuals[k]
        error = error_bound(len(residual) + 2, math.sqrt(dot(residual, residual)), atoms.longest)
        picks[k], best[k], _ = challenge(
            atoms.points[: atoms.pool], residual, barred[k], tile[k], start, error, picks[k], best[k]
        )


@kernel
def take_picks(
    atoms: Dictionary, rule: Rule, record: Record, work: Workspace, m: int, rows: Ints, picks: Ints, taken: Flags
) -> None:
    keep_loops_rolled()
    for k in range(len(rows)):
        row = rows[k]
        taken[k] = not _is_done(rule, work.residuals[row]) and _take(atoms, rule, record, work, row, m, picks[k])


@kernel_part
def _is_done(rule: Rule, residual: Floats) -> bool:
    keep_loops_rolled()
    return rule.tau > 0 and math.sqrt(dot(residual, residual)) <= rule.tau


@kernel_part
def _take(atoms: Dictionary, rule: Rule, record: Record, work: Workspace, row: int, m: int, pick: int) -> bool:
    """Make `pick` this row's pick m + 1, unless its correlation is rounding error."""
    keep_loops_rolled()
    if pick < 0:
        return False
    own = min(row, len(work.residuals) - 1)
    residual, atom, norm = work.residuals[own], atoms.points[pick], atoms.norms[pick]
    correlation, floor = dot(residual, atom), ROUNDING * atoms.norms[record.chosen[row, 0]]
    if floor == 0 or norm == 0 or abs(correlation) <= floor * norm:
        return False
    if rule.orthogonal:
        orthogonal_update(
            residual, atom, m, work.basis[own], work.inverse_squares[own], work.recipes[own], work.amounts
        )
    else:
        work.amounts[0] = rule.fraction * correlation / (norm * norm)  # Signed, where Table I prints |rᵀy|.
        subtract(residual, work.amounts[0], atom)
    record.chosen[row, m + 1] = pick
    first = 0 if rule.orthogonal else m
    for which in range(len(record.lengths)):
        if m < record.lengths[which]:
            for k in range(first, m + 1):
                record.weights[row, which, k] += work.amounts[k - first]
    if record.history.shape[1]:
        copy(record.history[row, m], residual)
    return True
