"""Elhamifar and Vidal's SSC (PAMI 2013), by their ADMM and with their stopping rule.

ADMM keeps two copies of the coefficients. Z fits the points, C is sparse, and a dual variable U pulls them together.
Each round solves a ridge regression for Z, and one thin SVD of the dictionary turns that into a few products.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import linalg

from ssc_cli.core.arrays import Floats, Ints, principal_axes, row_norms
from ssc_cli.core.coding.coder import Coder, Setting
from ssc_cli.core.coding.dictionary import rows_to_code
from ssc_cli.core.coding.neighbours import strongest
from ssc_cli.core.coding.result import Advance, Coding, join
from ssc_cli.core.native.compiled import kernel
from ssc_cli.core.native.threads import stop_if_abandoned
from ssc_cli.errors import InputError

MAX_POINTS = 5000
MAX_COEFFICIENTS = 40_000_000  # With `outliers`, a point has one for each feature too.
# Their published figures are for this stopping rule, which often ends before the constraints hold.
TOLERANCE = 2e-4
ROUNDS = 200
ROUNDS_WITH_OUTLIERS = 150


@dataclass(frozen=True)
class _Problem:
    """The points are scaled by √(λ/gamma), so that each round's regression weighs its two terms alike."""

    points: Floats  # with a last column of ones if `affine`, which makes "sums to 1" one more equation
    size: int  # of the dictionary, which is the first of the points
    gamma: float
    affine: bool
    error_atom: float  # the length of the identity's atoms, which take up gross errors; 0 without `outliers`

    @property
    def features(self) -> int:
        return self.points.shape[1] - self.affine


def check_size(count: int, features: int, outliers: bool | None, **other_settings: Any) -> None:
    """It holds several dense matrices with a row and a column for each point."""
    if count > MAX_POINTS:
        raise InputError(
            f"ssc is dense, so its limit is {MAX_POINTS:,} points, not {count:,}. "
            f"Give --sample {MAX_POINTS} or fewer, which clusters that many and assigns the rest."
        )
    if outliers and count * (count + features) > MAX_COEFFICIENTS:
        raise InputError(
            f"ssc with outliers has a limit of {MAX_COEFFICIENTS:,} for points x (points + features), and this is "
            f"{count:,} x {count + features:,}. Give a smaller --sample."
        )


def sparse_subspace_codes(
    points: Floats,
    gamma: float,
    affine: bool | None,
    outliers: bool | None,
    keep: float,
    advance: Advance,
    dictionary_size: int | None,
) -> Coding:
    """min ‖C‖₁ + λ/2·‖Y - CY‖² with c_ii = 0. docs/method.md gives the other forms."""
    size = dictionary_size or len(points)
    check_size(size, points.shape[1], outliers)
    rows = np.array(rows_to_code(len(points), dictionary_size))
    problem = _pose(points, size, gamma, bool(affine), bool(outliers))
    regression = _Regression(problem)
    at_once = max(problem.size, MAX_COEFFICIENTS // (problem.size + problem.features) // 8)
    blocks = []
    for start in range(0, len(rows), at_once):
        block = rows[start : start + at_once]
        blocks.append(_largest_entries(_solve(problem, regression, block), keep))
        advance(len(block))
    return join(blocks)


SSC = Coder(
    "ssc",
    sparse_subspace_codes,
    {"gamma": Setting(20.0, above=1), "keep": Setting(1.0, at_most=1), "outliers": Setting(), "affine": Setting()},
    takes_values_as_read=True,
    check_size=check_size,
)


def _pose(points: Floats, size: int, gamma: float, affine: bool, outliers: bool) -> _Problem:
    points = points / (np.abs(points[:size]).max() or 1)  # Keeps the squares in range.
    atoms = points[:size]
    best_products = np.abs(strongest(atoms, 1).weights[:, 0])
    error_atom = 0.0
    if outliers:
        error_atom = np.abs(atoms).sum(axis=1).max() / gamma
        best_products = np.maximum(best_products, error_atom * np.abs(atoms).max(axis=1))
    elif points.shape[1] > size:  # Only the dictionary's span matters then.
        points = points @ principal_axes(atoms)[1]
    # λ = gamma / min_i max_j |y_iᵀy_j|. A point that is orthogonal to all the others has no code at any λ.
    codable = best_products[best_products > 0]
    scale = codable.min() ** -0.5 if len(codable) else 0.0
    points = scale * points
    if affine:
        points = np.column_stack([points, np.ones(len(points))])
    return _Problem(points, size, gamma, affine, scale * error_atom)


class _Regression:
    """The Z that minimises ‖T - Z·B‖² + ‖Z - V‖², where B is the dictionary and then the identity's atoms.

    That is Z = V + W·Bᵀ, where W = (T - V·B)(I + BᵀB)⁻¹ is also what Z leaves of T.
    """

    def __init__(self, problem: _Problem) -> None:
        self._problem = problem
        # The identity's atoms only add to the diagonal of I + BᵀB, and this scaling takes that out again.
        self._scales = np.ones(problem.points.shape[1])
        self._scales[: problem.features] = (1 + problem.error_atom**2) ** -0.5
        atoms = problem.points[: problem.size] * self._scales
        left, strengths, self._right = linalg.svd(atoms, full_matrices=False, lapack_driver="gesvd")
        self._coordinates = left * strengths
        self._squares = strengths**2

    def solve(self, targets: Floats, near: Floats, near_errors: Floats) -> tuple[Floats, Floats]:
        """For V = [near, near_errors]: how far Z's part on the dictionary lies from `near`, and W."""
        wanted = targets.copy()
        wanted[:, : near_errors.shape[1]] -= self._problem.error_atom * near_errors
        wanted *= self._scales
        reached = near @ self._coordinates
        lacking = (wanted @ self._right.T - reached) / (1 + self._squares)
        left_over = wanted - (reached + lacking * self._squares) @ self._right
        return lacking @ self._coordinates.T, left_over * self._scales


class _Copies:
    """C, the scaled dual U, and V = C - U, for one part of the dictionary."""

    def __init__(self, rows: int, columns: int, threshold: float) -> None:
        self.sparse, self.dual, self.near = np.zeros((3, rows, columns))
        self._threshold = threshold

    def follow(self, step: Floats) -> bool:
        """Update all three for Z = V + step. Returns whether Z and C now agree."""
        return _shrink(step.ravel(), self.sparse.ravel(), self.dual.ravel(), self.near.ravel(), self._threshold) == 0


@kernel
def _shrink(step: Floats, sparse: Floats, dual: Floats, near: Floats, threshold: float) -> int:
    """C becomes Z + U, shrunk towards zero, and U gains Z - C. Returns how many entries of Z and C still differ."""
    differing = 0
    for k in range(len(step)):
        pulled = sparse[k] + step[k]  # Z + U
        new_dual = min(max(pulled, -threshold), threshold)
        differing += abs(new_dual - dual[k]) > TOLERANCE
        sparse[k] = pulled - new_dual
        dual[k] = new_dual
        near[k] = sparse[k] - new_dual
    return differing


def _solve(problem: _Problem, regression: _Regression, rows: Ints) -> Floats:
    """The dense coefficients of these rows over the dictionary."""
    has_outliers = problem.error_atom > 0
    points = problem.points[rows]
    targets = points.copy()  # They also carry the dual variables of the equations that must hold exactly.
    exact = slice(0 if has_outliers else problem.features, None)
    codes = _Copies(len(rows), problem.size, 1 / problem.gamma)
    errors = _Copies(len(rows), problem.features if has_outliers else 0, 1 / problem.gamma)
    own = np.flatnonzero(rows < problem.size)  # the points that are in the dictionary themselves
    diagonal = (own, rows[own])

    for _ in range(ROUNDS_WITH_OUTLIERS if has_outliers else ROUNDS):
        stop_if_abandoned()
        step, left_over = regression.solve(targets, codes.near, errors.near)
        misfit = points - (targets - left_over)
        # No point may code itself, so Z's diagonal is cleared, and the fit loses what that gave.
        within_cluster_fraction = codes.near[diagonal] + step[diagonal]
        step[diagonal] -= within_cluster_fraction
        misfit[own] += within_cluster_fraction[:, None] * points[own]

        codes_agree = codes.follow(step)
        errors_agree = errors.follow(problem.error_atom * left_over[:, : errors.near.shape[1]])
        targets[:, exact] += misfit[:, exact]
        if codes_agree and errors_agree and _equations_hold(problem, points, misfit):
            break
    return codes.sparse


def _equations_hold(problem: _Problem, points: Floats, misfit: Floats) -> bool:
    if problem.affine and np.abs(misfit[:, -1]).max() > TOLERANCE:
        return False
    if problem.error_atom == 0:
        return True
    features = slice(problem.features)
    return bool((row_norms(misfit[:, features]) <= TOLERANCE * row_norms(points[:, features])).all())


def _largest_entries(coefficients: Floats, keep: float) -> Coding:
    """Each row keeps its largest entries, up to the fraction `keep` of its ℓ1 mass, and is divided by its largest."""
    most = max(int(np.count_nonzero(coefficients, axis=1).max()), 1)
    selected = np.argsort(-np.abs(coefficients), axis=1, kind="stable")[:, :most]
    weights = np.take_along_axis(coefficients, selected, axis=1)
    sizes = np.abs(weights)
    is_kept = sizes > 0
    if keep < 1:
        mass_before = np.cumsum(sizes, axis=1) - sizes
        is_kept &= mass_before <= keep * sizes.sum(axis=1, keepdims=True)
    largest = np.where(is_kept[:, :1], sizes[:, :1], 1)
    return Coding(np.where(is_kept, selected, -1), np.where(is_kept, weights / largest, 0))
