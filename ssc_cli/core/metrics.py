"""What the paper measures: (11) and (46)-(48), and the subspace-preserving error."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import linear_sum_assignment

from ssc_cli.core.arrays import Flags, Floats, Ints, entry_rows, row_norms
from ssc_cli.core.coding.result import Coding
from ssc_cli.core.coding.rounding import ROUNDING

_CACHED_VALUES = 2**15  # A block of this many stays in the processor's cache.
_BIN_DEGREES = 5
ANGLE_BINS = 90 // _BIN_DEGREES


def _codes(labels: Any) -> Ints:
    labels = np.asarray(labels)
    if labels.dtype == int and len(labels) and 0 <= labels.min() <= labels.max() < len(labels):
        is_used = np.bincount(labels) > 0  # Counting is quicker than sorting, and each trial needs this many times.
        return (is_used.cumsum() - 1)[labels]
    return np.unique(labels, return_inverse=True)[1]


def correctly_labelled(truth: Any, predicted: Any) -> Flags:
    """Under the best one-to-one matching of labels, of any type and number."""
    rows = _codes(truth)
    columns = _codes(predicted)
    counts = contingency_table(rows, columns)
    partners = np.full(len(counts), -1)
    matched, columns_matched = linear_sum_assignment(counts, maximize=True)
    partners[matched] = columns_matched
    return partners[rows] == columns


def correct_clustering_rate(labels_true: Any, labels_pred: Any) -> float:
    """CCR (48)"""
    return float(correctly_labelled(labels_true, labels_pred).mean())


def contingency_table(first: Ints, second: Ints) -> Ints:
    """How many points each cluster of one partition shares with each of the other."""
    width = second.max() + 1
    return np.bincount(first * width + second, minlength=(first.max() + 1) * width).reshape(-1, width)


def likeness(first: Ints, second: Ints) -> Floats:
    """For each point, how much its clusters in two partitions overlap (Jaccard's index)."""
    in_both = contingency_table(first, second)
    in_either = in_both.sum(axis=0) + in_both.sum(axis=1, keepdims=True) - in_both
    return in_both[first, second] / in_either[first, second]


def auc(first: Floats, second: Floats) -> float:
    """That a value of `first` is below one of `second`, with ties as half. NaN if either has none."""
    if len(first) == 0 or len(second) == 0:
        return np.nan
    ordered = np.sort(first)
    below = ordered.searchsorted(second, "left")
    not_above = ordered.searchsorted(second, "right")
    return float((below + not_above).mean() / (2 * len(first)))


def subspace_preserving_error(coefficients: sparse.csr_matrix, labels_true: Any) -> float:
    """The mean fraction of a point's ℓ1 mass that lies on other clusters. A point with no selections counts 0."""
    labels = _codes(labels_true)
    rows = entry_rows(coefficients)
    mass = np.abs(coefficients.data)
    total = np.bincount(rows, mass, len(labels))
    wrong = np.bincount(rows, mass * (labels[rows] != labels[coefficients.indices]), len(labels))
    return float(np.mean(wrong / np.where(total > 0, total, 1)))


def graph_purity(graph_weights: sparse.csr_matrix, labels_true: Any) -> float:
    """The fraction of the weight of W = |C| + |C|ᵀ that lies within the true clusters."""
    labels = _codes(labels_true)
    is_within = labels.repeat(np.diff(graph_weights.indptr)) == labels.take(graph_weights.indices)
    total = graph_weights.data.sum()
    return float(graph_weights.data @ is_within / total) if total else np.nan


def graph_degree(graph_weights: sparse.csr_matrix) -> float:
    """How many equal edges a point's edges are worth: (mean row sum)² / (mean row sum of squares)."""
    if not graph_weights.data.any():
        return 0.0
    weights = graph_weights.data / graph_weights.data.max()
    return float(weights.sum() ** 2 / (weights @ weights) / graph_weights.shape[0])


def split_residuals(residuals: Floats, labels: Ints, bases: Sequence[Floats] | Floats) -> tuple[Floats, Floats]:
    """The lengths of (N, steps, n) residuals inside and outside each point's own subspace."""
    count, steps, dimension = residuals.shape
    inside = np.empty((count, steps))
    outside = np.empty((count, steps))
    at_once = max(_CACHED_VALUES // (steps * dimension), 1)
    for label, basis in enumerate(bases):
        members = np.flatnonzero(labels == label)
        for start in range(0, len(members), at_once):
            block = members[start : start + at_once]
            own = residuals[block].reshape(-1, dimension)  # A copy.
            coordinates = own @ basis
            inside[block] = row_norms(coordinates).reshape(-1, steps)
            own -= coordinates @ basis.T
            outside[block] = row_norms(own).reshape(-1, steps)
    return inside, outside


def nearest_subspaces(points: Floats, bases: Sequence[Floats] | Floats) -> Ints:
    """For each point, the index of the orthonormal basis whose span is nearest."""
    return np.argmax([row_norms(points @ basis) for basis in bases], axis=0)


def subspace_affinity(first: Floats, second: Floats) -> float:
    """The paper's ρ for two orthonormal bases: the root mean square of the cosines of their principal angles."""
    dimension = min(first.shape[1], second.shape[1])
    return float(np.linalg.norm(first.T @ second) / np.sqrt(dimension))


def correct_selections(selected: Ints, labels: Ints) -> Flags:
    return (selected >= 0) & (labels[selected] == labels[:, None])


class Trace:
    """A pursuit set against the truth. Each array is (N, steps), and column m is about iteration m + 1."""

    def __init__(self, points: Floats, coding: Coding, labels: Ints, bases: Sequence[Floats] | Floats) -> None:
        assert coding.residuals is not None
        self._selected = coding.selected
        self.inside, self.outside = split_residuals(coding.residuals, labels, bases)
        self.angles = np.degrees(np.arctan2(self.outside, self.inside))  # (11)
        # A residual at rounding level has no direction.
        self.has_direction = np.hypot(self.inside, self.outside) > ROUNDING * row_norms(points)[:, None]
        self.made = coding.selected >= 0
        self.right = correct_selections(coding.selected, labels)

    def curves(self) -> dict[str, Floats | Ints]:
        """After each iteration m: the means (46) and (47), P_m, Definition 2.1, and the AUC of the AoD.

        A mean is NaN where no point is left to average.
        """
        steps = self.made.shape[1]
        return {
            "m": np.arange(1, steps + 1),
            "r_par": self.inside.mean(axis=0),
            "r_perp": self.outside.mean(axis=0),
            "aod_deg": _mean_where(self.angles, self.has_direction),
            "p_correct": _mean_where(self.right, self.made),
            "sdp": np.logical_and.accumulate(self.right | ~self.made, axis=1).mean(axis=0),
            "aod_auc": np.array([np.nan, *(self._foretelling(m) for m in range(1, steps))]),
        }

    def repeats(self) -> dict[str, Floats | Ints]:
        """MP may select a point again, which adds no neighbour.

        The fraction of such selections, and P_m over the others.
        """
        is_repeat = np.zeros_like(self.made)
        for m in range(1, self.made.shape[1]):
            is_repeat[:, m] = (self._selected[:, :m] == self._selected[:, [m]]).any(axis=1)
        return {
            "repeats": _mean_where(is_repeat, self.made),
            "p_correct_new": _mean_where(self.right, self.made & ~is_repeat),
        }

    def _foretelling(self, m: int) -> float:
        """The AUC of a small AoD as a predictor that the next neighbour is correct."""
        before = self.angles[:, m - 1]
        right = self.right[:, m]
        wrong = self.made[:, m] & ~right
        return auc(before[right], before[wrong])

    def last_selection_by_angle(self) -> dict[str, Floats | Ints]:
        """The fraction of correct selections in the last iteration, in bins of the AoD that the point had before it."""
        steps = self.made.shape[1]
        made = self.made[:, -1] & (steps > 1)  # A first selection has no AoD before it.
        angles = self.angles[made, max(steps - 2, 0)]
        bins = np.minimum(angles // _BIN_DEGREES, ANGLE_BINS - 1).astype(int)  # The last bin takes 90° too.
        selected = np.bincount(bins)
        right = np.bincount(bins, self.right[made, -1])
        used = np.flatnonzero(selected)
        return {
            "m": np.full(len(used), steps),
            "aod_deg": (used + 0.5) * _BIN_DEGREES,
            "picks": selected[used],
            "p_correct": right[used] / selected[used],
        }


def _mean_where(values: Floats | Flags, counted: Flags) -> Floats:
    counts = counted.sum(axis=0)
    return np.divide((values * counted).sum(axis=0), counts, out=np.full(len(counts), np.nan), where=counts > 0)
