"""The measures of the experiments, each declared once. Its column, heading, figures and captions follow from this."""

import inspect
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import pandas as pd

from ssc_cli.core import metrics
from ssc_cli.results.axes import OWN_METRIC, as_stem, own_name


@dataclass(frozen=True)
class Measure:
    column: str
    name: str  # in a sentence
    label: str = ""  # in a figure, where $ starts mathematics
    # A score of every clustering. It gets whichever it names of labels_true, labels_pred, coefficients, points and
    # graph_weights, which all leave out the points that are not scored, and the whole graph.
    compute: Callable[..., float] | None = None
    subject: str = ""  # A score that has one gets figures and a summary under this title.
    is_share: bool = False
    form: str = "{:.3f}"

    @property
    def stem(self) -> str:
        """Of its figures' files."""
        return as_stem(self.column)


class _Measures(dict[str, Measure]):
    def __missing__(self, column: str) -> Measure:
        name = own_name(column)
        return Measure(column, name, name, subject=name)


MEASURES = _Measures(
    {
        measure.column: measure
        for measure in (
            Measure("r_par", "r∥", r"$\bar r_m^{\,\parallel}$ (point lengths)"),
            Measure("r_perp", "r⊥", r"$\bar r_m^{\perp}$ (point lengths)"),
            Measure("aod_deg", "AoD", r"AoD $\phi_m$ (degrees)", form="{:.1f}°"),
            Measure("p_correct", "P_m", "$P_m$ (share of picks)", is_share=True),
            Measure("sdp", "SDP", "SDP (share of points)", is_share=True),
            Measure("milliseconds", "time", "time (ms)", form="{:.1f} ms"),
            Measure(
                "ccr", "CCR", "CCR (share of points)", metrics.correct_clustering_rate, "Correct clustering rate", True
            ),
            Measure("subspace_error", "subspace-preserving error", compute=metrics.subspace_preserving_error),
            Measure(
                "neighbours", "neighbours", compute=lambda graph: graph.coefficients.nnz / graph.coefficients.shape[0]
            ),
            Measure("purity", "purity", compute=metrics.graph_purity),
            Measure("degree", "degree", compute=metrics.graph_degree),
        )
    }
)
SCORES = [measure for measure in MEASURES.values() if measure.compute]


def scores(measures: Iterable[Measure], **given: Any) -> dict[str, float]:
    """A score is NaN if it names something that is None, as the coefficients of k-means are."""
    found = {}
    for measure in measures:
        assert measure.compute
        named = {name: given[name] for name in _names(measure.compute) if name in given}
        can_be_computed = all(value is not None for value in named.values())
        found[measure.column] = float(measure.compute(**named)) if can_be_computed else math.nan
    return found


@lru_cache(maxsize=64)
def _names(function: Callable[..., float]) -> list[str]:
    return list(inspect.signature(function).parameters)


def measured(table: pd.DataFrame, *columns: str) -> list[str]:
    """Those of the columns that have values."""
    return [column for column in columns if column in table and table[column].notna().any()]


def drawn_scores(table: pd.DataFrame) -> list[Measure]:
    own = [MEASURES[column] for column in table if column.startswith(OWN_METRIC)]
    return [measure for measure in (*SCORES, *own) if measure.subject and measured(table, measure.column)]
