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
from ssc_cli.core.coding.pursuit.state import NO_PICK
from ssc_cli.core.coding.result import Coding
from ssc_cli.core.coding.rounding import ROUNDING
from ssc_cli.errors import RunError

Steps = Iterator[
    tuple[int | Ints, Floats]
]  # After each iteration or round: the rows selected, and the whole code so far.
LARGEST_WEIGHT = 1e100  # Past this, its square would soon overflow.
_DIVERGED_FROM = 1000  # times the point's length
_FURTHER_PICKS = 60
_NOT_ROUNDING = 1e-6  # of the point's length
_RETURNED = object()
_Stop = Literal["returned", "capped", "explained"]


class Ending(NamedTuple):
    """How one point's pursuit ended, under one m_max."""

    picks: int
    has_returned: bool  # by itself
    is_capped: bool  # We stopped it at m_max, with more than tau left.
    has_diverged: bool
    uses_unpicked: bool  # Its code has weight on a row that it never selected.
    repeats_rows: bool  # A round of several rows held one of the earlier ones.


class _Path(NamedTuple):
    """One point's pursuit. The codes and residuals begin with the state before the first selection."""

    picks: list[int]
    codes: list[tuple[Ints, Floats]]  # the points that are used, and their weights
    residuals: list[Floats]
    whole_rounds: list[int]  # Of the first m selections, how many are in rounds that are complete.
    repeating_rounds: list[int]  # For each round that repeats a row, the selections made before it.


def follow(
    start: Callable[[int, Floats], Steps], points: Floats, lengths: Sequence[int], tau: float, keep_residuals: bool
) -> tuple[list[Coding], dict[int, list[Ending]]]:
    """Pursue every point once, and read off the coding for each m_max. `start` takes its index and the other points."""
    count, dimension = points.shape
    longest = max(lengths)
    norms = row_norms(points)
    picks = []
    endings: dict[int, list[Ending]] = {length: [] for length in lengths}
    kept: dict[int, list[int]] = {length: [] for length in lengths}
    codes: dict[int, list[tuple[Ints, Floats]]] = {length: [] for length in lengths}
    residuals = np.empty((count, longest, dimension)) if keep_residuals else None
    others = np.arange(1, count)
    for i in range(count):
        others[:i] = np.arange(i)
        pursuit = start(i, np.concatenate([points[:i], points[i + 1 :]]))
        path, stop = _path(pursuit, points, i, others, ROUNDING * norms[i] * norms, longest, tau)
        made = len(path.picks)
        picks.append(path.picks)
        for length, found in codes.items():
            kept[length].append(path.whole_rounds[min(length, made)])
            found.append(path.codes[kept[length][-1]])
            endings[length].append(_ending(path, stop, kept[length][-1]))
        if residuals is not None:  # A point that has stopped keeps its last one.
            residuals[i] = path.residuals[1:] + path.residuals[-1:] * (longest - made)

    width = longest if keep_residuals else min(longest, max(map(len, picks)) + 1)
    table = np.array([own + [NO_PICK] * (width - len(own)) for own in picks])
    codings = []
    for length in lengths:
        own = table[:, :length]
        history: Floats | None = None if residuals is None else residuals[:, :length]
        is_dropped = (np.arange(own.shape[1]) >= np.array(kept[length])[:, None]) & (own != NO_PICK)
        if is_dropped.any():  # A round that would pass this m_max is not made.
            own = np.where(is_dropped, NO_PICK, own)
            history = None if history is None else _held_from(history, kept[length], points)
        codings.append(Coding(own, np.zeros(own.shape), history, whole=_matrix(codes[length])))
    return codings, endings


def _held_from(history: Floats, picks: list[int], points: Floats) -> Floats:
    """Each point keeps the residual that it has after this many iterations."""
    states = np.concatenate([points[:, None], history], axis=1)
    steps = np.minimum(np.arange(1, states.shape[1]), np.array(picks)[:, None])
    return np.take_along_axis(states, steps[:, :, None], axis=1)


def returns_later(pursuit: Steps, y: Floats, others: Floats) -> bool:
    """Whether a pursuit that we have stopped would go on, and then return by itself with some of y still left."""
    with suppress(Exception):  # What it does past its cap is no fault of the run.
        codes = [np.array(code) for _, code in islice(pursuit, _FURTHER_PICKS)]
        return 0 < len(codes) < _FURTHER_PICKS and math.dist(y, codes[-1] @ others) > _NOT_ROUNDING * math.hypot(*y)
    return False


def _ending(path: _Path, stop: _Stop, picks: int) -> Ending:
    """Under an m_max that keeps this many of the selections."""
    stop = stop if picks == len(path.picks) else "capped"
    first, last = (math.sqrt(residual.dot(residual)) for residual in (path.residuals[0], path.residuals[picks]))
    used, _ = path.codes[picks]
    return Ending(
        picks=picks,
        has_returned=stop == "returned",
        is_capped=stop == "capped",
        has_diverged=last > _DIVERGED_FROM * first,
        uses_unpicked=not set(used.tolist()) <= set(path.picks[:picks]),
        repeats_rows=any(made <= picks for made in path.repeating_rounds),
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
        made = len(path.picks)
        if tau > 0 and math.sqrt(residual.dot(residual)) <= tau:
            return path, "explained"
        if made == m_max:
            return path, "capped"
        if abs(witness.dot(residual)) <= witness_floor and (np.abs(points @ residual) <= floors)[others].all():
            return path, "explained"
        yielded = next(pursuit, _RETURNED)
        if yielded is _RETURNED:
            return path, "returned"
        picks, code = _checked(yielded, len(others))
        m = made + len(picks)
        if len(picks) > 1 and not set(path.picks).isdisjoint(others[picks]):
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
        for pick in picks:
            path.picks.append(others[pick])
            path.codes.append((used, weights))
            path.residuals.append(residual)
            path.whole_rounds.append(made)
        path.whole_rounds[m] = m


def _checked(yielded: Any, others: int) -> tuple[list[Any], Floats]:
    if not isinstance(yielded, (tuple, list)) or len(yielded) != 2:
        raise RunError(f"yielded {type(yielded).__name__}, not a pair of an index and a code.")
    pick, code = yielded
    is_a_round = isinstance(pick, (list, tuple, range)) or (isinstance(pick, np.ndarray) and pick.ndim == 1)
    picks = list(pick) if is_a_round else [pick]
    if not picks:
        raise RunError("yielded a round with no indices. To stop, it should return.")
    for pick in picks:
        if isinstance(pick, bool) or not isinstance(pick, (int, np.integer)):
            raise RunError(f"yielded the index {pick}, which is of type {type(pick).__name__}, and not an integer.")
        if not 0 <= pick < others:
            raise RunError(f"yielded the index {pick}, which is out of range: it must be a row from 0 to {others - 1}.")
    code = np.asarray(code)
    if code.shape != (others,):
        raise RunError(f"yielded a code of shape {code.shape}, not {(others,)}, which is one for each other point.")
    if code.dtype.kind not in "biuf":
        raise RunError(f"yielded a code of {code.dtype} values, not real numbers.")
    return picks, code


def _matrix(codes: list[tuple[Ints, Floats]]) -> sparse.csr_matrix:
    columns, weights = (np.concatenate(parts) for parts in zip(*codes, strict=True))
    starts = np.cumsum([0, *(len(used) for used, _ in codes)])
    return sparse.csr_matrix((weights.astype(float), columns, starts), shape=(len(codes), len(codes)))
