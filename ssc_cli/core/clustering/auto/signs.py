"""Whether a point and its opposite belong together.

On a subspace they do, so every method here ignores the sign of a correlation. But centred data, such as standardised
columns or principal components, has different groups on opposite sides of the origin, and those would be merged.
Lifting the points off the origin makes the sign count.
"""

from dataclasses import replace

import numpy as np

from ssc_cli.core.arrays import Floats, Ints, unit_rows
from ssc_cli.core.clustering.auto.contest import Request
from ssc_cli.core.clustering.auto.cost import NEARLY_CLEAN, CostModel
from ssc_cli.core.clustering.auto.search import Choice, search
from ssc_cli.core.clustering.auto.views import PrincipalAxes
from ssc_cli.core.clustering.kmeans import kmeans
from ssc_cli.core.coding.lift import distance_from_origin, fit_lift

# In standard deviations. At this height almost all lifted points have positive inner products.
SIGNED_HEIGHT = 3.0
# Fractions of the pairs within clusters that make an obtuse angle. A subspace's is a half.
_FEW_OPPOSITES = 0.1
SYMMETRIC = 0.45
_CLEAR_SAVING = 0.1  # nats a point. Cutting noise in two saves a little by chance.
_SAMPLED_POINTS = 1000
# In standard deviations. The mean of a part of a centred data set lies about this near to the origin.
_NEARLY_CENTRED = 0.1
_FEW_FEATURES = 10  # With no more features than this, a point's neighbours explain it exactly, even in noise.


def obtuse_fraction(points: Floats, labels: Ints | None = None) -> float:
    """Of the pairs within clusters, or of all pairs, in an even sample."""
    step = len(points) // _SAMPLED_POINTS + 1
    sample = unit_rows(points[::step])
    groups = np.zeros(len(sample)) if labels is None else labels[::step]
    is_pair = (groups[:, None] == groups) & ~np.eye(len(sample), dtype=bool)
    return float(np.sum(is_pair & (sample @ sample.T < 0)) / max(is_pair.sum(), 1))


def may_be_centred(points: Floats) -> bool:
    return obtuse_fraction(points) >= _FEW_OPPOSITES


def _shows_true_subspaces(points: Floats, unsigned: Choice) -> bool:
    """Nobody has centred these points, and they fit subspaces through the origin almost exactly."""
    is_centred = distance_from_origin(points) < _NEARLY_CENTRED
    return unsigned.distortion < NEARLY_CLEAN and points.shape[1] > _FEW_FEATURES and not is_centred


def reconsider(points: Floats, unsigned: Choice, task: Request) -> Choice:
    """`unsigned`, unless a search of the lifted points describes them more cheaply and is surer of itself."""
    k = task.k
    opposites = obtuse_fraction(points, unsigned.labels)
    if k < 2 or opposites < _FEW_OPPOSITES or _shows_true_subspaces(points, unsigned):
        return unsigned
    # The judge allows for clusters off the origin. Subspaces through it cost no more than before.
    axes = PrincipalAxes(fit_lift(points).of(points), k)
    judge = CostModel(axes, axes.plain)
    cost = judge.cost(unsigned.labels)
    if opposites >= SYMMETRIC:  # These are probably true subspaces, so k-means must first show that they may not be.
        blobs = kmeans(axes.points.directions * axes.points.lengths, k, np.random.default_rng(task.seed))
        if judge.cost(blobs) > cost - _CLEAR_SAVING:
            return unsigned
    lift = fit_lift(points, SIGNED_HEIGHT)
    signed = search(PrincipalAxes(lift.of(points), k), task)
    if judge.cost(signed.labels) < cost and signed.agreement > unsigned.agreement:
        return replace(signed, lift=lift)
    return unsigned
