"""The claims again, under the choices that the paper leaves open."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from ssc_cli.report.claims.rule import Verdict
from ssc_cli.report.claims.statements import Judgement, judge
from ssc_cli.report.markdown import Source

USUAL_PICKS = 10
_CURVE_CLAIMS = {"synth": (2, 3, 4, 5, 6, 12, 13), "yaleb": (9,)}
_CCR_CLAIMS = {"synth": (7, 8), "yaleb": (10,)}
_SWEEPS = {
    "equiangular": ("synth-m-max-equiangular", "synth"),
    "intersecting": ("synth-m-max-intersecting", "synth"),
    "faces": ("yaleb-m-max", "yaleb"),
}


@dataclass(frozen=True)
class Variation:
    data: str  # equiangular, intersecting, faces or many faces
    m_max: int
    judgements: list[Judgement]

    @property
    def changes(self) -> list[str]:
        other_data = {"intersecting": ["intersecting subspaces"], "many faces": ["more subjects"]}.get(self.data, [])
        return other_data + [f"m_max {self.m_max}"] * (self.m_max != USUAL_PICKS)

    def claim(self, number: int) -> Judgement | None:
        ran = (each for each in self.judgements if each.verdict != Verdict.NOT_RUN)
        return next((each for each in ran if each.claim.number == number), None)


def variations(studies: dict[str, Source]) -> list[Variation]:
    found = [each for data, (study, _) in _SWEEPS.items() if study in studies for each in _sweep(data, studies[study])]
    if "yaleb-many" in studies:
        found.append(Variation("many faces", USUAL_PICKS, judge(studies["yaleb-many"].tables, (9, 10))))
    return found


def _sweep(data: str, study: Source) -> Iterator[Variation]:
    """A pursuit's first m picks do not depend on m_max, so one long run holds every shorter one's curves."""
    experiment = _SWEEPS[data][1]
    rates, curves = (study.tables.get(f"{experiment}_{name}") for name in ("m_max", "iterations"))
    for m_max, trials in [] if rates is None else rates.groupby("m_max"):
        tables = {f"{experiment}_ccr": trials}
        numbers = _CCR_CLAIMS[experiment]
        if curves is not None and curves["m"].max() >= m_max:
            tables[f"{experiment}_iterations"] = curves[curves["m"] <= m_max]
            numbers += _CURVE_CLAIMS[experiment]
        yield Variation(data, int(m_max), judge(tables, numbers))


def verdicts_by_change(found: list[Variation], changes: int) -> pd.DataFrame:
    """The claims' numbers under each verdict, for the variations that change so many choices."""
    rows: dict[str, list[Judgement]] = {}
    chosen = (each for each in found if len(each.changes) == changes)
    for each in sorted(chosen, key=lambda each: (each.data in ("intersecting", "many faces"), each.m_max)):
        rows.setdefault(" and ".join(each.changes), []).extend(each.judgements)

    def numbers(judgements: list[Judgement], verdict: Verdict) -> str:
        return ", ".join(map(str, sorted(each.claim.number for each in judgements if each.verdict == verdict)))

    shown = (Verdict.SUPPORTED, Verdict.INCONCLUSIVE, Verdict.MIXED, Verdict.CONTRADICTED)
    return pd.DataFrame(
        {"change": name} | {verdict.value: numbers(judgements, verdict) for verdict in shown}
        for name, judgements in rows.items()
    )
