"""The picks that Theorem 3.2 and the other guarantees cover, beside those that are right."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ssc_cli.figures.style import DARK_TEAL, GREY, PALE_GREY, PALE_TEAL, WIDTH, method_label

# Each set of picks holds the next, so the bars are drawn over one another.
_LAYERS = {
    "correct": ("right", PALE_GREY),
    "certified": ("and certified", PALE_TEAL),
    "guaranteed": ("and guaranteed by the theorem", DARK_TEAL),
}
_UNDECIDED = {"fill": False, "hatch": "/////", "edgecolor": DARK_TEAL, "linewidth": 0}
_LINES: dict[str, dict[str, Any]] = {
    "right_so_far": {"label": "really right", "color": PALE_GREY, "linewidth": 4},
    "expected_at_least": {"label": "the chance", "color": DARK_TEAL, "marker": "o"},
    "guaranteed_margin": {"label": "the margin", "color": "black", "marker": "s", "mfc": "white", "linestyle": "--"},
    "guaranteed": {"label": "Theorem 3.2", "color": GREY, "marker": "x", "linestyle": ":"},
}


def size_to_show(table: pd.DataFrame) -> str:
    """The paper's, if it was run."""
    return "paper" if "paper" in set(table["size"]) else table["size"].iloc[-1]


def size_name(size: str) -> str:
    return "the paper's size" if size == "paper" else f"the size “{size}”"


def guarantees_by_noise(figure: Figure, table: pd.DataFrame) -> None:
    """For one size: a row for each method, and a column for each affinity."""
    methods = list(table.groupby("method", sort=False))
    levels = sorted(table["epsilon"].unique())
    figure.set_size_inches(WIDTH, 1.5 + 1.4 * len(methods))
    grid = figure.subplots(len(methods), table["affinity_requested"].nunique(), sharex=True, sharey=True, squeeze=False)
    for line, (method, part) in zip(grid, methods, strict=True):
        line[0].set_ylabel(f"{method_label(method)}\nshare of picks")
        for axes, top, (_, trials) in zip(line, grid[0], part.groupby("affinity_requested"), strict=True):
            top.set_title(f"ρ = {trials['affinity'].iloc[0]:.3g}")
            means = trials.groupby("epsilon")[list(_LINES)].mean()
            for column, look in _LINES.items():
                axes.plot(np.searchsorted(levels, means.index), means[column], **look)
            axes.set_ylim(-0.04, 1.04)
    _label_noise_levels(grid[-1], levels)
    note = f"means of {table['trial'].nunique()} trials; the noise levels are spaced evenly, not to scale"
    handles = grid[0, 0].lines
    figure.legend(handles=handles, loc="outside lower center", ncols=4, title=note)


def _label_noise_levels(bottom_row: Iterable[Axes], levels: list[float]) -> None:
    for axes in bottom_row:
        axes.set_xticks(range(len(levels)), [f"{level:g}" for level in levels], rotation=90)
        axes.set_xlabel("noise level ε")


def guaranteed_and_correct(figure: Figure, table: pd.DataFrame) -> None:
    rows = list(table.groupby(["size", "method"], sort=False))
    affinities = sorted(table["affinity_requested"].unique())
    levels = sorted(table["epsilon"].unique())
    layers = {column: look for column, look in _LAYERS.items() if column in table}
    figure.set_size_inches(WIDTH, 1.5 + 1.05 * len(rows))
    grid = figure.subplots(len(rows), len(affinities), sharex=True, sharey=True, squeeze=False)
    for line, ((size, method), part) in zip(grid, rows, strict=True):
        line[0].set_ylabel(f"{size} size,\n{method_label(method)}")
        for affinity, trials in part.groupby("affinity_requested"):
            column = affinities.index(affinity)
            _bars(line[column], trials, levels, layers)
            grid[0, column].set_title(f"ρ = {trials['affinity'].iloc[0]:.3g}")
    _label_noise_levels(grid[-1], levels)
    figure.supylabel("share of picks", fontsize="medium")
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
