"""Means over trials with their 95% confidence intervals, a line for each method: Figs. 6-16 and their relatives."""

from collections.abc import Iterator, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ssc_cli.figures.style import GREY, WIDTH, as_text, method_style
from ssc_cli.results.axes import AXES, axis, case_name, plain
from ssc_cli.results.metrics import metric_named
from ssc_cli.results.names import method_label
from ssc_cli.results.table import Table

_BLIND: dict[str, Any] = {"color": GREY, "linestyle": ":", "label": "random direction"}
_LEVEL_MARKERS = "os^Dv"
_MAX_COLUMNS = 5
_AT_EITHER_END = 16  # letters
_PERFECT = 0.999  # CCR
_NEARLY_ONE = 0.9
_LOGARITHMIC_FROM = 50  # the ratio of the largest value to the least


def draw_means(axes: Axes, table: Table, x: str, y: str, order: Sequence[Any] = ()) -> None:
    """A band where there is a curve, a bar where there is a single point. Values that are text stand in `order`."""
    summary = table.summarise(y, [x])
    is_numeric = pd.api.types.is_numeric_dtype(summary[x])
    summary["x"] = summary[x] if is_numeric else [list(order).index(value) for value in summary[x]]
    for method in table.methods:
        means = summary[summary["method"] == method].sort_values("x")
        if means["mean"].isna().all():  # A metric may need what this method does not give.
            continue
        look = method_style(method)
        xs, mean, half = means[["x", "mean", "half"]].to_numpy(float).T
        low, high = (
            np.clip([mean - half, mean + half], 0, 1) if metric_named(y).is_fraction else (mean - half, mean + half)
        )
        axes.plot(xs, mean, markevery=max(len(means) // 15, 1), **look)
        if len(means) > 1:
            axes.fill_between(xs, low, high, color=look["color"], alpha=0.2, linewidth=0)
        else:
            axes.vlines(xs, low, high, color=look["color"])
    if y in ("seconds", "milliseconds"):
        axes.set_yscale("log")
    values = summary[x]
    if not is_numeric:
        axes.set_xticks(range(len(order)), [as_text(shortened(value)) for value in order])
    elif axis(x).may_be_logarithmic and 0 < _LOGARITHMIC_FROM * values.min() < values.max():
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:g}")
    elif axis(x).is_whole or (x not in AXES and (values % 1 == 0).all()):
        axes.xaxis.set_major_locator(
            MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=min(values.nunique(), 3))
        )


def shortened(value: Any) -> Any:
    """A swept value may be a long list."""
    if isinstance(value, str) and len(value) > 2 * _AT_EITHER_END:
        return f"{value[:_AT_EITHER_END]}…{value[-_AT_EITHER_END:]}"
    return value


def what_is_drawn(table: Table, with_intervals: bool = True) -> str:
    """Such as 'untuned; means of 20 trials, with 95% confidence intervals'."""
    count = table.rows[table.unit].nunique()
    most = "up to " * (table.unit != "trial")  # Trials that draw the same people count once.
    note = f"means of {most}{count} {table.unit_name}s" if count > 1 else f"one {table.unit_name}"
    note += ", with 95% confidence intervals" * (with_intervals and count > 1)
    if "ccr" not in table.metrics:
        return note
    return f"{'each setting as it is' if table.hyperparameters else table.tuning.words}; {note}"


def add_legend(figure: Figure, table: Table) -> None:
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    columns = len(entries) if len(entries) <= 5 else 4
    figure.legend(entries.values(), entries, loc="outside lower center", ncols=columns or 1, title=what_is_drawn(table))


def curve_grid(
    figure: Figure, table: Table, x: str, ys: Sequence[str], panels: Sequence[str] = (), is_whole_range: bool = False
) -> None:
    """A row for each of `ys`, and a column for each value of `panels`. Many columns wrap.

    The CCR over its whole range has a line at chance, and each column ends where the methods stay perfect.
    """
    groups = list(table.groups(panels))
    columns = min(table.rows[panels[-1]].nunique() if len(panels) > 1 else len(groups), _MAX_COLUMNS)
    bands = -(-len(groups) // columns)
    rows = bands * len(ys)
    figure.set_size_inches(WIDTH if columns > 1 else 0.7 * WIDTH, 1.3 + (1.6 if rows > 1 else 2.2) * rows)
    grid = figure.subplots(rows, columns, sharex="col" if is_whole_range else True, sharey="row", squeeze=False)
    for index, (values, part) in enumerate(groups):
        band, column = divmod(index, columns)
        stack = grid[band * len(ys) : (band + 1) * len(ys), column]
        stack[0].set_title(as_text(case_name(panels, map(shortened, values), table.rows)))
        for axes, y in zip(stack, ys, strict=True):
            draw_means(axes, part, x, y, table.values(x))
            if is_whole_range and x == "snr_db" and bands == 1:
                _end_at_the_ceiling(axes, part.rows)
            if is_whole_range and "chance" in part.rows:
                axes.axhline(part.rows["chance"].iloc[0], color=GREY, linestyle=":", label="chance")
            if y == "aod_deg" and "blind_angle" in part.rows:
                axes.axhline(part.rows["blind_angle"].iloc[0], **_BLIND)
            if column == 0:
                axes.set_ylabel(as_text(metric_named(y).label))
    for axes in grid[-1]:
        axes.set_xlabel(as_text(axis(x).label))
    for axes in grid.flat:
        axes.set_visible(axes.has_data())
    for axes, y in zip(grid[:, 0], cycle(ys)):
        if metric_named(y).is_fraction and _NEARLY_ONE < axes.get_ylim()[1] < 1:
            axes.set_ylim(top=1)  # So that the highest values have a tick above them.
    add_legend(figure, table)


def _end_at_the_ceiling(axes: Axes, table: pd.DataFrame) -> None:
    lowest = table.pivot_table("ccr", "snr_db", "method").min(axis=1)
    stays_perfect = lowest[::-1].cummin()[::-1] >= _PERFECT
    if 2 < stays_perfect.sum() < len(lowest) - 1:
        first, last = lowest.index[0], stays_perfect.idxmax()
        axes.set_xlim(first - 0.05 * (last - first), last + 0.05 * (last - first))
        remark = f"at least {_PERFECT}\nfrom {plain(last)} to {plain(lowest.index[-1])} dB"
        axes.text(0.97, 0.2, remark, transform=axes.transAxes, ha="right", fontsize=8)


def _noise_styles(table: pd.DataFrame) -> Iterator[tuple[pd.DataFrame, dict[str, Any]]]:
    """Each method at each noise level. The level sets the marker, and a louder one is paler."""
    levels = sorted(table["epsilon"].unique())
    for (epsilon, method), rows in table.groupby(["epsilon", "method"], sort=False):
        look = method_style(method)
        rank = levels.index(epsilon)
        strength = 1 - 0.3 * rank / max(len(levels) - 1, 1)
        ink = 1 - np.array(to_rgb(look["color"]))
        colour = tuple(1 - strength * ink)
        face = "none" if look["markerfacecolor"] == "none" else colour
        own = {"color": colour, "marker": _LEVEL_MARKERS[rank % len(_LEVEL_MARKERS)], "markerfacecolor": face}
        yield rows, look | own | {"label": f"{look['label']}, ε = {epsilon:g}"}


def correct_by_angle(figure: Figure, table: pd.DataFrame) -> None:
    groups = list(table.groupby("affinity"))[:_MAX_COLUMNS]
    figure.set_size_inches(WIDTH if len(groups) > 1 else 0.7 * WIDTH, 3.3 + 0.2 * table["method"].nunique())
    grid = figure.subplots(1, len(groups), sharex=True, sharey=True, squeeze=False)[0]
    for axes, (affinity, part) in zip(grid, groups, strict=True):
        for rows, look in _noise_styles(part.assign(right=part["picks"] * part["p_correct"])):
            bins = rows.groupby("aod_deg")[["right", "picks"]].sum().query("picks >= 30")
            axes.plot(bins.index, bins["right"] / bins["picks"], **look)
        if "blind_angle" in part:
            axes.axvline(part["blind_angle"].iloc[0], **_BLIND)
        axes.set(title=f"ρ = {affinity:.3g}", xlabel="AoD before it (degrees)", ylim=(0, 1.03))
    grid[0].set_ylabel("fraction correct, last iteration")
    note = f"{table['trial'].nunique()} trials pooled; bins of at least 30 points"
    columns = min(table["epsilon"].nunique() + ("blind_angle" in table), 4)
    figure.legend(*grid[0].get_legend_handles_labels(), loc="outside lower center", ncols=columns, title=note)


def deviation_by_residual(figure: Figure, table: Table) -> None:
    """Damping takes shorter steps, so AoD is compared where methods have removed as much of the point."""
    rows = table.rows.assign(residual=np.hypot(table.rows["r_par"], table.rows["r_perp"]))
    rows["residual"] = rows.groupby([*table.case, "method"])["residual"].transform("mean")
    curve_grid(figure, table.with_rows(rows), "residual", ["aod_deg"], ["affinity", "epsilon"])
    figure.axes[0].invert_xaxis()


def method_dots(figure: Figure, table: Table, metric: str = "ccr") -> None:
    means = table.summarise(metric, []).sort_values("mean")
    figure.set_size_inches(0.7 * WIDTH, 1.4 + 0.25 * len(means))
    axes = figure.subplots()
    for row in means.itertuples():
        look = method_style(row.method)
        look["markersize"] = 5
        axes.errorbar(row.mean, [look.pop("label")], xerr=np.nan_to_num(row.half), **look)
    axes.set_xlabel(as_text(metric_named(metric).label))
    figure.legend([], [], loc="outside lower center", title=what_is_drawn(table))
    if metric_named(metric).is_fraction:
        axes.set_xlim(0, 1)
    axes.margins(y=0.1)


def error_heat_map(figure: Figure, table: Table) -> None:
    figure.set_size_inches(max(WIDTH, 2.4 * len(table.methods)), 3.5)
    grid = figure.subplots(1, len(table.methods), sharey=True, squeeze=False)[0]
    errors = 1 - table.means("ccr", ["epsilon", "affinity"])
    worst = max(errors.max().max(), 0.01)
    for axes, method in zip(grid, table.methods, strict=True):
        cells = errors[method].unstack()
        mesh = axes.pcolormesh(cells.columns, cells.index, cells, cmap="cividis", vmin=0, vmax=worst, rasterized=True)
        axes.set(title=as_text(method_label(method)), xlabel=as_text(axis("affinity").label))
        axes.grid(False)
    grid[0].set_ylabel(as_text(axis("epsilon").label))
    figure.colorbar(mesh, ax=grid, label=f"1 − CCR; {what_is_drawn(table, with_intervals=False)}")
