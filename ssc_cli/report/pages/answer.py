"""The report's opening, for a reader with one minute: a sentence or two, and a table of who wins where.

Each part is said only if the evidence bears it out, so a partial run gets a shorter answer.
"""

from collections import Counter
from collections.abc import Iterator

import pandas as pd

from ssc_cli.report import markdown
from ssc_cli.report.claims.rule import Call, Verdict
from ssc_cli.report.claims.statements import Judgement, Judgements, Name, winners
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
    "The paper compares matching pursuit (MP) with orthogonal matching pursuit (OMP). Both link each point to a few "
    "others, which they pick one at a time. The table says which clusters more accurately, and by how many percentage "
    "points (pp) at the noise level, or number of people, where its lead is largest. ρ says how close the subspaces "
    "are, from 0 to 1, and equiangular ones are equally close in every direction."
)


def answer(run: ResultFolder, studies: Studies) -> list[str]:
    blocks = [" ".join([f"**{tally(run.judgements)}**", *_theorem(run)])]
    counts = {run.picks(command, name) for command in run.runs.keys() & {"synth", "yaleb"} for name in ("mp", "omp")}
    picks = counts.pop() if len(counts) == 1 else None
    both = (run.judgements, studies.tuned)
    rows = [
        *winners(f"Well-separated {run.construction} subspaces", Name.CCR_WHEN_SEPARATED, *both),
        *winners(f"Close {run.construction} subspaces", Name.CCR_WHEN_CLOSE, *both),
        *studies.winners(picks),
        *winners("Faces", Name.CCR_ON_FACES, *both),
    ]
    if rows:
        usual = f"with {picks} picks each" if picks else "with the picks of this run"
        table = pd.DataFrame(rows, columns=["data", usual, "each with its best number of picks"])
        blocks += [_METHODS, markdown.table(table.dropna(axis=1, how="all"))]
    return blocks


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
        int(run.tables[name]["violations"].sum()) for name in run.tables.keys() & {"theorem", "theorem_adversarial"}
    )
    if wrong:
        yield f"Theorem 3.2 has a stray factor in one condition, and even without it {wrong:,} covered picks are wrong."
    else:
        yield "Its theorem, which promises picks from the right cluster, is true once a stray factor is taken out."
