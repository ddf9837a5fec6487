"""The real CCR against s, with the curve that the heuristic expects."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ssc_cli.figures.style import WIDTH, method_style
from ssc_cli.results.metrics import BUILT_IN_METRICS
from ssc_cli.theory.accuracy import expected_rate


def rate_by_strength(figure: Figure, panels: Mapping[str, pd.DataFrame]) -> None:
    """Each panel has one number of `clusters`, and a row with `theta` and `ccr` for each setting of each method."""
    figure.set_size_inches(WIDTH if len(panels) > 1 else 0.6 * WIDTH, 3.9)
    grid = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
    entries: dict[Any, Any] = {}
    for axes, (title, cases) in zip(grid, panels.items(), strict=True):
        for method, rows in cases.groupby("method", sort=False):
            look = method_style(method) | {"linestyle": "", "markersize": 3, "markeredgewidth": 0.5, "alpha": 0.75}
            (entries[look["label"]],) = axes.plot(rows["theta"], rows["ccr"], **look)
        theta = np.linspace(0, cases["theta"].max(), 200)
        expected = expected_rate(theta, cases["clusters"].iloc[0])
        (curve,) = axes.plot(theta, expected, color="black", linewidth=1.3, zorder=1, label="the formula")
        axes.set(title=title, xlabel="signal strength $s$", ylim=(0, 1.03))
    grid[0].set_ylabel(BUILT_IN_METRICS["ccr"].label)
    entries["the formula"] = curve
    note = "A mark is the mean of one setting of one method on one kind of data."
    figure.legend(entries.values(), entries, loc="outside lower center", ncols=5, title=note, markerscale=1.6)
