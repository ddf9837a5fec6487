"""The one rule that turns paired differences into a verdict."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
import pandas as pd

from ssc_cli.results.statistics import mean_intervals

ALPHA = 0.05
CLAIM_COUNT = 11
EQUAL_WITHIN_PERCENT = 10
RULE = f"""\
A claim is split into its parts, and each part into cells, such as one affinity, noise level and iteration.
In a cell, the difference that the claim predicts is taken trial by trial, and its mean gets a Student's t
interval. The {ALPHA:.0%} risk of any false call in the table is shared equally among the {CLAIM_COUNT} claims,
and then among a claim's cells (Bonferroni). A cell *holds* if its whole interval is on the claim's side of
zero, and *fails* if it is wholly on the other; otherwise it is *open*, as when both methods are perfect. "About
equal" holds if the interval lies within ±{EQUAL_WITHIN_PERCENT}%, and fails if it lies outside. The first
pick is left out of comparisons between MP and OMP, because it is the same for both.

| verdict | meaning |
|---|---|
| supported | Every part that was run holds in some cell, and no cell fails. |
| contradicted | Some cell fails, and none holds. |
| mixed | Some cells hold and some fail. |
| inconclusive | No cell fails, but some part holds nowhere. |
| not run | There are no results for it. |

Claim 1 is about every sample, so it needs no interval: a noise level fails if one sample is out of bounds."""

SYMBOLS = {"affinity": "ρ", "epsilon": "ε", "snr_db": "SNR (dB)"}
_SYMBOLS = SYMBOLS | {"subjects": "L"}  # Shorter, for prose.


class Verdict(StrEnum):
    SUPPORTED = "supported"
    CONTRADICTED = "contradicted"
    MIXED = "mixed"
    INCONCLUSIVE = "inconclusive"
    NOT_RUN = "not run"


@dataclass(frozen=True)
class Part:
    """One testable piece of a claim. `differences` has the cell's keys, `trial` and `difference`."""

    quantity: str  # what is subtracted from what; the claim is that it is positive
    differences: pd.DataFrame
    unit: str = ""
    margin: float | None = None  # if given, the claim is that it lies within ±margin
    every_trial: bool = False  # the claim is about each trial, not their mean

    @property
    def keys(self) -> list[str]:
        return [column for column in self.differences if column not in ("trial", "difference")]


@dataclass(frozen=True)
class Finding:
    """`cells` has the part's keys, `mean`, `half`, and `call`: 1 holds, -1 fails, 0 open."""

    part: Part
    cells: pd.DataFrame

    def count(self, call: int) -> int:
        return int((self.cells["call"] == call).sum())

    def effect(self) -> str:
        if self.cells.empty:
            return f"{self.part.quantity}: not run"
        means, unit = self.cells["mean"], self.part.unit
        spread = f" (cells from {signed(means.min())} to {signed(means.max())})" * (len(means) > 1)
        return f"{self.part.quantity}: {signed(means.mean())}{unit}{spread}"

    def where(self, call: int) -> str:
        """The cells with this call, with neighbouring values of the last key joined into ranges."""
        if self.count(call) in (0, len(self.cells)):
            return "everywhere" if self.count(call) else "nowhere"
        *leading, last = self.part.keys
        places = []
        for values, rows in self.cells.groupby(leading) if leading else [((), self.cells)]:
            chosen = rows["call"] == call
            runs = [run[last] for _, run in rows[chosen].groupby((~chosen).cumsum())]
            spans = [" to ".join(dict.fromkeys(map(_plain, run.iloc[[0, -1]]))) for run in runs]
            if spans:
                named = [
                    f"{_SYMBOLS.get(key, key)} = {_plain(value)}" for key, value in zip(leading, values, strict=True)
                ]
                places.append(", ".join([*named, f"{_SYMBOLS.get(last, last)} = {' and '.join(spans)}"]))
        return "; ".join(places)


def signed(value: float) -> str:
    return np.format_float_positional(round(value, 4) + 0.0, 3, fractional=False, trim="-", sign=True)


def _plain(value: object) -> str:
    return value if isinstance(value, str) else f"{value:.3g}"


def paired(table: pd.DataFrame | None, value: str, keys: list[str], first: str, second: str) -> pd.DataFrame:
    """`value` for method `first` minus method `second`, in each trial that has both."""
    if table is None or not {first, second} <= set(table["method"]):
        return pd.DataFrame(columns=[*keys, "trial", "difference"])
    index = [*keys, "trial"]
    one, other = (table[table["method"] == name].groupby(index)[value].mean() for name in (first, second))
    return (one - other).dropna().rename("difference").reset_index()


def examine(parts: list[Part], alpha: float = ALPHA / CLAIM_COUNT) -> list[Finding]:
    cells = sum(len(part.differences[part.keys].drop_duplicates()) for part in parts)
    return [Finding(part, _call_cells(part, alpha / max(cells, 1))) for part in parts]


def _call_cells(part: Part, alpha: float) -> pd.DataFrame:
    if part.differences.empty:
        return pd.DataFrame(columns=["mean", "half", "call"])
    if part.every_trial:
        least = part.differences.groupby(part.keys)["difference"].min().rename("mean").reset_index()
        return least.assign(call=np.where(least["mean"] >= -1e-9, 1, -1))
    cells = mean_intervals(part.differences, part.keys, "difference", alpha)
    # A few trials can agree exactly by chance. Then the t interval is a point, and only the sign test speaks.
    half = cells["half"].mask((cells["half"] < 1e-12) & (2.0 ** (1 - cells["count"]) > alpha)) + 1e-9
    room = cells["mean"] if part.margin is None else part.margin - cells["mean"].abs()
    return cells.assign(call=(room > half).astype(int) - (room < -half).astype(int))


def verdict(findings: list[Finding]) -> Verdict:
    ran = [finding for finding in findings if len(finding.cells)]
    holds = [finding.count(1) > 0 for finding in ran]
    if not ran:
        return Verdict.NOT_RUN
    if any(finding.count(-1) for finding in ran):
        return Verdict.MIXED if any(holds) else Verdict.CONTRADICTED
    return Verdict.SUPPORTED if all(holds) else Verdict.INCONCLUSIVE
