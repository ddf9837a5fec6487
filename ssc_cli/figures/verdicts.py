"""A map of where claims hold and fail: a square for each cell."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ssc_cli.figures.captions import plain
from ssc_cli.figures.style import BLUE, DARK_TEAL, PALE_GREY, VERMILION, WIDTH

Key = Mapping[str, tuple[str, str]]  # Each call's colour and meaning. "fails" is also marked with a cross.
_UNDECIDED = {
    "ceiling": ("#EFEFFB", "both all but perfect"),
    "level": (PALE_GREY, "too small to count"),
    "open": ("#F7E9B8", "undecided"),
}
BY_CLAIM: Key = {"holds": (DARK_TEAL, "holds"), "fails": ("#B0103C", "fails (×)"), **_UNDECIDED}
BY_WINNER: Key = {"holds": (BLUE, "MP ahead"), "fails": (VERMILION, "OMP ahead (×)"), **_UNDECIDED}
_ROW_INCHES = 0.15


def verdict_map(figure: Figure, sections: Mapping[str, pd.DataFrame], key: Key) -> None:
    """Each section, named by its x-axis, has the columns `row`, `block`, `x` and `call`."""
    heights = [cells["row"].nunique() for cells in sections.values()]
    figure.set_size_inches(WIDTH, 0.7 + 0.68 * len(heights) + _ROW_INCHES * sum(heights))
    grid = figure.subplots(len(heights), height_ratios=heights, squeeze=False)[:, 0]
    for axes, (name, cells) in zip(grid, sections.items(), strict=True):
        _section(axes, cells, key)
        axes.set_xlabel(name, labelpad=1, fontsize=8)
    handles = [Patch(color=colour, label=meaning) for colour, meaning in key.values()]
    figure.legend(handles=handles, loc="outside lower center", ncols=len(key), handlelength=1)


def _section(axes: Axes, cells: pd.DataFrame, key: Key) -> None:
    rows = list(cells["row"].unique())
    blocks = list(cells["block"].unique())
    xs = sorted(cells["x"].unique())
    pitch = len(xs) + 1
    columns = cells["block"].map(blocks.index) * pitch + cells["x"].map(xs.index)
    lines = cells["row"].map(rows.index)
    picture = np.ones((len(rows), len(blocks) * pitch - 1, 3))
    picture[lines, columns] = [to_rgb(key[call][0]) for call in cells["call"]]
    edges = [np.arange(size + 1) - 0.5 for size in picture.shape[1::-1]]
    axes.pcolormesh(*edges, picture, edgecolors="white", linewidth=0.3)
    failed = cells["call"] == "fails"
    axes.plot(columns[failed], lines[failed], "wx", markersize=2.5, markeredgewidth=0.7)
    shown = range(len(xs)) if picture.shape[1] < 45 else sorted({0, len(xs) - 1})
    ticks = {block * pitch + index: plain(xs[index]) for block in range(len(blocks)) for index in shown}
    axes.set_xticks(list(ticks), list(ticks.values()), fontsize=6.5)
    axes.set_yticks(range(len(rows)), rows, fontsize=7.5)
    for index, block in enumerate(blocks):
        title = block.replace(", ", "\n") if len(blocks) > 4 else block
        axes.text(index * pitch + (len(xs) - 1) / 2, -0.6, title, ha="center", va="bottom", fontsize=7)
    axes.invert_yaxis()
    axes.tick_params(length=0, pad=2)
    axes.spines[:].set_visible(False)
    axes.grid(False)
