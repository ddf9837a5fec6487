"""Ranking partitions without labels: by how cheaply each codes the points, and how far the cheap ones agree."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.optimize import linear_sum_assignment

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.clustering.auto.cost import CostModel, entropy
from ssc_cli.core.metrics import contingency_table, likeness
from ssc_cli.core.native.threads import map_blocks

_TRUST_POWER = 5  # A candidate's say falls with this power of its rank.
_AGREEMENT_WEIGHT = 2  # The rank by agreement counts this many times as much as the rank by cost.
# The views conflict if the levelled view's cheapest partition ranks below this in the plain view, where 1 is cheapest.
_CONFLICT_BELOW = 0.7
_DECIMALS = 9  # Values that are equal to this many decimal places are ties.


@dataclass(frozen=True)
class Ranking:
    partitions: Sequence[Ints]
    scores: Floats  # from 0 to 1; the lowest wins
    trust: Floats  # sums to 1

    def vote(self, labels: Ints) -> Ints:
        """Each point's cluster by a vote of the best partitions, with their clusters matched to these `labels`."""
        k = labels.max() + 1
        votes = np.zeros((len(labels), k))
        says = ranks(-self.scores) ** _TRUST_POWER
        for other, say in zip(self.partitions, says, strict=True):
            matched, partners = linear_sum_assignment(contingency_table(other, labels), maximize=True)
            voters = np.flatnonzero(np.isin(other, matched))
            choices = partners[matched.searchsorted(other[voters])]
            votes[voters, choices] += say
        voted = votes.argmax(axis=1)
        if len(np.unique(voted)) < k:  # The vote would empty a cluster.
            return labels
        return voted

    def togetherness(self, groups: Sequence[Ints]) -> Floats:
        """For each two groups of points, the trust in the partitions that put most of both in one cluster."""
        found = np.zeros((len(groups), len(groups)))
        for labels, trust in zip(self.partitions, self.trust, strict=True):
            homes = np.array([np.bincount(labels[group]).argmax() for group in groups])
            found += trust * (homes[:, None] == homes)
        return found

    def confidence(self, labels: Ints) -> Floats:
        """For each point, how much of its cluster it keeps company with in the trusted partitions (Jaccard's index)."""
        found = np.zeros(len(labels))
        for other, trust in zip(self.partitions, self.trust, strict=True):
            found += trust * likeness(labels, other)
        return np.minimum(found, 1)


def rank_partitions(partitions: Sequence[Ints], models: Sequence[CostModel], dropped_count: int = 0) -> Ranking:
    """Returns a score and a fraction of trust for each partition. The `models` are of the plain and the levelled view.

    `dropped_count` is the number of candidates that screening left out. They count as costlier than all of these.
    """
    in_plain, in_levelled = (ranks(-costs) for costs in _costs(partitions, models))
    cheapness = ranks(in_plain + in_levelled)
    agreement_weight = _AGREEMENT_WEIGHT
    if not models[0].is_clean and in_plain[in_levelled.argmax()] < _CONFLICT_BELOW:
        # The strongest directions group the points incorrectly, as the light does in faces, and most graphs follow
        # them. So neither the plain view nor the graphs' agreement deserves its usual weight.
        cheapness = in_levelled
        agreement_weight = 1
    among_all = (dropped_count + cheapness * len(partitions)) / (dropped_count + len(partitions))
    trust = among_all**_TRUST_POWER / np.sum(among_all**_TRUST_POWER)
    agreement = ranks(similarities(partitions) @ trust)
    merit = (cheapness + agreement_weight * agreement) / (1 + agreement_weight)
    return Ranking(partitions, np.round(1 - merit, _DECIMALS), trust)


def _costs(partitions: Sequence[Ints], models: Sequence[CostModel]) -> Floats:
    """(models, partitions). Many candidates give the same partition, which is costed once."""
    distinct = {labels.tobytes(): labels for labels in partitions}

    def costs_of(labels: Ints) -> list[float]:
        return [model.cost(labels) for model in models]

    costs = dict(zip(distinct, map_blocks(costs_of, list(distinct.values())), strict=True))
    return np.transpose([costs[labels.tobytes()] for labels in partitions])


def similarities(partitions: Sequence[Ints]) -> Floats:
    """The normalised mutual information of each pair."""
    entropies = [entropy(np.bincount(labels)) for labels in partitions]
    found = np.ones((len(partitions), len(partitions)))
    for i, j in combinations(range(len(partitions)), 2):
        apart = entropies[i] + entropies[j]
        if apart > 0:
            joint = entropy(contingency_table(partitions[i], partitions[j]))
            found[i, j] = found[j, i] = 2 - 2 * joint / apart
    return found


def ranks(values: Floats) -> Floats:
    """From near 0 for the least to near 1 for the greatest. Equal values share a rank."""
    column = np.round(values, _DECIMALS)[:, None]
    below = (column > column.T).sum(axis=1)
    equal = (column == column.T).sum(axis=1)
    return (below + equal / 2) / len(values)
