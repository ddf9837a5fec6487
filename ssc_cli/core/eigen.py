"""Checked leading eigenpairs of a normalised affinity matrix."""

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from ssc_cli.core.arrays import DENSE_BUDGET, Floats
from ssc_cli.errors import RunError

DENSE_UP_TO = 250  # Below this size the direct solver is as quick as Lanczos with its checks.
_MAX_RESTARTS = 500
_TOLERANCE = 1e-8
_CHECK_TOLERANCE = 1e-3  # The second look only has to show that something larger exists.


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
    size = matrix.shape[0]
    rng = np.random.default_rng(0)

    def solve(wanted: int, found: Floats, tolerance: float) -> tuple[Floats, Floats]:
        aside = np.vstack([known.T, found.T])

        def apply(x: Floats) -> Floats:
            # Shifted by 2, because ARPACK's tolerance is relative and an eigenvalue may be 0.
            return matrix @ x + 2 * x - (3 * (aside @ x)) @ aside

        values, vectors = eigsh(
            LinearOperator((size, size), apply, dtype=float),
            wanted,
            which="LA",
            v0=rng.standard_normal(size),
            ncv=min(size, max(2 * wanted + 1, 20 if size < 2000 else 40)),
            tol=tolerance,
            maxiter=_MAX_RESTARTS,
        )
        return values[::-1] - 2, vectors[:, ::-1]

    values, vectors = solve(count, np.empty((size, 0)), _TOLERANCE)
    # Lanczos can miss a copy of a repeated eigenvalue, so look again in what is left.
    for _ in range(count + 1):
        if solve(1, vectors, _CHECK_TOLERANCE)[0][0] <= values[-1] + 10 * _TOLERANCE:
            if np.abs(matrix @ vectors - vectors * values).max() < 100 * _TOLERANCE:
                return values, vectors
            break
        value, vector = solve(1, vectors, _TOLERANCE)
        values, vectors = np.append(values, value), np.hstack([vectors, vector])
        best = np.argsort(-values, kind="stable")[:count]
        values, vectors = values[best], vectors[:, best]
    raise ArpackError(1)
