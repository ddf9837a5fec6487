"""Missing values: an error that names the first, or leaving out what has them."""

from itertools import compress
from typing import Any

import numpy as np
from scipy import sparse

from ssc_cli.core.arrays import Flags
from ssc_cli.core.reduction import stored_values
from ssc_cli.datasets.dataset import Contents, Dataset
from ssc_cli.errors import InputError

ADVICE = "For missing values, give --missing complete, drop-points, drop-features or mean."


def check_values(contents: Contents, remedy: str | None) -> None:
    if contents.values.dtype.kind not in "biuf":
        raise InputError(f"{contents.source} holds {contents.values.dtype} values, not real numbers.")
    if contents.values.dtype.kind != "f":
        return
    values = stored_values(contents.values)
    bad = np.isinf(values) if remedy else ~np.isfinite(values)
    if not bad.any():
        return
    first = bad.argmax()
    if sparse.issparse(contents.values):
        place = tuple(indices[first] for indices in contents.values.tocoo().coords)
    else:
        place = np.unravel_index(first, bad.shape)
    value = contents.values[place]
    message = f"{contents.source}: {_describe(contents, place)} is {value}, not a finite number."
    raise InputError(f"{message} {ADVICE}" if np.isnan(value) else message)


def _describe(contents: Contents, place: tuple[Any, ...]) -> str:
    if len(place) != 2:
        return f"position {', '.join(str(index + 1) for index in place)}"
    row, column = place
    if contents.column_ids:
        return f"row {row + 1}, column {column + 1} ({contents.column_ids[column]!r})"
    return f"row {row + 1}, column {column + 1}"


def drop_gaps(data: Dataset, remedy: str) -> None:
    """Leave out the points or features that the remedy cannot keep. Other gaps are imputed in `core.preparation`."""
    if not np.isnan(stored_values(data.points)).any():
        return
    gaps = data.points != data.points  # True only of NaN. Unlike `isnan`, this serves a sparse matrix too.
    by_point = np.asarray(gaps.sum(axis=1)).ravel()
    by_feature = np.asarray(gaps.sum(axis=0)).ravel()
    count, features = data.points.shape
    if remedy == "drop-points":
        _drop_points(data, by_point > 0)
    elif remedy == "drop-features":
        _drop_features(data, by_feature > 0)
    else:  # Nothing can be filled in for a feature that has no value at all.
        _drop_features(data, by_feature == count)
        if remedy == "complete":
            _drop_points(data, by_point == features)
    count, features = data.points.shape
    if min(count, features) < 2:
        raise InputError(f"--missing {remedy} leaves {count} points of {features} features.")


def _drop_points(data: Dataset, gone: Flags) -> None:
    if gone.any():
        data.kept = ~gone
        data.points = data.points[data.kept]
        data.truth = None if data.truth is None else data.truth[data.kept]
        data.notes.append(f"Points dropped for missing values: {np.count_nonzero(gone):,}.")


def _drop_features(data: Dataset, gone: Flags) -> None:
    if gone.any():
        data.points = data.points[:, ~gone]
        data.image_shape = None
        data.feature_names = data.feature_names and list(compress(data.feature_names, ~gone))
        data.notes.append(f"Features dropped for missing values: {np.count_nonzero(gone):,}.")
