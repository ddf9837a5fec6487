"""The sentence of a caption that gives the figure's result, worked out from its table."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ssc_cli.figures.style import method_label

NAMES = {
    "r_par": "r∥",
    "r_perp": "r⊥",
    "aod_deg": "AoD",
    "p_correct": "P_m",
    "sdp": "SDP",
    "ccr": "CCR",
    "milliseconds": "time",
}
_PLACES = {
    "affinity": "ρ = {}",
    "epsilon": "ε = {}",
    "snr_db": "{} dB",
    "subjects": "{} subjects",
    "m": "m = {}",
    "m_max": "m_max {}",
    "tau": "τ = {}",
}


def plain(value: object) -> str:
    return value if isinstance(value, str) else f"{value:.3g}".replace("-", "−")


def place(key: str, text: str) -> str:
    """Such as 'ρ = 0.5' or '0 to 6 dB'."""
    return _PLACES.get(key, "{}").format(text)


def cell_name(keys: Sequence[str], values: Sequence[object]) -> str:
    return ", ".join(place(key, plain(value)) for key, value in zip(keys, values, strict=True))


def _amount(column: str, value: float) -> str:
    return {"aod_deg": "{:.1f}°", "milliseconds": "{:.1f} ms"}.get(column, "{:.3f}").format(value)


def widest_gaps(table: pd.DataFrame, columns: Sequence[str], keys: Sequence[str]) -> str:
    """For each column, the setting in which the methods' means lie furthest apart."""
    sentences = []
    for column in columns:
        means = table.pivot_table(column, index=list(keys), columns="method")
        if means.empty:
            continue
        gaps = means.max(axis=1) - means.min(axis=1)
        cell = gaps.idxmax() if means.shape[1] > 1 else means.index[-1]
        row = means.loc[cell].dropna()
        where = cell_name(keys, cell if len(keys) > 1 else [cell])
        ends = dict.fromkeys([row.idxmax(), row.idxmin()])
        values = " against ".join(f"{_amount(column, row[name])} for {method_label(name)}" for name in ends)
        if len(ends) == 1:
            sentences.append(f"At {where}, {NAMES[column]} is {values}.")
        else:
            subject = "Time" if column == "milliseconds" else NAMES[column]
            sentences.append(f"{subject} differs most at {where}: {values}.")
    return " ".join(sentences)


def best_and_worst(table: pd.DataFrame) -> str:
    means = table.groupby("method")["ccr"].mean().dropna()
    if means.empty:
        return ""
    best, worst = (f"{means[name]:.3f} for {method_label(name)}" for name in (means.idxmax(), means.idxmin()))
    opening = "Over all sets alike, mean CCR" if "dataset" in table else "Mean CCR"
    return f"{opening} runs from {worst} to {best}." if len(means) > 1 else f"{opening} is {best}."


def right_by_angle(table: pd.DataFrame) -> str:
    middle = np.average(table["aod_deg"], weights=table["picks"])
    above = table["aod_deg"] > middle
    if not above.any():
        return ""
    low, high = (np.average(rows["p_correct"], weights=rows["picks"]) for rows in (table[~above], table[above]))
    return f"Pooled, {low:.0%} of the picks are right below the mean AoD of {middle:.0f}°, and {high:.0%} above it."


def samples_outside(samples: pd.DataFrame) -> str:
    inside = samples["inner_product"].between(samples["low"] - 1e-9, samples["high"] + 1e-9)
    return f"{(~inside).sum():,} of the {len(samples):,} samples lie outside the bounds."


def covered_picks(table: pd.DataFrame) -> str:
    shares = table[table["epsilon"] > 0].filter(["guaranteed", "certified", "correct"]).mean()
    said = ", ".join(f"{share:.0%} {name.replace('correct', 'right')}" for name, share in shares.dropna().items())
    return said and f"Over the noisy cells, the picks are {said}."
