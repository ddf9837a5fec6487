"""What the studies add to the report's findings."""

from collections.abc import Iterator
from dataclasses import replace

from ssc_cli.figures.captions import span_of
from ssc_cli.report.claims.rule import FRACTION, Call
from ssc_cli.report.claims.statements import CLOSE, SEPARATED, Judgements, Name, main_finding
from ssc_cli.report.studies.m_max_sweeps import USUAL_M_MAX, Sweep


def many_iterations(sweep: Sweep | None) -> Iterator[str]:
    if sweep is None:
        return
    most = sweep.rows["m_max"].max()
    advantages = []
    for kind, affinities in (("well-separated", SEPARATED), ("close", CLOSE)):
        cases = sweep.where(sweep.rows["affinity_requested"].between(*affinities)).advantages(most)
        ahead = cases.loc[cases["call"] == Call.HOLDS, "mean"] if len(cases) else ()
        if len(ahead):
            advantages.append(f"{FRACTION.show(max(ahead))} on {kind} subspaces")
    if advantages and most > USUAL_M_MAX:
        yield f"With {most} iterations each, MP is ahead by up to {' and '.join(advantages)}."


def faces(tuned_judgements: Judgements) -> Iterator[str]:
    tuned = main_finding(tuned_judgements, Name.CCR_ON_FACES)
    if tuned and tuned.count(Call.HOLDS):
        yield f"With both tuned, MP is ahead with {tuned.where(Call.HOLDS)}."


def many_people(judgements: Judgements) -> Iterator[str]:
    many = main_finding(judgements, Name.CCR_ON_FACES)
    if many is None:
        return
    is_sampled = many.cases["count"] > 1
    sampled = replace(many, cases=many.cases[is_sampled])
    if is_sampled.any() and not sampled.count(Call.HOLDS):
        outcome = "OMP can be ahead" if sampled.count(Call.FAILS) else "neither method is ahead"
        yield f"On faces MP's advantage needs few people: with {sampled.span('subjects')}, {outcome}."
    for case in many.cases[~is_sampled].itertuples():
        winner = "MP" if case.mean > 0 else "OMP"
        size = many.part.scale.show(abs(case.mean))
        yield f"On all {case.subjects} people, which is one data set and gives no verdict, {winner} is ahead by {size}."


def mechanism(intersecting: Judgements) -> Iterator[str]:
    angles = main_finding(intersecting, Name.SELECTION_WHEN_CLOSE)
    rates = main_finding(intersecting, Name.CCR_WHEN_CLOSE)
    if angles and rates and angles.count(Call.FAILS) and rates.count(Call.HOLDS):
        yield (
            f"With intersecting subspaces at {angles.span('affinity')} and {USUAL_M_MAX} iterations, OMP's AoD is the "
            f"larger, by up to {angles.most(Call.FAILS)}, yet OMP clusters better at "
            f"{span_of(rates.called(Call.HOLDS), ['snr_db'])}. So the mean AoD does not explain the winner there."
        )
