"""Checked leading eigenpairs of a normalised affinity matrix."""

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from ssc_cli.core.arrays import DENSE_BUDGET, Floats
from ssc_cli.errors import RunError

DENSE_UP_TO = 250  # Below this size the direct solver is as quick as Lanczos with its checks.
_MAX_RESTARTS = 500
_TOLERANCE = 1e-8


def leading_eigenpairs(matrix: sparse.csr_matrix, known: Floats, count: int) -> tuple[Floats, Floats]:
    """The `count` largest eigenpairs apart from the `known` orthonormal eigenvectors, largest first.

    `matrix` is symmetric with eigenvalues in [-1, 1], so subtracting 3·vvᵀ moves v out of the way.
    """
    size = matrix.shape[0]
    if size > DENSE_UP_TO and 4 * count < size:
        try:
            return _lanczos(matrix, known, count)
        except ArpackError:
            pass
    if 8 * size**2 > DENSE_BUDGET:
        raise RunError(
            f"The eigensolver could not find {count} eigenvectors, and {size:,} points are too many for the "
            "direct one. Try a larger m_max, another method or fewer clusters."
        )
    dense = matrix.toarray() - (3 * known) @ known.T
    try:
        values, vectors = linalg.eigh(dense, subset_by_index=(size - count, size - 1), check_finite=False)
    except np.linalg.LinAlgError:
        values = np.empty(0)
    if len(values) < count:  # LAPACK's subset solver can come up short inside a repeated eigenvalue.
        values, vectors = linalg.eigh(dense, driver="evd")
    return values[::-1][:count], vectors[:, ::-1][:, :count]


def _lanczos(matrix: sparse.csr_matrix, known: Floats, count: int) -> tuple[Floats, Floats]:
    rng = np.random.default_rng(0)
    values, vectors = _solve(matrix, known, count, rng.standard_normal(len(known)), _TOLERANCE)
    # Lanczos can miss a copy of a repeated eigenvalue, so look again in what is left.
    for _ in range(count + 1):
        missed = _larger_eigenpair(matrix, np.hstack([known, vectors]), values[-1], rng.standard_normal(len(known)))
        if missed is None:
            if np.abs(matrix @ vectors - vectors * values).max() < 100 * _TOLERANCE:
                return values, vectors
            break
        values, vectors = np.append(values, missed[0]), np.hstack([vectors, missed[1]])
        best = np.argsort(-values, kind="stable")[:count]
        values, vectors = values[best], vectors[:, best]
    raise ArpackError(1)


def _larger_eigenpair(
    matrix: sparse.csr_matrix, found: Floats, floor: float, start: Floats
) -> tuple[Floats, Floats] | None:
    """An eigenpair outside `found` with a value above `floor`. Solves only as finely as the gap requires."""
    for tolerance in (1e-2, 1e-3, 1e-4, 1e-6, _TOLERANCE):
        value, vector = _solve(matrix, found, 1, start, tolerance)
        start = vector[:, 0]
        if value[0] + 2 * np.linalg.norm(matrix @ start - value * start) < floor:
            return None
    return (value, vector) if value[0] > floor + 10 * _TOLERANCE else None


def _solve(
    matrix: sparse.csr_matrix, aside: Floats, count: int, start: Floats, tolerance: float
) -> tuple[Floats, Floats]:
    size, rows = len(start), np.ascontiguousarray(np.sqrt(3) * aside.T)
    # Shifted by 2, because ARPACK's tolerance is relative and an eigenvalue may be 0.
    operator = LinearOperator((size, size), lambda x: matrix @ x + 2 * x - (rows @ x) @ rows, dtype=float)
    room = min(size, max(2 * count + 1, 20 if size < 2000 else 40))
    values, vectors = eigsh(operator, count, which="LA", v0=start, ncv=room, tol=tolerance, maxiter=_MAX_RESTARTS)
    return values[::-1] - 2, vectors[:, ::-1]
