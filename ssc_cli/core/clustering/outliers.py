"""How well each point fits its own cluster. An outlier has neighbours too, so the graph alone cannot tell."""

from dataclasses import dataclass

import numpy as np

from ssc_cli.core.arrays import Floats, Ints, moment_axes
from ssc_cli.core.native.threads import map_blocks
from ssc_cli.core.subspaces import DISTORTION, FittedSubspace

# A point's misfit is measured on a log scale, in robust standard deviations above its cluster's median.
_ORDINARY = 3.0  # A point within this many deviations fits fully.
_FALL_OFF = 1.5  # From there its fit falls like a normal curve of this width.
_LEAST_DEVIATION = 0.12  # In nearly clean data every misfit is tiny, and a slightly larger one means nothing.
_MAD_TO_DEVIATION = 1.4826


@dataclass(frozen=True)
class ClusterShape:
    """Pickled estimators name this class and this module."""

    subspace: FittedSubspace
    usual: float  # the median of its members' log misfits
    deviation: float

    def fit_of(self, points: Floats, are_members: bool = False) -> Floats:
        """From 0 for an outlier to 1 for an ordinary point. The points have unit length."""
        surprise = (_log_misfits(self.subspace, points, are_members) - self.usual) / self.deviation
        return np.exp(-0.5 * (np.maximum(surprise - _ORDINARY, 0) / _FALL_OFF) ** 2)


def fit_shapes(points: Floats, labels: Ints) -> list[ClusterShape]:
    def fit(label: int) -> ClusterShape:
        members = points[(labels == label) & points.any(axis=1)]
        if len(members) == 0:
            members = np.zeros((1, points.shape[1]))
        subspace = FittedSubspace(len(members), *moment_axes(members, len(members)))
        misfits = _log_misfits(subspace, members, are_members=True)
        usual = np.median(misfits)
        deviation = _MAD_TO_DEVIATION * np.median(np.abs(misfits - usual))
        return ClusterShape(subspace, float(usual), max(float(deviation), _LEAST_DEVIATION))

    return map_blocks(fit, range(labels.max() + 1))


def fit_to_own_cluster(shapes: list[ClusterShape], points: Floats, labels: Ints, are_members: bool = False) -> Floats:
    """An all-zero point fits nowhere."""
    fits = np.zeros(len(points))
    for label, shape in enumerate(shapes):
        own = (labels == label) & points.any(axis=1)
        fits[own] = shape.fit_of(points[own], are_members)
    return fits


def _log_misfits(subspace: FittedSubspace, points: Floats, are_members: bool) -> Floats:
    return np.log(np.maximum(subspace.misfit(points, DISTORTION, np.full(len(points), are_members)), 1e-300))
