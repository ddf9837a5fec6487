"""A user's file to a Dataset: find the format, choose the array, attach labels, and settle the shape."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy import sparse

from ssc_cli.core.images.layout import fitted_shape, parse_shape, sides
from ssc_cli.core.reduction import stored_values
from ssc_cli.datasets.catalogue import LISTERS, Catalogue
from ssc_cli.datasets.choosing import read_arrays
from ssc_cli.datasets.column_warnings import no_data_code
from ssc_cli.datasets.dataset import Contents, Dataset
from ssc_cli.datasets.files import MAX_POINTS, Source, damage_reported
from ssc_cli.datasets.formats import arff, parquet, xlsx
from ssc_cli.datasets.formats.cell_ranger import matrix_in
from ssc_cli.datasets.identify import identified
from ssc_cli.datasets.images.faces import holds_faces, read_faces
from ssc_cli.datasets.images.folder import read_image_folder
from ssc_cli.datasets.images.frames import read_image_file
from ssc_cli.datasets.labels.label_file import attach_label_file
from ssc_cli.datasets.labels.spelling import comparable
from ssc_cli.datasets.missing import check_values, drop_gaps
from ssc_cli.datasets.options import ReadOptions
from ssc_cli.datasets.shapes import to_points
from ssc_cli.datasets.tables.frames import read_frame
from ssc_cli.datasets.tables.rows import read_cells, read_text_table
from ssc_cli.datasets.text import detect_encoding, encoding_warnings
from ssc_cli.errors import InputError

# The options that apply to each kind of input.
_ANY_INPUT = ("unlabelled", "missing", "label_column", "image_shape")
_ARRAYS = ("labels", "variable", "points_in")
_COLUMNS = ("labels", "points_in", "id_column", "ignore_column")
_SHEETS = (*_COLUMNS, "variable", "header", "decimal", "skip_rows")
_OWN_OPTIONS = {
    **dict.fromkeys(LISTERS, _ARRAYS),
    "arff": (*_COLUMNS, "encoding"),
    "word2vec": (*_ARRAYS, "encoding"),
    "parquet": _COLUMNS,
    "xlsx": _SHEETS,
    "image": ("points_in",),
    "zip": (),
    "text": (*_COLUMNS, "header", "decimal", "skip_rows", "delimiter", "encoding"),
}
_ALSO_TEXT = ("arff", "octave", "word2vec")  # These are read as plain tables if a flag for tables asks for it.


def read_dataset(path: Path, options: ReadOptions, may_shrink: bool = False, keeps_pixels: bool = False) -> Dataset:
    """`may_shrink` says that large images are going to be shrunk, so that they need never be held at full precision."""
    label_file = _label_file(options)
    contents = _read_contents(path, options, label_file is not None, may_shrink, keeps_pixels)
    check_values(contents, options.missing)
    if label_file:
        with identified(label_file, options.encoding) as source:
            attach_label_file(source, contents, options)
    data = to_points(contents, options.points_in)
    _check_shape(path, data)
    if sparse.issparse(data.points):
        data.points = data.points.tocsr()
    data.is_folder_of_images = contents.is_folder_of_images
    if options.image_shape and not data.is_folder_of_images:  # Those have been brought to that size.
        _declare_images(data, options.image_shape)
    if not sparse.issparse(data.points) and not (data.image_shape and may_shrink):
        data.points = np.ascontiguousarray(data.points, np.float64)
    code = no_data_code(stored_values(data.points))
    if code is not None:
        data.warnings.append(f"{code} is used as a value, but may mark missing ones. If so, write NaN in its place.")
    if data.truth is not None:
        data.truth = comparable(label_file or path, data.truth, options.unlabelled, data.warnings)
    elif options.unlabelled is not None:
        raise InputError(f"--unlabelled needs true labels, but none were found for {path}. Name them with --labels.")
    if options.missing:
        drop_gaps(data, options.missing)
    if not data.image_shape:
        data.images_by_column = contents.column_major  # in case they turn out to be images
    return data


def _declare_images(data: Dataset, size: str) -> None:
    given = parse_shape(size, "--image-shape")
    data.image_shape = fitted_shape(data.points, given, "--image-shape")
    data.images_by_column = sides(data.image_shape) != sides(given)


def _label_file(options: ReadOptions) -> Path | None:
    try:
        if options.labels and Path(options.labels).is_file():
            return Path(options.labels)
    except OSError:  # A column's name need not be a possible path.
        pass
    return None


def _check_shape(path: Path, data: Dataset) -> None:
    count, features = data.points.shape
    if count > MAX_POINTS:
        raise InputError(f"{path} has {count:,} points; the limit is {MAX_POINTS:,}.")
    if min(count, features) < 2:
        raise InputError(
            f"{path} was read as {count} x {features}, but subspaces need at least 2 points "
            "and 2 features. For a table, check --delimiter."
        )


def _read_contents(
    path: Path, options: ReadOptions, has_label_file: bool, may_shrink: bool, keeps_pixels: bool
) -> Contents:
    if has_label_file:
        options = replace(options, labels=None)
    else:  # Then --label-column can only mean a column of the data.
        options = replace(options, labels=options.labels or options.label_column)
    label_options = ("encoding",) if has_label_file else ()

    def unfit(*own: str) -> list[str]:
        return [name for name in options.given() if name not in (*_ANY_INPUT, *label_options, *own)]

    path = matrix_in(path) or path
    if path.is_dir():
        _refuse(path, options, unfit())
        if holds_faces(path):
            return _read_faces(path)
        return read_image_folder(path, options, may_shrink, keeps_pixels)
    with identified(path, options.encoding) as source:
        if source.format in _ALSO_TEXT and not options.variable and unfit(*_OWN_OPTIONS[source.format]):
            source = replace(source, format="text")
        if source.format in ("text", "arff") and options.variable:
            raise InputError(f"--variable does not apply to {source}, which is a table.")
        _refuse(source, options, unfit(*_OWN_OPTIONS[source.format]))
        if source.format in LISTERS:
            return read_arrays(Catalogue(source), options.variable, options.labels, guess_labels=not has_label_file)
        return _READERS[source.format](source, options)


def _refuse(path: object, options: ReadOptions, unfit: list[str]) -> None:
    if "labels" in unfit:
        raise InputError(f"--labels {options.labels}: no such file.")
    if unfit:
        raise InputError(f"--{unfit[0].replace('_', '-')} does not apply to {path}.")


def _read_text(source: Source, options: ReadOptions) -> Contents:
    encoding = detect_encoding(source.file, options.encoding)
    if source.format == "arff":
        with damage_reported(source):
            frame = arff.read_frame(source, encoding)
        contents = read_frame(source, frame, options)
    else:
        contents = read_text_table(source, encoding, options)
    contents.warnings += encoding_warnings(source, encoding, options.encoding)
    return contents


def _read_parquet(source: Source, options: ReadOptions) -> Contents:
    with damage_reported(source):
        frame = parquet.read_frame(source)
    return read_frame(source, frame, options)


def _read_workbook(source: Source, options: ReadOptions) -> Contents:
    with damage_reported(source):
        name, rows = xlsx.read_sheet(source, options.variable)
    rows = [row for row in rows if row.line > options.skip_rows]
    contents = read_cells(source, lambda: iter(rows), "\t", options)
    contents.notes.insert(0, f"The points are in the sheet {name!r}.")
    return contents


def _read_frames(source: Source, options: ReadOptions) -> Contents:
    contents = read_image_file(source, keeps_colour=True)
    if len(contents.values) == 1:
        raise InputError(f"{source} is a single image. Name a folder of images, or a file with several frames.")
    return contents


def _read_archive(source: Source, options: ReadOptions) -> Contents:
    if not holds_faces(source.file):
        raise InputError(f"{source} is a zip archive of several files. Unpack it first.")
    return _read_faces(source.file)


def _read_faces(path: Path) -> Contents:
    faces = read_faces(path)
    return Contents(
        faces.points,
        str(path),
        labels=faces.subjects,
        points_in="rows",
        row_ids=faces.names,
        id_name="file",
        image_shape=faces.image_shape,
        notes=["Read as Extended Yale B: no ambient or bad frames, 4 x 4 blocks averaged, subjects as true labels."],
    )


# Formats that hold one thing. Those that hold named arrays are in `LISTERS`.
_READERS: dict[str, Callable[[Source, ReadOptions], Contents]] = {
    "text": _read_text,
    "arff": _read_text,
    "parquet": _read_parquet,
    "xlsx": _read_workbook,
    "image": _read_frames,
    "zip": _read_archive,
}
