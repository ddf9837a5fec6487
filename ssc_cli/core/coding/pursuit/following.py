"""Table I's loop around a user's own selection and update. We stop it, check it and keep its record.

A fault is raised as the end of a sentence, which the caller begins with the method's name.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any, Literal, NamedTuple

import numpy as np
from scipy import sparse

from ssc_cli.core.arrays import Floats, Ints, row_norms
from ssc_cli.core.coding.pursuit.state import NO_NEIGHBOUR
from ssc_cli.core.coding.result import Coding
from ssc_cli.core.coding.rounding import ROUNDING
from ssc_cli.errors import RunError

Steps = Iterator[
    tuple[int | Ints, Floats]
]  # After each iteration or round: the rows selected, and the whole code so far.
LARGEST_WEIGHT = 1e100  # Past this, its square would soon overflow.
_DIVERGED_FROM = 1000  # times the point's length
_FURTHER_ITERATIONS = 60
_NOT_ROUNDING = 1e-6  # of the point's length
_RETURNED = object()
_Stop = Literal["returned", "capped", "explained"]


class Stop(NamedTuple):
    """How one point's pursuit ended, under one m_max."""

    selected: int
    has_returned: bool  # by itself
    is_capped: bool  # We stopped it at m_max, with more than tau left.
    has_diverged: bool
    uses_unpicked: bool  # Its code has weight on a row that it never selected.
    repeats_rows: bool  # A round of several rows held one of the earlier ones.


class _Path(NamedTuple):
    """One point's pursuit. The codes and residuals begin with the state before the first selection."""

    selected: list[int]
    codes: list[tuple[Ints, Floats]]  # the points that are used, and their weights
    residuals: list[Floats]
    whole_rounds: list[int]  # Of the first m selections, how many are in rounds that are complete.
    repeating_rounds: list[int]  # For each round that repeats a row, the selections made before it.


def follow(
    start: Callable[[int, Floats], Steps], points: Floats, lengths: Sequence[int], tau: float, keep_residuals: bool
) -> tuple[list[Coding], dict[int, list[Stop]]]:
    """Pursue every point once, and read off the coding for each m_max. `start` takes its index and the other points."""
    count, dimension = points.shape
    longest = max(lengths)
    norms = row_norms(points)
    selected = []
    endings: dict[int, list[Stop]] = {length: [] for length in lengths}
    kept: dict[int, list[int]] = {length: [] for length in lengths}
    codes: dict[int, list[tuple[Ints, Floats]]] = {length: [] for length in lengths}
    residuals = np.empty((count, longest, dimension)) if keep_residuals else None
    others = np.arange(1, count)
    for i in range(count):
        others[:i] = np.arange(i)
        pursuit = start(i, np.concatenate([points[:i], points[i + 1 :]]))
        path, stop = _path(pursuit, points, i, others, ROUNDING * norms[i] * norms, longest, tau)
        made = len(path.selected)
        selected.append(path.selected)
        for length, found in codes.items():
            kept[length].append(path.whole_rounds[min(length, made)])
            found.append(path.codes[kept[length][-1]])
            endings[length].append(_ending(path, stop, kept[length][-1]))
        if residuals is not None:  # A point that has stopped keeps its last one.
            residuals[i] = path.residuals[1:] + path.residuals[-1:] * (longest - made)

    width = longest if keep_residuals else min(longest, max(map(len, selected)) + 1)
    table = np.array([own + [NO_NEIGHBOUR] * (width - len(own)) for own in selected])
    codings = []
    for length in lengths:
        own = table[:, :length]
        history: Floats | None = None if residuals is None else residuals[:, :length]
        is_dropped = (np.arange(own.shape[1]) >= np.array(kept[length])[:, None]) & (own != NO_NEIGHBOUR)
        if is_dropped.any():  # A round that would pass this m_max is not made.
            own = np.where(is_dropped, NO_NEIGHBOUR, own)
            history = None if history is None else _held_from(history, kept[length], points)
        codings.append(Coding(own, np.zeros(own.shape), history, whole=_matrix(codes[length])))
    return codings, endings


def _held_from(history: Floats, selected: list[int], points: Floats) -> Floats:
    """Each point keeps the residual that it has after this many iterations."""
    states = np.concatenate([points[:, None], history], axis=1)
    steps = np.minimum(np.arange(1, states.shape[1]), np.array(selected)[:, None])
    return np.take_along_axis(states, steps[:, :, None], axis=1)


def returns_later(pursuit: Steps, y: Floats, others: Floats) -> bool:
    """Whether a pursuit that we have stopped would go on, and then return by itself with some of y still left."""
    with suppress(Exception):  # What it does past its cap is no fault of the run.
        codes = [np.array(code) for _, code in islice(pursuit, _FURTHER_ITERATIONS)]
        has_returned = 0 < len(codes) < _FURTHER_ITERATIONS
        return has_returned and math.dist(y, codes[-1] @ others) > _NOT_ROUNDING * math.hypot(*y)
    return False


def _ending(path: _Path, stop: _Stop, selected: int) -> Stop:
    """Under an m_max that keeps this many of the selections."""
    stop = stop if selected == len(path.selected) else "capped"
    first, last = (math.sqrt(residual.dot(residual)) for residual in (path.residuals[0], path.residuals[selected]))
    used, _ = path.codes[selected]
    return Stop(
        selected=selected,
        has_returned=stop == "returned",
        is_capped=stop == "capped",
        has_diverged=last > _DIVERGED_FROM * first,
        uses_unpicked=not set(used.tolist()) <= set(path.selected[:selected]),
        repeats_rows=any(made <= selected for made in path.repeating_rounds),
    )


def _path(
    pursuit: Steps, points: Floats, i: int, others: Ints, floors: Floats, m_max: int, tau: float
) -> tuple[_Path, _Stop]:
    """Also why it stopped.

    `others` are the indices of the other points. A correlation below its point's floor is rounding error.
    """
    if not isinstance(pursuit, Iterator):
        raise RunError(f"takes two arguments, as a pursuit does, but returned {type(pursuit).__name__}. Use yield.")
    y = residual = points[i]
    path = _Path([], [(np.empty(0, int), np.empty(0))], [y], [0], [])
    # One correlation is usually enough to show that more than rounding error is left.
    witness = points[i - 1]
    witness_floor = floors[i - 1] if len(others) else math.inf
    while True:
        made = len(path.selected)
        if tau > 0 and math.sqrt(residual.dot(residual)) <= tau:
            return path, "explained"
        if made == m_max:
            return path, "capped"
        if abs(witness.dot(residual)) <= witness_floor and (np.abs(points @ residual) <= floors)[others].all():
            return path, "explained"
        yielded = next(pursuit, _RETURNED)
        if yielded is _RETURNED:
            return path, "returned"
        selected, code = _checked(yielded, len(others))
        m = made + len(selected)
        if len(selected) > 1 and not set(path.selected).isdisjoint(others[selected]):
            path.repeating_rounds.append(made)
        if m > m_max:
            return path, "capped"
        (support,) = (code != 0).nonzero()
        weights = code[support]
        total_weight = sum(map(abs, weights.tolist()))
        if not math.isfinite(total_weight):
            raise RunError(f"yielded a code that is not finite, at iteration {m}: it has a NaN or an infinity.")
        if total_weight > LARGEST_WEIGHT:
            raise RunError(f"diverged: at iteration {m}, its weights passed {LARGEST_WEIGHT:g}.")
        used = others[support]
        residual = y - weights.dot(points.take(used, axis=0))
        for neighbour in selected:
            path.selected.append(others[neighbour])
            path.codes.append((used, weights))
            path.residuals.append(residual)
            path.whole_rounds.append(made)
        path.whole_rounds[m] = m


def _checked(yielded: Any, others: int) -> tuple[list[Any], Floats]:
    if not isinstance(yielded, (tuple, list)) or len(yielded) != 2:
        raise RunError(f"yielded {type(yielded).__name__}, not a pair of an index and a code.")
    neighbour, code = yielded
    is_a_round = isinstance(neighbour, (list, tuple, range)) or (
        isinstance(neighbour, np.ndarray) and neighbour.ndim == 1
    )
    selected = list(neighbour) if is_a_round else [neighbour]
    if not selected:
        raise RunError("yielded a round with no indices. To stop, it should return.")
    for neighbour in selected:
        if isinstance(neighbour, bool) or not isinstance(neighbour, (int, np.integer)):
            raise RunError(
                f"yielded the index {neighbour}, which is of type {type(neighbour).__name__}, and not an integer."
            )
        if not 0 <= neighbour < others:
            raise RunError(
                f"yielded the index {neighbour}, which is out of range: it must be a row from 0 to {others - 1}."
            )
    code = np.asarray(code)
    if code.shape != (others,):
        raise RunError(f"yielded a code of shape {code.shape}, not {(others,)}, which is one for each other point.")
    if code.dtype.kind not in "biuf":
        raise RunError(f"yielded a code of {code.dtype} values, not real numbers.")
    return selected, code


def _matrix(codes: list[tuple[Ints, Floats]]) -> sparse.csr_matrix:
    columns, weights = (np.concatenate(parts) for parts in zip(*codes, strict=True))
    starts = np.cumsum([0, *(len(used) for used, _ in codes)])
    return sparse.csr_matrix((weights.astype(float), columns, starts), shape=(len(codes), len(codes)))
