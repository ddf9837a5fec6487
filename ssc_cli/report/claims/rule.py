"""The one rule that turns paired differences into a verdict."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ssc_cli.figures.captions import cell_name, place, plain
from ssc_cli.results.statistics import mean_intervals

ALPHA = 0.05
CLAIM_COUNT = 13
RULE = f"""\
A claim is split into its parts, and each part into cells, such as one affinity, noise level and iteration.
In a cell, the difference that the claim predicts is taken trial by trial, and its mean gets a Student's t
interval. The {ALPHA:.0%} risk of any false call is shared equally among the {CLAIM_COUNT} claims,
and then among a claim's cells (Bonferroni).

| a cell | when |
|---|---|
| holds | Its interval is wholly on the claim's side of zero, and its mean is large enough to count. |
| fails | The same, on the other side. |
| is level | Its whole interval is too small to count, as when both methods are perfect. |
| is open | None of these. |

| quantity | smallest difference that counts | why |
|---|---|---|
| CCR, P_m, SDP | Half a percentage point | Less is lost when a rate is quoted in whole percent. |
| AoD | Half a degree | Likewise, in whole degrees. |
| r∥ | 0.005 | Likewise, in percent of a point's length. |
| r⊥, time | A ratio of 1.1 | "About equal" holds if the interval lies inside it, and fails if it lies outside. |
| The AoD's foresight | 0.05 from a coin's 0.5 | Close to the 0.56 that Cohen's small effect, d = 0.2, gives. |

| verdict | meaning |
|---|---|
| supported | Every part that was run holds in some cell, and no cell fails. It says nothing beyond those cells. |
| contradicted | Some part fails in a cell and holds in none. |
| mixed | Some cell fails, but its part holds elsewhere. |
| inconclusive | No cell fails, but some part holds nowhere. |
| not run | There are no results for it. |

MP and OMP leave the same first residual, so their first two picks are the same; comparisons start after that.
Claim 1 is about every sample, so it needs no interval: a noise level fails if one sample is out of bounds.
On the faces, an interval is about random draws from these 38 people, not about other people. Trials that draw the same
people count as one, so with all 38 there is one sample and no interval."""


class Verdict(StrEnum):
    SUPPORTED = "supported"
    CONTRADICTED = "contradicted"
    MIXED = "mixed"
    INCONCLUSIVE = "inconclusive"
    NOT_RUN = "not run"


class Call(StrEnum):
    HOLDS = "holds"
    FAILS = "fails"
    LEVEL = "level"
    OPEN = "open"


@dataclass(frozen=True)
class Scale:
    least: float  # the smallest difference that counts
    show: Callable[[float], str]


SHARE = Scale(0.005, lambda value: f"{100 * value:z.1f} points")
ANGLE = Scale(0.5, "{:z.1f}°".format)
LENGTH = Scale(0.005, "{:.3f}".format)
LOG_RATIO = Scale(math.log(1.1), lambda value: f"{math.exp(value):.2f} times")
FORESIGHT = Scale(0.05, lambda value: f"{0.5 + value:.2f}")


@dataclass(frozen=True)
class Part:
    """One testable piece of a claim. `differences` has the cell's keys, `trial` and `difference`."""

    label: str  # a few words, for the map
    quantity: str  # what is subtracted from what; the claim is that it is positive
    differences: pd.DataFrame
    scale: Scale
    about_equal: bool = False  # the claim is instead that it is too small to count
    every_trial: bool = False  # the claim is about each trial, not their mean

    @property
    def keys(self) -> list[str]:
        return [column for column in self.differences if column not in ("trial", "difference")]


@dataclass(frozen=True)
class Finding:
    """`cells` has the part's keys, `mean`, `half`, `count` and `call`."""

    part: Part
    cells: pd.DataFrame

    def called(self, call: Call) -> pd.DataFrame:
        return self.cells[self.cells["call"] == call]

    def count(self, call: Call) -> int:
        return self._counts[call]

    @cached_property
    def _counts(self) -> Counter[str]:
        return Counter(self.cells["call"].tolist())

    def most(self, call: Call) -> str:
        """The largest difference among these cells."""
        return self.part.scale.show(self.called(call)["mean"].abs().max())

    def effect(self) -> str:
        if self.cells.empty:
            return f"{self.part.quantity}: not run"
        ends = dict.fromkeys(
            self.part.scale.show(mean).replace("-", "−") for mean in self.cells["mean"].agg(["min", "max"])
        )
        return f"{self.part.quantity}: {' to '.join(ends)}"

    def where(self, call: Call) -> str:
        """Exactly the cells with this call, with neighbouring values of the last key joined into ranges."""
        if not self.count(call):
            return "nowhere"
        if self.count(call) == len(self.cells):
            return extent(self.cells, self.part.keys)
        *leading, last = self.part.keys
        places = defaultdict(list)
        for values, rows in self.cells.groupby(leading) if leading else [((), self.cells)]:
            chosen = rows["call"] == call
            spans = [_span(run[last]) for _, run in rows[chosen].groupby((~chosen).cumsum())]
            if spans:
                places[place(last, " and ".join(spans))].append(values)
        return " and at ".join(
            f"{span} ({_name_all(leading, cells)})" if leading else span for span, cells in places.items()
        )


def _name_all(keys: list[str], cells: list[tuple[Any, ...]]) -> str:
    """Key by key if the cells are every combination of some values, or else one by one."""
    values = [list(dict.fromkeys(column)) for column in zip(*cells, strict=True)]
    if math.prod(map(len, values)) == len(cells):
        return ", ".join(place(key, " or ".join(map(plain, each))) for key, each in zip(keys, values, strict=True))
    return "; ".join(cell_name(keys, cell) for cell in cells)


def _span(values: pd.Series) -> str:
    if not pd.api.types.is_numeric_dtype(values):
        return " and ".join(values.unique())
    return " to ".join(dict.fromkeys(map(plain, (values.min(), values.max()))))


def extent(cells: pd.DataFrame, keys: list[str]) -> str:
    """The smallest box around these cells."""
    return ", ".join(place(key, _span(cells[key].dropna())) for key in keys if cells[key].notna().any())


def paired(table: pd.DataFrame | None, value: str, keys: list[str], first: str, second: str) -> pd.DataFrame:
    """`value` for method `first` minus method `second`, in each trial that has both."""
    if table is None or value not in table or not {first, second} <= set(table["method"]):
        return pd.DataFrame(columns=[*keys, "trial", "difference"])
    index = [*keys, "trial"]
    one, other = (table[table["method"] == name].groupby(index)[value].mean() for name in (first, second))
    return (one - other).dropna().rename("difference").reset_index()


def examine(parts: list[Part], alpha: float = ALPHA / CLAIM_COUNT) -> list[Finding]:
    cells = sum(len(part.differences[part.keys].drop_duplicates()) for part in parts)
    return [Finding(part, _call_cells(part, alpha / max(cells, 1))) for part in parts]


def _call_cells(part: Part, alpha: float) -> pd.DataFrame:
    if part.differences.empty:
        return pd.DataFrame(columns=["mean", "half", "count", "call"])
    if part.every_trial:
        least = part.differences.groupby(part.keys)["difference"].min().rename("mean").reset_index()
        return least.assign(call=np.where(least["mean"] >= -1e-9, Call.HOLDS, Call.FAILS))
    cells = mean_intervals(part.differences, part.keys, "difference", alpha)
    # A few trials can agree exactly by chance. Then the t interval is a point, and only the sign test speaks.
    half = cells["half"].mask((cells["half"] < 1e-12) & (2.0 ** (1 - cells["count"]) > alpha)) + 1e-9
    size = cells["mean"].abs()
    least = part.scale.least
    level = size + half < least
    counts = (size > half) & (size >= least)
    if part.about_equal:
        calls = {Call.HOLDS: level, Call.FAILS: size - half > least}
    else:
        calls = {Call.HOLDS: counts & (cells["mean"] > 0), Call.FAILS: counts, Call.LEVEL: level}
    return cells.assign(call=np.select(list(calls.values()), [call.value for call in calls], Call.OPEN.value))


def verdict(findings: list[Finding]) -> Verdict:
    ran = [finding for finding in findings if len(finding.cells)]
    if not ran:
        return Verdict.NOT_RUN
    failing = [finding for finding in ran if finding.count(Call.FAILS)]
    if failing:
        return Verdict.MIXED if all(finding.count(Call.HOLDS) for finding in failing) else Verdict.CONTRADICTED
    return Verdict.SUPPORTED if all(finding.count(Call.HOLDS) for finding in ran) else Verdict.INCONCLUSIVE
