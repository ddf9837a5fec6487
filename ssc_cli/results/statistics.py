"""Means with Student's t confidence intervals, and their tests."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtr, stdtrit

from ssc_cli.core.arrays import Flags, Ints

ALPHA = 0.05
LEAST_DIFFERENCE = 0.005  # between two rates, for it to count


def group_numbers(table: pd.DataFrame, keys: Sequence[str]) -> Ints:
    """In the order in which they appear. An empty cell is a value like any other, and no keys make one group."""
    if not keys:
        return np.zeros(len(table), int)
    return pd.factorize(table.groupby(list(keys), sort=False, dropna=False).ngroup())[0]


def mean_intervals(
    table: pd.DataFrame, by: Sequence[str], value: str, alpha: float = ALPHA, sort: bool = True
) -> pd.DataFrame:
    """One row a group: its keys, and `mean`, `count` and `half`, the half-width (NaN for a single row).

    Each row must be independent. If the table has a column `variance`, which tuning adds, the interval allows for it.
    """
    groups = table.groupby(list(by), sort=sort, dropna=False)
    summary = groups[value].agg(["mean", "var", "count"])
    variance = summary.pop("var") + (groups["variance"].mean() if "variance" in table else 0)
    count = summary["count"].where(summary["count"] > 1).astype(float)
    summary["half"] = stdtrit(count - 1, 1 - alpha / 2) * np.sqrt(variance.astype(float) / count)
    return summary.reset_index()


def is_clear(difference: Any, half_width: Any) -> Any:
    """Beyond its confidence interval, and large enough for a verdict to count it."""
    return (abs(difference) > half_width) & (abs(difference) >= LEAST_DIFFERENCE)


def p_values(intervals: pd.DataFrame) -> pd.Series:
    """Two-sided, that each mean of `mean_intervals` is zero."""
    freedom = intervals["count"].astype(float) - 1
    error = intervals["half"] / stdtrit(freedom.clip(lower=1), 1 - ALPHA / 2)
    by_t = 2 * stdtr(freedom.clip(lower=1), -intervals["mean"].abs().astype(float) / error.clip(lower=1e-12))
    # A few trials can agree exactly by chance. Then the t interval is a point, and only the sign test speaks.
    return by_t.mask(error < 1e-12, 2.0**-freedom)


def holm(p: pd.Series) -> Flags:
    """Which of these tests reject, with a risk of 5% that any does so falsely. NaN is no test."""
    ordered = p.dropna().sort_values()
    rejects = (ordered <= ALPHA / np.arange(len(ordered), 0, -1)).cummin()
    return rejects.reindex(p.index, fill_value=False).to_numpy(bool)


def blind_angle(ambient_dim: Any, subspace_dim: Any) -> Any:
    """In degrees, about the angle between a random direction and a subspace. Such a residual has no sign of its own."""
    return np.degrees(np.arccos(np.sqrt(subspace_dim / ambient_dim)))


def fractions_of_selections(table: pd.DataFrame) -> pd.Series:
    """The theorem's fractions over all the selections in these rows.

    A mean of the rows would favour the small trials.
    """
    fractions = table.filter(
        regex="^(correct|certified|undecided|guaranteed.*|right_so_far|older_bound|expected_at_.*)$"
    )
    picks = fractions.mul(table["picks"], axis=0)[table["picks"] > 0]
    return picks.sum(skipna=False) / max(table["picks"].sum(), 1)
