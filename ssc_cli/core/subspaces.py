"""Subspaces fitted to the clusters of a partition, and the coding rate that scores it. Points have unit length.

Pickled estimators name `FittedSubspace` and this module, so neither may move.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from ssc_cli.core.arrays import Flags, Floats, Ints, moment_axes, principal_axes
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

    def gain(self, distortion: float) -> float:
        """Σ = I + gain·YᵀY is the coding rate's regularised second moment of the cluster's points Y."""
        return len(self.axes) / (self.size * distortion)

    def log_volume(self, distortion: float) -> float:
        """log det Σ"""
        return np.log1p(self.gain(distortion) * self.singular_values**2).sum()

    def misfit(self, points: Floats, distortion: float, is_member: Flags | None = None) -> Floats:
        """yᵀΣ⁻¹y for each point. A member is first left out of Σ, where it would always look at home."""
        gain = self.gain(distortion)
        strengths = gain * self.singular_values**2
        explained = points @ (self.axes * np.sqrt(strengths / (1 + strengths)))
        misfit = np.subtract(np.vecdot(points, points), np.vecdot(explained, explained), dtype=np.float64)
        if is_member is not None:  # Sherman-Morrison
            misfit[is_member] /= np.maximum(1 - gain * misfit[is_member], 1e-12)
        return misfit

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

    The cost is log det Σ + w·log(yᵀΣ⁻¹y). Unlike a distance, it is fair between subspaces of different dimension.
    But it needs clean points or many. Otherwise log det Σ only counts a cluster's points, and the smallest wins.
    `fitted_to` are the points' own labels, if the subspaces were fitted to these very points.
    """
    weight = min(points.shape[1], np.mean([subspace.size for subspace in subspaces]))
    best = np.zeros(len(points), int)
    least = np.full(len(points), np.inf)
    for label, subspace in enumerate(subspaces):
        misfit = subspace.misfit(points, distortion, None if fitted_to is None else fitted_to == label)
        cost = subspace.log_volume(distortion) + weight * np.log(np.maximum(misfit, 1e-300))
        best[cost < least] = label
        least = np.minimum(least, cost)
    return np.where(points.any(axis=1), best, 0)


def nearest_subspace(points: Floats, subspaces: list[FittedSubspace], distortion: float) -> Ints:
    """The same where the clusters may have fewer points than features. Then the least misfit decides alone."""
    if np.median([subspace.size for subspace in subspaces]) >= points.shape[1]:
        return best_subspace(points, subspaces, distortion)
    return np.argmin([subspace.misfit(points, distortion) for subspace in subspaces], axis=0)
