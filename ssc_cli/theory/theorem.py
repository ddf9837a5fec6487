"""The conditions of Theorem 3.2 and its noise-free forerunners, set against real selections."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache, partial

import numpy as np

from ssc_cli.core.arrays import Flags, Floats, Ints, row_norms, unit_rows
from ssc_cli.core.coding.methods import Method
from ssc_cli.core.coding.result import Coding
from ssc_cli.core.coding.rounding import ROUNDING
from ssc_cli.core.metrics import correct_selections, split_residuals
from ssc_cli.theory.geometry import Bounds, ClusterGeometry
from ssc_cli.theory.lemma import inner_product_bounds

STRICTNESS = 1e-12  # The inequalities are strict, so rounding must not be what satisfies one.


class Status(StrEnum):
    HOLDS = "holds"
    UNDECIDED = "undecided"
    FAILS = "fails"


def _decide(slack: Callable[[float], float], inradius: Bounds) -> Status:
    """Decide `slack(r_k) > 0` for a slack that grows with r_k, when r_k may only be enclosed."""
    if slack(inradius.low) > STRICTNESS:
        return Status.HOLDS
    return Status.UNDECIDED if slack(inradius.high) > STRICTNESS else Status.FAILS


@lru_cache(maxsize=256)  # An audit asks about the same cluster several times.
def coherence_limit(coherence: float, inradius: float, epsilon: float, printed: bool = False) -> float:
    """The right side of (9). The printed form multiplies f by ε, though (6) already holds that factor."""
    low, high = inner_product_bounds(np.arccos([coherence, min(inradius, 1)]), epsilon)
    penalty = float((high[0] - coherence) - (low[1] - inradius))
    return inradius - (epsilon if printed else 1) * penalty


def condition_9(cluster: ClusterGeometry, epsilon: float, printed: bool = False) -> Status:
    mu = cluster.coherence
    return _decide(lambda r: coherence_limit(mu, r, epsilon, printed) - mu, cluster.inradius)


def condition_9_tight(cluster: ClusterGeometry, epsilon: float) -> Status:
    """(r - μ)·√(1 - ε²) > ε·(2 + √(1 - μ²)). docs/theory.md proves that this too makes the first selection correct."""
    mu = cluster.coherence
    least_cosine = np.sqrt(max(1 - epsilon**2, 0))  # of the angle between a point and its noisy copy
    penalty = epsilon * (2 + np.sqrt(1 - mu**2))
    return _decide(lambda r: (r - mu) * least_cosine - penalty, cluster.inradius)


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


def condition_10(rivals_angle: Floats, deviation: Floats, own_peak: Floats, length: Floats, epsilon: float) -> Flags:
    """(10) for residuals of this AoD and length, whose largest |rᵀx_j| in their own cluster is `own_peak`."""
    return (np.cos(np.maximum(rivals_angle - deviation, 0)) + 2 * epsilon + STRICTNESS) * length < own_peak


def certify_first(own_peak: Floats, rival_peak: Floats, epsilon: float) -> Flags:
    """The argument behind (9), with a point's own largest clean correlations in place of r_k and μ_c."""
    low, high = inner_product_bounds(np.arccos(np.minimum([own_peak, rival_peak], 1)), epsilon)
    return high[1] + STRICTNESS < low[0]


def certify_later(own_peak: Floats, rival_peak: Floats, length: Floats, epsilon: float) -> Flags:
    """The argument behind (10), with a residual's largest clean correlation outside in place of its bound."""
    return own_peak - rival_peak > (2 * epsilon + STRICTNESS) * length


def peaks(clean: Floats, labels: Ints, rows: Ints, vectors: Floats) -> tuple[Floats, Floats]:
    """For (rows, steps, n) vectors: the largest |vᵀx_j| in each row's own cluster, j ≠ i, and the largest outside."""
    products = np.abs(vectors.reshape(-1, clean.shape[1]) @ clean.T).reshape(*vectors.shape[:2], len(clean))
    products[np.arange(len(rows)), :, rows] = 0
    own = (labels[rows, None] == labels)[:, None]
    return products.max(axis=2, where=own, initial=0), products.max(axis=2, where=~own, initial=0)


def with_all_before(flags: Flags) -> Flags:
    """For (points, steps) flags: whether each is set, and all those before it in its row."""
    return np.logical_and.accumulate(flags, axis=1)


@dataclass(frozen=True)
class Audit:
    """Each array is (points, steps), and column m is about iteration m + 1."""

    made: Flags
    correct: Flags
    guaranteed: Flags  # by the corrected (9), and (10) after every earlier iteration
    undecided: Flags  # as above, but (9) is undecided
    printed: Flags  # as `guaranteed`, with (9) as printed
    tight: Flags  # as `guaranteed`, with the tight form of (9)
    stepwise: Flags  # by this selection's own condition alone, which is all that the proof uses
    certified: Flags  # by the point's own correlations, whatever came before
    condition_10: Flags  # after this iteration

    @property
    def violations(self) -> int:
        """Incorrect selections among those the corrected theorem covers. `stepwise` includes `guaranteed`."""
        return int(np.sum(self.stepwise & ~self.correct))

    @property
    def refutations(self) -> int:
        """Points with an incorrect selection that meet every hypothesis of the printed theorem."""
        meets_all = self.printed[:, 0] & self.condition_10.all(axis=1)
        selects_incorrectly = (self.made & ~self.correct).any(axis=1)
        return int(np.sum(meets_all & selects_incorrectly))


def audit_selections(
    clean: Floats,
    labels: Ints,
    geometry: list[ClusterGeometry],
    coding: Coding,
    epsilon: float,
    rows: Ints | None = None,
) -> Audit:
    """Set the selections on noisy points, or on these `rows`, beside what is promised for their `clean` originals."""
    assert coding.residuals is not None
    rows = np.arange(len(clean)) if rows is None else rows
    made = coding.selected[rows] >= 0
    residuals = coding.residuals[rows]
    inside, outside = split_residuals(residuals, labels[rows], [cluster.basis for cluster in geometry])
    lengths = np.hypot(inside, outside)
    angles = np.array([cluster.angle for cluster in geometry])
    own, rival = peaks(clean, labels, rows, np.concatenate([clean[rows, None], residuals], axis=1))
    after = condition_10(angles[labels[rows], None], np.arctan2(outside, inside), own[:, 1:], lengths, epsilon)
    certificates = [
        certify_first(own[:, 0], rival[:, 0], epsilon),
        certify_later(own[:, 1:], rival[:, 1:], lengths, epsilon)[:, :-1],
    ]

    def conditions(form_of_9: Callable[[ClusterGeometry, float], Status], status: Status = Status.HOLDS) -> Flags:
        first = np.array([form_of_9(cluster, epsilon) == status for cluster in geometry])
        return np.column_stack([first[labels[rows]], after[:, :-1]]) & made

    stepwise = conditions(condition_9)
    return Audit(
        made=made,
        correct=correct_selections(coding.selected, labels)[rows],
        guaranteed=with_all_before(stepwise),
        undecided=with_all_before(conditions(condition_9, Status.UNDECIDED)),
        printed=with_all_before(conditions(partial(condition_9, printed=True))),
        tight=with_all_before(conditions(condition_9_tight)),
        stepwise=stepwise,
        certified=np.column_stack(certificates) & made,
        condition_10=after,
    )
