"""The number of clusters, from graphs whose views do not depend on it."""

from itertools import combinations

import numpy as np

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

_NEIGHBOURS = 8
_ALWAYS_TRIED, _TRIED_BY_GAP = range(2, 6), 6


def estimate_count(basis: Basis, seed: int, progress: Progress) -> Estimate:
    count, coder = len(basis.points.lengths), Coder(basis, basis.plain)
    most = min(MAX_ESTIMATE, max(count // _NEIGHBOURS, 5), int(np.count_nonzero(basis.points.lengths)) // 2)
    if most < 2:
        return Estimate([(1, 0.0)], "eigengap", False)
    views = [*basis.fixed_views(), *basis.whitened((4, 8, 16, 32, 64)), *basis.cut((6, 12, 24))]
    is_clean = coder.is_clean  # With more noise, the cost of describing the subspaces swamps what they save.
    dense = candidates.dense_graphs(basis, range(4, 13, 2)) if is_clean else []

    def spectrum(graph: Candidate) -> Spectrum:
        found = graph_spectrum(affinity_graph(graph.coefficients()), most + 1, ROUGH)
        progress("number of clusters", 1, len(views) + len(dense))
        return found

    neighbours = [min(_NEIGHBOURS, max(count // 6, 2))]
    spectra = map_blocks(
        spectrum, [*(candidates.neighbour_graphs(basis, view, neighbours)[0] for view in views), *dense]
    )
    values = np.zeros((len(views), most + 1))
    for row, each in zip(values, spectra, strict=False):
        row[: len(each.values)] = each.values
    # Gaps narrow further down a spectrum, so a later one counts for a little more.
    gaps = {k: float(np.sqrt(np.mean((values[:, k - 1] - values[:, k]) ** 2))) * k**0.25 for k in range(2, most + 1)}
    tried = sorted({*sorted(gaps, key=gaps.__getitem__)[-_TRIED_BY_GAP:], *_ALWAYS_TRIED} & gaps.keys())

    def score(k: int) -> float:
        partitions = [spectral_labels(each, k, seed, restarts=2) for each in spectra]
        if is_clean:
            return min(_code_length(coder, labels) for labels in {each.tobytes(): each for each in partitions}.values())
        return -gaps[k] * float(np.mean([_adjusted_rand(*pair) for pair in combinations(partitions, 2)]))

    ranked = sorted(zip(tried, map_blocks(score, tried), strict=True), key=lambda each: each[1])[:SHOWN_ESTIMATES]
    best, second = ranked[0][1], ranked[1][1] if len(ranked) > 1 else np.inf
    if is_clean:
        return Estimate(ranked, "code length, lowest first", bool(second - best > 0.5))
    return Estimate(
        [(k, -value) for k, value in ranked], "eigengap and stability across views", bool(best < 2 * second)
    )


def _code_length(coder: Coder, labels: Ints) -> float:
    """Nats a point, with each cluster's subspace charged as much as so many more points."""
    rate = coding_rate(coder.points, labels, coder.distortion, overhead=coder.points.shape[1] / 2)
    return rate + entropy(np.bincount(labels))


def _adjusted_rand(first: Ints, second: Ints) -> float:
    """scikit-learn's spends longer on its checks than on the index."""
    shared = overlap(first, second)
    both, one, other, every = (
        np.sum(each * (each - 1.0)) for each in (shared, shared.sum(0), shared.sum(1), shared.sum())
    )
    by_chance = one * other / every
    return float((both - by_chance) / max((one + other) / 2 - by_chance, 1e-9))
