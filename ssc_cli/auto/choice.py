"""Judging partitions without labels: how cheaply each codes the points, and how far the cheap ones agree."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.special import entr

from ssc_cli.auto.views import Basis, View
from ssc_cli.core.arrays import Floats, Ints, row_norms
from ssc_cli.core.methods import Method
from ssc_cli.core.metrics import overlap
from ssc_cli.core.subspaces import coding_rate
from ssc_cli.core.threads import map_blocks

_NOISE_FACTOR = 15  # δ² over the squared residual that OMP leaves
_NEARLY_CLEAN = 1e-3  # δ²
_FLOAT32_CONDITION = 2e4  # n/δ² bounds the condition of what a cost inverts. Up to this, float32 is precise enough.
_TRUST_POWER = 5  # A candidate's say falls with this power of its rank by cost.
_AGREEMENT_WEIGHT = 2


class Coder:
    """The cost of the points in one view under a partition, to a precision that follows their own noise."""

    def __init__(self, basis: Basis, view: View) -> None:
        self.points = view.of(basis.points)
        picks = min(10, max(basis.rank // 2, 1))
        first, last = (
            row_norms(self.points - coding.matrix() @ self.points) ** 2
            for coding in Method("omp").code_each(self.points, [1, picks])
        )
        noisy = last[first > 1e-20]  # A copy of another point says nothing about noise.
        self.distortion = float(np.clip(_NOISE_FACTOR * np.median(noisy) if len(noisy) else 0, 1e-10, 1))
        self.is_clean = self.distortion < _NEARLY_CLEAN
        if self.points.shape[1] / self.distortion < _FLOAT32_CONDITION:
            self.points = self.points.astype(np.float32)

    def cost(self, labels: Ints) -> float:
        """The coding rate, and the cost of saying which cluster each point is in."""
        return coding_rate(self.points, labels, self.distortion) + entropy(np.bincount(labels))


def entropy(counts: Ints) -> float:
    return float(entr(counts[counts > 0] / counts.sum()).sum())


def similarities(partitions: Sequence[Ints]) -> Floats:
    """The normalised mutual information of each pair."""
    entropies, found = [entropy(np.bincount(labels)) for labels in partitions], np.eye(len(partitions))
    for i, j in combinations(range(len(partitions)), 2):
        both = entropies[i] + entropies[j]
        found[i, j] = found[j, i] = 2 - 2 * entropy(overlap(partitions[i], partitions[j])) / both if both else 1
    return found


def ranks(values: Floats) -> Floats:
    """From near 0 for the least to near 1 for the greatest. Equal values share a rank."""
    column = np.round(values, 9)[:, None]
    return ((column > column.T).sum(axis=1) + (column == column.T).sum(axis=1) / 2) / len(values)


@dataclass(frozen=True)
class Ranking:
    partitions: Sequence[Ints]
    scores: Floats  # from 0 to 1; the lowest wins
    trust: Floats  # sums to 1

    def vote(self, labels: Ints) -> Ints:
        """Each point's cluster by a vote of the best partitions, with their clusters matched to these `labels`."""
        votes, everyone = np.zeros((len(labels), labels.max() + 1)), np.arange(len(labels))
        for other, say in zip(self.partitions, ranks(-self.scores) ** _TRUST_POWER, strict=True):
            own, partners = linear_sum_assignment(overlap(other, labels), maximize=True)
            is_matched = np.isin(other, own)
            votes[everyone[is_matched], partners[own.searchsorted(other[is_matched])]] += say
        voted = votes.argmax(axis=1)
        return voted if len(np.unique(voted)) > labels.max() else labels

    def confidence(self, labels: Ints) -> Floats:
        """For each point, how much of its cluster it keeps company with in the trusted partitions (Jaccard's index)."""
        found = np.zeros(len(labels))
        for other, trust in zip(self.partitions, self.trust, strict=True):
            shared = overlap(labels, other)
            either = shared.sum(axis=0) + shared.sum(axis=1, keepdims=True) - shared
            found += trust * shared[labels, other] / either[labels, other]
        return np.minimum(found, 1)


def rank_partitions(partitions: Sequence[Ints], coders: Sequence[Coder]) -> Ranking:
    distinct = {labels.tobytes(): labels for labels in partitions}
    found = map_blocks(lambda labels: [coder.cost(labels) for coder in coders], list(distinct.values()))
    costs = dict(zip(distinct, found, strict=True))
    by_coder = np.transpose([costs[labels.tobytes()] for labels in partitions])
    thrift = ranks(np.sum([ranks(-each) for each in by_coder], axis=0))
    trust = thrift**_TRUST_POWER / np.sum(thrift**_TRUST_POWER)
    merit = thrift + _AGREEMENT_WEIGHT * ranks(similarities(partitions) @ trust)
    return Ranking(partitions, np.round(1 - merit / (1 + _AGREEMENT_WEIGHT), 9), trust)
