"""The paper's eleven claims, each as differences that it predicts to be positive."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ssc_cli.report.verdicts import EQUAL_WITHIN_PERCENT, Finding, Part, Verdict, examine, paired, verdict
from ssc_cli.results.tables import Tables

_CURVE_KEYS = ["affinity", "epsilon", "m"]
_NAMES = {"r_par": "r∥", "r_perp": "r⊥", "aod_deg": "AoD", "p_correct": "P_m", "ccr": "CCR"}
_REGIMES = {"low": (0, 0.5), "high": (0.85, 0.87)}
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

    def count(self, call: int) -> int:
        return sum(finding.count(call) for finding in self.findings)


def _rows(tables: Tables, name: str, regime: str | None = None) -> pd.DataFrame | None:
    table = tables.get(name)
    if table is not None and regime:
        table = table[table["affinity_requested"].between(*_REGIMES[regime])]
    return table[table["m"] > 1] if table is not None and "m" in table else table


def _exceeds(table: pd.DataFrame | None, value: str, keys: list[str], larger: str) -> Part:
    smaller = "mp" if larger == "omp" else "omp"
    quantity = f"{_NAMES[value]}, {larger.upper()} − {smaller.upper()}"
    return Part(quantity, paired(table, value, keys, larger, smaller), "°" * (value == "aod_deg"))


def _log_ratio(table: pd.DataFrame | None, value: str, keys: list[str], first: str, second: str) -> pd.DataFrame:
    """100·ln(first / second): a percentage that only changes sign when the two are swapped."""
    if table is not None:
        table = table.assign(**{value: 100 * np.log(table[value].clip(lower=1e-9))})
    return paired(table, value, keys, first, second)


def _within_bounds(tables: Tables) -> list[Part]:
    differences = _NOTHING
    if (samples := tables.get("lemma_samples")) is not None:
        room = np.minimum(samples["inner_product"] - samples["low"], samples["high"] - samples["inner_product"])
        differences = samples[["epsilon"]].assign(difference=room)
    return [Part("Least distance of a sample inside the bounds", differences, every_trial=True)]


def _parallel_residual(tables: Tables) -> list[Part]:
    low, high = (
        paired(_rows(tables, "synth_iterations", regime), "r_par", _CURVE_KEYS, "mp", "omp") for regime in _REGIMES
    )
    both = low.merge(high.drop(columns="affinity"), on=["epsilon", "m", "trial"], suffixes=("", "_high"))
    both["difference"] -= both.pop("difference_high")
    return [
        _exceeds(_rows(tables, "synth_iterations"), "r_par", _CURVE_KEYS, "mp"),
        Part("That gap at ρ ≤ 0.5, less the gap at ρ = 0.86", both),
    ]


def _perpendicular_residual(tables: Tables) -> list[Part]:
    low, high = (
        _log_ratio(_rows(tables, "synth_iterations", regime), "r_perp", _CURVE_KEYS, "mp", "omp") for regime in _REGIMES
    )
    return [
        Part("r⊥, log ratio of MP to OMP at ρ ≤ 0.5", low, "%", margin=EQUAL_WITHIN_PERCENT),
        Part("r⊥, log ratio of MP to OMP at ρ = 0.86", high, "%"),
    ]


def _deviation_grows(tables: Tables) -> list[Part]:
    differences = _NOTHING
    if (table := tables.get("synth_iterations")) is not None:
        table = table[table["method"].isin(["mp", "omp"])]
        means = table.groupby(["method", *_CURVE_KEYS, "trial"])["aod_deg"].mean()
        rises = means.groupby(["method", "affinity", "m", "trial"]).diff()
        differences = rises.dropna().rename("difference").reset_index()
        differences["method"] = differences["method"].str.upper()
    return [Part("AoD, less that at the next lower ε", differences, "°")]


def _stays_closer(name: str, regime: str | None, winner: str) -> Callable[[Tables], list[Part]]:
    keys, loser = _CURVE_KEYS if regime else ["subjects", "m"], "mp" if winner == "omp" else "omp"
    return lambda tables: [
        _exceeds(_rows(tables, name, regime), "aod_deg", keys, loser),
        _exceeds(_rows(tables, name, regime), "p_correct", keys, winner),
    ]


def _clusters_better(name: str, regime: str | None, winner: str) -> Callable[[Tables], list[Part]]:
    keys = ["affinity", "snr_db"] if regime else ["subjects"]
    return lambda tables: [_exceeds(_rows(tables, name, regime), "ccr", keys, winner)]


def _costs_less(tables: Tables) -> list[Part]:
    return [
        Part(
            "Time, log ratio of OMP to MP",
            _log_ratio(tables.get("cost"), "seconds", ["scores", "m_max"], "omp", "mp"),
            "%",
        )
    ]


CLAIMS = (
    Claim(1, "4", "Every noisy inner product lies within Lemma 3.1's bounds.", _within_bounds),
    Claim(2, "6-8", "OMP leaves a smaller r∥ than MP; the gap narrows at ρ = 0.86.", _parallel_residual),
    Claim(3, "6-8", "r⊥ is about equal at ρ ≤ 0.5, and smaller for OMP at ρ = 0.86.", _perpendicular_residual),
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
            "cells_holding": each.count(1),
            "cells_failing": each.count(-1),
            "cells_open": each.count(0),
            "effect": " | ".join(finding.effect() for finding in each.findings),
            "holds": " | ".join(finding.where(1) for finding in each.findings),
            "fails": " | ".join(finding.where(-1) for finding in each.findings),
        }
        for each in judgements
    )
