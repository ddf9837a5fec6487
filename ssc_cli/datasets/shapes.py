"""Which axes of an array count the points, and the labels brought into the same order."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ssc_cli.datasets.dataset import Contents, Dataset
from ssc_cli.datasets.doubts import end_doubts
from ssc_cli.errors import InputError


@dataclass(frozen=True)
class Reading:
    flag: str  # its value of --points-in
    axes: tuple[int, ...]  # that count the points
    meaning: str


def is_one_hot(matrix: NDArray[Any]) -> bool:
    """Each row, or each column, marks one class: by 1 among zeros, or among minus ones."""
    if matrix.ndim != 2 or matrix.dtype.kind not in "biuf" or not np.isin(matrix, (-1, 0, 1)).all():
        return False
    return any(((matrix == 1).sum(axis=axis) == 1).all() for axis in (0, 1))


def to_points(contents: Contents, points_in: str | None) -> Dataset:
    """The flag decides; then the file; then the labels' shape; then a convention, which is said."""
    values, labels, notes = contents.values, contents.labels, contents.notes
    if labels is not None and is_one_hot(labels):
        labels = labels.argmax(axis=1 if ((labels == 1).sum(axis=1) == 1).all() else 0)
        notes.append("The labels are one-hot.")
    described = " x ".join(map(str, values.shape))
    if points_in is None and values.ndim == 3:
        if (tracks := _as_tracks(values, labels)) is not None:
            values, points_in = tracks, "rows"
            notes.append("The array is homogeneous motion tracks: a point is a track's x and y in each frame.")
        elif contents.likelier == "faces" and labels is None:
            labels = np.repeat(np.arange(values.shape[2]), values.shape[1])
            values, points_in = values.reshape(len(values), -1, order="F").T, "rows"
            notes.append(f"The {described} array was read as pixels x images x subjects. --points-in changes that.")
    reading = _choose(contents, values.shape, labels, points_in or contents.points_in)
    counted = tuple(values.shape[axis] for axis in reading.axes)
    moved = np.moveaxis(values, reading.axes, range(len(counted)))
    data = Dataset(moved.reshape(math.prod(counted), -1), notes=notes, warnings=contents.warnings)
    if values.ndim > 2:
        notes.append(f"The {described} array was read as {reading.meaning}. --points-in changes that.")
        data.map_shape = (counted[0], counted[1]) if len(counted) == 2 else None
        data.image_shape = moved.shape[1:] if len(counted) == 1 and moved.ndim <= 4 else None
    elif reading.flag == "columns":
        data.ids = contents.column_ids
        notes.append("Each column of the file is a point.")
        for row, end in (("The first row", 0), ("The last row", -1)) if labels is None else ():
            data.warnings += end_doubts(data.points, end, row, "move it to a file for --labels", None)
    if reading.flag == "rows":
        data.ids, data.id_name = contents.row_ids, contents.id_name
        data.image_shape = data.image_shape or contents.image_shape
    if labels is not None:
        data.truth = _flatten(labels, counted, contents)
    return data


def _as_tracks(values: NDArray[Any], labels: NDArray[Any] | None) -> NDArray[Any] | None:
    """3 x P x F with a last row of ones, or its transpose. P and F change places if the labels say so."""
    for turned in (values, values.T):
        if len(turned) == 3 and (turned[2] == 1).all():
            _, tracks, frames = turned.shape
            if labels is not None and labels.size == frames != tracks:
                turned = turned.swapaxes(1, 2)
            if labels is None or labels.ndim == 1:
                return turned[:2].transpose(1, 2, 0).reshape(turned.shape[1], -1)
    return None


def _readings(axes: int) -> list[Reading]:
    found = [
        Reading("rows", (0,), "a stack whose first axis counts the points"),
        Reading("columns", (axes - 1,), "a stack whose last axis counts the points"),
    ]
    cubes = [
        Reading("middle", (1,), "a stack whose middle axis counts the points"),
        Reading("pixels", (0, 1), "a cube of height x width x bands, whose pixels are the points"),
        Reading("pixels-last", (1, 2), "a cube of bands x height x width, whose pixels are the points"),
    ]
    return found + cubes * (axes == 3)


def _fits(labels: NDArray[Any], counted: tuple[int, ...]) -> bool:
    return labels.shape in (counted, counted[::-1], (math.prod(counted),))


def _choose(contents: Contents, shape: tuple[int, ...], labels: NDArray[Any] | None, asked: str | None) -> Reading:
    readings = {each.flag: each for each in _readings(len(shape))}
    described = " x ".join(map(str, shape))
    if asked and asked not in readings:
        raise InputError(f"--points-in {asked} needs an array of three axes, but {contents.source} is {described}.")
    offered = [readings[asked]] if asked else list(readings.values())
    if labels is None:
        if asked:
            return offered[0]
        if len(shape) > 2:
            return readings["rows" if not contents.column_major else "pixels" if len(shape) == 3 else "columns"]
        if contents.likelier not in readings and (shape[1] > shape[0] or contents.column_major):
            contents.notes.append(
                "Each row was taken as a point. If the columns are the points, give --points-in columns."
            )
        return readings.get(contents.likelier or "", readings["rows"])
    counts = {each: tuple(shape[axis] for axis in each.axes) for each in offered}
    fitting = [each for each in offered if labels.shape == counts[each]]
    fitting = fitting or [each for each in offered if _fits(labels, counts[each])]
    fitting = [each for each in fitting if each.flag == contents.likelier] or fitting
    if not fitting:
        given = " x ".join(map(str, labels.shape))
        points = f"{math.prod(counts[offered[0]])} points ({contents.source} is {described})"
        raise InputError(f"There are {given} true labels for {points}. Check --labels, --header and --points-in.")
    if len(fitting) > 1:
        flags = " or ".join(each.flag for each in fitting)
        raise InputError(f"{contents.source} is {described}, so the labels fit either way. Give --points-in {flags}.")
    return fitting[0]


def _flatten(labels: NDArray[Any], counted: tuple[int, ...], contents: Contents) -> NDArray[Any]:
    if labels.shape == counted:
        return labels.ravel()
    if labels.ndim == 2:
        contents.notes.append("The map of labels was transposed to fit.")
        return labels.T.ravel()
    way = "down the columns, as MATLAB lists them" if contents.column_major else "along the rows"
    contents.notes.append(f"The labels were taken to run through the pixels {way}.")
    return labels.reshape(counted, order="F" if contents.column_major else "C").ravel()
