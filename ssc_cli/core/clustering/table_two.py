"""Table II: code the points, build a graph from the coefficients, and cut it. clusterer.py has what surrounds it."""

from dataclasses import replace
from typing import Any

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.clustering.graph import Graph, make_graph
from ssc_cli.core.clustering.spectral import spectral_labels
from ssc_cli.core.coding.cache import CodingCache
from ssc_cli.core.coding.methods import Method
from ssc_cli.core.coding.result import Coding


def select_neighbours(points: Floats, method: Method, cache: CodingCache | None = None, **options: Any) -> Coding:
    """Step 1 codes each point by the others. For MP and OMP, that is Table I."""
    if cache and method.has_curves:
        return cache.code(method, **options)
    return method.code(points, **options)


def similarity_graph(coding: Coding, method: Method, eigenvalues: int) -> Graph:
    """Step 2 joins the points by |C| + |C|ᵀ. The graph comes with its leading eigenvectors."""
    graph = make_graph(str(method), coding.matrix(), eigenvalues)
    return replace(graph, unconverged=coding.unconverged, diagnostics=coding.diagnostics)


def spectral_clustering(graph: Graph, k: int, seed: int, kmeans_start: str) -> Ints:
    """Step 3 is k-means on the graph's first k eigenvectors."""
    return spectral_labels(graph.spectrum, k, seed, kmeans_start)
