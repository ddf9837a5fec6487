"""Coding alone, for Python users."""

import warnings
from typing import Any

from scipy import sparse

from ssc_cli.core.arrays import as_points
from ssc_cli.core.coding.arguments import checked_method, without_effect
from ssc_cli.core.coding.methods import CODERS
from ssc_cli.core.coding.result import unconverged_warning


def self_represent(
    X: Any,
    method: str = "mp",
    m_max: int | None = None,
    tau: float = 0.0,
    *,
    step: float | None = None,
    gamma: float | None = None,
    l1_ratio: float | None = None,
    keep: float | None = None,
    outliers: bool = False,
    affine: bool = False,
) -> sparse.csr_matrix:
    """Code each point over all the others. X is (N, n) and is used as given: scale it if its rows differ in length.

    "mp", "omp" (Table I), "damped-mp" and "tsc" stop after `m_max` picks (None: 10, 10, 30 and 5), the first three
    also when the residual's norm is at most `tau`. `step` is damped-mp's share of each update (None: 0.3).
    "l1" and "ensc" solve the lasso and the elastic net with `gamma` (None: 50) and, for "ensc", `l1_ratio` (None: 0.9).
    "lsr" is ridge regression with `gamma` (None: 10), cut to each point's `m_max` (None: 50) largest coefficients.
    "ssc" is Elhamifar and Vidal's method, with `gamma` (None: 20), `keep` (None: 1) and `outliers`.
    With `affine`, any method allows for subspaces that miss the origin.

    Returns a sparse (N, N) matrix C whose row i codes point i, so that C @ X approximates X. For "tsc" and "ssc"
    the entries are edge weights instead.
    """
    own = {"step": step, "gamma": gamma, "l1_ratio": l1_ratio, "keep": keep, "outliers": outliers, "affine": affine}
    coder = checked_method(method, CODERS, m_max, tau, **own)
    for warning in without_effect(coder):
        warnings.warn(warning, stacklevel=2)
    points = as_points(X)
    lift = coder.lift_for(points)
    coding = coder.code(lift.of(points) if lift else points)
    if coding.unconverged:
        warnings.warn(unconverged_warning(coding.unconverged), stacklevel=2)
    return coding.matrix()
