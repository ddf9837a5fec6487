"""The metrics of the experiments, each declared once. Its column, heading, figures and captions follow from this."""

import inspect
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import pandas as pd

from ssc_cli.core import metrics
from ssc_cli.results.axes import as_stem, display_name, file_name, marked


@dataclass(frozen=True)
class Metric:
    column: str
    name: str  # in a sentence
    label: str = ""  # in a figure, where $ starts mathematics. It is the name unless it is given.
    # A score of every clustering. It gets whichever it names of labels_true, labels_pred, coefficients, points and
    # graph_weights, which all leave out the points that are not scored, and the whole graph.
    compute: Callable[..., float] | None = None
    subject: str = ""  # A score that has one gets figures and a summary under this title.
    is_fraction: bool = False
    form: str = "{:.3f}"
    digits: int = 3  # after the point, in a table

    @property
    def stem(self) -> str:
        """Of its figures' files."""
        return as_stem(self.column)


BUILT_IN_METRICS = {
    each.column: each
    for each in (
        Metric("r_par", "r∥", r"$\bar r_m^{\,\parallel}$ (point lengths)"),
        Metric("r_perp", "r⊥", r"$\bar r_m^{\perp}$ (point lengths)"),
        Metric("aod_deg", "AoD", r"AoD $\phi_m$ (degrees)", form="{:.1f}°"),
        Metric("p_correct", "P_m", "$P_m$ (fraction correct)", is_fraction=True),
        Metric("sdp", "SDP", "SDP", is_fraction=True),
        Metric("milliseconds", "time", "time (ms)", form="{:.1f} ms"),
        Metric("ccr", "CCR", "CCR", metrics.correct_clustering_rate, "Correct clustering rate", True),
        Metric("nmi", "NMI"),
        Metric("ari", "ARI"),
        Metric("seconds", "time", "time (s, one thread)", subject="Time from points to labels", form="{:.3g} s"),
        Metric("subspace_error", "subspace-preserving error", compute=metrics.subspace_preserving_error, digits=4),
        Metric("neighbours", "neighbours", compute=lambda graph: graph.coefficients.nnz / graph.coefficients.shape[0]),
        Metric("purity", "purity", compute=metrics.graph_purity),
        Metric("degree", "degree", compute=metrics.graph_degree),
    )
}
SCORES = [each for each in BUILT_IN_METRICS.values() if each.compute]


def metric_named(column: str) -> Metric:
    """Ours or a user's, under any name that the user gave it."""
    name = file_name(column)
    found = BUILT_IN_METRICS.get(column) or Metric(column, name, subject=name)
    shown = display_name(column)
    if shown:
        return replace(found, name=shown, label=shown, subject=found.subject and shown)
    return replace(found, label=marked(found.label) or found.name)


def scores(wanted: Iterable[Metric], **given: Any) -> dict[str, float]:
    """A score is NaN if it names something that is None, as the coefficients of k-means are."""
    found = {}
    for each in wanted:
        assert each.compute
        named = {name: given[name] for name in _names(each.compute) if name in given}
        can_be_computed = all(value is not None for value in named.values())
        found[each.column] = float(each.compute(**named)) if can_be_computed else math.nan
    return found


@lru_cache(maxsize=64)
def _names(function: Callable[..., float]) -> list[str]:
    return list(inspect.signature(function).parameters)


def measured(table: pd.DataFrame, *columns: str) -> list[str]:
    """Those of the columns that have values."""
    return [column for column in columns if column in table and table[column].notna().any()]


def main_metrics(columns: Iterable[str]) -> list[Metric]:
    """Those that get figures and a table on the terminal: the CCR, the user's own and the time."""
    return [found for found in map(metric_named, columns) if found.subject]
