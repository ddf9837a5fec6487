"""How the cases were called: a bar for each claim, and a map of who wins with a square for each case."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ssc_cli.figures.style import BLUE, DARK_TEAL, PALE_GREY, PALE_TEAL, WIDTH
from ssc_cli.results.axes import plain

Key = Mapping[str, tuple[str, str, str]]  # Each call's colour, its mark and its meaning. The marks survive in grey.
_EXCUSED = {"ceiling": ("#B9B4E3", "", "both all but perfect"), "floor": ("#B9B4E3", "_", "both near chance")}
_OPEN = ("#F7E9B8", "", "cannot tell")
_BARS = {
    "holds": (DARK_TEAL, "", ("holds",)),
    "too small to count": (PALE_TEAL, "", ("slight", "level")),
    "both perfect, or at chance": ("#B9B4E3", "..", ("ceiling", "floor")),
    "cannot tell": (_OPEN[0], "", ("open",)),
    "fails": ("#D6455F", "////", ("fails",)),
}
_BY_WINNER: Key = {
    "holds": (BLUE, "", "MP ahead"),
    "fails": ("#EE9955", "x", "OMP ahead"),
    **dict.fromkeys(("slight", "level"), (PALE_GREY, "|", "too small to count")),
    "open": _OPEN,
    **_EXCUSED,
}
_MARK: dict[str, Any] = {"color": "black", "linestyle": "", "markersize": 2.5, "markeredgewidth": 0.6}
_ROW_INCHES = 0.15


def verdict_bars(figure: Figure, counts: pd.DataFrame) -> None:
    """A row for each claim, and a column for each call."""
    figure.set_size_inches(WIDTH, 1.5 + 0.22 * len(counts))
    axes = figure.subplots()
    totals = counts.sum(axis=1)
    start = np.zeros(len(counts))
    for meaning, (colour, hatch, calls) in _BARS.items():
        fractions = counts[list(calls)].sum(axis=1) / totals
        look: dict[str, Any] = {"color": colour, "hatch": hatch, "edgecolor": "white", "linewidth": 0}
        axes.barh(counts.index, fractions, 0.72, start, label=meaning, **look)
        start += fractions
    for place, total in enumerate(totals):
        axes.text(1.01, place, f"of {total}", va="center", fontsize=8.5)
    axes.set(xlim=(0, 1), ylim=(len(counts) - 0.5, -0.5), xlabel="fraction of its cases")
    axes.tick_params(axis="y", length=0)
    axes.grid(False)
    figure.legend(loc="outside lower center", ncols=3, handlelength=1.4)


def verdict_map(figure: Figure, sections: Mapping[str, pd.DataFrame]) -> None:
    """Each section, named by its x-axis, has the columns `row`, `block`, `x` and `call`."""
    heights = [cases["row"].nunique() for cases in sections.values()]
    figure.set_size_inches(WIDTH, 0.9 + 0.68 * len(heights) + _ROW_INCHES * sum(heights))
    grid = figure.subplots(len(heights), height_ratios=heights, squeeze=False)[:, 0]
    for axes, (name, cases) in zip(grid, sections.items(), strict=True):
        _section(axes, cases, _BY_WINNER)
        axes.set_xlabel(name, labelpad=1, fontsize=8)
    entries: dict[str, Any] = {
        meaning: (Patch(color=colour), Line2D([], [], marker=mark, **_MARK))
        for colour, mark, meaning in _BY_WINNER.values()
    }
    figure.legend(entries.values(), entries, loc="outside lower center", ncols=4, handlelength=1, fontsize=8)


def _section(axes: Axes, cases: pd.DataFrame, key: Key) -> None:
    rows = list(cases["row"].unique())
    blocks = list(cases["block"].unique())
    xs = sorted(cases["x"].unique())
    pitch = len(xs) + 1
    columns = cases["block"].map(blocks.index) * pitch + cases["x"].map(xs.index)
    lines = cases["row"].map(rows.index)
    picture = np.ones((len(rows), len(blocks) * pitch - 1, 3))
    picture[lines, columns] = [to_rgb(key[call][0]) for call in cases["call"]]
    edges = [np.arange(size + 1) - 0.5 for size in picture.shape[1::-1]]
    axes.pcolormesh(*edges, picture, edgecolors="white", linewidth=0.3)
    for call, (_, mark, _) in key.items():
        has_call = cases["call"] == call
        axes.plot(columns[has_call], lines[has_call], marker=mark, **_MARK)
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
