"""Columns of numbers that are used as features, but look like something else."""

import numpy as np

from ssc_cli.core.arrays import Floats

_LEAST_ROWS = 10
TRIPLETS = (
    "Each row was taken as a point, but the rows look like the (row, column, value) entries of a sparse matrix. "
    "If they are, save it in Matrix Market's format."
)


def _is_whole(values: Floats) -> bool:
    return bool((values == np.round(values)).all())


def looks_like_ids(column: Floats, others: Floats) -> bool:
    distinct = len(column) >= _LEAST_ROWS and len(np.unique(column)) > 0.9 * len(column)
    return distinct and _is_whole(column) and bool(column.min() > 100 * np.abs(others).max() > 0)


def looks_like_labels(column: Floats, others: Floats) -> bool:
    """A few whole numbers, beside columns that mostly hold fractions."""
    few = len(column) >= _LEAST_ROWS and 1 < len(np.unique(column)) <= len(column) / 5
    return few and _is_whole(column) and bool(np.mean(others == np.round(others)) < 0.5)


def looks_like_triplets(values: Floats) -> bool:
    """Three columns, of which the first two are indices that repeat, though never together."""
    if values.shape[1] != 3 or len(values) < _LEAST_ROWS or not _is_whole(places := values[:10_000, :2]):
        return False
    in_order = (np.diff(places, axis=0) >= 0).all(axis=0).any()
    repeat = min(len(np.unique(indices)) for indices in places.T) <= len(places) / 2
    return bool(in_order and repeat and places.min() >= 0 and len(np.unique(places, axis=0)) == len(places))
