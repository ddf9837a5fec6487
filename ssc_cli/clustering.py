"""Table II from points to labels, and `auto`, which runs it several ways and keeps the best."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ssc_cli.core.arrays import DENSE_BUDGET, Floats, Ints, reduce_dimension, row_norms, unit_rows
from ssc_cli.core.coding import Coding
from ssc_cli.core.methods import Method, unconverged_warning
from ssc_cli.core.spectral import Spectrum, affinity_graph, graph_spectrum, relabel_by_size, spectral_labels
from ssc_cli.core.structure import MAX_ESTIMATE, Estimate, estimate_clusters, lacks_structure
from ssc_cli.core.subspaces import coding_rate, reassign
from ssc_cli.errors import InputError, RunError

# (method, whether it sees whitened points). The earlier one wins a tie.
CANDIDATES = (
    (Method("omp", 10), False),
    (Method("omp", 5), False),
    (Method("damped-mp", 30), False),
    (Method("tsc", 10), False),
    (Method("tsc", 5), True),
    (Method("tsc", 10), True),
)
_RETRIES = 4
_CHOICE_DISTORTION = 0.5  # Whitening lifts the noise, so the coding rate must forgive more of it.

# Called with a stage's name and the number of points just coded in it.
Progress = Callable[[str, int], None]


@dataclass(frozen=True)
class Graph:
    name: str
    coefficients: sparse.csr_matrix
    affinity: sparse.csr_matrix
    spectrum: Spectrum
    unconverged: int = 0  # points


class _Attempt(NamedTuple):
    rate: float
    graph: Graph
    labels: Ints


@dataclass(frozen=True)
class Clustering:
    labels: Ints
    graph: Graph
    estimate: Estimate | None  # when K was not given
    scores: dict[str, float | None] = field(default_factory=dict)  # auto's coding rates; None if it failed
    reassigned: int = 0

    def problems(self) -> list[str]:
        """What about the graph leaves some labels arbitrary."""
        spectrum, k = self.graph.spectrum, self.labels.max() + 1
        found = [unconverged_warning(self.graph.unconverged)] if self.graph.unconverged else []
        if alone := np.count_nonzero(~spectrum.linked):
            found.append(
                f"{alone} of {len(self.labels)} points have no edge (all zero, orthogonal to the rest, or "
                "shorter than tau), so their labels say nothing."
            )
        if spectrum.components > k > 1:
            found.append(
                f"The graph has {spectrum.components} connected components but there are {k} clusters, so "
                "it does not say how to merge them. A larger m_max may join them."
            )
        return found

    def lacks_structure(self) -> bool:
        return lacks_structure(self.graph.affinity, self.graph.spectrum, self.labels)


def cluster_points(
    points: Floats,
    method: Method,
    k: int | None,
    seed: int,
    progress: Progress = lambda stage, count: None,
    kmeans_start: str = "k-means++",
    coding: Coding | None = None,
    spare_eigenvalues: int = 0,
) -> Clustering:
    """Partition the points, as given, into k clusters; `None` estimates k from the spectrum.

    `coding` is the method's pursuit on these points, if the caller has already run it. Eigenvalues past
    the k-th converge slowly, so they are found only for a caller that wants `spare_eigenvalues` to show the gap.
    """
    if k is not None and k > len(points):
        raise InputError(f"Cannot make {k} clusters from {len(points)} points (n_samples={len(points)}).")
    eigenvalues = MAX_ESTIMATE + 1 if k is None else k + spare_eigenvalues

    def build(name: str, coder: Method, view: Floats) -> Graph:
        progress(name, 0)
        if coder.function:
            coefficients, unconverged = coder.function(view), 0
        else:
            found = coding or coder.code(view, advance=lambda count: progress(name, count))
            coefficients, unconverged = found.matrix(), found.unconverged
        affinity = affinity_graph(coefficients)
        return Graph(name, coefficients, affinity, graph_spectrum(affinity, eigenvalues), unconverged)

    if method.name == "auto":
        whitened = _whiten(points)
        graphs, scores = _candidate_graphs({False: points, True: whitened}, method, build)
    else:
        graphs, scores = [build(str(method), method, points)], {}
    estimate = None
    if k is None:
        estimate = estimate_clusters([graph.spectrum for graph in graphs])
        k = estimate.clusters
    partition = partial(spectral_labels, k=k, kmeans_start=kmeans_start)
    if method.name != "auto":
        return Clustering(partition(graphs[0].spectrum, seed=seed), graphs[0], estimate)

    # Scored after whitening: otherwise a split along a strong shared direction, such as lighting, can win.
    unit_whitened = unit_rows(whitened)

    def attempt(graph: Graph, seed: int) -> _Attempt:
        labels = partition(graph.spectrum, seed=seed)
        return _Attempt(round(coding_rate(unit_whitened, labels, _CHOICE_DISTORTION), 9), graph, labels)

    attempts = [attempt(graph, seed) for graph in graphs]
    leader = min(attempts, key=lambda each: each.rate)
    # With many clusters, k-means can end in a poor optimum despite its restarts.
    retries = [attempt(leader.graph, other) for other in np.random.default_rng(seed).integers(2**31, size=_RETRIES)]
    best = min([leader, *retries], key=lambda each: each.rate)
    scores.update({each.graph.name: each.rate for each in [*attempts, best]})
    # Only the winner is refined: poor partitions can be driven to low rates too, and would then win.
    # Clusters that are exactly the graph's components have no doubtful points to move.
    refined = best.labels if best.graph.spectrum.components == k else reassign(unit_rows(points), best.labels)
    return Clustering(relabel_by_size(refined), best.graph, estimate, scores, int(np.sum(refined != best.labels)))


def _candidate_graphs(
    views: dict[bool, Floats], settings: Method, build: Callable[[str, Method, Floats], Graph]
) -> tuple[list[Graph], dict[str, float | None]]:
    """The graphs that could be built, and an empty score for each one tried."""
    graphs, scores, failure = [], dict[str, float | None](), None
    for candidate, whitened in CANDIDATES:
        coder = replace(settings, name=candidate.name, m_max=settings.m_max or candidate.m_max)
        name = str(coder) + (", whitened" if whitened else "")
        if name not in scores:
            scores[name] = None
            try:
                graphs.append(build(name, coder, views[whitened]))
            except RunError as error:
                failure = error
    if failure and not graphs:
        raise failure
    return graphs, scores


def _whiten(points: Floats) -> Floats:
    """Shrink each stronger-than-average principal direction to the average.

    A linear map keeps a union of subspaces one, but directions that all clusters share stop dominating.
    """
    rank = min(points.shape)
    coordinates = reduce_dimension(unit_rows(points), rank if 8 * rank**2 <= DENSE_BUDGET else 1000)
    strengths = row_norms(coordinates.T)
    return coordinates / np.maximum(strengths, np.sqrt(np.mean(strengths**2)) or 1)
