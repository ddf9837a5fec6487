"""Made-up tables, and reading back what a figure drew. Expected values come from plain pandas and SciPy."""

import json
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from scipy import stats

from ssc_cli.report.result_folder import ResultFolder

NAMES = {"mp": "MP", "omp": "OMP", "tsc": "TSC", "damped-mp": "damped MP"}


def made_up(values, **axes):
    """Every combination of the axes. Each cell has its own mean, and no interval reaches 0 or 1."""
    table = pd.DataFrame(product(*axes.values()), columns=list(axes))
    rng = np.random.default_rng(len(table))
    cells = table.groupby([key for key in axes if key != "trial"]).ngroup()
    for value in values.split():
        table[value] = rng.uniform(0.3, 0.7, len(table))[cells] + rng.normal(0, 0.02, len(table))
    return table.round(6)


def with_epsilon(table):
    return table.assign(epsilon=(10 ** (-table["snr_db"] / 20)).round(6))


def specs_of(settings=None, **tables):
    """By stem, from a folder that holds these tables, as `plot` finds them."""
    for name, table in tables.items():
        table.to_csv(f"{name}.csv", index=False)
    runs = {command: {"settings": own, "files": []} for command, own in (settings or {}).items()}
    Path("manifest.json").write_text(json.dumps({"format_version": 1, "runs": runs}))
    return {spec.stem: spec for spec in ResultFolder.read(Path(), Path()).figure_specs}


def drawn(draw, **arguments):
    figure = Figure(figsize=(7.2, 3))
    getattr(draw, "draw", draw)(figure, **arguments)
    return figure


def panel(figure, title):
    (axes,) = [axes for axes in figure.axes if axes.get_title() == title]
    return axes


def line(axes, label):
    (found,) = [each for each in axes.lines if each.get_label() == label]
    return found


def ticks(axis):
    return [text.get_text() for text in axis.get_ticklabels()]


def half_width(values):
    return stats.t.ppf(0.975, len(values) - 1) * stats.sem(values)


def band(axes, colour):
    """Its lower and upper edge at each x."""
    bands = [each for each in axes.collections if isinstance(each, PolyCollection)]
    (found,) = [each for each in bands if np.allclose(each.get_edgecolor()[0, :3], to_rgb(colour))]
    corners = pd.DataFrame(found.get_paths()[0].vertices, columns=["x", "y"])
    return corners.groupby("x")["y"].agg(["min", "max"])


def assert_means(axes, rows, x, y):
    """Each method's line and 95% band, under its own name, with x growing to the right and y upwards."""
    assert not axes.xaxis_inverted() and not axes.yaxis_inverted()
    for method, own in rows.groupby("method"):
        means = own.groupby(x)[y].mean()
        halves = own.groupby(x)[y].agg(half_width)
        curve = line(axes, NAMES.get(method, method))
        np.testing.assert_allclose(curve.get_xydata(), np.column_stack([means.index, means]), atol=1e-6)
        edges = np.column_stack([means - halves, means + halves])
        np.testing.assert_allclose(band(axes, curve.get_color()), edges, atol=1e-6)
        (legend,) = axes.figure.legends
        keys = {text.get_text(): key for text, key in zip(legend.texts, legend.legend_handles, strict=True)}
        assert keys[curve.get_label()].get_color() == curve.get_color()


def cells(axes):
    """A map's values, with its lowest row first."""
    assert not axes.xaxis_inverted() and not axes.yaxis_inverted()
    return np.ma.filled(axes.collections[0].get_array(), np.nan)
