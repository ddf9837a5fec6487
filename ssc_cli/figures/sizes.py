"""The figures of a run with several sizes: a score against one size, or the phase diagram over two."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from ssc_cli.figures import captions
from ssc_cli.figures.curves import curve_grid, shortened, what_is_drawn
from ssc_cli.figures.layout import room_for_panels
from ssc_cli.figures.spec import FigureSpec
from ssc_cli.figures.style import VERMILION, as_text, method_style
from ssc_cli.results.axes import AXES, as_stem, axis, case_name, display_name, plain
from ssc_cli.results.metrics import metric_named
from ssc_cli.results.names import method_label
from ssc_cli.results.statistics import ALPHA
from ssc_cli.results.table import Table

_MOST_LEVELS = 4  # of any one axis that makes panels
_MOST_FIGURES = 12
_MOST_PANELS = 12
_MOST_COLUMNS = 3
_WIDEST_PANEL = 2.3  # inches
_ROOMY = 1.7  # inches. A narrower panel's axes get only their symbols.
_TICKS_AN_INCH = 3
_LEAD = "difference in percentage points (dot: beyond chance)"
_PHASE = (
    "The difference is over the best rival in each case. A dot marks one whose paired 95% confidence interval leaves "
    "out zero."
)
_OWN_DRAWS = "Each size has its own draws."
_ONE_DRAW = "All the values share a trial's draw."
_LEAST_LEAD_SHOWN = 5  # percentage points, at either end of the colour scale


def curves(
    key: int | str, subject: str, description: str, name: str, table: Table, x: str, ys: Sequence[str], *panels: str
) -> FigureSpec:
    """Means against `x`, with a panel for each value of `panels`."""
    draw = partial(curve_grid, table=table, x=x, ys=ys, panels=panels)
    result = partial(captions.widest_gaps, table, ys, [*panels, x])
    return FigureSpec(
        key, subject, description, name, draw, result, metric=" ".join(ys), points=table.rows[x].nunique()
    )


def last_iteration(table: Table) -> Table:
    return table.where(table.rows["m"] == table.rows.groupby("method")["m"].transform("max"))


def figure_specs(stem: str, subject: str, name: str, table: Table, metric: str, own: list[str]) -> Iterator[FigureSpec]:
    """Of more than two sizes, the two with most values make the diagram, and each value of the rest has its own."""
    rows = table.rows
    sizes = table.swept
    levels = [key for key in table.conditions if key in ("snr_db", "epsilon")]
    if "affinity" in rows:  # The affinity that is reached may follow the size.
        rows = rows.assign(reached=rows["affinity"], affinity=rows["affinity_requested"])
        is_set_by_size = rows["affinity"].nunique() > 1 and rows.groupby(sizes)["affinity"].nunique().max() == 1
        levels = levels if is_set_by_size else ["affinity", *levels]
    drawn = some_values(table.with_rows(rows), levels)

    for size in sizes if len(sizes) == 1 or metric == "seconds" else ():
        others = [each for each in sizes if each != size]
        shown = some_cases(drawn, [*others, *levels]) if others else drawn
        panels = sorted([*others, *levels], key=lambda key: shown.rows[key].nunique() > 1)  # The last runs across.
        description = (_OWN_DRAWS if size in AXES else _ONE_DRAW) + _left_out(len(shown.rows) < len(rows))
        against = f"{subject}, against {axis(size).symbol}"
        spec = curves(f"{stem}_by_{as_stem(size)}", against, description, name, shown, size, [metric], *panels)
        yield replace(spec, notice=_affinities_reached(shown.rows))
    if len(sizes) == 1 or metric == "seconds":
        return
    x, y = sorted(sorted(sizes, key=lambda size: -rows[size].nunique())[:2], key=sizes.index)
    fixed = [*(size for size in sizes if size not in (x, y)), *levels]
    groups = evenly_spaced(list(drawn.groups(fixed)), _MOST_FIGURES)
    is_partial = sum(len(part.rows) for _, part in groups) < len(rows)
    for values, part in groups:
        varying = [
            file_ending(rows, key, each) for key, each in zip(fixed, values, strict=True) if rows[key].nunique() > 1
        ]
        yield FigureSpec(
            f"{stem}_phase{''.join(varying)}",
            f"{subject}, at {case_name(fixed, values, rows)}".removesuffix(", at "),
            table=name,
            description=(_PHASE if metric_named(metric).is_fraction else "") + _left_out(is_partial),
            draw=partial(phase_diagram, table=part, x=x, y=y, metric=metric, own=own),
            notice=_affinities_reached(part.rows),
            result=partial(captions.widest_gaps, part, [metric], [x, y]),
            metric=metric,
            points=rows[x].nunique(),
        )


def some_values(table: Table, keys: Sequence[str]) -> Table:
    for key in keys:
        table = table.having(key, *evenly_spaced(table.values(key), _MOST_LEVELS))
    return table


def some_cases(table: Table, keys: Sequence[str]) -> Table:
    """As many as a figure has panels for."""
    groups = evenly_spaced(list(some_values(table, keys).groups(keys)), _MOST_PANELS)
    return table.with_rows(pd.concat(part.rows for _, part in groups))


def file_ending(rows: pd.DataFrame, column: str, value: Any) -> str:
    """With six digits, or as many as tell the value from the others."""
    text = value if isinstance(value, str) else max(f"{value:g}", plain(value, rows[column].unique()), key=len)
    return f"_{as_stem(column)}_{as_stem(text.replace('−', '-'))}"


def evenly_spaced(values: list[Any], most: int) -> list[Any]:
    return [values[round(place)] for place in np.linspace(0, len(values) - 1, min(most, len(values)))]


def _affinities_reached(rows: pd.DataFrame) -> str:
    """Intersecting subspaces seldom have the very affinity that was asked for."""
    if "affinity" not in rows or np.allclose(rows["reached"], rows["affinity"], atol=5e-4):
        return ""
    spans = [
        f"{captions.span_of(part.assign(affinity=part['reached']), ['affinity'])} for {plain(asked)}"
        for asked, part in rows.groupby("affinity")
    ]
    return f"ρ is as asked for. The subspaces reached {'; '.join(spans)}."


def _left_out(some_are: bool) -> str:
    return " Only some of the settings are drawn, and the table has them all." if some_are else ""


def phase_diagram(figure: Figure, table: Table, x: str, y: str, metric: str, own: list[str]) -> None:
    """A panel for each method, and one for the difference of the user's `own`, or else of the first."""
    means = table.means(metric, [y, x]).dropna(axis=1, how="all")
    methods = [method for method in table.methods if method in means]
    has_lead = len(methods) > 1 and metric_named(metric).is_fraction  # Of a user's metric, less may be better.
    count = len(methods) + has_lead
    width = figure.get_figwidth()
    columns = min(2 if count == 4 else count, _MOST_COLUMNS, room_for_panels(width))
    rows = -(-count // columns)
    panel_width = min((width - 0.7) / columns, _WIDEST_PANEL)
    figure.set_size_inches(min(width, 1.3 + panel_width * columns), 2.4 + (0.3 + 0.7 * panel_width) * rows)
    grid = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False)
    panels = list(grid.flat)
    low, high = means.min().min(), means.max().max()
    if metric_named(metric).is_fraction:
        low, high = min(low, 0.9), 1
    for axes, method in zip(panels, methods, strict=False):
        mesh = axes.pcolormesh(_as_grid(means[method], table), cmap="cividis", vmin=low, vmax=high)
        axes.set_title(as_text(method_label(method)))
    scales = [(mesh, f"{as_text(metric_named(metric).label)}; {what_is_drawn(table, with_intervals=False)}")]
    if has_lead:
        first = next(method for method in (*own, *methods) if method in methods)
        scales.insert(0, (_lead(panels[len(methods)], table, x, y, metric, first), _LEAD))
    for mesh, label in scales:
        figure.colorbar(mesh, ax=grid, location="bottom", aspect=35, shrink=0.9, pad=0.02, label=label)

    x_label, y_label = (
        as_text(axis(size).label)
        if panel_width > _ROOMY or size not in AXES or display_name(size)
        else f"${AXES[size].symbol}$"
        for size in (x, y)
    )
    for place, axes in enumerate(panels):
        axes.set_visible(place < count)
        axes.grid(False)
        if place + columns >= count:
            axes.set_xlabel(x_label)
            axes.tick_params(labelbottom=True)
        if place % columns == 0:
            axes.set_ylabel(y_label)
    for side, size in ((panels[0].xaxis, x), (panels[0].yaxis, y)):
        ticks = list(enumerate(table.values(size)))
        ticks = ticks[:: -(-len(ticks) // math.ceil(_TICKS_AN_INCH * panel_width))]
        names = [as_text(shortened(plain(each, table.values(size)))) for _, each in ticks]
        side.set_ticks([place + 0.5 for place, _ in ticks], names)


def _as_grid(values: pd.Series, table: Table) -> pd.DataFrame:
    y, x = values.index.names
    return values.unstack().reindex(index=table.values(y), columns=table.values(x)).astype(float)


def _lead(axes: Axes, table: Table, x: str, y: str, metric: str, first: str) -> Any:
    """Over the best rival in each case. A dot for `first` needs it to be clear of every rival there."""
    leads = table.compare(metric, [y, x])
    leads = leads[leads["method"] == first].set_index([y, x])
    means = 100 * _as_grid(leads["mean"], table)
    is_clear = _as_grid((leads["p"] < ALPHA) | (leads["mean"] < -leads["half"]), table)

    rival, *more = [method for method in table.methods if method != first]
    rival_colour = VERMILION if more else method_style(rival)["color"]
    scale = LinearSegmentedColormap.from_list("lead", [rival_colour, "white", method_style(first)["color"]])
    widest = max(means.abs().max().max(), _LEAST_LEAD_SHOWN)
    mesh = axes.pcolormesh(means, cmap=scale, vmin=-widest, vmax=widest)
    clear_rows, clear_columns = np.nonzero(is_clear.eq(1).to_numpy())
    axes.plot(clear_columns + 0.5, clear_rows + 0.5, "o", color="black", markeredgecolor="white", markersize=4)
    axes.set_title(as_text(f"{method_label(first)} − {'best rival' if more else method_label(rival)}"))
    return mesh
