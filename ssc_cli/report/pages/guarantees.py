"""The report's section "What can be guaranteed?"."""

from collections.abc import Iterator

import pandas as pd

from ssc_cli.figures.style import method_label
from ssc_cli.figures.theorem import size_name, size_to_show
from ssc_cli.report import markdown
from ssc_cli.report.claims.rule import ALPHA
from ssc_cli.report.claims.statements import PAPER_NOISE
from ssc_cli.report.summaries import wrong_of_covered
from ssc_cli.results.axes import cell_name, plain
from ssc_cli.results.statistics import mean_intervals
from ssc_cli.results.tables import Tables

_NEXT_TO_NOTHING = 0.01  # of the picks
_HEADINGS = {
    "guaranteed": "Theorem 3.2",
    "guaranteed_margin": "the margin",
    "expected_at_least": "the chance",
    "right_so_far": "really right",
}
_MEANING = (
    "That is by the *margin*, which asks whether a pick's score beats all that a point of another subspace could "
    "score, under any noise. A second bound, the *chance*, limits how often random points of other subspaces win, so "
    "it holds on average in the paper's random model."
)
_LIMITS = (
    "Like the theorem, both need the true clusters, so neither can be checked on unlabelled data. The manual's page on "
    "the theory has the proofs."
)


def section(tables: Tables, figure: str) -> list[str]:
    if "guaranteed_margin" not in tables.get("theorem", ()):
        return []
    table = tables["theorem"]
    size = size_to_show(table)
    levels = table["epsilon"].unique()
    epsilon = min(levels, key=lambda level: abs(level - PAPER_NOISE))
    rows = table[(table["size"] == size) & (table["epsilon"] == epsilon)]
    shares = rows.groupby(["affinity", "method"])[list(_HEADINGS)].mean()
    where = f"At {markdown.escape(size_name(size))} and ε = {plain(epsilon)}"
    methods = " / ".join(map(method_label, shares.index.unique("method")))
    return [
        "## What can be guaranteed?",
        " ".join([*_answer(where, shares), _LIMITS]),
        figure,
        f"{where}, as shares of the picks of {methods}, each pick counted only with all the earlier ones:",
        markdown.table(_table(shares)),
        " ".join(_checks(tables)),
    ]


def _answer(where: str, shares: pd.DataFrame) -> Iterator[str]:
    affinity, method = shares["guaranteed_margin"].idxmax()
    best = shares.loc[affinity, method]
    yield (
        f"**{where}, {best['guaranteed_margin']:.0%} of {method_label(method)}'s picks at ρ = {plain(affinity)} can be "
        f"guaranteed to be right, where Theorem 3.2 guarantees {best['guaranteed']:.0%}.**"
    )
    yield _MEANING
    gains = shares["expected_at_least"] - shares["guaranteed_margin"]
    if gains.max() >= _NEXT_TO_NOTHING:
        affinity, method = gains.idxmax()
        best = shares.loc[affinity, method]
        yield (
            f"At ρ = {plain(affinity)} the margin covers {best['guaranteed_margin']:.0%} of {method_label(method)}'s "
            f"picks, but the chance still promises {best['expected_at_least']:.0%} on average."
        )
    most_covered = shares[["guaranteed_margin", "expected_at_least"]].max(axis=1).groupby("affinity").max()
    silent = [plain(affinity) for affinity in most_covered.index[most_covered < _NEXT_TO_NOTHING]]
    if silent:
        yield f"At ρ = {markdown.in_prose(silent)}, neither covers even {_NEXT_TO_NOTHING:.0%}."


def _table(shares: pd.DataFrame) -> pd.DataFrame:
    texts = shares.map("{:.1%}".format).groupby("affinity").agg(" / ".join)
    return texts.rename(columns=_HEADINGS).rename_axis("ρ").reset_index()


def _checks(tables: Tables) -> Iterator[str]:
    table = tables["theorem"]
    wrong = wrong_of_covered(table, "guaranteed_margin", "violations_margin")
    yield f"Over all sizes and noise levels, {wrong} picks within the margin were wrong."
    if "theorem_adversarial" in tables:
        wrong = wrong_of_covered(tables["theorem_adversarial"], "guaranteed_margin", "violations_margin")
        yield f"Under attack, {wrong} were."
    keys = ["size", "affinity", "epsilon", "method"]
    table = table.assign(excess=table["expected_at_least"] - table["right_so_far"])
    excess = mean_intervals(table, keys, "excess", ALPHA / table.groupby(keys).ngroups).dropna()
    if excess.empty:
        return
    too_high = excess[excess["mean"] > excess["half"] + 1e-6]
    places = [cell_name(keys, values) for values in too_high[keys].to_numpy()]
    yield (
        f"The chance promised more than the trials gave, beyond sampling error, in {len(places)} of {len(excess)} "
        f"settings{': ' + markdown.escape('; '.join(places)) if places else ''}."
    )
