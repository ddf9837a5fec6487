"""Means over trials, with Student's t intervals."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.typing import SeriesGroupBy
from scipy.special import stdtrit

from ssc_cli.results.tables import Tables


def mean_intervals(table: pd.DataFrame, by: Sequence[str], value: str, alpha: float = 0.05) -> pd.DataFrame:
    """One row a group: its keys, and `mean`, `count` and `half`, the half-width (NaN for a single trial)."""
    summary = table.groupby(list(by))[value].agg(["mean", "std", "count"]).reset_index()
    trials = summary["count"].where(summary["count"] > 1).astype(float)
    summary["half"] = stdtrit(trials - 1, 1 - alpha / 2) * summary.pop("std") / np.sqrt(trials)
    return summary


def at_best_setting(table: pd.DataFrame, keys: list[str], setting: str) -> pd.DataFrame:
    """For each value of the keys, the even trials at the `setting` whose CCR was best in the odd ones, and the reverse.

    No trial is scored at a setting that it helped to choose.
    """
    rows = table.assign(half=table["trial"] % 2)
    means = rows.groupby([*keys, "half", setting])["ccr"].mean()
    best = means.loc[means.groupby([*keys, "half"]).idxmax()].reset_index()
    for_the_other_half = best[[*keys, setting]].assign(half=1 - best["half"])
    return rows.merge(for_the_other_half).drop(columns="half")


def with_chance(tables: Tables, runs: Mapping[str, Mapping[str, Any]]) -> Tables:
    """Each table of CCRs gains `chance`, which is 1/L for L clusters. `runs` are the manifest's, which give L."""
    subspaces = runs.get("synth", {}).get("settings", {}).get("subspaces")
    found = dict(tables)
    for name, table in tables.items():
        if "ccr" in table and "subjects" in table:
            found[name] = table.assign(chance=1 / table["subjects"])
        elif "ccr" in table and "subspaces" in table:
            found[name] = table.assign(chance=1 / table["subspaces"])
        elif "ccr" in table and name.startswith("synth") and isinstance(subspaces, int):
            found[name] = table.assign(chance=1 / subspaces)
    return found


def shares_of_picks(table: pd.DataFrame) -> pd.Series:
    """The theorem's shares over all the picks in these rows. A mean of the rows would favour the small trials."""
    shares = table.filter(regex="^(correct|certified|undecided|guaranteed.*|right_so_far|expected_at_least)$")
    return shares.mul(table["picks"], axis=0).sum() / max(table["picks"].sum(), 1)


def complete_means(groups: SeriesGroupBy) -> pd.Series:
    """NaN for a group with a failed trial, whose other trials would flatter the method."""
    return groups.mean().where(groups.count() == groups.size())


def distinct_trials(table: pd.DataFrame) -> pd.DataFrame:
    """A table of the faces, with the trials that drew the same people averaged into one, since they are one sample."""
    first_alike = table["sample"] if "sample" in table else _guess_samples(table)
    keys = [key for key in ("subjects", "m_max", "method", "trial", "m") if key in table]
    merged = table.assign(trial=first_alike).groupby(keys, sort=False)
    return merged.mean(numeric_only=True).reset_index()


def _guess_samples(table: pd.DataFrame) -> pd.Series:
    """For a folder of an earlier release. Trials on the same people agree exactly in all that comes before k-means."""
    witness = "r_par" if "r_par" in table else "subspace_error"
    marks = table.groupby(["subjects", "trial"])[witness].transform("sum")
    marks = marks.where(marks > 0, -1 - table["trial"])  # Without a witness, a trial is like no other.
    return table.groupby(["subjects", marks])["trial"].transform("min")
