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
    Verdict.NOT_RUN: ("was not run", "were not run"),
}
_WHERE_TELLING = ("holds wherever the methods can be told apart", "hold wherever the methods can be told apart")
_ORDER = [_IN_WORDS[Verdict.SUPPORTED], _WHERE_TELLING, *list(_IN_WORDS.values())[1:]]
_METHODS = (
    "The paper compares matching pursuit (MP) with orthogonal matching pursuit (OMP). Both cluster by linking each "
    "point to a few others, which they pick one at a time."
)
_TABLE = (
    "The table says which clusters more accurately, in percentage points (pp). ρ is the subspaces' closeness, from 0 "
    "to 1."
)
_WHERE = {
    Name.CCR_WHEN_SEPARATED: "well-separated subspaces",
    Name.CCR_ON_FACES: "faces",
    Name.CCR_WHEN_CLOSE: "close subspaces",
}


def answer(run: ResultFolder, studies: Studies) -> list[str]:
    claims = " ".join([f"**{tally(run.judgements)}**", *_theorem(run)])
    points = [*_who_wins(run, studies), *studies.headlines(), claims]
    counts = {run.picks(command, name) for command in run.runs.keys() & {"synth", "yaleb"} for name in ("mp", "omp")}
    usual = f"with {counts.pop()} picks each" if len(counts) == 1 and any(counts) else "with the picks of this run"
    both = (run.judgements, studies.tuned)
    rows: list[Any] = studies.winners()
    remark = "Each row is also in the figure below." if rows else "A lead is the largest over the levels that were run."
    rows = rows or [
        *winners(f"Well-separated {run.construction} subspaces", Name.CCR_WHEN_SEPARATED, *both),
        *winners(f"Close {run.construction} subspaces", Name.CCR_WHEN_CLOSE, *both),
        *winners("Faces", Name.CCR_ON_FACES, *both),
    ]
    blocks = [_METHODS, markdown.bullets(points)]
    if rows:
        table = pd.DataFrame(rows, columns=["data", usual, "each with its best number of picks"])
        blocks += [f"{_TABLE} {remark}", markdown.table(table.dropna(axis=1, how="all"))]
    return blocks


def _who_wins(run: ResultFolder, studies: Studies) -> Iterator[str]:
    """Where the paper's favourite leads somewhere and trails nowhere."""
    places: dict[str, list[str]] = {"MP": [], "OMP": []}
    kept = []
    for name, where in _WHERE.items():
        usual, tuned = main_finding(run.judgements, name), main_finding(studies.tuned, name)
        if usual and usual.count(Call.HOLDS) and not usual.count(Call.FAILS):
            winner = "OMP" if name is Name.CCR_WHEN_CLOSE else "MP"
            places[winner].append(where)
            if tuned and winner == "MP":
                kept.append(tuned.cells["mean"].max() / usual.cells["mean"].max())
    clauses = [f"{winner} clusters better on {' and on '.join(each)}" for winner, each in places.items() if each]
    if clauses:
        finding = f"**{', and '.join(clauses)}, as the paper says.**"
        if kept and max(kept) < 0.5:
            finding += " With each at its best number of picks, MP's largest leads fall by more than half."
        yield finding


def tally(judgements: Judgements) -> str:
    words = Counter(_in_words(each) for each in judgements.values())
    counts = []
    for of_one, of_several in _ORDER:
        count = words[of_one, of_several]
        if count:
            counts.append(f"{count} {of_one if count == 1 else of_several}")
    return f"Of the paper's {len(judgements)} claims, {in_prose(counts)}."


def _in_words(judgement: Judgement) -> tuple[str, str]:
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
        yield f"Theorem 3.2 has a stray factor in one condition, and even without it {wrong:,} covered picks are wrong."
    else:
        yield "Its theorem, which promises picks from the right cluster, is true once a stray factor is taken out."
