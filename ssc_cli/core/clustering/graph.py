"""Step 2 of Table II: the graph that a coding makes."""

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from ssc_cli.core.arrays import Floats, Ints, entry_rows
from ssc_cli.core.clustering.eigen import TOLERANCE
from ssc_cli.core.clustering.spectral import Spectrum, graph_spectrum


@dataclass(frozen=True)
class Graph:
    name: str
    coefficients: sparse.csr_matrix
    affinity: sparse.csr_matrix
    spectrum: Spectrum  # of the sample alone, if there was one
    unconverged: int = 0  # points
    diagnostics: Mapping[str, int] = field(default_factory=dict)  # its coding's


def affinity_graph(coefficients: sparse.csr_matrix) -> sparse.csr_matrix:
    """W = |C| + |C|ᵀ, with no rescaling."""
    magnitudes = copy(coefficients)  # Building a SciPy matrix anew takes longer than this arithmetic.
    magnitudes.data = np.abs(coefficients.data)
    return magnitudes + magnitudes.T


def make_graph(name: str, coefficients: sparse.csr_matrix, eigenvalues: int, tolerance: float = TOLERANCE) -> Graph:
    affinity = affinity_graph(coefficients)
    spectrum = graph_spectrum(affinity, eigenvalues, tolerance)
    return Graph(name, coefficients, affinity, spectrum)


def within_cluster_fraction(
    weights: sparse.csr_matrix, labels: Ints, column_labels: Ints | None = None, trust: Floats | None = None
) -> Floats:
    """The fraction of each row's weight on its own cluster. `trust` discounts each column."""
    if column_labels is None:
        column_labels = labels
    rows = entry_rows(weights)
    own = weights.data * (column_labels[weights.indices] == labels[rows])
    if trust is not None:
        own = own * trust[weights.indices]
    total = np.bincount(rows, weights.data, len(labels))
    return np.bincount(rows, own, len(labels)) / np.where(total > 0, total, 1)
