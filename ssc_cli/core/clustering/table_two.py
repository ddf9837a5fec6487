"""Table II: code the points, build a graph from the coefficients, and cut it. clusterer.py has what surrounds it."""

from dataclasses import replace

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.clustering.graph import Graph, make_graph
from ssc_cli.core.clustering.spectral import spectral_labels
from ssc_cli.core.coding.methods import Method
from ssc_cli.core.coding.result import Advance, Coding


def similarity_graph(
    points: Floats, method: Method, eigenvalues: int, coding: Coding | None, advance: Advance
) -> Graph:
    """Step 1 codes each point by the others, unless that is done already. Step 2 joins them by |C| + |C|ᵀ."""
    coding = coding or method.code(points, advance)
    graph = make_graph(str(method), coding.matrix(), eigenvalues)
    return replace(graph, unconverged=coding.unconverged, diagnostics=coding.diagnostics)


def cut(graph: Graph, k: int, seed: int, kmeans_start: str) -> Ints:
    """Step 3 is spectral clustering: k-means on the graph's first k eigenvectors."""
    return spectral_labels(graph.spectrum, k, seed, kmeans_start)
