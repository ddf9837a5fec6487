"""The graphs that `auto` chooses among."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy import sparse

from ssc_cli.core.clustering.auto.views import PrincipalAxes
from ssc_cli.core.clustering.description import View
from ssc_cli.core.coding.methods import Method
from ssc_cli.core.coding.neighbours import strongest
from ssc_cli.core.coding.result import Coding

ROUGH_TOLERANCE = 1e-3  # A candidate's eigenvectors need be no finer.
_PURSUITS = {"omp": (10, 5), "damped-mp": (30,)}  # and their iterations
_NEIGHBOURS = (4, 8, 16, 32)
PLACING_NEIGHBOURS = 8  # at most, to vote on a new point
_LEAST_WEIGHT = 1e-12  # A neighbour that ties with the first one left out keeps its edge.
_DENSE_UP_TO = 1200  # points
_SHARPNESS = 3.8  # Ji, Salzmann and Li's (ICCV 2015)
_ALL_RANKS_UP_TO = 10  # With more ranks than this to try, only a few evenly spaced ones are.
_SPACED_RANKS = 4


@dataclass(frozen=True)
class Candidate:
    name: str
    view: View
    coefficients: Callable[[], sparse.csr_matrix]  # Made when asked for, so that they are not all held at once.
    placing: Method  # codes a new point in that view


def views_for(axes: PrincipalAxes, k: int) -> list[tuple[PrincipalAxes, View]]:
    views = axes.fixed_views()
    views += axes.whitened([k, 2 * k, 4 * k, 8 * k, 16 * k])
    views += axes.truncated([k + 1, 2 * k, 3 * k, 4 * k])
    return [(axes, view) for view in views]


def root_views(axes: PrincipalAxes, k: int) -> list[tuple[PrincipalAxes, View]]:
    """The noise of counts and intensities grows with them, and square roots even it out."""
    if axes.given.min() < 0:
        return []
    roots = PrincipalAxes(axes.given, k, rooted=True)
    views = [roots.levelled, roots.centred, *roots.whitened([2 * k, 8 * k])]
    return [(roots, view) for view in views]


def pursuits(axes: PrincipalAxes, settings: Method, normalize: bool) -> list[Candidate]:
    """Sparse coding, which is best where the points really lie on close subspaces."""
    points = axes.points.directions
    if not normalize:
        points = points * (axes.points.lengths * axes.frame.peak)
    found = []
    for name, usual_m_max in _PURSUITS.items():
        method = replace(settings, name=name, affine=None)  # The points are lifted already, if they need to be.
        selected = [settings.m_max] if settings.m_max else usual_m_max
        for m_max, coding in zip(selected, method.code_each(points, selected), strict=True):
            coder = replace(method, m_max=m_max)
            found.append(Candidate(str(coder), axes.plain, coding.matrix, coder))
    return found


def neighbour_counts(settings: Method, cluster_size: float) -> Sequence[int]:
    """No more than a cluster could supply."""
    if settings.m_max:
        return [settings.m_max]
    most = max(cluster_size, min(_NEIGHBOURS))
    return [count for count in _NEIGHBOURS if count <= most]


def neighbour_graphs(axes: PrincipalAxes, view: View, counts: Sequence[int]) -> list[Candidate]:
    nearest = strongest(view.of(axes.points), max(counts) + 1)
    name = f"{view.name}, of square roots" if view.frame.rooted else view.name
    found = []
    for count in counts:
        placing = Method("tsc", min(count, PLACING_NEIGHBOURS))
        found.append(Candidate(f"{count} neighbours, {name}", view, partial(_by_lead, nearest, count), placing))
    return found


def _by_lead(nearest: Coding, count: int) -> sparse.csr_matrix:
    """A neighbour weighs its lead over the first one left out, and a point's weights sum to 1."""
    cosines = np.abs(nearest.weights)
    selected = nearest.selected[:, :count]
    left_out = cosines[:, [count]] if count < cosines.shape[1] else 0
    leads = np.where(selected >= 0, cosines[:, :count] - left_out + _LEAST_WEIGHT, 0)
    totals = leads.sum(axis=1, keepdims=True)
    return Coding(selected, leads / np.where(totals > 0, totals, 1)).matrix()


def dense_graphs(axes: PrincipalAxes, ranks: Sequence[int]) -> list[Candidate]:
    """|V̂V̂ᵀ| to a power. It suits nearly noise-free points, and clusters of very unequal size."""
    if axes.count > _DENSE_UP_TO:
        return []
    if len(ranks) > _ALL_RANKS_UP_TO:
        ranks = np.linspace(ranks[0], ranks[-1], _SPACED_RANKS).round().astype(int).tolist()
    views = axes.truncated(ranks)
    placing = Method("tsc", min(_NEIGHBOURS))
    return [Candidate(f"all pairs, {view.name}", view, partial(_all_pairs, axes, view), placing) for view in views]


def _all_pairs(axes: PrincipalAxes, view: View) -> sparse.csr_matrix:
    points = view.of(axes.points)
    similarity = np.abs(points @ points.T) ** _SHARPNESS
    np.fill_diagonal(similarity, 0)
    similarity[similarity <= 1e-30] = 0  # Rounding error, raised to that power.
    return sparse.csr_matrix(similarity)
