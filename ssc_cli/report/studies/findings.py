"""What the studies add to the report's findings."""

from collections.abc import Iterator
from dataclasses import replace

from ssc_cli.figures.captions import span_of
from ssc_cli.report.claims.rule import SHARE, Call
from ssc_cli.report.claims.statements import CLOSE, SEPARATED, Judgements, Name, main_finding
from ssc_cli.report.studies.tuning import USUAL_PICKS, Sweep


def many_picks(sweep: Sweep | None) -> Iterator[str]:
    if sweep is None:
        return
    most = sweep.rows["m_max"].max()
    leads = []
    for kind, affinities in (("well-separated", SEPARATED), ("close", CLOSE)):
        cells = sweep.where(sweep.rows["affinity_requested"].between(*affinities)).leads(most)
        ahead = cells.loc[cells["call"] == Call.HOLDS, "mean"] if len(cells) else ()
        if len(ahead):
            leads.append(f"{SHARE.show(max(ahead))} on {kind} subspaces")
    if leads and most > USUAL_PICKS:
        yield f"With {most} iterations each, MP is ahead by up to {' and '.join(leads)}."


def faces(tuned_judgements: Judgements) -> Iterator[str]:
    tuned = main_finding(tuned_judgements, Name.CCR_ON_FACES)
    if tuned and tuned.count(Call.HOLDS):
        yield f"With both tuned, MP is ahead with {tuned.where(Call.HOLDS)}."


def many_people(judgements: Judgements) -> Iterator[str]:
    many = main_finding(judgements, Name.CCR_ON_FACES)
    if many is None:
        return
    is_sampled = many.cells["count"] > 1
    sampled = replace(many, cells=many.cells[is_sampled])
    if is_sampled.any() and not sampled.count(Call.HOLDS):
        outcome = "OMP can be ahead" if sampled.count(Call.FAILS) else "neither method is ahead"
        yield f"On faces MP's advantage needs few people: with {sampled.span('subjects')}, {outcome}."
    for cell in many.cells[~is_sampled].itertuples():
        winner = "MP" if cell.mean > 0 else "OMP"
        size = many.part.scale.show(abs(cell.mean))
        yield f"On all {cell.subjects} people, which is one data set and gives no verdict, {winner} is ahead by {size}."


def mechanism(intersecting: Judgements) -> Iterator[str]:
    angles = main_finding(intersecting, Name.PICKS_WHEN_CLOSE)
    rates = main_finding(intersecting, Name.CCR_WHEN_CLOSE)
    if angles and rates and angles.count(Call.FAILS) and rates.count(Call.HOLDS):
        yield (
            f"With intersecting subspaces at {angles.span('affinity')} and {USUAL_PICKS} iterations, OMP's AoD is the "
            f"larger, by up to {angles.most(Call.FAILS)}, yet OMP clusters better at "
            f"{span_of(rates.called(Call.HOLDS), ['snr_db'])}. So the mean AoD does not explain the winner there."
        )
