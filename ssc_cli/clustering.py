"""Table II from points to labels, by one method or by `auto`, on all the points or on a sample of them."""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy import sparse

from ssc_cli.auto.count import estimate_count
from ssc_cli.auto.search import ROUGH, Choice, Progress, search
from ssc_cli.auto.views import Basis
from ssc_cli.core.arrays import Floats, Ints, unit_rows
from ssc_cli.core.coding import Coding
from ssc_cli.core.eigen import TOLERANCE
from ssc_cli.core.methods import Method, unconverged_warning
from ssc_cli.core.spectral import Spectrum, affinity_graph, graph_spectrum, relabel_by_size, spectral_labels
from ssc_cli.core.structure import (
    DOUBTFUL_BELOW,
    MAX_ESTIMATE,
    Estimate,
    estimate_clusters,
    has_collapsed,
    lacks_structure,
    own_share,
)
from ssc_cli.errors import InputError

AUTO_SAMPLE = 20_000
_PLACED_VALUES = 2**22  # at a time


@dataclass(frozen=True)
class Graph:
    name: str
    coefficients: sparse.csr_matrix
    affinity: sparse.csr_matrix
    spectrum: Spectrum  # of the sample alone, if there was one
    unconverged: int = 0  # points


@dataclass(frozen=True)
class Clustering:
    labels: Ints
    confidence: Floats
    graph: Graph
    estimate: Estimate | None  # when K was not given
    choice: Choice | None = None  # auto's
    sampled: int | None = None  # points, if the rest were placed
    problems: list[str] = field(default_factory=list)  # What makes some labels, or all of them, doubtful.

    @property
    def agreement(self) -> float | None:
        return float(self.choice.confidence.mean()) if self.choice else None

    @property
    def scores(self) -> dict[str, float | None]:
        return self.choice.scores if self.choice else {}


@dataclass(frozen=True)
class Clusterer:
    method: Method
    seed: int
    normalize: bool = False
    sample: int | None = None
    kmeans_start: str = "k-means++"
    # Eigenvalues past the k-th converge slowly, so they are found only for a caller that shows or judges the gap.
    spare_eigenvalues: int = 0
    progress: Progress = lambda stage, done, total: None

    def sample_size(self, count: int) -> int:
        return min(self.sample or (AUTO_SAMPLE if self.method.name == "auto" else count), count)

    def cluster(self, points: Floats, k: int | None, coding: Coding | None = None) -> Clustering:
        """`k=None` estimates it. `coding` is the method's own on these points, if the caller has it already."""
        size = self.sample_size(len(points))
        if k is not None and k > size:
            raise InputError(f"Cannot make {k} clusters from {size} points (n_samples={size}).")
        if size == len(points):
            return self._whole(points, k, coding)
        order = np.random.default_rng(self.seed).permutation(len(points))
        chosen, rest = np.sort(order[:size]), np.sort(order[size:])
        return self._extend(self._whole(points[chosen], k), points, chosen, rest)

    def _prepared(self, points: Floats) -> Floats:
        return unit_rows(points) if self.normalize else points

    def _whole(self, points: Floats, k: int | None, coding: Coding | None = None) -> Clustering:
        problems = []
        if k and (distinct := _distinct_points(points, k)) < k:
            problems.append(f"There are only {distinct} distinct points, so they cannot make {k} real clusters.")
            k = distinct if self.method.name == "auto" else k
        result = self._by_auto(points, k) if self.method.name == "auto" else self._by_method(points, k, coding)
        return replace(result, problems=[*problems, *_graph_problems(result), *self._doubts(result)])

    def _by_method(self, points: Floats, k: int | None, coding: Coding | None) -> Clustering:
        method, points = self.method, self._prepared(points)
        if method.function:
            coefficients, unconverged = method.function(points), 0
        else:
            self.progress(str(method), 0, len(points))
            coding = coding or method.code(points, lambda done: self.progress(str(method), done, len(points)))
            coefficients, unconverged = coding.matrix(), coding.unconverged
        graph = _graph(str(method), coefficients, MAX_ESTIMATE + 1 if k is None else k + self.spare_eigenvalues)
        estimate = None if k else estimate_clusters(graph.spectrum)
        labels = spectral_labels(
            graph.spectrum, estimate.clusters if estimate else k or 1, self.seed, self.kmeans_start
        )
        return Clustering(labels, own_share(graph.affinity, labels), replace(graph, unconverged=unconverged), estimate)

    def _by_auto(self, points: Floats, k: int | None) -> Clustering:
        basis = Basis(points, k or MAX_ESTIMATE)
        estimate = None if k else estimate_count(basis, self.seed, self.progress)
        k = estimate.clusters if estimate else k or 1
        choice = search(basis, self.method, k, self.seed, self.normalize, self.kmeans_start, self.progress)
        graph = _graph(choice.winner.name, choice.winner.coefficients(), k + self.spare_eigenvalues, ROUGH)
        return Clustering(choice.labels, choice.confidence, graph, estimate, choice)

    def _doubts(self, result: Clustering) -> list[str]:
        if result.agreement is not None:
            doubt = (
                f"auto's best candidates agree to only {result.agreement:.2f}, so there is no clear cluster structure"
            )
            return [f"{doubt} for this K and many labels may be wrong."] * (result.agreement < DOUBTFUL_BELOW)
        if has_collapsed(result.labels):
            share = np.mean(result.labels == 0)
            return [
                f"One cluster holds {share:.0%} of the points, so the graph has probably collapsed. Try the method "
                "auto."
            ]
        if lacks_structure(result.graph.affinity, result.graph.spectrum, result.labels):
            return ["The graph shows no clear cluster structure, so the labels may be arbitrary. Try the method auto."]
        return []

    def _extend(self, result: Clustering, points: Floats, chosen: Ints, rest: Ints) -> Clustering:
        """Code each other point over the sample, and give it the cluster that holds most of its weight."""
        sample, choice, unconverged = points[chosen], result.choice, result.graph.unconverged
        members = sparse.csr_matrix((np.ones(len(chosen)), result.labels, np.arange(len(chosen) + 1)))
        parts = [(result.labels, result.confidence, result.graph.coefficients)]
        step = max(_PLACED_VALUES // points.shape[1], len(chosen))

        def advance(done: int) -> None:
            self.progress("placing the rest", done, len(rest))

        advance(0)
        for start in range(0, len(rest), step):
            both = np.vstack([sample, points[rest[start : start + step]]])
            coding = (
                choice.code(both, advance, len(chosen))
                if choice
                else self.method.code(self._prepared(both), advance, len(chosen))
            )
            coefficients, unconverged = coding.matrix(len(chosen)), unconverged + coding.unconverged
            weights = abs(coefficients)
            labels = np.asarray((weights @ members).argmax(axis=1)).ravel()
            labels = choice.place(both[len(chosen) :], labels) if choice else labels
            parts.append((labels, own_share(weights, labels, result.labels, result.confidence), coefficients))
        back = np.argsort(np.concatenate([chosen, rest]))
        labels, confidence = (
            np.concatenate([part[0] for part in parts])[back],
            np.concatenate([part[1] for part in parts])[back],
        )
        rows = sparse.vstack([part[2] for part in parts], "csr")[back]
        coefficients = sparse.csr_matrix((rows.data, chosen[rows.indices], rows.indptr), shape=(len(points),) * 2)
        graph = replace(
            result.graph, coefficients=coefficients, affinity=affinity_graph(coefficients), unconverged=unconverged
        )
        late = unconverged - result.graph.unconverged
        problems = result.problems + [f"In placing the rest, {unconverged_warning(late)}"] * (late > 0)
        return replace(
            result,
            labels=relabel_by_size(labels),
            confidence=confidence,
            graph=graph,
            sampled=len(chosen),
            problems=problems,
        )


def _graph(name: str, coefficients: sparse.csr_matrix, eigenvalues: int, tolerance: float = TOLERANCE) -> Graph:
    affinity = affinity_graph(coefficients)
    return Graph(name, coefficients, affinity, graph_spectrum(affinity, eigenvalues, tolerance))


def _distinct_points(points: Floats, enough: int) -> int:
    """Counted only as far as `enough`."""
    seen = set()
    for point in points:
        seen.add((point + 0.0).tobytes())  # Adding zero makes -0.0 and 0.0 alike.
        if len(seen) == enough:
            break
    return len(seen)


def _graph_problems(result: Clustering) -> list[str]:
    spectrum, k = result.graph.spectrum, result.labels.max() + 1
    found = [unconverged_warning(result.graph.unconverged)] if result.graph.unconverged else []
    if alone := np.count_nonzero(~spectrum.linked):
        found.append(
            f"{alone} of {len(result.labels)} points have no edge (all zero, orthogonal to the rest, or "
            "shorter than tau), so their labels say nothing."
        )
    if spectrum.components > k > 1:
        found.append(
            f"The graph has {spectrum.components} connected components but there are {k} clusters, so "
            "it does not say how to merge them. A larger m_max may join them."
        )
    return found
