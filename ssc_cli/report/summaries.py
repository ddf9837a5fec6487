"""The short tables that end a command, and the checks that decide its exit code."""

from collections.abc import Iterator, Mapping
from itertools import chain, product
from typing import Any, NamedTuple

import pandas as pd

from ssc_cli.figures.captions import what_is_compiled
from ssc_cli.figures.sizes import evenly_spaced, last_iteration
from ssc_cli.figures.theorem import bound_in
from ssc_cli.report import benchmark, latex, markdown
from ssc_cli.report.score_tables import ScoreTable, by_method, tables_of
from ssc_cli.results.axes import displayed_as, distinct_stems, percent, plain
from ssc_cli.results.metrics import main_metrics, measured, metric_named
from ssc_cli.results.names import method_label
from ssc_cli.results.scores import Scores
from ssc_cli.results.statistics import fractions_of_selections
from ssc_cli.results.table import Tables, Tuning

_LEMMA_TOLERANCE = 1e-5  # Brute force is a grid search, so it is less accurate than the quartic.
_MAX_ROWS = 40
_AOD = "AoD: the last residual's angle to its subspace, in degrees"
_INTERVAL = " (± 95% confidence interval)"
_FILE_ENDINGS = {Tuning.NONE: "", Tuning.CROSS_VALIDATED: "_tuned", Tuning.ORACLE: "_oracle"}
_OF_THE_GRAPH = ("neighbours", "purity", "degree")  # They describe a graph, and do not score it.


class Shown(NamedTuple):
    title: str
    frame: pd.DataFrame
    keys: int  # The first so many columns name the rows.
    note: str = ""


def lemma_summary(tables: Tables) -> pd.DataFrame:
    samples = tables["lemma_samples"].rows
    bounds = tables["lemma_bounds"].rows
    outside = ~samples["inner_product"].between(samples["low"] - 1e-9, samples["high"] + 1e-9)

    def gap(prefix: str) -> pd.Series:
        gaps = pd.concat([(bounds[f"{prefix}_{side}"] - bounds[side]).abs() for side in ("low", "high")], axis=1)
        return gaps.max(axis=1).groupby(bounds["epsilon"]).max()

    counts = outside.groupby(samples["epsilon"]).agg(samples="size", outside="sum")
    gaps = {"gap to brute force": gap("searched"), "gap to attained": gap("attained")}
    return counts.assign(**gaps).reset_index().rename(columns={"epsilon": "ε"})


def theorem_summary(table: pd.DataFrame) -> pd.DataFrame:
    """Pooled over affinities."""
    headings = {
        "guaranteed": "guaranteed",
        "undecided": "undecided",
        "guaranteed_stepwise": "by itself",
        "certified": "certified",
        "guaranteed_margin": "margin",
        **{column: heading for column, (heading, _) in bound_in(table).headings.items()},
        "right_so_far": "correct so far",
        "correct": "correct",
    }
    rows = []
    for (size, epsilon, method), trials in table.groupby(["size", "epsilon", "method"], sort=False):
        fractions = fractions_of_selections(trials)
        shown = {headings[name]: percent(fractions[name]) for name in measured(table, *headings)}
        rows.append({"size": size, "ε": epsilon, "method": method_label(method)} | shown)
    return pd.DataFrame(rows)


def wrong_of_covered(table: pd.DataFrame, share: str, wrong: str) -> str:
    return f"{table[wrong].sum():,.0f} of {(table[share] * table['picks']).round().sum():,.0f}"


def violation_summary(tables: Tables) -> pd.DataFrame:
    """Incorrect selections among those that each form covers. Without noise the two forms of (9) are the same."""
    random = tables["theorem"].rows
    noises = {
        "none (ε = 0)": random[random["epsilon"] == 0],
        "random": random[random["epsilon"] > 0],
        "adversarial": tables["theorem_adversarial"].rows if "theorem_adversarial" in tables else random[:0],
    }
    forms = {
        "printed theorem": ("guaranteed_printed", "violations_printed"),
        "corrected theorem": ("guaranteed", "violations"),
        "tight form": ("guaranteed_tight", "violations_tight"),
        "certificate": ("certified", "violations_certified"),
        "margin": ("guaranteed_margin", "violations_margin"),
    }
    rows = []
    for noise, table in noises.items():
        row = {"noise": noise, "selections": f"{table['picks'].sum():,.0f}"}
        for form, (share, wrong) in forms.items():
            row[form] = wrong_of_covered(table, share, wrong) if measured(table, wrong) else "not run"
        rows.append(row)
    return pd.DataFrame(rows)


def _all_true(column: pd.Series) -> pd.Series:
    return column.astype(str).str.lower() == "true"


def counterexample_sentence(table: pd.DataFrame) -> str:
    row = table.iloc[0]
    wrong = table["method"][~_all_true(table["first_pick_correct"])]
    printed, corrected = (
        "holds" if row["coherence"] < row[f"{form}_limit"] else "fails" for form in ("printed", "corrected")
    )
    later = "The check of (10) was not run, so this example refutes nothing."
    if measured(table, "condition_10"):
        later = "(10) holds after every iteration." if _all_true(table["condition_10"]).all() else "(10) fails."
    return (
        f"In a five-point example with μ = {row['coherence']:.3g}, the printed (9) {printed} (limit "
        f"{plain(row['printed_limit'])}) and the corrected (9) {corrected} (limit {plain(row['corrected_limit'])}). "
        f"{later} "
        f"The first neighbour is incorrect for {' and '.join(map(method_label, wrong)) or 'neither method'}: the "
        f"outsider scores {row['outsider_score']:.4f} against {row['own_score']:.4f}."
    )


def summaries(tables: Tables, scores: Scores | None) -> Iterator[Shown]:
    """What the terminal shows."""
    if "synth_iterations" in tables:
        last = last_iteration(tables["synth_iterations"])
        yield Shown(_AOD + _INTERVAL, by_method(last, ["affinity", "epsilon"], "aod_deg", 1), len(last.swept) + 2)
    if scores:
        found = list(_fairest_tables(scores))
        for table in found:
            shown = table.only(evenly_spaced(list(range(len(table.cases))), _MAX_ROWS))
            notes = list(table.notes) if table is found[0] or table.notes[0] != found[0].notes[0] else []
            if len(shown.cases) < len(table.cases):
                notes.append(f"{scores.command}_summary.csv has all {len(table.cases):,} cases.")
            yield Shown(table.title, shown.as_text(), table.cases.shape[1], " ".join(notes))
    if "cost" in tables:
        yield Shown(
            "Coding time in ms" + _INTERVAL, by_method(tables["cost"], ["scores", "m_max"], "milliseconds", 1), 2
        )
    if "lemma_bounds" in tables:
        yield Shown("Lemma 3.1", lemma_summary(tables), 1)
    if "theorem" in tables:
        yield Shown(
            "Theorem 3.2: fraction of selections, over all affinities", theorem_summary(tables["theorem"].rows), 3
        )
        yield Shown("Incorrect selections, of those covered", violation_summary(tables), 1)


def _fairest_tables(scores: Scores) -> Iterator[ScoreTable]:
    """Each metric's tuned form, if it has one. A case that cannot be cross-validated still has its oracle."""
    metrics = [metric.column for metric in main_metrics(scores.summary["metric"].unique())]
    for metric in metrics + ["subspace_error"] * (scores.command == "yaleb"):
        fairest = tables_of(scores, metric, scores.tuning)
        yield from fairest
        if fairest and scores.tuning is Tuning.CROSS_VALIDATED:
            oracle, *_ = tables_of(scores, metric, Tuning.ORACLE)
            tuned = set(map(tuple, fairest[0].cases.to_numpy()))
            others = [row for row, case in enumerate(oracle.cases.to_numpy()) if tuple(case) not in tuned]
            yield from [oracle.only(others)] if others else []


def manuscript_files(scores: Scores) -> dict[str, bytes]:
    """Each metric in each form as LaTeX, and for a benchmark all of them as Markdown too."""
    metrics = [metric for metric in scores.summary["metric"].unique() if metric not in _OF_THE_GRAPH]
    forms = list(product(metrics, Tuning))
    with displayed_as(scores.display_names):
        tables = [tables_of(scores, metric, tuning) for metric, tuning in forms]
    stems = [
        scores.command + _FILE_ENDINGS[tuning] + ("" if metric == "ccr" else f"_{metric_named(metric).stem}")
        for metric, tuning in forms
    ]
    files = {
        f"{stem}.tex": "\n".join(map(latex.tabular, found)).encode()
        for stem, found in zip(distinct_stems(stems), tables, strict=True)
        if found
    }
    if scores.has_sets:
        blocks = []
        for table in chain(*tables):
            blocks += [f"## {markdown.escape(table.title)}", markdown.table(table.as_text(", "))]
            blocks.append(markdown.escape(" ".join(table.notes)))
        blocks += map(markdown.escape, benchmark.about_features(scores.untuned.rows))
        files["benchmark.md"] = markdown.page(blocks)
    return files


def remarks(tables: Tables, settings: Mapping[str, Any]) -> list[str]:
    found = [
        what_is_compiled(settings["methods"], settings)
        for table in tables.values()
        if "seconds" in table.metrics and "methods" in settings
    ]
    if "theorem_counterexample" in tables:
        found.append(counterexample_sentence(tables["theorem_counterexample"].rows))
    if "benchmark" in tables:
        found += benchmark.about_features(tables["benchmark"].rows)
    for name, table in ((name, table.rows) for name, table in tables.items()):
        faults = table.reindex(columns=["unlinked", "unconverged", "surplus_components"])
        graphs = (faults > 0).sum()
        if graphs["unlinked"]:
            found.append(
                f"{name}.csv: {graphs['unlinked']} of {len(table)} graphs had a point with no edge (column 'unlinked')."
            )
        if graphs["unconverged"]:
            points = int(faults["unconverged"].sum())
            found.append(f"{name}.csv: {points:,} points in all did not converge (column 'unconverged').")
        if graphs["surplus_components"]:
            found.append(
                f"{name}.csv: {graphs['surplus_components']} of {len(table)} graphs had more components than clusters."
            )
    return list(filter(None, dict.fromkeys(found)))


def failed_check(tables: Tables) -> str | None:
    """Why the lemma, the theorem or a benchmark's method failed, if one did."""
    if "benchmark" in tables:
        return benchmark.failures(tables)
    for name in (name for name in ("theorem", "theorem_adversarial") if name in tables):
        for column, promise in (
            ("violations", "The corrected Theorem 3.2 guaranteed"),
            ("violations_tight", "The tight form of (9) guaranteed"),
            ("violations_certified", "The certificate covered"),
            ("violations_margin", "The margin covered"),
        ):
            wrong = int(tables[name].rows[column].sum())
            if wrong:
                return f"{promise} {wrong} selections that were incorrect. See '{column}' in {name}.csv."
    if "lemma_bounds" in tables:
        summary = lemma_summary(tables)
        gaps = summary[["gap to brute force", "gap to attained"]].max(axis=1) / (1 + summary["ε"]) ** 2
        if summary["outside"].any() or not (gaps < _LEMMA_TOLERANCE).all():
            return "Lemma 3.1 failed its check: a sample is outside the bounds, or they are not the true extremes."
    return None
