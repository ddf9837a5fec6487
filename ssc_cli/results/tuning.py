"""Hyperparameter tuning by cross-validation: no unit is scored at a setting that it helped to choose.

Trials are split into halves. One split would be a lottery, so the scores are averaged over many. Data sets are fewer
and unlike one another, so one is left out at a time, and each then has one real setting and its real score.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np
import pandas as pd

from ssc_cli.core.arrays import Flags, Floats, Ints
from ssc_cli.core.coding.methods import CODERS
from ssc_cli.results.axes import file_name
from ssc_cli.results.statistics import group_numbers

_SPLITS = 200
_ROUNDING = 1e-6  # in a sum of CCRs that a CSV has held
_WORTH_TRYING = 0.005  # CCR
_HIGHEST = {key: each.at_most for coder in CODERS.values() for key, each in coder.settings.items()}


def cross_validate(
    sweep: pd.DataFrame, case: Sequence[str], hyperparameters: Sequence[str], unit: str
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row for each trial of each method in each case, and what the choice of its setting adds to their variances.

    With w_s the fraction of the splits that chose setting s for a trial, its score is x = Σ w_s·score_s, and that
    variance is Σ w_s·(score_s − x)². The second is a heuristic, which the tests check by simulation.
    """
    sweep = sweep.reset_index(drop=True)
    by_halves = np.empty(len(sweep))
    weights = np.empty(len(sweep))
    is_most_chosen = np.empty(len(sweep), bool)
    for rows, (units, settings), rates in _contests(sweep, case, hyperparameters, unit):
        halves = _fractions_chosen(rates, _halves(len(rates)))
        fractions = _fractions_chosen(rates, 1 - np.eye(len(rates))) if unit == "dataset" else halves
        by_halves[rows] = halves[units, settings]
        weights[rows] = fractions[units, settings]
        is_most_chosen[rows] = settings == fractions.argmax(axis=1)[units]

    trials = group_numbers(sweep, list(dict.fromkeys([*case, "method", unit, "trial"])))
    scores = sweep.drop(columns=list(hyperparameters)).select_dtypes("number")
    scores = scores.loc[:, (scores.groupby(trials).nunique(dropna=False) > 1).any()]  # The rest name the trial.
    tuned = sweep.assign(has_one_setting=weights == 1)[is_most_chosen].set_index(trials[is_most_chosen]).sort_index()
    means = _weighted_sums(scores, weights, trials)
    blends = _weighted_sums(scores, by_halves, trials)
    variances = _weighted_sums((scores - blends.loc[trials].to_numpy()) ** 2, by_halves, trials).fillna(0)
    # Leaving one out gives a less steady mean than the halves do, so the interval also reaches over their gap.
    contests = group_numbers(tuned, [*case, "method"])
    gaps = (means - blends).groupby(contests).transform("mean").fillna(0)
    variances += (gaps**2).mul(tuned.groupby(contests)[unit].transform("nunique"), axis=0)
    tuned[list(scores)] = means
    return tuned, variances


def _weighted_sums(scores: pd.DataFrame, weights: Floats, trials: Ints) -> pd.DataFrame:
    """NaN where a setting that has any weight has no score."""
    is_used = weights > 0
    weighted = scores[is_used].mul(weights[is_used], axis=0).groupby(trials[is_used])
    return weighted.sum().where(weighted.count().eq(weighted.size(), axis=0))


def is_best_setting(sweep: pd.DataFrame, case: Sequence[str], hyperparameters: Sequence[str], unit: str) -> Flags:
    """Whether each row has the setting with its method's best mean CCR in its case."""
    is_best = np.empty(len(sweep), bool)
    for rows, (_, settings), rates in _contests(sweep, case, hyperparameters, unit):
        is_best[rows] = settings == _first_best(rates.sum(axis=0))
    return is_best


def _contests(
    sweep: pd.DataFrame, case: Sequence[str], hyperparameters: Sequence[str], unit: str
) -> Iterator[tuple[Ints, tuple[Ints, Ints], Floats]]:
    """For each method in each case: its rows, their units and settings, and each unit's CCR at each setting."""
    units = sweep.groupby(unit).ngroup().to_numpy()
    settings = group_numbers(sweep, hyperparameters)
    rates = sweep["ccr"].fillna(0).to_numpy()  # A setting that failed scores nothing.
    for rows in sweep.groupby(group_numbers(sweep, [*case, "method"])).indices.values():
        places = (pd.factorize(units[rows], sort=True)[0], pd.factorize(settings[rows])[0])
        sums = np.zeros([each.max() + 1 for each in places])
        counts = np.zeros_like(sums)
        np.add.at(sums, places, rates[rows])
        np.add.at(counts, places, 1)
        yield rows, places, sums / np.maximum(counts, 1)


def _first_best(totals: Floats) -> Ints:
    """A tie goes to the first, whatever the rounding."""
    return (totals >= totals.max(axis=-1, keepdims=True) - _ROUNDING).argmax(axis=-1)


def _fractions_chosen(rates: Floats, is_choosing: Floats) -> Floats:
    """How often each setting is chosen for each unit. `is_choosing` has a 1 for each unit that chooses in a split."""
    chosen = np.eye(rates.shape[1])[_first_best(is_choosing @ rates)]
    is_scored = 1 - is_choosing
    return is_scored.T @ chosen / is_scored.sum(axis=0)[:, None]


@lru_cache(maxsize=4)
def _halves(count: int) -> Floats:
    """Each split both ways round. They are the same for every method."""
    places = np.random.default_rng(0).permuted(np.tile(np.arange(count), (_SPLITS, 1)), axis=1)
    first = places < count // 2
    return np.vstack([first, ~first]).astype(float)


def rising_ends(rows: pd.DataFrame, hyperparameters: Sequence[str], unit: str) -> Iterator[tuple[str, float]]:
    """Each key whose best value is its last or its first, and beats the next by more than a standard error."""
    best = rows[is_best_setting(rows, [], hyperparameters, unit)].iloc[0]
    for key in best[list(hyperparameters)].dropna().index:
        others = [each for each in hyperparameters if each != key]
        is_alike = (rows[others].eq(best[others]) | (rows[others].isna() & best[others].isna())).all(axis=1)
        line = rows[is_alike].assign(value=pd.to_numeric(rows[key], errors="coerce"))
        rates = line.pivot_table("ccr", unit, "value")
        value = best[key]
        has_no_beyond = value in (0, _HIGHEST.get(file_name(key))) or (key, value) == ("m_max", 1)
        if rates.shape[1] < 2 or has_no_beyond or value not in rates.columns[[0, -1]]:
            continue
        gains = rates[value] - rates.iloc[:, 1 if value == rates.columns[0] else -2]
        if gains.mean() > max(_WORTH_TRYING, np.nan_to_num(gains.sem())):
            yield key, value
