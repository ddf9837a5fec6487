"""The gaps against the search, where the two give different answers.

A gap may be a blemish: a few spiked rows, a yes/no column, sun and shade. The search may only have sliced a cloud.
"""

from collections import defaultdict
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from ssc_cli.core.arrays import Floats, Ints, row_norms, unit_rows
from ssc_cli.core.clustering.auto.islands import FEWEST_MEMBERS
from ssc_cli.core.metrics import contingency_table, likeness

_SAME_FROM = 0.9  # Two answers are one if every cluster overlaps this much with one of the other's.
_CREDIBLE_FROM = 0.7  # of the search's agreement
_FIRM_FROM = 0.95
# In standard deviations. The two halves of a normal cloud lie 2.7 apart, and those of a uniform one 3.5.
_VALLEY = 3.7
_SAME_CENTRE = 1.0  # Subspaces that cross have about the same mean. No two slices of a cloud have.
_FEWEST_FEATURES_TO_CROSS = 6  # With fewer, wedges of one cloud cross at its centre too.
_RAY = 3  # An island lies along a ray if it is this many times as long as it is wide.
_LEAST_PART = 0.1  # of an island
_RIDGE = 0.01  # of the mean variance
_NO_SPREAD = 1e-12  # of the largest value. Copies of one point differ by no more.


@dataclass(frozen=True)
class Rival:
    """The answer that was not taken."""

    is_by_gaps: bool
    clusters: int
    is_credible: bool


def are_the_same(islands: Ints, searched: Ints) -> bool:
    alike = likeness(islands, searched)
    typical = [np.median(alike[labels == label]) for labels in (islands, searched) for label in np.unique(labels)]
    return bool(min(typical) >= _SAME_FROM)


def keeps_apart(islands: Ints, searched: Ints) -> bool:
    """Whether every island lies almost wholly in clusters that are its own."""
    shared = contingency_table(islands, searched)
    owners = shared.argmax(axis=0)
    return all(row[owners == island].sum() >= _SAME_FROM * row.sum() for island, row in enumerate(shared))


class Standing(Enum):
    """How the search's answer stands beside the gaps'."""

    WEAK = auto()
    CREDIBLE = auto()
    BETTER = auto()


def standing(points: Floats, islands: Ints, searched: Ints, agreement: float, is_count_sure: bool) -> Standing:
    """The search is better if it finds real clusters inside an island, or joins islands that are pieces of rays."""
    if not searched.any() or agreement < _CREDIBLE_FROM:
        return Standing.WEAK
    points = points / np.abs(points).max()  # Keeps the squares in range.
    members = [islands == island for island in np.unique(islands)]
    by_home = defaultdict(list)
    for is_member in members:
        by_home[np.bincount(searched[is_member]).argmax()].append(points[is_member])
    joined = [clouds for clouds in by_home.values() if len(clouds) > 1]

    divides = any(_has_two_real_parts(points[is_member], searched[is_member]) for is_member in members)
    only_joins = bool(joined) and len(by_home) == len(np.unique(searched))
    joins_rays = only_joins and all(_lies_along_a_ray(cloud) for clouds in joined for cloud in clouds)
    if joins_rays or (divides and (is_count_sure or agreement >= _FIRM_FROM)):
        return Standing.BETTER
    if divides or is_count_sure or any(map(_share_a_subspace, joined)):
        return Standing.CREDIBLE
    return Standing.WEAK


def _share_a_subspace(clouds: list[Floats]) -> bool:
    return dimensions_spanned(clouds) < min(len(clouds), clouds[0].shape[1])


def dimensions_spanned(clouds: list[Floats]) -> int:
    """By their centres, to within the clouds' own spread."""
    centres = np.array([cloud.mean(axis=0) for cloud in clouds])
    spread = np.sqrt(np.mean([cloud.var(axis=0).mean() for cloud in clouds]))
    return int(np.sum(np.linalg.svd(centres, compute_uv=False) > spread * np.sqrt(max(centres.shape))))


def _has_two_real_parts(points: Floats, labels: Ints) -> bool:
    """Whether its two largest parts are more than slices of one cloud: they lie apart, or they cross."""
    sizes = np.bincount(labels, minlength=2)
    second, first = np.argsort(sizes)[-2:]
    if sizes[second] < max(FEWEST_MEMBERS, _LEAST_PART * len(points)):
        return False
    one = points[labels == first]
    other = points[labels == second]
    between = one.mean(axis=0) - other.mean(axis=0)
    if points.shape[1] >= _FEWEST_FEATURES_TO_CROSS and _distance_along(between, one, other) < _SAME_CENTRE:
        return True
    offsets = np.vstack([one - one.mean(axis=0), other - other.mean(axis=0)])
    within = offsets.T @ offsets / len(offsets)
    ridge = max(_RIDGE * np.trace(within) / len(within), _NO_SPREAD**2)
    fishers_line = np.linalg.solve(within + ridge * np.eye(len(within)), between)
    return _distance_along(fishers_line, one, other) > _VALLEY


def _distance_along(line: Floats, one: Floats, other: Floats) -> float:
    """Between the means of two groups, in their standard deviations."""
    (direction,) = unit_rows(line[None])
    first = one @ direction
    second = other @ direction
    spread = np.sqrt((first.var() + second.var()) / 2)
    return float(abs(first.mean() - second.mean()) / max(spread, _NO_SPREAD))


def _lies_along_a_ray(points: Floats) -> bool:
    (direction,) = unit_rows(points.mean(axis=0, keepdims=True))
    along = points @ direction
    across = points - np.outer(along, direction)
    width = np.sqrt(np.mean(row_norms(across) ** 2) / max(points.shape[1] - 1, 1))
    return bool(along.std() > _RAY * width)
