"""The short tables that end a command, and the checks that decide its exit code."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from ssc_cli.errors import counted
from ssc_cli.figures.captions import what_is_compiled
from ssc_cli.figures.sizes import case_axes
from ssc_cli.figures.theorem import bound_in
from ssc_cli.report import benchmark, latex, tuned
from ssc_cli.results.axes import AXES, SYMBOLS, cell_keys, percent, plain, swept_axes
from ssc_cli.results.measures import drawn_scores, measured
from ssc_cli.results.names import method_label
from ssc_cli.results.statistics import distinct_trials, mean_intervals, shares_of_picks
from ssc_cli.results.tables import Tables

_LEMMA_TOLERANCE = 1e-5  # Brute force is a grid search, so it is less accurate than the quartic.
_MAX_ROWS = 40
_AOD = "AoD: the last residual's angle to its subspace, in degrees"
_CCR = "CCR: the share of points in the right cluster"


def by_method(table: pd.DataFrame, keys: list[str], value: str, digits: int = 3) -> pd.DataFrame:
    """A row for each cell and a column for each method, holding 'mean ± 95% half-width'."""
    table = distinct_trials(table)
    keys = [*swept_axes(table), *keys]
    means = mean_intervals(table.assign(data="all"), ["data", *keys, "method"], value)
    means["text"] = [
        f"{mean:.{digits}f}" + (f" ± {half:.{digits}f}" if pd.notna(half) else "")
        for mean, half in zip(means["mean"], means["half"], strict=True)
    ]
    wide = means.pivot(index=keys or "data", columns="method", values="text")[table["method"].unique()]
    wide.index.names = [AXES[key].symbol for key in wide.index.names]
    return wide.rename(columns=method_label).reset_index(drop=not keys, allow_duplicates=True)


def over_all_noise(table: pd.DataFrame, value: str = "ccr") -> pd.DataFrame:
    """`by_method` for each affinity, with a trial's noise levels averaged first."""
    pooled = table.groupby([*swept_axes(table), "affinity", "method", "trial"], sort=False)[value].mean().reset_index()
    return by_method(pooled, ["affinity"], value)


def lemma_summary(tables: Tables) -> pd.DataFrame:
    samples = tables["lemma_samples"]
    bounds = tables["lemma_bounds"]
    outside = ~samples["inner_product"].between(samples["low"] - 1e-9, samples["high"] + 1e-9)

    def gap(prefix: str) -> pd.Series:
        gaps = pd.concat([(bounds[f"{prefix}_{side}"] - bounds[side]).abs() for side in ("low", "high")], axis=1)
        return gaps.max(axis=1).groupby(bounds["epsilon"]).max()

    counts = outside.groupby(samples["epsilon"]).agg(samples="size", outside="sum")
    gaps = {"gap to brute force": gap("searched"), "gap to attained": gap("attained")}
    return counts.assign(**gaps).reset_index().rename(columns=SYMBOLS)


def theorem_summary(table: pd.DataFrame) -> pd.DataFrame:
    """Pooled over affinities."""
    headings = {
        "guaranteed": "guaranteed",
        "undecided": "undecided",
        "guaranteed_stepwise": "by itself",
        "certified": "certified",
        "guaranteed_margin": "margin",
        **{column: heading for column, (heading, _) in bound_in(table).headings.items()},
        "right_so_far": "right so far",
        "correct": "right",
    }
    rows = []
    for (size, epsilon, method), trials in table.groupby(["size", "epsilon", "method"], sort=False):
        shares = shares_of_picks(trials)
        shown = {headings[name]: percent(shares[name]) for name in measured(table, *headings)}
        rows.append({"size": size, "ε": epsilon, "method": method_label(method)} | shown)
    return pd.DataFrame(rows)


def wrong_of_covered(table: pd.DataFrame, share: str, wrong: str) -> str:
    return f"{table[wrong].sum():,.0f} of {(table[share] * table['picks']).round().sum():,.0f}"


def violation_summary(tables: Tables) -> pd.DataFrame:
    """Wrong picks among those that each form covers. Without noise the two forms of (9) are the same."""
    random = tables["theorem"]
    noises = {
        "none (ε = 0)": random[random["epsilon"] == 0],
        "random": random[random["epsilon"] > 0],
        "adversarial": tables.get("theorem_adversarial", random[:0]),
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
        row = {"noise": noise, "picks": f"{table['picks'].sum():,.0f}"}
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
        later = "(10) holds after every pick." if _all_true(table["condition_10"]).all() else "(10) fails."
    return (
        f"In a five-point example with μ = {row['coherence']:.3g}, the printed (9) {printed} (limit "
        f"{plain(row['printed_limit'])}) and the corrected (9) {corrected} (limit {plain(row['corrected_limit'])}). "
        f"{later} "
        f"The first pick is wrong for {' and '.join(map(method_label, wrong)) or 'neither method'}: the outsider "
        f"scores {row['outsider_score']:.4f} against {row['own_score']:.4f}."
    )


def _scores(table: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    for score in drawn_scores(table):
        title = _CCR if score.column == "ccr" else score.subject
        rows = table.dropna(subset=score.column)
        summary = by_method(rows, cell_keys(rows), score.column)
        if len(summary) > _MAX_ROWS and "affinity" in rows:
            yield f"{title}, over all noise levels", over_all_noise(rows, score.column)
        else:
            yield title, summary


def summaries(tables: Tables) -> list[tuple[str, pd.DataFrame]]:
    """(title, table) for each kind of result present."""
    found = []
    table = tables.get("synth_iterations")
    if table is not None:
        last = table[table["m"] == table.groupby("method")["m"].transform("max")]
        found.append((_AOD, by_method(last, ["affinity", "epsilon"], "aod_deg", 1)))
    for name in tables.keys() & {"synth_ccr", "yaleb_ccr", "digits_ccr"}:
        found += _scores(tables[name])
    table = tables.get("yaleb_ccr")
    if table is not None and measured(table, "subspace_error"):
        table = table.dropna(subset="subspace_error")  # The baselines have none.
        found.append(("Subspace-preserving error", by_method(table, ["subjects"], "subspace_error", 4)))
    for name in tables.keys() & {"synth_times", "yaleb_times"}:
        keys = cell_keys(tables[name])[:1]
        cells = tables[name].groupby([*swept_axes(tables[name]), *keys, "method", "trial"], sort=False)
        table = cells["milliseconds"].mean().reset_index()
        found.append(("Time from points to labels, in ms", by_method(table, keys, "milliseconds", 1)))
    if "cost" in tables:
        found.append(("Coding time in ms", by_method(tables["cost"], ["scores", "m_max"], "milliseconds", 1)))
    found = [(f"{title} (± 95% interval)", summary) for title, summary in found]
    if "benchmark" in tables:
        found += benchmark.summaries(tables["benchmark"])
    for name in (name for name in tables if name.endswith("_tuned")):
        summary = tuned.summary(tables[name])
        found += [(f"{tuned.TITLE} (± 95% interval)", summary)] if len(summary) <= _MAX_ROWS else []
    if "lemma_bounds" in tables:
        found.append(("Lemma 3.1", lemma_summary(tables)))
    if "theorem" in tables:
        found.append(("Theorem 3.2: share of picks, over all affinities", theorem_summary(tables["theorem"])))
        found.append(("Wrong picks, of those covered", violation_summary(tables)))
    return found


def latex_tables(tables: Tables) -> dict[str, bytes]:
    """The tuned table, and the mean CCRs of `synth` or `yaleb`, by file name."""
    files = {f"{name}.tex": tuned.as_latex(table).encode() for name, table in tables.items() if name.endswith("_tuned")}
    for command in ("synth", "yaleb"):
        table = tables.get(f"{command}_ccr")
        if table is None:
            continue
        keys = case_axes(table)
        summary = by_method(table, keys, "ccr").fillna("").map(plain)
        title = f"{_CCR}, as the mean of {counted(table['trial'].nunique(), 'trial')} with its 95% interval"
        files[f"{command}.tex"] = latex.tabular(title, summary, len(swept_axes(table) + keys)).encode()
    return files


def remarks(tables: Tables, settings: Mapping[str, Any]) -> list[str]:
    found = [what_is_compiled(settings["methods"], settings) for name in tables if name.endswith("_times")]
    if "theorem_counterexample" in tables:
        found.append(counterexample_sentence(tables["theorem_counterexample"]))
    if "benchmark" in tables:
        found += benchmark.about_features(tables["benchmark"])
    for name, table in tables.items():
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
        return benchmark.failures(tables["benchmark"]) or benchmark.failures(tables.get("benchmark_sweep"), "_sweep")
    for name in (name for name in ("theorem", "theorem_adversarial") if name in tables):
        for column, promise in (
            ("violations", "The corrected Theorem 3.2 guaranteed"),
            ("violations_tight", "The tight form of (9) guaranteed"),
            ("violations_certified", "The certificate covered"),
            ("violations_margin", "The margin covered"),
        ):
            wrong = int(tables[name][column].sum())
            if wrong:
                return f"{promise} {wrong} picks that were wrong. See '{column}' in {name}.csv."
    if "lemma_bounds" in tables:
        summary = lemma_summary(tables)
        gaps = summary[["gap to brute force", "gap to attained"]].max(axis=1) / (1 + summary["ε"]) ** 2
        if summary["outside"].any() or not (gaps < _LEMMA_TOLERANCE).all():
            return "Lemma 3.1 failed its check: a sample is outside the bounds, or they are not the true extremes."
    return None
