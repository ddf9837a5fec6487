"""Two guarantees that the paper does not have, the margin and the chance. docs/theory.md proves both.

Both follow a point's pursuit over its own cluster alone. The real pursuit makes the same picks for as long as no
outsider reaches the winning score.
"""

from dataclasses import dataclass

import numpy as np

from ssc_cli.core.arrays import Flags, Floats, Ints, row_norms
from ssc_cli.core.coding.methods import Method
from ssc_cli.theory.theorem import STRICTNESS, with_all_before


@dataclass(frozen=True)
class OwnPursuit:
    """One cluster, coded by itself. Column m of a (points, steps) array describes the moment before pick m + 1."""

    winning_score: Floats  # a = |rᵀy_j|, and 0 once the pursuit has stopped
    length: Floats  # ‖r‖
    shadows: Floats  # (other subspaces, points, steps): ‖P_l r‖
    other_bases: Floats  # (other subspaces, n, d)


def pursue_own_cluster(noisy: Floats, labels: Ints, label: int, bases: Floats, method: Method) -> OwnPursuit:
    members = noisy[labels == label]
    coding = method.code(members, keep_residuals=True)
    assert coding.residuals is not None
    before_each_pick = np.concatenate([members[:, None], coding.residuals[:, :-1]], axis=1)
    scores = np.abs(np.vecdot(before_each_pick, members[coding.picks]))
    other_bases = np.delete(bases, label, axis=0)
    return OwnPursuit(
        winning_score=np.where(coding.picks >= 0, scores, 0),
        length=row_norms(before_each_pick),
        shadows=np.stack([row_norms(before_each_pick @ basis) for basis in other_bases]),
        other_bases=other_bases,
    )


def covered_by_margin(own: OwnPursuit, epsilon: float) -> Flags:
    """The picks that are right, with all the earlier ones, wherever the outsiders lie in their subspaces."""
    outsiders_best = own.shadows.max(axis=0) + epsilon * own.length
    return with_all_before(own.winning_score > outsiders_best + STRICTNESS)


def chance_at_least(own: OwnPursuit, epsilon: float, points_per_subspace: int) -> Floats:
    """A lower bound on the chance that a pick is right, with all the earlier ones, among random outsiders."""
    _, ambient_dim, subspace_dim = own.other_bases.shape
    variances = own.shadows**2 / subspace_dim + (epsilon * own.length) ** 2 / (ambient_dim + 2)
    variances = np.maximum(variances, STRICTNESS**2)  # Without noise, an orthogonal subspace has none at all.
    one_outsider_wins = 2 * np.exp(-(own.winning_score**2) / (2 * variances))
    any_outsider_wins = points_per_subspace * one_outsider_wins.sum(axis=0)
    return np.maximum(1 - np.cumsum(any_outsider_wins, axis=1), 0)
