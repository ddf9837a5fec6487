"""Each method at its best setting. No trial is scored at a setting that it helped to choose.

One split of the trials into halves would be a lottery, so the scores are averaged over many.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np
import pandas as pd

from ssc_cli.core.arrays import Floats
from ssc_cli.core.coding.methods import CODERS
from ssc_cli.results.axes import own_name, swept_settings

_SPLITS = 200
_WORTH_TRYING = 0.005  # CCR
_HIGHEST = {key: each.at_most for coder in CODERS.values() for key, each in coder.settings.items()}


def groups(table: pd.DataFrame, keys: Sequence[str]) -> Iterator[pd.DataFrame]:
    """In the table's order. An empty cell is a value like any other, and no keys make one group."""
    numbers = _numbered(table, keys)
    return (rows for _, rows in table.groupby(numbers))


def commonest(table: pd.DataFrame, keys: Sequence[str]) -> pd.Series:
    return max(groups(table, keys), key=len).iloc[0][list(keys)]


def _numbered(table: pd.DataFrame, keys: Sequence[str]) -> np.ndarray:
    if not keys:
        return np.zeros(len(table), int)
    return table.groupby(list(keys), sort=False, dropna=False).ngroup().to_numpy()


def at_best_setting(
    table: pd.DataFrame, keys: Sequence[str], settings: Sequence[str], unit: str = "trial"
) -> pd.DataFrame:
    """A row for each trial, for each method and value of the `keys`.

    Half of the units, which are trials or data sets, choose the setting with the best mean CCR for the other half. A
    row has the setting that its unit was given most often, and its scores are the means over all the splits.
    """
    contests = _numbered(table, [*keys, "method"])
    units = table.groupby(unit).ngroup().to_numpy()
    tried = _numbered(table, settings)
    rates = table["ccr"].fillna(0).to_numpy()  # A setting that failed scores nothing.
    weights = np.empty(len(table))
    is_most_chosen = np.empty(len(table), bool)
    for rows in table.groupby(contests).indices.values():
        places = (pd.factorize(units[rows], sort=True)[0], pd.factorize(tried[rows])[0])
        shares = _shares_chosen(_mean_at(places, rates[rows]))
        weights[rows] = shares[places]
        is_most_chosen[rows] = places[1] == shares.argmax(axis=1)[places[0]]

    trials = _numbered(table, list(dict.fromkeys([*keys, "method", unit, "trial"])))
    numbers = table.drop(columns=list(settings)).select_dtypes("number")
    scores = numbers.loc[:, (numbers.groupby(trials).max() > numbers.groupby(trials).min()).any()]
    is_used = weights > 0
    weighed = scores[is_used].mul(weights[is_used], axis=0).groupby(trials[is_used])
    means = weighed.sum().where(weighed.count().eq(weighed.size(), axis=0))
    best = table[is_most_chosen].copy()
    best[list(scores)] = means.loc[trials[is_most_chosen]].to_numpy()
    return best.iloc[np.argsort(trials[is_most_chosen])]


def _mean_at(places: tuple[np.ndarray, ...], values: Floats) -> Floats:
    sums = np.zeros([each.max() + 1 for each in places])
    counts = np.zeros_like(sums)
    np.add.at(sums, places, values)
    np.add.at(counts, places, 1)
    return sums / np.maximum(counts, 1)


def _shares_chosen(rates: Floats) -> Floats:
    """From each unit's rate at each setting, how often the other half chooses that setting for it."""
    is_choosing = _halves(len(rates))
    chosen = np.round(is_choosing @ rates, 9).argmax(axis=1)  # A tie goes to the first, whatever the rounding.
    is_scored = 1 - is_choosing
    return is_scored.T @ np.eye(rates.shape[1])[chosen] / _SPLITS


@lru_cache(maxsize=4)
def _halves(count: int) -> Floats:
    """Each split both ways round, with a 1 for each unit that chooses. They are the same for every method."""
    places = np.random.default_rng(0).permuted(np.tile(np.arange(count), (_SPLITS, 1)), axis=1)
    first = places < count // 2
    return np.vstack([first, ~first]).astype(float)


def rising_ends(rows: pd.DataFrame, unit: str) -> Iterator[tuple[str, float]]:
    """Each key whose best value is its last or its first, and beats the next by more than a standard error."""
    settings = swept_settings(rows)
    best = max(groups(rows, settings), key=lambda each: np.nan_to_num(each["ccr"].mean())).iloc[0]
    for key in best[settings].dropna().index:
        others = [each for each in settings if each != key]
        is_alike = (rows[others].eq(best[others]) | (rows[others].isna() & best[others].isna())).all(axis=1)
        line = rows[is_alike].assign(value=pd.to_numeric(rows[key], errors="coerce"))
        rates = line.pivot_table("ccr", unit, "value")
        value = best[key]
        has_no_beyond = value in (0, _HIGHEST.get(own_name(key))) or (key, value) == ("m_max", 1)
        if rates.shape[1] < 2 or has_no_beyond or value not in rates.columns[[0, -1]]:
            continue
        gains = rates[value] - rates.iloc[:, 1 if value == rates.columns[0] else -2]
        if gains.mean() > max(_WORTH_TRYING, gains.sem()):
            yield key, value
