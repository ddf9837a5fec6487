"""The paper's thirteen claims, each as differences that it predicts to be positive."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ssc_cli.figures.captions import NAMES
from ssc_cli.report.claims.rule import (
    ANGLE,
    FORESIGHT,
    LENGTH,
    LOG_RATIO,
    SHARE,
    Call,
    Finding,
    Part,
    Verdict,
    examine,
    extent,
    paired,
    verdict,
)
from ssc_cli.results.statistics import distinct_trials
from ssc_cli.results.tables import Tables

CURVE_KEYS = ["affinity", "epsilon", "m"]
_SCALES = {"r_par": LENGTH, "aod_deg": ANGLE, "p_correct": SHARE, "sdp": SHARE, "ccr": SHARE}
_FIRST_TO_DIFFER = {"p_correct": 3, "sdp": 3}  # The residuals part at pick 2, and so the picks at 3.
_SMALL_NOISE = 0.1  # The least of the paper's three levels.
_REGIMES = {"low": (0, 0.5), "high": (0.85, 0.87)}
_ORDER = ["affinity", "epsilon", "snr_db", "subjects", "m", "m_max"]
_NOTHING = pd.DataFrame(columns=["cell", "trial", "difference"])


@dataclass(frozen=True)
class Claim:
    number: int
    figures: str
    statement: str
    parts: Callable[[Tables], list[Part]]


@dataclass(frozen=True)
class Judgement:
    claim: Claim
    findings: list[Finding]

    @property
    def verdict(self) -> Verdict:
        return verdict(self.findings)

    def count(self, call: Call) -> int:
        return sum(finding.count(call) for finding in self.findings)

    def extent(self, call: Call | None = None) -> str:
        """The smallest box around the cells with this call, or around all of them."""
        parts = [(each.called(call) if call else each.cells, each.part.keys) for each in self.findings]
        parts = [(cells, keys) for cells, keys in parts if len(cells)]
        if not parts:
            return ""
        keys = sorted({key for _, keys in parts for key in keys if key not in ("method", "scores")}, key=_ORDER.index)
        return extent(pd.concat(cells for cells, _ in parts), keys)


def _rows(tables: Tables, name: str, regime: str | None = None) -> pd.DataFrame | None:
    table = tables.get(name)
    if table is not None and regime:
        table = table[table["affinity_requested"].between(*_REGIMES[regime])]
    if table is not None and "subjects" in table:
        table = distinct_trials(table)
    return table[table["m"] > 1] if table is not None and "m" in table else table


def exceeds(table: pd.DataFrame | None, value: str, keys: list[str], larger: str) -> Part:
    smaller = "mp" if larger == "omp" else "omp"
    if table is not None and "m" in keys:
        table = table[table["m"] >= _FIRST_TO_DIFFER.get(value, 2)]
    quantity = f"{NAMES[value]}, {larger.upper()} − {smaller.upper()}"
    return Part(NAMES[value], quantity, paired(table, value, keys, larger, smaller), _SCALES[value])


def _log_ratio(table: pd.DataFrame | None, value: str, keys: list[str], first: str, second: str) -> pd.DataFrame:
    """ln(first / second), which only changes sign when the two are swapped."""
    if table is not None:
        table = table.assign(**{value: np.log(table[value].clip(lower=1e-9))})
    return paired(table, value, keys, first, second)


def _within_bounds(tables: Tables) -> list[Part]:
    differences = _NOTHING
    samples = tables.get("lemma_samples")
    if samples is not None:
        room = np.minimum(samples["inner_product"] - samples["low"], samples["high"] - samples["inner_product"])
        differences = samples[["epsilon"]].assign(difference=room)
    return [Part("bounds", "Least distance of a sample inside the bounds", differences, LENGTH, every_trial=True)]


def _parallel_residual(tables: Tables) -> list[Part]:
    low, high = (
        paired(_rows(tables, "synth_iterations", regime), "r_par", CURVE_KEYS, "mp", "omp") for regime in _REGIMES
    )
    both = low.merge(high.drop(columns="affinity"), on=["epsilon", "m", "trial"], suffixes=("", "_high"))
    both["difference"] -= both.pop("difference_high")
    return [
        exceeds(_rows(tables, "synth_iterations"), "r_par", CURVE_KEYS, "mp"),
        Part("gap narrows", "That gap at ρ ≤ 0.5, less the gap at ρ = 0.86", both, LENGTH),
    ]


def _perpendicular_residual(tables: Tables) -> list[Part]:
    low, high = (
        _log_ratio(_rows(tables, "synth_iterations", regime), "r_perp", CURVE_KEYS, "mp", "omp") for regime in _REGIMES
    )
    return [
        Part("r⊥", "r⊥, MP over OMP at ρ ≤ 0.5", low, LOG_RATIO, about_equal=True),
        Part("r⊥", "r⊥, MP over OMP at ρ = 0.86", high, LOG_RATIO),
    ]


def _deviation_grows(tables: Tables) -> list[Part]:
    differences = _NOTHING
    table = tables.get("synth_iterations")
    if table is not None:
        table = table[table["method"].isin(["mp", "omp"])]
        means = table.groupby(["method", *CURVE_KEYS, "trial"])["aod_deg"].mean()
        rises = means.groupby(["method", "affinity", "m", "trial"]).diff()
        differences = rises.dropna().rename("difference").reset_index()
        differences["method"] = differences["method"].str.upper()
    return [Part("AoD rises", "AoD, less that at the next lower ε", differences, ANGLE)]


def _stays_closer(name: str, regime: str | None, winner: str) -> Callable[[Tables], list[Part]]:
    keys = CURVE_KEYS if regime else ["subjects", "m"]
    loser = "mp" if winner == "omp" else "omp"
    return lambda tables: [
        exceeds(_rows(tables, name, regime), "aod_deg", keys, loser),
        exceeds(_rows(tables, name, regime), "p_correct", keys, winner),
    ]


def _clusters_better(name: str, regime: str | None, winner: str) -> Callable[[Tables], list[Part]]:
    keys = ["affinity", "snr_db"] if regime else ["subjects"]
    return lambda tables: [exceeds(_rows(tables, name, regime), "ccr", keys, winner)]


def _costs_less(tables: Tables) -> list[Part]:
    ratios = _log_ratio(tables.get("cost"), "seconds", ["scores", "m_max"], "omp", "mp")
    return [Part("time", "Time, OMP over MP", ratios, LOG_RATIO)]


def _detects_more(tables: Tables) -> list[Part]:
    table = _rows(tables, "synth_iterations", "low")
    return [exceeds(None if table is None else table[table["epsilon"] <= _SMALL_NOISE], "sdp", CURVE_KEYS, "mp")]


def _deviation_foretells(tables: Tables) -> list[Part]:
    differences = _NOTHING
    table = tables.get("synth_iterations")
    if table is not None and "aod_auc" in table:
        table = table[table["method"].isin(["mp", "omp"])].dropna(subset="aod_auc")
        differences = table[["method", *CURVE_KEYS, "trial"]].assign(
            method=table["method"].str.upper(), difference=table["aod_auc"] - 0.5
        )
    quantity = "The chance that a right pick follows a smaller AoD than a wrong one, in one trial and iteration"
    return [Part("foresight", quantity, differences, FORESIGHT)]


CLAIMS = (
    Claim(1, "4", "Every noisy inner product lies within Lemma 3.1's bounds.", _within_bounds),
    Claim(2, "6-8", "OMP leaves a smaller r∥ than MP; the gap narrows at ρ = 0.86.", _parallel_residual),
    Claim(3, "6-8", "r⊥ is about equal at ρ ≤ 0.5, and clearly smaller for OMP at ρ = 0.86.", _perpendicular_residual),
    Claim(4, "9-11", "The mean AoD grows with ε.", _deviation_grows),
    Claim(
        5,
        "9, 10",
        "At ρ ≤ 0.5, MP has the smaller AoD and the larger P_m.",
        _stays_closer("synth_iterations", "low", "mp"),
    ),
    Claim(
        6,
        "11",
        "At ρ = 0.86, OMP has the smaller AoD and the larger P_m.",
        _stays_closer("synth_iterations", "high", "omp"),
    ),
    Claim(7, "12, 13", "At ρ ≤ 0.5, MP has the higher CCR.", _clusters_better("synth_ccr", "low", "mp")),
    Claim(8, "12", "At ρ = 0.86, OMP has the higher CCR.", _clusters_better("synth_ccr", "high", "omp")),
    Claim(
        9,
        "14, 15",
        "On faces, MP has the smaller AoD and the larger P_m.",
        _stays_closer("yaleb_iterations", None, "mp"),
    ),
    Claim(10, "16", "On faces, MP has the higher CCR.", _clusters_better("yaleb_ccr", None, "mp")),
    Claim(11, "", "MP costs less than OMP.", _costs_less),
    Claim(12, "", "At ρ ≤ 0.5 and small ε, more points have the SDP under MP.", _detects_more),
    Claim(13, "", "A point with a smaller AoD is likelier to pick rightly next.", _deviation_foretells),
)


def judge(tables: Tables, numbers: tuple[int, ...] = ()) -> list[Judgement]:
    """Every claim, or those with the given numbers."""
    return [
        Judgement(claim, examine(claim.parts(tables))) for claim in CLAIMS if not numbers or claim.number in numbers
    ]


def claims_table(judgements: list[Judgement]) -> pd.DataFrame:
    """claims.csv. A claim's parts are separated by ' | '."""
    return pd.DataFrame(
        {
            "claim": each.claim.number,
            "verdict": each.verdict.value,
            "statement": each.claim.statement,
            "cells_holding": each.count(Call.HOLDS),
            "cells_failing": each.count(Call.FAILS),
            "cells_open": each.count(Call.LEVEL) + each.count(Call.OPEN),
            "effect": " | ".join(finding.effect() for finding in each.findings),
            "holds": " | ".join(finding.where(Call.HOLDS) for finding in each.findings),
            "fails": " | ".join(finding.where(Call.FAILS) for finding in each.findings),
            "cells_level": each.count(Call.LEVEL),
            "measured": each.extent(),
        }
        for each in judgements
    )
