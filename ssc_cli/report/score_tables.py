"""The tables of scores that people read. The terminal, Markdown and LaTeX all show these, from a run's summary."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from ssc_cli.errors import counted
from ssc_cli.figures.benchmark import row_names
from ssc_cli.results.axes import axis, plain, sort_key
from ssc_cli.results.metrics import metric_named
from ssc_cli.results.names import method_label
from ssc_cli.results.scores import Scores
from ssc_cli.results.table import Table, Tuning

UNTUNED_MARK = "†"
_UNSEEN = 0.0005  # A difference that three digits do not show.
_SHORT_LINE = 30  # letters
_CCR = "CCR: the fraction of points in the correct cluster"
_MEANING = {
    Tuning.NONE: "Untuned: each method is as it was configured.",
    Tuning.CROSS_VALIDATED: "Cross-validated: tuned by the CCR without the {} that is scored.",
    Tuning.ORACLE: "Oracle: the setting with the best CCR on these very data, so its scores are optimistic.",
}


class Entry(NamedTuple):
    score: str = ""
    settings: tuple[str, ...] = ()  # the lines under it
    is_best: bool = False  # or not told apart from the best


@dataclass(frozen=True)
class ScoreTable:
    title: str
    cases: pd.DataFrame  # the texts that name each row
    entries: pd.DataFrame  # an `Entry` for each row and method
    notes: Sequence[str] = ()

    def as_text(self, separator: str = "\n") -> pd.DataFrame:
        texts = self.entries.map(lambda entry: separator.join([entry.score, *entry.settings]))
        return pd.concat([self.cases, texts], axis=1)

    def only(self, rows: Sequence[int]) -> "ScoreTable":
        return ScoreTable(self.title, self.cases.iloc[list(rows)], self.entries.iloc[list(rows)], self.notes)


def with_interval(mean: float, half_width: float = math.nan, digits: int = 3) -> str:
    """A very small or large number keeps three significant digits."""
    form = f".{digits}f"
    if 0 < abs(mean) < 10 ** (1 - digits):
        form = f".{2 - math.floor(math.log10(abs(mean)))}f" if abs(mean) >= 1e-4 else ".2e"
    elif abs(mean) >= 1e7:
        form = ".2e"
    text = format(mean, form) + (f" ± {half_width:{form}}" if pd.notna(half_width) else "")
    return text if mean >= 0 else f"−{text[1:]}"


def _score(mean: float, half_width: float, failed: int, count: int, digits: int) -> str:
    if failed:
        return f"failed on {failed}" if count else "failed"
    return with_interval(mean, half_width, digits)


def by_method(table: Table, by: Sequence[str], metric: str, digits: int = 3) -> pd.DataFrame:
    """A row for each value of `by` at each size, and a column for each method, with its mean and interval."""
    keys = [*table.swept, *by]
    summary = table.summarise(metric, keys)
    scores = summary[["mean", "half", "failed", "count"]].itertuples(index=False)
    summary["entry"] = [Entry(_score(mean, half, failed, count, digits)) for mean, half, failed, count in scores]
    return ScoreTable("", *_laid_out(summary, keys, table.methods)).as_text()


def _laid_out(rows: pd.DataFrame, keys: list[str], methods: list[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The cases' names and their entries. Rows are found by their values, and the text is made last."""
    cases = list(map(tuple, rows[keys].to_numpy(object)))
    entries = dict(zip(zip(cases, rows["method"], strict=True), rows["entry"], strict=True))
    ordered = list(dict.fromkeys(cases))
    if "row" not in keys:  # A benchmark's sets stay as they were listed.
        ordered.sort(key=lambda case: list(map(sort_key, case)))
    values = [rows[key].unique() for key in keys]
    names = pd.DataFrame(
        [list(map(plain, case, values)) for case in ordered], columns=[axis(key).symbol for key in keys]
    )
    methods = [method for method in methods if method in set(rows["method"])]
    grid = {method_label(method): [entries.get((case, method), Entry()) for case in ordered] for method in methods}
    return names, pd.DataFrame({name: pd.Series(column, dtype=object) for name, column in grid.items()})


def score_table(scores: Scores, metric: str, tuning: Tuning, with_intervals: bool = True) -> ScoreTable | None:
    """A cross-validated score is a blend of settings, so the oracle's setting stands under it, with its own score."""
    summary = scores.summary[scores.summary["metric"] == metric]
    keys = scores.untuned.case
    if scores.has_sets:
        summary, keys = _benchmark_rows(summary, scores.untuned.rows), ["row", "K"]
    rows = summary[summary["tuning"] == tuning]
    if rows.empty:
        return None
    digits = metric_named(metric).digits
    oracles = summary[summary["tuning"] == Tuning.ORACLE].to_dict("records") if tuning is Tuning.CROSS_VALIDATED else []
    oracle_of = {tuple(row[key] for key in (*keys, "method")): row for row in oracles}
    entries = []
    for row in rows.to_dict("records"):
        half_width = row["half_width"] if with_intervals else math.nan
        score = _score(row["mean"], half_width, row["failed"], row["count"], digits)
        if tuning is not Tuning.NONE and not row["tuned"]:
            score += UNTUNED_MARK
        oracle = oracle_of.get(tuple(row[key] for key in (*keys, "method")))
        is_best = tuning is Tuning.CROSS_VALIDATED and -row["difference"] <= max(_UNSEEN, row["difference_half_width"])
        entries.append(Entry(score, tuple(_setting_lines(row, oracle, digits)), is_best))
    cases, grid = _laid_out(rows.assign(entry=pd.Series(entries, rows.index, object)), keys, scores.untuned.methods)
    subject = _CCR if metric_named(metric).name == "CCR" else metric_named(metric).subject or metric_named(metric).name
    subject = f"{subject}, in seconds" if metric == "seconds" else subject
    notes = list(_notes(scores, rows, tuning))
    return ScoreTable(f"{subject}; {tuning.words}", cases.rename(columns={"row": "set"}), grid, notes)


def _setting_lines(row: dict[str, Any], oracle: dict[str, Any] | None, digits: int) -> Iterator[str]:
    has_oracle = oracle is not None and oracle["setting"] != "" and not oracle["failed"]
    if row["setting_shown"]:
        yield row["setting_shown"]
    if oracle and has_oracle:
        score = f"oracle: {with_interval(oracle['mean'], digits=digits)}"
        if oracle["setting"] == row["setting"]:
            yield "oracle: the same"
        elif len(line := f"{score} at {oracle['setting_shown']}") <= _SHORT_LINE:
            yield line
        else:
            yield from (f"{score} at", oracle["setting_shown"])


def _notes(scores: Scores, rows: pd.DataFrame, tuning: Tuning) -> Iterator[str]:
    unit = "set" if scores.has_sets else scores.untuned.unit_name
    yield _MEANING[tuning].format(unit)
    if tuning is Tuning.CROSS_VALIDATED:
        yield _MEANING[Tuning.ORACLE]
    if rows["half_width"].notna().any():
        counts = f"{'up to ' * (rows['count'].nunique() > 1)}{counted(rows['count'].max(), unit)}"
        of_sets = "± is a 95% confidence interval: a set's is over its shuffles only, and a mean's is over the sets."
        yield of_sets if scores.has_sets else f"Means of {counts}, with 95% confidence intervals."
    if tuning is not Tuning.NONE and not rows["tuned"].all():
        yield f"{UNTUNED_MARK} has no sweep, and is untuned."


def _benchmark_rows(summary: pd.DataFrame, runs: pd.DataFrame) -> pd.DataFrame:
    """Each set, unless its folder is large, and each folder of several, with their names as `row` and `K`."""
    sizes = summary["group"].map(runs.groupby("group")["dataset"].nunique())
    listed = runs.loc[row_names(runs) == runs["dataset"], "dataset"]
    is_a_folder = summary["dataset"].isna()
    means = "mean of " + sizes.astype(str)
    means = means.where(summary["group"] == "", summary["group"] + " (" + means + ")")
    names = summary["dataset"].astype(object).mask(is_a_folder, means)
    clusters = summary["clusters"].map("{:.0f}".format).mask(is_a_folder, "")
    return summary.assign(row=names, K=clusters)[summary["dataset"].isin(listed) | (is_a_folder & (sizes > 1))]


def error_tables(folders: Table) -> Iterator[ScoreTable]:
    """Each folder's mean and median error by its sets' number of clusters, as the field reports Hopkins 155."""
    clusters = folders.rows.groupby("dataset")["clusters"].first()
    for (group,), folder in folders.where(folders.rows["group"] != "").groups(["group"]):
        sets = folder.per_unit("ccr")
        errors = sets.assign(error=100 * (1 - sets["value"].mask(sets["failed"])))
        errors = errors.pivot(index="unit", columns="method", values="error")[folder.methods]
        parts = {f"{k} clusters": part for k, part in errors.groupby(clusters)}
        parts = (parts if len(parts) > 1 else {}) | {"all": errors}
        statistics = [(name, part, statistic) for name, part in parts.items() for statistic in ("mean", "median")]
        cases = pd.DataFrame([[f"{name} ({len(part)})", each] for name, part, each in statistics])
        entries = pd.DataFrame([part.apply(_error, args=(statistic,)) for _, part, statistic in statistics])
        untuned = folder.untuned_methods
        entries = entries.map(Entry).rename(columns=method_label)
        notes = [_MEANING[folder.tuning].format("set")]
        notes += [f"Untuned: {', '.join(map(method_label, untuned))}."] if untuned else []
        title = f"Clustering error on {group}; {folder.tuning.words}"
        yield ScoreTable(title, cases.set_axis(["sets", "error, %"], axis=1), entries, notes)


def _error(errors: pd.Series, statistic: str) -> str:
    """A summary that left out a failure would flatter the method, so there is none."""
    return f"failed on {errors.isna().sum()}" if errors.isna().any() else f"{errors.agg(statistic):.2f}"


def tables_of(scores: Scores, metric: str, tuning: Tuning) -> list[ScoreTable]:
    """All that show this metric in this form."""
    table = score_table(scores, metric, tuning)
    if table is None:
        return []
    return [table, *(error_tables(scores.tables(tuning)[-1]) if scores.has_sets and metric == "ccr" else ())]
