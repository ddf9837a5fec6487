"""The selections that Theorem 3.2 and the other guarantees cover, beside those that are correct."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ssc_cli.figures.style import DARK_TEAL, GREY, PALE_GREY, PALE_TEAL, WIDTH, method_style
from ssc_cli.results.metrics import measured
from ssc_cli.results.names import method_label

# Each set of selections holds the next, so the bars are drawn over one another.
_LAYERS = {
    "correct": ("correct", PALE_GREY),
    "certified": ("and certified", PALE_TEAL),
    "guaranteed": ("and guaranteed by the theorem", DARK_TEAL),
}
_UNDECIDED = {"fill": False, "hatch": "/////", "edgecolor": DARK_TEAL, "linewidth": 0}
_MARGIN: dict[str, Any] = {"color": DARK_TEAL, "linestyle": "--", "linewidth": 1}
_PALE_HATCH: dict[str, Any] = {"facecolor": "none", "hatch": "////", "edgecolor": "#BBBBBB", "linewidth": 0}
_THEOREM: dict[str, Any] = {"color": GREY, "linewidth": 1.5, "zorder": 1}
_BAND_OPACITY = 0.28
_LEAST_TICK_GAP = 0.14  # of the axis


class Bound(NamedTuple):
    """A kind of bound on the real fractions, and what the figure and the report call it."""

    subject: str
    name: str
    bands: tuple[tuple[str, str, str], ...]  # the columns of a real fraction and of its two bounds
    headings: dict[str, tuple[str, str]]  # by column, in a summary and in the report


PREDICTION = Bound(
    "Selections before the first mistake, bounded and found",
    "bounds",
    (("right_so_far", "expected_at_least", "expected_at_most"), ("sdp", "sdp_at_least", "sdp_at_most")),
    {"expected_at_least": ("at least", "bound, at least"), "expected_at_most": ("at most", "at most")},
)
_LOOSE = Bound(
    "Correct selections and an older lower bound",
    "older lower bound",
    (("right_so_far", "older_bound", "older_bound"),),
    {"older_bound": ("older bound", "the older lower bound")},
)
_FRACTIONS = {
    "right_so_far": "fraction selected before\nthe first mistake",
    "sdp": "SDP (fraction\nof points)",
}


def bound_in(table: pd.DataFrame) -> Bound:
    return _LOOSE if measured(table, "older_bound") else PREDICTION


def size_to_show(table: pd.DataFrame) -> str:
    """The paper's, if it was run."""
    return "paper" if "paper" in set(table["size"]) else table["size"].iloc[-1]


def size_name(size: str) -> str:
    return "the paper's size" if size == "paper" else f"the size “{size}”"


def guarantees_by_noise(figure: Figure, table: pd.DataFrame) -> None:
    """For one size: the selections above, the SDP below, and a column for each affinity."""
    measures = bound_in(table).bands
    groups = list(table.groupby("affinity_requested"))
    figure.set_size_inches(WIDTH if len(groups) > 1 else 0.7 * WIDTH, 1.7 + 1.75 * len(measures))
    grid = figure.subplots(len(measures), len(groups), sharex=True, sharey=True, squeeze=False)
    for stack, (_, trials) in zip(grid.T, groups, strict=True):
        stack[0].set_title(f"ρ = {trials['affinity'].iloc[0]:.3g}")
        stack[-1].set_xlabel("noise level ε")
        means = trials.groupby(["method", "epsilon"]).mean(numeric_only=True)
        _theorem_and_margin(stack[0], means.loc[table["method"].iloc[0]])
        for axes, (real, low, high) in zip(stack, measures, strict=True):
            for method in table["method"].unique():
                own = means.loc[method]
                _band(axes, method, own[real], own[low], own[high])
    for axes, (real, *_) in zip(grid[:, 0], measures, strict=True):
        axes.set(ylabel=_FRACTIONS[real], ylim=(-0.04, 1.04))
    _square_root_ticks(grid[0, 0], sorted(table["epsilon"].unique()))
    _legend_of_bands(figure, table)


def _looks(method: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """Of its marks, which are hollow so that a thin band shows through, and of its band. Two tints would make grey."""
    look = method_style(method) | {"linestyle": "", "markerfacecolor": "none", "markeredgewidth": 0.7}
    fill = {"facecolor": "none", "hatch": "||||"} if method == "omp" else {"facecolor": (look["color"], _BAND_OPACITY)}
    return look, fill | {"edgecolor": look["color"], "linewidth": 0.8}


def _band(axes: Axes, method: str, real: pd.Series, low: pd.Series, high: pd.Series) -> None:
    look, fill = _looks(method)
    places = np.sqrt(real.index)
    axes.fill_between(places, low, high, zorder=4, **fill)
    if len(real) == 1:  # One noise level gives a band no width.
        axes.vlines(places, low, high, color=look["color"], alpha=_BAND_OPACITY, linewidth=8)
    axes.plot(places, real, zorder=3, **look)


def _theorem_and_margin(axes: Axes, means: pd.DataFrame) -> None:
    places = np.sqrt(means.index)
    axes.fill_between(places, means["guaranteed"], means["guaranteed"] + means["undecided"], **_PALE_HATCH)
    axes.plot(places, means["guaranteed"], **_THEOREM)
    axes.plot(places, means["guaranteed_margin"], **_MARGIN)


def _square_root_ticks(axes: Axes, levels: list[float]) -> None:
    """That scale spreads the low levels, where the theorem has something to say."""
    shown = [levels[-1]]
    for level in reversed(levels[:-1]):
        room = len(f"{level:g}{shown[-1]:g}") / 4 * _LEAST_TICK_GAP
        if np.sqrt(shown[-1]) - np.sqrt(level) > room * np.sqrt(levels[-1]):
            shown.append(level)
    axes.set_xticks(np.sqrt(shown), [f"{level:g}" for level in shown])


def _legend_of_bands(figure: Figure, table: pd.DataFrame) -> None:
    bound = bound_in(table)
    entries: dict[str, Any] = {}
    for method in table["method"].unique():
        look, fill = _looks(method)
        band = Patch(**fill)
        line = Line2D([], [], color=look["color"], linewidth=0.7)
        entries[f"{look['label']}, {bound.name}"] = band if bound is PREDICTION else line
        entries[f"{look['label']}, found"] = Line2D([], [], **look)
    first = method_label(table["method"].iloc[0])
    entries[f"Theorem 3.2, for {first}"] = Line2D([], [], **_THEOREM)
    entries["where it is undecided"] = Patch(**_PALE_HATCH)
    entries[f"the margin, for {first}"] = Line2D([], [], **_MARGIN)
    note = f"means of {table['trial'].nunique()} trials; ε is on a square-root scale"
    figure.legend(
        entries.values(), entries, loc="outside lower center", ncols=4, title=note, handlelength=1.5, fontsize=9
    )


def _label_noise_levels(bottom_row: Iterable[Axes], levels: list[float]) -> None:
    for axes in bottom_row:
        axes.set_xticks(range(len(levels)), [f"{level:g}" for level in levels], rotation=90)
        axes.set_xlabel("noise level ε")


def guaranteed_and_correct(figure: Figure, table: pd.DataFrame) -> None:
    rows = list(table.groupby(["size", "method"], sort=False))
    affinities = sorted(table["affinity_requested"].unique())
    levels = sorted(table["epsilon"].unique())
    layers = {column: _LAYERS[column] for column in measured(table, *_LAYERS)}
    figure.set_size_inches(WIDTH, 1.5 + 1.05 * len(rows))
    grid = figure.subplots(len(rows), len(affinities), sharex=True, sharey=True, squeeze=False)
    for line, ((size, method), part) in zip(grid, rows, strict=True):
        line[0].set_ylabel(f"{size} size,\n{method_label(method)}")
        for affinity, trials in part.groupby("affinity_requested"):
            column = affinities.index(affinity)
            _bars(line[column], trials, levels, layers)
            grid[0, column].set_title(f"ρ = {trials['affinity'].iloc[0]:.3g}")
    _label_noise_levels(grid[-1], levels)
    figure.supylabel("fraction of selections", fontsize="medium")
    handles = [Patch(color=colour, label=label) for label, colour in layers.values()]
    handles.append(Patch(label="undecided", **_UNDECIDED))  # type: ignore[arg-type]
    note = f"means of {table['trial'].nunique()} trials"
    figure.legend(handles=handles, loc="outside lower center", ncols=4, title=note)


def _bars(axes: Axes, trials: pd.DataFrame, levels: list[float], layers: dict[str, tuple[str, str]]) -> None:
    means = trials.groupby("epsilon")[[*layers, "undecided"]].mean()
    places = np.searchsorted(levels, means.index)
    for column, (_, colour) in layers.items():
        axes.bar(places, means[column], color=colour)
    axes.bar(places, means["undecided"], bottom=means["guaranteed"], **_UNDECIDED)  # type: ignore[arg-type]
    axes.set(ylim=(0, 1), yticks=(0, 0.5, 1))
    axes.grid(False, axis="x")
