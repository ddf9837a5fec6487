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
    """Express each point as a sparse combination of the other points (Table I, for MP and OMP).

    Parameters
    ----------
    X : array of shape (N, n)
        A point in each row. It is used as given, so scale it if its rows differ in length.
    method : {"mp", "omp", "damped-mp", "tsc", "l1", "ensc", "lsr", "ssc"}, default="mp"
        "l1" is the lasso, "ensc" the elastic net, "lsr" sparsified ridge regression, and "ssc" Elhamifar and Vidal's.
    m_max : int or None
        The number of iterations, or of the coefficients that "tsc" and "lsr" keep. None is 10 for "mp" and "omp",
        30 for "damped-mp", 5 for "tsc" and 50 for "lsr".
    tau : float, default=0
        A pursuit stops when the residual's norm is at most this.
    step : float or None
        The fraction of each update that "damped-mp" takes. None is 0.3.
    gamma : float or None
        The weight of the fit. None is 50 for "l1" and "ensc", 10 for "lsr" and 20 for "ssc".
    l1_ratio : float or None
        The ℓ1 fraction of the penalty in "ensc". None is 0.9.
    keep : float or None
        The fraction of each point's ℓ1 mass that "ssc" keeps. None is 1.
    outliers : bool, default=False
        Let "ssc" allow for gross errors in single features.
    affine : bool, default=False
        The subspaces need not pass through the origin.

    Returns
    -------
    C : scipy.sparse.csr_matrix of shape (N, N)
        Row i codes point i, so that C @ X approximates X. For "tsc" and "ssc" the entries are edge weights instead.

    Examples
    --------
    >>> self_represent([[1, 0], [2, 0], [0, 1], [0, 4]], m_max=1).toarray()[1].tolist()
    [2.0, 0.0, 0.0, 0.0]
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
