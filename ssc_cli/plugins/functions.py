"""A plug-in's function or pursuit as a `Method`, with a record like a built-in coder's."""

import inspect
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np
from scipy import sparse

from ssc_cli.core.arrays import Floats
from ssc_cli.core.coding.arguments import is_count
from ssc_cli.core.coding.coder import Coder, Setting
from ssc_cli.core.coding.methods import Method
from ssc_cli.core.coding.pursuit.following import LARGEST_WEIGHT, Steps, Stop, follow, returns_later
from ssc_cli.core.coding.result import Coding
from ssc_cli.errors import RunError
from ssc_cli.plugins.diagnostics import DEFAULT_M_MAX
from ssc_cli.plugins.plugin import Plugin
from ssc_cli.plugins.shuffling import Shuffle

_REQUIRED = inspect.Parameter.empty


@dataclass(frozen=True)
class Function:
    plugin: Plugin
    name: str
    arguments: Mapping[str, Any]
    seed: int  # the run's
    has_usual_cap: bool = False  # Neither the user nor the function chose its m_max.
    has_given_tau: bool = False

    @property
    def _given(self) -> Callable[..., Any]:
        return self.plugin.methods[self.name]

    @property
    def is_pursuit(self) -> bool:
        """A lambda or a decorator hides a generator function, but it still needs `y` and `others`."""
        if inspect.isgeneratorfunction(self._given):
            return True
        own = parameters(self._given, follow_wrapped=False)
        if any(each.kind is each.VAR_POSITIONAL for each in own):
            own = parameters(self._given)
        positional = [each for each in own if each.kind <= each.POSITIONAL_OR_KEYWORD]
        required = {each.name for each in positional if each.default is _REQUIRED}
        return len(required - {*self.arguments, "m_max", "tau"}) == 2

    @property
    def defaults(self) -> dict[str, Any]:
        """Of the parameters that it names, after those that take the points."""
        rest = parameters(self._given)[2 if self.is_pursuit else 1 :]
        return {each.name: each.default for each in rest}

    def as_method(self, m_max: int | None, tau: float | None, affine: bool | None) -> Method:
        """None leaves `m_max` or `tau` at the function's own default."""
        is_pursuit = self.is_pursuit
        defaults = {key: value for key, value in self.defaults.items() if key not in self.arguments}
        settings = {}
        if is_count(defaults.get("m_max")):
            settings["m_max"] = Setting(int(defaults["m_max"]))
        elif is_pursuit or defaults.get("m_max") is _REQUIRED:
            settings["m_max"] = Setting(DEFAULT_M_MAX)
        elif "m_max" in defaults:
            settings["m_max"] = Setting()
        if "affine" in self.defaults:  # It has an affine form of its own, so the points are not lifted for it.
            settings["affine"] = Setting()
        has_usual_cap = m_max is None and not is_count(defaults.get("m_max"))
        own = replace(self, has_usual_cap=has_usual_cap, has_given_tau=tau is not None)
        if tau is None:
            tau = float(defaults["tau"]) if isinstance(defaults.get("tau"), Real) else 0.0
        function: Any = own.pursue if is_pursuit else own.code
        record = Coder(self.name, function, settings, is_pursuit, has_residual=is_pursuit or "tau" in defaults)
        return Method(self.name, m_max, tau, affine=affine, own_record=record)

    def code(self, points: Floats, m_max: int | None = None, tau: float = 0.0, **_: Any) -> Coding:
        shuffle = Shuffle(points, self.seed)
        with self.plugin.running(self.name) as reseed:
            reseed(shuffle.seed)
            result = self._given(shuffle.points, **self._keywords(m_max, tau))
            matrix = _checked_matrix(result, len(points))
        has_diagonal = matrix.diagonal() != 0
        if has_diagonal.any():
            matrix = matrix - sparse.diags(matrix.diagonal(), format="csr")
        is_uncoded = (matrix.getnnz(axis=1) == 0) & shuffle.points.any(axis=1)
        counts = {"coded": len(points), "diagonal": int(has_diagonal.sum()), "uncoded": int(is_uncoded.sum())}
        no_picks = np.empty((len(points), 0), int)
        return shuffle.coding_in_order(Coding(no_picks, no_picks.astype(float), whole=matrix, diagnostics=counts))

    def pursue(
        self, points: Floats, lengths: Sequence[int], tau: float, keep_residuals: bool = False, **_: Any
    ) -> list[Coding]:
        if len(lengths) > 1 and "m_max" in self.defaults:  # Even its first selections may depend on m_max.
            return [coding for length in lengths for coding in self.pursue(points, [length], tau, keep_residuals)]
        shuffle = Shuffle(points, self.seed)
        keywords = self._keywords(max(lengths), tau)
        pursuit = self._given
        latest: list[Steps] = []
        with self.plugin.running(self.name) as reseed:

            def start(point: int, others: Floats) -> Steps:
                # So that one point's selections do not depend on how many the last one made.
                reseed(shuffle.seed + point)
                latest[:] = [pursuit(shuffle.points[point].copy(), others, **keywords)]
                return latest[0]

            codings, endings = follow(start, shuffle.points, lengths, tau, keep_residuals)
            longest = endings[max(lengths)]
            returned = sum(each.has_returned for each in longest)
            # If the cap cuts every point, only going past it shows that the pursuit has a rule of its own.
            if self.has_usual_cap and longest[-1].is_capped:
                returned += returns_later(latest[0], shuffle.points[-1], shuffle.points[:-1])
        found = []
        for length, coding in zip(lengths, codings, strict=True):
            counts = _diagnostics(endings[length])
            if self.has_usual_cap and length == DEFAULT_M_MAX:
                counts |= {"returned": returned, "cut": sum(each.is_capped for each in endings[length])}
            found.append(shuffle.coding_in_order(replace(coding, diagnostics=counts)))
        return found

    def _keywords(self, m_max: int | None, tau: float) -> dict[str, Any]:
        defaults = self.defaults
        shared: dict[str, Any] = {}
        if "m_max" in defaults and m_max:
            shared["m_max"] = m_max
        if "tau" in defaults and (self.has_given_tau or defaults["tau"] is not None):
            shared["tau"] = tau
        return shared | dict(self.arguments)


def _diagnostics(endings: list[Stop]) -> dict[str, int]:
    return {
        "coded": len(endings),
        "diverged": sum(each.has_diverged for each in endings),
        "unpicked": sum(each.uses_unpicked for each in endings),
        "uncoded": sum(each.has_returned and each.selected == 0 for each in endings),
        "emptied": sum(each.is_capped and each.selected == 0 for each in endings),
        "repeated": sum(each.is_capped and each.repeats_rows for each in endings),
    }


def parameters(function: Callable[..., Any], follow_wrapped: bool = True) -> list[inspect.Parameter]:
    options: dict[str, Any] = {"follow_wrapped": follow_wrapped}
    if sys.version_info >= (3, 14):  # It would evaluate annotations, whose types may be imported only for checking.
        from annotationlib import Format

        options["annotation_format"] = Format.FORWARDREF
    try:
        return list(inspect.signature(function, **options).parameters.values())
    except ValueError:  # A compiled function may not say.
        return []


def takes_any_keyword(function: Callable[..., Any]) -> bool:
    return any(each.kind is each.VAR_KEYWORD for each in parameters(function))


def _checked_matrix(result: Any, count: int) -> sparse.csr_matrix:
    if not (sparse.issparse(result) or isinstance(result, np.ndarray)):
        raise RunError(f"returned {type(result).__name__}, not an array or a sparse matrix.")
    if result.shape != (count, count):
        raise RunError(f"returned shape {result.shape}, not {(count, count)}.")
    if result.dtype.kind not in "biuf":
        raise RunError(f"returned {result.dtype} values, not real numbers.")
    matrix = sparse.csr_matrix(result.astype(np.float64))
    if not np.isfinite(matrix.data).all():
        raise RunError("returned a NaN or an infinite coefficient.")
    if np.abs(matrix.data).max(initial=0) > LARGEST_WEIGHT:
        raise RunError(f"diverged: it returned a coefficient above {LARGEST_WEIGHT:g}.")
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix
