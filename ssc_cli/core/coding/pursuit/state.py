"""What MP and OMP keep while they work. Kernels cannot allocate, so every array is made here beforehand."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.coding.dictionary import Dictionary
from ssc_cli.core.native.compiled import kernel_part
from ssc_cli.core.native.lanes import aligned

NO_NEIGHBOUR = -1


class Rule(NamedTuple):
    orthogonal: bool  # OMP, or else MP
    tau: float = 0.0
    fraction: float = 1.0  # of each update that MP takes


class Pursuit(NamedTuple):
    """One point's pursuit. Its arrays are views of a `Log` and a `Workspace`."""

    chosen: Ints  # The point itself, then its neighbours; NO_PICK once it has stopped.
    lengths: Ints  # the values of m_max whose coefficients are wanted
    weights: Floats  # (lengths, steps): the coefficient of each neighbour, for each of those values
    history: Floats  # (steps or 0, n): the residual after each iteration
    residual: Floats
    amounts: Floats  # how much the latest update took of each neighbour that it changed
    basis: Floats  # OMP's orthogonal basis of the neighbours' span
    inverse_squares: Floats  # 1/‖b‖² for each vector b of that basis
    recipes: Floats  # each of those vectors in terms of the neighbours


class Log(NamedTuple):
    """The lasting part of many pursuits. The first axis counts the points, except in `lengths`."""

    chosen: Ints
    lengths: Ints
    weights: Floats
    history: Floats


class Workspace(NamedTuple):
    """The passing part. The first axis counts the points that are pursued at once."""

    residuals: Floats
    amounts: Floats
    bases: Floats
    inverse_squares: Floats
    recipes: Floats


def new_log(dictionary: Dictionary, rows: range, lengths: Sequence[int], steps: int, keep_residuals: bool) -> Log:
    chosen = np.full((len(rows), 1 + steps), NO_NEIGHBOUR)
    chosen[:, 0] = np.arange(rows.start, rows.stop)
    residuals_kept = steps if keep_residuals else 0
    return Log(
        chosen=chosen,
        lengths=np.array([min(length, steps) for length in lengths]),
        weights=np.zeros((len(rows), len(lengths), steps)),
        history=np.empty((len(rows), residuals_kept, dictionary.points.shape[1])),
    )


def part_of(log: Log, start: int, stop: int) -> Log:
    rows = slice(start, stop)
    return Log(log.chosen[rows], log.lengths, log.weights[rows], log.history[rows])


def update_depth(rule: Rule, steps: int) -> int:
    """How many coefficients one update can change."""
    return steps if rule.orthogonal else 1


def new_workspace(dictionary: Dictionary, depth: int, at_once: int) -> Workspace:
    dimension = dictionary.points.shape[1]
    return Workspace(
        residuals=aligned(at_once, dimension),
        amounts=aligned(at_once, depth),
        bases=aligned(at_once, depth, dimension),
        inverse_squares=aligned(at_once, depth),
        recipes=aligned(at_once, depth, depth),
    )


@kernel_part
def pursuit_of(log: Log, row: int, work: Workspace, place: int) -> Pursuit:
    return Pursuit(
        log.chosen[row],
        log.lengths,
        log.weights[row],
        log.history[row],
        work.residuals[place],
        work.amounts[place],
        work.bases[place],
        work.inverse_squares[place],
        work.recipes[place],
    )
