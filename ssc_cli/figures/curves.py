"""Means over trials with their 95% intervals, a line for each method: Figs. 6-16 and their relatives."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ssc_cli.figures.style import WIDTH, method_label, method_style
from ssc_cli.results.statistics import mean_intervals

LABELS = {
    "m": "iteration $m$ (picks)",
    "m_max": r"$m_\mathrm{max}$ (picks)",
    "snr_db": "SNR (dB)",
    "epsilon": "noise level ε (point lengths)",
    "subjects": "number of subjects $L$",
    "r_par": r"$\bar r_m^{\,\parallel}$ (point lengths)",
    "r_perp": r"$\bar r_m^{\perp}$ (point lengths)",
    "residual": "residual (point lengths)",
    "aod_deg": r"mean AoD $\phi_m$ (degrees)",
    "p_correct": "$P_m$ (fraction of picks)",
    "ccr": "CCR (fraction of points)",
    "milliseconds": "coding time (ms)",
}
_PANEL_TITLES = {
    "affinity": "ρ = {:.3g}",
    "epsilon": "ε = {:g}",
    "snr_db": "{:.3g} dB",
    "subjects": "{:g} subjects",
    "scores": "{}",
}
_FRACTIONS = ("ccr", "p_correct")
_MAX_COLUMNS = 5


def draw_means(axes: Axes, table: pd.DataFrame, x: str, y: str, **style: Any) -> None:
    """A band where there is a curve, a bar where there is a single point."""
    for method, rows in table.groupby("method", sort=False):
        means = mean_intervals(rows, [x], y)
        look = method_style(method) | style
        low, high = means["mean"] - means["half"], means["mean"] + means["half"]
        if y in _FRACTIONS:
            low, high = low.clip(lower=0), high.clip(upper=1)
        axes.plot(means[x], means["mean"], markevery=max(len(means) // 15, 1), **look)
        if len(means) > 1:
            axes.fill_between(means[x], low, high, color=look["color"], alpha=0.2, linewidth=0)
        else:
            axes.vlines(means[x], low, high, color=look["color"])
    if x in ("m", "m_max", "subjects"):
        axes.xaxis.set_major_locator(
            MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=min(table[x].nunique(), 3))
        )


def panel_title(keys: Sequence[str], values: Sequence[object]) -> str:
    return ", ".join(_PANEL_TITLES[key].format(value) for key, value in zip(keys, values, strict=True))


def add_legend(figure: Figure, table: pd.DataFrame) -> None:
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    trials = table["trial"].nunique()
    note = f"means of {trials} trials, with 95% intervals" if trials > 1 else "one trial, so no intervals"
    columns = len(entries) if len(entries) <= 5 else 4
    figure.legend(entries.values(), entries, loc="outside lower center", ncols=columns, title=note, title_fontsize=7.5)


def curve_grid(figure: Figure, table: pd.DataFrame, x: str, ys: Sequence[str], panels: Sequence[str] = ()) -> None:
    """A row for each of `ys`, and a column for each value of `panels`. Many columns wrap."""
    groups = list(table.groupby(list(panels))) if panels else [((), table)]
    columns = min(table[panels[-1]].nunique() if len(panels) > 1 else len(groups), _MAX_COLUMNS)
    bands = -(-len(groups) // columns)
    rows = bands * len(ys)
    figure.set_size_inches(WIDTH if columns > 1 else 0.7 * WIDTH, 1.3 + (1.75 if rows > 1 else 2.2) * rows)
    grid = figure.subplots(rows, columns, sharex=True, sharey="row", squeeze=False)
    for index, (values, part) in enumerate(groups):
        band, column = divmod(index, columns)
        stack = grid[band * len(ys) : (band + 1) * len(ys), column]
        stack[0].set_title(panel_title(panels, values))
        for axes, y in zip(stack, ys, strict=True):
            draw_means(axes, part, x, y)
            if column == 0:
                axes.set_ylabel(LABELS[y])
    for axes in grid[-1]:
        axes.set_xlabel(LABELS[x])
    for axes in grid.flat:
        axes.set_visible(axes.has_data())
    add_legend(figure, table)


def deviation_by_residual(figure: Figure, table: pd.DataFrame) -> None:
    """Damping takes shorter steps, so AoD is compared where methods have removed as much of the point."""
    table = table.assign(residual=np.hypot(table["r_par"], table["r_perp"]))
    table["residual"] = table.groupby(["affinity", "epsilon", "method", "m"])["residual"].transform("mean")
    curve_grid(figure, table[table["method"] != "tsc"], "residual", ["aod_deg"], ["affinity", "epsilon"])
    figure.axes[0].invert_xaxis()


def method_dots(figure: Figure, table: pd.DataFrame) -> None:
    means = mean_intervals(table, ["method"], "ccr").sort_values("mean")
    figure.set_size_inches(0.7 * WIDTH, 1.2 + 0.25 * len(means))
    axes = figure.subplots()
    for row in means.itertuples():
        look = method_style(row.method)
        axes.errorbar(row.mean, [look.pop("label")], xerr=np.nan_to_num(row.half), markersize=5, **look)
    axes.set(xlim=(0, 1), xlabel=f"{LABELS['ccr']}, mean of {table['trial'].nunique()} seeds with 95% interval")
    axes.margins(y=0.1)


def error_heat_map(figure: Figure, table: pd.DataFrame) -> None:
    methods = list(table.groupby("method", sort=False))
    figure.set_size_inches(max(WIDTH, 2.4 * len(methods)), 3.5)
    grid = figure.subplots(1, len(methods), sharey=True, squeeze=False)[0]
    worst = max(1 - table.groupby(["method", "affinity", "epsilon"])["ccr"].mean().min(), 0.01)
    for axes, (method, rows) in zip(grid, methods, strict=True):
        errors = 1 - rows.pivot_table("ccr", index="epsilon", columns="affinity")
        mesh = axes.pcolormesh(
            errors.columns, errors.index, errors, cmap="cividis", vmin=0, vmax=worst, rasterized=True
        )
        axes.set(title=method_label(method), xlabel="affinity ρ")
        axes.grid(False)
    grid[0].set_ylabel(LABELS["epsilon"])
    figure.colorbar(mesh, ax=grid, label=f"1 − CCR (fraction), mean of {table['trial'].nunique()} trials")
