"""The coding methods by name, with their defaults."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np
from scipy import sparse

from ssc_cli.core.arrays import Floats, as_points, unit_rows
from ssc_cli.core.coding import Coding, join
from ssc_cli.core.pursuit import pursue
from ssc_cli.core.steps import Rule
from ssc_cli.core.thresholding import threshold
from ssc_cli.errors import InputError, suggestion

_DEFAULT_PICKS = {"mp": 10, "omp": 10, "damped-mp": 30, "tsc": 5}
CODERS = tuple(_DEFAULT_PICKS)
PURSUITS = ("mp", "omp", "damped-mp")  # Those with a residual.
DEFAULT_STEP = 0.3


@dataclass(frozen=True)
class Method:
    """A method and its settings. `None` stands for the method's own default."""

    name: str
    m_max: int | None = None
    tau: float = 0.0
    step: float | None = None

    @property
    def steps(self) -> int:
        return self.m_max or _DEFAULT_PICKS[self.name]

    def code(self, points: Floats, **options: Any) -> Coding:
        """Step 1 of Table II. `options` are the keywords of `pursue`."""
        return self.code_each(points, [self.steps], **options)[0]

    def code_each(self, points: Floats, lengths: Sequence[int], **options: Any) -> list[Coding]:
        """The coding for each m_max in `lengths`, all read off the longest."""
        if self.name == "tsc":
            return _threshold_each(points, lengths, **options)
        fraction = (self.step or DEFAULT_STEP) if self.name == "damped-mp" else 1.0
        return pursue(points, Rule(self.name == "omp", float(self.tau), float(fraction)), lengths, **options)


def _threshold_each(
    points: Floats,
    lengths: Sequence[int],
    keep_residuals: bool = False,
    advance: Callable[[int], None] = lambda count: None,
) -> list[Coding]:
    longest = threshold(points, max(lengths), advance)
    codings = [Coding(longest.picks[:, :length], longest.weights[:, :length]) for length in lengths]
    if not keep_residuals:
        return codings
    unchanged = unit_rows(points)[:, None]  # TSC takes nothing from a point, so it is its own residual.
    return [
        join([Coding(each.picks, each.weights, np.broadcast_to(unchanged, (*each.picks.shape, points.shape[1])))], m)
        for each, m in zip(codings, lengths, strict=True)
    ]


def standard_name(name: Any, choices: tuple[str, ...]) -> str:
    """`name` as listed in `choices`, however it was capitalised."""
    spelt = str(name).strip().lower().replace("_", "-")
    if spelt not in choices:
        raise InputError(f"Unknown method '{name}'. {suggestion(spelt, choices)}")
    return spelt


def checked_method(name: Any, m_max: Any, tau: Any, step: Any, choices: tuple[str, ...]) -> Method:
    """A `Method` from a user's arguments."""
    name = standard_name(name, choices)
    if m_max is not None and (isinstance(m_max, bool) or not isinstance(m_max, Integral) or m_max < 1):
        raise InputError(f"m_max must be a whole number of at least 1, not {m_max!r}.")
    if not isinstance(tau, Real) or not float(tau) >= 0:
        raise InputError(f"tau must be a number of at least 0, not {tau!r}.")
    if step is not None and (not isinstance(step, Real) or not 0 < float(step) <= 1):
        raise InputError(f"step must be above 0 and at most 1, not {step!r}.")
    if step is not None and name not in ("damped-mp", "auto"):
        raise InputError(f"step is a setting of damped-mp, not of {name}.")
    return Method(name, None if m_max is None else int(m_max), float(tau), None if step is None else float(step))


def self_represent(
    X: Any, method: str = "mp", m_max: int | None = None, tau: float = 0.0, *, step: float | None = None
) -> sparse.csr_matrix:
    """Code each point over all the others (Table I).

    X is (N, n), one point a row, and is used as given: scale it first if its rows differ in length.
    `method` is "mp", "omp", "damped-mp" or "tsc". Coding stops after `m_max` picks (None: 10, 10, 30 and 5
    for these four) or when the residual's norm is at most `tau`. `step` is damped-mp's share of each
    update (None: 0.3).

    Returns a sparse (N, N) matrix C whose row i codes point i, so that C @ X approximates X. For "tsc" the
    entries are edge weights instead.
    """
    return checked_method(method, m_max, tau, step, CODERS).code(as_points(X)).matrix()
