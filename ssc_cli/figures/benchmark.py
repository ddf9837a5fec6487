"""A benchmark: each method's accuracy and time on each set, or each folder of sets."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ssc_cli.figures.layout import wrap
from ssc_cli.figures.style import PALE_TEAL, WIDTH, as_text
from ssc_cli.results.metrics import metric_named
from ssc_cli.results.names import method_label
from ssc_cli.results.table import Table

LISTED_UP_TO = 20  # A folder with no more files than this has a row for each, here and in the tables.
_COLUMN_INCHES = 0.75  # Room for a method's name.


def row_names(table: pd.DataFrame) -> pd.Series:
    sizes = table.groupby("group")["dataset"].transform("nunique")
    pooled = (table["group"] != "") & (sizes > LISTED_UP_TO)
    return table["dataset"].where(~pooled, table["group"] + " (mean of " + sizes.astype(str) + ")").rename("row")


def _means(table: Table, metric: str) -> pd.DataFrame:
    """A row for each set or large folder, and a column for each method that has this metric."""
    names = row_names(table.rows)
    folders = table.with_rows(table.rows.assign(group=names)).by_folder()
    means = folders.means(metric, ["group"]).reindex(names.unique())
    has_it = table.rows.groupby("method", sort=False)[metric].count() > 0
    return means.reindex(columns=table.methods if metric == "ccr" else has_it.index[has_it])


def score_by_set(figure: Figure, table: Table, metric: str) -> None:
    means = _means(table, metric)
    figure.set_size_inches(max(WIDTH, 1 + _COLUMN_INCHES * min(means.shape[1], 50)), 1.4 + 0.25 * min(len(means), 100))
    axes = figure.subplots()
    _grid(axes, means, means.to_numpy(), "Blues", (means.min().min(), means.max().max()), "{:.4g}", best=False)
    axes.set_title(as_text(f"{metric_named(metric).name}, {table.tuning.words}"))


def accuracy_and_time(figure: Figure, table: Table) -> None:
    rates = _means(table, "ccr")
    seconds = _means(table, "seconds").reindex_like(rates) if "seconds" in table.metrics else None
    if rates.shape[1] == 1:
        return _bars(figure, rates.iloc[:, 0], None if seconds is None else seconds.iloc[:, 0], table.tuning.words)
    width = max(WIDTH, 1 + _COLUMN_INCHES * min(rates.shape[1], 50))
    panels = 1 if seconds is None else 2
    figure.set_size_inches(width, 0.7 + panels * (0.8 + 0.2 * min(len(rates), 100)))
    top, *bottom = figure.subplots(panels, squeeze=False)[:, 0]
    _grid(top, rates, rates.to_numpy(), "Blues", (0, 1), "{:.3f}")
    top.set_title(as_text(f"{metric_named('ccr').subject}, {table.tuning.words}; the best of a row is bold"))
    if seconds is not None:
        _grid(bottom[0], seconds, np.log10(seconds.clip(lower=1e-3).to_numpy()), "Oranges", (-3, 3), "{:.3g}", False)
        bottom[0].set_title("Seconds for one set, on one thread")


def _bars(figure: Figure, rates: pd.Series, seconds: pd.Series | None, tuning: str) -> None:
    """For one method."""
    figure.set_size_inches(WIDTH, 1.5 + 0.25 * min(len(rates), 100))
    left, *right = figure.subplots(1, 1 if seconds is None else 2, sharey=True, squeeze=False)[0]
    for axes, values, form in [(left, rates, "{:.3f}"), *((each, seconds, "{:.3g}") for each in right)]:
        assert values is not None
        bars = axes.barh(range(len(values)), values.fillna(0), 0.6, color=PALE_TEAL)
        axes.bar_label(bars, ["failed" if np.isnan(value) else form.format(value) for value in values], padding=2)
        axes.margins(x=0.2)
        axes.grid(False, axis="y")
        axes.set_xlabel("seconds for one set, on one thread")
    left.set(xlim=(0, 1.2), xticks=np.linspace(0, 1, 6))
    left.set_xlabel(as_text(f"{metric_named('ccr').name} of {method_label(str(rates.name))}, {tuning}"))
    left.set_yticks(range(len(rates)), [name[-32:] for name in rates.index], parse_math=False)
    left.invert_yaxis()


def _grid(
    axes: Axes,
    values: pd.DataFrame,
    shades: np.ndarray,
    colours: str,
    limits: tuple[int, int],
    form: str,
    best: bool = True,
) -> None:
    axes.imshow(shades, cmap=colours, vmin=limits[0], vmax=limits[1], aspect="auto")
    tops = values.max(axis=1).round(3).to_numpy()
    for (row, column), value in np.ndenumerate(values.to_numpy()):
        axes.text(
            column,
            row,
            "failed" if np.isnan(value) else form.format(value),
            ha="center",
            va="center",
            fontsize=7,
            color="white" if shades[row, column] > limits[0] + 0.62 * (limits[1] - limits[0]) else "black",
            fontweight="bold" if best and round(value, 3) == tops[row] else "normal",
        )
    names = ["\n".join(wrap(as_text(method_label(name)), 10)) for name in values.columns]
    axes.set_xticks(range(len(names)), names, fontsize=7.5)
    axes.set_yticks(range(len(values)), [name[-32:] for name in values.index], parse_math=False, fontsize=7.5)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    axes.grid(False)
