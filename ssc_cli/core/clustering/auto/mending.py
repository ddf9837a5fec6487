"""Mending a partition in which two classes share a cluster while a third is cut in two.

No move of single points can undo that. Joining one pair of clusters and dividing another can.
"""

from collections.abc import Callable, Sequence
from itertools import product

import numpy as np
from scipy import sparse

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.clustering.auto.candidates import ROUGH_TOLERANCE
from ssc_cli.core.clustering.auto.cost import CostModel
from ssc_cli.core.clustering.spectral import graph_spectrum, spectral_labels
from ssc_cli.core.native.threads import map_blocks
from ssc_cli.errors import RunError

_MOST_MOVES = 5
_FEWEST_TO_DIVIDE = 6  # points
_RESTARTS = 3

Costs = Callable[[Ints], Floats]  # of a cluster with these members, one for each model


def mend(labels: Ints, graph: sparse.csr_matrix, models: Sequence[CostModel], seed: int) -> Ints:
    """Make the best such move, for as long as it lowers the cost in every model."""
    known: dict[bytes, Floats] = {}  # A move leaves most clusters as they were.

    def costs(members: Ints) -> Floats:
        key = members.tobytes()
        if key not in known:
            known[key] = np.array([model.cost_of_cluster(members) for model in models])
        return known[key]

    for _ in range(_MOST_MOVES):
        mended = _best_move(labels, graph, costs, seed)
        if mended is None:
            break
        labels = mended
    return labels


def _best_move(labels: Ints, graph: sparse.csr_matrix, costs: Costs, seed: int) -> Ints | None:
    members = [np.flatnonzero(labels == label) for label in range(labels.max() + 1)]
    if len(members) < 3:
        return None

    def saving_by_dividing(label: int) -> Floats:
        first, second = halves[label]
        return costs(members[label]) - costs(first) - costs(second)

    def loss_by_joining(pair: tuple[int, int]) -> Floats:
        first, second = (members[label] for label in pair)
        return costs(np.union1d(first, second)) - costs(first) - costs(second)

    divided = map_blocks(lambda own: _halves(graph, own, seed), members)
    halves = {label: found for label, found in enumerate(divided) if found}
    savings = dict(zip(halves, map_blocks(saving_by_dividing, list(halves)), strict=True))
    pairs = _closest_pairs(graph, labels)
    losses = dict(zip(pairs, map_blocks(loss_by_joining, pairs), strict=True))

    gains = {}
    for label, pair in product(savings, losses):
        if label not in pair:
            gains[label, pair] = float(np.min(savings[label] - losses[pair]))
    if max(gains.values(), default=0) <= 0:
        return None
    label, (kept, freed) = max(gains, key=lambda move: gains[move])
    mended = labels.copy()
    mended[members[freed]] = kept
    mended[halves[label][1]] = freed
    return mended


def _halves(graph: sparse.csr_matrix, members: Ints, seed: int) -> tuple[Ints, Ints] | None:
    """The members on either side of the best cut through their own graph."""
    if len(members) < _FEWEST_TO_DIVIDE:
        return None
    try:
        spectrum = graph_spectrum(graph[members][:, members], 2, ROUGH_TOLERANCE)
    except RunError:
        return None
    sides = spectral_labels(spectrum, 2, seed, restarts=_RESTARTS)
    if not sides.any():
        return None
    return members[sides == 0], members[sides == 1]


def _closest_pairs(graph: sparse.csr_matrix, labels: Ints) -> list[tuple[int, int]]:
    """Each cluster, with the one to which it is most strongly tied for that one's size."""
    k = labels.max() + 1
    edges = graph.tocoo()
    ties = np.bincount(labels[edges.row] * k + labels[edges.col], edges.data, k * k).reshape(k, k)
    ties = ties / np.maximum(ties.sum(axis=0), 1e-300)
    np.fill_diagonal(ties, -1)
    closest = ties.argmax(axis=1).tolist()
    return sorted({(min(pair), max(pair)) for pair in enumerate(closest)})
