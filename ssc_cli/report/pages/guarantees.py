"""The report's section "How long do the neighbours stay correct?": the prediction, and what can be guaranteed."""

from collections.abc import Iterator

import pandas as pd

from ssc_cli.figures.theorem import PREDICTION, Bound, bound_in, size_name, size_to_show
from ssc_cli.report import markdown
from ssc_cli.report.claims.rule import ALL_BUT_PERFECT, ALPHA, FRACTION
from ssc_cli.report.claims.statements import PAPER_NOISE
from ssc_cli.report.result_folder import ResultFolder, if_run
from ssc_cli.results.axes import case_name, percent, plain
from ssc_cli.results.metrics import measured
from ssc_cli.results.names import method_label
from ssc_cli.results.statistics import mean_intervals

_KEYS = ["size", "affinity", "epsilon", "method"]
_PREDICTION = (
    "It is a conditional bound, and not the fraction of all correct selections. It runs the pursuit on a point's true "
    "cluster, and works out how likely a random point of another subspace is to outscore each selection."
)
_OLDER = (
    "This folder is from an earlier release. Its `expected_at_least` is a far looser bound than today's prediction, "
    "which `theorem-check` would give."
)
_GUARANTEES = (
    "The *margin* asks whether a selection's score beats all that a point of another subspace could score, under any "
    "noise up to ε. The *certificate* is the theorem's argument with each point's own correlations, and it alone "
    "counts a selection whatever came before. All of these need the true clusters. "
    "They are proved in docs/theory.md, in the project's source."
)


def _shown(table: pd.DataFrame) -> tuple[str, float, pd.DataFrame]:
    """The name of the size that is shown, its noise level nearest the paper's least, and its means."""
    size = size_to_show(table)
    epsilon = min(table["epsilon"].unique(), key=lambda level: abs(level - PAPER_NOISE))
    means = table[table["size"] == size].groupby(_KEYS[1:]).mean(numeric_only=True)
    return markdown.escape(size_name(size)), epsilon, means


@if_run
def section(run: ResultFolder, figure: str) -> Iterator[str]:
    table = run.table("theorem", "guaranteed_margin").rows
    opening = [*_prediction(*_shown(table)), *_misses(table)] if bound_in(table) is PREDICTION else [_OLDER]
    yield "## How long do the neighbours stay correct?"
    yield " ".join([*opening, "[The details](DETAILS.md#the-bounds) have the numbers."])
    yield figure


@if_run
def details(run: ResultFolder) -> Iterator[str]:
    table = run.table("theorem", "guaranteed_margin").rows
    size, epsilon, means = _shown(table)
    fractions = means.xs(epsilon, level="epsilon")
    methods = " / ".join(map(method_label, fractions.index.unique("method")))
    yield "## The bounds"
    yield f"At {size} and ε = {plain(epsilon)}, these are the fractions of the selections of {methods}. {_GUARANTEES}"
    yield markdown.table(_table(fractions, bound_in(table)))
    yield from _whole_points(fractions)


def _prediction(size: str, epsilon: float, means: pd.DataFrame) -> Iterator[str]:
    fractions = means.xs(epsilon, level="epsilon")
    furthest = (means["right_so_far"] - means["expected_at_least"]).abs().max()
    yield (
        f"**The fraction of selections that come before a point's first mistake can be bounded closely.** At {size} "
        f"and ε up to {plain(means.index.unique('epsilon').max())}, our lower bound comes within "
        f"{FRACTION.show(furthest)} of it. In {(means['right_so_far'] > ALL_BUT_PERFECT).sum()} of those {len(means)} "
        "settings the fraction is above 99%."
    )
    yield _PREDICTION
    if {"mp", "omp"} <= set(fractions.index.unique("method")):
        advantages = fractions.xs("mp", level="method") - fractions.xs("omp", level="method")
        affinity = advantages["sdp"].idxmax()
        found, predicted = map(FRACTION.show, advantages.loc[affinity, ["sdp", "sdp_at_least"]])
        if advantages.at[affinity, "sdp"] >= FRACTION.least:
            yield (
                f"It also gives MP's advantage in SDP, which the paper set out to explain: {predicted} at ρ = "
                f"{plain(affinity)} and ε = {plain(epsilon)}, where the trials gave {found}."
            )


def _misses(table: pd.DataFrame) -> Iterator[str]:
    """The settings in which a mean lies outside its band by more than sampling error."""
    settings = table.groupby(_KEYS).ngroups
    places = []
    for real, low, high in PREDICTION.bands:
        for excess in (table[low] - table[real], table[real] - table[high]):
            cases = mean_intervals(table.assign(excess=excess), _KEYS, "excess", ALPHA / (2 * settings)).dropna()
            if cases.empty:
                return
            # Where nearly every selection is correct, ten trials may hold no incorrect one, and so show no spread at
            # all.
            outside = cases[cases["mean"] > cases["half"] + FRACTION.least]
            places += [case_name(_KEYS, values) for values in outside[_KEYS].to_numpy()]
    named = ": " + markdown.escape("; ".join(dict.fromkeys(places))) if places else ""
    yield (
        f"Over all sizes, the selections or the SDP left their band by more than sampling error and half a pp in "
        f"{len(set(places))} of {settings} settings{named}."
    )


def _table(fractions: pd.DataFrame, bound: Bound) -> pd.DataFrame:
    headings = {"guaranteed": "Theorem 3.2", "guaranteed_margin": "the margin", "certified": "the certificate"}
    if fractions["undecided"].any():
        headings["undecided"] = "undecided by the theorem"
    headings |= {column: heading for column, (_, heading) in bound.headings.items()}
    headings |= {"right_so_far": "really before a mistake", "correct": "correct in all"}
    texts = fractions[list(headings)].map(percent).groupby("affinity").agg(" / ".join)
    return texts.rename(columns=headings).rename_axis("ρ").reset_index()


def _whole_points(fractions: pd.DataFrame) -> Iterator[str]:
    if not measured(fractions, "sdp_margin"):
        return
    affinity = fractions.index.unique("affinity").min()
    covered = [
        f"{share:.0%} of {method_label(name)}'s points" for name, share in fractions.loc[affinity, "sdp_margin"].items()
    ]
    yield f"At ρ = {plain(affinity)}, the margin covers all the selections of {markdown.in_prose(covered)}."
