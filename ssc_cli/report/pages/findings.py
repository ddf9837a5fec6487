"""The findings in plain words, topic by topic. Every range and number in them is read from the evidence."""

from collections.abc import Iterator

import numpy as np

from ssc_cli.figures.captions import span_of
from ssc_cli.figures.paper import PAPER_SUBJECTS
from ssc_cli.report import markdown
from ssc_cli.report.claims.rule import LOG_RATIO, Call
from ssc_cli.report.claims.statements import CURVE_KEYS, Name, main_finding
from ssc_cli.report.result_folder import ResultFolder, if_run
from ssc_cli.report.studies import Studies
from ssc_cli.results.axes import plain

_NEAR_BLIND = 5  # degrees


def findings(run: ResultFolder, studies: Studies) -> list[str]:
    more = studies.findings()
    topics = {
        "With little noise": _little_noise(run),
        "With many iterations": more["many iterations"],
        "Faces": [*more["faces"], *_faces(run), *_outside_residual_on_faces(run)],
        "Repeated selections": _repeats(run),
        "The paper's explanation": [*_mechanism(run), *more["mechanism"]],
        "The blind angle": _blind_angle(run),
        "At equal residual length": more["equal length"],
        "Cost": _cost(run),
    }
    lines = [f"**{topic}.** {' '.join(sentences)}" for topic, sentences in topics.items() if sentences]
    return ["## Smaller findings", markdown.bullets(lines)] if lines else []


@if_run
def _little_noise(run: ResultFolder) -> Iterator[str]:
    detection = main_finding(run.judgements, Name.DETECTION)
    if detection and detection.count(Call.HOLDS):
        yield (
            f"In SDP, which is the paper's own subject, MP is ahead by up to {detection.most(Call.HOLDS)} at "
            f"{detection.span('epsilon')}."
        )


@if_run
def _faces(run: ResultFolder) -> Iterator[str]:
    pairs = run.table("yaleb_ccr", "subspace_affinity").rows.query("subjects == 2")["subspace_affinity"]
    if len(pairs):
        yield (
            f"The affinity between two people's subspaces averages {pairs.mean():.2f}, and runs from "
            f"{pairs.min():.2f} to {pairs.max():.2f} over the pairs drawn."
        )


@if_run
def _outside_residual_on_faces(run: ResultFolder) -> Iterator[str]:
    table = run.table("yaleb_iterations", "r_perp", methods=["mp", "omp"]).having("subjects", *PAPER_SUBJECTS)
    if table.rows.empty:
        return
    last = table.rows.groupby("method")["m"].max().min()
    means = table.having("m", last).means("r_perp", ["subjects"])
    ratios = means["mp"] / means["omp"]
    if ratios.min() > np.exp(LOG_RATIO.least):
        span = " to ".join(dict.fromkeys(f"{ratio:.2f}" for ratio in (ratios.min(), ratios.max())))
        yield (
            f"In Fig. 14, MP's r⊥ is {span} times OMP's at iteration {last}, which is the paper's sign of close "
            "subspaces. No verdict rests on that."
        )


@if_run
def _blind_angle(run: ResultFolder) -> Iterator[str]:
    """Why the AoD stops growing with the noise, if it does."""
    grows = run.finding(Name.AOD_GROWS)
    table = run.table("synth_iterations", "blind_angle").rows
    if not grows.count(Call.FAILS):
        return
    failing = grows.called(Call.FAILS)
    rows = table.assign(method=table["method"].str.upper()).merge(failing[["method", *CURVE_KEYS]])
    angles = rows.groupby(["method", *CURVE_KEYS])["aod_deg"].mean()
    blind = rows["blind_angle"].iloc[0]
    yield (
        f"A random direction makes an angle of about arctan √((n − d)/d) with a subspace, which is {blind:.1f}° here. "
        "A residual near that angle has no more of its length in its own subspace than chance would give."
    )
    yield f"Where claim 4 fails, the AoD is {angles.min():.1f}° to {angles.max():.1f}°."
    picks = table.assign(method=table["method"].str.upper(), m=table["m"] - 1).merge(failing[["method", *CURVE_KEYS]])
    if picks["p_correct"].notna().any():
        chance = 1 / rows["subspaces"].iloc[0]
        yield (
            f"The next neighbour there is correct {picks['p_correct'].mean():.0%} of the time, against {chance:.0%} by "
            "chance."
        )
    if (angles - blind).abs().max() < _NEAR_BLIND:
        yield "More noise only draws the residual towards a random direction, so it cannot raise the AoD any further."


@if_run
def _repeats(run: ResultFolder) -> Iterator[str]:
    table = run.table("yaleb_iterations", "repeats", methods=["mp", "omp"]).rows
    last = table.loc[table["method"] == "mp", "m"].max()
    rows = table[table["m"] == last]
    means = rows.groupby("method")[["repeats", "p_correct", "p_correct_new"]].mean().reindex(["mp", "omp"])
    if means.isna().any(axis=None):
        return
    mp = means.loc["mp"]
    yield (
        f"MP may select a point again, which adds no neighbour but counts in P_m. On the faces "
        f"({span_of(rows, ['subjects'])}), {mp['repeats']:.0%} of its selections at m = {last} are repeats. Its P_m is "
        f"{mp['p_correct']:.2f} as the paper counts, and {mp['p_correct_new']:.2f} on new selections alone, against "
        f"OMP's {means.loc['omp', 'p_correct']:.2f}."
    )


@if_run
def _mechanism(run: ResultFolder) -> Iterator[str]:
    foretells = run.finding(Name.AOD_FORETELLS)
    yield (
        "The paper says that a small AoD is what makes the next neighbour correct. Among the points of one data set, "
        f"that is so in {foretells.count(Call.HOLDS)} of the {len(foretells.cases)} cases tried."
    )


@if_run
def _cost(run: ResultFolder) -> Iterator[str]:
    times = run.finding(Name.COST)
    cases = times.cases[times.cases["scores"] == "fastest"]
    if len(cases):
        ends = cases.iloc[[0, -1]].drop_duplicates("m_max").itertuples()
        said = [f"{times.part.scale.show(end.mean)} as long with {plain(end.m_max)} iterations" for end in ends]
        yield f"In this implementation, on one thread, OMP takes {' and '.join(said)}."
