"""Steps 2 and 3 of Table II: the graph, and Ng, Jordan and Weiss's spectral clustering."""

from copy import copy
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ssc_cli.core.arrays import Flags, Floats, Ints, unit_rows
from ssc_cli.core.eigen import TOLERANCE, leading_eigenpairs
from ssc_cli.core.kmeans import RESTARTS, kmeans


def affinity_graph(coefficients: sparse.csr_matrix) -> sparse.csr_matrix:
    """W = |C| + |C|ᵀ, with no rescaling."""
    magnitudes = copy(coefficients)  # Building a SciPy matrix anew takes longer than this arithmetic.
    magnitudes.data = np.abs(coefficients.data)
    return magnitudes + magnitudes.T


@dataclass(frozen=True)
class Spectrum:
    """Leading eigenpairs of D^-½ W D^-½ over the points that have an edge."""

    values: Floats  # largest first
    vectors: Floats  # (linked points, len(values))
    linked: Flags  # (N,)
    components: int  # among the linked points


def graph_spectrum(graph: sparse.csr_matrix, count: int, tolerance: float = TOLERANCE) -> Spectrum:
    """Up to `count` eigenpairs.

    Each connected component has an eigenvalue of exactly 1, with a known eigenvector. Those are written
    down, largest component first, because an iterative solver could miss some of the copies.
    """
    degrees = graph @ np.ones(graph.shape[0])
    linked = degrees > 0
    if not linked.any():
        return Spectrum(np.empty(0), np.empty((0, 0)), linked, 0)
    if not linked.all():
        graph, degrees = graph[linked][:, linked], degrees[linked]
    count = min(count, len(degrees))
    # The graph is symmetric, so its strong components are its components, and they need no transpose.
    components, membership = connected_components(graph, connection="strong")
    membership = relabel_by_size(membership) if components > 1 else membership
    heights = np.sqrt(degrees / np.bincount(membership, degrees)[membership])
    values = np.ones(min(count, components))
    vectors = heights[:, None] * (membership[:, None] == np.arange(len(values)))
    if count > components:
        scale = degrees**-0.5
        normalised = copy(graph)  # Shares the index arrays.
        normalised.data = graph.data * np.repeat(scale, np.diff(graph.indptr)) * scale[graph.indices]
        more_values, more_vectors = leading_eigenpairs(normalised, vectors, count - components, tolerance)
        values, vectors = np.append(values, more_values), np.hstack([vectors, more_vectors])
    return Spectrum(values, vectors, linked, components)


def spectral_labels(
    spectrum: Spectrum, k: int, seed: int, kmeans_start: str = "k-means++", restarts: int = RESTARTS
) -> Ints:
    """k-means on the unit-length rows of the top k eigenvectors. Cluster 0 is the largest.

    Points that those eigenvectors say nothing about (no edge, or a surplus component) join cluster 0.
    """
    labels = np.zeros(len(spectrum.linked), int)
    (linked,) = np.nonzero(spectrum.linked)
    if k >= len(linked):  # Too few to group: each stands alone, and points with no edge make up the number.
        alone = np.argsort(~spectrum.linked, kind="stable")[:k]
        labels[alone] = np.arange(k)
    elif k > 1:
        embedding = unit_rows(spectrum.vectors[:, :k])
        placed = embedding.any(axis=1)
        groups = kmeans(embedding[placed], k, np.random.default_rng(seed), kmeans_start, restarts)
        labels[linked[placed]] = relabel_by_size(groups)
    return labels


def relabel_by_size(labels: Ints) -> Ints:
    """0 for the largest group, and so on; equal sizes go by first appearance."""
    _, first, index, sizes = np.unique(labels, return_index=True, return_inverse=True, return_counts=True)
    return np.argsort(np.lexsort((first, -sizes)))[index]
