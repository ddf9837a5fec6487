"""Whether images are better described by their pixels or by their HOG-like features.

A sample decides, without labels.
"""

from enum import Enum
from typing import Any

import numpy as np

from ssc_cli.core.arrays import Floats, dense, unit_rows
from ssc_cli.core.clustering.auto.candidates import neighbour_graphs
from ssc_cli.core.clustering.auto.contest import Request, partition_each
from ssc_cli.core.clustering.auto.cost import squared_residuals
from ssc_cli.core.clustering.auto.count import estimate_count
from ssc_cli.core.clustering.auto.ranking import similarities
from ssc_cli.core.clustering.auto.views import PrincipalAxes
from ssc_cli.core.clustering.eigengap import MAX_ESTIMATE
from ssc_cli.core.clustering.progress import silent
from ssc_cli.core.coding.methods import Method
from ssc_cli.core.images.gradients import FEATURES, gradient_maps
from ssc_cli.core.images.layout import Shape, sides
from ssc_cli.core.images.shrinking import block_side, shrunk
from ssc_cli.core.native.memory import memory_limit

_SHORTEST_SIDE = 6  # pixels
_FEWEST_IMAGES = 12
_SAMPLE = 1000
_SAMPLE_PER_CLUSTER = 10
_ITERATIONS = 3
_SUBSPACE_GAIN = 0.97  # Faces under changing light give 0.7 to 0.95, and other real images 1 or more.
_ROUNDING = 1e-24  # of a squared residual
_NEIGHBOURS = (4, 8)
_CLEAR_LEAD = 0.15  # in the mean NMI of a few graphs' partitions


class Features(Enum):
    """What describes the images, and why."""

    MAPS = "by its HOG-like features, which record where its edges lie and which way they run"
    SUBSPACES = "by its pixels, because they lie near subspaces, as they do under changing light"
    CLEARER = "by its pixels, because they give clearer clusters than HOG-like features do"
    UNSUITED = "by its pixels, because the images are too small, too few or too many for HOG-like features"


def choose_features(points: Any, shape: Shape, k: int | None, seed: int) -> Features:
    """The HOG-like features, unless the pixels give a reason. The points may be sparse."""
    count = points.shape[0]
    maps_fit = 8 * FEATURES * count < memory_limit() / 2
    if min(sides(shape)) < _SHORTEST_SIDE or count < max(_FEWEST_IMAGES, k or 0) or not maps_fit:
        return Features.UNSUITED
    rng = np.random.default_rng(seed)
    rows = rng.permutation(count)[: max(_SAMPLE, _SAMPLE_PER_CLUSTER * (k or 0))]
    side = block_side(len(rows), shape)
    pixels = np.array([shrunk(dense(points[[row]]).reshape(shape), side).ravel() for row in rows])
    by_pixels = PrincipalAxes(pixels, k or MAX_ESTIMATE)
    by_maps = PrincipalAxes(gradient_maps(points[rows], shape), k or MAX_ESTIMATE)
    if _lie_near_subspaces(by_pixels, by_maps, rng):
        return Features.SUBSPACES
    if _clarity(by_pixels, k, seed) > _clarity(by_maps, k, seed) + _CLEAR_LEAD:
        return Features.CLEARER
    return Features.MAPS


def _lie_near_subspaces(pixels: PrincipalAxes, maps: PrincipalAxes, rng: np.random.Generator) -> bool:
    """On a subspace, a few points together explain another far better than its nearest neighbour does alone.

    That is also true of one shape in many places. But there the HOG-like features explain each other better still.
    """
    after_one, after_few = _unexplained(pixels, rng)
    _, of_maps = _unexplained(maps, rng)
    return after_few <= _SUBSPACE_GAIN * after_one and after_few <= of_maps


def _unexplained(axes: PrincipalAxes, rng: np.random.Generator) -> tuple[float, float]:
    """What one iteration and a few leave of a point, relative to a cloud with no clusters."""
    points = axes.plain.of(axes.points)
    mean = points.mean(axis=0)
    mixing = rng.standard_normal((len(points), len(points))) / np.sqrt(len(points))
    cloud = unit_rows(mean + mixing @ (points - mean))  # It is normal, with the points' covariance.
    after_one, after_few = _typical_residuals(points) / _typical_residuals(cloud)
    return after_one, after_few


def _typical_residuals(points: Floats) -> Floats:
    """After one iteration and after a few. The second goes by each point's own gain, which varies less."""
    after_one, after_few = squared_residuals(points, _ITERATIONS)
    if len(after_one) == 0:  # Every point is a copy of another.
        return np.full(2, _ROUNDING)
    typical = np.median(after_one)
    return np.maximum([typical, typical * np.median(after_few / after_one)], _ROUNDING)


def _clarity(axes: PrincipalAxes, k: int | None, seed: int) -> float:
    """How far a few different graphs agree on the clusters, from 0 to 1."""
    k = k or estimate_count(axes, seed, silent).clusters
    graphs = []
    for view in (axes.plain, axes.centred, *axes.whitened([k, 4 * k])):
        graphs += neighbour_graphs(axes, view, _NEIGHBOURS)
    _, partitions = partition_each(graphs, Request(k, seed, Method("auto")))
    return float(similarities(partitions).mean())
