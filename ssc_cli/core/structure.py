"""What a graph's spectrum says about its clusters: how many there are, and whether there are any."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ssc_cli.core.arrays import Ints
from ssc_cli.core.spectral import Spectrum

MAX_ESTIMATE = 50


@dataclass(frozen=True)
class Estimate:
    clusters: int
    gap: float
    runner_up: int | None
    runner_up_gap: float

    @property
    def is_clear(self) -> bool:
        return self.gap > max(2 * self.runner_up_gap, 1e-6)


def estimate_clusters(spectra: Sequence[Spectrum]) -> Estimate:
    """The K ≥ 2 with the widest gap λ_K - λ_(K+1), averaged over the graphs given."""
    length = min(len(spectrum.values) for spectrum in spectra)
    most = min(MAX_ESTIMATE, length - 1, len(spectra[0].linked) // 2)
    if most < 2:
        return Estimate(1, 0.0, None, 0.0)
    gaps = np.mean([-np.diff(spectrum.values[1 : most + 1]) for spectrum in spectra], axis=0)
    if gaps.max() < 1e-9:  # More components than the largest K looked at.
        return Estimate(most, 0.0, None, 0.0)
    first, *others = np.argsort(-gaps, kind="stable").tolist()
    runner_up = (others[0] + 2, float(gaps[others[0]])) if others else (None, 0.0)
    return Estimate(first + 2, float(gaps[first]), *runner_up)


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
