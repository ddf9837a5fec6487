"""Step 3 of Table II: Ng, Jordan and Weiss's spectral clustering."""

from copy import copy
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ssc_cli.core.arrays import Flags, Floats, Ints, unit_rows
from ssc_cli.core.clustering.eigen import TOLERANCE, leading_eigenpairs
from ssc_cli.core.clustering.kmeans import RESTARTS, kmeans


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
        graph = graph[linked][:, linked]
        degrees = degrees[linked]
    count = min(count, len(degrees))

    # The graph is symmetric, so its strong components are its components, and they need no transpose.
    components, membership = connected_components(graph, connection="strong")
    if components > 1:
        membership = relabel_by_size(membership)
    volumes = np.bincount(membership, degrees)
    heights = np.sqrt(degrees / volumes[membership])
    values = np.ones(min(count, components))
    is_member = membership[:, None] == np.arange(len(values))
    vectors = heights[:, None] * is_member

    if count > components:
        normalised = normalised_affinity(graph, degrees)
        more_values, more_vectors = leading_eigenpairs(normalised, vectors, count - components, tolerance)
        values = np.append(values, more_values)
        vectors = np.hstack([vectors, more_vectors])
    return Spectrum(values, vectors, linked, components)


def normalised_affinity(graph: sparse.csr_matrix, degrees: Floats) -> sparse.csr_matrix:
    """D^-½ W D^-½"""
    scale = degrees**-0.5
    row_scales = np.repeat(scale, np.diff(graph.indptr))
    normalised = copy(graph)  # Shares the index arrays.
    normalised.data = graph.data * row_scales * scale[graph.indices]
    return normalised


def spectral_labels(
    spectrum: Spectrum, k: int, seed: int, kmeans_start: str = "k-means++", restarts: int = RESTARTS
) -> Ints:
    """k-means on the unit-length rows of the top k eigenvectors. Cluster 0 is the largest.

    Points that those eigenvectors say nothing about (no edge, or a surplus component) join cluster 0.
    """
    labels = np.zeros(len(spectrum.linked), int)
    linked = np.flatnonzero(spectrum.linked)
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
    _, first_seen, groups, sizes = np.unique(labels, return_index=True, return_inverse=True, return_counts=True)
    largest_first = np.lexsort((first_seen, -sizes))
    return np.argsort(largest_first)[groups]
