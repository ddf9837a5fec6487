"""The exact law of a random outsider's score. docs/theory.md derives it.

T_k is one coordinate of a uniform point on the unit sphere in k dimensions.
"""

from functools import cache

import numpy as np
from scipy.linalg import eigh_tridiagonal
from scipy.special import betainc

from ssc_cli.core.arrays import Floats

_NODES = 24
_NODES_AT_CORNERS = 192  # In a few dimensions the tail of T_k has corners, where the quadrature converges slowly.
_CORNERS_UP_TO = 4  # dimensions


def chance_of_reaching(score: Floats, shadow: Floats, noise: Floats, subspace_dim: int, ambient_dim: int) -> Floats:
    """The chance that |shadow·T_d + noise·T_(n+2)| is at least `score`. The three arrays have one shape."""
    d = subspace_dim
    k = ambient_dim + 2
    nodes = _NODES_AT_CORNERS if d <= _CORNERS_UP_TO else _NODES
    # A sum over the narrower term's nodes is accurate, because the wider term's tail is smooth on that scale.
    is_noise_wider = (noise**2 / k > shadow**2 / d) | ((d == 1) & (noise > 0))
    can_reach = (shadow + noise >= score) & (shadow + noise > 0)
    one_side = np.zeros(score.shape)
    cases = can_reach & is_noise_wider
    one_side[cases] = _upper_tail(score[cases], noise[cases], k, shadow[cases], _quadrature(d, nodes))
    cases = can_reach & ~is_noise_wider
    over_the_noise = _quadrature(k, nodes if noise.any() else 1)
    one_side[cases] = _upper_tail(score[cases], shadow[cases], d, noise[cases], over_the_noise)
    return np.minimum(2 * one_side, 1)


def _upper_tail(score: Floats, wide: Floats, dimension: int, narrow: Floats, rule: tuple[Floats, Floats]) -> Floats:
    """The chance that wide·T_dimension + narrow·T is at least `score`, where the `rule` averages over T."""
    nodes, weights = rule
    needed = (score[:, None] - narrow[:, None] * nodes) / wide[:, None]
    return _tail_of_one(needed, dimension) @ weights


def _tail_of_one(value: Floats, dimension: int) -> Floats:
    """The chance that T_k is at least `value`. T_1 is ±1, and otherwise (1 − T_k)/2 has a symmetric Beta law."""
    if dimension == 1:
        return 0.5 * (value <= 1) + 0.5 * (value <= -1)
    shape = (dimension - 1) / 2
    return betainc(shape, shape, np.clip((1 - value) / 2, 0, 1))


@cache
def _quadrature(dimension: int, count: int) -> tuple[Floats, Floats]:
    """Gauss's nodes for the density of T_k, which goes as (1 − t²)^((k − 3)/2). The weights sum to 1.

    They come from its polynomials' recurrence, by Golub and Welsch's method. SciPy's own overflow when k is large.
    """
    if dimension == 1:
        return np.array([-1.0, 1.0]), np.array([0.5, 0.5])
    j = np.arange(2, count)
    later = j * (j + dimension - 3) / ((2 * j + dimension - 2) * (2 * j + dimension - 4))
    squares = np.append(1 / dimension, later)[: count - 1]
    nodes, vectors = eigh_tridiagonal(np.zeros(count), np.sqrt(squares))
    return nodes, vectors[0] ** 2
