"""MP and OMP each at its own best m_max. The value is chosen on some trials and scored on the others."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from ssc_cli.report.claims.rule import ALPHA, SHARE, Finding, examine
from ssc_cli.report.claims.statements import ABOUT_CCR, CLOSE, SEPARATED, Judgements, exceeds, judge
from ssc_cli.report.source import Studies, study_table
from ssc_cli.results.statistics import at_best_setting, distinct_trials

USUAL_PICKS = 10
TELLING_CCR = 0.9
_SWEEPS = {
    "equiangular": (("synth-m-max-equiangular", "synth-m-max-affinities"), "synth"),
    "intersecting": (("synth-m-max-intersecting",), "synth"),
    "faces": (("yaleb-m-max",), "yaleb"),
}


@dataclass(frozen=True)
class Sweep:
    """MP's and OMP's CCR in each trial, at every m_max."""

    experiment: str
    rows: pd.DataFrame

    @property
    def keys(self) -> list[str]:
        return ["subjects"] if self.experiment == "yaleb" else ["affinity", "snr_db"]

    @cached_property
    def tuned(self) -> pd.DataFrame:
        return at_best_setting(self.rows, [*self.keys, "method"], "m_max")

    def at(self, m_max: int | None) -> pd.DataFrame:
        """The trials at this m_max, or tuned for None."""
        return self.tuned if m_max is None else self.rows[self.rows["m_max"] == m_max]

    def lead(self, m_max: int | None) -> Finding:
        """MP's lead in every setting. A cell holds where MP is ahead, and fails where OMP is."""
        (finding,) = examine([exceeds(self.at(m_max), "ccr", self.keys, "mp")], ALPHA)
        return finding

    def judgements(self) -> Judgements:
        """The claims about CCR that this data bears on, with each method tuned."""
        judged = judge({f"{self.experiment}_ccr": self.tuned.drop(columns="m_max")}, ABOUT_CCR)
        return {name: each for name, each in judged.items() if len(each.findings[0].cells)}

    def best_at_edge(self) -> int:
        """How many of the curves do better at the largest m_max tried than at any other, by enough to count."""
        curves = self.rows.pivot_table("ccr", index=[*self.keys, "method"], columns="m_max")
        gains = curves.iloc[:, -1] - curves.iloc[:, :-1].max(axis=1)
        return int((gains >= SHARE.least).sum())


def telling_level(rows: pd.DataFrame, *setting: str) -> float:
    """The noise level that leaves most to see: the best CCR of any `setting` there is nearest `TELLING_CCR`."""
    best = rows.groupby(["snr_db", *setting])["ccr"].mean().groupby("snr_db").max()
    return (best - TELLING_CCR).abs().idxmin()


def make_sweep(experiment: str, table: pd.DataFrame) -> Sweep | None:
    """None unless it has both methods, two values of m_max and two trials."""
    rows = table[table["method"].isin(["mp", "omp"])]
    if rows[["method", "m_max", "trial"]].nunique().min() < 2:
        return None
    return Sweep(experiment, distinct_trials(rows) if experiment == "yaleb" else rows)


def sweeps(studies: Studies) -> dict[str, Sweep]:
    """By the kind of data."""
    found = {}
    for data, (names, experiment) in _SWEEPS.items():
        tables = [study_table(studies, name, f"{experiment}_m_max") for name in names]
        present = [table for table in tables if table is not None]
        sweep = make_sweep(experiment, pd.concat(present, ignore_index=True)) if present else None
        if sweep:
            found[data] = sweep
    return found


def by_kind_of_data(found: dict[str, Sweep]) -> dict[str, Sweep]:
    """The sweeps, cut into the kinds of data that the report sets side by side."""
    kinds = {}
    for name, data, affinities in (
        ("Well-separated subspaces", "equiangular", SEPARATED),
        ("Close subspaces", "equiangular", CLOSE),
        ("Close and intersecting", "intersecting", CLOSE),
    ):
        if data in found:
            rows = found[data].rows
            kinds[name] = Sweep("synth", rows[rows["affinity_requested"].between(*affinities)])
    if "faces" in found:
        kinds["Faces"] = found["faces"]
    return {name: sweep for name, sweep in kinds.items() if len(sweep.rows)}
