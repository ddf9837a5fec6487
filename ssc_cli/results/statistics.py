"""Means over trials, with Student's t intervals."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.typing import SeriesGroupBy
from scipy.special import stdtrit

from ssc_cli.results.axes import SIZES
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


def with_landmarks(tables: Tables, runs: Mapping[str, Mapping[str, Any]]) -> Tables:
    """Each table of CCRs gains `chance`, which is 1/L for L clusters, and each of synthetic AoDs the `blind_angle`.

    An older table has no columns for its size, so that comes from the manifest's `runs`.
    """
    settings = runs.get("synth", {}).get("settings", {})
    recorded = {key: settings[key] for key in SIZES if isinstance(settings.get(key), int)}
    found = dict(tables)
    for name, table in tables.items():
        size = recorded | dict(table.filter(SIZES).items()) if name.startswith("synth") else {}
        clusters = table.get("subjects", size.get("subspaces"))
        if "ccr" in table and clusters is not None:
            found[name] = table.assign(chance=1 / clusters)
        elif "aod_deg" in table and {"ambient_dim", "subspace_dim"} <= size.keys():
            found[name] = table.assign(blind_angle=blind_angle(size["ambient_dim"], size["subspace_dim"]))
    return found


def blind_angle(ambient_dim: Any, subspace_dim: Any) -> Any:
    """In degrees, about the angle between a random direction and a subspace. Such a residual has no sign of its own."""
    return np.degrees(np.arccos(np.sqrt(subspace_dim / ambient_dim)))


def shares_of_picks(table: pd.DataFrame) -> pd.Series:
    """The theorem's shares over all the picks in these rows. A mean of the rows would favour the small trials."""
    shares = table.filter(regex="^(correct|certified|undecided|guaranteed.*|right_so_far|expected_at_.*)$")
    picks = shares.mul(table["picks"], axis=0)[table["picks"] > 0]
    return picks.sum(skipna=False) / max(table["picks"].sum(), 1)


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
