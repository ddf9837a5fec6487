"""Whether there are any clusters at all. A method that is asked for some will cut even one cloud of points.

The points are set beside clouds that have their mean, their covariance and their distances from the mean, but no
other structure. This is the idea of Tibshirani, Walther and Hastie's gap statistic (2001).
"""

import numpy as np
from scipy import sparse

from ssc_cli.core.arrays import Floats, leading_axes, row_norms, unit_rows
from ssc_cli.core.clustering.eigengap import NO_CLUSTERS, Estimate
from ssc_cli.core.clustering.graph import affinity_graph
from ssc_cli.core.clustering.spectral import graph_spectrum
from ssc_cli.core.coding.lift import fit_lift
from ssc_cli.core.coding.methods import Method
from ssc_cli.core.native.threads import map_blocks

_FEWEST_POINTS = 30  # With fewer, real clusters could not stand out from chance.
_MOST_POINTS = 1500
_MOST_AXES = 200
_CLOUDS = 10
_NEIGHBOURS = 8
_EIGENVALUES = 9
_TOLERANCE = 1e-3  # of the eigenvalues, and so the least cut that can be told from none
_HEIGHT = 3.0  # of the lift, so that angles follow distances
# In one of the three graphs, the points must be easier to cut than the clouds by this many standard deviations. That
# is far more than chance needs, because a real cloud is seldom quite normal. Sparse codes feel that the most.
_STANDS_OUT = np.array([6.0, 6.0, 10.0])
_LEAST_DEVIATION = 0.01


def unless_one_cloud(estimate: Estimate, points: Floats, seed: int) -> Estimate:
    """The estimate gives way to "no clusters" if nothing tells the points from a cloud."""
    is_too_few = np.count_nonzero(points.any(axis=1)) < _FEWEST_POINTS
    return NO_CLUSTERS if not is_too_few and is_one_cloud(points, seed) else estimate


def is_one_cloud(points: Floats, seed: int, stands_out: Floats = _STANDS_OUT) -> bool:
    """True unless one of the three graphs tells the points from a cloud."""
    points = points[points.any(axis=1)]
    if len(points) < _FEWEST_POINTS or not np.ptp(points, axis=0).any():
        return True
    return bool((evidence_of_clusters(points, np.random.default_rng(seed)) < stands_out).all())


def evidence_of_clusters(points: Floats, rng: np.random.Generator) -> Floats:
    """In standard deviations, for the points as given, and with no feature on a larger scale than the typical one."""
    if len(points) > _MOST_POINTS:
        points = points[rng.choice(len(points), _MOST_POINTS, replace=False)]
    points = points / np.abs(points).max()  # Keeps the squares in range.
    deviations = points.std(axis=0)
    rescaled = points / np.maximum(deviations, np.median(deviations) or deviations.max() or 1)
    return np.array([_beside_clouds(points, rng), _beside_clouds(rescaled, rng)])


def _beside_clouds(points: Floats, rng: np.random.Generator) -> Floats:
    """For each kind of graph, by how much its most telling cut is cheaper than the clouds'."""
    if points.shape[1] > _MOST_AXES:
        points = points @ leading_axes(points, _MOST_AXES)[1]
    own, *others = map_blocks(_log_cuts, [points, *(_cloud_like(points, rng) for _ in range(_CLOUDS))])
    savings = np.mean(others, axis=0) - own
    return (savings / (np.std(others, axis=0, ddof=1) + _LEAST_DEVIATION)).max(axis=1)


def _cloud_like(points: Floats, rng: np.random.Generator) -> Floats:
    mean = points.mean(axis=0)
    strengths, axes = leading_axes(points - mean, min(points.shape))
    offsets = (rng.standard_normal((len(points), len(strengths))) * strengths) @ axes.T
    ranks = np.argsort(np.argsort(row_norms(offsets)))
    distances = np.sort(row_norms(points - mean))[ranks]
    return mean + unit_rows(offsets) * distances[:, None]


def _log_cuts(points: Floats) -> Floats:
    """For graphs by angle, by distance and by sparse coding: about the cost of the best cut into 2, 3, ... parts."""
    nearest = Method("tsc", _NEIGHBOURS)
    by_angle = nearest.code(points).matrix().sign()
    by_distance = nearest.code(fit_lift(points, _HEIGHT).of(points)).matrix().sign()
    by_coding = Method("damped-mp").code(_levelled(points)).matrix()
    return np.log([_cuts(graph) + _TOLERANCE for graph in (by_angle, by_distance, by_coding)])


def _levelled(points: Floats) -> Floats:
    """Close subspaces share their strongest directions, which here shrink to the average."""
    unit = unit_rows(points)
    strengths, axes = leading_axes(unit, min(points.shape))
    average = np.sqrt(np.mean(strengths**2)) or 1
    return unit_rows(unit @ axes / np.maximum(strengths, average))


def _cuts(coefficients: sparse.csr_matrix) -> Floats:
    """The sum of 1 - λ over the first K eigenvalues is the least that a normalised cut into K parts can cost."""
    values = graph_spectrum(affinity_graph(coefficients), _EIGENVALUES, _TOLERANCE).values
    values = np.pad(values, (0, _EIGENVALUES - len(values)))
    return np.cumsum(np.maximum(1 - values[1:], 0))
