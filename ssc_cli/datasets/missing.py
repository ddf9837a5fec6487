"""Missing values: an error that names the first, or the remedy that was asked for."""

import numpy as np

from ssc_cli.datasets.dataset import Contents, Dataset
from ssc_cli.errors import InputError

ADVICE = "For missing values, give --missing drop-points, drop-features or mean."


def check_values(contents: Contents, remedy: str | None) -> None:
    values = contents.values
    if values.dtype.kind not in "biuf":
        raise InputError(f"{contents.source} holds {values.dtype} values, not real numbers.")
    if values.dtype.kind == "f" and (bad := np.isinf(values) if remedy else ~np.isfinite(values)).any():
        place = np.unravel_index(bad.argmax(), bad.shape)
        where = f"position {', '.join(str(index + 1) for index in place)}"
        if values.ndim == 2:
            name = f" ({contents.column_ids[place[1]]!r})" if contents.column_ids else ""
            where = f"row {place[0] + 1}, column {place[1] + 1}{name}"
        advice = f" {ADVICE}" * bool(np.isnan(values[place]))
        raise InputError(f"{contents.source}: {where} is {values[place]}, not a finite number.{advice}")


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
        data.points, holes = data.points[:, ~gone], holes[:, ~gone]
        if gone.any():
            data.image_shape = None
            data.notes.append(f"Features dropped for missing values: {np.count_nonzero(gone):,}.")
        if holes.any():
            np.copyto(data.points, np.nanmean(data.points, axis=0), where=holes)
            data.notes.append(f"Missing values replaced by their feature's mean: {np.count_nonzero(holes):,}.")
    if min(data.points.shape) < 2:
        raise InputError(f"--missing {remedy} leaves {len(data.points)} points of {data.points.shape[1]} features.")
