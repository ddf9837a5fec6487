"""Table I's loop around a user's own selection and update. We stop it, check it and keep its record.

A fault is raised as the end of a sentence, which the caller begins with the method's name.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ssc_cli.core.arrays import Floats, Ints, row_norms
from ssc_cli.core.coding.pursuit.state import NO_PICK
from ssc_cli.core.coding.result import Coding
from ssc_cli.core.coding.rounding import ROUNDING
from ssc_cli.errors import RunError

Steps = Iterator[tuple[int, Floats]]  # After each pick: the row picked, and the whole code so far.


class _Step(NamedTuple):
    pick: int
    used: Ints  # the points in the code
    weights: Floats
    residual: Floats


def follow(
    start: Callable[[int, Floats], Steps], points: Floats, lengths: Sequence[int], tau: float, keep_residuals: bool
) -> list[Coding]:
    """Pursue every point once, and read off the coding for each m_max. `start` takes its index and the other points."""
    count, dimension = points.shape
    norms = row_norms(points)
    picks = []
    codes: dict[int, list[tuple[Ints, Floats]]] = {length: [] for length in lengths}
    residuals = np.empty((count, max(lengths), dimension)) if keep_residuals else None
    for i, y in enumerate(points):
        rows = np.delete(np.arange(count), i)
        floors = ROUNDING * norms[i] * norms
        steps = _steps(start(i, points[rows]), points, i, rows, floors, max(lengths), tau)
        picks.append([step.pick for step in steps[1:]])
        for length, found in codes.items():
            last = steps[min(length, len(steps) - 1)]
            found.append((last.used, last.weights))
        if residuals is not None:
            after_each = [step.residual for step in steps[1:]] or [y]
            residuals[i] = after_each[-1]  # A point that has stopped keeps its last one.
            residuals[i, : len(after_each)] = after_each

    width = max(lengths) if keep_residuals else min(max(lengths), max(map(len, picks)) + 1)
    table = np.array([own + [NO_PICK] * (width - len(own)) for own in picks])
    codings = []
    for length in lengths:
        made = table[:, :length]
        history = None if residuals is None else residuals[:, :length]
        codings.append(Coding(made, np.zeros(made.shape), history, whole=_matrix(codes[length])))
    return codings


def _steps(pursuit: Steps, points: Floats, i: int, rows: Ints, floors: Floats, m_max: int, tau: float) -> list[_Step]:
    """The state before the first pick, and after each one. `rows` are the indices of the other points."""
    if not isinstance(pursuit, Iterator):
        raise RunError(f"takes two arguments, as a pursuit does, but returned {type(pursuit).__name__}. Use yield.")
    y = points[i]
    steps = [_Step(NO_PICK, rows[:0], np.empty(0), y)]
    while len(steps) <= m_max and not _should_stop(steps[-1].residual, points, rows, floors, tau):
        yielded = next(pursuit, steps)
        if yielded is steps:  # It has returned.
            break
        pick, code = _checked(yielded, len(rows))
        (support,) = (code != 0).nonzero()
        weights = code[support]
        if not np.isfinite(weights).all():
            raise RunError(f"yielded a code that is not finite, at pick {len(steps)}: it has a NaN or an infinity.")
        used = rows[support]
        steps.append(_Step(rows[pick], used, weights, y - weights @ points[used]))
    return steps


def _should_stop(residual: Floats, points: Floats, rows: Ints, floors: Floats, tau: float) -> bool:
    """Table I's test, or else that every correlation is only rounding error. One correlation usually settles that."""
    if tau > 0 and math.sqrt(residual @ residual) <= tau:
        return True
    if len(rows) and abs(points[rows[0]] @ residual) > floors[rows[0]]:
        return False
    return bool((np.abs(points @ residual) <= floors)[rows].all())


def _checked(yielded: Any, others: int) -> tuple[int, Floats]:
    if not isinstance(yielded, tuple | list) or len(yielded) != 2:
        raise RunError(f"yielded {type(yielded).__name__}, not a pair of a pick and a code.")
    pick, code = yielded
    if not isinstance(pick, int | np.integer) or isinstance(pick, bool) or not 0 <= pick < others:
        raise RunError(f"yielded the pick {pick}, which is out of range: it must be a row from 0 to {others - 1}.")
    code = np.asarray(code)
    if code.shape != (others,):
        raise RunError(f"yielded a code of shape {code.shape}, not {(others,)}, which is one for each other point.")
    if code.dtype.kind not in "biuf":
        raise RunError(f"yielded a code of {code.dtype} values, not real numbers.")
    return int(pick), code


def _matrix(codes: list[tuple[Ints, Floats]]) -> sparse.csr_matrix:
    columns, weights = (np.concatenate(parts) for parts in zip(*codes, strict=True))
    starts = np.cumsum([0, *(len(used) for used, _ in codes)])
    return sparse.csr_matrix((weights.astype(float), columns, starts), shape=(len(codes), len(codes)))
