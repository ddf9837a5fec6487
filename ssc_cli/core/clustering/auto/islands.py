"""Groups that anyone can see: clouds with empty space between every two of them.

The rest of `auto` judges mostly by direction, and prefers clusters of equal size. A gap needs neither. So this one
test finds groups that lie behind one another, rare groups, and groups that a column of large numbers would drown.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import connected_components

from ssc_cli.core.arrays import Flags, Floats, Ints, row_norms
from ssc_cli.core.clustering.eigengap import MAX_ESTIMATE
from ssc_cli.core.clustering.kmeans import kmeans
from ssc_cli.core.clustering.presence import is_one_cloud
from ssc_cli.core.clustering.spectral import relabel_by_size

_GAP = 1.6  # in standard deviations of the wider group, along the line between the two
FEWEST_MEMBERS = 5  # Fewer points are strays, which join the nearest island.
_ON_LEVELS = 0.95  # of a column's cells
_MOST_POINTS = 2000  # are looked at
_MOST_FEATURES = 100  # Wider data is no table of columns in their own units, and is seen on this many axes.
# The evidence, by angle, distance and coding, that an island has clusters of its own. Each island is tested, so
# this must be stricter than for one cloud. In two features, a graph by angle has cheap cuts by chance.
_HAS_CLUSTERS = np.array([np.inf, 12.0, 10.0])


@dataclass(frozen=True)
class Islands:
    labels: Ints
    units: Floats | float  # in which each feature was measured
    are_single_clouds: bool  # If not, some island has clusters of its own, which may be the ones that are wanted.

    @property
    def count(self) -> int:
        return int(self.labels.max()) + 1


def find_islands(given: Floats, on_axes: Floats, k: int | None, seed: int) -> Islands | None:
    """Exactly `k` islands, or without a `k` as many as can be found. `on_axes` are the points on principal axes."""
    rng = np.random.default_rng(seed)
    is_point = given.any(axis=1)  # An all-zero row is taken to be empty.
    rows = rng.permutation(np.flatnonzero(is_point))[:_MOST_POINTS]
    if len(rows) < 4 * FEWEST_MEMBERS:
        return None
    found = []
    for points, units in _ways_to_measure(given, on_axes, rows, rng):
        groups = _join_touching_pieces(points[rows], rng)
        centres = _centres(points[rows], groups)[np.bincount(groups) >= FEWEST_MEMBERS]
        is_wanted = len(centres) == k if k else len(centres) <= MAX_ESTIMATE and not _are_ends_of_lines(centres)
        if len(centres) > 1 and is_wanted:
            found.append((len(centres), _labels_for_all(points, rows, groups), units))
    if not found:
        return None
    _, labels, units = max(found, key=lambda each: each[0])
    labels[is_point] = relabel_by_size(labels[is_point])
    labels[~is_point] = 0
    seen = as_seen(given, on_axes)
    are_single = all(is_one_cloud(seen[labels == label], seed, _HAS_CLUSTERS) for label in range(labels.max() + 1))
    return Islands(labels, units, are_single)


def as_seen(given: Floats, on_axes: Floats) -> Floats:
    return given if given.shape[1] <= _MOST_FEATURES else on_axes[:, :_MOST_FEATURES]


def _ways_to_measure(
    given: Floats, on_axes: Floats, rows: Ints, rng: np.random.Generator
) -> Iterator[tuple[Floats, Floats | float]]:
    """The points as they are and, for a table, with each column in its own standard deviations."""
    if given.shape[1] > _MOST_FEATURES:
        yield on_axes[:, :_MOST_FEATURES], 1.0
        return
    points = given / np.abs(given).max()  # Keeps the squares in range.
    # The step between two ratings, or between yes and no, is no gap. So each value is blurred over its step.
    steps = np.array([_step(column) for column in points[rows].T])
    blurred = points + steps * rng.uniform(-0.5, 0.5, points.shape)
    yield blurred, 1.0
    deviations = blurred[rows].std(axis=0)
    units = np.where(deviations > 0, deviations, 1)
    yield blurred / units, units


def _step(column: Floats) -> float:
    """The smallest between two of its values, or 0 if it has only one. A few cells off its levels do not count."""
    values, counts = np.unique(column, return_counts=True)
    is_level = counts >= FEWEST_MEMBERS
    if is_level.sum() > 1 and counts[is_level].sum() >= _ON_LEVELS * len(column):
        values = values[is_level]
    return float(np.diff(values).min()) if len(values) > 1 else 0.0


def _join_touching_pieces(points: Floats, rng: np.random.Generator) -> Ints:
    """Cut the points into more pieces than there can be groups, and join pieces until every two have a gap."""
    points = points - points.mean(axis=0)
    pieces = min(len(points) // FEWEST_MEMBERS, MAX_ESTIMATE + 10)
    groups = relabel_by_size(kmeans(points, pieces, rng, restarts=1))
    while True:
        count, joined = connected_components(_touching(points, groups), directed=False)
        if count == len(joined):
            return groups
        groups = joined[groups]


def _touching(points: Floats, groups: Ints) -> Flags:
    """For every two groups, whether they lack a gap along the line through their centres."""
    sizes = np.bincount(groups)
    centres = _centres(points, groups)
    innermost = np.empty((len(sizes), len(sizes)))
    deviations = np.empty_like(innermost)
    for group in range(len(sizes)):
        members = points[groups == group]
        places = _places_on_lines(members, centres[group], centres)
        innermost[group] = places.min(axis=0)
        deviations[group] = places.std(axis=0)
    gaps = innermost + innermost.T
    # A few points leave wide gaps by chance.
    needed = _GAP * (1 + FEWEST_MEMBERS / np.maximum.outer(sizes, sizes))
    return gaps <= needed * np.maximum(deviations, deviations.T)


def _places_on_lines(members: Floats, own_centre: Floats, centres: Floats) -> Floats:
    """(members, centres): on the line from each centre to the members' own, how far they lie past its middle.

    All are multiplied by that line's length. Each member is left out of its own centre, because with many features
    it would pull the line its own way, and any two sets of points would seem to have a gap.
    """
    without_each = own_centre + (own_centre - members) / max(len(members) - 1, 1)
    to_own = row_norms(members - without_each) ** 2
    to_others = row_norms(members)[:, None] ** 2 - 2 * members @ centres.T + row_norms(centres) ** 2
    return (to_others - to_own[:, None]) / 2


def _centres(points: Floats, groups: Ints) -> Floats:
    return np.array([points[groups == group].mean(axis=0) for group in range(groups.max() + 1)])


def _are_ends_of_lines(centres: Floats) -> bool:
    """Unit points on a line through the origin make two islands, which are one subspace."""
    if len(centres) < 4 or len(centres) >= 2 * centres.shape[1]:
        return False
    distances_to_opposites = row_norms(centres[:, None] + centres).min(axis=1)
    return bool((distances_to_opposites < 0.1 * row_norms(centres)).all())


def _labels_for_all(points: Floats, rows: Ints, groups: Ints) -> Ints:
    """`groups` are of the `rows`. Strays, and points that were not looked at, follow their nearest neighbour."""
    from sklearn.metrics import pairwise_distances_argmin  # Slow to import.

    is_on_island = np.bincount(groups)[groups] >= FEWEST_MEMBERS
    labels = np.full(len(points), -1)
    labels[rows[is_on_island]] = groups[is_on_island]
    is_known = labels >= 0
    if not is_known.all():
        labels[~is_known] = labels[is_known][pairwise_distances_argmin(points[~is_known], points[is_known])]
    return labels
