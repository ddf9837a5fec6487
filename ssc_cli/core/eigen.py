"""Checked leading eigenpairs of a normalised affinity matrix, by Chebyshev-filtered subspace iteration.

A block of vectors finds every copy of a repeated eigenvalue, which Lanczos can miss, and eight vectors cost
little more to multiply than one.
"""

import math

import numpy as np
from scipy import sparse

from ssc_cli.core.arrays import DENSE_BUDGET, Floats, Ints
from ssc_cli.core.compiled import kernel
from ssc_cli.core.lanes import DOUBLES, add_product, aligned, load, padded, spread, store
from ssc_cli.core.threads import stop_if_abandoned
from ssc_cli.errors import RunError

DENSE_UP_TO = 100  # Below this size the direct solver is as quick.
TOLERANCE = 1e-8  # on each ‖Av - λv‖
_MAX_PRODUCTS = 20_000
_TERMS_PER_CALL = 2**27  # A compiled call cannot be interrupted.
_MAX_GAIN = math.log(1e12)  # A stronger filter would bury the block's weaker directions in rounding error.


def leading_eigenpairs(
    matrix: sparse.csr_matrix, known: Floats, count: int, tolerance: float = TOLERANCE
) -> tuple[Floats, Floats]:
    """The `count` largest eigenpairs apart from the `known` orthonormal eigenvectors, largest first.

    `matrix` is symmetric with eigenvalues in [-1, 1].
    """
    size, width = matrix.shape[0], padded(count + max(4, count // 4), DOUBLES)
    dense_fits = 8 * size**2 <= DENSE_BUDGET
    if size > DENSE_UP_TO and 3 * width + known.shape[1] < size:
        # Give up once the direct solver would have been quicker.
        products = min(100 + size**3 // (width * matrix.nnz), _MAX_PRODUCTS) if dense_fits else _MAX_PRODUCTS
        values, vectors, residual = _iterate(matrix, known, count, width, tolerance, products)
        if residual <= (tolerance if dense_fits else max(tolerance, 100 * TOLERANCE)):
            return values, vectors
    if not dense_fits:
        raise RunError(
            f"The eigensolver could not find {count} eigenvectors, and {size:,} points are too many for the "
            "direct one. Try a larger m_max, another method or fewer clusters."
        )
    values, vectors = np.linalg.eigh(matrix.toarray() - (3 * known) @ known.T)  # -3·vvᵀ moves v out of the way.
    return values[::-1][:count], vectors[:, ::-1][:, :count]


def _iterate(
    matrix: sparse.csr_matrix, known: Floats, count: int, width: int, tolerance: float, products: int
) -> tuple[Floats, Floats, float]:
    """The eigenpairs and their largest residual, at the tolerance or after so many products with the block."""
    block: Floats = np.random.default_rng(0).random((len(known), width)) - 0.5
    block -= known @ (known.T @ block)
    cut, degree, reach = 0.3, 12, 16
    while True:
        block = _orthonormal(_filter(matrix, block, cut, degree), known)
        images = _filter(matrix, block, 1.0, 1)  # The first Chebyshev polynomial on [-1, 1] is A itself.
        values, rotation = np.linalg.eigh(-block.T @ images)
        values, block = -values, block @ rotation
        errors = images @ rotation[:, :count] - block[:, :count] * values[:count]
        residual = math.sqrt(np.einsum("ij,ij->j", errors, errors).max())
        products -= degree
        if not residual > tolerance or products <= 0:
            return values[:count], block[:, :count], residual
        # Damp all below the block. Where eigenvalues crowd together, leave the last wanted one room to gain.
        reach = min(2 * reach, 1000)
        cut = max(min(values[-1], values[count - 1] - 2 / reach**2), -0.9)
        wanted, top = (
            math.acosh(max((2 * value + 1 - cut) / (1 + cut), 1 + 1e-12)) for value in (values[count - 1], 1)
        )
        degree = max(int(min(math.log(4 * residual / tolerance) / wanted + 1, _MAX_GAIN / top, 2 * reach)), 2)


def _filter(matrix: sparse.csr_matrix, block: Floats, cut: float, degree: int) -> Floats:
    """T(A)·block, for the Chebyshev polynomial T that stays within ±1 on [-1, cut] and soars above it."""
    scale, shift = 2 / (1 + cut), (1 - cut) / (1 + cut)
    terms = aligned(2, *block.shape)
    terms[0], terms[1] = block, 0
    at_once = max(_TERMS_PER_CALL // (matrix.nnz * block.shape[1]), 1)
    for done in range(0, degree, at_once):
        stop_if_abandoned()
        _recur(matrix.indptr, matrix.indices, matrix.data, scale, shift, terms, done, min(done + at_once, degree))
    return terms[degree % 2]


@kernel
def _recur(
    starts: Ints, columns: Ints, entries: Floats, scale: float, shift: float, terms: Floats, first: int, last: int
) -> None:
    """T_(k+1) = 2(scale·A + shift·I)·T_k - T_(k-1), for a CSR matrix A. T_k is held in terms[k % 2]."""
    width, zero = terms.shape[2], spread(0.0)
    for k in range(first, last):
        current, earlier, factor = terms[k % 2], terms[1 - k % 2], 2.0 if k else 1.0
        for row in range(len(current)):
            start, length = np.uint64(starts[row]), np.uint64(starts[row + 1] - starts[row])
            for lane in range(0, width, DOUBLES):
                total = zero
                for entry in range(start, start + length):
                    total = add_product(total, spread(entries[entry]), load(current, columns[entry] * width + lane))
                here = row * width + lane
                rest = add_product(zero, spread(-1.0), load(earlier, here))
                rest = add_product(rest, spread(factor * shift), load(current, here))
                store(earlier, here, add_product(rest, spread(factor * scale), total))


def _orthonormal(block: Floats, known: Floats) -> Floats:
    """By the block's small Gram matrix, which is far quicker than QR, and as accurate when done twice."""
    for _ in range(3):
        block = block - known @ (known.T @ block)
        gram = block.T @ block
        scales = np.maximum(gram.diagonal(), 1e-300) ** -0.5
        strengths, axes = np.linalg.eigh(gram * scales * scales[:, None])
        block = block @ (scales[:, None] * axes / np.sqrt(np.maximum(strengths, 1e-15)))
        if strengths[0] > 1e-3:
            break
    return block
