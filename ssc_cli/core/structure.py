"""What a graph's spectrum says about its clusters: how many there are, and whether there are any."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.spectral import Spectrum

DOUBTFUL_BELOW = 0.8  # of auto's agreement
MAX_ESTIMATE = 50
SHOWN_ESTIMATES = 4


@dataclass(frozen=True)
class Estimate:
    """The best few values of K, best first, with the score of each."""

    ranked: list[tuple[int, float]]
    measure: str
    is_clear: bool

    @property
    def clusters(self) -> int:
        return self.ranked[0][0]


def estimate_clusters(spectrum: Spectrum) -> Estimate:
    """The K ≥ 2 with the widest gap λ_K - λ_(K+1). It is clear if that is twice the next."""
    most = min(MAX_ESTIMATE, len(spectrum.values) - 1, len(spectrum.linked) // 2)
    gaps = -np.diff(spectrum.values[1 : most + 1])
    if most < 2 or gaps.max() < 1e-9:  # Too few points, or more components than the largest K looked at.
        return Estimate([(max(most, 1), 0.0)], "eigengap", False)
    ranked = [(int(index) + 2, float(gaps[index])) for index in np.argsort(-gaps, kind="stable")[:SHOWN_ESTIMATES]]
    return Estimate(ranked, "eigengap", ranked[0][1] > max([1e-6, *(2 * gap for _, gap in ranked[1:])]))


def own_share(
    weights: sparse.csr_matrix, labels: Ints, others: Ints | None = None, trust: Floats | None = None
) -> Floats:
    """The share of each row's weight on its own cluster. `others` label the columns, and `trust` discounts them."""
    rows = np.repeat(np.arange(len(labels)), np.diff(weights.indptr))
    own = weights.data * ((labels if others is None else others)[weights.indices] == labels[rows])
    own = own if trust is None else own * trust[weights.indices]
    total = np.bincount(rows, weights.data, len(labels))
    return np.bincount(rows, own, len(labels)) / np.where(total > 0, total, 1)


def has_collapsed(labels: Ints) -> bool:
    """True if one cluster has nearly everything, as when the eigenvectors single out a few stray points."""
    sizes = np.bincount(labels)
    return bool(len(sizes) > 1 and sizes.max() > 0.9 * len(labels))


def lacks_structure(graph: sparse.csr_matrix, spectrum: Spectrum, labels: Ints) -> bool:
    """True if the partition cuts much of the graph and no gap in the spectrum backs it.

    Either sign alone is common in good partitions: noisy subspaces are heavily cut, and faces leave no gap.
    """
    k = labels.max() + 1
    if not 1 < k < len(spectrum.values):
        return False
    edges = graph.tocoo()
    cut = edges.data[labels[edges.row] != labels[edges.col]].sum() / edges.data.sum()
    shares = np.bincount(labels[edges.row], edges.data) / edges.data.sum()
    random_cut = 1 - shares @ shares
    return bool(cut > 0.3 * random_cut and spectrum.values[k - 1] - spectrum.values[k] < 0.04)
