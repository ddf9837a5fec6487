"""One labelled data set through every method: the rows that the experiments have in common."""

import json
import time
import warnings
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from ssc_cli.config.methods import ClusteringSettings, SweepSettings
from ssc_cli.config.resolving import MethodSettings
from ssc_cli.core.arrays import Flags, Floats, Ints, row_norms, unit_rows
from ssc_cli.core.clustering.clusterer import Clusterer
from ssc_cli.core.clustering.graph import Graph
from ssc_cli.core.clustering.outcome import Clustering
from ssc_cli.core.coding.arguments import is_count
from ssc_cli.core.coding.methods import BASELINES, Method
from ssc_cli.core.coding.pursuit.blocks import Groundwork
from ssc_cli.core.coding.result import Coding
from ssc_cli.core.metrics import ANGLE_BINS, Trace
from ssc_cli.errors import RunError
from ssc_cli.plugins.data_and_metrics import OUTLIER
from ssc_cli.results.measures import MEASURES, SCORES, Measure, scores
from ssc_cli.results.tables import as_cell, setting_column
from ssc_cli.running.plan import DIAGNOSTICS, SWEPT, Cell, Outcome, Part, Row, rows_of
from ssc_cli.samples import make_subspaces

USUAL_MOST_PICKS = 30  # For estimates of memory, where a method has no m_max of its own.
_MOST_RESIDUAL_BYTES = 2**27  # Past this, a sweep pursues again and does not share the curves' pursuit.


def scoring_parts(settings: SweepSettings) -> list[Part]:
    """Each method as it is set, and then at each setting of its sweeps."""
    parts = []
    for method in settings.resolved_methods():
        label = method.label
        tables: dict[tuple[str, bool], list[str]] = defaultdict(list)  # by setting, and whether it is timed
        is_timed = bool(settings.timings and settings.method_settings.get(label, MethodSettings()).sweep)
        for at in settings.sweep_of(label):
            tables[json.dumps(at), is_timed].append(f"{settings.command}_sweep")
        for key, values in settings.shorthands(method).items():
            for value in values:
                tables[json.dumps({key: value}), False].append(f"{settings.command}_{key}")
        parts.append(Part(label, is_timed=bool(settings.timings)))
        parts += [Part(label, json.loads(at), is_timed, tuple(names)) for (at, is_timed), names in tables.items()]
    return parts


def part_columns(settings: ClusteringSettings, cell: Cell, part: Part) -> Row:
    own = {
        "metrics": [metric.column for metric in settings.metrics],
        "model_sweep": getattr(settings, "model_sweep", {}),
    }
    swept = {setting_column(key, settings.command, own): as_cell(value) for key, value in part.at.items()}
    return {"method": part.method, "trial": cell["trial"]} | swept


def named(command: str, outcome: Outcome) -> Outcome:
    return {name if name in (SWEPT, DIAGNOSTICS) else f"{command}_{name}": rows for name, rows in outcome.items()}


@dataclass
class Evaluation:
    """Its tables are named without the experiment, as in "ccr" for synth_ccr."""

    settings: SweepSettings
    parts: Sequence[Part]  # all that will be asked for
    points: Floats
    labels: Ints  # from 0, or OUTLIER
    bases: Sequence[Floats] | Floats  # none for a user's model
    seed: int  # for k-means
    unscaled: Floats | None = None  # the points before they were scaled to unit length, if they were

    def __post_init__(self) -> None:
        self._methods = {part: self.settings.method_at(part.method, part.at) for part in self.parts}
        self._families = {part: _but_for_m_max(part) for part in self.parts}
        self._codings: dict[Part, Coding] = {}
        self._groundwork = Groundwork(self.points)

    def curves(self, part: Part, with_repeats: bool = False) -> Outcome:
        """Per-iteration rows, and the last pick's by AoD. `scores` then clusters with this very pursuit."""
        if part.at or not self._methods[part].has_curves:
            return {"iterations": [], "aod": []}
        coding = self._pursue(part, keep_residuals=True)
        trace = Trace(self.points, coding, self.labels, self.bases)
        columns = trace.curves()
        if with_repeats:
            columns |= trace.repeats()
        tables = {"iterations": rows_of({}, dict(columns)), "aod": rows_of({}, dict(trace.last_pick_by_angle()))}
        return tables | diagnostics_of(coding)

    def scores(self, part: Part) -> Outcome:
        """The part's row and, if it is timed, the seconds that it took from points to labels."""
        method = self._methods[part]
        if part.is_timed:
            warm_up(method)
            row, seconds, diagnostics = self._score(method, coding=None)
            if part.at:
                return {SWEPT: [row | {"seconds": seconds}]} | diagnostics
            return {"ccr": [row], "times": [{"seconds": seconds}]} | diagnostics
        if method.has_curves and part not in self._codings:
            self._pursue(part)
        coding = self._codings.get(part)  # Any other method codes the points as it clusters them.
        more = {}
        if list(part.at) == ["tau"] and method.has_tau_to_sweep:
            coding = coding or method.code(self.points)
            more = self._where_it_stopped(method, coding)
        elif list(part.at) == ["m_max"] and coding and method.has_aod and len(self.bases):
            more = self._last_pick(coding)
        row, _, diagnostics = self._score(method, coding)
        return {SWEPT if part.at else "ccr": [row | more]} | diagnostics

    def _pursue(self, part: Part, keep_residuals: bool = False) -> Coding:
        """One pursuit to the largest m_max gives the codings of all the parts that differ only in m_max."""
        method = self._methods[part]
        alike = [each for each in self.parts if self._families[each] == self._families[part] and not each.is_timed]
        alike = [part, *(each for each in alike if each not in self._codings)]
        if (
            keep_residuals
            and self.points.nbytes * max(self._methods[each].steps for each in alike) > _MOST_RESIDUAL_BYTES
        ):
            alike = [part]
        lengths = list(dict.fromkeys(self._methods[each].steps for each in alike))
        # MP and OMP need only one Gram matrix between them.
        shared = {"groundwork": self._groundwork} if method.coder.has_residual else {}
        try:
            codings = method.code_each(self.points, lengths, keep_residuals=keep_residuals, **shared)
        except RunError:  # The fault may lie past this part's m_max, and is then another part's to report.
            if len(lengths) == 1:
                raise
            alike = [part]
            codings = method.code_each(self.points, lengths[:1], keep_residuals=keep_residuals, **shared)
        for each in alike:
            self._codings[each] = replace(codings[lengths.index(self._methods[each].steps)], residuals=None)
        return codings[0]

    def _last_pick(self, coding: Coding) -> Row:
        """The paper's two measures of a pursuit, for the very coding that was clustered."""
        left = self.points - coding.matrix() @ self.points
        last = Coding(coding.picks[:, -1:], coding.weights[:, -1:], left[:, None])
        curves = Trace(self.points, last, self.labels, self.bases).curves()
        return {"last_aod_deg": float(curves["aod_deg"][0]), "last_p_correct": float(curves["p_correct"][0])}

    def _where_it_stopped(self, method: Method, coding: Coding) -> Row:
        left = self.points - coding.matrix() @ self.points
        if method.has_curves:
            coded, steps = np.nonzero(coding.picks >= 0)
            picked = coding.picks[coded, steps]
        else:  # A function does not show its picks, but its coefficients do.
            coded, picked = coding.matrix().nonzero()
        has_a_wrong_pick = np.isin(np.arange(len(left)), coded[self.labels[coded] != self.labels[picked]])
        angle = np.nan
        if len(self.bases):
            angle = Trace(self.points, replace(coding, residuals=left[:, None]), self.labels, self.bases).angles.mean()
        return {
            "picks": len(coded) / len(left),
            "reached": float(np.mean(row_norms(left) <= method.tau * (1 + 1e-9))),
            "aod_deg": float(angle),
            "sdp": 1 - float(has_a_wrong_pick[self.labels != OUTLIER].mean()),
        }

    def _score(self, method: Method, coding: Coding | None) -> tuple[Row, float, Outcome]:
        """Also the seconds that the clustering took."""
        is_scored = self.labels != OUTLIER
        k = len(np.unique(self.labels[is_scored]))
        started = time.perf_counter()
        points = self.points
        if method.gives_only_labels:
            points = unit_rows(points)
        elif method.coder.takes_values_as_read and self.unscaled is not None:
            points = self.unscaled
        labels, result = partition(points, method, k, self.seed, self.settings.kmeans_start, coding)
        seconds = time.perf_counter() - started
        row = label_scores([*SCORES, *self.settings.metrics], self.labels, labels, result, self.points, is_scored)
        return row | graph_faults(result, k), seconds, diagnostics_of(result.graph if result else None)


def _but_for_m_max(part: Part) -> str:
    return json.dumps([part.method, {key: value for key, value in part.at.items() if key != "m_max"}])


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


def diagnostics_of(found: Coding | Graph | None) -> Outcome:
    return {DIAGNOSTICS: [dict(found.diagnostics)]} if found and found.diagnostics else {}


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
    measures: Sequence[Measure], truth: Ints, labels: Ints, result: Clustering | None, points: Floats, scored: Flags
) -> dict[str, float]:
    graph = result.graph if result else None
    of_points = {"labels_true": truth, "labels_pred": labels, "points": points}
    of_pairs: dict[str, Any] = {"coefficients": graph and graph.coefficients, "graph_weights": graph and graph.affinity}
    if not scored.all():
        of_points = {name: values[scored] for name, values in of_points.items()}
        of_pairs = {name: None if values is None else values[scored][:, scored] for name, values in of_pairs.items()}
    found = scores(measures, **of_points, **of_pairs, graph=graph)
    if graph and graph.diagnostics.get("emptied") and graph.coefficients.nnz == 0:  # The method never had its turn.
        return dict.fromkeys(found, np.nan) | {"neighbours": 0}
    return found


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


def footprint(
    settings: SweepSettings, parts: Sequence[Part], points: int, dimension: int, with_curves: bool
) -> tuple[int, int]:
    """Upper estimates of a trial's rows and bytes."""
    steps = [method.m_max or USUAL_MOST_PICKS for method in settings.resolved_methods()]
    rows = len(steps) + len(parts)
    copies_of_points = 8
    if with_curves:
        rows += sum(steps) + ANGLE_BINS * len(steps)
        copies_of_points += 3 * max(steps)
    coefficients = 12 * (max(steps) + sum({part.at["m_max"] for part in parts if is_count(part.at.get("m_max"))}))
    return rows, 8 * points * (dimension * copies_of_points + coefficients)
