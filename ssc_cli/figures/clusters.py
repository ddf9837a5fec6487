"""A user's clustering: the graph and its spectrum, then a map, some members and the confusion, where they apply."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, PowerNorm
from matplotlib.figure import Figure, SubFigure
from matplotlib.ticker import MaxNLocator
from scipy import sparse
from scipy.optimize import linear_sum_assignment

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.images.layout import as_grey
from ssc_cli.core.metrics import overlap
from ssc_cli.datasets.dataset import Dataset
from ssc_cli.figures.style import BLUE, GREEN, GREY, ORANGE, PINK, SKY, VERMILION, WIDTH

_MAX_SHOWN = 10
_MEMBERS = 8  # clusters, and images of each
_MAX_BINS = 300  # Edges are summed into bins, so the picture never needs N x N memory.


def clustering_figure(
    figure: Figure, data: Dataset, affinity: sparse.csr_matrix, labels: Ints, eigenvalues: Floats
) -> None:
    extras = [draw for draw, applies in _EXTRAS if getattr(data, applies) is not None]
    figure.set_size_inches(WIDTH, 3.4 + 3.3 * bool(extras))
    top, *bottom = figure.subfigures(1 + bool(extras), squeeze=False)[:, 0]
    _affinity_and_spectrum(top, affinity, labels, eigenvalues)
    for axes, draw in zip(bottom[0].subplots(1, len(extras), squeeze=False)[0] if extras else (), extras, strict=True):
        draw(axes, data, labels)
        axes.grid(False)


def _affinity_and_spectrum(figure: SubFigure, affinity: sparse.csr_matrix, labels: Ints, eigenvalues: Floats) -> None:
    count = len(labels)
    k = int(labels.max()) + 1
    left, right = figure.subplots(1, 2, width_ratios=[1.2, 1])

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
    figure.colorbar(image, ax=left, label="summed edge weight", shrink=0.7, extend="max")

    ranks = np.arange(1, len(eigenvalues) + 1)
    right.plot(ranks[:k], eigenvalues[:k], "o", color=BLUE, label=f"used (K = {k})")
    right.plot(ranks[k:], eigenvalues[k:], "o", color=GREY, markerfacecolor="white", label="next")
    right.set(title="Spectrum", xlabel="rank", ylabel="eigenvalue of $D^{-1/2} W D^{-1/2}$")
    right.xaxis.set_major_locator(MaxNLocator("auto", integer=True))
    right.legend(handlelength=1, loc="lower left", frameon=True)  # Unframed, its markers would pass for data.


def _map(axes: Axes, data: Dataset, labels: Ints) -> None:
    assert data.map_shape
    k = int(labels.max()) + 1
    (height, width) = data.map_shape
    distinct = [BLUE, ORANGE, GREEN, PINK, SKY, VERMILION, "#F0E442", "black"]
    colours = ListedColormap(distinct[:k] if k <= len(distinct) else colormaps["tab20"](np.arange(k) % 20))
    picture = np.ma.masked_less(data.in_file_order(labels).reshape(height, width), 0)
    extent = (0.5, width + 0.5, height + 0.5, 0.5)
    image = axes.imshow(picture, cmap=colours, vmin=-0.5, vmax=k - 0.5, interpolation="nearest", extent=extent)
    axes.set(title="Map of the clusters", xlabel="column", ylabel="row")
    axes.figure.colorbar(image, ax=axes, label="cluster", shrink=0.7, ticks=MaxNLocator(integer=True))


def _members(axes: Axes, data: Dataset, labels: Ints) -> None:
    """Evenly spaced members, each stretched to its own contrast."""
    assert data.image_shape
    shape = data.image_shape
    k = min(int(labels.max()) + 1, _MAX_SHOWN)

    stride = -(-max(shape) // 64)

    def thumbnail(point: int) -> Floats:
        image = as_grey(data.points[[point]], shape)[0, ::stride, ::stride]
        if data.images_by_column:
            image = image.T
        return np.pad((image - image.min()) / (np.ptp(image) or 1), 1, constant_values=np.nan)

    height, width = thumbnail(0).shape
    sheet = np.full((k, height, _MEMBERS, width), np.nan)
    for cluster in range(k):
        (own,) = np.nonzero(labels == cluster)
        for place, index in enumerate(np.linspace(0, len(own) - 1, min(len(own), _MEMBERS))):
            sheet[cluster, :, place] = thumbnail(own[int(index)])
    axes.imshow(sheet.reshape(k * height, -1), cmap="gray")
    axes.set_yticks((np.arange(k) + 0.5) * height, map(str, range(k)))
    title = "Members of each cluster" if k > labels.max() else f"Members of the {k} largest clusters"
    axes.set(title=title, ylabel="cluster", xticks=[])
    axes.spines[:].set_visible(False)


def _confusion(axes: Axes, data: Dataset, labels: Ints) -> None:
    assert data.truth is not None
    known = data.truth != ""
    names, rows = np.unique(data.truth[known], return_inverse=True)
    counts = overlap(rows, labels[known])
    matched, partners = linear_sum_assignment(counts, maximize=True)
    order = np.concatenate([matched[np.argsort(partners)], np.setdiff1d(np.arange(len(names)), matched)])
    counts = counts[order]
    names = names[order]  # Right answers then lie on the diagonal.
    shares = counts / counts.sum(axis=1, keepdims=True)
    axes.imshow(shares, cmap="Blues", vmin=0, vmax=1, aspect="auto", interpolation="nearest")
    for row, column in np.argwhere(counts) if max(counts.shape) <= 10 else ():
        colour = "white" if shares[row, column] > 0.5 else "black"
        axes.text(column, row, str(counts[row, column]), ha="center", va="center", fontsize=6.5, color=colour)
    shown = range(0, len(names), -(-len(names) // 20))
    ticks = ["".join(filter(str.isprintable, names[row]))[-16:] for row in shown]
    axes.set_yticks(shown, ticks, parse_math=False, fontsize=7)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(title="Confusion, shaded by share of the label", xlabel="cluster", ylabel="true label")


_EXTRAS = ((_map, "map_shape"), (_members, "image_shape"), (_confusion, "truth"))
