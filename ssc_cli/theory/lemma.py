"""Lemma 3.1: how far noise of length at most ε can move the inner product of two unit vectors."""

import numpy as np
from numpy.typing import ArrayLike

from ssc_cli.core.arrays import Floats
from ssc_cli.errors import InputError


def inner_product_bounds(phi: ArrayLike, epsilon: ArrayLike) -> tuple[Floats, Floats]:
    """Lemma 3.1: the extremes of (x₁ + e₁)ᵀ(x₂ + e₂) for unit vectors x₁ and x₂, over all ‖e₁‖, ‖e₂‖ ≤ ε.

    Parameters
    ----------
    phi : float or array
        The angle between x₁ and x₂, in radians from 0 to π.
    epsilon : float or array
        The noise level ε. It broadcasts with `phi`.

    Returns
    -------
    low, high : arrays of the broadcast shape
        The bounds (8) and (7). Some noise attains each.

    Examples
    --------
    >>> [round(float(bound), 2) for bound in inner_product_bounds(0.0, 0.1)]
    [0.81, 1.21]
    """
    angle = np.asarray(phi, dtype=float)
    level = np.asarray(epsilon, dtype=float)
    if not np.all((angle >= 0) & (angle <= np.pi)):
        raise InputError("phi must be an angle in radians between 0 and π.")
    if not np.all((level >= 0) & np.isfinite(level)):
        raise InputError("epsilon must be finite and at least 0.")
    lowest, highest = extreme_angles(angle, level)
    return np.cos(angle) + shift(angle, level, lowest), np.cos(angle) + shift(angle, level, highest)


def shift(phi: Floats, epsilon: Floats, theta: Floats) -> Floats:
    """f_φ(θ) of (6)."""
    return 2 * epsilon * np.cos(phi / 2 + theta) + epsilon**2 * np.cos(2 * theta)


def extreme_angles(phi: ArrayLike, epsilon: ArrayLike) -> tuple[Floats, Floats]:
    """The θ that minimises f_φ and the θ that maximises it, from the roots of the quartic (A.9)."""
    angle, level = (array[..., None] for array in np.broadcast_arrays(phi, epsilon))
    ratio = (1 - level) / (1 + level)
    sin = np.sin(angle)
    cos = np.cos(angle)
    # (A.9) times cos φ, which keeps it finite at φ = π/2.
    leading = ratio * sin
    rest = np.concatenate([(1 - 3 * ratio) * cos, 3 * sin * (1 - ratio), (ratio - 3) * cos, -sin], axis=-1)
    # At φ = 0 or ε = 1 a root goes to infinity. A tiny leading term keeps it, and barely moves the others.
    leading = np.where(np.abs(leading) < 1e-10, 1e-10, leading)
    companion = np.zeros((*rest.shape, 4))
    companion[..., 0, :] = -rest / leading
    companion[..., 1:, :-1] = np.eye(3)
    # Every θ is feasible, so the real part of a complex root is a harmless extra candidate.
    candidates = 2 * np.arctan(np.linalg.eigvals(companion).real) + angle / 2  # (A.10)
    order = np.argsort(shift(angle, level, candidates), axis=-1)
    ranked = np.take_along_axis(candidates, order, axis=-1)
    return ranked[..., 0], ranked[..., -1]


def mirrored_pair(angle: ArrayLike, dimension: int = 2) -> tuple[Floats, Floats]:
    """Unit vectors at +angle and -angle to the x-axis: (12) with φ/2, and Lemma 4.1's noise with θ."""
    upper = np.zeros((*np.shape(angle), dimension))
    upper[..., 0] = np.cos(angle)
    upper[..., 1] = np.sin(angle)
    lower = upper.copy()
    lower[..., 1] *= -1
    return upper, lower


def attained_products(phi: Floats, epsilon: float) -> tuple[Floats, Floats]:
    """The inner products of actual vectors under the lemma's lowering and raising noise pairs."""
    x1, x2 = mirrored_pair(phi / 2)
    pairs = (mirrored_pair(theta) for theta in extreme_angles(phi, epsilon))
    low, high = (np.vecdot(x1 + epsilon * e1, x2 + epsilon * e2) for e1, e2 in pairs)
    return low, high


def searched_bounds(phi: float, epsilon: float) -> tuple[float, float]:
    """The same extremes by brute force, using neither f nor the symmetry of Lemma 4.1.

    For a given y₁ = x₁ + e₁, the best e₂ is ±ε·y₁/‖y₁‖ by Cauchy-Schwarz. That leaves e₁, searched on a
    grid over the whole sphere in R³ (which covers every dimension), and then on finer grids around the best.
    """
    x1, x2 = mirrored_pair(phi / 2, 3)
    extremes = []
    for sign in (-1, 1):
        centre = np.zeros(2)
        width = np.pi
        for ticks in (201, *[21] * 8):
            turn, tilt = np.meshgrid(*(centre[:, None] + np.linspace(-width, width, ticks)))
            e1 = np.stack([np.cos(turn) * np.cos(tilt), np.sin(turn) * np.cos(tilt), np.sin(tilt)], axis=-1)
            y1 = x1 + epsilon * e1
            values = sign * (y1 @ x2) + epsilon * np.linalg.norm(y1, axis=-1)
            best = values.argmax()
            centre = np.array([turn.flat[best], tilt.flat[best]])
            width = 8 * width / ticks
        extremes.append(float(sign * values.max()))
    return extremes[0], extremes[1]
