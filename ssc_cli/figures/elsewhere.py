"""Which of MP and OMP to expect to win, model by model."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ssc_cli.figures.style import BLUE, GREY, VERMILION, WIDTH

_OFFSET = 0.17  # of a row
_MARK: dict[str, Any] = {"marker": "o", "markersize": 4.5, "linestyle": ""}


def leads_by_model(figure: Figure, panels: Mapping[str, pd.DataFrame], usual_picks: int) -> None:
    """Each panel has a row for each `change`, with MP's `usual` and `tuned` lead and their `_half` widths."""
    spans = [_span(rows) for rows in panels.values()]
    figure.set_size_inches(WIDTH if len(panels) > 1 else 0.6 * WIDTH, 1.7 + 0.26 * max(map(len, panels.values())))
    widths = [high - low for low, high in spans]  # So that all panels have one scale.
    grid = figure.subplots(1, len(panels), width_ratios=widths, squeeze=False)[0]
    labelled: list[str] = []
    for axes, (title, rows), span in zip(grid, panels.items(), spans, strict=True):
        axes.axvline(0, color="black", linewidth=0.8)
        _marks(axes, 100 * rows["usual"], 100 * rows["usual_half"], -_OFFSET, is_filled=False)
        _marks(axes, 100 * rows["tuned"], 100 * rows["tuned_half"], _OFFSET, is_filled=True)
        names = [name.replace("N_l", "$N_l$") for name in rows["change"]]
        axes.set_yticks(range(len(rows)), names if names != labelled else [""] * len(names))
        labelled = names
        axes.set(title=title, xlim=span, ylim=(len(rows) - 0.5, -0.5))
        axes.tick_params(axis="y", length=0)
        axes.spines["left"].set_visible(False)
    entries = {
        f"with {usual_picks} picks each": Line2D([], [], color="black", markerfacecolor="white", **_MARK),
        "each at its best number": Line2D([], [], color="black", **_MARK),
        "MP ahead": Line2D([], [], color=BLUE, linewidth=3),
        "OMP ahead": Line2D([], [], color=VERMILION, linewidth=3),
    }
    note = "MP's lead in accuracy, in percentage points, with 95% intervals"
    figure.legend(entries.values(), entries, loc="outside lower center", ncols=4, title=note, handlelength=1.2)


def _span(rows: pd.DataFrame) -> tuple[float, float]:
    leads = 100 * rows[["usual", "tuned"]].to_numpy()
    return min(leads.min(), 0) - 4, max(leads.max(), 0) + 4


def _marks(axes: Axes, leads: pd.Series, halves: pd.Series, offset: float, is_filled: bool) -> None:
    """Grey where the interval holds zero."""
    colours = np.select([leads > halves, leads < -halves], [BLUE, VERMILION], GREY)
    for row, (lead, half, colour) in enumerate(zip(leads, halves, colours, strict=True)):
        face = colour if is_filled else "white"
        axes.errorbar(lead, row + offset, xerr=half, color=colour, markerfacecolor=face, linewidth=1, **_MARK)
