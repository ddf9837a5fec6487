"""Missing values: an error that names the first, or the remedy that was asked for."""

from typing import Any

import numpy as np

from ssc_cli.datasets.dataset import Contents, Dataset
from ssc_cli.errors import InputError

ADVICE = "For missing values, give --missing drop-points, drop-features or mean."


def check_values(contents: Contents, remedy: str | None) -> None:
    values = contents.values
    if values.dtype.kind not in "biuf":
        raise InputError(f"{contents.source} holds {values.dtype} values, not real numbers.")
    if values.dtype.kind != "f":
        return
    bad = np.isinf(values) if remedy else ~np.isfinite(values)
    if not bad.any():
        return
    place = np.unravel_index(bad.argmax(), bad.shape)
    message = f"{contents.source}: {_describe(contents, place)} is {values[place]}, not a finite number."
    raise InputError(f"{message} {ADVICE}" if np.isnan(values[place]) else message)


def _describe(contents: Contents, place: tuple[Any, ...]) -> str:
    if len(place) != 2:
        return f"position {', '.join(str(index + 1) for index in place)}"
    row, column = place
    if contents.column_ids:
        return f"row {row + 1}, column {column + 1} ({contents.column_ids[column]!r})"
    return f"row {row + 1}, column {column + 1}"


def apply_remedy(data: Dataset, remedy: str) -> None:
    holes = np.isnan(data.points)
    if not holes.any():
        return
    if remedy == "drop-points":
        data.kept = np.asarray(~holes.any(axis=1))
        data.points = data.points[data.kept]
        data.truth = None if data.truth is None else data.truth[data.kept]
        data.notes.append(f"Points dropped for missing values: {np.count_nonzero(~data.kept):,}.")
    else:
        gone = holes.any(axis=0) if remedy == "drop-features" else holes.all(axis=0)
        data.points = data.points[:, ~gone]
        holes = holes[:, ~gone]
        if gone.any():
            data.image_shape = None
            data.notes.append(f"Features dropped for missing values: {np.count_nonzero(gone):,}.")
        if holes.any():
            np.copyto(data.points, np.nanmean(data.points, axis=0), where=holes)
            data.notes.append(f"Missing values replaced by their feature's mean: {np.count_nonzero(holes):,}.")
    if min(data.points.shape) < 2:
        raise InputError(f"--missing {remedy} leaves {len(data.points)} points of {data.points.shape[1]} features.")
