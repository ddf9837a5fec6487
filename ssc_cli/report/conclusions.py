"""The sentence or two that end an experiment: what it showed."""

from dataclasses import replace
from typing import Any

import pandas as pd

from ssc_cli.errors import counted
from ssc_cli.figures.captions import span_of
from ssc_cli.figures.sizes import last_iteration
from ssc_cli.report.markdown import in_prose
from ssc_cli.results.axes import case_name, percent
from ssc_cli.results.names import method_label
from ssc_cli.results.scores import Scores
from ssc_cli.results.statistics import fractions_of_selections, group_numbers
from ssc_cli.results.table import Tables, Tuning

_NEGLIGIBLE = 0.0005  # Less would be printed as 0.0 percentage points.
_ONE_TRIAL = "One trial cannot rank the methods; --trials 5 would show how much their scores vary."
_SAME_PEOPLE = "Every trial drew the same people, and one sample cannot rank the methods."
_METRICS = {"ccr": "the CCR", "p_correct": "P_m at the last iteration"}
_PLACES = {"yaleb": "On the faces", "digits": "On the digits", "synth": "On this model"}


def conclusion(tables: Tables, scores: Scores | None) -> str:
    """For the tables of one command, whose checks have passed."""
    if "lemma_bounds" in tables:
        return _lemma(tables)
    if "theorem" in tables:
        return _theorem(tables["theorem"].rows)
    if "cost" in tables:
        return _cost(tables["cost"].rows)
    if scores is None:
        last = last_iteration(tables["synth_iterations"])
        conditions = tuple(key for key in last.conditions if key != "m")
        scores = Scores("synth", replace(last, conditions=conditions, metrics=("p_correct",)))
    return _about_scores(scores)


def _about_scores(scores: Scores) -> str:
    """From the summary's rows in the fairest form, so that it names the winners that the summary does."""
    summary = scores.summary
    metric = scores.untuned.metrics[0]
    rows = summary[(summary["tuning"] == scores.tuning) & (summary["metric"] == metric)].dropna(subset="mean")
    if rows.empty:
        return "No method has a score, so there is nothing to compare."
    case = scores.untuned.case
    if scores.has_sets:
        sentences = [_one_case(scores, where, part) for where, part in _folders(scores, rows).items()]
    elif group_numbers(rows, case).max() == 0:
        where = f"At {case_name(case, rows[case].iloc[0])}" if case else _PLACES[scores.command]
        sentences = [_one_case(scores, where, rows)]
    else:
        sentences = [_several_cases(scores, rows)]
    return " ".join([*sentences, _how_it_was_tuned(scores)])


def _folders(scores: Scores, rows: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Each folder as a whole, or its set if it has only one."""
    found = {}
    for group, sets in scores.untuned.rows.groupby("group", sort=False)["dataset"].unique().items():
        if len(sets) == 1:
            found[f"On {sets[0]}"] = rows[rows["dataset"].isin(sets)]
        else:
            where = f"Over the {len(sets)} sets of {group}" if group else f"Over {len(sets)} sets"
            found[where] = rows[(rows["group"] == group) & rows["dataset"].isna()]
    return {where: part for where, part in found.items() if len(part)}


def _can_rank(scores: Scores, rows: pd.DataFrame) -> bool:
    return scores.tuning is not Tuning.ORACLE and rows["difference_half_width"].notna().any()


def _one_case(scores: Scores, where: str, rows: pd.DataFrame) -> str:
    if not _can_rank(scores, rows):
        return f"{where}, {_unranked(scores, rows)}"
    best = rows.loc[rows["mean"].idxmax()]
    rival = method_label(best["rival"])
    opening = f"{where}, {method_label(best['method'])} has {_METRICS[best['metric']]} {best['mean']:.3f}"
    if best["metric"] == "ccr":
        opening = (
            f"{where}, {method_label(best['method'])} puts {best['mean']:.1%} of the points in the correct cluster"
        )
    if best["difference"] < _NEGLIGIBLE:
        return f"{opening}, and so does {rival}."
    sentence = f"{opening}, {_difference(best)} more than {rival}, the next best."
    return sentence if best["wins"] else f"{sentence} That difference could be chance."


def _several_cases(scores: Scores, rows: pd.DataFrame) -> str:
    case = scores.untuned.case
    cases = group_numbers(rows, case).max() + 1
    if not _can_rank(scores, rows):
        return f"Over the {cases:,} cases, {_unranked(scores, rows)}"
    sentences = []
    winners = rows[rows["wins"].astype(bool)]
    for method, wins in winners.groupby("method", sort=False):
        widest = wins.loc[wins["difference"].idxmax()]
        size = f"{_difference(widest)} over {method_label(widest['rival'])} at {case_name(case, widest[case], rows)}"
        size = f" ({span_of(wins, case)}), by up to {size}" if len(wins) > 1 else f", by {size}"
        sentences.append(f"{method_label(method)} is best in {len(wins):,} of the {cases:,} cases{size}.")
    if len(winners) < cases:
        others = f"the other {cases - len(winners):,}" if sentences else f"any of the {cases:,} cases"
        sentences.append(f"No method is clearly ahead in {others}.")
    units = counted(rows["count"].max(), scores.untuned.unit_name)
    basis = f"That is by {_METRICS[rows['metric'].iloc[0]]} over {units}, and allows for the number of cases."
    return " ".join([*sentences, basis])


def _difference(row: Any) -> str:
    return f"{100 * row['difference']:.1f} ± {100 * row['difference_half_width']:.1f} percentage points"


def _unranked(scores: Scores, rows: pd.DataFrame) -> str:
    """In the order in which the methods ran, which is no ranking."""
    texts = []
    for method, own in rows.groupby("method", sort=False):
        ends = " to ".join(dict.fromkeys(f"{own['mean'].agg(end):.3f}" for end in ("min", "max")))
        setting = own["setting"].iloc[0] if own["setting"].nunique() == 1 else ""
        texts.append(f"{ends} for {method_label(method)}" + (f" ({setting})" if setting else ""))
    sentence = f"{_METRICS[rows['metric'].iloc[0]]} is {in_prose(texts)}."
    if len(texts) == 1 or rows["count"].max() > 1:
        return sentence
    return f"{sentence} {_ONE_TRIAL if scores.untuned.rows['trial'].nunique() == 1 else _SAME_PEOPLE}"


def _how_it_was_tuned(scores: Scores) -> str:
    if scores.tuning is Tuning.NONE:
        return "No method was tuned."
    untuned = [method_label(method) for method in scores.tables(scores.tuning)[0].untuned_methods]
    exception = f", but {in_prose(untuned)} {'were' if untuned[1:] else 'was'} not tuned" if untuned else ""
    if scores.tuning is Tuning.ORACLE:
        return f"These are the oracle's scores, whose settings were chosen on the very same data{exception}."
    return f"Each method was tuned by cross-validation{exception}."


def _lemma(tables: Tables) -> str:
    return (
        f"Lemma 3.1 held: all {len(tables['lemma_samples'].rows):,} noisy inner products lie within its bounds. The "
        "bounds are also tight, since a search for the worst noise reaches them."
    )


def _theorem(table: pd.DataFrame) -> str:
    fractions = fractions_of_selections(table)
    return (
        "The corrected Theorem 3.2 held: no selection that it guarantees was incorrect. It guarantees "
        f"{fractions['guaranteed']:.1%} of the {table['picks'].sum():,.0f} selections, and the margin "
        f"{fractions['guaranteed_margin']:.1%}. Of all the selections, "
        f"{fractions['right_so_far']:.1%} came before their point's first mistake, and the bounds on that fraction "
        f"were {percent(fractions['expected_at_least'])} to {percent(fractions['expected_at_most'])}."
    )


def _cost(table: pd.DataFrame) -> str:
    fastest = table[table["scores"] == "fastest"]
    seconds = fastest.pivot_table("seconds", "m_max", "method")
    ratios = seconds["omp"] / seconds["mp"]
    at_largest_m_max = f"With {ratios.index[-1]:g} iterations, OMP takes {ratios.iloc[-1]:.2f} times as long as MP"
    if len(ratios) == 1:
        return f"{at_largest_m_max}."
    return f"{at_largest_m_max}, and with {ratios.index[0]:g} it takes {ratios.iloc[0]:.2f} times as long."
