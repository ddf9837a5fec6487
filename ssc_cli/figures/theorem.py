"""The picks that Theorem 3.2 guarantees, beside those that are certified and those that are right."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ssc_cli.figures.style import DARK_TEAL, PALE_GREY, PALE_TEAL, WIDTH, method_label

# Each set of picks holds the next, so the bars are drawn over one another.
_LAYERS = {
    "correct": ("right", PALE_GREY),
    "certified": ("and certified", PALE_TEAL),
    "guaranteed": ("and guaranteed by the theorem", DARK_TEAL),
}
_UNDECIDED = {"fill": False, "hatch": "/////", "edgecolor": DARK_TEAL, "linewidth": 0}


def guaranteed_and_correct(figure: Figure, table: pd.DataFrame) -> None:
    rows = list(table.groupby(["size", "method"], sort=False))
    affinities = sorted(table["affinity_requested"].unique())
    levels = sorted(table["epsilon"].unique())
    layers = {column: look for column, look in _LAYERS.items() if column in table}
    figure.set_size_inches(WIDTH, 1.5 + 1.05 * len(rows))
    grid = figure.subplots(len(rows), len(affinities), sharex=True, sharey=True, squeeze=False)
    for line, ((size, method), part) in zip(grid, rows, strict=True):
        line[0].set_ylabel(f"{size} size, {method_label(method)}\nshare of picks")
        for affinity, trials in part.groupby("affinity_requested"):
            column = affinities.index(affinity)
            _bars(line[column], trials, levels, layers)
            grid[0, column].set_title(f"ρ = {trials['affinity'].iloc[0]:.3g}")
    for axes in grid[-1]:
        axes.set_xticks(range(len(levels)), [f"{level:g}" for level in levels], rotation=90)
        axes.set_xlabel("noise level ε")
    handles = [Patch(color=colour, label=label) for label, colour in layers.values()]
    handles.append(Patch(label="undecided", **_UNDECIDED))  # type: ignore[arg-type]
    note = f"means of {table['trial'].nunique()} trials"
    figure.legend(handles=handles, loc="outside lower center", ncols=4, title=note, title_fontsize=7.5)


def _bars(axes: Axes, trials: pd.DataFrame, levels: list[float], layers: dict[str, tuple[str, str]]) -> None:
    means = trials.groupby("epsilon")[[*layers, "undecided"]].mean()
    places = np.searchsorted(levels, means.index)
    for column, (_, colour) in layers.items():
        axes.bar(places, means[column], color=colour)
    axes.bar(places, means["undecided"], bottom=means["guaranteed"], **_UNDECIDED)  # type: ignore[arg-type]
    axes.set(ylim=(0, 1), yticks=(0, 0.5, 1))
    axes.grid(False, axis="x")
