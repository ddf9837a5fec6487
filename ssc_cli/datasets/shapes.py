"""Which axes of an array count the points, and the labels brought into the same order."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ssc_cli.datasets.column_warnings import Role, check_end_column
from ssc_cli.datasets.dataset import Contents, Dataset
from ssc_cli.datasets.variables import shape_text
from ssc_cli.errors import InputError


@dataclass(frozen=True)
class Reading:
    flag: str  # its value of --points-in
    axes: tuple[int, ...]  # that count the points
    meaning: str

    def counts(self, shape: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(shape[axis] for axis in self.axes)


def is_one_hot(matrix: NDArray[Any]) -> bool:
    return _one_hot_axis(matrix) is not None


def _one_hot_axis(matrix: NDArray[Any]) -> int | None:
    """The axis of the classes, if each row or each column marks one: by 1 among zeros, or among minus ones."""
    if matrix.ndim != 2 or matrix.dtype.kind not in "biuf" or not np.isin(matrix, (-1, 0, 1)).all():
        return None
    for axis in (1, 0):
        if ((matrix == 1).sum(axis=axis) == 1).all():
            return axis
    return None


def to_points(contents: Contents, points_in: str | None) -> Dataset:
    """The flag decides; then the file; then the labels' shape; then a convention, which is said."""
    if contents.labels_found_in:
        contents.notes.append(f"The true labels are in {contents.labels_found_in}.")
    contents.warnings[:0] = map(str, contents.column_warnings)
    if contents.labels is not None and is_one_hot(contents.labels):
        contents.labels = np.asarray(contents.labels.argmax(axis=_one_hot_axis(contents.labels)))
        contents.notes.append("The labels are one-hot.")
    if points_in is None and contents.values.ndim == 3:
        _flatten_known_stacks(contents)

    reading = _choose(contents, points_in or contents.points_in)
    data = _arrange(contents, reading)
    if contents.labels is not None:
        data.truth = _in_point_order(contents.labels, reading.counts(contents.values.shape), contents)
    return data


def _flatten_known_stacks(contents: Contents) -> None:
    """Motion tracks and Elhamifar and Vidal's faces have three axes, but are no cube and no stack of images."""
    values = contents.values
    tracks = _as_tracks(values, contents.labels)
    if tracks is not None:
        contents.values = tracks
        contents.points_in = "rows"
        contents.notes.append("The array is homogeneous motion tracks: a point is a track's x and y in each frame.")
    elif contents.likelier == "faces" and contents.labels is None:
        pixels, images, subjects = values.shape
        contents.values = values.reshape(pixels, -1, order="F").T
        contents.labels = np.repeat(np.arange(subjects), images)
        contents.points_in = "rows"
        contents.notes.append(
            f"The {shape_text(values.shape)} array was read as pixels x images x subjects. --points-in changes that."
        )


def _as_tracks(values: NDArray[Any], labels: NDArray[Any] | None) -> NDArray[Any] | None:
    """3 x P x F with a last row of ones, or its transpose. P and F change places if the labels say so."""
    if labels is not None and labels.ndim != 1:
        return None
    for turned in (values, values.T):
        if len(turned) == 3 and (turned[2] == 1).all():
            _, tracks, frames = turned.shape
            if labels is not None and labels.size == frames != tracks:
                turned = turned.swapaxes(1, 2)
            by_track = turned[:2].transpose(1, 2, 0)
            return by_track.reshape(len(by_track), -1)
    return None


def _arrange(contents: Contents, reading: Reading) -> Dataset:
    values = contents.values
    counts = reading.counts(values.shape)
    other_axes = [axis for axis in range(values.ndim) if axis not in reading.axes]
    if values.ndim == 2:  # It may be sparse.
        points = values.T if reading.flag == "columns" else values
    else:
        points = values.transpose(*reading.axes, *other_axes).reshape(math.prod(counts), -1)
    data = Dataset(points, notes=contents.notes, warnings=contents.warnings)
    if reading.flag == "rows":
        data.ids = contents.row_ids
        data.id_name = contents.id_name
        data.image_shape = contents.image_shape
        data.feature_names = contents.column_ids
    if values.ndim > 2:
        data.notes.append(
            f"The {shape_text(values.shape)} array was read as {reading.meaning}. --points-in changes that."
        )
        if len(counts) == 2:
            data.map_shape = (counts[0], counts[1])
        elif values.ndim <= 4:  # Grey or colour images.
            data.image_shape = tuple(values.shape[axis] for axis in other_axes)
    elif reading.flag == "columns":
        data.ids = contents.column_ids
        data.feature_names = contents.row_ids
        data.notes.append("Each column of the file is a point.")
        if contents.labels is None:
            remedies = {Role.LABELS: "move it to a file for --labels"}
            for place, end in (("The first row", 0), ("The last row", -1)):
                data.warnings += map(str, check_end_column(data.points, end, place, remedies))
    return data


def _readings(axes: int) -> dict[str, Reading]:
    found = [
        Reading("rows", (0,), "a stack whose first axis counts the points"),
        Reading("columns", (axes - 1,), "a stack whose last axis counts the points"),
    ]
    if axes == 3:
        found += [
            Reading("middle", (1,), "a stack whose middle axis counts the points"),
            Reading("pixels", (0, 1), "a cube of height x width x bands, whose pixels are the points"),
            Reading("pixels-last", (1, 2), "a cube of bands x height x width, whose pixels are the points"),
        ]
    return {each.flag: each for each in found}


def _choose(contents: Contents, asked: str | None) -> Reading:
    shape = contents.values.shape
    readings = _readings(len(shape))
    if asked and asked not in readings:
        raise InputError(
            f"--points-in {asked} needs an array of three axes, but {contents.source} is {shape_text(shape)}."
        )
    if contents.labels is not None:
        offered = [readings[asked]] if asked else list(readings.values())
        return _fitting_the_labels(contents, contents.labels.shape, offered)
    return readings[asked or _by_convention(contents)]


def _by_convention(contents: Contents) -> str:
    shape = contents.values.shape
    if len(shape) > 2:
        if not contents.column_major:
            return "rows"
        return "pixels" if len(shape) == 3 else "columns"
    if contents.likelier in ("rows", "columns"):
        return contents.likelier
    if shape[1] > shape[0] or contents.column_major:
        contents.notes.append("Each row was taken as a point. If the columns are the points, give --points-in columns.")
    return "rows"


def _fitting_the_labels(contents: Contents, label_shape: tuple[int, ...], offered: list[Reading]) -> Reading:
    shape = contents.values.shape

    def fits_once_rearranged(reading: Reading) -> bool:
        counts = reading.counts(shape)
        return label_shape in (counts[::-1], (math.prod(counts),))

    fitting = [each for each in offered if each.counts(shape) == label_shape]
    fitting = fitting or [each for each in offered if fits_once_rearranged(each)]
    fitting = [each for each in fitting if each.flag == contents.likelier] or fitting
    described = f"{contents.source} is {shape_text(shape)}"
    if not fitting:
        count = math.prod(offered[0].counts(shape))
        raise InputError(
            f"There are {shape_text(label_shape)} true labels for {count} points ({described}). "
            "Check --labels, --header and --points-in."
        )
    if len(fitting) > 1:
        flags = " or ".join(each.flag for each in fitting)
        raise InputError(f"{described}, so the labels fit either way. Give --points-in {flags}.")
    return fitting[0]


def _in_point_order(labels: NDArray[Any], counts: tuple[int, ...], contents: Contents) -> NDArray[Any]:
    if labels.shape == counts:
        return labels.ravel()
    if labels.ndim == 2:
        contents.notes.append("The map of labels was transposed to fit.")
        return labels.T.ravel()
    way = "down the columns, as MATLAB lists them" if contents.column_major else "along the rows"
    contents.notes.append(f"The labels were taken to run through the pixels {way}.")
    return labels.reshape(counts, order="F" if contents.column_major else "C").ravel()
