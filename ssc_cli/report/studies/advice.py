"""The report's section "What should I use?", and the table behind it."""

from collections.abc import Iterator

import pandas as pd

from ssc_cli.core.coding.methods import Method
from ssc_cli.report import markdown
from ssc_cli.report.markdown import in_prose
from ssc_cli.report.studies.contenders import CONTENDERS, Contest
from ssc_cli.results.axes import cell_name
from ssc_cli.results.names import method_label
from ssc_cli.results.statistics import mean_intervals

_NEARLY_AS_GOOD = 0.02  # CCR
_COMMAND_LINE_METHODS = ["mp", "omp", "damped-mp", "l1"]  # GOMP is a plug-in, which `cluster` does not take.
_HOW = (
    "Each method is at its best setting, chosen on the odd trials and scored on the even ones, and the other way "
    "round. `auto` has no setting chosen, but it was designed with these kinds of data in view. GOMP is the authors' "
    "own sequel, which picks several points in each round. Its time is that of a plain Python script, and the others "
    "are compiled. Times run from points to labels, on one thread."
)


def section(contests: list[Contest], figure: str) -> list[str]:
    if not contests:
        return []
    return [
        "## What should I use?",
        " ".join([_answer(contests), *_damping(contests)]),
        figure,
        f"{_HOW} {_precision(contests)} "
        "[All the scores and times](COMPARISONS.md#every-method-at-its-best) are on the page of comparisons.",
        f"Each row but the last gives the quickest built-in method that comes within {100 * _NEARLY_AS_GOOD:.0f} "
        "pp of the best one there, `auto` aside. Add each row's flags to `ssc-repro cluster FILE -k K`.",
        markdown.table(pd.DataFrame([*map(_recommendation, contests), _if_in_doubt(contests)]), as_code=["flags"]),
    ]


def _answer(contests: list[Contest]) -> str:
    """Whether auto is as good as any tuned method decides the advice."""
    shortfalls = [contest.scores["ccr"].max() - contest.scores.at["auto", "ccr"] for contest in contests]
    choices = in_prose([f"{method_label(_quick_and_good(each))} on {_data(each)}" for each in contests])
    if max(shortfalls) <= _NEARLY_AS_GOOD:
        return f"**Use `auto`, or for speed use {choices}.**"
    return f"**Use {choices}, or `auto` if you cannot tune.**"


def _data(contest: Contest) -> str:
    return f"faces of up to {contest.shown_level:g} people" if contest.is_on_faces else contest.name.lower()


def _precision(contests: list[Contest]) -> str:
    trials = max(contest.rows["trial"].nunique() for contest in contests)
    return f"With up to {trials} trials, this study shows the large gaps, and is not meant to rank MP and OMP."


def _damping(contests: list[Contest]) -> Iterator[str]:
    yield "Damped MP takes only a part of each step, which keeps the AoD small, as the paper advises."
    for contest in contests:
        rates = contest.scores["ccr"]
        sentence = (
            f"On {contest.name.lower()} ({contest.where}), MP and OMP reach {rates['mp']:.2f} and {rates['omp']:.2f}, "
            f"GOMP {rates['GOMP']:.2f} and damped MP {rates['damped-mp']:.2f}"
        )
        if contest.is_on_faces:
            yield f"{sentence}.{_at_its_defaults(contest)}"
        else:
            level = contest.at_shown_level(contest.rows)
            yield f"{sentence}, where the true subspaces would give {level['ccr_known_subspaces'].mean():.2f}."


def _at_its_defaults(contest: Contest) -> str:
    default = Method("damped-mp")
    rate = contest.rate_with(default.name, step=default.setting("step"), m_max=default.steps)
    if rate is None:
        return ""
    loses = contest.scores.at["damped-mp", "ccr"] < contest.scores.at["mp", "ccr"] - _NEARLY_AS_GOOD
    verdict = "**There damping loses,** and" if loses else "There,"
    return f" {verdict} at its defaults damped MP gets {rate:.2f}."


def _quick_and_good(contest: Contest) -> str:
    scores = contest.scores.loc[_COMMAND_LINE_METHODS]
    good = scores[scores["ccr"] >= scores["ccr"].max() - _NEARLY_AS_GOOD]
    return good["seconds"].idxmin()


def _recommendation(contest: Contest) -> dict[str, str]:
    method = _quick_and_good(contest)
    scores = contest.scores.loc[method]
    settings = contest.run_settings["method_settings"][scores["setting"]]
    flags = [f"--{key.replace('_', '-')} {value:g}" for key, value in settings.items() if value and key != "method"]
    # The study's own preparation, where `cluster` would differ.
    pca = contest.run_settings.get("reduced_dim")
    if pca:
        flags.append(f"--pca {pca}")
    if not contest.is_on_faces:
        flags.append("--no-normalize")
    return {
        "data": f"{contest.name} ({contest.where})",
        "flags": " ".join([f"--method {method}", *flags]),
        "CCR": f"{scores['ccr']:.2f}",
        "time, ms": f"{1000 * scores['seconds']:,.0f}",
    }


def _if_in_doubt(contests: list[Contest]) -> dict[str, str]:
    scores = [contest.scores.loc["auto"] for contest in contests]
    return {
        "data": "Any of those, with no labels to tune on",
        "flags": "--method auto",
        "CCR": "; ".join(f"{each['ccr']:.2f}" for each in scores),
        "time, ms": "; ".join(f"{1000 * each['seconds']:,.0f}" for each in scores),
    }


def comparisons(contests: list[Contest]) -> list[str]:
    if not contests:
        return []
    rates = []
    settings = []
    for contest in contests:
        means = mean_intervals(contest.tuned, [*contest.keys, "method"], "ccr")
        means["text"] = [f"{each.mean:.3f} ± {each.half:.3f}" for each in means.itertuples()]
        for values, rows in means.groupby(contest.keys):
            rates.append({"data": cell_name(contest.keys, values)} | dict(rows[["method", "text"]].to_numpy()))
        chosen = {name: f"{each['setting']}: {1000 * each['seconds']:,.0f}" for name, each in contest.scores.iterrows()}
        settings.append({"data": contest.where} | chosen)
    return [
        "## Every method at its best",
        "These are the figures behind [the report's advice](REPORT.md#what-should-i-use), which says how the settings "
        "were chosen. The first table gives CCR, with 95% intervals.",
        markdown.table(pd.DataFrame(rates)[["data", *CONTENDERS]].rename(columns=method_label)),
        "The second gives the setting that did best, and the method's time in milliseconds. In brackets are the picks "
        "of MP and OMP, GOMP's picks a round and rounds, damped MP's `step` and picks, and the `gamma` of ℓ1.",
        markdown.table(pd.DataFrame(settings).rename(columns=method_label)),
    ]
