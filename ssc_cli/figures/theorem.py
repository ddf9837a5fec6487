"""The picks that Theorem 3.2 guarantees, beside those that are certified and those that are right."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ssc_cli.figures.style import BLUE, SKY, WIDTH, method_label

# Each set of picks holds the next, so the bars are drawn over one another.
_LAYERS = {
    "correct": ("right", "#D5D5D5"),
    "certified": ("and certified", SKY),
    "guaranteed": ("and guaranteed by the theorem", BLUE),
}


def guaranteed_and_correct(figure: Figure, table: pd.DataFrame) -> None:
    rows = list(table.groupby(["size", "method"], sort=False))
    affinities = sorted(table["affinity_requested"].unique())
    levels = sorted(table["epsilon"].unique())
    layers = {column: look for column, look in _LAYERS.items() if column in table}
    figure.set_size_inches(WIDTH, 1.5 + 1.05 * len(rows))
    grid = figure.subplots(len(rows), len(affinities), sharex=True, sharey=True, squeeze=False)
    for line, ((size, method), part) in zip(grid, rows, strict=True):
        line[0].set_ylabel(f"{size} size, {method_label(method)}\nshare of picks")
        for affinity, cells in part.groupby("affinity_requested"):
            axes = line[affinities.index(affinity)]
            means = cells.groupby("epsilon")[list(layers)].mean()
            for column, (_, colour) in layers.items():
                axes.bar(np.searchsorted(levels, means.index), means[column], color=colour)
            axes.set(
                ylim=(0, 1), yticks=(0, 0.5, 1), title=f"ρ = {cells['affinity'].iloc[0]:.3g}" * (line[0] is grid[0, 0])
            )
            axes.grid(False, axis="x")
    for axes in grid[-1]:
        axes.set_xticks(range(len(levels)), [f"{level:g}" for level in levels], rotation=90)
        axes.set_xlabel("noise level ε")
    handles = [Patch(color=colour, label=label) for label, colour in layers.values()]
    note = f"means of {table['trial'].nunique()} trials"
    figure.legend(handles=handles, loc="outside lower center", ncols=3, title=note, title_fontsize=7.5)
