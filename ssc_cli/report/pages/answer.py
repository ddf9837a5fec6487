"""The report's opening, for a reader with one minute: a few findings, and a table of who wins where.

Each part is said only if the evidence bears it out, so a partial run gets a shorter answer.
"""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import pandas as pd

from ssc_cli.report import markdown
from ssc_cli.report.claims.rule import Call, Verdict
from ssc_cli.report.claims.statements import Judgement, Judgements, Name, main_finding, winners
from ssc_cli.report.markdown import in_prose
from ssc_cli.report.result_folder import ResultFolder
from ssc_cli.report.studies import Studies

_IN_WORDS = {
    Verdict.SUPPORTED: ("holds throughout", "hold throughout"),
    Verdict.PARTLY: ("holds in part", "hold in part"),
    Verdict.MIXED: ("fails in places", "fail in places"),
    Verdict.CONTRADICTED: ("fails", "fail"),
    Verdict.INCONCLUSIVE: ("is undecided", "are undecided"),
}
_WHERE_TELLING = ("holds wherever the methods can be told apart", "hold wherever the methods can be told apart")
_WHERE_RUN = ("holds in the part that was run", "hold in the part that was run")
_ORDER = [_IN_WORDS[Verdict.SUPPORTED], _WHERE_TELLING, _WHERE_RUN, *list(_IN_WORDS.values())[1:]]
_HEAVY_NOISE = 3  # dB, which is ε = 0.7, the largest of the paper's three levels
_METHODS = (
    "The paper compares matching pursuit (MP) with orthogonal matching pursuit (OMP). Both cluster by linking each "
    "point to a few neighbours, and select one in each iteration."
)
_TABLE = (
    "The table says which method has the higher correct clustering rate (CCR), and by how many percentage points (pp). "
    "The affinity ρ is the subspaces' closeness, from 0 to 1."
)
_WHERE = {
    Name.CCR_WHEN_SEPARATED: "well-separated subspaces",
    Name.CCR_ON_FACES: "faces",
    Name.CCR_WHEN_CLOSE: "close subspaces",
}


def answer(run: ResultFolder, studies: Studies) -> list[str]:
    claims = " ".join([f"**{tally(run.judgements)}**", *_theorem(run)])
    points = [*_who_wins(run, studies), *studies.headlines(), claims]
    counts = {run.m_max(command, name) for command in run.runs.keys() & {"synth", "yaleb"} for name in ("mp", "omp")}
    usual = f"with {counts.pop()} iterations each" if len(counts) == 1 and any(counts) else "as configured"
    both = (run.judgements, studies.tuned)
    rows: list[Any] = studies.winners()
    remark = "Each row is also in the figure below." if rows else "Each is the largest difference in this run."
    rows = rows or [
        *winners(f"Well-separated {run.construction} subspaces", Name.CCR_WHEN_SEPARATED, *both),
        *winners(f"Close {run.construction} subspaces", Name.CCR_WHEN_CLOSE, *both),
        *winners("Faces", Name.CCR_ON_FACES, *both),
    ]
    if any(row[0].startswith("Faces") for row in rows):
        remark += " A difference on the faces is about these people, and may not carry over to others."
    blocks = [_METHODS, markdown.bullets(points)]
    if rows:
        table = pd.DataFrame(rows, columns=["data", usual, "tuned by cross-validation"])
        blocks += [f"{_TABLE} {remark}", markdown.table(table.dropna(axis=1, how="all"))]
    return blocks


def _who_wins(run: ResultFolder, studies: Studies) -> Iterator[str]:
    """Where the paper's favourite is ahead somewhere and behind nowhere."""
    places: dict[str, list[str]] = {"MP": [], "OMP": []}
    for name, where in _WHERE.items():
        finding = main_finding(run.judgements, name)
        if finding and finding.count(Call.HOLDS) and not finding.count(Call.FAILS):
            places["OMP" if name is Name.CCR_WHEN_CLOSE else "MP"].append(where)
    clauses = [f"{winner} clusters better on {' and on '.join(each)}" for winner, each in places.items() if each]
    if clauses:
        limits = [*_only_at_heavy_noise(run), *studies.with_many_people(), *_when_tuned(run, studies)]
        yield " ".join([f"**{', and '.join(clauses)}, as the paper says.**", *limits])


def _only_at_heavy_noise(run: ResultFolder) -> Iterator[str]:
    rates = main_finding(run.judgements, Name.CCR_WHEN_SEPARATED)
    if not (rates and rates.count(Call.HOLDS)):
        return
    quietest = rates.called(Call.HOLDS)["snr_db"].max()
    quieter = rates.cases[rates.cases["snr_db"] > _HEAVY_NOISE]
    if quietest <= _HEAVY_NOISE and len(quieter) and (quieter["call"] == Call.CEILING).all():
        yield (
            "But MP's advantage in CCR reaches half a percentage point only at heavy noise (ε ≥ "
            f"{10 ** (-quietest / 20):.2f}), whereas the abstract speaks of noise that is not large. With less noise, "
            "both methods are nearly perfect."
        )


def _when_tuned(run: ResultFolder, studies: Studies) -> Iterator[str]:
    ratios = []
    for name in (Name.CCR_WHEN_SEPARATED, Name.CCR_ON_FACES):
        usual, tuned = main_finding(run.judgements, name), main_finding(studies.tuned, name)
        if usual and tuned and usual.count(Call.HOLDS):
            ratios.append(tuned.cases["mean"].max() / usual.cases["mean"].max())
    if ratios and max(ratios) < 1:
        yield "Tuning each method's number of iterations shrinks MP's advantage."


def tally(judgements: Judgements) -> str:
    words = Counter(_in_words(each) for each in judgements.values() if each.verdict != Verdict.NOT_RUN)
    counts = []
    for of_one, of_several in _ORDER:
        count = words[of_one, of_several]
        if count:
            counts.append(f"{count} {of_one if count == 1 else of_several}")
    if words.total() == len(judgements):
        return f"Of the paper's {len(judgements)} claims, {in_prose(counts)}."
    scope = f"This run tests {words.total() or 'none'} of the paper's {len(judgements)} claims"
    return f"{scope}: {in_prose(counts)}." if counts else f"{scope}."


def _in_words(judgement: Judgement) -> tuple[str, str]:
    if judgement.holds_where_run:
        return _WHERE_RUN
    if judgement.verdict == Verdict.SUPPORTED and (judgement.is_mostly_excused or judgement.count(Call.OPEN)):
        return _WHERE_TELLING
    return _IN_WORDS[judgement.verdict]


def _theorem(run: ResultFolder) -> Iterator[str]:
    if "theorem" not in run.tables:
        return
    wrong = sum(
        int(run.tables[name].rows["violations"].sum())
        for name in run.tables.keys() & {"theorem", "theorem_adversarial"}
    )
    if wrong:
        yield (
            f"Theorem 3.2 has a stray factor in one condition, and even without it {wrong:,} covered selections are "
            "incorrect."
        )
    else:
        yield (
            "Its theorem, which promises neighbours from the correct cluster, is true once a stray factor is taken out."
        )
