"""The figures of a run with several sizes: a score against one size, or the phase diagram over two."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from ssc_cli.figures import captions
from ssc_cli.figures.curves import curve_grid
from ssc_cli.figures.layout import room_for_panels
from ssc_cli.figures.plate import Plate
from ssc_cli.figures.style import VERMILION, as_text, method_style
from ssc_cli.results.axes import AXES, as_stem, cell_name, own_name, plain, swept_axes
from ssc_cli.results.measures import MEASURES
from ssc_cli.results.names import method_label
from ssc_cli.results.statistics import mean_intervals

_MOST_LEVELS = 4  # of noise, and of the affinity
_MOST_FIGURES = 12
_MOST_COLUMNS = 3
_WIDEST_PANEL = 2.3  # inches
_ROOMY = 1.7  # inches. A narrower panel's axes get only their symbols.
_TICKS_AN_INCH = 3
_LEAD = "lead in percentage points (dot: beyond chance)"
_PHASE = "The lead is over the best rival in each cell. A dot marks one whose paired 95% interval leaves out zero."
_OWN_DRAWS = "Each size has its own draws."
_ONE_DRAW = "All the values share a trial's draw."
_LEAST_LEAD_SHOWN = 5  # percentage points, at either end of the colour scale


def plates(stem: str, subject: str, name: str, rows: pd.DataFrame, value: str, own: list[str]) -> Iterator[Plate]:
    """Of more than two sizes, the two with most values make the diagram, and each value of the rest has its own."""
    rows = rows.dropna(subset=value)
    sizes = swept_axes(rows)
    shown = sorted(sorted(sizes, key=lambda size: -rows[size].nunique())[:2], key=sizes.index)
    levels = noise_axis(rows)
    if "affinity" in rows:  # The affinity that is reached may follow the size.
        rows = rows.assign(reached=rows["affinity"], affinity=rows["affinity_requested"])
        is_set_by_size = rows["affinity"].nunique() > 1 and rows.groupby(sizes)["affinity"].nunique().max() == 1
        levels = levels if is_set_by_size else ["affinity", *levels]
    drawn = rows
    for level in levels:
        drawn = drawn[drawn[level].isin(evenly_spaced(sorted(rows[level].unique()), _MOST_LEVELS))]

    if len(sizes) == 1:
        (size,) = sizes
        panels = sorted(levels, key=lambda level: drawn[level].nunique() > 1)  # The last runs across the page.
        yield Plate(
            f"{stem}_by_{own_name(size)}",
            f"{subject}, against {AXES[size].symbol}",
            table=name,
            description=(_OWN_DRAWS if size in AXES else _ONE_DRAW) + _left_out(len(drawn) < len(rows)),
            draw=partial(curve_grid, table=drawn, x=size, ys=[value], panels=panels),
            result=partial(captions.widest_gaps, drawn, [value], [*levels, size]),
            notice=_affinities_reached(drawn),
        )
        return
    fixed = [*(size for size in sizes if size not in shown), *levels]
    groups = evenly_spaced(list(drawn.groupby(fixed)) if fixed else [((), drawn)], _MOST_FIGURES)
    is_partial = sum(len(part) for _, part in groups) < len(rows)
    for values, part in groups:
        varying = [file_ending(key, each) for key, each in zip(fixed, values, strict=True) if rows[key].nunique() > 1]
        yield Plate(
            f"{stem}_phase{''.join(varying)}",
            f"{subject}, at {cell_name(fixed, values)}".removesuffix(", at "),
            table=name,
            description=(_PHASE if MEASURES[value].is_share else "") + _left_out(is_partial),
            draw=partial(phase_diagram, table=part, x=shown[0], y=shown[1], value=value, own=own),
            notice=_affinities_reached(part),
            result=partial(captions.widest_gaps, part, [value], shown),
        )


def noise_axis(rows: pd.DataFrame) -> list[str]:
    """None if the noise cannot reach the model. Without any noise, the SNR is infinite."""
    has_an_snr = "snr_db" in rows and np.isfinite(rows["snr_db"]).all()
    return list(rows.filter(["snr_db" if has_an_snr else "epsilon"]))


def case_axes(rows: pd.DataFrame) -> list[str]:
    """Those that name a case at one size, with the noise last."""
    return [*rows.filter(["affinity", "subjects"]), *noise_axis(rows)]


def file_ending(column: str, value: Any) -> str:
    text = as_stem(value.replace(":", "_")) if isinstance(value, str) else f"{value:g}"
    return f"_{own_name(column)}_{text}"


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


def phase_diagram(figure: Figure, table: pd.DataFrame, x: str, y: str, value: str, own: list[str]) -> None:
    """A panel for each method, and one for the lead of the user's `own`, or else of the first."""
    methods = list(table["method"].unique())
    has_lead = len(methods) > 1 and MEASURES[value].is_share  # Of a user's metric, less may be better.
    count = len(methods) + has_lead
    width = figure.get_figwidth()
    columns = min(2 if count == 4 else count, _MOST_COLUMNS, room_for_panels(width))
    rows = -(-count // columns)
    panel_width = min((width - 0.7) / columns, _WIDEST_PANEL)
    figure.set_size_inches(min(width, 1.3 + panel_width * columns), 2.4 + (0.3 + 0.7 * panel_width) * rows)
    grid = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False)
    panels = list(grid.flat)
    means = table.pivot_table(value, index=y, columns=["method", x], dropna=False)
    low, high = means.min(axis=None), means.max(axis=None)
    if MEASURES[value].is_share:
        low, high = min(low, 0.9), 1
    for axes, method in zip(panels, methods, strict=False):
        mesh = axes.pcolormesh(means[method], cmap="cividis", vmin=low, vmax=high)
        axes.set_title(method_label(method))
    trials = table["trial"].nunique()
    note = f"mean of {trials} trials" if trials > 1 else "one trial"
    scales = [(mesh, f"{MEASURES[value].label}, {note}")]
    if has_lead:
        scales.insert(0, (_lead(panels[len(methods)], table, x, y, value, next(iter(own), methods[0])), _LEAD))
    for mesh, label in scales:
        figure.colorbar(mesh, ax=grid, location="bottom", aspect=35, shrink=0.9, pad=0.02, label=label)

    x_label, y_label = (
        AXES[size].label if panel_width > _ROOMY or size not in AXES else f"${AXES[size].symbol}$" for size in (x, y)
    )
    for place, axes in enumerate(panels):
        axes.set_visible(place < count)
        axes.grid(False)
        if place + columns >= count:
            axes.set_xlabel(x_label)
            axes.tick_params(labelbottom=True)
        if place % columns == 0:
            axes.set_ylabel(y_label)
    for axis, size in ((panels[0].xaxis, x), (panels[0].yaxis, y)):
        ticks = list(enumerate(sorted(table[size].unique())))
        ticks = ticks[:: -(-len(ticks) // math.ceil(_TICKS_AN_INCH * panel_width))]
        axis.set_ticks([place + 0.5 for place, _ in ticks], [as_text(plain(each)) for _, each in ticks])


def _lead(axes: Axes, table: pd.DataFrame, x: str, y: str, value: str, first: str) -> Any:
    """Over the best rival in each cell. A dot for `first` needs it to be clear of every rival there."""
    keys = [x, y, "trial"]
    is_first = table["method"] == first
    pairs = table[~is_first].merge(table.loc[is_first, [*keys, value]], on=keys, suffixes=("", " of first"))
    pairs["lead"] = 100 * (pairs[f"{value} of first"] - pairs[value])
    leads = mean_intervals(pairs, [x, y, "method"], "lead").sort_values("mean", kind="stable")
    leads["is_ahead"] = leads["mean"] > leads["half"]
    leads["is_ahead"] = leads.groupby([x, y])["is_ahead"].transform("all")
    least = leads.drop_duplicates([x, y])
    least = least.assign(is_clear=least["is_ahead"] | (least["mean"] < -least["half"]))
    means, is_clear = (least.pivot(index=y, columns=x, values=column) for column in ("mean", "is_clear"))

    rival, *more = pairs["method"].unique()
    rival_colour = VERMILION if more else method_style(rival)["color"]
    scale = LinearSegmentedColormap.from_list("lead", [rival_colour, "white", method_style(first)["color"]])
    widest = max(means.abs().max(axis=None), _LEAST_LEAD_SHOWN)
    mesh = axes.pcolormesh(means, cmap=scale, vmin=-widest, vmax=widest)
    clear_rows, clear_columns = np.nonzero(is_clear.eq(True).to_numpy())
    axes.plot(clear_columns + 0.5, clear_rows + 0.5, "o", color="black", markeredgecolor="white", markersize=4)
    axes.set_title(f"{method_label(first)} − {'best rival' if more else method_label(rival)}")
    return mesh
