"""Fewer dimensions for the points. A large sparse matrix is reduced while it is still sparse."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from ssc_cli.core.arrays import Floats, Ints, entry_rows, leading_axes

DENSE_UP_TO = 2**24  # values. A sparse matrix with no more is made dense, and so treated like any other.
_LEAST_DIMENSIONS = 100
_DIMENSIONS_PER_CLUSTER = 4


def is_small_when_dense(shape: tuple[int, ...]) -> bool:
    return math.prod(shape) <= DENSE_UP_TO


def stored_values(points: Any) -> Floats:
    return points.data if sparse.issparse(points) else points


def as_sparse_points(matrix: Any) -> sparse.csr_matrix:
    """A copy in float64, with each nonzero stored once."""
    points = sparse.csr_matrix(matrix, dtype=np.float64, copy=True)
    points.sum_duplicates()
    points.eliminate_zeros()
    return points


def dimensions_for(clusters: int | None) -> int:
    """To reduce a sparse matrix to, unless the user says."""
    return max(_LEAST_DIMENSIONS, _DIMENSIONS_PER_CLUSTER * (clusters or 0))


@dataclass(frozen=True)
class Reduction:
    """The top principal axes. They are not centred, because the subspaces pass through 0.

    Pickled estimators name this class and this module.
    """

    axes: Floats  # (used features, dimensions)
    used: Ints | None = None  # of a sparse matrix: the features that hold any value

    def apply(self, points: Any) -> Floats:
        if self.used is not None:
            points = points[:, self.used]
        return np.ascontiguousarray(points @ self.axes)

    def restore(self, directions: Floats, features: int) -> Floats:
        """Columns in the reduced space, as columns in the points' own."""
        restored = np.zeros((features, directions.shape[1]))
        restored[slice(None) if self.used is None else self.used] = self.axes @ directions
        return restored


def fit_reduction(points: Any, dimensions: int, unit_length: bool = False) -> Reduction:
    """With `unit_length`, each row of a sparse matrix has the same say, as it will have in the clustering."""
    if not sparse.issparse(points):
        return Reduction(leading_axes(points, dimensions)[1])
    from sklearn.utils.extmath import randomized_svd  # Slow to import.

    used = np.unique(points.indices) if points.nnz else np.zeros(1, int)
    rows = points[:, used]
    rows.data /= np.abs(rows.data).max(initial=0) or 1  # Keeps the squares in range.
    if unit_length:
        owners = entry_rows(rows)
        lengths = np.sqrt(np.bincount(owners, rows.data**2))
        rows.data /= np.where(lengths > 0, lengths, 1)[owners]
    _, _, axes = randomized_svd(rows, min(dimensions, *rows.shape), random_state=0)
    return Reduction(np.ascontiguousarray(axes.T), used)


def reduce_dimension(points: Any, dimensions: int) -> Floats:
    return fit_reduction(points, dimensions).apply(points)
