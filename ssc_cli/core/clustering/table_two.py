"""Table II: code the points, build a graph from the coefficients, and cut it into clusters."""

from dataclasses import dataclass, replace

import numpy as np

from ssc_cli.core.arrays import Floats
from ssc_cli.core.clustering import doubts
from ssc_cli.core.clustering.auto.candidates import ROUGH_TOLERANCE
from ssc_cli.core.clustering.auto.count import estimate_count
from ssc_cli.core.clustering.auto.search import search
from ssc_cli.core.clustering.auto.views import PrincipalAxes
from ssc_cli.core.clustering.eigengap import MAX_ESTIMATE, estimate_by_eigengap
from ssc_cli.core.clustering.graph import Graph, make_graph, own_share
from ssc_cli.core.clustering.outcome import Clustering
from ssc_cli.core.clustering.placing import Placer, place_the_rest
from ssc_cli.core.clustering.progress import Progress, silent
from ssc_cli.core.clustering.spectral import spectral_labels
from ssc_cli.core.coding.methods import Method
from ssc_cli.core.coding.result import Coding
from ssc_cli.errors import InputError

AUTO_SAMPLE = 20_000  # points. Time grows with the square of their number.


@dataclass(frozen=True)
class Clusterer:
    method: Method
    seed: int
    normalize: bool = False
    sample: int | None = None
    kmeans_start: str = "k-means++"
    # Eigenvalues past the k-th converge slowly, so they are found only for a caller that shows or judges the gap.
    spare_eigenvalues: int = 0
    progress: Progress = silent

    def cluster(self, points: Floats, k: int | None, coding: Coding | None = None) -> Clustering:
        """`k=None` estimates it. `coding` is the method's own on these points, if the caller has it already."""
        size = self.sample_size(len(points))
        if k is not None and k > size:
            raise InputError(f"Cannot make {k} clusters from {size} points (n_samples={size}).")
        if size == len(points):
            return self._cluster_all(points, k, coding)
        order = np.random.default_rng(self.seed).permutation(len(points))
        sampled = np.sort(order[:size])
        sample = points[sampled]
        result = self._cluster_all(sample, k)
        placer = Placer(sample, result.labels, result.confidence, self.method, self.normalize, result.choice)
        return place_the_rest(result, placer, points, sampled, self.progress)

    def sample_size(self, count: int) -> int:
        if self.sample:
            return min(self.sample, count)
        if self.method.name == "auto":
            return min(AUTO_SAMPLE, count)
        return count

    def _cluster_all(self, points: Floats, k: int | None, coding: Coding | None = None) -> Clustering:
        problems = []
        is_auto = self.method.name == "auto"
        if k is not None:
            distinct = doubts.count_distinct(points, enough=k)
            if distinct < k:
                problems.append(f"There are only {distinct} distinct points, so they cannot make {k} real clusters.")
                k = distinct if is_auto else k
        result = self._by_auto(points, k) if is_auto else self._by_method(points, k, coding)
        problems += doubts.about_the_graph(result)
        problems += doubts.about_the_labels(result)
        return replace(result, problems=problems)

    def _by_method(self, points: Floats, k: int | None, coding: Coding | None) -> Clustering:
        """Table II as printed."""
        points = self.method.prepare(points, self.normalize)
        eigenvalues = MAX_ESTIMATE + 1 if k is None else k + self.spare_eigenvalues
        graph = self._graph_of(points, eigenvalues, coding)
        estimate = None
        if k is None:
            estimate = estimate_by_eigengap(graph.spectrum)
            k = estimate.clusters
        labels = spectral_labels(graph.spectrum, k, self.seed, self.kmeans_start)
        return Clustering(labels, own_share(graph.affinity, labels), graph, estimate)

    def _graph_of(self, points: Floats, eigenvalues: int, coding: Coding | None) -> Graph:
        """Steps 1 and 2."""
        name = str(self.method)
        if self.method.function:
            return make_graph(name, self.method.function(points), eigenvalues)

        def advance(done: int) -> None:
            self.progress(name, done, len(points))

        advance(0)
        coding = coding or self.method.code(points, advance)
        return make_graph(name, coding.matrix(), eigenvalues, unconverged=coding.unconverged)

    def _by_auto(self, points: Floats, k: int | None) -> Clustering:
        """Table II on many graphs, of which one is chosen."""
        axes = PrincipalAxes(self.method.prepare(points, normalize=False), k or MAX_ESTIMATE)
        estimate = None
        if k is None:
            estimate = estimate_count(axes, self.seed, self.progress)
            k = estimate.clusters
        choice = search(axes, self.method, k, self.seed, self.normalize, self.kmeans_start, self.progress)
        winner = choice.winner
        graph = make_graph(winner.name, winner.coefficients(), k + self.spare_eigenvalues, ROUGH_TOLERANCE)
        return Clustering(choice.labels, choice.confidence, graph, estimate, choice)
