"""Which of MP and OMP to expect to win, model by model."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ssc_cli.figures.style import BLUE, GREY, VERMILION, WIDTH
from ssc_cli.results.statistics import is_clear

_OFFSET = 0.21  # of a row
_MARK: dict[str, Any] = {"marker": "o", "markersize": 4.5, "linestyle": ""}
_NUMBER: dict[str, Any] = {"fontsize": 7.5, "ha": "right", "va": "center"}


def differences_by_model(figure: Figure, panels: Mapping[str, pd.DataFrame], usual_m_max: int) -> None:
    """Each panel has a row for each `name`, with MP's `usual` and `tuned` lead and their `_half` widths."""
    tables = list(panels.values())
    columns = min(len(panels), 2)
    heights = [max(map(len, tables[start : start + columns])) for start in range(0, len(tables), columns)]
    figure.set_size_inches(WIDTH if columns > 1 else 0.6 * WIDTH, 1.3 + 0.5 * len(heights) + 0.32 * sum(heights))
    grid = figure.subplots(len(heights), columns, height_ratios=heights, squeeze=False, gridspec_kw={"wspace": 0.06})
    for axes, (title, rows) in zip(grid.flat, panels.items(), strict=False):
        axes.axvline(0, color="black", linewidth=0.8)
        _marks(axes, 100 * rows["usual"], 100 * rows["usual_half"], -_OFFSET, is_filled=False)
        _marks(axes, 100 * rows["tuned"], 100 * rows["tuned_half"], _OFFSET, is_filled=True)
        axes.set_yticks(range(len(rows)), [name.replace("N_l", "$N_l$") for name in rows["name"]], fontsize=8.5)
        axes.set(title=title, ylim=(len(rows) - 0.5, -0.5))
        axes.tick_params(axis="y", length=0)
        axes.spines["left"].set_visible(False)
    for axes in grid.flat:
        axes.set_visible(axes.has_data())
    entries = {
        f"with {usual_m_max} iterations each": Line2D([], [], color="black", markerfacecolor="white", **_MARK),
        "tuned by cross-validation": Line2D([], [], color="black", **_MARK),
        "MP ahead": Line2D([], [], color=BLUE, linewidth=3),
        "OMP ahead": Line2D([], [], color=VERMILION, linewidth=3),
    }
    note = "MP's CCR minus OMP's, in percentage points, with 95% confidence intervals"
    figure.legend(entries.values(), entries, loc="outside lower center", ncols=4, title=note, handlelength=1.2)


def _marks(axes: Axes, advantages: pd.Series, halves: pd.Series, offset: float, is_filled: bool) -> None:
    colours = np.where(is_clear(advantages / 100, halves / 100), np.where(advantages > 0, BLUE, VERMILION), GREY)
    for row, (advantage, half, colour) in enumerate(zip(advantages, halves, colours, strict=True)):
        face = colour if is_filled else "white"
        axes.errorbar(advantage, row + offset, xerr=half, color=colour, markerfacecolor=face, linewidth=1, **_MARK)
        place = axes.get_yaxis_transform()
        axes.text(1.17, row + offset, f"{advantage:+z.1f}".replace("-", "−"), transform=place, color=colour, **_NUMBER)
