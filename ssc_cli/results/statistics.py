"""Means over trials, with Student's t intervals."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import stdtrit


def mean_intervals(table: pd.DataFrame, by: Sequence[str], value: str, alpha: float = 0.05) -> pd.DataFrame:
    """One row a group: its keys, and `mean`, `count` and `half`, the half-width (NaN for a single trial)."""
    summary = table.groupby(list(by))[value].agg(["mean", "std", "count"]).reset_index()
    trials = summary["count"].where(summary["count"] > 1).astype(float)
    summary["half"] = stdtrit(trials - 1, 1 - alpha / 2) * summary.pop("std") / np.sqrt(trials)
    return summary
