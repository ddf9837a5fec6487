"""The findings in plain words, topic by topic. Every range and number in them is read from the evidence."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from ssc_cli.figures.captions import span_of
from ssc_cli.report.claims.evidence import Evidence
from ssc_cli.report.claims.rule import Call, Finding
from ssc_cli.report.claims.statements import CURVE_KEYS, SEPARATED, Name, main_finding
from ssc_cli.report.claims.tuning import USUAL_PICKS
from ssc_cli.results.axes import plain

_LARGE_NOISE = 3  # dB, which is ε = 0.7, the largest of the paper's three levels


def findings(evidence: Evidence) -> list[str]:
    topics = {
        "Well-separated subspaces": _separated,
        "Close subspaces": _close,
        "Faces": _faces,
        "Repeated picks": _repeats,
        "The paper's explanation": _mechanism,
        "At equal residual length": _equal_length,
        "Cost": _cost,
    }
    texts = {topic: " ".join(write(evidence)) for topic, write in topics.items()}
    return [f"**{topic}.** {text}" for topic, text in texts.items() if text]


def _lead(finding: Finding, favoured: str, other: str, what: str = "clusters better") -> str:
    """Who is ahead where, for a part that predicts `favoured` to be."""
    ahead = []
    for method, call in ((favoured, Call.HOLDS), (other, Call.FAILS)):
        if finding.count(call):
            ahead.append(f"{method} {what} at {finding.where(call)}, by up to {finding.most(call)}")
    return "; ".join(ahead) or "no lead is shown for either"


def _both_ways(evidence: Evidence, name: Name, favoured: str, other: str) -> Iterator[str]:
    usual = main_finding(evidence.judgements, name)
    tuned = main_finding(evidence.tuned, name)
    if usual:
        yield f"With as many picks each, {_lead(usual, favoured, other)}."
    if tuned:
        yield f"With each at its best, {_lead(tuned, favoured, other)}."


def _separated(evidence: Evidence) -> Iterator[str]:
    yield from _both_ways(evidence, Name.CCR_WHEN_SEPARATED, "MP", "OMP")
    rates = main_finding(evidence.judgements, Name.CCR_WHEN_SEPARATED)
    if rates and rates.count(Call.HOLDS):
        quietest = rates.called(Call.HOLDS)["snr_db"].max()
        quieter = rates.cells[rates.cells["snr_db"] > _LARGE_NOISE]
        if quietest <= _LARGE_NOISE and len(quieter) and (quieter["call"] == Call.CEILING).all():
            yield (
                f"The abstract places MP's gain where noise is not large, but we find it only at "
                f"ε ≥ {10 ** (-quietest / 20):.2f}. With little noise it is not shown, because both methods are all "
                "but perfect there."
            )
    detection = main_finding(evidence.judgements, Name.DETECTION)
    if detection:
        yield f"With little noise, {_lead(detection, 'MP', 'OMP', 'has the SDP for more points')}."


def _close(evidence: Evidence) -> Iterator[str]:
    yield from _both_ways(evidence, Name.CCR_WHEN_CLOSE, "OMP", "MP")
    if not {"equiangular", "intersecting"} <= evidence.sweeps.keys():
        return
    tuned = main_finding(evidence.sweeps["intersecting"].judgements(), Name.CCR_WHEN_CLOSE)
    if tuned:
        yield (
            "That is for equiangular subspaces. If they intersect instead, and each method is at its best, "
            f"{_lead(tuned, 'OMP', 'MP')}."
        )


def _faces(evidence: Evidence) -> Iterator[str]:
    yield from _both_ways(evidence, Name.CCR_ON_FACES, "MP", "OMP")
    many = main_finding(evidence.with_data("many faces"), Name.CCR_ON_FACES)
    if many:
        is_sampled = many.cells["count"] > 1
        sampled = replace(many, cells=many.cells[is_sampled])
        if is_sampled.any():
            yield f"With {sampled.span('subjects')} and {USUAL_PICKS} picks, {_lead(sampled, 'MP', 'OMP')}."
        for cell in many.cells[~is_sampled].itertuples():
            leader = "MP" if cell.mean > 0 else "OMP"
            lead = many.part.scale.show(abs(cell.mean))
            yield f"All {cell.subjects} subjects are one data set, so there is no verdict; {leader} leads by {lead}."
    rates = evidence.tables.get("yaleb_ccr")
    if rates is not None and "subspace_affinity" in rates and (rates["subjects"] == 2).any():
        pairs = rates.loc[rates["subjects"] == 2, "subspace_affinity"]
        yield (
            f"The affinity between two people's subspaces averages {pairs.mean():.2f}, and runs from "
            f"{pairs.min():.2f} to {pairs.max():.2f} over the pairs drawn. The paper's well-separated subspaces have "
            f"at most {SEPARATED[1]}."
        )


def _repeats(evidence: Evidence) -> Iterator[str]:
    table = evidence.tables.get("yaleb_iterations")
    if table is None or "p_correct_new" not in table or not {"mp", "omp"} <= set(table["method"]):
        return
    last = table.loc[table["method"] == "mp", "m"].max()
    rows = table[table["m"] == last]
    means = rows.groupby("method")[["repeats", "p_correct", "p_correct_new"]].mean().reindex(["mp", "omp"])
    if means.isna().any(axis=None):
        return
    mp = means.loc["mp"]
    yield (
        f"MP may pick a point again, which adds no neighbour but counts in P_m. On the faces "
        f"({span_of(rows, ['subjects'])}), {mp['repeats']:.0%} of its picks at m = {last} are repeats. Its P_m is "
        f"{mp['p_correct']:.2f} as the paper counts, and {mp['p_correct_new']:.2f} on new picks alone, against OMP's "
        f"{means.loc['omp', 'p_correct']:.2f}."
    )


def _mechanism(evidence: Evidence) -> Iterator[str]:
    foretells = main_finding(evidence.judgements, Name.AOD_FORETELLS)
    if foretells:
        yield (
            "The paper says that a small AoD is what makes the next pick right. Among the points of one data set, "
            f"that is so in {foretells.count(Call.HOLDS)} of the {len(foretells.cells)} cases tried "
            f"({foretells.span(*CURVE_KEYS)})."
        )
        if foretells.count(Call.FAILS):
            yield f"It is the other way round at {foretells.where(Call.FAILS)}."
    intersecting = evidence.with_data("intersecting")
    angles = main_finding(intersecting, Name.PICKS_WHEN_CLOSE)
    rates = main_finding(intersecting, Name.CCR_WHEN_CLOSE)
    if angles and rates and angles.count(Call.FAILS) and rates.count(Call.HOLDS):
        yield (
            f"With intersecting subspaces at {angles.span('affinity')} and {USUAL_PICKS} picks, OMP's AoD is the "
            f"larger, by up to {angles.most(Call.FAILS)}, yet OMP clusters better at "
            f"{span_of(rates.called(Call.HOLDS), ['snr_db'])}. So the mean AoD does not explain the winner there."
        )


def _when_separated(finding: Finding) -> pd.DataFrame:
    return finding.cells[finding.cells["affinity"].between(*SEPARATED)]


def _equal_length(evidence: Evidence) -> Iterator[str]:
    leads = [_when_separated(each)["mean"].max() for each in evidence.equal_length]
    if leads and pd.notna(leads).all():
        same_picks, same_length = leads
        yield (
            f"OMP shortens the residual faster, and a shorter residual has a larger AoD. At ρ ≤ 0.5, MP's largest "
            f"lead in AoD is {same_picks:.1f}° after as many picks, but {same_length:.1f}° at the same length."
        )
    if evidence.by_tau and len(evidence.by_tau[0].cells):
        angles, _, rates = (_when_separated(each)["call"].tolist() for each in evidence.by_tau)
        yield (
            f"We also stopped both at the same length, {evidence.by_tau[0].span('tau')}, in {len(rates)} cases. MP has "
            f"the smaller AoD in {angles.count(Call.HOLDS)} and OMP in {angles.count(Call.FAILS)}; MP clusters better "
            f"in {rates.count(Call.HOLDS)} and OMP in {rates.count(Call.FAILS)}."
        )


def _cost(evidence: Evidence) -> Iterator[str]:
    times = main_finding(evidence.judgements, Name.COST)
    if times is None:
        return
    cells = times.cells[times.cells["scores"] == "fastest"]
    if len(cells):
        ends = cells.iloc[[0, -1]].drop_duplicates("m_max").itertuples()
        said = [f"{times.part.scale.show(end.mean)} as long with {plain(end.m_max)} picks" for end in ends]
        yield f"In this implementation, on one thread, OMP takes {' and '.join(said)}."
