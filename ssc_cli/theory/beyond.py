"""Two results that the paper does not have, the margin and the prediction. docs/theory.md proves both.

Both follow a point's pursuit over its own cluster alone. The real pursuit makes the same selections for as long as no
outsider reaches the winning score.
"""

from dataclasses import dataclass

import numpy as np

from ssc_cli.core.arrays import Flags, Floats, Ints, row_norms
from ssc_cli.core.coding.methods import Method
from ssc_cli.theory.tail import chance_of_reaching
from ssc_cli.theory.theorem import STRICTNESS, with_all_before


@dataclass(frozen=True)
class OwnPursuit:
    """One cluster, coded by itself. Column m of a (points, steps) array describes the moment before iteration m + 1."""

    winning_score: Floats  # a = |rᵀy_j|, and 0 once the pursuit has stopped
    length: Floats  # ‖r‖
    shadows: Floats  # (other subspaces, points, steps): ‖P_l r‖
    other_bases: Floats  # (other subspaces, n, d)
    is_done: Flags  # The residual is as short as tau, or is only rounding error, so no pursuit would select again.


def pursue_own_cluster(noisy: Floats, labels: Ints, label: int, bases: Floats, method: Method) -> OwnPursuit:
    members = noisy[labels == label]
    coding = method.code(members, keep_residuals=True)
    assert coding.residuals is not None
    before_each_iteration = np.concatenate([members[:, None], coding.residuals[:, :-1]], axis=1)
    scores = np.abs(np.vecdot(before_each_iteration, members[coding.selected]))
    other_bases = np.delete(bases, label, axis=0)
    length = row_norms(before_each_iteration)
    return OwnPursuit(
        winning_score=np.where(coding.selected >= 0, scores, 0),
        length=length,
        shadows=np.stack([row_norms(before_each_iteration @ basis) for basis in other_bases]),
        other_bases=other_bases,
        is_done=(coding.selected < 0) & (length <= max(method.tau, STRICTNESS)),
    )


def covered_by_margin(own: OwnPursuit, epsilon: float) -> Flags:
    """The selections that are correct, with all the earlier ones, wherever the outsiders lie in their subspaces."""
    outsiders_best = own.shadows.max(axis=0) + epsilon * own.length
    return with_all_before(own.winning_score > outsiders_best + STRICTNESS)


def chances_of_no_mistake(own: OwnPursuit, epsilon: float, points_per_subspace: int) -> tuple[Floats, Floats]:
    """Among random outsiders, a lower and an upper bound on the chance that all selections so far are correct."""
    _, ambient_dim, subspace_dim = own.other_bases.shape
    shadows = np.where(own.shadows > STRICTNESS, own.shadows, 0)  # Rounding error is no correlation.
    score, shadows, noise = np.broadcast_arrays(own.winning_score, shadows, epsilon * own.length)
    reaches = chance_of_reaching(score, shadows, noise, subspace_dim, ambient_dim)  # p_ml
    reaches[:, own.is_done] = 0
    wins_at_most = np.minimum(np.cumsum(reaches, axis=2), 1)
    wins_at_least = np.maximum.accumulate(reaches, axis=2)
    at_least = np.prod((1 - wins_at_most) ** points_per_subspace, axis=0)
    at_most = np.prod((1 - wins_at_least) ** points_per_subspace, axis=0)
    return at_least, at_most


def expected_fraction(at_least: Floats, at_most: Floats, own_picks: Flags, tau: float) -> tuple[float, float]:
    """Bounds on the expected fraction of selections that are correct, with all the earlier ones of their point.

    `own_picks` are those that the own pursuits make. Where a pursuit can stop early, the outsiders also decide how
    many selections there are to share among, and the bounds are wider.
    """
    if tau == 0 and own_picks.all():
        return float(at_least.mean()), float(at_most.mean())
    if not own_picks.any():
        return 0.0, 1.0
    of_all_possible = np.mean(at_least * own_picks)
    spoilt_at_most = np.sum(1 - at_least)
    return float(max(of_all_possible, 1 - spoilt_at_most / own_picks.sum())), 1.0
