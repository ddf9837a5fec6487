"""The report's section "What should I use?", from two sweeps of several methods, and the table behind it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import pandas as pd

from ssc_cli.figures.style import Drawing, render
from ssc_cli.figures.tuning import each_at_its_best
from ssc_cli.report import markdown, tuned
from ssc_cli.report.claims.statements import SEPARATED
from ssc_cli.report.markdown import in_prose
from ssc_cli.report.result_folder import if_run
from ssc_cli.report.studies.folders import Folders
from ssc_cli.report.studies.tuning import TELLING_CCR
from ssc_cli.results.axes import cell_keys, cell_name, own_name, swept_settings
from ssc_cli.results.names import method_label
from ssc_cli.results.statistics import distinct_trials
from ssc_cli.results.tuning import commonest, groups, rising_ends

_NEARLY_AS_GOOD = 0.02  # CCR
_FAR = 0.1
_IN_WORDS = {"lsr": "ridge regression", "tsc": "nearest neighbours"}  # The opening comes before the terms.
_OF_CLUSTER = ["mp", "omp", "damped-mp", "tsc", "lsr", "l1"]  # GOMP is a plug-in, which `cluster` does not take.


@dataclass(frozen=True)
class Contest:
    """One kind of data, with its rows of a tuned table."""

    name: str
    rows: pd.DataFrame
    sweep: pd.DataFrame
    flags: str  # that make `cluster` prepare the points as the study did

    @cached_property
    def shown(self) -> pd.DataFrame:
        """The rows that stand for it: the most subjects, or the noise at which the best method is nearest 0.9."""
        level = cell_keys(self.rows)[-1]
        best = self.rows.pivot_table("ccr", level, "method")[_OF_CLUSTER].max(axis=1)
        chosen = best.index.max() if level == "subjects" else (best - TELLING_CCR).abs().idxmin()
        return self.rows[self.rows[level] == chosen]

    @property
    def where(self) -> str:
        keys = cell_keys(self.rows)
        return f"{self.name} ({cell_name(keys, self.shown[keys].iloc[0])})"

    @cached_property
    def scores(self) -> pd.DataFrame:
        return self.shown.groupby("method")[["ccr", "milliseconds"]].mean()

    @property
    def quick_and_good(self) -> str:
        scores = self.scores.loc[_OF_CLUSTER]
        return scores.loc[scores["ccr"] >= scores["ccr"].max() - _NEARLY_AS_GOOD, "milliseconds"].idxmin()

    @property
    def best_of_the_papers(self) -> float:
        return self.scores.loc[["mp", "omp"], "ccr"].max()


def contests(studies: Folders) -> list[Contest]:
    return [*_contests(studies, "synth"), *_contests(studies, "yaleb")]


@if_run
def _contests(studies: Folders, experiment: str) -> Iterator[Contest]:
    study = studies[f"{experiment}-advice"]
    rows = distinct_trials(study.table(f"{experiment}_tuned", "milliseconds", methods=[*_OF_CLUSTER, "auto"]))
    sweep = distinct_trials(study.table(f"{experiment}_sweep"))
    if experiment == "yaleb":
        yield Contest("faces", rows, sweep, f"--pca {study.settings(experiment)['reduced_dim']}")
        return
    for affinity, part in rows.groupby("affinity"):
        name = f"{'well-separated' if affinity <= SEPARATED[1] else 'close'} subspaces"
        yield Contest(name, part, sweep[sweep["affinity"] == affinity], "--no-normalize")


def drawing(contests: list[Contest]) -> Drawing | None:
    panels = {}
    for contest in contests:
        fixed = cell_keys(contest.rows)[:-1]
        panels[f"{contest.name.capitalize()}\n{cell_name(fixed, contest.rows[fixed].iloc[0])}"] = contest.rows
    return partial(render, partial(each_at_its_best, panels=panels), "Each method at its best") if panels else None


def headline(contests: list[Contest]) -> Iterator[str]:
    beaten = [each for each in contests if each.scores.at[each.quick_and_good, "ccr"] > each.best_of_the_papers + _FAR]
    clauses = []
    for each in beaten:
        name = _IN_WORDS.get(each.quick_and_good, method_label(each.quick_and_good))
        rate = each.scores.at[each.quick_and_good, "ccr"]
        clauses.append(f"on {each.where}, {name} reaches {rate:.0%} against their {each.best_of_the_papers:.0%}")
    if clauses:
        yield (
            "**Under heavy noise, neither MP nor OMP is [the method to use](#what-should-i-use).** With every method "
            f"at its best, {'; '.join(clauses)}."
        )


def section(contests: list[Contest], figure: str) -> Iterator[str]:
    if not contests:
        return
    choices = " or ".join(dict.fromkeys(method_label(each.quick_and_good) for each in contests))
    auto_suffices = all(
        each.scores["ccr"].max() - each.scores.at["auto", "ccr"] <= _NEARLY_AS_GOOD for each in contests
    )
    answer = (
        f"Use `auto`, or for speed {choices} with a setting that suits your data."
        if auto_suffices
        else f"Use {choices}, or `auto` if you cannot tune."
    )
    yield "## What should I use?"
    yield (
        f"**{answer}** Each row gives the quickest of {in_prose(list(map(method_label, _OF_CLUSTER)))} that comes "
        f"within {100 * _NEARLY_AS_GOOD:.0f} pp of the best of them there. Add its flags to `ssc-repro cluster FILE "
        "-k K`. They suit that very case alone."
    )
    yield markdown.table(pd.DataFrame(map(_recommendation, contests)), as_code=["flags"])
    yield figure
    yield (
        "Every method but `auto` is tuned on other trials than it is scored on. `auto` was designed with these kinds "
        "of data in view. Times are on one thread. With up to "
        f"{max(each.rows['trial'].nunique() for each in contests)} trials, this study shows only the large gaps. "
        "[All the scores and settings](COMPARISONS.md#every-method-at-its-best) are on the page of comparisons."
    )


def _recommendation(contest: Contest) -> dict[str, str]:
    method = contest.quick_and_good
    setting = commonest(contest.shown[contest.shown["method"] == method], swept_settings(contest.rows)).dropna()
    flags = [f"--{own_name(str(key)).replace('_', '-')} {value:g}" for key, value in setting.items()]
    scores = {name: f"{each['ccr']:.2f} in {each['milliseconds']:,.0f} ms" for name, each in contest.scores.iterrows()}
    return {
        "data": contest.where[0].upper() + contest.where[1:],
        "flags": " ".join([f"--method {method}", *flags, contest.flags]),
        "its CCR": scores[method],
        "auto's": scores["auto"],
    }


def comparisons(contests: list[Contest]) -> Iterator[str]:
    if not contests:
        return
    yield "## Every method at its best"
    yield (
        "These are the figures behind [the report's advice](REPORT.md#what-should-i-use): the CCR with its 95% "
        "interval, and the setting that was chosen most often. All the methods share these few trials. The report's "
        "leads of MP over OMP come from many more, and are the ones to quote."
    )
    yield markdown.table(pd.concat(tuned.summary(each.rows) for each in contests))
    ends = [
        f"{method_label(rows['method'].iloc[0])} with {own_name(key)} {value:g}"
        for each in contests
        for rows in groups(each.sweep, [*cell_keys(each.sweep), "method"])
        for key, value in rising_ends(rows, "trial")
        if value != 1  # No count can be less.
    ]
    if ends:
        yield f"In some cases these were still rising at the end of a list: {in_prose(list(dict.fromkeys(ends)))}."
    yield (
        "The times in milliseconds are from points to labels. GOMP is a plain Python script, and the others are "
        "compiled."
    )
    times = pd.DataFrame({each.where: each.scores["milliseconds"].map("{:,.0f}".format) for each in contests})
    yield markdown.table(times.rename(index=method_label).T.rename_axis("data").reset_index())
