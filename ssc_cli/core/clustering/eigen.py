"""Checked leading eigenpairs of a normalised affinity matrix, by Chebyshev-filtered subspace iteration.

A block of vectors finds every copy of a repeated eigenvalue, which Lanczos can miss, and eight vectors cost
little more to multiply than one.
"""

import math

import numpy as np
from scipy import sparse

from ssc_cli.core.arrays import DENSE_BUDGET, Floats, Ints, largest_eigenpairs
from ssc_cli.core.native.compiled import kernel
from ssc_cli.core.native.lanes import DOUBLES, add_product, aligned, load, padded, spread, store
from ssc_cli.core.native.threads import stop_if_abandoned
from ssc_cli.errors import RunError

DENSE_UP_TO = 100  # Below this size the direct solver is as quick.
TOLERANCE = 1e-8  # on each ‖Av - λv‖
_LAST_RESORT_TOLERANCE = 100 * TOLERANCE  # where the direct solver cannot take over
_MAX_PRODUCTS = 20_000
_TERMS_PER_CALL = 2**27  # A compiled call cannot be interrupted.

# The first filter knows nothing of the spectrum, so it is a mild one.
_FIRST_CUT = 0.3
_FIRST_DEGREE = 12
# Later filters may be longer each round: their degree is at most twice the reach, which doubles.
_FIRST_REACH = 16
_MAX_REACH = 1000
_LOWEST_CUT = -0.9  # Keeps the damped interval from shrinking to nothing.
_MAX_GAIN = math.log(1e12)  # A stronger filter would bury the block's weaker directions in rounding error.
_WELL_CONDITIONED = 1e-3  # A block whose Gram matrix has no smaller eigenvalue is orthonormal after one pass.


def leading_eigenpairs(
    matrix: sparse.csr_matrix, known: Floats, count: int, tolerance: float = TOLERANCE
) -> tuple[Floats, Floats]:
    """The `count` largest eigenpairs apart from the `known` orthonormal eigenvectors, largest first.

    `matrix` is symmetric with eigenvalues in [-1, 1].
    """
    size = matrix.shape[0]
    spare = max(4, count // 4)  # Spare vectors widen the gap that the filter works on.
    width = padded(count + spare, DOUBLES)
    dense_fits = 8 * size**2 <= DENSE_BUDGET
    block_is_thin = 3 * width + known.shape[1] < size
    if size > DENSE_UP_TO and block_is_thin:
        products = _MAX_PRODUCTS
        accepted = max(tolerance, _LAST_RESORT_TOLERANCE)
        if dense_fits:  # Give up once the direct solver would have been quicker.
            products = min(100 + size**3 // (width * matrix.nnz), _MAX_PRODUCTS)
            accepted = tolerance
        values, vectors, residual = _iterate(matrix, known, count, width, tolerance, products)
        if residual <= accepted:
            return values, vectors
    if not dense_fits:
        raise RunError(
            f"The eigensolver could not find {count} eigenvectors, and {size:,} points are too many for the "
            "direct one. Try a larger m_max, another method or fewer clusters."
        )
    deflated = matrix.toarray() - (3 * known) @ known.T  # Moves the known eigenvalues from 1 to -2, below the rest.
    values, vectors = largest_eigenpairs(deflated, count)
    mean_of_the_rest = (matrix.diagonal().sum() - known.shape[1]) / (size - known.shape[1])
    if values[0] - mean_of_the_rest < TOLERANCE:
        # In a complete graph any vector will do. LAPACK's would follow the order of the rows, and so the true clusters.
        vectors = _orthonormal(np.random.default_rng(0).standard_normal(vectors.shape), known)
    return values, vectors


def _iterate(
    matrix: sparse.csr_matrix, known: Floats, count: int, width: int, tolerance: float, products: int
) -> tuple[Floats, Floats, float]:
    """The eigenpairs and their largest residual, at the tolerance or after the allowed number of `products`."""
    block: Floats = np.random.default_rng(0).random((len(known), width)) - 0.5
    block -= known @ (known.T @ block)
    cut = _FIRST_CUT
    degree = _FIRST_DEGREE
    reach = _FIRST_REACH
    while True:
        block = _orthonormal(_filter(matrix, block, cut, degree), known)
        values, block, residual = _rayleigh_ritz(matrix, block, count)
        products -= degree
        if not residual > tolerance or products <= 0:
            return values[:count], block[:, :count], residual
        reach = min(2 * reach, _MAX_REACH)
        last_wanted = values[count - 1]
        # Damp all below the block. Where eigenvalues crowd together, leave the last wanted one room to gain.
        cut = max(min(values[-1], last_wanted - 2 / reach**2), _LOWEST_CUT)
        enough = math.log(4 * residual / tolerance) / _gain_per_degree(last_wanted, cut) + 1
        safe = _MAX_GAIN / _gain_per_degree(1, cut)
        degree = max(int(min(enough, safe, 2 * reach)), 2)


def _rayleigh_ritz(matrix: sparse.csr_matrix, block: Floats, count: int) -> tuple[Floats, Floats, float]:
    """The best eigenpairs within the block's span, largest first, and the largest residual of the first `count`."""
    images = _filter(matrix, block, 1.0, 1)  # The first Chebyshev polynomial on [-1, 1] is A itself.
    negated, rotation = np.linalg.eigh(-block.T @ images)
    values = -negated
    vectors = block @ rotation
    errors = images @ rotation[:, :count] - vectors[:, :count] * values[:count]
    squares = np.einsum("ij,ij->j", errors, errors)
    return values, vectors, math.sqrt(squares.max())


def _gain_per_degree(eigenvalue: float, cut: float) -> float:
    """The logarithm of the factor by which each degree of the filter magnifies this eigenvalue's vector."""
    mapped = (2 * eigenvalue + 1 - cut) / (1 + cut)
    return math.acosh(max(mapped, 1 + 1e-12))


def _filter(matrix: sparse.csr_matrix, block: Floats, cut: float, degree: int) -> Floats:
    """T(A)·block, for the Chebyshev polynomial T that stays within ±1 on [-1, cut] and soars above it."""
    scale = 2 / (1 + cut)
    shift = (1 - cut) / (1 + cut)
    terms = aligned(2, *block.shape)
    terms[0] = block
    terms[1] = 0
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
    width = terms.shape[2]
    zero = spread(0.0)
    for k in range(first, last):
        current = terms[k % 2]
        earlier = terms[1 - k % 2]
        factor = 2.0 if k > 0 else 1.0
        for row in range(len(current)):
            start = np.uint64(starts[row])  # Unsigned, so that no index is checked for a negative value.
            length = np.uint64(starts[row + 1] - starts[row])
            for lane in range(0, width, DOUBLES):
                product = zero
                for entry in range(start, start + length):
                    neighbour = load(current, columns[entry] * width + lane)
                    product = add_product(product, spread(entries[entry]), neighbour)
                here = row * width + lane
                following = add_product(zero, spread(-1.0), load(earlier, here))
                following = add_product(following, spread(factor * shift), load(current, here))
                following = add_product(following, spread(factor * scale), product)
                store(earlier, here, following)


def _orthonormal(block: Floats, known: Floats) -> Floats:
    """By the block's small Gram matrix, which is far quicker than QR, and as accurate when done twice."""
    for _ in range(3):
        block = block - known @ (known.T @ block)
        gram = block.T @ block
        scales = np.maximum(gram.diagonal(), 1e-300) ** -0.5
        strengths, axes = np.linalg.eigh(gram * scales * scales[:, None])
        whitening = scales[:, None] * axes / np.sqrt(np.maximum(strengths, 1e-15))
        block = block @ whitening
        if strengths[0] > _WELL_CONDITIONED:
            break
    return block
