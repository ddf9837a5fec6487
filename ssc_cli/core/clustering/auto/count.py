"""The number of clusters, from graphs whose views do not depend on it."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ssc_cli.core.arrays import Ints
from ssc_cli.core.clustering.auto.candidates import ROUGH_TOLERANCE, Candidate, dense_graphs, neighbour_graphs
from ssc_cli.core.clustering.auto.cost import CostModel
from ssc_cli.core.clustering.auto.views import PrincipalAxes
from ssc_cli.core.clustering.eigengap import CLEAR_LEAD, MAX_ESTIMATE, SHOWN_ESTIMATES, Estimate
from ssc_cli.core.clustering.graph import affinity_graph
from ssc_cli.core.clustering.progress import Progress
from ssc_cli.core.clustering.spectral import Spectrum, graph_spectrum, spectral_labels
from ssc_cli.core.metrics import contingency_table
from ssc_cli.core.native.threads import map_blocks

# Few neighbours show small clusters, but cut a large, uneven class into pieces.
_FEW_NEIGHBOURS = 8
_MANY_NEIGHBOURS = 24
_POINTS_PER_NEIGHBOUR = 6  # at least, so that a small set's graph is not complete
_WHITENED_TO = (4, 8, 16, 32, 64)
_TRUNCATED_TO = (6, 12, 24)
_DENSE_RANKS = (4, 6, 8, 10, 12)
_ALWAYS_TRIED = range(2, 6)  # values of K
_TRIED_BY_GAP = 8
_GAP_POWER = 0.25  # Gaps narrow further down a spectrum, so the K-th is multiplied by this power of K.
_STABILITY_POWER = 4
_CLEAR_SAVING = 0.5  # nats a point


class _SolvedGraph(NamedTuple):
    edges: sparse.coo_matrix
    spectrum: Spectrum


def estimate_count(axes: PrincipalAxes, seed: int, progress: Progress) -> Estimate:
    count = axes.count
    nonzero = int(np.count_nonzero(axes.points.lengths))
    most = min(MAX_ESTIMATE, max(count // _FEW_NEIGHBOURS, max(_ALWAYS_TRIED)), nonzero // 2)
    if most < 2:
        return Estimate([(1, 0.0)], "eigengap", False)

    with_few, with_many = _neighbour_candidates(axes, progress)
    graphs = _solve(with_few, most, "their spectra", progress)
    model = CostModel(axes, axes.plain)
    if model.is_clean:  # With more noise, the cost of describing the subspaces swamps what they save.
        dense = _solve(dense_graphs(axes, _DENSE_RANKS), most, "dense spectra", progress)
        return _by_code_length(model, [*graphs, *dense], list(_widest_gaps(graphs, most)), seed)
    estimate = _by_stability(graphs, most, seed)
    if estimate.is_clear:
        return estimate
    return _by_stability(_solve(with_many, most, "spectra with more neighbours", progress), most, seed)


def _neighbour_candidates(axes: PrincipalAxes, progress: Progress) -> tuple[list[Candidate], list[Candidate]]:
    """Each view's graph with few neighbours, and each view's graph with many."""
    views = [*axes.fixed_views(), *axes.whitened(_WHITENED_TO), *axes.truncated(_TRUNCATED_TO)]
    most = max(axes.count // _POINTS_PER_NEIGHBOUR, 2)
    counts = [min(_FEW_NEIGHBOURS, most), min(_MANY_NEIGHBOURS, most)]
    with_few = []
    with_many = []
    for view in views:
        few, many = neighbour_graphs(axes, view, counts)
        with_few.append(few)
        with_many.append(many)
        progress("graphs for the number of clusters", 1, len(views))
    return with_few, with_many


def _solve(candidates: Sequence[Candidate], most: int, stage: str, progress: Progress) -> list[_SolvedGraph]:
    def solve(candidate: Candidate) -> _SolvedGraph:
        affinity = affinity_graph(candidate.coefficients())
        spectrum = graph_spectrum(affinity, most + 1, ROUGH_TOLERANCE)
        progress(stage, 1, len(candidates))
        return _SolvedGraph(affinity.tocoo(), spectrum)

    return map_blocks(solve, candidates)


def _widest_gaps(graphs: Sequence[_SolvedGraph], most: int) -> dict[int, float]:
    """The values of K that are worth trying, each with its mean eigengap."""
    spectra = [np.pad(graph.spectrum.values, (0, most + 1))[: most + 1] for graph in graphs]
    values = np.mean(spectra, axis=0)
    gaps = {k: float(values[k - 1] - values[k]) * k**_GAP_POWER for k in range(2, most + 1)}
    widest = sorted(gaps, key=lambda k: gaps[k])[-_TRIED_BY_GAP:]
    return {k: gap for k, gap in gaps.items() if k in widest or k in _ALWAYS_TRIED}


def _partitions(graphs: Sequence[_SolvedGraph], k: int, seed: int) -> list[Ints]:
    return [spectral_labels(graph.spectrum, k, seed, restarts=2) for graph in graphs]


def _by_code_length(model: CostModel, graphs: Sequence[_SolvedGraph], tried: list[int], seed: int) -> Estimate:
    overhead = model.points.shape[1] / 2  # Describing a cluster's subspace costs as much as this many more points.

    def shortest(k: int) -> tuple[int, float]:
        distinct = {labels.tobytes(): labels for labels in _partitions(graphs, k, seed)}
        return k, min(model.cost(labels, overhead) for labels in distinct.values())

    ranked = sorted(map_blocks(shortest, tried), key=lambda pair: pair[1])
    lengths = [length for _, length in ranked]
    is_clear = len(lengths) < 2 or lengths[1] - lengths[0] > _CLEAR_SAVING
    return Estimate(ranked[:SHOWN_ESTIMATES], "code length, lowest first", is_clear)


def _by_stability(graphs: Sequence[_SolvedGraph], most: int, seed: int) -> Estimate:
    gaps = _widest_gaps(graphs, most)

    def score(k: int) -> tuple[int, float]:
        partitions = _partitions(graphs, k, seed)
        agreements = [_adjusted_rand(*pair) for pair in combinations(partitions, 2)]
        stability = max(float(np.mean(agreements)), 0)
        modularities = [_modularity(graph.edges, labels) for graph, labels in zip(graphs, partitions, strict=True)]
        return k, gaps[k] * stability**_STABILITY_POWER * float(np.mean(modularities))

    ranked = sorted(map_blocks(score, list(gaps)), key=lambda pair: -pair[1])
    scores = [value for _, value in ranked]
    is_clear = len(scores) < 2 or scores[0] > CLEAR_LEAD * scores[1]
    return Estimate(ranked[:SHOWN_ESTIMATES], "eigengap, modularity and stability across views", is_clear)


def _modularity(graph: sparse.coo_matrix, labels: Ints) -> float:
    """The fraction of the weight that lies within clusters, less what chance would put there."""
    weights = graph.data / (graph.data.sum() or 1)
    starts = labels[graph.row]
    within = weights[starts == labels[graph.col]].sum()
    by_chance = np.sum(np.bincount(starts, weights) ** 2)
    return float(within - by_chance)


def _adjusted_rand(first: Ints, second: Ints) -> float:
    """scikit-learn's spends longer on its checks than on the index."""

    def pairs(sizes: Ints) -> float:
        return float(np.sum(sizes * (sizes - 1.0)))

    shared = contingency_table(first, second)
    in_first = pairs(shared.sum(axis=1))
    in_second = pairs(shared.sum(axis=0))
    by_chance = in_first * in_second / pairs(shared.sum())
    most = (in_first + in_second) / 2
    return (pairs(shared) - by_chance) / max(most - by_chance, 1e-9)
