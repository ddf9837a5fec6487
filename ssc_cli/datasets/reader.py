"""Any of a user's data files to points in rows, with optional ids and true labels."""

from dataclasses import fields, replace
from pathlib import Path

import numpy as np

from ssc_cli.datasets import variables
from ssc_cli.datasets.dataset import Dataset, ReadOptions
from ssc_cli.datasets.faces import holds_faces, labelled_variables, read_faces
from ssc_cli.datasets.files import MAX_POINTS
from ssc_cli.datasets.images import read_image_folder
from ssc_cli.datasets.labels import comparable, is_vector, label_variables, read_labels
from ssc_cli.datasets.tables import read_table
from ssc_cli.errors import InputError, suggestion

_FLAGS = {"ignore": "ignore-column"}


def read_dataset(path: Path, options: ReadOptions) -> Dataset:
    label_file = Path(options.labels) if options.labels and Path(options.labels).is_file() else None
    inner = replace(options, labels=None) if label_file else options
    if path.is_dir():
        _refuse_flags(path, inner, allowed=())
        data = _read_folder(path)
    elif path.suffix.lower() in variables.SUFFIXES:
        _refuse_flags(path, inner, allowed=("labels", "variable", "points_in"))
        data = _read_arrays(path, inner)
    elif options.variable:
        raise InputError(f"--variable does not apply to {path}, which is a table.")
    else:
        data = read_table(path, inner)
    if label_file:
        data.truth = read_labels(label_file, data)
    _orient(path, data, options.points_in)
    if data.truth is not None:
        data.truth = comparable(label_file or path, data.truth)
    if len(data.points) > MAX_POINTS:
        raise InputError(f"{path} has {len(data.points):,} points; the limit is {MAX_POINTS:,}.")
    if min(data.points.shape) < 2:
        raise InputError(
            f"{path} was read as {len(data.points)} x {data.points.shape[1]}, but subspaces need at least 2 points "
            "and 2 features. For a table, check --delimiter."
        )
    data.points = np.ascontiguousarray(data.points)
    return data


def _refuse_flags(path: Path, options: ReadOptions, allowed: tuple[str, ...]) -> None:
    for field in fields(options):
        if field.name not in allowed and getattr(options, field.name) != field.default:
            if field.name == "labels":
                raise InputError(f"--labels {options.labels}: no such file.")
            raise InputError(f"--{_FLAGS.get(field.name, field.name.replace('_', '-'))} does not apply to {path}.")


def _read_folder(folder: Path) -> Dataset:
    if holds_faces(folder):
        faces = read_faces(folder)
        note = "Read as Extended Yale B: no ambient or bad frames, 4 x 4 blocks averaged, subjects as true labels."
        return Dataset(faces.points, faces.subjects, faces.names, "file", oriented=True, notes=[note])
    points, names = read_image_folder(folder)
    data = Dataset(points, ids=[name.as_posix() for name in names], id_name="file", oriented=True)
    parents = [name.parent.as_posix() for name in names]
    if len(set(parents)) > 1 and "." not in parents:
        data.truth = np.array(parents)
        data.notes.append("The true labels are the subfolders' names.")
    return data


def _read_arrays(path: Path, options: ReadOptions) -> Dataset:
    found = variables.read_variables(path)
    for flag, name in (("--variable", options.variable), ("--labels", options.labels)):
        if name is not None and name not in found:
            raise InputError(f"{flag} {name}: {path} has no such variable. {suggestion(name, found)}")
    if not (options.variable or options.labels or options.points_in) and (known := labelled_variables(path, found)):
        return Dataset(*known, oriented=True, notes=["Points and true labels were recognised by their variables."])

    matrices = [name for name, value in found.items() if value.ndim >= 2 and not is_vector(value) and value.size > 1]
    if options.variable is None and len(matrices) != 1:
        listing = ", ".join(f"{name} {value.shape}" for name, value in found.items()) or "no arrays"
        advice = "Choose the points with --variable." if matrices else "The points must be a matrix."
        raise InputError(f"{path} holds {listing}. {advice}")
    name = options.variable or matrices[0]
    if found[name].ndim != 2:
        raise InputError(f"{path}: '{name}' has shape {found[name].shape}. Reshape it to one point a row.")
    data = Dataset(variables.numeric_matrix(f"{path}, variable '{name}'", found[name]))
    if len(found) > 1:
        data.notes.append(f"The points are in '{name}'.")
    if label_name := options.labels or next(iter(label_variables(found)), None):
        if not is_vector(found[label_name]):
            raise InputError(f"{path}: '{label_name}' has shape {found[label_name].shape}, but labels are a vector.")
        data.truth = found[label_name].ravel()
        data.notes.append(f"The true labels are in '{label_name}'.")
    return data


def _orient(path: Path, data: Dataset, points_in: str | None) -> None:
    """Turn the matrix if the flag or the number of labels says that its columns are the points."""
    rows, columns = data.points.shape
    if points_in is None and data.truth is not None and not data.oriented:
        if len(data.truth) == rows == columns:
            raise InputError(f"{path} is square, so the labels fit either way. Give --points-in rows or columns.")
        points_in = "columns" if len(data.truth) == columns else "rows"
    if points_in == "columns":
        data.points, data.ids, data.id_name = data.points.T, data.column_names, "id"
        data.notes.append("Each column of the file is a point.")
    elif points_in is None and not data.oriented and (columns > rows or path.suffix.lower() == ".mat"):
        data.notes.append("Each row was taken as a point. If the columns are the points, give --points-in columns.")
    if data.truth is not None and len(data.truth) != len(data.points):
        raise InputError(
            f"There are {len(data.truth)} true labels for {len(data.points)} points ({path} is {rows} x {columns}). "
            "Check --labels, --header and --points-in."
        )
