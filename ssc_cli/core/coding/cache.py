"""What the pursuits of one trial share: the Gram matrix, and one long pursuit for many values of m_max."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ssc_cli.core.arrays import Floats
from ssc_cli.core.coding.methods import Method
from ssc_cli.core.coding.pursuit.blocks import GramCache
from ssc_cli.core.coding.result import Coding
from ssc_cli.errors import RunError

_MOST_RESIDUAL_BYTES = 2**27  # Past this, the residuals are kept only as far as the method that asks for them goes.


class CodingCache:
    """It changes no result. The methods of one of the `families` differ only in m_max."""

    def __init__(self, points: Floats, families: Iterable[Sequence[Method]] = ()) -> None:
        self._points = points
        self._gram_cache = GramCache(points)
        # By identity, since a plug-in's methods compare as equal whatever their arguments.
        self._families = {id(method): family for family in families for method in family}
        self._codings: dict[int, Coding] = {}

    def code(self, method: Method, keep_residuals: bool = False) -> Coding:
        if id(method) in self._codings and not keep_residuals:
            return self._codings[id(method)]
        family = [method, *(each for each in self._families.get(id(method), ()) if id(each) not in self._codings)]
        if keep_residuals and self._points.nbytes * max(each.steps for each in family) > _MOST_RESIDUAL_BYTES:
            family = [method]
        try:
            return self._pursue(family, keep_residuals)
        except RunError:  # The fault may lie past this method's m_max, and is then for a longer one to report.
            if max(each.steps for each in family) == method.steps:
                raise
            return self._pursue([method], keep_residuals)

    def _pursue(self, family: list[Method], keep_residuals: bool) -> Coding:
        """The first one's coding. A pursuit's first m neighbours do not depend on its m_max."""
        lengths = list(dict.fromkeys(each.steps for each in family))
        shared = {"gram_cache": self._gram_cache} if family[0].coder.has_residual else {}
        codings = family[0].code_each(self._points, lengths, keep_residuals=keep_residuals, **shared)
        for each in family:
            self._codings[id(each)] = replace(codings[lengths.index(each.steps)], residuals=None)
        return codings[0]
