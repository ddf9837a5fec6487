"""The graphs that `auto` chooses among."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy import sparse

from ssc_cli.auto.views import Basis, View
from ssc_cli.core.coding import Coding
from ssc_cli.core.methods import Method
from ssc_cli.core.neighbours import strongest

_NEIGHBOURS = (4, 8, 16, 32)
_DENSE_UP_TO = 1200  # points
_SHARPNESS = 3.8  # Ji, Salzmann and Li's (ICCV 2015)


@dataclass(frozen=True)
class Candidate:
    name: str
    basis: Basis
    view: View
    coefficients: Callable[[], sparse.csr_matrix]  # Made when asked for, so that they are not all held at once.


def views_for(basis: Basis, k: int) -> list[tuple[Basis, View]]:
    whitened = basis.whitened(factor * k for factor in (1, 2, 4, 8, 16))
    return [(basis, view) for view in (*basis.fixed_views(), *whitened, *basis.cut((k + 1, 2 * k, 3 * k, 4 * k)))]


def root_views(basis: Basis, k: int) -> list[tuple[Basis, View]]:
    """The noise of counts and intensities grows with them, and square roots even it out."""
    if basis.given.min() < 0:
        return []
    roots = Basis(basis.given, k, rooted=True)
    return [(roots, view) for view in (roots.levelled, roots.centred, *roots.whitened((2 * k, 8 * k)))]


def pursuits(basis: Basis, settings: Method, normalize: bool) -> Iterator[Candidate]:
    """Sparse coding, which is best where the points really lie on close subspaces."""
    points = basis.points.directions * (1 if normalize else basis.points.lengths * basis.peak)
    for name, picks in (("omp", (10, 5)), ("damped-mp", (30,))):
        method, chosen = replace(settings, name=name), [settings.m_max] if settings.m_max else picks
        for m_max, coding in zip(chosen, method.code_each(points, chosen), strict=True):
            yield Candidate(str(replace(method, m_max=m_max)), basis, basis.plain, coding.matrix)


def neighbour_counts(settings: Method, cluster_size: float) -> Sequence[int]:
    """No more than a cluster could supply."""
    return [settings.m_max] if settings.m_max else [q for q in _NEIGHBOURS if q <= max(cluster_size, _NEIGHBOURS[0])]


def neighbour_graphs(basis: Basis, view: View, counts: Sequence[int]) -> list[Candidate]:
    nearest = strongest(view.of(basis.points), max(counts) + 1)
    name = view.name + ", of square roots" * basis.rooted
    return [
        Candidate(f"{count} neighbours, {name}", basis, view, partial(_by_excess, nearest, count)) for count in counts
    ]


def _by_excess(nearest: Coding, count: int) -> sparse.csr_matrix:
    """A neighbour weighs its lead over the first one left out, and a point's weights sum to 1."""
    cosines, picks = np.abs(nearest.weights), nearest.picks[:, :count]
    leads = (cosines[:, :count] - (cosines[:, [count]] if count < cosines.shape[1] else 0) + 1e-12) * (picks >= 0)
    return Coding(picks, leads / np.maximum(leads.sum(axis=1, keepdims=True), 1e-300)).matrix()


def dense_graphs(basis: Basis, ranks: range) -> list[Candidate]:
    """|V̂V̂ᵀ| to a power, at up to ten ranks. It suits nearly noise-free points and clusters of very unequal size."""

    def graph(view: View) -> sparse.csr_matrix:
        points = view.of(basis.points)
        similarity = np.abs(points @ points.T) ** _SHARPNESS
        np.fill_diagonal(similarity, 0)
        return sparse.csr_matrix(similarity * (similarity > 1e-30))

    if len(basis.points.lengths) > _DENSE_UP_TO:
        return []
    chosen = ranks if len(ranks) <= 10 else np.linspace(ranks[0], ranks[-1], 4).round().astype(int).tolist()
    return [Candidate(f"all pairs, {view.name}", basis, view, partial(graph, view)) for view in basis.cut(chosen)]
