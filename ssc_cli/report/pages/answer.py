"""The report's opening: the answer in a few sentences, without the field's abbreviations.

Each sentence is said only if the evidence bears it out, so a partial run gets a shorter answer.
"""

from collections import Counter
from collections.abc import Iterator

from ssc_cli.figures.captions import span_of
from ssc_cli.report.claims.evidence import Evidence
from ssc_cli.report.claims.rule import Call, Verdict
from ssc_cli.report.claims.statements import Judgement, Judgements, Name, main_finding
from ssc_cli.report.markdown import in_prose
from ssc_cli.report.pages.theorem import reach_at_paper_size, wrong_under_corrected

_IN_WORDS = {
    Verdict.SUPPORTED: ("holds throughout", "hold throughout"),
    Verdict.PARTLY: ("holds in part", "hold in part"),
    Verdict.MIXED: ("fails in places", "fail in places"),
    Verdict.CONTRADICTED: ("fails", "fail"),
    Verdict.INCONCLUSIVE: ("is undecided", "are undecided"),
    Verdict.NOT_RUN: ("was not run", "were not run"),
}
_WHERE_TELLING = ("holds wherever the methods can differ", "hold wherever the methods can differ")
_ORDER = [_IN_WORDS[Verdict.SUPPORTED], _WHERE_TELLING, *list(_IN_WORDS.values())[1:]]
_FAVOURING_MP = (Name.CCR_WHEN_SEPARATED, Name.CCR_ON_FACES)


def answer(evidence: Evidence) -> str:
    sentences = [f"**{tally(evidence.judgements)}**", *_mp(evidence), *_omp(evidence), *_theorem(evidence)]
    return " ".join(sentences)


def tally(judgements: Judgements) -> str:
    words = Counter(_in_words(each) for each in judgements.values())
    counts = []
    for of_one, of_several in _ORDER:
        count = words[of_one, of_several]
        if count:
            counts.append(f"{count} {of_one if count == 1 else of_several}")
    return f"Of the paper's {len(judgements)} claims, {in_prose(counts)}."


def _in_words(judgement: Judgement) -> tuple[str, str]:
    if judgement.verdict == Verdict.SUPPORTED and judgement.is_mostly_excused:
        return _WHERE_TELLING
    return _IN_WORDS[judgement.verdict]


def _largest_lead(judgements: Judgements, names: tuple[Name, ...]) -> float | None:
    """In percentage points, among the leads that count. None if there are none."""
    findings = [main_finding(judgements, name) for name in names]
    leads = [each.called(Call.HOLDS)["mean"].max() for each in findings if each and each.count(Call.HOLDS)]
    return 100 * max(leads) if leads else None


def _mp(evidence: Evidence) -> Iterator[str]:
    usual = _largest_lead(evidence.judgements, _FAVOURING_MP)
    if usual is None:
        return
    where = []
    if evidence.judgements[Name.CCR_WHEN_SEPARATED].count(Call.HOLDS):
        where.append("well-separated subspaces")
    faces = main_finding(evidence.judgements, Name.CCR_ON_FACES)
    if faces and faces.count(Call.HOLDS):
        where.append(f"the faces of {span_of(faces.called(Call.HOLDS), ['subjects'])}")
    yield (
        "Matching pursuit (MP) and orthogonal matching pursuit (OMP) both link each point to a few others, which "
        f"they pick one at a time. With as many picks each, MP clusters more accurately on {in_prose(where)}, by up "
        f"to {usual:.1f} percentage points."
    )
    tuned = [*_tuned_on_subspaces(evidence), *_tuned_on_faces(evidence)]
    if tuned:
        yield f"With each at its own best number of picks, {', and '.join(tuned)}."


def _tuned_on_subspaces(evidence: Evidence) -> Iterator[str]:
    if Name.CCR_WHEN_SEPARATED in evidence.tuned:
        lead = _largest_lead(evidence.tuned, (Name.CCR_WHEN_SEPARATED,))
        yield (
            "no lead is shown on those subspaces"
            if lead is None
            else f"MP leads on those subspaces by up to {lead:.1f} points"
        )


def _tuned_on_faces(evidence: Evidence) -> Iterator[str]:
    """The largest of several leads owes something to chance, so these are the two ends of the range."""
    finding = main_finding(evidence.tuned, Name.CCR_ON_FACES)
    if finding:
        ends = finding.cells.iloc[[0, -1]].drop_duplicates("subjects").itertuples()
        leads = [f"{100 * end.mean:z.1f} points with {end.subjects} subjects".replace("-", "−") for end in ends]
        yield f"its lead on faces is {in_prose(leads)}"


def _omp(evidence: Evidence) -> Iterator[str]:
    usual = _largest_lead(evidence.judgements, (Name.CCR_WHEN_CLOSE,))
    tuned = _largest_lead(evidence.tuned, (Name.CCR_WHEN_CLOSE,))
    if usual is None:
        return
    sentence = f"OMP wins on subspaces that are close in every direction, by up to {usual:.1f} points"
    yield f"{sentence}." if tuned is None else f"{sentence}, or {tuned:.1f} with each at its best."


def _theorem(evidence: Evidence) -> Iterator[str]:
    if "theorem" not in evidence.tables:
        return
    wrong = wrong_under_corrected(evidence.tables)
    if wrong:
        yield f"Theorem 3.2 has a stray factor in one condition, and even without it {wrong:,} covered picks are wrong."
        return
    yield "Theorem 3.2, which promises picks from the right cluster, is true once a stray factor is taken out of it."
    reach = reach_at_paper_size(evidence.tables)
    if reach is not None:
        yield (
            f"At the paper's size and its least noise, it guarantees {reach['guaranteed']:.0%} of the "
            f"picks, although {reach['correct']:.0%} are right."
        )
