"""The sentence of a caption that gives the figure's result, worked out from its table."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ssc_cli.results.axes import case_name, place, plain
from ssc_cli.results.metrics import measured, metric_named
from ssc_cli.results.names import custom_methods, method_label
from ssc_cli.results.statistics import fractions_of_selections
from ssc_cli.results.table import Table


def span_of(cells: pd.DataFrame, keys: Sequence[str]) -> str:
    """The range of each key, such as 'ρ = 0.02 to 0.5, 0 to 6 dB'."""
    return ", ".join(place(key, _range(cells[key].dropna())) for key in keys if cells[key].notna().any())


def where_exactly(cells: pd.DataFrame, keys: list[str], chosen: pd.Series) -> str:
    """Exactly the `chosen` rows, with neighbouring values of the last key joined into ranges."""
    if chosen.all():
        return span_of(cells, keys)
    *leading, last = keys
    places = defaultdict(list)
    for values, rows in cells.groupby(leading) if leading else [((), cells)]:
        is_chosen = chosen[rows.index]
        runs = rows[is_chosen].groupby((~is_chosen).astype(int).cumsum())
        ranges = [_range(run[last]) for _, run in runs]
        if ranges:
            places[place(last, " and ".join(ranges))].append(values)
    if not leading:
        return "".join(places)
    return " and at ".join(f"{ranges} ({_name_all(leading, where)})" for ranges, where in places.items())


def _name_all(keys: list[str], cells: list[tuple[Any, ...]]) -> str:
    """Key by key if the cases are every combination of some values, or else one by one."""
    values = [list(dict.fromkeys(column)) for column in zip(*cells, strict=True)]
    if math.prod(map(len, values)) == len(cells):
        return ", ".join(place(key, " or ".join(map(plain, each))) for key, each in zip(keys, values, strict=True))
    return "; ".join(case_name(keys, cell) for cell in cells)


def _range(values: pd.Series) -> str:
    if not pd.api.types.is_numeric_dtype(values):
        return " and ".join(values.unique())
    ends = [values.min(), values.max()]
    return " to ".join(dict.fromkeys(plain(end, ends) for end in ends))


def widest_gaps(table: Table, metrics: Sequence[str], keys: Sequence[str]) -> str:
    """For each metric, the case in which the methods' means lie furthest apart."""
    sentences = []
    for metric in metrics:
        means = table.means(metric, keys).dropna(how="all")
        if means.empty:
            continue
        gaps = means.max(axis=1) - means.min(axis=1)
        cell = gaps.idxmax() if means.shape[1] > 1 else means.index[-1]
        row = means.loc[cell].dropna()
        where = case_name(keys, cell if len(keys) > 1 else [cell])
        ends = dict.fromkeys([row.idxmax(), row.idxmin()])
        name, form = metric_named(metric).name, metric_named(metric).form
        values = " against ".join(f"{form.format(row[method])} for {method_label(method)}" for method in ends)
        if len(ends) == 1:
            sentences.append(f"At {where}, {name} is {values}.")
        else:
            sentences.append(f"{'Time' if name == 'time' else name} differs most at {where}: {values}.")
    return " ".join(sentences)


def best_and_worst(table: Table) -> str:
    means = table.rows.groupby("method")["ccr"].mean().dropna()
    if means.empty:
        return ""
    best, worst = (f"{means[name]:.3f} for {method_label(name)}" for name in (means.idxmax(), means.idxmin()))
    opening = "Over all sets alike, mean CCR" if "dataset" in table.rows else "Mean CCR"
    return f"{opening} runs from {worst} to {best}." if len(means) > 1 else f"{opening} is {best}."


def correct_by_angle(table: pd.DataFrame) -> str:
    middle = np.average(table["aod_deg"], weights=table["picks"])
    above = table["aod_deg"] > middle
    if not above.any():
        return ""
    low, high = (np.average(rows["p_correct"], weights=rows["picks"]) for rows in (table[~above], table[above]))
    return (
        f"Pooled, {low:.0%} of the selections are correct below the mean AoD of {middle:.0f}°, and {high:.0%} above it."
    )


def repeated_selections(table: pd.DataFrame) -> str:
    """Why MP's P_m can rise again, if it does."""
    means = (
        table[table["method"] == "mp"]
        .groupby("m")[["p_correct", "repeats", "p_correct_new"]]
        .mean()
        .dropna(subset="repeats")
    )
    rises = means["p_correct"].diff()
    if not (rises > 0).any():
        return ""
    m = rises.idxmax()
    before, after = means.loc[m - 1], means.loc[m]
    return (
        f" MP's P_m zigzags, and a selection that repeats an earlier one counts in it. From m = {m - 1} to {m}, "
        f"repeats go from {before['repeats']:.0%} of MP's selections to {after['repeats']:.0%}, and P_m on new "
        f"selections alone from {before['p_correct_new']:.2f} to {after['p_correct_new']:.2f}."
    )


def what_is_compiled(methods: Sequence[str], settings: Mapping[str, Any]) -> str:
    """Empty unless a plug-in's times stand beside ours."""
    own = custom_methods(methods, settings)
    compiled = [method_label(method) for method in methods if method not in own]
    if not (own and compiled):
        return ""
    return (
        f"Compiled code: {', '.join(compiled)}. From the plug-in: {', '.join(own)}. Plain Python can take tens of "
        "times as long for the same algorithm, so these times compare programs and not methods."
    )


def samples_outside(samples: pd.DataFrame) -> str:
    inside = samples["inner_product"].between(samples["low"] - 1e-9, samples["high"] + 1e-9)
    return f"{(~inside).sum():,} of the {len(samples):,} samples lie outside the bounds."


def covered_selections(table: pd.DataFrame) -> str:
    noisy = table[table["epsilon"] > 0]
    if noisy.empty:
        return ""
    fractions = fractions_of_selections(noisy)
    words = {"correct": "correct", "certified": "certified", "guaranteed": "guaranteed", "undecided": "undecided"}
    said = ", ".join(f"{fractions[column]:.0%} are {words[column]}" for column in measured(table, *words))
    return f"Of all the selections made under noise, {said}."
