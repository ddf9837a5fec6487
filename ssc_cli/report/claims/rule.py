"""The one rule that turns paired differences into a verdict. `RULE` states it for readers."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
import pandas as pd

from ssc_cli.figures.captions import span_of, where_exactly
from ssc_cli.report.claims.names import Name
from ssc_cli.report.markdown import escape
from ssc_cli.results.metrics import measured
from ssc_cli.results.statistics import ALPHA, LEAST_DIFFERENCE, mean_intervals
from ssc_cli.results.table import Table

CLAIM_COUNT = len(Name)
ALL_BUT_PERFECT = 0.99
NEAR_CHANCE = 0.1  # A CCR that is at most this far above 1/L.
NO_DIFFERENCE = "no clear difference"
_ALONG_A_CURVE = ("m", "m_max")
_OF_A_UNIT = ("unit", "difference", "variance")
_ABOUT_BOTH = ("lower", "above_chance")
_ROUNDING = 1e-9
RULE = f"""\
Each claim is tested in many *cases*. A case is one combination of settings, such as one affinity, one noise level and
one iteration. In a case, we take the difference that the claim predicts in each trial, and give its mean a Student's t
confidence interval. The {ALPHA:.0%} risk of any false call is shared equally among the {CLAIM_COUNT} claims, and then among a
claim's cases (Bonferroni).

| a case | when |
|---|---|
| holds | Its interval is wholly on the claim's side of zero, and its mean is large enough to count. |
| fails | The same, on the other side. |
| is at the ceiling | Neither of those, and both methods score at least {ALL_BUT_PERFECT:.0%}. It counts neither for the claim nor against it. |
| is at the floor | Likewise, where the CCR of both is within {100 * NEAR_CHANCE:.0f} percentage points of chance, which is 1/L for L clusters. |
| is slight | Its interval is wholly on the claim's side of zero, but its mean is too small to count. |
| is level | Its whole interval is too small to count. |
| is open | None of these, so we cannot tell. |

The floor, and the word for a slight case, were added with the results in view. The floor excuses the noisiest cases of
claim 8. No threshold was changed.

| quantity | smallest difference that counts | why |
|---|---|---|
| CCR, P_m, SDP | Half a percentage point | Less is lost when a rate is quoted in whole percent. |
| AoD | Half a degree | Likewise, in whole degrees. |
| r∥ | 0.005 | Likewise, in percent of a point's length. |
| r⊥, time | A ratio of 1.1 | "About equal" holds if the interval lies inside it, and fails if it lies outside. |
| How often a correct selection follows a smaller AoD than an incorrect one | 0.05 from a coin's 0.5 | Close to the 0.56 that Cohen's small effect, d = 0.2, gives. |

The paper makes each claim for every affinity, noise level or number of subjects in its range, so each of those
settings must bear it out. Where the claim is about a curve over the iterations, a setting bears it out if at least
half of the curve's cases hold, since MP and OMP start alike and part only gradually.

| verdict | meaning |
|---|---|
| supported | Every setting bears it out, but for those at the ceiling or the floor, and no case fails. |
| partly supported | It holds in some of the range that the paper claims, and fails nowhere. |
| mixed | It fails in some cases and holds in others. |
| contradicted | Some part of it fails in a case and holds in none. |
| inconclusive | No difference that it predicts holds or fails anywhere. |
| supported where run | The same as supported, but a part of the claim was not run. claims.csv records it as partly supported. |
| not run | There are no results for it. |

MP and OMP leave the same first residual, so their first two selections are the same; comparisons start after that.
Claim 1 is about every sample, so it needs no interval: a noise level fails if one sample is out of bounds.
On the faces, an interval is about random draws from these 38 people, not about other people. Trials that draw the same
people count as one, so with all 38 there is one sample and no interval."""  # noqa: E501


class Verdict(StrEnum):
    SUPPORTED = "supported"
    PARTLY = "partly supported"
    INCONCLUSIVE = "inconclusive"
    MIXED = "mixed"
    CONTRADICTED = "contradicted"
    NOT_RUN = "not run"


class Call(StrEnum):
    HOLDS = "holds"
    FAILS = "fails"
    CEILING = "ceiling"
    FLOOR = "floor"
    SLIGHT = "slight"
    LEVEL = "level"
    OPEN = "open"


@dataclass(frozen=True)
class Scale:
    least: float  # the smallest difference that counts
    show: Callable[[float], str]
    too_little: str  # `least`, in words
    show_gap: Callable[[float], str] | None = None  # beside those words, unless `show` will do


FRACTION = Scale(LEAST_DIFFERENCE, lambda value: f"{100 * value:z.1f} pp", "less than half a pp")
ANGLE = Scale(0.5, "{:z.1f}°".format, "less than half a degree")
LENGTH = Scale(0.005, "{:.3f}".format, "less than 0.005")
LOG_RATIO = Scale(
    math.log(1.1),
    lambda value: f"{math.exp(value):.2f} times",
    "less than 10%",
    lambda value: f"{math.expm1(value):.1%}",
)
BEYOND_A_COIN = Scale(0.05, lambda value: f"{0.5 + value:.2f}", "less than 0.05")


@dataclass(frozen=True)
class Part:
    """One testable piece of a claim."""

    label: str  # a few words, for the map
    quantity: str  # what is subtracted from what; the claim is that it is positive
    differences: pd.DataFrame  # the case's keys and a row for each unit, as from `paired`
    scale: Scale
    about_equal: bool = False  # the claim is instead that it is too small to count
    every_trial: bool = False  # the claim is about each trial, not their mean

    @property
    def keys(self) -> list[str]:
        return [column for column in self.differences if column not in (*_OF_A_UNIT, *_ABOUT_BOTH)]


@dataclass(frozen=True)
class Finding:
    """`cases` has the part's keys, `mean`, `half`, `count` and `call`."""

    part: Part
    cases: pd.DataFrame

    def called(self, call: Call) -> pd.DataFrame:
        return self.cases[self.cases["call"] == call]

    def count(self, call: Call) -> int:
        return int(np.sum(self.cases["call"].to_numpy() == call))

    def most(self, call: Call) -> str:
        """The largest difference among these cases."""
        return self.part.scale.show(self.called(call)["mean"].abs().max())

    def effect(self) -> str:
        if self.cases.empty:
            return f"{self.part.quantity}: not run"
        means = self.cases["mean"]
        ends = [self.part.scale.show(mean).replace("-", "−") for mean in (means.min(), means.max())]
        return f"{self.part.quantity}: {' to '.join(dict.fromkeys(ends))}"

    def where(self, call: Call) -> str:
        """Exactly the cases with this call."""
        if not self.count(call):
            return "nowhere"
        return where_exactly(self.cases, self.part.keys, self.cases["call"] == call)

    def in_full(self) -> str:
        """As an item of a Markdown list."""
        counts = ", ".join(f"{call} {self.count(call)}" for call in Call if self.count(call))
        lines = [f"- {escape(self.effect())}." + (f" Cases: {counts}." if counts else "")]
        for call in filter(self.count, (Call.HOLDS, Call.FAILS)):
            lines.append(f"  - {call.capitalize()}: {escape(self.where(call))}.")
        return "\n".join(lines)

    def winner(self, favoured: str) -> str:
        """Of MP and OMP, where the claim is for the `favoured` one."""
        calls = {favoured: Call.HOLDS, "MP" if favoured == "OMP" else "OMP": Call.FAILS}
        found = [
            f"{name} by {self.most(call)}{self._at_most(call)}" for name, call in calls.items() if self.count(call)
        ]
        return "; ".join(found) or NO_DIFFERENCE

    def _at_most(self, call: Call) -> str:
        cases = self.called(call)
        key = self.part.keys[-1]
        return f" at {span_of(cases.loc[[cases['mean'].abs().idxmax()]], [key])}"

    def span(self, *keys: str) -> str:
        return span_of(self.cases, keys)

    def settings(self) -> pd.DataFrame:
        """Each setting that is not wholly at the ceiling or floor, with the best `call` that half its cases get."""
        keys = [key for key in self.part.keys if key not in _ALONG_A_CURVE]
        telling = self.cases[~self.cases["call"].isin([Call.CEILING, Call.FLOOR])]
        return telling.groupby(keys)["call"].agg(_reached_by_half).reset_index()


def _reached_by_half(calls: pd.Series) -> str:
    reached = 0
    for call in (Call.HOLDS, Call.SLIGHT, Call.LEVEL):
        reached += np.sum(calls.to_numpy() == call)
        if reached >= len(calls) / 2:
            return call.value
    return Call.OPEN.value


def paired(table: Table | None, metric: str, keys: list[str], first: str, second: str) -> pd.DataFrame:
    """The `difference` in `metric`, method `first` minus method `second`, in each `unit` that has both.

    Of the two methods' means in the unit's case, `lower` is the lesser, and `above_chance` is how far the greater
    lies above chance. That is NaN unless it is a CCR whose table has a column `chance`.
    """
    columns = [*keys, *_OF_A_UNIT, *_ABOUT_BOTH]
    if table is None or not measured(table.rows, metric) or not {first, second} <= set(table.methods):
        return pd.DataFrame(columns=columns)
    pairs = table.having("method", first, second).paired(metric, keys)
    pairs = pairs[pairs["method"] == first]
    means = pairs.groupby(keys)[["value", "rival_value"]].transform("mean")
    chance = np.nan
    if metric == "ccr" and "chance" in table.rows:
        chance = pairs.join(table.rows.groupby(keys)["chance"].first(), keys)["chance"]
    return pairs.assign(lower=means.min(axis=1), above_chance=means.max(axis=1) - chance)[columns]


def examine(parts: list[Part], alpha: float = ALPHA / CLAIM_COUNT) -> list[Finding]:
    cases = sum(len(part.differences[part.keys].drop_duplicates()) for part in parts)
    return [Finding(part, _call_cases(part, alpha / max(cases, 1))) for part in parts]


def _call_cases(part: Part, alpha: float) -> pd.DataFrame:
    if part.differences.empty:
        return pd.DataFrame(columns=["mean", "half", "count", "call"])
    if part.every_trial:
        least = part.differences.groupby(part.keys)["difference"].min().rename("mean").reset_index()
        return least.assign(call=np.where(least["mean"] >= -_ROUNDING, Call.HOLDS, Call.FAILS))

    cases = mean_intervals(part.differences, part.keys, "difference", alpha)
    # A few trials can agree exactly by chance. Then the t interval is a point, and only the sign test speaks.
    passes_sign_test = 2.0 ** (1 - cases["count"]) <= alpha
    half = cases["half"].where((cases["half"] >= 1e-12) | passes_sign_test) + _ROUNDING
    size = cases["mean"].abs()
    is_too_small = size + half < part.scale.least
    if part.about_equal:
        calls = {Call.HOLDS: is_too_small, Call.FAILS: size - half > part.scale.least}
    else:
        counts = (size > half) & (size >= part.scale.least)
        calls = {Call.HOLDS: counts & (cases["mean"] > 0), Call.FAILS: counts}
        if part.scale is FRACTION:
            both = part.differences.groupby(part.keys)[list(_ABOUT_BOTH)].first()
            calls[Call.CEILING] = both["lower"].to_numpy() >= ALL_BUT_PERFECT
            calls[Call.FLOOR] = both["above_chance"].to_numpy() <= NEAR_CHANCE
        calls[Call.SLIGHT] = cases["mean"] > half
        calls[Call.LEVEL] = is_too_small
    first_that_applies = np.select(list(calls.values()), [call.value for call in calls], Call.OPEN.value)
    return cases.assign(call=first_that_applies)


def verdict(findings: list[Finding]) -> Verdict:
    ran = [finding for finding in findings if len(finding.cases)]
    if not ran:
        return Verdict.NOT_RUN
    failing = [finding for finding in ran if finding.count(Call.FAILS)]
    if failing:
        return Verdict.MIXED if all(finding.count(Call.HOLDS) for finding in failing) else Verdict.CONTRADICTED
    # Two methods that never differ would otherwise earn something for any claim that has an "about equal" part.
    differences = [finding for finding in ran if not finding.part.about_equal]
    if not any(finding.count(Call.HOLDS) for finding in differences or ran):
        return Verdict.INCONCLUSIVE
    all_were_run = len(ran) == len(findings)
    if all_were_run and all((finding.settings()["call"] == Call.HOLDS).all() for finding in ran):
        return Verdict.SUPPORTED
    return Verdict.PARTLY
