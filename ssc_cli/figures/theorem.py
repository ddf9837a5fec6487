"""The picks that Theorem 3.2 guarantees, beside those that are right."""

import pandas as pd
from matplotlib.figure import Figure

from ssc_cli.figures.curves import add_legend, draw_means
from ssc_cli.figures.style import WIDTH, method_label


def guaranteed_and_correct(figure: Figure, table: pd.DataFrame) -> None:
    sizes, affinities = list(table["size"].unique()), sorted(table["affinity_requested"].unique())
    levels = sorted(table["epsilon"].unique())
    # The levels are evenly spaced on the axis, since they span decades and include 0.
    table = table.assign(level=table["epsilon"].map(levels.index), at_most=table["guaranteed"] + table["undecided"])
    figure.set_size_inches(WIDTH, 1.6 + 1.8 * len(sizes))
    grid = figure.subplots(len(sizes), len(affinities), sharex=True, sharey=True, squeeze=False)
    for (size, affinity, method), rows in table.groupby(["size", "affinity_requested", "method"], sort=False):
        axes, name = grid[sizes.index(size), affinities.index(affinity)], method_label(method)
        draw_means(axes, rows, "level", "correct", label=f"{name}: right")
        draw_means(
            axes,
            rows,
            "level",
            "guaranteed",
            label=f"{name}: guaranteed",
            marker="^" if method == "mp" else "v",
            linestyle=":",
        )
        if rows["undecided"].any():
            means = rows.groupby("level")[["guaranteed", "at_most"]].mean()
            shading = {"facecolor": "none", "edgecolor": "#999999", "hatch": "/////", "linewidth": 0}
            axes.fill_between(means.index, means["guaranteed"], means["at_most"], label="undecided", **shading)
        axes.set(title=f"{size} size, ρ = {rows['affinity'].iloc[0]:.3g}", ylim=(-0.04, 1.04))
        axes.set_xticks(range(len(levels)), [f"{level:g}" for level in levels], rotation=90)
    for axes in grid[:, 0]:
        axes.set_ylabel("fraction of picks")
    for axes in grid[-1]:
        axes.set_xlabel("ε (point lengths)")
    add_legend(figure, table)
