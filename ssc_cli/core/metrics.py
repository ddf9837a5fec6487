"""What the paper measures: (11) and (46)-(48), and the subspace-preserving error."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import linear_sum_assignment

from ssc_cli.core.arrays import Flags, Floats, Ints, row_norms
from ssc_cli.core.coding import Coding
from ssc_cli.core.selection import ROUNDING


def _codes(labels: Any) -> Ints:
    return np.unique(np.asarray(labels), return_inverse=True)[1]


def correct_clustering_rate(truth: Any, predicted: Any) -> float:
    """CCR (48): accuracy under the best one-to-one matching of labels, of any type and number."""
    rows, columns = _codes(truth), _codes(predicted)
    width = columns.max() + 1
    counts = np.bincount(rows * width + columns, minlength=(rows.max() + 1) * width).reshape(-1, width)
    return float(counts[linear_sum_assignment(counts, maximize=True)].sum() / len(rows))


def subspace_preserving_error(coefficients: sparse.csr_matrix, truth: Any) -> float:
    """The mean share of a point's ℓ1 mass that lies on other clusters. A point with no picks counts 0."""
    labels = _codes(truth)
    rows = np.repeat(np.arange(len(labels)), np.diff(coefficients.indptr))
    mass = np.abs(coefficients.data)
    total = np.bincount(rows, mass, len(labels))
    wrong = np.bincount(rows, mass * (labels[rows] != labels[coefficients.indices]), len(labels))
    return float(np.mean(wrong / np.where(total > 0, total, 1)))


def split_residuals(residuals: Floats, labels: Ints, bases: Sequence[Floats] | Floats) -> tuple[Floats, Floats]:
    """The lengths of (N, steps, n) residuals inside and outside each point's own subspace."""
    inside, outside = np.empty(residuals.shape[:2]), np.empty(residuals.shape[:2])
    for label, basis in enumerate(bases):
        own = residuals[labels == label].reshape(-1, len(basis))  # A copy.
        shape = (np.count_nonzero(labels == label), residuals.shape[1])
        coordinates = own @ basis
        inside[labels == label] = row_norms(coordinates).reshape(shape)
        own -= coordinates @ basis.T
        outside[labels == label] = row_norms(own).reshape(shape)
    return inside, outside


def correct_picks(picks: Ints, labels: Ints) -> Flags:
    return (picks >= 0) & (labels[picks] == labels[:, None])


def iteration_curves(
    points: Floats, coding: Coding, labels: Ints, bases: Sequence[Floats] | Floats
) -> dict[str, Floats | Ints]:
    """After each pick m: the means (46) of r∥ and r⊥, the mean AoD (47), and P_m.

    A residual at rounding level has no direction, so it stays out of the mean AoD. P_m is a share of the
    picks made. Either is NaN where no point is left to average.
    """
    assert coding.residuals is not None
    inside, outside = split_residuals(coding.residuals, labels, bases)
    has_direction = np.hypot(inside, outside) > ROUNDING * row_norms(points)[:, None]
    made = coding.picks >= 0
    return {
        "m": np.arange(1, made.shape[1] + 1),
        "r_par": inside.mean(axis=0),
        "r_perp": outside.mean(axis=0),
        "aod_deg": _mean_where(np.degrees(np.arctan2(outside, inside)), has_direction),
        "p_correct": _mean_where(correct_picks(coding.picks, labels), made),
    }


def _mean_where(values: Floats | Flags, counted: Flags) -> Floats:
    counts = counted.sum(axis=0)
    return np.divide((values * counted).sum(axis=0), counts, out=np.full(len(counts), np.nan), where=counts > 0)
