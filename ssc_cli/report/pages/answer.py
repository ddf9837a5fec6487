"""The report's opening, for a reader with one minute: a sentence or two, and a table of who wins where.

Each part is said only if the evidence bears it out, so a partial run gets a shorter answer.
"""

from collections import Counter
from collections.abc import Iterator

import pandas as pd

from ssc_cli.report import markdown
from ssc_cli.report.claims.elsewhere import RANDOM
from ssc_cli.report.claims.evidence import Evidence
from ssc_cli.report.claims.rule import SHARE, Call, Finding, Verdict
from ssc_cli.report.claims.statements import Judgement, Judgements, Name, main_finding
from ssc_cli.report.claims.tuning import USUAL_PICKS
from ssc_cli.report.markdown import in_prose
from ssc_cli.report.pages.elsewhere import close_and_random
from ssc_cli.report.pages.theorem import wrong_under_corrected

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
_NO_LEAD = "no clear lead"


def answer(evidence: Evidence) -> list[str]:
    blocks = [" ".join([f"**{tally(evidence.judgements)}**", *_theorem(evidence)])]
    rows = list(_who_wins(evidence))
    if rows:
        picks = f"{evidence.picks} picks each" if evidence.picks else "the picks of this run"
        table = pd.DataFrame(rows, columns=["data", f"with {picks}", "each with its best number of picks"])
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


def _who_wins(evidence: Evidence) -> Iterator[tuple[str, str | None, str | None]]:
    """The data, and who leads there with the run's picks and with each at its best."""

    def row(data: str, name: Name, usual: Judgements, tuned: Judgements) -> Iterator[tuple[str, str, str | None]]:
        first, second = main_finding(usual, name), main_finding(tuned, name)
        if first:
            favoured = "OMP" if name is Name.CCR_WHEN_CLOSE else "MP"
            where = first.span("subjects" if name is Name.CCR_ON_FACES else "affinity")
            yield f"{data} ({where})", _leader(first, favoured), _leader(second, favoured) if second else None

    own = (evidence.judgements, evidence.tuned)
    built = evidence.construction
    yield from row(f"Well-separated {built} subspaces", Name.CCR_WHEN_SEPARATED, *own)
    yield from row(f"Close {built} subspaces", Name.CCR_WHEN_CLOSE, *own)
    has_usual_picks = evidence.picks == USUAL_PICKS  # Or else the studies' leads do not belong in the column.
    if has_usual_picks and built == "equiangular" and "intersecting" in evidence.sweeps:
        intersecting = (evidence.with_data("intersecting"), evidence.sweeps["intersecting"].judgements())
        yield from row("Close intersecting subspaces", Name.CCR_WHEN_CLOSE, *intersecting)
    close = close_and_random(evidence.elsewhere)
    if has_usual_picks and len(close):
        data = f"Close {RANDOM.lower()} (ρ = {close['affinity'].iloc[0]:.2f})"
        yield data, _leader_among(close, "usual"), _leader_among(close, "tuned")
    yield from row("Faces", Name.CCR_ON_FACES, *own)


def _leader(finding: Finding, favoured: str) -> str:
    other = "MP" if favoured == "OMP" else "OMP"
    calls = ((favoured, Call.HOLDS), (other, Call.FAILS))
    return "; ".join(f"{name} by {finding.most(call)}" for name, call in calls if finding.count(call)) or _NO_LEAD


def _leader_among(rows: pd.DataFrame, column: str) -> str:
    clear = rows.loc[rows[f"{column}_call"].isin([Call.HOLDS, Call.FAILS]), column]
    leads = {"MP": clear.max(), "OMP": -clear.min()}
    return "; ".join(f"{name} by {SHARE.show(lead)}" for name, lead in leads.items() if lead > 0) or _NO_LEAD


def _theorem(evidence: Evidence) -> Iterator[str]:
    if "theorem" not in evidence.tables:
        return
    wrong = wrong_under_corrected(evidence.tables)
    if wrong:
        yield f"Theorem 3.2 has a stray factor in one condition, and even without it {wrong:,} covered picks are wrong."
    else:
        yield "Its theorem, which promises picks from the right cluster, is true once a stray factor is taken out."
