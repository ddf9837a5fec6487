"""A benchmark: each method's accuracy and time on each set, or each folder of sets."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ssc_cli.figures.style import PALE_TEAL, WIDTH
from ssc_cli.results.names import method_label
from ssc_cli.results.statistics import complete_means

LISTED_UP_TO = 20  # A folder with no more files than this has a row for each, here and in the tables.
_COLUMN_INCHES = 0.75  # Room for a method's name.


def row_names(table: pd.DataFrame) -> pd.Series:
    sizes = table.groupby("group")["dataset"].transform("nunique")
    pooled = (table["group"] != "") & (sizes > LISTED_UP_TO)
    return table["dataset"].where(~pooled, table["group"] + " (mean of " + sizes.astype(str) + ")").rename("row")


def score_by_set(figure: Figure, table: pd.DataFrame, value: str) -> None:
    table = table[table.groupby("method")[value].transform("count") > 0]
    means = complete_means(table.groupby([row_names(table), "method"], sort=False)[value]).unstack(sort=False)
    figure.set_size_inches(max(WIDTH, 1 + _COLUMN_INCHES * min(means.shape[1], 50)), 1.4 + 0.25 * min(len(means), 100))
    limits = (means.min(axis=None), means.max(axis=None))
    _grid(figure.subplots(), means, means.to_numpy(), "Blues", limits, "{:.4g}", best=False)


def accuracy_and_time(figure: Figure, table: pd.DataFrame, times: pd.DataFrame | None) -> None:
    keys = ["dataset", "method", "trial"]
    table = table.assign(seconds=np.nan) if times is None else table.merge(times, "left", keys)
    cells = table.groupby([row_names(table), "method"], sort=False)
    rates = complete_means(cells["ccr"]).unstack(sort=False)
    seconds = cells["seconds"].mean().unstack(sort=False).where(rates.notna())
    if rates.shape[1] == 1:
        return _bars(figure, rates.iloc[:, 0], seconds.iloc[:, 0])
    width = max(WIDTH, 1 + _COLUMN_INCHES * min(rates.shape[1], 50))
    figure.set_size_inches(width, 2.3 + 0.4 * min(len(rates), 100))
    top, bottom = figure.subplots(2)
    _grid(top, rates, rates.to_numpy(), "Blues", (0, 1), "{:.3f}")
    top.set_title("Correct clustering rate; the best of a row is bold")
    _grid(bottom, seconds, np.log10(seconds.clip(lower=1e-3).to_numpy()), "Oranges", (-3, 3), "{:.3g}", best=False)
    bottom.set_title("Seconds for one set, on one thread")


def _bars(figure: Figure, rates: pd.Series, seconds: pd.Series) -> None:
    """For one method."""
    figure.set_size_inches(WIDTH, 1.5 + 0.25 * min(len(rates), 100))
    left, right = figure.subplots(1, 2, sharey=True)
    for axes, values, form in ((left, rates, "{:.3f}"), (right, seconds, "{:.3g}")):
        bars = axes.barh(range(len(values)), values.fillna(0), 0.6, color=PALE_TEAL)
        axes.bar_label(bars, ["failed" if np.isnan(value) else form.format(value) for value in values], padding=2)
        axes.margins(x=0.2)
        axes.grid(False, axis="y")
    left.set(xlim=(0, 1.2), xticks=np.linspace(0, 1, 6))
    left.set_xlabel(f"CCR of {method_label(str(rates.name))}", parse_math=False)
    right.set_xlabel("seconds for one set, on one thread")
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
            "failed" if np.isnan(value) else form.format(round(value, 3)),
            ha="center",
            va="center",
            fontsize=7,
            color="white" if shades[row, column] > limits[0] + 0.62 * (limits[1] - limits[0]) else "black",
            fontweight="bold" if best and round(value, 3) == tops[row] else "normal",
        )
    names = [textwrap.fill(method_label(name), 10) for name in values.columns]
    axes.set_xticks(range(len(names)), names, parse_math=False, fontsize=7.5)
    axes.set_yticks(range(len(values)), [name[-32:] for name in values.index], parse_math=False, fontsize=7.5)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    axes.grid(False)
