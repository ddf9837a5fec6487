"""The claims again, under the choices that the paper leaves open."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from ssc_cli.report import markdown
from ssc_cli.report.claims.rule import Call, Verdict
from ssc_cli.report.claims.statements import Judgement, Judgements, Name, judge, numbers_by_verdict
from ssc_cli.report.markdown import escape
from ssc_cli.report.studies.folders import Folders
from ssc_cli.report.studies.m_max_sweeps import SWEEPS, USUAL_M_MAX, Sweep
from ssc_cli.results.table import Table

_SHOWN_M_MAX = range(3, 31)  # With fewer, MP and OMP select alike. More are tried only to tune them.
_ON_CURVES = {
    "synth": (
        Name.INSIDE_RESIDUAL,
        Name.OUTSIDE_RESIDUAL,
        Name.AOD_GROWS,
        Name.SELECTION_WHEN_SEPARATED,
        Name.SELECTION_WHEN_CLOSE,
        Name.DETECTION,
        Name.AOD_FORETELLS,
    ),
    "yaleb": (Name.SELECTION_ON_FACES,),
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
        if self.m_max != USUAL_M_MAX:
            changes.append(f"m_max {self.m_max}")
        return changes


def variations(studies: Folders, sweeps: dict[str, Sweep]) -> list[Variation]:
    found: list[Variation] = []
    for data, sweep in sweeps.items():
        experiment, (study_with_curves, *_) = SWEEPS[data]
        found += _at_each_m_max(data, sweep, studies.tables(f"{experiment}_iterations", study_with_curves))
    if "yaleb-many" in studies:
        judgements = judge(studies["yaleb-many"].tables, (Name.SELECTION_ON_FACES, Name.CCR_ON_FACES))
        found.append(Variation("many faces", USUAL_M_MAX, judgements))
    return found


def _at_each_m_max(data: str, sweep: Sweep, long_runs: list[Table]) -> Iterator[Variation]:
    """A pursuit's first m iterations do not depend on m_max, so one long run holds every shorter one's curves."""
    experiment = sweep.experiment
    for m_max in sorted(set(sweep.rows["m_max"]) & set(_SHOWN_M_MAX)):
        tables = sweep.rates(m_max)
        names = list(_ON_CCR[experiment])
        for curves in (each for each in long_runs if each.rows["m"].max() >= m_max):
            tables[f"{experiment}_iterations"] = curves.where(curves.rows["m"] <= m_max)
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


def section(variations: list[Variation]) -> list[str]:
    table = verdicts_by_change(variations, 1)
    if table.empty:
        return []
    return [
        "## Does it depend on our choices?",
        "The paper states neither `m_max` nor how its subspaces were built. Each row changes one choice for both "
        "methods, and lists the claims that it can touch by their verdicts. Where a study has fewer trials than the "
        "main run, it leaves more undecided.",
        markdown.table(table),
    ]


def details(variations: list[Variation]) -> list[str]:
    found = []
    for variation in variations:
        failing = [each for each in variation.judgements.values() if each.count(Call.FAILS)]
        if failing and len(variation.changes) == 1:
            lines = [
                f"Claim {each.claim.number} is {each.verdict}. It fails within {escape(each.span(Call.FAILS))}."
                for each in failing
            ]
            found += [f"**With {variation.changes[0]}**", markdown.bullets(lines)]
    both = verdicts_by_change(variations, 2)
    if len(both):
        found += ["With two choices changed at once:", markdown.table(both)]
    return found


def with_data(found: list[Variation], data: str) -> Judgements:
    """The claims on other data, at the usual number of iterations."""
    return next((each.judgements for each in found if each.data == data and each.m_max == USUAL_M_MAX), {})
