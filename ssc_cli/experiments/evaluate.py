"""One labelled data set through every method: the rows that the experiments have in common."""

import time
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import product

import numpy as np
from scipy import sparse
from threadpoolctl import threadpool_limits

from ssc_cli.config.methods import SweepSettings
from ssc_cli.core.arrays import Floats, Ints, row_norms, unit_rows
from ssc_cli.core.clustering.outcome import Clustering
from ssc_cli.core.clustering.table_two import Clusterer
from ssc_cli.core.coding.methods import BASELINES, Method
from ssc_cli.core.coding.pursuit.blocks import Groundwork
from ssc_cli.core.coding.result import Coding
from ssc_cli.core.metrics import ANGLE_BINS, Trace, correct_clustering_rate, subspace_preserving_error
from ssc_cli.running.plan import Row, rows_of
from ssc_cli.samples import make_subspaces

USUAL_MOST_PICKS = 30  # For estimates of memory, where a method has no m_max of its own.
_MOST_RESIDUAL_BYTES = 2**27  # Past this, a sweep pursues again and does not share the curves' pursuit.


@dataclass
class Evaluation:
    points: Floats
    labels: Ints  # numbered from 0
    cell: Row  # the columns that say where this is in the grid
    trial: int
    seed: int  # for k-means
    kmeans_start: str = "k-means++"
    unscaled: Floats | None = None  # the points before they were scaled to unit length, if they were
    m_max_sweep: Sequence[int] = ()

    def __post_init__(self) -> None:
        self._codings: dict[Method, Coding] = {}
        self._groundwork = Groundwork(self.points)

    def curves(
        self, methods: list[Method], bases: Sequence[Floats] | Floats, with_repeats: bool = False
    ) -> tuple[list[Row], list[Row]]:
        """Per-iteration rows, and the last pick's by AoD. `scores` then clusters with these very pursuits."""
        iterations = []
        by_angle = []
        for method in methods:
            if not method.has_curves:
                continue
            trace = Trace(self.points, self._pursue(method, keep_residuals=True), self.labels, bases)
            columns = trace.curves()
            if with_repeats:
                columns |= trace.repeats()
            iterations += rows_of(self._keys(method), dict(columns))
            by_angle += rows_of(self._keys(method), dict(trace.last_pick_by_angle()))
        return iterations, by_angle

    def scores(self, methods: list[Method], timed: bool | None = False) -> tuple[list[Row], list[Row]]:
        """Each method's scores and, if `timed`, the seconds that it took from points to labels."""
        rows = []
        times = []
        for method in methods:
            if timed:
                self._codings.pop(method, None)
                warm_up(method)
            elif method.has_curves and method not in self._codings:
                self._pursue(method)
            started = time.perf_counter()
            rows.append(self._keys(method) | self._score(method))
            times.append(self._keys(method) | {"seconds": time.perf_counter() - started})
        return rows, times if timed else []

    def sweep(self, methods: list[Method], bases: Sequence[Floats] | Floats) -> list[Row]:
        rows = []
        for method in methods:
            if not self.m_max_sweep or not method.takes("m_max"):
                continue
            shorter = [replace(method, m_max=m_max) for m_max in self.m_max_sweep]
            if method.has_curves and not all(each in self._codings for each in shorter):
                self._pursue(method)
            for each in shorter:
                rows.append(self._keys(each) | {"m_max": each.m_max} | self._score(each) | self._last_pick(each, bases))
        return rows

    def _pursue(self, method: Method, keep_residuals: bool = False) -> Coding:
        """One pursuit to the largest m_max gives the method's own coding, and every coding of the sweep."""
        lengths = list(dict.fromkeys([method.steps, *self.m_max_sweep]))
        if keep_residuals and self.points.nbytes * max(lengths) > _MOST_RESIDUAL_BYTES:
            lengths = [method.steps]
        # MP and OMP need only one Gram matrix between them.
        shared = {"groundwork": self._groundwork} if method.coder.has_residual else {}
        codings = method.code_each(self.points, lengths, keep_residuals=keep_residuals, **shared)
        for length, coding in zip(lengths, codings, strict=True):
            self._codings[replace(method, m_max=length)] = replace(coding, residuals=None)
        return codings[0]

    def _last_pick(self, method: Method, bases: Sequence[Floats] | Floats) -> Row:
        """The paper's two measures of a pursuit, for the very coding that was clustered."""
        if not method.has_aod:
            return {}
        coding = self._codings[method]
        left = self.points - coding.matrix() @ self.points
        last = Coding(coding.picks[:, -1:], coding.weights[:, -1:], left[:, None])
        curves = Trace(self.points, last, self.labels, bases).curves()
        return {"last_aod_deg": float(curves["aod_deg"][0]), "last_p_correct": float(curves["p_correct"][0])}

    def stopped_by(self, methods: list[Method], taus: list[float], bases: Sequence[Floats] | Floats) -> list[Row]:
        """Each method where it stops under each tau: the same residual length for all of them."""
        rows = []
        for unstopped, tau in product([method for method in methods if method.has_tau_to_sweep], taus):
            method = replace(unstopped, tau=tau)
            coding = self._codings[method] = method.code(self.points)
            left = self.points - coding.matrix() @ self.points
            trace = Trace(self.points, replace(coding, residuals=left[:, None]), self.labels, bases)
            if method.has_curves:
                coded, steps = np.nonzero(trace.made)
                picked = coding.picks[coded, steps]
            else:  # A function does not show its picks, but its coefficients do.
                coded, picked = coding.matrix().nonzero()
            with_a_wrong_pick = np.unique(coded[self.labels[coded] != self.labels[picked]])
            ending = {
                "picks": len(coded) / len(left),
                "reached": float(np.mean(row_norms(left) <= method.tau * (1 + 1e-9))),
                "aod_deg": float(trace.angles.mean()),
                "sdp": 1 - len(with_a_wrong_pick) / len(left),
            }
            rows.append(self._keys(method) | {"tau": method.tau} | self._score(method) | ending)
        return rows

    def _keys(self, method: Method) -> Row:
        return self.cell | {"method": method.label, "trial": self.trial}

    def _score(self, method: Method) -> Row:
        k = int(self.labels.max()) + 1
        points = self.points
        if method.gives_only_labels:
            points = unit_rows(points)
        elif method.coder.takes_values_as_read and self.unscaled is not None:
            points = self.unscaled
        labels, result = partition(points, method, k, self.seed, self.kmeans_start, self._codings.get(method))
        rate = correct_clustering_rate(self.labels, labels)
        if result is None:
            return {"ccr": rate, "subspace_error": np.nan}
        error = subspace_preserving_error(result.graph.coefficients, self.labels)
        return {"ccr": rate, "subspace_error": error} | graph_faults(result, k)


def partition(
    points: Floats,
    method: Method,
    k: int,
    seed: int,
    kmeans_start: str = "k-means++",
    coding: Coding | None = None,
    normalize: bool = False,
) -> tuple[Ints, Clustering | None]:
    """The labels, and what lies behind them unless the method gives only labels."""
    if method.clusterer:
        return method.clusterer(points, k, seed), None
    if method.name not in BASELINES:
        result = Clusterer(method, seed, normalize, kmeans_start=kmeans_start).cluster(points, k, coding)
        return result.labels, result
    from sklearn.cluster import KMeans, SpectralClustering  # Slow to import, and only studies need it.

    model = (
        KMeans(k, n_init=10, random_state=seed)
        if method.name == "kmeans"
        else SpectralClustering(k, affinity="nearest_neighbors", n_neighbors=min(10, len(points)), random_state=seed)
    )
    with threadpool_limits(1), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Graph is not fully connected")
        return model.fit_predict(points), None


def graph_faults(result: Clustering, k: int) -> Row:
    spectrum = result.graph.spectrum
    faults = {
        "surplus_components": max(int(spectrum.components) - k, 0),
        "unlinked": int(np.count_nonzero(~spectrum.linked)),
    }
    if result.graph.unconverged:
        faults["unconverged"] = result.graph.unconverged
    return faults


def label_scores(labels: Ints, coefficients: sparse.csr_matrix | None, truth: Ints) -> dict[str, float]:
    """Over the points whose `truth` is not empty."""
    from sklearn.metrics import adjusted_rand_score, normalized_mutual_info_score  # Slow to import.

    known = truth != ""
    if not known.all():
        labels = labels[known]
        truth = truth[known]
        coefficients = None if coefficients is None else coefficients[known][:, known]
    return {
        "ccr": correct_clustering_rate(truth, labels),
        "nmi": float(normalized_mutual_info_score(truth, labels)),
        "ari": float(adjusted_rand_score(truth, labels)),
        "subspace_error": np.nan if coefficients is None else subspace_preserving_error(coefficients, truth),
    }


@cache
def warm_up(method: Method) -> None:
    """Load what a method needs, so that its first trial's time is like the others'."""
    points = make_subspaces(120, 60, subspace_dim=10, noise=0.5, random_state=0)[0]
    is_the_users = method.own_record or method.clusterer
    partition(points, Method("tsc") if is_the_users else method, 3, 0)


def footprint(settings: SweepSettings, points: int, dimension: int, with_curves: bool) -> tuple[int, int]:
    """Upper estimates of a trial's rows and bytes."""
    steps = [method.m_max or USUAL_MOST_PICKS for method in settings.resolved_methods()]
    rows = len(steps) * (2 + len(settings.m_max_sweep))
    copies_of_points = 8
    if with_curves:
        rows += sum(steps) + ANGLE_BINS * len(steps)
        copies_of_points += 3 * max(steps)
    coefficients = 12 * (max(steps) + sum(settings.m_max_sweep))
    return rows, 8 * points * (dimension * copies_of_points + coefficients)
