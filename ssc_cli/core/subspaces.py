"""Subspaces fitted to the clusters of a partition, and the coding rate that scores it. Points have unit length.

Pickled estimators name `FittedSubspace` and this module, so neither may move.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from ssc_cli.core.arrays import Floats, Ints, moment_axes, principal_axes
from ssc_cli.core.native.threads import map_blocks

DISTORTION = 0.1  # δ² of Ma, Derksen, Hong and Wright (PAMI 2007)
_THRESHOLD_CUBIC = (0.56, -0.95, 1.82, 1.43)  # Gavish and Donoho's, in the matrix's aspect ratio
_SHARP_DROP = 10  # from one singular value to the next
_FAINTEST = 1e-10  # of the largest singular value; anything less is rounding error


def coding_rate(points: Floats, labels: Ints, distortion: float = DISTORTION, overhead: float = 0) -> float:
    """Σ_k ((N_k + overhead) / 2N) · log det(I + n / (N_k δ²) · Y_kᵀY_k). Lower means flatter clusters."""
    count, dimension = points.shape
    rate = 0.0
    for label in np.unique(labels):
        own = points[labels == label]
        moments = own @ own.T if len(own) < dimension else own.T @ own  # Same determinant either way.
        moments *= dimension / (len(own) * distortion)
        moments.flat[:: len(moments) + 1] += 1
        root = linalg.cho_factor(moments.T, lower=True, overwrite_a=True, check_finite=False)[0]
        rate += (len(own) + overhead) / count * np.log(root.diagonal(), dtype=np.float64).sum()
    return float(rate)


@dataclass(frozen=True)
class FittedSubspace:
    size: int
    singular_values: Floats
    axes: Floats  # (n, len(singular_values))

    def dimension(self) -> int:
        """How many singular values stand out from the noise, by Gavish and Donoho's threshold."""
        values = self.singular_values
        if len(values) <= 1 or values[0] == 0:
            return len(values)
        values = np.maximum(values, _FAINTEST * values[0])
        aspect = len(values) / max(self.size, len(self.axes))
        threshold = np.polyval(_THRESHOLD_CUBIC, aspect) * np.median(values)
        above = int(np.sum(values > threshold))
        # That rule takes noise to be even and to fill most directions. A sharp drop is better evidence.
        drops = (values[:-1] / values[1:])[: above or None]
        if drops.max() > _SHARP_DROP or above == 0:
            return int(drops.argmax()) + 1
        return above


def fit_subspaces(points: Floats, labels: Ints) -> list[FittedSubspace]:
    """One for each label from 0 up. float32 points hold nothing that the quicker way to their axes would lose."""

    def fit(label: int) -> FittedSubspace:
        own = points[labels == label]
        find_axes = moment_axes if own.dtype == np.float32 else principal_axes
        singular_values, axes = find_axes(own, len(own))
        return FittedSubspace(len(own), singular_values, axes)

    return map_blocks(fit, range(labels.max() + 1))


def best_subspace(
    points: Floats, subspaces: list[FittedSubspace], distortion: float, fitted_to: Ints | None = None
) -> Ints:
    """For each point, the cluster that codes it most cheaply.

    The cost is log det Σ + w · log(yᵀΣ⁻¹y), with Σ the coding rate's regularised second moment. Unlike a
    distance, it is fair between subspaces of different dimension. Given the labels that the subspaces
    were `fitted_to`, a point is left out of its own cluster, where it would always look at home.
    """
    dimension = points.shape[1]
    weight = min(dimension, np.mean([subspace.size for subspace in subspaces]))
    squares = np.vecdot(points, points)
    best = np.zeros(len(points), int)
    least = np.full(len(points), np.inf)
    for label, subspace in enumerate(subspaces):
        gain = dimension / (subspace.size * distortion)
        strengths = gain * subspace.singular_values**2
        explained = points @ (subspace.axes * np.sqrt(strengths / (1 + strengths)))
        misfit = np.subtract(squares, np.vecdot(explained, explained), dtype=np.float64)
        if fitted_to is not None:  # Sherman-Morrison
            members = fitted_to == label
            misfit[members] /= np.maximum(1 - gain * misfit[members], 1e-12)
        cost = np.log1p(strengths).sum() + weight * np.log(np.maximum(misfit, 1e-300))
        best[cost < least] = label
        least = np.minimum(least, cost)
    return np.where(squares > 0, best, 0)
