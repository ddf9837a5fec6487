"""The coding methods by name, with their defaults."""

import warnings
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from math import inf
from numbers import Integral, Real
from typing import Any

from scipy import sparse

from ssc_cli.core.arrays import Floats, as_points, unit_rows
from ssc_cli.core.coding import Coding
from ssc_cli.core.elastic_net import elastic_net
from ssc_cli.core.neighbours import Advance, threshold
from ssc_cli.core.pursuit import pursue
from ssc_cli.core.ridge import ridge
from ssc_cli.core.steps import Rule
from ssc_cli.errors import InputError, suggestion

# Each method's own settings, with their defaults. Others' `m_max` and `tau` are accepted and have no effect.
DEFAULTS: dict[str, dict[str, Any]] = {
    "mp": {"m_max": 10},
    "omp": {"m_max": 10},
    "damped-mp": {"m_max": 30, "step": 0.3},
    "tsc": {"m_max": 5},
    "l1": {"gamma": 50.0},
    "ensc": {"gamma": 50.0, "l1_ratio": 0.9},
    "lsr": {"m_max": 50, "gamma": 10.0},
}
CODERS = tuple(DEFAULTS)
METHODS = (*CODERS, "auto")
BASELINES = ("kmeans", "knn-spectral")  # scikit-learn's, which experiments run for comparison.
BUILT_IN = (*METHODS, *BASELINES)
PURSUITS = ("mp", "omp", "damped-mp")  # Those with a residual.
GREEDY = (*PURSUITS, "tsc")  # Those that pick one point after another.
METHOD_NAME = r"[^\W_](?:[\w .+=()/&%-]*[\w.+)%-])?"  # What users may call their own.


@dataclass(frozen=True)
class Method:
    """A method and its settings. `None` stands for the method's own default."""

    name: str
    m_max: int | None = None
    tau: float = 0.0
    step: float | None = None
    gamma: float | None = None
    l1_ratio: float | None = None
    alias: str | None = None  # its name in results, where one method runs with several settings
    function: Callable[[Floats], sparse.csr_matrix] | None = None  # of a user's own method

    @property
    def label(self) -> str:
        return self.alias or self.name

    def setting(self, key: str) -> Any:
        return getattr(self, key) or DEFAULTS.get(self.name, {}).get(key)

    @property
    def steps(self) -> int:
        return self.setting("m_max")

    def __str__(self) -> str:
        shown = [key for key in DEFAULTS.get(self.name, {}) if key != "step"]
        return ", ".join([self.name, *(f"{key} {self.setting(key):.10g}" for key in shown)])

    def code(
        self, points: Floats, advance: Advance = lambda count: None, pool: int | None = None, **options: Any
    ) -> Coding:
        """Step 1 of Table II. The keywords are those of `pursue`."""
        if self.name == "lsr":
            return ridge(points, self.setting("gamma"), self.steps, advance, pool)
        if self.name in ("l1", "ensc"):
            return elastic_net(points, self.setting("gamma"), self.setting("l1_ratio") or 1.0, advance, pool)
        return self.code_each(points, [self.steps], advance=advance, pool=pool, **options)[0]

    def code_each(self, points: Floats, lengths: Sequence[int], **options: Any) -> list[Coding]:
        """A greedy method's coding for each m_max in `lengths`, all read off the longest."""
        if self.name == "tsc":
            return _threshold_each(points, lengths, **options)
        fraction = self.setting("step") if self.name == "damped-mp" else 1.0
        return pursue(points, Rule(self.name == "omp", float(self.tau), float(fraction)), lengths, **options)


def _threshold_each(
    points: Floats, lengths: Sequence[int], keep_residuals: bool = False, **options: Any
) -> list[Coding]:
    longest = threshold(points, max(lengths), **options)
    codings = [Coding(longest.picks[:, :length], longest.weights[:, :length]) for length in lengths]
    if not keep_residuals:
        return codings
    unchanged = unit_rows(points)[:, None]  # TSC takes nothing from a point, so it is its own residual.
    return [
        Coding(each.picks, each.weights, unchanged.repeat(each.picks.shape[1], axis=1)).lengthened(m)
        for each, m in zip(codings, lengths, strict=True)
    ]


def spelling(name: Any) -> str:
    return str(name).strip().lower().replace("_", "-")


def standard_name(name: Any, choices: Collection[str]) -> str:
    """`name` as listed in `choices`, however it was capitalised."""
    for choice in (choice for choice in choices if spelling(choice) == spelling(name)):
        return choice
    raise InputError(f"Unknown method '{name}'. {suggestion(spelling(name), choices)}")


def checked_method(
    name: Any, m_max: Any, tau: Any, step: Any, gamma: Any, l1_ratio: Any, choices: Collection[str]
) -> Method:
    """A `Method` from a user's arguments."""
    name = standard_name(name, choices)
    if m_max is not None and (isinstance(m_max, bool) or not isinstance(m_max, Integral) or m_max < 1):
        raise InputError(f"m_max must be a whole number of at least 1, not {m_max!r}.")
    if not isinstance(tau, Real) or not float(tau) >= 0:
        raise InputError(f"tau must be a number of at least 0, not {tau!r}.")
    ranges = {"step": (step, 0, 1), "gamma": (gamma, int(name != "lsr"), inf), "l1_ratio": (l1_ratio, 0, 1)}
    own: dict[str, Any] = {}
    for key, (value, above, most) in ranges.items():
        if value is None:
            continue
        if name not in (owners := [each for each in CODERS if key in DEFAULTS[each]]) and (key, name) != (
            "step",
            "auto",
        ):
            raise InputError(f"{key} is a setting of {', '.join(owners)}, not of {name}.")
        if not isinstance(value, Real) or not above < float(value) <= most or value == inf:
            raise InputError(f"{key} must be above {above}{f' and at most {most}' * (most < inf)}, not {value!r}.")
        own[key] = float(value)
    return Method(name, None if m_max is None else int(m_max), float(tau), **own)


def unconverged_warning(count: int) -> str:
    return (
        f"{count:,} points did not converge, so their coefficients are approximate. A lower gamma is easier to solve."
    )


def self_represent(
    X: Any,
    method: str = "mp",
    m_max: int | None = None,
    tau: float = 0.0,
    *,
    step: float | None = None,
    gamma: float | None = None,
    l1_ratio: float | None = None,
) -> sparse.csr_matrix:
    """Code each point over all the others. X is (N, n) and is used as given: scale it if its rows differ in length.

    "mp", "omp" (Table I), "damped-mp" and "tsc" stop after `m_max` picks (None: 10, 10, 30 and 5), the first three
    also when the residual's norm is at most `tau`. `step` is damped-mp's share of each update (None: 0.3).
    "l1" and "ensc" solve the lasso and the elastic net with `gamma` (None: 50) and, for "ensc", `l1_ratio` (None: 0.9).
    "lsr" is ridge regression with `gamma` (None: 10), cut to each point's `m_max` (None: 50) largest coefficients.

    Returns a sparse (N, N) matrix C whose row i codes point i, so that C @ X approximates X. For "tsc" the
    entries are edge weights instead.
    """
    coding = checked_method(method, m_max, tau, step, gamma, l1_ratio, CODERS).code(as_points(X))
    if coding.unconverged:
        warnings.warn(unconverged_warning(coding.unconverged), stacklevel=2)
    return coding.matrix()
