"""One labelled data set through every method: the rows that the experiments have in common."""

import time
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from threadpoolctl import threadpool_limits

from ssc_cli.config.methods import SweepSettings
from ssc_cli.core.arrays import Floats, Ints, row_norms, unit_rows
from ssc_cli.core.clustering.clusterer import Clusterer
from ssc_cli.core.clustering.outcome import Clustering
from ssc_cli.core.coding.methods import BASELINES, Method
from ssc_cli.core.coding.pursuit.blocks import Groundwork
from ssc_cli.core.coding.result import Coding
from ssc_cli.core.metrics import ANGLE_BINS, Trace
from ssc_cli.results.measures import MEASURES, SCORES, Measure, scores
from ssc_cli.running.plan import Outcome, Part, Row, rows_of
from ssc_cli.samples import make_subspaces

USUAL_MOST_PICKS = 30  # For estimates of memory, where a method has no m_max of its own.
_MOST_RESIDUAL_BYTES = 2**27  # Past this, a sweep pursues again and does not share the curves' pursuit.


def scoring_parts(settings: SweepSettings, taus: Sequence[float] = ()) -> list[Part]:
    """Each method as it is set, and then at each value of the sweeps that can reach it."""
    parts = []
    for method in settings.resolved_methods():
        parts.append(Part(method.label, is_timed=bool(settings.timings)))
        if method.takes("m_max"):
            parts += [Part(method.label, "m_max", {"m_max": m_max}) for m_max in settings.m_max_sweep]
        if method.has_tau_to_sweep:
            parts += [Part(method.label, "tau", {"tau": tau}) for tau in taus]
    return parts


@dataclass
class Evaluation:
    """Its tables are named without the experiment, as in "ccr" for synth_ccr."""

    settings: SweepSettings
    parts: Sequence[Part]  # all that will be asked for
    points: Floats
    labels: Ints  # numbered from 0
    bases: Sequence[Floats] | Floats
    cell: Row  # the columns that say where this is in the grid
    trial: int
    seed: int  # for k-means
    unscaled: Floats | None = None  # the points before they were scaled to unit length, if they were

    def __post_init__(self) -> None:
        self._methods = {part: self.settings.method_at(part.method, part.at) for part in self.parts}
        self._codings: dict[Method, Coding] = {}
        self._groundwork = Groundwork(self.points)

    def curves(self, part: Part, with_repeats: bool = False) -> Outcome:
        """Per-iteration rows, and the last pick's by AoD. `scores` then clusters with this very pursuit."""
        method = self._methods[part]
        if part.table or not method.has_curves:
            return {"iterations": [], "aod": []}
        trace = Trace(self.points, self._pursue(method, keep_residuals=True), self.labels, self.bases)
        columns = trace.curves()
        if with_repeats:
            columns |= trace.repeats()
        keys = self._keys(method)
        return {"iterations": rows_of(keys, dict(columns)), "aod": rows_of(keys, dict(trace.last_pick_by_angle()))}

    def scores(self, part: Part) -> Outcome:
        """The part's row and, if it is timed, the seconds that it took from points to labels."""
        method = self._methods[part]
        keys = self._keys(method) | dict(part.at)
        if part.is_timed:
            warm_up(method)
            started = time.perf_counter()
            row = keys | self._score(method, coding=None)
            return {"ccr": [row], "times": [keys | {"seconds": time.perf_counter() - started}]}
        if part.table == "tau":
            coding = self._coding(method) or method.code(self.points)
            return {"tau": [keys | self._score(method, coding) | self._where_it_stopped(method, coding)]}
        row = keys | self._score(method, self._coding(method))
        if part.table == "m_max" and method.has_aod:
            row |= self._last_pick(self._codings[method])
        return {part.table or "ccr": [row]}

    def _coding(self, method: Method) -> Coding | None:
        """Of a pursuit. Any other method codes the points as it clusters them."""
        if method.has_curves and method not in self._codings:
            self._pursue(method)
        return self._codings.get(method)

    def _pursue(self, method: Method, keep_residuals: bool = False) -> Coding:
        """One pursuit to the largest m_max gives the codings of all the parts that differ only in m_max."""
        alike = [each for each in self._methods.values() if replace(each, m_max=method.m_max) == method]
        lengths = list(dict.fromkeys(each.steps for each in (method, *alike) if each not in self._codings))
        if keep_residuals and self.points.nbytes * max(lengths) > _MOST_RESIDUAL_BYTES:
            lengths = [method.steps]
        # MP and OMP need only one Gram matrix between them.
        shared = {"groundwork": self._groundwork} if method.coder.has_residual else {}
        codings = method.code_each(self.points, lengths, keep_residuals=keep_residuals, **shared)
        for length, coding in zip(lengths, codings, strict=True):
            self._codings[replace(method, m_max=length)] = replace(coding, residuals=None)
        return codings[0]

    def _last_pick(self, coding: Coding) -> Row:
        """The paper's two measures of a pursuit, for the very coding that was clustered."""
        left = self.points - coding.matrix() @ self.points
        last = Coding(coding.picks[:, -1:], coding.weights[:, -1:], left[:, None])
        curves = Trace(self.points, last, self.labels, self.bases).curves()
        return {"last_aod_deg": float(curves["aod_deg"][0]), "last_p_correct": float(curves["p_correct"][0])}

    def _where_it_stopped(self, method: Method, coding: Coding) -> Row:
        left = self.points - coding.matrix() @ self.points
        trace = Trace(self.points, replace(coding, residuals=left[:, None]), self.labels, self.bases)
        if method.has_curves:
            coded, steps = np.nonzero(trace.made)
            picked = coding.picks[coded, steps]
        else:  # A function does not show its picks, but its coefficients do.
            coded, picked = coding.matrix().nonzero()
        with_a_wrong_pick = np.unique(coded[self.labels[coded] != self.labels[picked]])
        return {
            "picks": len(coded) / len(left),
            "reached": float(np.mean(row_norms(left) <= method.tau * (1 + 1e-9))),
            "aod_deg": float(trace.angles.mean()),
            "sdp": 1 - len(with_a_wrong_pick) / len(left),
        }

    def _keys(self, method: Method) -> Row:
        return self.cell | {"method": method.label, "trial": self.trial}

    def _score(self, method: Method, coding: Coding | None) -> Row:
        k = int(self.labels.max()) + 1
        points = self.points
        if method.gives_only_labels:
            points = unit_rows(points)
        elif method.coder.takes_values_as_read and self.unscaled is not None:
            points = self.unscaled
        labels, result = partition(points, method, k, self.seed, self.settings.kmeans_start, coding)
        return label_scores(SCORES, self.labels, labels, result, points) | graph_faults(result, k)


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


def graph_faults(result: Clustering | None, k: int) -> Row:
    if result is None:
        return {}
    spectrum = result.graph.spectrum
    faults = {
        "surplus_components": max(int(spectrum.components) - k, 0),
        "unlinked": int(np.count_nonzero(~spectrum.linked)),
    }
    if result.graph.unconverged:
        faults["unconverged"] = result.graph.unconverged
    return faults


def label_scores(
    measures: Sequence[Measure], truth: Ints, labels: Ints, result: Clustering | None, points: Floats
) -> dict[str, float]:
    """Over the points whose `truth` is not empty."""
    coefficients = result.graph.coefficients if result else None
    known = truth.astype(str) != ""
    if not known.all():
        labels, truth, points = labels[known], truth[known], points[known]
        coefficients = None if coefficients is None else coefficients[known][:, known]
    return scores(measures, labels_true=truth, labels_pred=labels, coefficients=coefficients, points=points)


def usual_for_a_set() -> list[Measure]:
    """What the field reports on a labelled set."""
    from sklearn.metrics import adjusted_rand_score, normalized_mutual_info_score  # Slow to import.

    nmi = Measure("nmi", "NMI", compute=normalized_mutual_info_score)
    ari = Measure("ari", "ARI", compute=adjusted_rand_score)
    return [MEASURES["ccr"], nmi, ari, MEASURES["subspace_error"]]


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
