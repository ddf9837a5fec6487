"""The report's section "What should I use?", from two sweeps of several methods, and the table behind it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import pandas as pd

from ssc_cli.figures.style import Drawing, render
from ssc_cli.figures.tuned_scores import tuned_methods
from ssc_cli.report import markdown
from ssc_cli.report.claims.rule import FRACTION
from ssc_cli.report.claims.statements import SEPARATED
from ssc_cli.report.markdown import in_prose
from ssc_cli.report.result_folder import if_run
from ssc_cli.report.score_tables import score_table
from ssc_cli.report.studies.folders import Folders
from ssc_cli.report.studies.m_max_sweeps import TELLING_CCR
from ssc_cli.results.axes import case_name, file_name
from ssc_cli.results.names import method_label
from ssc_cli.results.scores import Scores
from ssc_cli.results.table import Table, Tuning

_NEARLY_AS_GOOD = 0.02  # CCR
_FAR = 0.1
_IN_WORDS = {"lsr": "sparsified ridge regression", "tsc": "nearest neighbours"}  # The opening comes before the terms.
_OF_CLUSTER = ["mp", "omp", "damped-mp", "tsc", "lsr", "l1"]  # GOMP is a plug-in, which `cluster` does not take.


@dataclass(frozen=True)
class Contest:
    """One kind of data."""

    name: str
    results: Scores
    flags: str  # that make `cluster` prepare the points as the study did

    @cached_property
    def tuned(self) -> Table:
        return self.results.tables(Tuning.CROSS_VALIDATED)[0]

    @cached_property
    def shown(self) -> Table:
        """The case that stands for it: the most subjects, or the noise at which the best method is nearest 0.9."""
        level = self.tuned.case[-1]
        best = self.tuned.means("ccr", [level])[_OF_CLUSTER].max(axis=1)
        return self.tuned.having(
            level, best.index.max() if level == "subjects" else (best - TELLING_CCR).abs().idxmin()
        )

    @property
    def where(self) -> str:
        return f"{self.name} ({case_name(self.shown.case, self.shown.rows[self.shown.case].iloc[0])})"

    @cached_property
    def scores(self) -> pd.DataFrame:
        ccr, seconds = (self.shown.summarise(metric).set_index("method")["mean"] for metric in ("ccr", "seconds"))
        return pd.DataFrame({"ccr": ccr, "milliseconds": 1000 * seconds}).sort_index()

    def oracle(self, method: str) -> pd.Series:
        """Its best setting in the case that is shown, with that setting's own `ccr` and `seconds`."""
        assert self.results.sweep
        level = self.shown.case[-1]
        sweep = self.results.sweep.having(level, *self.shown.values(level)).having("method", method)
        best = sweep.oracle()
        scores = {metric: best.summarise(metric)["mean"].item() for metric in ("ccr", "seconds")}
        return pd.Series({"setting": best.rows[list(sweep.hyperparameters)].iloc[0].dropna(), **scores})

    def at_its_defaults(self, method: str) -> float:
        level = self.shown.case[-1]
        return self.results.untuned.means("ccr", [level]).at[self.shown.values(level)[0], method]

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
    # Of the times of the methods that have no sweep, only the tuned table is committed.
    times = study.table(f"{experiment}_tuned", "seconds", methods=[*_OF_CLUSTER, "auto"])
    scores = Scores.of(study.tables | {f"{experiment}_times": times}, experiment, study.settings(experiment))
    sweep = study.table(f"{experiment}_sweep")
    if scores is None or scores.cross_validated is None:
        return
    if experiment == "yaleb":
        yield Contest("faces", scores, f"--pca {study.settings(experiment)['reduced_dim']}")
        return
    for (affinity,), part in sweep.groups(["affinity"]):
        name = f"{'well-separated' if affinity <= SEPARATED[1] else 'close'} subspaces"
        untuned = scores.untuned.having("affinity", affinity)
        yield Contest(name, replace(scores, untuned=untuned, sweep=part), "--no-normalize")


def drawing(contests: list[Contest]) -> Drawing | None:
    panels = {}
    for contest in contests:
        fixed = contest.tuned.case[:-1]
        panels[f"{contest.name.capitalize()}\n{case_name(fixed, contest.tuned.rows[fixed].iloc[0])}"] = contest.tuned
    return partial(render, partial(tuned_methods, panels=panels), "Each method tuned") if panels else None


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
            f"tuned, {'; '.join(clauses)}."
        )


def section(contests: list[Contest], figure: str) -> Iterator[str]:
    if not contests:
        return
    choices = " or ".join(dict.fromkeys(method_label(each.quick_and_good) for each in contests))
    auto_suffices = all(
        each.scores["ccr"].max() - each.scores.at["auto", "ccr"] <= _NEARLY_AS_GOOD for each in contests
    )
    answer = (
        f"Use `auto`. If speed matters and you have true labels to tune on, use {choices}."
        if auto_suffices
        else f"Use {choices}, or `auto` if you have no true labels to tune on."
    )
    yield "## What should I use?"
    yield (
        f"**{answer}** Each row gives the quickest of {in_prose(list(map(method_label, _OF_CLUSTER)))} that comes "
        f"within {100 * _NEARLY_AS_GOOD:.0f} pp of the best of them there. Add its flags to `ssc-repro cluster FILE "
        "-k K`. They are the oracle's for that very case, and the CCR beside them is their own."
    )
    yield markdown.table(pd.DataFrame(map(_recommendation, contests)), as_code=["flags"])
    yield " ".join(sentence for each in contests for sentence in _with_fewer_people(each))
    yield figure
    trials = in_prose([f"{each.tuned.rows['trial'].nunique()} on {each.name}" for each in contests])
    yield (
        "Every method but `auto` is tuned by cross-validation. `auto` was designed with these kinds of data in view. "
        f"Times are on one thread. The trials number {trials}, so this study shows only the large differences. "
        "[All the scores and settings](COMPARISONS.md#every-method-tuned) are on the page of comparisons."
    )


def _with_fewer_people(contest: Contest) -> Iterator[str]:
    if "subjects" not in contest.tuned.case:
        return
    means = contest.tuned.means("ccr", ["subjects"])
    shortfalls = means["mp"] - means[contest.quick_and_good]
    losses = [
        f"{FRACTION.show(gap)} with {people:g} people" for people, gap in shortfalls.items() if gap >= FRACTION.least
    ]
    if losses:
        yield f"On the faces, tuned {method_label(contest.quick_and_good)} is behind tuned MP by {in_prose(losses)}."


def _recommendation(contest: Contest) -> dict[str, str]:
    method = contest.quick_and_good
    oracle = contest.oracle(method)
    flags = [f"--{file_name(key).replace('_', '-')} {value:g}" for key, value in oracle["setting"].items()]
    auto = contest.scores.loc["auto"]
    return {
        "data": contest.where[0].upper() + contest.where[1:],
        "flags": " ".join([f"--method {method}", *flags, contest.flags]),
        "its CCR": f"{oracle['ccr']:.2f} in {1000 * oracle['seconds']:,.0f} ms",
        "at its defaults": f"{contest.at_its_defaults(method):.2f}",
        "auto's": f"{auto['ccr']:.2f} in {auto['milliseconds']:,.0f} ms",
    }


def comparisons(contests: list[Contest]) -> Iterator[str]:
    if not contests:
        return
    yield "## Every method, tuned"
    yield (
        "These are the figures behind [the report's advice](REPORT.md#what-should-i-use): the cross-validated CCR with "
        "its 95% confidence interval, and then the oracle's setting with its own, optimistic score. "
        "† is untuned. All the methods share these few trials. The report's "
        "differences between MP and OMP come from many more, and are the ones to quote."
    )
    for table in filter(None, (score_table(each.results, "ccr", Tuning.CROSS_VALIDATED) for each in contests)):
        yield markdown.table(table.as_text(" "))
    ends = [
        f"{method_label(method)} with {file_name(key)} {value:g}"
        for each in contests
        for method, key, value in (each.results.sweep.rising_ends() if each.results.sweep else ())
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
