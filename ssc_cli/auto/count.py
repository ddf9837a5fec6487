"""The number of clusters, from graphs whose views do not depend on it."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ssc_cli.auto import candidates
from ssc_cli.auto.candidates import Candidate
from ssc_cli.auto.choice import Coder, entropy
from ssc_cli.auto.search import ROUGH, Progress
from ssc_cli.auto.views import Basis
from ssc_cli.core.arrays import Ints
from ssc_cli.core.metrics import overlap
from ssc_cli.core.spectral import Spectrum, affinity_graph, graph_spectrum, spectral_labels
from ssc_cli.core.structure import MAX_ESTIMATE, SHOWN_ESTIMATES, Estimate
from ssc_cli.core.subspaces import coding_rate
from ssc_cli.core.threads import map_blocks

# Few neighbours show small clusters, but cut a large, uneven class into pieces.
_FEW_NEIGHBOURS, _MANY_NEIGHBOURS = 8, 24
_ALWAYS_TRIED, _TRIED_BY_GAP = range(2, 6), 8
_STABILITY_POWER = 4


class _Graph(NamedTuple):
    edges: sparse.coo_matrix
    spectrum: Spectrum


def estimate_count(basis: Basis, seed: int, progress: Progress) -> Estimate:
    count, coder = len(basis.points.lengths), Coder(basis, basis.plain)
    most = min(MAX_ESTIMATE, max(count // _FEW_NEIGHBOURS, 5), int(np.count_nonzero(basis.points.lengths)) // 2)
    if most < 2:
        return Estimate([(1, 0.0)], "eigengap", False)
    views = [*basis.fixed_views(), *basis.whitened((4, 8, 16, 32, 64)), *basis.cut((6, 12, 24))]
    counts = [min(each, max(count // 6, 2)) for each in (_FEW_NEIGHBOURS, _MANY_NEIGHBOURS)]
    pairs = []
    for view in views:
        pairs.append(candidates.neighbour_graphs(basis, view, counts))
        progress("graphs for the number of clusters", 1, len(views))
    few, many = zip(*pairs, strict=True)

    def solve(pool: Sequence[Candidate], stage: str) -> list[_Graph]:
        def solved(candidate: Candidate) -> _Graph:
            affinity = affinity_graph(candidate.coefficients())
            graph = _Graph(affinity.tocoo(), graph_spectrum(affinity, most + 1, ROUGH))
            progress(stage, 1, len(pool))
            return graph

        return map_blocks(solved, pool)

    graphs = solve(few, "their spectra")
    if coder.is_clean:  # With more noise, the cost of describing the subspaces swamps what they save.
        dense = solve(candidates.dense_graphs(basis, range(4, 13, 2)), "dense spectra")
        return _by_code_length(coder, [*graphs, *dense], list(_widest_gaps(graphs, most)), seed)
    if (estimate := _by_stability(graphs, most, seed)).is_clear:
        return estimate
    return _by_stability(solve(many, "spectra with more neighbours"), most, seed)


def _widest_gaps(graphs: Sequence[_Graph], most: int) -> dict[int, float]:
    """The values of K that are worth trying, each with its mean eigengap."""
    values = np.mean([np.pad(each.spectrum.values, (0, most + 1))[: most + 1] for each in graphs], axis=0)
    # Gaps narrow further down a spectrum, so a later one counts for a little more.
    gaps = {k: float(values[k - 1] - values[k]) * k**0.25 for k in range(2, most + 1)}
    widest = sorted(gaps, key=gaps.__getitem__)[-_TRIED_BY_GAP:]
    return {k: gap for k, gap in gaps.items() if k in widest or k in _ALWAYS_TRIED}


def _partitions(graphs: Sequence[_Graph], k: int, seed: int) -> list[Ints]:
    return [spectral_labels(each.spectrum, k, seed, restarts=2) for each in graphs]


def _by_code_length(coder: Coder, graphs: Sequence[_Graph], tried: list[int], seed: int) -> Estimate:
    def shortest(k: int) -> tuple[int, float]:
        distinct = {labels.tobytes(): labels for labels in _partitions(graphs, k, seed)}
        return k, min(_code_length(coder, labels) for labels in distinct.values())

    ranked = sorted(map_blocks(shortest, tried), key=lambda each: each[1])[:SHOWN_ESTIMATES]
    return Estimate(ranked, "code length, lowest first", len(ranked) < 2 or ranked[1][1] - ranked[0][1] > 0.5)


def _by_stability(graphs: Sequence[_Graph], most: int, seed: int) -> Estimate:
    gaps = _widest_gaps(graphs, most)

    def score(k: int) -> tuple[int, float]:
        partitions = _partitions(graphs, k, seed)
        stability = max(float(np.mean([_adjusted_rand(*pair) for pair in combinations(partitions, 2)])), 0)
        modularity = np.mean([_modularity(each.edges, labels) for each, labels in zip(graphs, partitions, strict=True)])
        return k, gaps[k] * stability**_STABILITY_POWER * float(modularity)

    ranked = sorted(map_blocks(score, list(gaps)), key=lambda each: -each[1])[:SHOWN_ESTIMATES]
    is_clear = len(ranked) < 2 or ranked[0][1] > 2 * ranked[1][1]
    return Estimate(ranked, "eigengap, modularity and stability across views", is_clear)


def _code_length(coder: Coder, labels: Ints) -> float:
    """Nats a point, with each cluster's subspace charged as much as so many more points."""
    rate = coding_rate(coder.points, labels, coder.distortion, overhead=coder.points.shape[1] / 2)
    return rate + entropy(np.bincount(labels))


def _modularity(graph: sparse.coo_matrix, labels: Ints) -> float:
    """The share of the weight that lies within clusters, less what chance would put there."""
    weights, starts = graph.data / (graph.data.sum() or 1), labels[graph.row]
    return float(weights[starts == labels[graph.col]].sum() - np.sum(np.bincount(starts, weights) ** 2))


def _adjusted_rand(first: Ints, second: Ints) -> float:
    """scikit-learn's spends longer on its checks than on the index."""
    shared = overlap(first, second)
    both, one, other, every = (
        np.sum(each * (each - 1.0)) for each in (shared, shared.sum(0), shared.sum(1), shared.sum())
    )
    by_chance = one * other / every
    return float((both - by_chance) / max((one + other) / 2 - by_chance, 1e-9))
