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


def _end_and_middle(values: Floats, end: int) -> tuple[Floats, Floats]:
    """The first or last column, and an even sample of what lies between them. Files are often sorted by class."""
    middle = values[:: len(values) // 1000 + 1, 1 : -1 : values.shape[1] // 100 + 1]
    return np.nan_to_num(values[:, end]), np.nan_to_num(middle)


def looks_like_ids(values: Floats, end: int) -> bool:
    column, others = _end_and_middle(values, end)
    distinct = len(column) >= _LEAST_ROWS and len(np.unique(column)) > 0.9 * len(column)
    return distinct and _is_whole(column) and bool(column.min() / 100 > np.abs(others).max() > 0)


def looks_like_labels(values: Floats, end: int) -> bool:
    """A few whole numbers, beside columns that mostly hold fractions or far more values, as pixels do."""
    column, others = _end_and_middle(values, end)
    classes, sizes = np.unique(column, return_counts=True)
    if len(column) < _LEAST_ROWS or not 1 < len(classes) <= len(column) / 5 or not _is_whole(classes):
        return False
    if np.mean(others == np.round(others)) < 0.5:
        return True
    # The end of a row of counts or pixels can hold few values too, but then one of them prevails.
    variety = np.median([len(np.unique(each)) for each in others.T])
    return bool(sizes.max() < 0.75 * len(column) and np.ptp(classes) < len(classes) < variety / 3)


def looks_like_triplets(values: Floats) -> bool:
    """Three columns, of which the first two are indices that repeat, though never together."""
    if values.shape[1] != 3 or len(values) < _LEAST_ROWS or not _is_whole(places := values[:10_000, :2]):
        return False
    in_order = (np.diff(places, axis=0) >= 0).all(axis=0).any()
    repeat = min(len(np.unique(indices)) for indices in places.T) <= len(places) / 2
    return bool(in_order and repeat and places.min() >= 0 and len(np.unique(places, axis=0)) == len(places))
