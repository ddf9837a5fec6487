"""Numbers that are used as data, but look like something else."""

import numpy as np

from ssc_cli.core.arrays import Floats

_LEAST_ROWS = 10
TRIPLETS = (
    "Each row was taken as a point, but the rows look like the (row, column, value) entries of a sparse matrix. "
    "If they are, save it in Matrix Market's format."
)
_NO_DATA = (-999, -9999, -99999, -32768)


def _is_whole(values: Floats) -> bool:
    return bool((values == np.round(values)).all())


def _share_whole(values: Floats) -> float:
    return float(np.mean(values == np.round(values)))


def _end_and_middle(values: Floats, end: int) -> tuple[Floats, Floats]:
    """The first or last column, and an even sample of what lies between them. Files are often sorted by class."""
    middle = values[:: len(values) // 1000 + 1, 1 : -1 : values.shape[1] // 100 + 1]
    return np.nan_to_num(values[:, end].astype(float)), np.nan_to_num(middle.astype(float))


@np.errstate(all="ignore")
def end_doubts(values: Floats, end: int, name: str, if_labels: str | None, if_ids: str | None) -> list[str]:
    """A warning if the first or last feature looks like labels, or else like ids. None is given without a remedy."""
    if values.shape[1] < 3 or len(values) < _LEAST_ROWS or not (if_labels or if_ids):
        return []
    column, others = _end_and_middle(values, end)
    for role, remedy, fits in (("labels", if_labels, _looks_like_labels), ("ids or times", if_ids, _looks_like_ids)):
        if remedy and fits(column, others):
            return [f"{name} is used as a feature, but may be {role}. If so, {remedy}."]
    return []


def _looks_like_ids(column: Floats, others: Floats) -> bool:
    """Even steps, as of a clock or a counter, or distinct whole numbers that are unlike the other columns."""
    step = np.median(steps := np.diff(column))
    if step > 0 and np.isclose(steps, step, rtol=0.05, atol=0).mean() > 0.8:
        return True
    if not _is_whole(column) or len(np.unique(column)) <= 0.9 * len(column):
        return False
    return _share_whole(others) < 0.1 or bool(column.min() / 100 > np.abs(others).max() > 0)


def _looks_like_labels(column: Floats, others: Floats) -> bool:
    """A few whole numbers, beside columns that mostly hold fractions or far more values, as pixels do."""
    classes, sizes = np.unique(column, return_counts=True)
    if not 1 < len(classes) <= len(column) / 5 or not _is_whole(classes):
        return False
    if _share_whole(others) < 0.5:
        return True
    # The end of a row of counts or pixels can hold few values too, but then one of them prevails.
    variety = np.median([len(np.unique(each)) for each in others.T])
    return bool(sizes.max() < 0.75 * len(column) and np.ptp(classes) < len(classes) < variety / 3)


def looks_like_names(values: Floats) -> bool:
    """Whether the first row holds only whole numbers, above rows of fractions."""
    if len(values) < _LEAST_ROWS or values.shape[1] < 4:
        return False
    return _is_whole(values[0]) and values[0].min() < values[0].max() and _share_whole(values[2:100]) < 0.1


def no_data_code(values: Floats) -> int | None:
    """The least value, if it is a usual code for a missing one and far below the rest."""
    least = np.fmin.reduce(values, axis=None)
    return int(least) if least in _NO_DATA and values.min(where=values > least, initial=0) > least / 2 else None


def looks_like_triplets(values: Floats) -> bool:
    """Three columns, of which the first two are indices that repeat, though never together."""
    if values.shape[1] != 3 or len(values) < _LEAST_ROWS or not _is_whole(places := values[:10_000, :2]):
        return False
    in_order = (np.diff(places, axis=0) >= 0).all(axis=0).any()
    repeat = min(len(np.unique(indices)) for indices in places.T) <= len(places) / 2
    return bool(in_order and repeat and places.min() >= 0 and len(np.unique(places, axis=0)) == len(places))
