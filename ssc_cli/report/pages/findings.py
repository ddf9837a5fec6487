"""The findings in plain words, topic by topic. Every range and number in them is read from the evidence."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from ssc_cli.figures.captions import span_of
from ssc_cli.report.claims.evidence import Evidence
from ssc_cli.report.claims.rule import SHARE, Call, Finding
from ssc_cli.report.claims.statements import CLOSE, CURVE_KEYS, SEPARATED, Name, main_finding
from ssc_cli.report.claims.tuning import USUAL_PICKS
from ssc_cli.results.axes import plain

_LARGE_NOISE = 3  # dB, which is ε = 0.7, the largest of the paper's three levels
_NEAR_BLIND = 5  # degrees


def findings(evidence: Evidence) -> list[str]:
    topics = {
        "With little noise": _little_noise,
        "With many picks": _many_picks,
        "Faces": _faces,
        "Repeated picks": _repeats,
        "The paper's explanation": _mechanism,
        "The blind angle": _blind_angle,
        "At equal residual length": _equal_length,
        "Cost": _cost,
    }
    texts = {topic: " ".join(write(evidence)) for topic, write in topics.items()}
    return [f"**{topic}.** {text}" for topic, text in texts.items() if text]


def _little_noise(evidence: Evidence) -> Iterator[str]:
    rates = main_finding(evidence.judgements, Name.CCR_WHEN_SEPARATED)
    if rates and rates.count(Call.HOLDS):
        quietest = rates.called(Call.HOLDS)["snr_db"].max()
        quieter = rates.cells[rates.cells["snr_db"] > _LARGE_NOISE]
        if quietest <= _LARGE_NOISE and len(quieter) and (quieter["call"] == Call.CEILING).all():
            yield (
                "The abstract places MP's gain where noise is not large. In CCR we find it only at "
                f"ε ≥ {10 ** (-quietest / 20):.2f}, because below that both methods are all but perfect."
            )
    detection = main_finding(evidence.judgements, Name.DETECTION)
    if detection and detection.count(Call.HOLDS):
        yield (
            f"In SDP, which is the paper's own subject, MP leads by up to {detection.most(Call.HOLDS)} at "
            f"{detection.span('epsilon')}."
        )


def _many_picks(evidence: Evidence) -> Iterator[str]:
    sweep = evidence.sweeps.get(evidence.construction)
    if sweep is None:
        return
    most = sweep.rows["m_max"].max()
    leads = []
    for kind, affinities in (("well-separated", SEPARATED), ("close", CLOSE)):
        cells = replace(sweep, rows=sweep.rows[sweep.rows["affinity_requested"].between(*affinities)]).leads(most)
        ahead = cells.loc[cells["call"] == Call.HOLDS, "mean"] if len(cells) else ()
        if len(ahead):
            leads.append(f"{SHARE.show(max(ahead))} on {kind} subspaces")
    if leads and most > USUAL_PICKS:
        yield f"With {most} picks each, MP leads by up to {' and '.join(leads)}."


def _faces(evidence: Evidence) -> Iterator[str]:
    tuned = main_finding(evidence.tuned, Name.CCR_ON_FACES)
    if tuned and tuned.count(Call.HOLDS):
        yield f"With each at its best, MP's lead shows with {tuned.where(Call.HOLDS)}."
    many = main_finding(evidence.with_data("many faces"), Name.CCR_ON_FACES)
    if many:
        is_sampled = many.cells["count"] > 1
        sampled = replace(many, cells=many.cells[is_sampled])
        if is_sampled.any():
            leaders = [name for name, call in (("MP", Call.HOLDS), ("OMP", Call.FAILS)) if sampled.count(call)]
            outcome = f"{' and '.join(leaders)} can lead" if leaders else "neither leads"
            yield f"With {sampled.span('subjects')} and {USUAL_PICKS} picks, {outcome}."
        for cell in many.cells[~is_sampled].itertuples():
            leader = "MP" if cell.mean > 0 else "OMP"
            lead = many.part.scale.show(abs(cell.mean))
            yield f"All {cell.subjects} subjects are one data set, so there is no verdict; {leader} leads by {lead}."
    rates = evidence.tables.get("yaleb_ccr")
    if rates is not None and "subspace_affinity" in rates and (rates["subjects"] == 2).any():
        pairs = rates.loc[rates["subjects"] == 2, "subspace_affinity"]
        yield (
            f"The affinity between two people's subspaces averages {pairs.mean():.2f}, and runs from "
            f"{pairs.min():.2f} to {pairs.max():.2f} over the pairs drawn."
        )


def _blind_angle(evidence: Evidence) -> Iterator[str]:
    """Why the AoD stops growing with the noise, if it does."""
    grows = main_finding(evidence.judgements, Name.AOD_GROWS)
    table = evidence.tables.get("synth_iterations")
    if not grows or not grows.count(Call.FAILS) or table is None or "blind_angle" not in table:
        return
    failing = grows.called(Call.FAILS)
    rows = table.assign(method=table["method"].str.upper()).merge(failing[["method", *CURVE_KEYS]])
    angles = rows.groupby(["method", *CURVE_KEYS])["aod_deg"].mean()
    blind = rows["blind_angle"].iloc[0]
    yield (
        f"A random direction makes an angle of about arctan √((n − d)/d) with a subspace, which is {blind:.1f}° here. "
        "A residual at that angle holds no sign of its own subspace."
    )
    yield f"Where claim 4 fails, the AoD is {angles.min():.1f}° to {angles.max():.1f}°."
    if (angles - blind).abs().max() < _NEAR_BLIND:
        yield "More noise only draws the residual towards a random direction, so it cannot raise the AoD any further."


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
            f"that is so in {foretells.count(Call.HOLDS)} of the {len(foretells.cells)} cases tried."
        )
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
        angles, _, rates = evidence.by_tau
        yield (
            f"We also stopped both at the same length, in {len(rates.cells)} cases ({rates.span('affinity', 'tau')}). "
            f"MP has the smaller AoD in {angles.count(Call.HOLDS)} and OMP in {angles.count(Call.FAILS)}; MP clusters "
            f"better in {rates.count(Call.HOLDS)} and OMP in {rates.count(Call.FAILS)}."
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
