"""Filling the gaps in a matrix whose rows lie near a low-dimensional space, as a union of subspaces does.

The model is probabilistic PCA through the origin (Tipping and Bishop, 1999): a point is W·z plus noise, with z
standard normal. EM fits W to the values that are there, and each gap gets its mean given the rest of its row.
"""

from dataclasses import dataclass

import numpy as np

from ssc_cli.core.arrays import Floats, leading_axes
from ssc_cli.errors import InputError

MAX_FEATURES = 5000
MAX_RANK = 64  # A round's time and memory grow with its square.
_POINTS_PER_DIRECTION = 3  # With fewer, the model would explain a row by the row itself.
_FITTED_POINTS = 3000  # More add little to so few directions.
_ROWS_AT_ONCE = 1000
# Extra noise that is assumed in each round, as a fraction of the mean square. It starts high, so that the strong
# directions settle before the weak ones are trusted.
_RIDGES = np.geomspace(1, 1e-7, 25)


@dataclass(frozen=True)
class Completion:
    """Pickled estimators name this class and this module."""

    scales: Floats  # of the features, so that their units do not matter
    loadings: Floats  # W, (features, rank)
    noise: float  # its variance

    def fill(self, points: Floats) -> Floats:
        """A copy with a value for each NaN."""
        filled = points.copy()
        rows_with_gaps = np.flatnonzero(np.isnan(points).any(axis=1))
        for start in range(0, len(rows_with_gaps), _ROWS_AT_ONCE):
            rows = rows_with_gaps[start : start + _ROWS_AT_ONCE]
            gaps = np.isnan(points[rows])
            values = np.where(gaps, 0, points[rows] / self.scales)
            means, _ = _posterior(values, ~gaps * 1.0, self.loadings, self.noise)
            filled[rows] = np.where(gaps, means @ self.loadings.T * self.scales, points[rows])
        return filled


@dataclass(frozen=True)
class MeanFilling:
    """The plain alternative, which gives each gap its feature's mean."""

    means: Floats

    def fill(self, points: Floats) -> Floats:
        return np.where(np.isnan(points), self.means, points)


def fit_completion(points: Floats) -> Completion:
    """`points` has NaN for a gap."""
    count, features = points.shape
    if features > MAX_FEATURES:
        raise InputError(
            f"Completing missing values has a limit of {MAX_FEATURES:,} features, and there are {features:,}. "
            "Use fewer features, or another remedy for missing values."
        )
    if count > _FITTED_POINTS:
        points = points[np.random.default_rng(0).choice(count, _FITTED_POINTS, replace=False)]
    is_known = ~np.isnan(points) * 1.0
    known_by_feature = np.maximum(is_known.sum(axis=0), 1)
    values = np.nan_to_num(points)
    scales = _root_mean_squares(values, known_by_feature)
    values /= scales

    mean_filled = np.where(is_known, values, values.sum(axis=0) / known_by_feature)
    rank = min(MAX_RANK, features, max(len(values) // _POINTS_PER_DIRECTION, 1))
    strengths, axes = leading_axes(mean_filled, rank)
    loadings = axes * strengths / np.sqrt(len(values))
    noise = 0.0
    for ridge in _RIDGES:
        loadings, noise = _one_round(values, is_known, loadings, noise + ridge)
    return Completion(scales, loadings, noise + _RIDGES[-1])


def _root_mean_squares(values: Floats, counts: Floats) -> Floats:
    """Of each column, or 1 for one of zeros."""
    peaks = np.abs(values).max(axis=0)
    is_zero = peaks == 0
    peaks[is_zero] = 1
    squares = np.sum((values / peaks) ** 2, axis=0)  # Dividing first keeps the squares in range.
    return np.where(is_zero, 1, peaks * np.sqrt(squares / counts))


def _posterior(values: Floats, is_known: Floats, loadings: Floats, noise: float) -> tuple[Floats, Floats]:
    """The mean and covariance of each row's z, given its known values. `values` is zero in the gaps."""
    features, rank = loadings.shape
    outer_products = (loadings[:, :, None] * loadings[:, None]).reshape(features, -1)
    precisions = (is_known @ outer_products).reshape(-1, rank, rank) + noise * np.eye(rank)
    inverses = np.linalg.inv(precisions)
    means = np.vecdot(inverses, (values @ loadings)[:, None])
    return means, noise * inverses


def _one_round(values: Floats, is_known: Floats, loadings: Floats, noise: float) -> tuple[Floats, float]:
    """Regress each feature on z, over the rows that have that feature."""
    rank = loadings.shape[1]
    means, covariances = _posterior(values, is_known, loadings, noise)
    moments = covariances + means[:, :, None] * means[:, None]
    by_feature = (is_known.T @ moments.reshape(len(values), -1)).reshape(-1, rank, rank)
    by_feature += 1e-12 * np.eye(rank)  # A feature may have no known value.
    correlations = values.T @ means
    loadings = np.linalg.solve(by_feature, correlations[:, :, None])[:, :, 0]
    unexplained = np.sum(values**2) - np.sum(loadings * correlations)
    # Taking z's spread into W makes z standard again, without which EM would need many times the rounds.
    strengths, axes = np.linalg.eigh(moments.mean(axis=0))
    loadings = loadings @ (axes * np.sqrt(np.maximum(strengths, 0)))
    return loadings, float(max(unexplained, 0) / max(is_known.sum(), 1))
