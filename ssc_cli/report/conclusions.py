"""The sentence or two that end an experiment: what it showed."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ssc_cli.errors import counted
from ssc_cli.report.markdown import in_prose
from ssc_cli.results.axes import SIZES, cell_name, own_name, percent, swept_axes
from ssc_cli.results.names import method_label, untuned_methods
from ssc_cli.results.statistics import distinct_trials, mean_intervals, shares_of_picks
from ssc_cli.results.tables import Tables

_NEGLIGIBLE = 0.05  # percentage points; less would be printed as 0.0
_MOST_TELLING_FIRST = (
    *("synth_tuned", "yaleb_tuned", "benchmark_tuned"),
    *("synth_ccr", "yaleb_ccr", "benchmark", "digits_ccr", "synth_iterations"),
)
_ONE_TRIAL = "One trial cannot rank the methods; --trials 5 would show how much their scores vary."
_SAME_PEOPLE = "Every trial drew the same people, and one sample cannot rank the methods."


@dataclass(frozen=True)
class _Lead:
    """The best method's over the next best, in percentage points."""

    best: str
    second: str
    points: float
    half_width: float  # of its 95% interval
    is_clear: bool  # of every other method

    @property
    def size(self) -> str:
        return f"{self.points:.1f} ± {self.half_width:.1f}"


def conclusion(tables: Tables) -> str:
    """For the tables of one command, whose checks have passed."""
    if "lemma_bounds" in tables:
        return _lemma(tables)
    if "theorem" in tables:
        return _theorem(tables["theorem"])
    if "cost" in tables:
        return _cost(tables["cost"])
    name = next(name for name in _MOST_TELLING_FIRST if name in tables)
    table = tables[name]
    if name == "synth_iterations":
        return _by_affinity(table, "p_correct", "the share of right picks")
    if name.startswith("synth"):
        return _by_affinity(table, "ccr", "the CCR")
    if name.startswith("yaleb"):
        answer = _on_faces(table)
    elif name == "digits_ccr":
        answer = _overall(table, "trial", "On the digits")
    elif len(sets := table["dataset"].unique()) == 1:
        answer = _overall(table, "trial", f"On {sets[0]}")
    else:
        answer = _overall(table, "dataset", f"Over {len(sets)} sets")
    return f"{answer} That is {_tuning(table)}." if "tuned" in table else answer


def _tuning(table: pd.DataFrame) -> str:
    if "tuned" not in table:
        return "with no method tuned"
    others = "sets" if "dataset" in table else "trials"
    untuned = untuned_methods(table)
    exception = f", but {in_prose(untuned)} {'were' if untuned[1:] else 'was'} not tuned" if untuned else ""
    return f"with each method tuned on other {others}{exception}"


def _means(table: pd.DataFrame, unit: str, value: str) -> pd.DataFrame:
    """A row for each trial or set, and a column for each method, the best first."""
    means = table.pivot_table(value, unit, "method").rename(columns=method_label)
    return means[means.mean().sort_values(ascending=False, kind="stable").index]


def _lead(means: pd.DataFrame) -> _Lead:
    best, second, *_ = means.columns
    differences = 100 * means.drop(columns=best).rsub(means[best], axis=0)
    leads = mean_intervals(differences.stack().reset_index(name="lead"), ["method"], "lead").set_index("method")
    is_clear = ((leads["mean"] >= _NEGLIGIBLE) & (leads["mean"] > leads["half"])).all()
    return _Lead(best, second, leads.at[second, "mean"], leads.at[second, "half"], is_clear)


def _scores(table: pd.DataFrame, value: str) -> str:
    """In the order in which the methods ran, which is no ranking."""
    means = table.groupby("method", sort=False)[value].mean()
    return in_prose([f"{mean:.3f} for {method_label(method)}" for method, mean in means.items()])


def _overall(table: pd.DataFrame, unit: str, where: str, why_unranked: str = _ONE_TRIAL) -> str:
    means = _means(table, unit, "ccr")
    shares = means.mean()
    if len(shares) == 1:
        return f"{where}, {shares.index[0]} puts {shares.iloc[0]:.1%} of the points in the right cluster."
    if len(means.dropna()) < 2:
        return f"{where}, the CCR is {_scores(table, 'ccr')}. {why_unranked}"
    lead = _lead(means)
    opening = f"{where}, {lead.best} puts {shares.iloc[0]:.1%} of the points in the right cluster"
    if lead.points < _NEGLIGIBLE:
        return f"{opening}, and so does {lead.second}."
    sentence = f"{opening}, {lead.size} percentage points more than {lead.second}, the next best."
    return sentence if lead.is_clear else f"{sentence} That lead could be chance."


def _on_faces(table: pd.DataFrame) -> str:
    why_unranked = _ONE_TRIAL if table["trial"].nunique() == 1 else _SAME_PEOPLE
    return _overall(distinct_trials(table), "trial", "On the faces", why_unranked)


def _by_affinity(table: pd.DataFrame, value: str, measure: str) -> str:
    table = table.dropna(subset=value)
    if table.empty:
        return "No point made a pick, so there is nothing to compare."
    if swept_axes(table):
        return _by_size(table, value, measure)
    if table["method"].nunique() == 1:
        method = method_label(table["method"].iloc[0])
        tuning = f", {_tuning(table)}" if "tuned" in table else ""
        return f"For {method}, {measure} is {table[value].mean():.3f}, averaged over all that was run{tuning}."
    if table["trial"].nunique() == 1:
        return f"Over all that was run, {measure} is {_scores(table, value)}. {_ONE_TRIAL}"
    if "affinity" not in table:
        return f"{_overall(table, 'trial', 'On this model')} {_basis(table, measure)}"
    leads = defaultdict(list)
    for affinity, rows in table.groupby("affinity"):
        means = _means(rows, "trial", value)
        if means.shape[1] > 1:
            lead = _lead(means)
            leads[lead.best if lead.is_clear else None].append((f"{affinity:.3g}", lead))
    clauses = []
    for winner, found in leads.items():
        where = f"at affinity {in_prose([affinity for affinity, _ in found])}"
        widest = max((lead for _, lead in found), key=lambda lead: lead.points)
        if winner is None:
            clauses.append(f"no method is clearly ahead {where}")
        else:
            size = widest.size if len(found) == 1 else f"up to {widest.size}"
            clauses.append(f"{winner} is best {where}, by {size} percentage points over {widest.second}")
    sentence = "; ".join(clauses)
    if sentence.startswith("no method"):
        sentence = f"N{sentence[1:]}"
    return f"{sentence}. {_basis(table, measure)}"


def _by_size(table: pd.DataFrame, value: str, measure: str) -> str:
    """Each size and affinity is judged by itself."""
    keys = [*swept_axes(table), *table.filter(["affinity"])]
    axes = in_prose(list(dict.fromkeys("size" if key in SIZES else own_name(key) for key in keys)))
    if table["method"].nunique() == 1 or table["trial"].nunique() == 1:
        means = table.groupby([*keys, "method"], sort=False)[value].mean().groupby("method", sort=False)
        ranges = [f"{each.min():.3f} to {each.max():.3f} for {method_label(method)}" for method, each in means]
        ending = f" {_ONE_TRIAL}" if len(ranges) > 1 else ""
        return f"From one {axes} to another, {measure} runs from {in_prose(ranges)}.{ending}"
    settings = {cell: _means(rows, "trial", value) for cell, rows in table.groupby(keys)}
    by_winner: dict[str, dict[Any, _Lead]] = defaultdict(dict)
    for cell, means in settings.items():
        if means.shape[1] > 1 and (lead := _lead(means)).is_clear:
            by_winner[lead.best][cell] = lead
    sentences = [f"The run has {len(settings)} settings of {axes}."]
    for winner, leads in by_winner.items():
        cell = max(leads, key=lambda cell: leads[cell].points)
        sentences.append(
            f"{winner} is best in {len(leads)}, and by most at {cell_name(keys, cell)}: {leads[cell].size} percentage "
            f"points over {leads[cell].second}."
        )
    undecided = len(settings) - sum(map(len, by_winner.values()))
    if undecided:
        sentences.append(f"No method is clearly ahead in {undecided}.")
    return f"{' '.join(sentences)} {_basis(table, measure)}"


def _basis(table: pd.DataFrame, measure: str) -> str:
    trials = counted(table["trial"].nunique(), "trial")
    noise = "the noise levels and " if "epsilon" in table else ""
    return f"That is by {measure}, averaged over {noise}{trials}, {_tuning(table)}."


def _lemma(tables: Tables) -> str:
    return (
        f"Lemma 3.1 held: all {len(tables['lemma_samples']):,} noisy inner products lie within its bounds. The bounds "
        "are also tight, since a search for the worst noise reaches them."
    )


def _theorem(table: pd.DataFrame) -> str:
    shares = shares_of_picks(table)
    return (
        "The corrected Theorem 3.2 held: no pick that it guarantees was wrong. It guarantees "
        f"{shares['guaranteed']:.1%} of the {table['picks'].sum():,.0f} picks, and the margin "
        f"{shares['guaranteed_margin']:.1%}. Of all the picks, "
        f"{shares['right_so_far']:.1%} came before their point's first mistake, and the bounds on that share were "
        f"{percent(shares['expected_at_least'])} to {percent(shares['expected_at_most'])}."
    )


def _cost(table: pd.DataFrame) -> str:
    fastest = table[table["scores"] == "fastest"]
    seconds = fastest.pivot_table("seconds", "m_max", "method")
    ratios = seconds["omp"] / seconds["mp"]
    at_most_picks = f"With {ratios.index[-1]:g} picks, OMP takes {ratios.iloc[-1]:.2f} times as long as MP"
    if len(ratios) == 1:
        return f"{at_most_picks}."
    return f"{at_most_picks}, and with {ratios.index[0]:g} it takes {ratios.iloc[0]:.2f} times as long."
