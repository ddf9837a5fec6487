"""Table III for labelled, noise-free, unit-length points."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from ssc_cli.core.arrays import Floats, Ints, principal_axes, unit_rows

EXACT_UP_TO = 5  # A hull's facets grow exponentially with the dimension, and r_k needs one hull a point.


class Bounds(NamedTuple):
    """A value known to lie in [low, high]. It is exact when the two are equal."""

    low: float
    high: float


@dataclass(frozen=True)
class ClusterGeometry:
    basis: Floats  # of S_k, the span of the cluster
    coherence: float  # μ_c(X_k)
    angle: float  # θ_k, in radians
    inradius: Bounds  # r_k


def cluster_geometry(points: Floats, labels: Ints, rng: np.random.Generator) -> list[ClusterGeometry]:
    """One entry for each label from 0 up. There must be at least two."""
    bases = [span(points[labels == label]) for label in range(labels.max() + 1)]
    result = []
    for label, basis in enumerate(bases):
        own = points[labels == label]
        coherence = np.abs(own @ points[labels != label].T).max()
        cosine = max(float(np.linalg.norm(basis.T @ other, 2)) for other in bases if other is not basis)
        radius = cluster_inradius(own @ basis, rng)
        result.append(ClusterGeometry(basis, min(float(coherence), 1), np.arccos(min(cosine, 1)), radius))
    return result


def span(points: Floats) -> Floats:
    values, axes = principal_axes(points)
    return axes[:, values > 1e-10 * values[0]]


def cluster_inradius(coordinates: Floats, rng: np.random.Generator) -> Bounds:
    """r_k, the least in-radius with one point left out: exact in low dimension, enclosed above that."""
    if coordinates.shape[1] <= EXACT_UP_TO:
        try:
            radius = min(inradius(np.delete(coordinates, i, axis=0)) for i in range(len(coordinates)))
            return Bounds(radius, radius)
        except QhullError:
            pass  # Too nearly flat for the hull; the bounds still hold.
    return inradius_bounds(coordinates, rng)


def inradius(coordinates: Floats) -> float:
    """The radius of the largest ball in the convex hull of ±points: the distance to the nearest facet."""
    if len(coordinates) == 0 or np.linalg.matrix_rank(coordinates) < coordinates.shape[1]:
        return 0.0
    if coordinates.shape[1] == 1:
        return float(np.abs(coordinates).max())
    return float(-ConvexHull(np.vstack([coordinates, -coordinates])).equations[:, -1].max())


def inradius_bounds(coordinates: Floats, rng: np.random.Generator) -> Bounds:
    """Enclose r_k = min over i and unit u of max over j ≠ i of |x_jᵀu|."""
    if len(coordinates) <= coordinates.shape[1]:
        return Bounds(0.0, 0.0)  # Without one of its points, the cluster cannot span the space.
    return Bounds(_proven_lower_bound(coordinates), _searched_upper_bound(coordinates, rng))


def _proven_lower_bound(x: Floats) -> float:
    """A maximum is at least a weighted mean: max_j (x_jᵀu)² ≥ λ_min(Σ w_j x_j x_jᵀ) whenever Σ w_j = 1.

    Any weights give a proof. These make the sum nearly isotropic, which raises its least eigenvalue.
    """
    weights = np.full(len(x), 1 / len(x))
    bound = 0.0
    outer = x[:, :, None] * x[:, None]
    for _ in range(3):
        moments = (x.T * weights) @ x
        without_each = np.linalg.eigvalsh(moments - weights[:, None, None] * outer)[:, 0] / (1 - weights)
        bound = max(bound, without_each.min() - 1e-12)  # Less a margin for rounding.
        for _ in range(4):
            weights = weights * np.vecdot(x @ np.linalg.inv((x.T * weights) @ x), x)
            weights /= weights.sum()
    return float(np.sqrt(bound))


def _searched_upper_bound(x: Floats, rng: np.random.Generator, starts: int = 48, rounds: int = 150) -> float:
    """Any unit u gives an upper bound: its second largest |x_jᵀu|, since the largest may be left out."""
    # The signs of the axes that x is written in depend on the processor. Mixtures of the points themselves do not.
    directions = unit_rows(rng.standard_normal((starts, len(x))) @ x)
    best = 1.0
    for sharpness in np.geomspace(10, 300, rounds):
        products = directions @ x.T
        heights = np.abs(products)
        heights[np.arange(starts), heights.argmax(axis=1)] = 0
        peaks = heights.max(axis=1, keepdims=True)
        best = min(best, peaks.min())
        pull = np.exp(sharpness * (heights - peaks))  # The gradient of a softened maximum.
        gradient = (pull * np.sign(products)) @ x / pull.sum(axis=1, keepdims=True)
        directions = unit_rows(directions - 4 / sharpness * gradient)
    return float(best) + 1e-12
