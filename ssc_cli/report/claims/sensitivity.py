"""The claims again, under the choices that the paper leaves open."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from ssc_cli.report.claims.rule import Verdict
from ssc_cli.report.claims.statements import Judgement, Judgements, Name, judge
from ssc_cli.report.claims.tuning import SWEEPS, USUAL_PICKS, Sweep
from ssc_cli.report.studies import Studies, study_table

_SHOWN_PICKS = range(3, 31)  # With fewer, MP and OMP pick alike. More are tried only to tune them.
_ON_CURVES = {
    "synth": (
        Name.INSIDE_RESIDUAL,
        Name.OUTSIDE_RESIDUAL,
        Name.AOD_GROWS,
        Name.PICKS_WHEN_SEPARATED,
        Name.PICKS_WHEN_CLOSE,
        Name.DETECTION,
        Name.AOD_FORETELLS,
    ),
    "yaleb": (Name.PICKS_ON_FACES,),
}
_ON_CCR = {"synth": (Name.CCR_WHEN_SEPARATED, Name.CCR_WHEN_CLOSE), "yaleb": (Name.CCR_ON_FACES,)}
_OTHER_DATA = {"intersecting": "intersecting subspaces", "many faces": "more subjects"}


@dataclass(frozen=True)
class Variation:
    data: str  # equiangular, intersecting, faces or many faces
    m_max: int
    judgements: Judgements

    @property
    def changes(self) -> list[str]:
        changes = []
        if self.data in _OTHER_DATA:
            changes.append(_OTHER_DATA[self.data])
        if self.m_max != USUAL_PICKS:
            changes.append(f"m_max {self.m_max}")
        return changes


def variations(studies: Studies, sweeps: dict[str, Sweep]) -> list[Variation]:
    found: list[Variation] = []
    for data, sweep in sweeps.items():
        experiment, (study_with_curves, *_) = SWEEPS[data]
        found += _at_each_m_max(data, sweep, study_table(studies, study_with_curves, f"{experiment}_iterations"))
    if "yaleb-many" in studies:
        judgements = judge(studies["yaleb-many"].tables, (Name.PICKS_ON_FACES, Name.CCR_ON_FACES))
        found.append(Variation("many faces", USUAL_PICKS, judgements))
    return found


def _at_each_m_max(data: str, sweep: Sweep, curves: pd.DataFrame | None) -> Iterator[Variation]:
    """A pursuit's first m picks do not depend on m_max, so one long run holds every shorter one's curves."""
    experiment = sweep.experiment
    for m_max in sorted(set(sweep.rows["m_max"]) & set(_SHOWN_PICKS)):
        tables = sweep.rates(m_max)
        names = list(_ON_CCR[experiment])
        if curves is not None and curves["m"].max() >= m_max:
            tables[f"{experiment}_iterations"] = curves[curves["m"] <= m_max]
            names += _ON_CURVES[experiment]
        yield Variation(data, int(m_max), judge(tables, names))


def verdicts_by_change(found: list[Variation], changes: int) -> pd.DataFrame:
    """The claims' numbers under each verdict, for the variations that make this number of `changes`."""
    by_change: dict[str, list[Judgement]] = defaultdict(list)
    for each in sorted(found, key=lambda each: (each.data in _OTHER_DATA, each.m_max)):
        if len(each.changes) == changes:
            by_change[" and ".join(each.changes)] += each.judgements.values()
    rows = []
    for change, judgements in by_change.items():
        numbers = numbers_by_verdict(judgements)
        shown = [verdict for verdict in Verdict if verdict != Verdict.NOT_RUN]
        rows.append({"change": change} | {verdict.value: ", ".join(numbers[verdict]) for verdict in shown})
    return pd.DataFrame(rows)


def numbers_by_verdict(judgements: list[Judgement]) -> dict[Verdict, list[str]]:
    numbers: dict[Verdict, list[str]] = {verdict: [] for verdict in Verdict}
    for each in sorted(judgements, key=lambda each: each.claim.number):
        numbers[each.verdict].append(str(each.claim.number))
    return numbers
