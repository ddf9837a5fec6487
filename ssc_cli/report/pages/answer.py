"""The report's opening: the answer in a few sentences, without the field's abbreviations.

Each sentence is said only if the evidence bears it out, so a partial run gets a shorter answer.
"""

from collections.abc import Iterator

from ssc_cli.report.claims.evidence import Evidence
from ssc_cli.report.claims.rule import Call, Verdict
from ssc_cli.report.claims.sensitivity import numbers_by_verdict
from ssc_cli.report.claims.statements import PAPER_NOISE, Judgements, Name, main_finding
from ssc_cli.report.claims.tuning import USUAL_PICKS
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
_FAVOURING_MP = (Name.CCR_WHEN_SEPARATED, Name.CCR_ON_FACES)


def answer(evidence: Evidence) -> str:
    sentences = [f"**{tally(evidence.judgements)}**", *_mp(evidence), *_omp(evidence), *_theorem(evidence)]
    return " ".join(sentences)


def tally(judgements: Judgements) -> str:
    numbers = numbers_by_verdict(list(judgements.values()))
    counts = []
    for verdict, (of_one, of_several) in _IN_WORDS.items():
        count = len(numbers[verdict])
        if count:
            counts.append(f"{count} {of_one if count == 1 else of_several}")
    return f"Of the paper's {len(judgements)} claims, {in_prose(counts)}."


def _largest_lead(judgements: Judgements, names: tuple[Name, ...]) -> float | None:
    """In percentage points, among the leads that count. None if there are none."""
    findings = [main_finding(judgements, name) for name in names]
    leads = [each.called(Call.HOLDS)["mean"].max() for each in findings if each and each.count(Call.HOLDS)]
    return 100 * max(leads) if leads else None


def _mp(evidence: Evidence) -> Iterator[str]:
    usual = _largest_lead(evidence.judgements, _FAVOURING_MP)
    if usual is None:
        return
    data = {Name.CCR_WHEN_SEPARATED: "well-separated subspaces", Name.CCR_ON_FACES: "faces"}
    where = [words for name, words in data.items() if evidence.judgements[name].count(Call.HOLDS)]
    yield (
        "Matching pursuit (MP) clusters more accurately than orthogonal matching pursuit (OMP) on "
        f"{in_prose(where)}, by up to {usual:.1f} percentage points, when both pick as many neighbours."
    )
    if not set(_FAVOURING_MP) <= set(evidence.tuned):
        return
    tuned = _largest_lead(evidence.tuned, _FAVOURING_MP)
    if tuned is None:
        yield "With each at its own best number of picks, no lead is left."
    elif tuned < usual:
        yield (
            f"Much of that is because MP forgives too many picks, and {USUAL_PICKS} is too many for OMP: with each at "
            f"its own best number, {_average_on_faces(evidence)}MP leads by at most {tuned:.1f} points in any setting."
        )
    else:
        yield f"With each at its own best number of picks, it leads by up to {tuned:.1f} points."


def _average_on_faces(evidence: Evidence) -> str:
    """The largest of several leads owes something to chance, so the average stands beside it."""
    sweep = evidence.sweeps.get("faces")
    if sweep is None or sweep.at(USUAL_PICKS).empty:
        return ""
    usual = 100 * sweep.lead(USUAL_PICKS).cells["mean"].mean()
    tuned = 100 * sweep.lead(None).cells["mean"].mean()
    return f"the average lead on faces goes from {usual:.1f} points to {tuned:.1f}, and "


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
    yield "Theorem 3.2 is true once a stray factor is taken out of one condition."
    reach = reach_at_paper_size(evidence.tables)
    if reach is not None:
        yield (
            f"At the paper's size and its least noise ({PAPER_NOISE}), it guarantees {reach['guaranteed']:.0%} of the "
            f"picks, although {reach['correct']:.0%} are right."
        )
