"""Means over trials, with Student's t intervals."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.typing import SeriesGroupBy
from scipy.special import stdtrit

from ssc_cli.results.axes import AXES, swept_settings


def mean_intervals(table: pd.DataFrame, by: Sequence[str], value: str, alpha: float = 0.05) -> pd.DataFrame:
    """One row a group: its keys, and `mean`, `count` and `half`, the half-width (NaN for a single trial)."""
    summary = table.groupby(list(by))[value].agg(["mean", "std", "count"]).reset_index()
    trials = summary["count"].where(summary["count"] > 1).astype(float)
    summary["half"] = stdtrit(trials - 1, 1 - alpha / 2) * summary.pop("std") / np.sqrt(trials)
    return summary


def blind_angle(ambient_dim: Any, subspace_dim: Any) -> Any:
    """In degrees, about the angle between a random direction and a subspace. Such a residual has no sign of its own."""
    return np.degrees(np.arccos(np.sqrt(subspace_dim / ambient_dim)))


def shares_of_picks(table: pd.DataFrame) -> pd.Series:
    """The theorem's shares over all the picks in these rows. A mean of the rows would favour the small trials."""
    shares = table.filter(regex="^(correct|certified|undecided|guaranteed.*|right_so_far|older_bound|expected_at_.*)$")
    picks = shares.mul(table["picks"], axis=0)[table["picks"] > 0]
    return picks.sum(skipna=False) / max(table["picks"].sum(), 1)


def complete_means(groups: SeriesGroupBy) -> pd.Series:
    """NaN for a group with a failed trial, whose other trials would flatter the method."""
    return groups.mean().where(groups.count() == groups.size())


def distinct_trials(table: pd.DataFrame) -> pd.DataFrame:
    """Trials on the faces that drew the same people are one sample, so they are averaged. Other tables stay."""
    if "sample" not in table:
        return table
    keys = [key for key in dict.fromkeys([*AXES, *swept_settings(table), "method", "trial"]) if key in table]
    merged = table.assign(trial=table["sample"]).groupby(keys, sort=False, dropna=False)
    return merged.mean(numeric_only=True).reset_index()
