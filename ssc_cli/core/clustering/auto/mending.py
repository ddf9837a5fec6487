"""Mending a partition in which two classes share a cluster while a third is cut in two.

No move of single points can undo that. Joining one pair of clusters and dividing another can.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy import sparse

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.clustering.auto.candidates import ROUGH_TOLERANCE
from ssc_cli.core.clustering.auto.cost import CostModel
from ssc_cli.core.clustering.auto.ranking import Ranking
from ssc_cli.core.clustering.spectral import graph_spectrum, spectral_labels
from ssc_cli.core.native.threads import map_blocks
from ssc_cli.errors import RunError

_MOST_MOVES = 5
# Candidates that hold this fraction of the trust must also join the pair, and must also divide the cluster. The cost
# alone would divide one person's faces by the light.
_LEAST_SUPPORT = 0.1
_FEWEST_TO_DIVIDE = 6  # points
_RESTARTS = 3


@dataclass(frozen=True)
class Mender:
    graph: sparse.csr_matrix
    models: Sequence[CostModel]
    ranking: Ranking
    seed: int

    def mend(self, labels: Ints) -> Ints:
        """Make the best such move, for as long as it lowers the cost in every model."""
        for _ in range(_MOST_MOVES):
            mended = self._best_move(labels)
            if mended is None:
                break
            labels = mended
        return labels

    def _best_move(self, labels: Ints) -> Ints | None:
        members = [np.flatnonzero(labels == label) for label in range(labels.max() + 1)]
        is_supported = self.ranking.togetherness(members) >= _LEAST_SUPPORT
        pairs = [(first, second) for first, second in np.argwhere(np.triu(is_supported, 1))]
        if len(members) < 3 or not pairs:
            return None
        halves = {label: found for label, found in enumerate(map_blocks(self._halves, members)) if found}
        savings = {label: self._saving(*found) for label, found in halves.items()}
        losses = {(first, second): self._saving(members[first], members[second]) for first, second in pairs}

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

    def _saving(self, first: Ints, second: Ints) -> Floats:
        """In each model, how much less these two groups cost apart than together."""
        both = np.concatenate([first, second])

        def saving(model: CostModel) -> float:
            return model.cost_of_cluster(both) - model.cost_of_cluster(first) - model.cost_of_cluster(second)

        return np.array(map_blocks(saving, self.models))

    def _halves(self, members: Ints) -> tuple[Ints, Ints] | None:
        """The members on either side of the best cut through their own graph, if other candidates cut there too."""
        if len(members) < _FEWEST_TO_DIVIDE:
            return None
        try:
            spectrum = graph_spectrum(self.graph[members][:, members], 2, ROUGH_TOLERANCE)
        except RunError:
            return None
        sides = spectral_labels(spectrum, 2, self.seed, restarts=_RESTARTS)
        if not sides.any():
            return None
        halves = (members[sides == 0], members[sides == 1])
        apart = 1 - self.ranking.togetherness(halves)[0, 1]
        return halves if apart >= _LEAST_SUPPORT else None
