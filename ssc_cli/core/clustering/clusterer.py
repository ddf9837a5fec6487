"""What surrounds Table II: sampling, `auto`, the number of clusters, and doubts about the result."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ssc_cli.core.arrays import Floats
from ssc_cli.core.clustering import diagnostics, table_two
from ssc_cli.core.clustering.auto.candidates import PLACING_NEIGHBOURS, ROUGH_TOLERANCE
from ssc_cli.core.clustering.auto.choose import choose
from ssc_cli.core.clustering.auto.contest import Request
from ssc_cli.core.clustering.description import Description
from ssc_cli.core.clustering.eigengap import MAX_ESTIMATE, NO_CLUSTERS, estimate_by_eigengap
from ssc_cli.core.clustering.graph import make_graph, within_cluster_fraction
from ssc_cli.core.clustering.outcome import Clustering
from ssc_cli.core.clustering.outliers import fit_shapes, fit_to_own_cluster
from ssc_cli.core.clustering.placing import Placer, Refinement
from ssc_cli.core.clustering.presence import unless_one_cloud
from ssc_cli.core.clustering.progress import Progress, silent
from ssc_cli.core.clustering.sampling import assign_the_rest
from ssc_cli.core.coding.lift import fit_lift
from ssc_cli.core.coding.methods import Method
from ssc_cli.errors import InputError

AUTO_SAMPLE = 20_000  # points. Time grows with the square of their number.
_SPARE_EIGENVALUES = 3


@dataclass(frozen=True)
class Clusterer:
    method: Method
    seed: int
    normalize: bool = False
    sample: int | None = None
    kmeans_start: str = "k-means++"
    # A user also wants to know how far to trust each label, and to place new points. A trial has no time for that.
    for_a_user: bool = False
    progress: Progress = silent
    gaps: bool | None = None  # See auto's `Request`.

    def cluster(self, points: Floats, k: int | None) -> Clustering:
        """`k=None` estimates it."""
        size = self.sample_size(len(points))
        if k is not None and k > size:
            raise InputError(f"Cannot make {k} clusters from {size} points (n_samples={size}).")
        if size == len(points):
            return self._cluster_all(points, k)
        order = np.random.default_rng(self.seed).permutation(len(points))
        sampled = np.sort(order[:size])
        result = replace(self, for_a_user=True)._cluster_all(points[sampled], k)
        return assign_the_rest(result, points, sampled, self.progress)

    def sample_size(self, count: int) -> int:
        if self.sample:
            return min(self.sample, count)
        if self.method.is_auto:
            return min(AUTO_SAMPLE, count)
        return count

    def _cluster_all(self, points: Floats, k: int | None) -> Clustering:
        problems = []
        is_auto = self.method.is_auto
        if k is not None:
            distinct = diagnostics.count_distinct(points, enough=k)
            if distinct < k:
                problems.append(f"There are only {distinct} distinct points, so they cannot make {k} real clusters.")
                k = distinct if is_auto else k
        result = self._by_auto(points, k) if is_auto else self._by_method(points, k)
        if result.estimate is NO_CLUSTERS:
            problems.append(diagnostics.NO_CLUSTERS)
        elif self.for_a_user:
            problems += diagnostics.about_centring(points, self.method)
        problems += diagnostics.about_the_gaps(result, self.gaps)
        problems += diagnostics.about_odd_rows(points, result)
        problems += diagnostics.about_the_count(result.estimate)
        problems += diagnostics.about_the_graph(result)
        problems += diagnostics.about_the_labels(result)
        return replace(result, problems=problems)

    def _by_method(self, given: Floats, k: int | None) -> Clustering:
        """Table II as printed."""
        method = self.method
        normalize = self.normalize and not method.coder.takes_values_as_read
        description = Description(method.lift_for(given), normalize=normalize)
        points = description.of(given)
        advance = partial(self._advance, len(points))
        advance(0)
        eigenvalues = MAX_ESTIMATE + 1 if k is None else self._eigenvalues(k)
        coding = table_two.select_neighbours(points, method, advance=advance)
        graph = table_two.similarity_graph(coding, method, eigenvalues)
        estimate = None
        if k is None:
            estimate = unless_one_cloud(estimate_by_eigengap(graph.spectrum), given, self.seed)
            k = estimate.clusters
        labels = table_two.spectral_clustering(graph, k, self.seed, self.kmeans_start)
        result = Clustering(labels, within_cluster_fraction(graph.affinity, labels), graph, estimate)
        if not self.for_a_user:
            return result
        for_fitting = Description(fit_lift(given) if method.affine else None)
        return _with_placer(result, given, method, description, for_fitting)

    def _advance(self, total: int, done: int) -> None:
        self.progress(str(self.method), done, total)

    def _by_auto(self, given: Floats, k: int | None) -> Clustering:
        """Table II on many graphs, of which one is chosen."""
        task = Request(k or 0, self.seed, self.method, self.normalize, self.kmeans_start, self.progress, self.gaps)
        choice, estimate = choose(given, task)
        winner = choice.winner
        eigenvalues = self._eigenvalues(k or int(choice.labels.max()) + 1)
        graph = make_graph(winner.name, winner.coefficients(), eigenvalues, ROUGH_TOLERANCE)
        # Every candidate puts the points that have no edge together, which is no reason to trust their labels.
        is_placed = graph.spectrum.linked | choice.has_gaps
        result = Clustering(choice.labels, choice.confidence * is_placed, graph, estimate, choice)
        refinement = Refinement(choice.subspaces, choice.distortion) if choice.subspaces else None
        for_coding = Description(choice.lift, winner.view)
        placing = winner.placing
        if refinement and placing.coder.has_residual:
            # The subspaces will give the labels, so the quickest code will do.
            placing = Method("tsc", PLACING_NEIGHBOURS)
        return _with_placer(result, given, placing, for_coding, Description(choice.lift, choice.plain), refinement)

    def _eigenvalues(self, k: int) -> int:
        """Those past the k-th converge slowly, so they are found only to show the gap and to judge it."""
        return k + _SPARE_EIGENVALUES if self.for_a_user else k


def _with_placer(
    result: Clustering,
    given: Floats,
    method: Method,
    for_coding: Description,
    for_fitting: Description,
    refinement: Refinement | None = None,
) -> Clustering:
    """Also lowers the confidence of points that fit their cluster badly."""
    fitted = for_fitting.of(given)
    shapes = fit_shapes(fitted, result.labels)
    confidence = result.confidence * fit_to_own_cluster(shapes, fitted, result.labels, are_members=True)
    dictionary = np.array(for_coding.of(given))  # A copy, since the user may change their own array later.
    placer = Placer(method, for_coding, dictionary, result.labels, confidence, for_fitting, shapes, refinement)
    return replace(result, confidence=confidence, placer=placer)
