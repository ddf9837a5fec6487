"""A user's clustering: the affinity matrix sorted by cluster, and the spectrum."""

import numpy as np
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from scipy import sparse

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.figures.style import BLUE, GREY, VERMILION, WIDTH

_MAX_BINS = 300  # Edges are summed into bins, so the picture never needs N x N memory.


def affinity_and_spectrum(figure: Figure, affinity: sparse.csr_matrix, labels: Ints, eigenvalues: Floats) -> None:
    count, k = len(labels), int(labels.max()) + 1
    figure.set_size_inches(WIDTH, 3.4)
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
    right.legend(handlelength=1)
