"""One labelled data set through every method: the rows that the experiments have in common."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from threadpoolctl import threadpool_limits

from ssc_cli.config.settings import BASELINES, SweepSettings
from ssc_cli.core.arrays import Floats, Ints, row_norms, unit_rows
from ssc_cli.core.coding import Coding
from ssc_cli.core.methods import CODERS, PURSUITS, Method
from ssc_cli.core.metrics import Trace, correct_clustering_rate, subspace_preserving_error
from ssc_cli.core.pipeline import cluster_points
from ssc_cli.running.plan import Row, rows_of


@dataclass
class Evaluation:
    points: Floats
    labels: Ints  # numbered from 0
    cell: Row  # the columns that say where this is in the grid
    trial: int
    seed: int  # for k-means
    kmeans_start: str = "k-means++"

    def __post_init__(self) -> None:
        self._codings: dict[Method, Coding] = {}

    def curves(self, methods: list[Method], bases: Sequence[Floats] | Floats) -> tuple[list[Row], list[Row]]:
        """Per-iteration rows, and the last pick's by AoD. `scores` then clusters with these very pursuits."""
        iterations, by_angle = [], []
        for method in (method for method in methods if method.name in CODERS):
            coding = method.code(self.points, keep_residuals=True)
            self._codings[method] = replace(coding, residuals=None)
            trace = Trace(self.points, coding, self.labels, bases)
            iterations += rows_of(self._keys(method), dict(trace.curves()))
            by_angle += rows_of(self._keys(method), dict(trace.last_pick_by_angle()))
        return iterations, by_angle

    def scores(self, methods: list[Method]) -> list[Row]:
        return [self._keys(method) | self._score(method) for method in methods]

    def sweep(self, methods: list[Method], m_max_values: list[int]) -> list[Row]:
        rows = []
        for method in (method for method in methods if method.name not in BASELINES and m_max_values):
            shorter = [replace(method, m_max=m_max) for m_max in m_max_values]
            if method.name in CODERS:
                self._codings.update(zip(shorter, method.code_each(self.points, m_max_values), strict=True))
            rows += [self._keys(each) | {"m_max": each.m_max} | self._score(each) for each in shorter]
        return rows

    def stopped_by(self, methods: list[Method], taus: list[float], bases: Sequence[Floats] | Floats) -> list[Row]:
        """Each pursuit where it stops under each tau: the same residual length for every method."""
        rows = []
        for method in (replace(each, tau=tau) for each in methods if each.name in PURSUITS for tau in taus):
            coding = self._codings[method] = method.code(self.points)
            left = self.points - coding.matrix() @ self.points
            trace = Trace(self.points, replace(coding, residuals=left[:, None]), self.labels, bases)
            ending = {
                "picks": float(trace.made.sum(axis=1).mean()),
                "reached": float(np.mean(row_norms(left) <= method.tau * (1 + 1e-9))),
                "aod_deg": float(trace.angles.mean()),
                "sdp": float((trace.right | ~trace.made).all(axis=1).mean()),
            }
            rows.append(self._keys(method) | {"tau": method.tau} | self._score(method) | ending)
        return rows

    def _keys(self, method: Method) -> Row:
        return self.cell | {"method": method.name, "trial": self.trial}

    def _score(self, method: Method) -> Row:
        k = int(self.labels.max()) + 1
        if method.name in BASELINES:
            labels = _baseline(method.name, self.points, k, self.seed)
            return {"ccr": correct_clustering_rate(self.labels, labels), "subspace_error": np.nan}
        coding = self._codings.get(method)
        result = cluster_points(self.points, method, k, self.seed, kmeans_start=self.kmeans_start, coding=coding)
        spectrum = result.graph.spectrum
        return {
            "ccr": correct_clustering_rate(self.labels, result.labels),
            "subspace_error": subspace_preserving_error(result.graph.coefficients, self.labels),
            "surplus_components": max(int(spectrum.components) - k, 0),
            "unlinked": int(np.count_nonzero(~spectrum.linked)),
        }


def _baseline(name: str, points: Floats, k: int, seed: int) -> Ints:
    """scikit-learn's own, with its defaults, on unit-length points."""
    from sklearn.cluster import KMeans, SpectralClustering  # Slow to import, and only studies need it.

    model = (
        KMeans(k, n_init=10, random_state=seed)
        if name == "kmeans"
        else SpectralClustering(k, affinity="nearest_neighbors", n_neighbors=min(10, len(points)), random_state=seed)
    )
    with threadpool_limits(1), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Graph is not fully connected")
        return model.fit_predict(unit_rows(points))


def footprint(settings: SweepSettings, points: int, dimension: int, with_curves: bool) -> tuple[int, int]:
    """Upper estimates of a trial's rows and bytes."""
    steps = [method.m_max or 30 for method in settings.resolved_methods()]
    rows = len(steps) * (1 + len(settings.m_max_sweep)) + with_curves * (sum(steps) + 18 * len(steps))
    floats = points * (dimension * (8 + 3 * with_curves * max(steps)) + 12 * (max(steps) + sum(settings.m_max_sweep)))
    return rows, 8 * floats
