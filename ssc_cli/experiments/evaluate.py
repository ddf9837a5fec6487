"""Cluster one trial's data with one method, and score the labels. `synth` and `yaleb` share this."""

import time
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from ssc_cli.config.methods import SweepSettings
from ssc_cli.core.arrays import Flags, Floats, Ints, row_norms, unit_rows
from ssc_cli.core.clustering import table_two
from ssc_cli.core.clustering.clusterer import Clusterer
from ssc_cli.core.clustering.graph import Graph
from ssc_cli.core.clustering.outcome import Clustering
from ssc_cli.core.coding.cache import CodingCache
from ssc_cli.core.coding.methods import BASELINES, Method
from ssc_cli.core.coding.result import Coding
from ssc_cli.core.metrics import Trace, correct_clustering_rate, nearest_subspaces
from ssc_cli.plugins.data_and_metrics import OUTLIER
from ssc_cli.results import metrics
from ssc_cli.results.metrics import BUILT_IN_METRICS, Metric
from ssc_cli.running.plan import DIAGNOSTICS, SCORES, Job, Outcome, Row
from ssc_cli.samples import make_subspaces


@dataclass(frozen=True)
class Data:
    """What every method is given in one trial, and the truth."""

    points: Floats
    labels: Ints  # from 0, or OUTLIER
    bases: Sequence[Floats] | Floats  # of the true subspaces. A user's model has none.
    seed: int  # for k-means
    unscaled: Floats | None = None  # the points before they were scaled to unit length, if they were

    @cached_property
    def clusters(self) -> int:
        return len(np.unique(self.labels[self.labels != OUTLIER]))

    @cached_property
    def ccr_known_subspaces(self) -> float | None:
        if not len(self.bases):
            return None
        return correct_clustering_rate(self.labels, nearest_subspaces(self.points, self.bases))


class Clustered(NamedTuple):
    labels: Ints
    graph: Graph | None  # unless the method gives only labels
    coding: Coding | None  # if it is Table II on the points as they are
    seconds: float


def cluster(settings: SweepSettings, data: Data, job: Job, cache: CodingCache) -> Clustered:
    method = settings.method_at(job.method, job.at)
    if job.is_timed:
        warm_up(method)
    started = time.perf_counter()
    points = data.unscaled if method.coder.takes_values_as_read and data.unscaled is not None else data.points
    if method.gives_only_labels or method.is_auto or method.affine:
        points = unit_rows(points) if method.gives_only_labels else points
        labels, result = partition(points, method, data.clusters, data.seed, settings.kmeans_start)
        return Clustered(labels, result.graph if result else None, None, time.perf_counter() - started)

    coding = table_two.select_neighbours(points, method, None if job.is_timed else cache)
    graph = table_two.similarity_graph(coding, method, data.clusters)
    labels = table_two.spectral_clustering(graph, data.clusters, data.seed, settings.kmeans_start)
    return Clustered(labels, graph, coding, time.perf_counter() - started)


def score(settings: SweepSettings, data: Data, job: Job, clustered: Clustered, **of_the_data: Any) -> Outcome:
    """The CCR and the other metrics. `of_the_data` are more columns for a method as it is configured."""
    labels, graph, coding, seconds = clustered
    measures = [*metrics.SCORES, *settings.metrics]
    row: Row = label_scores(measures, data.labels, labels, graph, data.points, data.labels != OUTLIER)
    row |= graph_faults(graph, data.clusters)
    method = settings.method_at(job.method, job.at)
    if not job.at:
        row |= {column: value for column, value in of_the_data.items() if value is not None}
    elif list(job.at) == ["tau"] and coding and method.has_tau_to_sweep:
        row |= _where_it_stopped(data, method, coding)
    elif list(job.at) == ["m_max"] and coding and method.has_aod and len(data.bases):
        row |= _last_iteration(data, coding)
    if job.is_timed:
        row["seconds"] = seconds
    return {SCORES: [row]} | diagnostics_of(graph)


def _last_iteration(data: Data, coding: Coding) -> Row:
    """The paper's two metrics of a pursuit, for the very coding that was clustered."""
    left = data.points - coding.matrix() @ data.points
    last = Coding(coding.selected[:, -1:], coding.weights[:, -1:], left[:, None])
    curves = Trace(data.points, last, data.labels, data.bases).curves()
    return {"last_aod_deg": float(curves["aod_deg"][0]), "last_p_correct": float(curves["p_correct"][0])}


def _where_it_stopped(data: Data, method: Method, coding: Coding) -> Row:
    left = data.points - coding.matrix() @ data.points
    if method.has_curves:
        coded, steps = np.nonzero(coding.selected >= 0)
        picked = coding.selected[coded, steps]
    else:  # A function does not show what it selects, but its coefficients do.
        coded, picked = coding.matrix().nonzero()
    has_a_mistake = np.isin(np.arange(len(left)), coded[data.labels[coded] != data.labels[picked]])
    angle = np.nan
    if len(data.bases):
        angle = Trace(data.points, replace(coding, residuals=left[:, None]), data.labels, data.bases).angles.mean()
    return {
        "picks": len(coded) / len(left),
        "reached": float(np.mean(row_norms(left) <= method.tau * (1 + 1e-9))),
        "aod_deg": float(angle),
        "sdp": 1 - float(has_a_mistake[data.labels != OUTLIER].mean()),
    }


def partition(
    points: Floats,
    method: Method,
    k: int,
    seed: int,
    kmeans_start: str = "k-means++",
    normalize: bool = False,
) -> tuple[Ints, Clustering | None]:
    """The labels, and what lies behind them unless the method gives only labels."""
    if method.clusterer:
        return method.clusterer(points, k, seed), None
    if method.name not in BASELINES:
        result = Clusterer(method, seed, normalize, kmeans_start=kmeans_start).cluster(points, k)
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


def diagnostics_of(found: Coding | Graph | None) -> Outcome:
    return {DIAGNOSTICS: [dict(found.diagnostics)]} if found and found.diagnostics else {}


def graph_faults(graph: Graph | None, k: int) -> Row:
    if graph is None:
        return {}
    spectrum = graph.spectrum
    faults = {
        "surplus_components": max(int(spectrum.components) - k, 0),
        "unlinked": int(np.count_nonzero(~spectrum.linked)),
    }
    if graph.unconverged:
        faults["unconverged"] = graph.unconverged
    return faults


def label_scores(
    measures: Sequence[Metric], truth: Ints, labels: Ints, graph: Graph | None, points: Floats, scored: Flags
) -> dict[str, float]:
    of_points = {"labels_true": truth, "labels_pred": labels, "points": points}
    of_pairs: dict[str, Any] = {"coefficients": graph and graph.coefficients, "graph_weights": graph and graph.affinity}
    if not scored.all():
        of_points = {name: values[scored] for name, values in of_points.items()}
        of_pairs = {name: None if values is None else values[scored][:, scored] for name, values in of_pairs.items()}
    found = metrics.scores(measures, **of_points, **of_pairs, graph=graph)
    if graph and graph.diagnostics.get("emptied") and graph.coefficients.nnz == 0:  # The method never had its turn.
        return dict.fromkeys(found, np.nan) | {"neighbours": 0}
    return found


def usual_for_a_set() -> list[Metric]:
    """What the field reports on a labelled set."""
    from sklearn.metrics import adjusted_rand_score, normalized_mutual_info_score  # Slow to import.

    nmi = replace(BUILT_IN_METRICS["nmi"], compute=normalized_mutual_info_score)
    ari = replace(BUILT_IN_METRICS["ari"], compute=adjusted_rand_score)
    return [BUILT_IN_METRICS["ccr"], nmi, ari, BUILT_IN_METRICS["subspace_error"]]


@cache
def warm_up(method: Method) -> None:
    """Load what a method needs, so that its first trial's time is like the others'."""
    points = make_subspaces(120, 60, subspace_dim=10, noise=0.5, random_state=0)[0]
    is_the_users = method.own_record or method.clusterer
    partition(points, Method("tsc") if is_the_users else method, 3, 0)
