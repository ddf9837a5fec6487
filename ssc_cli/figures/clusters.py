"""A user's clustering: the graph and its spectrum, then a map, some members and the confusion, where they apply."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, PowerNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from scipy import sparse

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.clustering.graph import affinity_graph
from ssc_cli.datasets.files import damage_reported
from ssc_cli.errors import counted
from ssc_cli.figures.style import BLUE, GREEN, GREY, ORANGE, PINK, SKY, USUAL, VERMILION, Look, render
from ssc_cli.results.names import method_label
from ssc_cli.results.panels import PANELS, Panels

STEM = "clusters"
_MAX_BINS = 300  # Edges are summed into bins, so the picture never needs N x N memory.
_SIDE_BY_SIDE_FROM = 6  # inches
_STACKED_HEIGHT = 2.2  # inches, of a panel


@dataclass(frozen=True)
class Picture:
    method: str
    labels: Ints
    affinity: sparse.csr_matrix
    eigenvalues: Floats
    panels: Panels

    def render(self, look: Look = USUAL) -> bytes:
        clusters = counted(int(self.labels.max()) + 1, "cluster")
        title = f"{len(self.labels):,} points in {clusters}, found by {method_label(self.method)}"
        return render(self._draw, title, look)

    def _draw(self, figure: Figure) -> None:
        extras = [draw for name, draw in _EXTRAS.items() if name in self.panels]
        if figure.get_figwidth() < _SIDE_BY_SIDE_FROM:
            figure.set_figheight(0.4 + _STACKED_HEIGHT * (2 + len(extras)))
            left, right, *below = figure.subplots(2 + len(extras))
        else:
            figure.set_figheight(6.7 if extras else 3.4)
            rows = figure.subfigures(2 if extras else 1, squeeze=False)[:, 0]
            left, right = rows[0].subplots(1, 2, width_ratios=[1.2, 1])
            below = list(rows[1].subplots(1, len(extras), squeeze=False)[0]) if extras else []
        _affinity_and_spectrum(left, right, self.affinity, self.labels, self.eigenvalues)
        for axes, draw in zip(below, extras, strict=True):
            draw(axes, self.panels, int(self.labels.max()) + 1)
            axes.grid(False)


def read_picture(folder: Path, run: Mapping[str, Any]) -> Picture:
    """From what `cluster` wrote. `run` is its entry in the manifest."""
    with damage_reported(folder / "spectrum.csv"):
        eigenvalues = pd.read_csv(folder / "spectrum.csv")["eigenvalue"].to_numpy(float)
    with damage_reported(folder / "labels.csv"):
        table = pd.read_csv(folder / "labels.csv")
        kept = table["cluster"].notna().to_numpy()
        labels = table["cluster"][kept].to_numpy(int)
    with damage_reported(folder / "coefficients.npz"):
        coefficients = sparse.load_npz(folder / "coefficients.npz")[kept][:, kept]
    panels: Panels = {}
    if (folder / PANELS).exists():
        with damage_reported(folder / PANELS), np.load(folder / PANELS) as saved:
            panels = dict(saved)
    return Picture(str(run["settings"].get("method")), labels, affinity_graph(coefficients), eigenvalues, panels)


def _affinity_and_spectrum(
    left: Axes, right: Axes, affinity: sparse.csr_matrix, labels: Ints, eigenvalues: Floats
) -> None:
    count = len(labels)
    k = int(labels.max()) + 1

    bins = min(count, _MAX_BINS)
    place = np.argsort(np.argsort(labels, kind="stable")) * bins // count
    edges = affinity.tocoo()
    picture = np.bincount(place[edges.row] * bins + place[edges.col], edges.data, bins**2).reshape(bins, bins)
    darkest = np.quantile(picture[picture > 0], 0.98) if edges.nnz else 1
    image = left.imshow(picture, cmap="Greys", norm=PowerNorm(0.5, 0, darkest), extent=(0, count, count, 0))
    ends = np.cumsum(np.bincount(labels))
    for start, end in zip([0, *ends[:-1]], ends, strict=True):
        left.plot([start, end, end, start, start], [start, start, end, end, start], color=VERMILION, linewidth=0.5)
    left.set(
        title="Affinity, sorted by cluster",
        xlabel="point (sorted position)",
        ylabel="point (sorted position)",
    )
    left.locator_params(nbins=4)
    left.grid(False)
    left.figure.colorbar(image, ax=left, label="summed edge weight", shrink=0.7, extend="max")

    ranks = np.arange(1, len(eigenvalues) + 1)
    right.plot(ranks[:k], eigenvalues[:k], "o", color=BLUE, label=f"used (K = {k})")
    right.plot(ranks[k:], eigenvalues[k:], "o", color=GREY, markerfacecolor="white", label="next")
    right.set(title="Spectrum", xlabel="rank", ylabel="eigenvalue of $D^{-1/2} W D^{-1/2}$")
    right.xaxis.set_major_locator(MaxNLocator("auto", integer=True))
    right.legend(handlelength=1, loc="lower left", frameon=True)  # Unframed, its markers would pass for data.


def _map(axes: Axes, panels: Panels, k: int) -> None:
    height, width = panels["map"].shape
    distinct = [BLUE, ORANGE, GREEN, PINK, SKY, VERMILION, "#F0E442", "black"]
    colours = ListedColormap(distinct[:k] if k <= len(distinct) else colormaps["tab20"](np.arange(k) % 20))
    picture = np.ma.masked_less(panels["map"], 0)
    extent = (0.5, width + 0.5, height + 0.5, 0.5)
    image = axes.imshow(picture, cmap=colours, vmin=-0.5, vmax=k - 0.5, interpolation="nearest", extent=extent)
    axes.set(title="Map of the clusters", xlabel="column", ylabel="row")
    axes.figure.colorbar(image, ax=axes, label="cluster", shrink=0.7, ticks=MaxNLocator(integer=True))


def _members(axes: Axes, panels: Panels, k: int) -> None:
    margins = ((0, 0), (0, 0), (1, 1), (1, 1))
    framed = np.pad(panels["members"].astype(float), margins, constant_values=np.nan)
    shown, _, height, _ = framed.shape
    axes.imshow(framed.swapaxes(1, 2).reshape(shown * height, -1), cmap="gray")
    axes.set_yticks((np.arange(shown) + 0.5) * height, map(str, range(shown)))
    title = "Members of each cluster" if shown == k else f"Members of the {shown} largest clusters"
    axes.set(title=title, ylabel="cluster", xticks=[])
    axes.spines[:].set_visible(False)


def _confusion(axes: Axes, panels: Panels, k: int) -> None:
    counts = panels["confusion"]
    names = panels["true_labels"]
    fractions = counts / counts.sum(axis=1, keepdims=True)
    axes.imshow(fractions, cmap="Blues", vmin=0, vmax=1, aspect="auto", interpolation="nearest")
    for row, column in np.argwhere(counts) if max(counts.shape) <= 10 else ():
        colour = "white" if fractions[row, column] > 0.5 else "black"
        axes.text(column, row, str(counts[row, column]), ha="center", va="center", fontsize=6.5, color=colour)
    shown = range(0, len(names), -(-len(names) // 20))
    ticks = ["".join(filter(str.isprintable, names[row]))[-16:] for row in shown]
    axes.set_yticks(shown, ticks, parse_math=False, fontsize=7)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(title="Confusion, shaded by fraction of the label", xlabel="cluster", ylabel="true label")


_EXTRAS = {"map": _map, "members": _members, "confusion": _confusion}
