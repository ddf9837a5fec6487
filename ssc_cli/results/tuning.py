"""Each method at its best setting. No trial is scored at a setting that it helped to choose.

One split of the trials into halves would be a lottery, so the scores are averaged over many.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np
import pandas as pd

from ssc_cli.core.arrays import Floats

_SPLITS = 200


def groups(table: pd.DataFrame, keys: Sequence[str]) -> Iterator[pd.DataFrame]:
    """In the table's order. An empty cell is a value like any other, and no keys make one group."""
    numbers = _numbered(table, keys)
    return (rows for _, rows in table.groupby(numbers))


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
    return pd.concat(_at_best(rows, settings, unit) for rows in groups(table, [*keys, "method"]))


def _at_best(rows: pd.DataFrame, settings: Sequence[str], unit: str) -> pd.DataFrame:
    units = rows.groupby(unit).ngroup().to_numpy()
    tried = _numbered(rows, settings)
    trials = _numbered(rows, list(dict.fromkeys([unit, "trial"])))
    rates = rows["ccr"].groupby([units, tried]).mean().unstack().to_numpy()
    shares = _shares_chosen(np.nan_to_num(rates))  # A setting that failed scores nothing.

    is_most_chosen = tried == shares.argmax(axis=1)[units]
    best = rows[is_most_chosen].copy()
    weights = shares[units, tried]
    numbers = rows.drop(columns=list(settings)).select_dtypes("number")
    scores = numbers.loc[:, numbers.groupby(trials).nunique(dropna=False).max() > 1][weights > 0]
    weighed = scores.mul(weights[weights > 0], axis=0).groupby(trials[weights > 0])
    means = weighed.sum().where(weighed.count().eq(weighed.size(), axis=0))
    best[list(scores)] = means.loc[trials[is_most_chosen]].to_numpy()
    return best.iloc[np.argsort(trials[is_most_chosen])]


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
