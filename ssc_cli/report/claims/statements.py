"""The paper's thirteen claims, each as differences that it predicts to be positive."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from ssc_cli.figures.captions import span_of
from ssc_cli.figures.paper import SEPARATED
from ssc_cli.report.claims.names import Name
from ssc_cli.report.claims.rule import (
    ANGLE,
    BEYOND_A_COIN,
    FRACTION,
    LENGTH,
    LOG_RATIO,
    Call,
    Finding,
    Part,
    Verdict,
    examine,
    paired,
    verdict,
)
from ssc_cli.results.axes import AXES
from ssc_cli.results.metrics import BUILT_IN_METRICS
from ssc_cli.results.table import Table, Tables

CURVE_KEYS = ["affinity", "epsilon", "m"]
CLOSE = (0.85, 0.87)  # the affinity that the paper calls large, which intersecting subspaces reach only as 0.866
_SCALES = {"r_par": LENGTH, "aod_deg": ANGLE, "p_correct": FRACTION, "sdp": FRACTION, "ccr": FRACTION}
_FIRST_TO_DIFFER = {"p_correct": 3, "sdp": 3}  # The residuals part at iteration 2, and so the selections at 3.
PAPER_NOISE = 0.1  # The least of the paper's three levels.
_NOTHING = pd.DataFrame(columns=["cell", "unit", "difference"])


@dataclass(frozen=True)
class Claim:
    name: Name
    figures: str
    statement: str
    parts: Callable[[Tables], list[Part]]

    @property
    def number(self) -> int:
        return self.name.value

    @property
    def topic(self) -> str:
        """Such as 'CCR when close'."""
        return self.name.name.replace("_", " ").lower().replace("ccr", "CCR").replace("aod", "AoD")


@dataclass(frozen=True)
class Judgement:
    claim: Claim
    findings: list[Finding]

    @property
    def verdict(self) -> Verdict:
        return verdict(self.findings)

    @property
    def holds_where_run(self) -> bool:
        """Whether all that it lacks is a part that was not run."""
        ran = [finding for finding in self.findings if len(finding.cases)]
        return len(ran) < len(self.findings) and verdict(ran) == Verdict.SUPPORTED

    @property
    def size(self) -> int:
        return sum(len(finding.cases) for finding in self.findings)

    @property
    def is_mostly_excused(self) -> bool:
        """Whether most of its cases are at the ceiling or the floor, and so say nothing."""
        return self.count(Call.CEILING) + self.count(Call.FLOOR) > self.size / 2

    def count(self, call: Call) -> int:
        return sum(finding.count(call) for finding in self.findings)

    def span(self, call: Call | None = None) -> str:
        """The range of each setting among the cases with this call, or among all of them."""
        parts = [each.called(call) if call else each.cases for each in self.findings]
        parts = [cases for cases in parts if len(cases)]
        if not parts:
            return ""
        cases = pd.concat(parts)
        return span_of(cases, [key for key in AXES if key in cases])


Judgements = dict[Name, Judgement]


def _rows(tables: Tables, name: str, affinities: tuple[float, float] | None = None) -> Table | None:
    table = tables.get(name)
    if table is None:
        return None
    if affinities:
        table = table.where(table.rows["affinity_requested"].between(*affinities))
    return table.where(table.rows["m"] > 1) if "m" in table.conditions else table


def _other(method: str) -> str:
    return "mp" if method == "omp" else "omp"


def exceeds(table: Table | None, value: str, keys: list[str], larger: str) -> Part:
    """That `value` is larger for this one of MP and OMP."""
    smaller = _other(larger)
    if table is not None and "m" in keys:
        table = table.where(table.rows["m"] >= _FIRST_TO_DIFFER.get(value, 2))
    name = BUILT_IN_METRICS[value].name
    quantity = f"{name}, {larger.upper()} − {smaller.upper()}"
    return Part(name, quantity, paired(table, value, keys, larger, smaller), _SCALES[value])


def _log_ratio(table: Table | None, value: str, keys: list[str], first: str, second: str) -> pd.DataFrame:
    """ln(first / second), which only changes sign when the two are swapped."""
    if table is not None:
        table = table.with_rows(table.rows.assign(**{value: np.log(table.rows[value].clip(lower=1e-9))}))
    return paired(table, value, keys, first, second)


def _within_bounds(tables: Tables) -> list[Part]:
    differences = _NOTHING
    if "lemma_samples" in tables:
        samples = tables["lemma_samples"].rows
        room = np.minimum(samples["inner_product"] - samples["low"], samples["high"] - samples["inner_product"])
        differences = samples[["epsilon"]].assign(difference=room)
    return [Part("bounds", "Least distance of a sample inside the bounds", differences, LENGTH, every_trial=True)]


def _inside_residual(tables: Tables) -> list[Part]:
    def gaps(affinities: tuple[float, float]) -> pd.DataFrame:
        rows = _rows(tables, "synth_iterations", affinities)
        return paired(rows, "r_par", CURVE_KEYS, "mp", "omp")[[*CURVE_KEYS, "unit", "difference"]]

    close = gaps(CLOSE).drop(columns="affinity")
    both = gaps(SEPARATED).merge(close, on=["epsilon", "m", "unit"], suffixes=("", "_close"))
    both["difference"] -= both.pop("difference_close")
    return [
        exceeds(_rows(tables, "synth_iterations"), "r_par", CURVE_KEYS, "mp"),
        Part("gap narrows", "That gap at ρ ≤ 0.5, less the gap at ρ = 0.86", both, LENGTH),
    ]


def _outside_residual(tables: Tables) -> list[Part]:
    def ratios(affinities: tuple[float, float]) -> pd.DataFrame:
        return _log_ratio(_rows(tables, "synth_iterations", affinities), "r_perp", CURVE_KEYS, "mp", "omp")

    return [
        Part("r⊥", "r⊥, MP over OMP at ρ ≤ 0.5", ratios(SEPARATED), LOG_RATIO, about_equal=True),
        Part("r⊥", "r⊥, MP over OMP at ρ = 0.86", ratios(CLOSE), LOG_RATIO),
    ]


def _deviation_grows(tables: Tables) -> list[Part]:
    differences = _NOTHING
    if "synth_iterations" in tables:
        rows = tables["synth_iterations"].having("method", "mp", "omp").rows.rename(columns={"trial": "unit"})
        means = rows.groupby(["method", *CURVE_KEYS, "unit"])["aod_deg"].mean()
        rises = means.groupby(["method", "affinity", "m", "unit"]).diff()
        differences = rises.dropna().rename("difference").reset_index()
        differences["method"] = differences["method"].str.upper()
    return [Part("AoD rises", "AoD, less that at the next lower ε", differences, ANGLE)]


def _selects_better(winner: str, affinities: tuple[float, float] | None, tables: Tables) -> list[Part]:
    """On the faces if there are no `affinities`."""
    rows = _rows(tables, "synth_iterations" if affinities else "yaleb_iterations", affinities)
    keys = CURVE_KEYS if affinities else ["subjects", "m"]
    return [exceeds(rows, "aod_deg", keys, _other(winner)), exceeds(rows, "p_correct", keys, winner)]


def _clusters_better(winner: str, affinities: tuple[float, float] | None, tables: Tables) -> list[Part]:
    rows = _rows(tables, "synth_ccr" if affinities else "yaleb_ccr", affinities)
    keys = ["affinity", "snr_db"] if affinities else ["subjects"]
    return [exceeds(rows, "ccr", keys, winner)]


def _costs_less(tables: Tables) -> list[Part]:
    ratios = _log_ratio(tables.get("cost"), "seconds", ["scores", "m_max"], "omp", "mp")
    return [Part("time", "Time, OMP over MP", ratios, LOG_RATIO)]


def _detects_more(tables: Tables) -> list[Part]:
    table = _rows(tables, "synth_iterations", SEPARATED)
    if table is not None:
        table = table.where(table.rows["epsilon"] <= PAPER_NOISE)
    return [exceeds(table, "sdp", CURVE_KEYS, "mp")]


def _deviation_foretells(tables: Tables) -> list[Part]:
    differences = _NOTHING
    if "synth_iterations" in tables:
        units = tables["synth_iterations"].having("method", "mp", "omp").per_unit("aod_auc", CURVE_KEYS)
        differences = units[["method", *CURVE_KEYS, "unit"]].assign(
            method=units["method"].str.upper(), difference=units["value"] - 0.5
        )
    quantity = (
        "The chance that a correct selection follows a smaller AoD than an incorrect one, in one trial and iteration"
    )
    return [Part("AoD predicts", quantity, differences, BEYOND_A_COIN)]


CLAIMS = (
    Claim(Name.LEMMA, "4", "Every noisy inner product lies within Lemma 3.1's bounds.", _within_bounds),
    Claim(
        Name.INSIDE_RESIDUAL, "6-8", "OMP leaves a smaller r∥ than MP; the gap narrows at ρ = 0.86.", _inside_residual
    ),
    Claim(
        Name.OUTSIDE_RESIDUAL,
        "6-8",
        "r⊥ is about equal at ρ ≤ 0.5, and clearly smaller for OMP at ρ = 0.86.",
        _outside_residual,
    ),
    Claim(Name.AOD_GROWS, "9-11", "The mean AoD grows with ε.", _deviation_grows),
    Claim(
        Name.SELECTION_WHEN_SEPARATED,
        "9, 10",
        "At ρ ≤ 0.5, MP has the smaller AoD and the larger P_m.",
        partial(_selects_better, "mp", SEPARATED),
    ),
    Claim(
        Name.SELECTION_WHEN_CLOSE,
        "11",
        "At ρ = 0.86, OMP has the smaller AoD and the larger P_m.",
        partial(_selects_better, "omp", CLOSE),
    ),
    Claim(
        Name.CCR_WHEN_SEPARATED,
        "12, 13",
        "At ρ ≤ 0.5, MP has the higher CCR.",
        partial(_clusters_better, "mp", SEPARATED),
    ),
    Claim(Name.CCR_WHEN_CLOSE, "12", "At ρ = 0.86, OMP has the higher CCR.", partial(_clusters_better, "omp", CLOSE)),
    Claim(
        Name.SELECTION_ON_FACES,
        "14, 15",
        "On faces, MP has the smaller AoD and the larger P_m.",
        partial(_selects_better, "mp", None),
    ),
    Claim(Name.CCR_ON_FACES, "16", "On faces, MP has the higher CCR.", partial(_clusters_better, "mp", None)),
    Claim(Name.COST, "", "MP costs less than OMP.", _costs_less),
    Claim(Name.DETECTION, "", "At ρ ≤ 0.5 and small ε, more points have the SDP under MP.", _detects_more),
    Claim(
        Name.AOD_FORETELLS,
        "",
        "A point with a smaller AoD is likelier to select a correct neighbour next.",
        _deviation_foretells,
    ),
)
ABOUT_CCR = (Name.CCR_WHEN_SEPARATED, Name.CCR_WHEN_CLOSE, Name.CCR_ON_FACES)


def judge(tables: Tables, names: Collection[int] = tuple(Name)) -> Judgements:
    return {claim.name: Judgement(claim, examine(claim.parts(tables))) for claim in CLAIMS if claim.name in names}


def main_finding(judgements: Judgements, name: Name) -> Finding | None:
    """The claim's first part, if it was run."""
    if name not in judgements or judgements[name].findings[0].cases.empty:
        return None
    return judgements[name].findings[0]


def winners(data: str, name: Name, usual: Judgements, tuned: Judgements) -> Iterator[tuple[str, str, str | None]]:
    """If this claim about the CCR was run: its data, who is ahead there, and who does with each tuned."""
    first, second = main_finding(usual, name), main_finding(tuned, name)
    if first:
        favoured = "OMP" if name is Name.CCR_WHEN_CLOSE else "MP"
        where = first.span("subjects" if name is Name.CCR_ON_FACES else "affinity")
        yield f"{data} ({where})", first.winner(favoured), second.winner(favoured) if second else None


def claims_table(judgements: Judgements, tuned: Judgements) -> pd.DataFrame:
    """claims.csv. A claim's parts are separated by ' | ', and its unit is spelt out as the releases had it."""
    return pd.DataFrame(
        {
            "claim": each.claim.number,
            "verdict": each.verdict.value,
            "statement": each.claim.statement,
            "cells_holding": each.count(Call.HOLDS),
            "cells_failing": each.count(Call.FAILS),
            "cells_open": each.size - each.count(Call.HOLDS) - each.count(Call.FAILS),
            "effect": " | ".join(finding.effect() for finding in each.findings).replace(" pp", " points"),
            "holds": " | ".join(finding.where(Call.HOLDS) for finding in each.findings),
            "fails": " | ".join(finding.where(Call.FAILS) for finding in each.findings),
            "cells_level": each.count(Call.LEVEL),
            "measured": each.span(),
            "cells_ceiling": each.count(Call.CEILING),
            "verdict_tuned": tuned[name].verdict.value if name in tuned else "",
            "cells_floor": each.count(Call.FLOOR),
            "cells_slight": each.count(Call.SLIGHT),
        }
        for name, each in judgements.items()
    )


def numbers_by_verdict(judgements: list[Judgement]) -> dict[Verdict, list[str]]:
    numbers: dict[Verdict, list[str]] = {verdict: [] for verdict in Verdict}
    for each in sorted(judgements, key=lambda each: each.claim.number):
        numbers[each.verdict].append(str(each.claim.number))
    return numbers
