"""Numbers that are used as data, but look like something else."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from scipy import sparse

from ssc_cli.core.arrays import Floats

TRIPLETS = (
    "Each row was taken as a point, but the rows look like the (row, column, value) entries of a sparse matrix. "
    "If they are, save it in Matrix Market's format."
)
_NO_DATA = (-999, -9999, -99999, -32768)
_LEAST_ROWS = 10  # Fewer rows than this show no pattern.
_SAMPLED_ROWS = 1000
_SAMPLED_COLUMNS = 100
_HARDLY_ANY = 0.1  # as a fraction of the values
_EVEN_STEPS = 0.8  # In a clock, at least this fraction of the steps is within 5% of the usual one.
_DISTINCT_IDS = 0.9  # of a column of ids
_OUTSIZED = 100  # Whole numbers this many times as large as every other value are taken for ids.
_POINTS_PER_CLASS = 5  # at least, on average
_PREVAILING = 0.75  # In a column of counts or pixels, one value can fill this fraction of the rows.


class Role(StrEnum):
    LABELS = "labels"
    IDS = "ids or times"


@dataclass(frozen=True)
class ColumnWarning:
    place: str  # as a sentence would start with it
    role: Role
    remedy: str
    header: str = ""  # the column's own name, if it has one

    def __str__(self) -> str:
        return f"{self.place} is used as a feature, but may be {self.role}. If so, {self.remedy}."


@np.errstate(all="ignore")
def check_end_column(
    values: Floats, end: int, place: str, remedies: dict[Role, str], header: str = ""
) -> list[ColumnWarning]:
    """A doubt if the first or last feature looks like labels, or else like ids. None is raised without a remedy."""
    if values.shape[1] < 3 or values.shape[0] < _LEAST_ROWS or not remedies or sparse.issparse(values):
        return []
    # An even sample, since files are often sorted by class.
    row_step = len(values) // _SAMPLED_ROWS + 1
    column_step = values.shape[1] // _SAMPLED_COLUMNS + 1
    others = np.nan_to_num(values[::row_step, 1:-1:column_step].astype(float))
    column = np.nan_to_num(values[:, end].astype(float))
    for role, fits in ((Role.LABELS, _looks_like_labels), (Role.IDS, _looks_like_ids)):
        if role in remedies and fits(column, others):
            return [ColumnWarning(place, role, remedies[role], header)]
    return []


def _is_whole(values: Floats) -> bool:
    return bool((values == np.round(values)).all())


def _share_whole(values: Floats) -> float:
    return float(np.mean(values == np.round(values)))


def _looks_like_ids(column: Floats, others: Floats) -> bool:
    """Even steps, as of a clock or a counter, or distinct whole numbers that are unlike the other columns."""
    steps = np.diff(column)
    usual_step = np.median(steps)
    if usual_step > 0 and np.isclose(steps, usual_step, rtol=0.05, atol=0).mean() > _EVEN_STEPS:
        return True
    if not _is_whole(column) or len(np.unique(column)) <= _DISTINCT_IDS * len(column):
        return False
    return _share_whole(others) < _HARDLY_ANY or bool(column.min() / _OUTSIZED > np.abs(others).max() > 0)


def _looks_like_labels(column: Floats, others: Floats) -> bool:
    """A few whole numbers, beside columns that mostly hold fractions or far more values, as pixels do."""
    classes, sizes = np.unique(column, return_counts=True)
    if not 1 < len(classes) <= len(column) / _POINTS_PER_CLASS or not _is_whole(classes):
        return False
    if _share_whole(others) < 0.5:
        return True
    # The end of a row of counts or pixels can hold few values too, but then one of them prevails.
    one_prevails = sizes.max() >= _PREVAILING * len(column)
    are_consecutive = np.ptp(classes) < len(classes)
    variety = np.median([len(np.unique(each)) for each in others.T])
    return bool(not one_prevails and are_consecutive and len(classes) < variety / 3)


def looks_like_names(values: Floats) -> bool:
    """Whether the first row holds only whole numbers, above rows of fractions."""
    if len(values) < _LEAST_ROWS or values.shape[1] < 4:
        return False
    first = values[0]
    return _is_whole(first) and first.min() < first.max() and _share_whole(values[2:100]) < _HARDLY_ANY


def no_data_code(values: Floats) -> int | None:
    """The least value, if it is a usual code for a missing one and far below the rest."""
    least = np.fmin.reduce(values, axis=None, initial=0)
    if least not in _NO_DATA:
        return None
    next_least = values.min(where=values > least, initial=0)
    return int(least) if next_least > least / 2 else None


def looks_like_triplets(values: Floats) -> bool:
    """Three columns, of which the first two are indices that repeat, though never together."""
    if values.shape[1] != 3 or len(values) < _LEAST_ROWS:
        return False
    places = values[: 10 * _SAMPLED_ROWS, :2]
    if not _is_whole(places) or places.min() < 0:
        return False
    one_is_sorted = (np.diff(places, axis=0) >= 0).all(axis=0).any()
    one_repeats = min(len(np.unique(indices)) for indices in places.T) <= len(places) / 2
    pairs_are_distinct = len(np.unique(places, axis=0)) == len(places)
    return bool(one_is_sorted and one_repeats and pairs_are_distinct)
