"""Noise of length at most ε that is chosen to make one point select incorrectly."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from ssc_cli.core.arrays import Floats, Ints, row_norms, unit_rows
from ssc_cli.core.coding.methods import Method
from ssc_cli.core.coding.result import Coding
from ssc_cli.theory.theorem import peaks

COUNTEREXAMPLE_M_MAX = 2
# How much of the nearest outsider, of the nearest insider and of the point itself its own noise may hold.
_MIXTURES = np.array([*product((0.3, 1), (0, -0.3, -1), (-1, -0.5, 0, 0.5, 1))])


def most_exposed(clean: Floats, labels: Ints, count: int) -> Ints:
    """The points whose nearest insider leads their nearest outsider by least."""
    own, rival = peaks(clean, labels, np.arange(len(clean)), clean[:, None])
    return np.argsort((own - rival)[:, 0], kind="stable")[:count]


def attacks(
    clean: Floats, labels: Ints, target: int, epsilon: float, method: Method
) -> Iterator[tuple[Floats, Coding]]:
    """The noisy points and their pursuit, under noise aimed at the target's first selection and then at its second."""
    aimed = _worst_position(clean, labels, target, epsilon)
    noisy = _against(clean, labels, target, epsilon, aimed)
    noisy[target] = aimed
    first = method.code(noisy, keep_residuals=True)
    yield noisy, first
    assert first.residuals is not None
    kept = [target, first.selected[target, 0]]  # These two make the residual that is aimed at.
    again = _against(clean, labels, target, epsilon, first.residuals[target, 0])
    again[kept] = noisy[kept]
    yield again, method.code(again, keep_residuals=True)


def _against(clean: Floats, labels: Ints, target: int, epsilon: float, residual: Floats) -> Floats:
    """Every outsider moved to be most like `residual`, and every insider to be least, which is the worst case."""
    direction = unit_rows(residual[None])[0]
    products = clean @ direction
    towards_zero = -np.clip(products, -epsilon, epsilon)
    away_from_zero = np.copysign(epsilon, products)
    moves = np.where(labels == labels[target], towards_zero, away_from_zero)
    return clean + np.outer(moves, direction)


def _worst_position(clean: Floats, labels: Ints, target: int, epsilon: float) -> Floats:
    """The noisy points and their pursuit, under noise aimed at the target's first iteration, then at its second."""
    products = clean @ clean[target]
    own = labels == labels[target]
    products[target] = 0
    nearest = [np.argmax(np.abs(products) * side) for side in (~own, own)]
    axes = np.vstack([np.copysign(1, products[nearest, None]) * clean[nearest], clean[target]])
    positions = clean[target] + epsilon * unit_rows(_MIXTURES @ axes)
    own_peak, rival_peak = peaks(clean, labels, np.array([target]), positions[None])
    return positions[np.argmax(rival_peak[0] - own_peak[0] + 2 * epsilon * row_norms(positions))]


def counterexample() -> tuple[Floats, Floats, Ints, float]:
    """(clean, noisy, labels, ε): the printed (9) and (10) both hold, yet point 0 first selects the outsider."""
    angles = np.radians([0, 60, 90, 135])
    clean = np.vstack([np.column_stack([np.cos(angles), np.sin(angles), np.zeros(4)]), [0, 0, 1]])
    noise = np.array([[-0.15, 0.05, 0.25], [-0.15, 0, 0], [0, 0, 0], [0.25, 0, 0.15], [0.05, 0.15, 0.25]])
    return clean, clean + noise, np.array([0, 0, 0, 0, 1]), 0.3
