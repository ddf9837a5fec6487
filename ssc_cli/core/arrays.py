"""Array types, and the checks and scalings that every method starts from."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse

from ssc_cli.errors import InputError

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]

# No dense N x N array larger than this is ever formed, but for the Gram matrix, which memory.py decides on.
DENSE_BUDGET = 256 * 2**20
_SAFE_NORM = 1e100  # The squares in a row this long, or this many times shorter than 1, are well within float64.
_FAINTEST_MOMENT = 1e-14  # as a fraction of the largest; anything less is rounding error


def dense(matrix: Any) -> Any:
    return matrix.toarray() if sparse.issparse(matrix) else matrix


def as_points(X: Any) -> Floats:
    """`X` as a finite, C-ordered float64 matrix. It may share memory with `X`, so never write to it."""
    X = dense(X)
    if np.iscomplexobj(X):
        raise InputError("X is complex; the points must be real.")
    try:
        points = np.ascontiguousarray(X, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"X must be a matrix of numbers: {error}") from None
    if points.ndim != 2 or points.size == 0:
        raise InputError(f"X must be a matrix with one point a row, but has shape {points.shape}.")
    if not np.isfinite(points).all():
        row, column = np.argwhere(~np.isfinite(points))[0]
        raise InputError(f"X[{row}, {column}] is {points[row, column]}; NaN and infinity are not allowed.")
    return points


def entry_rows(matrix: sparse.csr_matrix) -> Ints:
    """The row of each stored entry, as `indices` gives its column."""
    return np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))


def row_norms(points: Floats) -> Floats:
    return np.sqrt(np.vecdot(points, points))


def unit_rows(points: Floats) -> Floats:
    """Each row scaled to unit length. An all-zero row stays zero."""
    with np.errstate(over="ignore"):
        norms = row_norms(points)[:, None]
    if ((norms > 1 / _SAFE_NORM) & (norms < _SAFE_NORM)).all():
        return np.divide(points, norms, order="C")
    # A power of two first: it is exact, and keeps the squares from overflowing.
    _, exponents = np.frexp(np.abs(points).max(axis=1, keepdims=True))
    scaled = np.ldexp(points, -exponents, order="C")
    norms = row_norms(scaled)[:, None]
    return np.divide(scaled, norms, out=scaled, where=norms > 0)


def principal_axes(points: Floats, count: int | None = None) -> tuple[Floats, Floats]:
    """Uncentred PCA: up to `count` singular values, largest first, and their axes as columns (n, count)."""
    if len(points) > 4 * points.shape[1]:
        points = np.asarray(np.linalg.qr(points, mode="r"))  # Same axes, without the tall left factor.
    try:
        _, values, axes = np.linalg.svd(points, full_matrices=False)
    except np.linalg.LinAlgError:
        _, values, axes = linalg.svd(points, full_matrices=False, lapack_driver="gesvd")
    return values[:count], axes[:count].T


def moment_axes(points: Floats, count: int) -> tuple[Floats, Floats]:
    """As `principal_axes`, from the smaller second-moment matrix, which is several times faster than an SVD.

    Axes too weak to be told from rounding error that way come back as zero.
    """
    is_wide = len(points) < points.shape[1]
    moments = points @ points.T if is_wide else points.T @ points
    values, vectors = largest_eigenpairs(moments, count)
    strengths = np.sqrt(np.maximum(values, 0))
    if not is_wide:
        return strengths, vectors
    divisors = np.where(values > _FAINTEST_MOMENT * values[0], strengths, np.inf)
    return strengths, points.T @ (vectors / divisors)


def largest_eigenpairs(symmetric: Floats, count: int) -> tuple[Floats, Floats]:
    """Largest first, with the vectors as columns."""
    values, vectors = np.linalg.eigh(symmetric)
    return values[::-1][:count], vectors[:, ::-1][:, :count]


def leading_axes(points: Floats, count: int) -> tuple[Floats, Floats]:
    """The same by the quickest way that fits in memory."""
    peak = np.abs(points).max() or 1
    scaled = points / peak  # Keeps the squares in range.
    if 8 * min(points.shape) ** 2 <= DENSE_BUDGET:
        strengths, axes = moment_axes(scaled, count)
        return peak * strengths, axes
    from sklearn.utils.extmath import randomized_svd  # Slow to import, and rarely needed.

    _, strengths, axes = randomized_svd(scaled, count, random_state=0)
    return peak * strengths, axes.T
