"""The conditions of Theorem 3.2 and its noise-free forerunners, set against real picks."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache

import numpy as np

from ssc_cli.core.arrays import Flags, Floats, Ints, row_norms, unit_rows
from ssc_cli.core.coding import Coding
from ssc_cli.core.methods import Method
from ssc_cli.core.metrics import correct_picks, split_residuals
from ssc_cli.core.selection import ROUNDING
from ssc_cli.theory.geometry import Bounds, ClusterGeometry
from ssc_cli.theory.lemma import inner_product_bounds

_MARGIN = 1e-12  # The inequalities are strict, so rounding must not be what satisfies one.


class Status(StrEnum):
    HOLDS = "holds"
    UNDECIDED = "undecided"
    FAILS = "fails"


def _decide(slack: Callable[[float], float], inradius: Bounds) -> Status:
    """Decide `slack(r_k) > 0` for a slack that grows with r_k, when r_k may only be enclosed."""
    if slack(inradius.low) > _MARGIN:
        return Status.HOLDS
    return Status.UNDECIDED if slack(inradius.high) > _MARGIN else Status.FAILS


@lru_cache(maxsize=256)  # An audit asks about the same cluster several times.
def coherence_limit(coherence: float, inradius: float, epsilon: float, printed: bool = False) -> float:
    """The right side of (9). The printed form multiplies f by ε, though (6) already holds that factor."""
    low, high = inner_product_bounds(np.arccos([coherence, min(inradius, 1)]), epsilon)
    penalty = float((high[0] - coherence) - (low[1] - inradius))
    return inradius - (epsilon if printed else 1) * penalty


def condition_9(cluster: ClusterGeometry, epsilon: float, printed: bool = False) -> Status:
    mu = cluster.coherence
    return _decide(lambda r: coherence_limit(mu, r, epsilon, printed) - mu, cluster.inradius)


def condition_4(cluster: ClusterGeometry) -> Status:
    def slack(r: float) -> float:
        return r - 2 * np.sqrt(max(1 - r**2, 0)) / 12**0.25 * np.cos(cluster.angle) - cluster.coherence

    return _decide(slack, cluster.inradius)


def condition_5(cluster: ClusterGeometry, own: Floats, others: Floats) -> Status:
    """(5), with W_k the directions of every residual when OMP codes the cluster by itself."""
    coding = Method("omp", cluster.basis.shape[1]).code(own, keep_residuals=True)
    assert coding.residuals is not None
    residuals = np.vstack([own, *coding.residuals])
    directions = unit_rows(residuals[row_norms(residuals) > 1e3 * ROUNDING])
    coherence = np.abs(directions @ others.T).max()
    return _decide(lambda r: r - coherence, cluster.inradius)


def condition_10(
    clean: Floats, labels: Ints, geometry: list[ClusterGeometry], residuals: Floats, epsilon: float
) -> Flags:
    """(N, steps): whether (10) holds for each point's residual after each pick."""
    inside, outside = split_residuals(residuals, labels, [cluster.basis for cluster in geometry])
    lengths, deviation = np.hypot(inside, outside), np.arctan2(outside, inside)  # (11)
    holds = np.empty(lengths.shape, bool)
    for label, cluster in enumerate(geometry):
        (own,) = np.nonzero(labels == label)
        products = np.abs(residuals[own] @ clean[own].T)
        products[np.arange(len(own)), :, np.arange(len(own))] = 0
        rival = np.cos(np.maximum(cluster.angle - deviation[own], 0)) + 2 * epsilon
        holds[own] = (rival + _MARGIN) * lengths[own] < products.max(axis=2)
    return holds


@dataclass(frozen=True)
class Audit:
    """Each array is (N, steps), and column m is about pick m + 1."""

    made: Flags
    correct: Flags
    guaranteed: Flags  # by the corrected (9), and (10) after every earlier pick
    undecided: Flags  # as above, but (9) is undecided
    printed: Flags  # as `guaranteed`, with (9) as printed
    stepwise: Flags  # by this pick's own condition alone, which is all that the proof uses

    @property
    def violations(self) -> int:
        """Wrong picks among those the corrected theorem covers. `stepwise` includes `guaranteed`."""
        return int(np.sum(self.stepwise & ~self.correct))


def audit_picks(clean: Floats, labels: Ints, geometry: list[ClusterGeometry], coding: Coding, epsilon: float) -> Audit:
    """Set the picks made on noisy points beside what Theorem 3.2 promises for their `clean` originals."""
    assert coding.residuals is not None
    made = coding.picks >= 0
    later = condition_10(clean, labels, geometry, coding.residuals[:, :-1], epsilon)

    def conditions(status: Status, printed: bool = False) -> Flags:
        first = np.array([condition_9(cluster, epsilon, printed) == status for cluster in geometry])
        return np.column_stack([first[labels], later]) & made

    stepwise = conditions(Status.HOLDS)
    return Audit(
        made=made,
        correct=correct_picks(coding.picks, labels),
        guaranteed=np.logical_and.accumulate(stepwise, axis=1),
        undecided=np.logical_and.accumulate(conditions(Status.UNDECIDED), axis=1),
        printed=np.logical_and.accumulate(conditions(Status.HOLDS, printed=True), axis=1),
        stepwise=stepwise,
    )


def counterexample() -> tuple[Floats, Floats, Ints, float]:
    """(clean, noisy, labels, ε) for which the printed (9) holds, yet point 0 first picks the outsider."""
    angles, epsilon = np.radians([0, 45, 90, 135]), 0.1
    clean = np.vstack([np.column_stack([np.cos(angles), np.sin(angles), np.zeros(4)]), [0.6, 0, 0.8]])
    noisy = clean + epsilon * np.outer([0, -1, 0, 1, 1], [1, 0, 0])
    return clean, noisy, np.array([0, 0, 0, 0, 1]), epsilon
