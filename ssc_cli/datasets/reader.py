"""A user's file to a Dataset: find the format, choose the array, attach labels, and settle the shape."""

from dataclasses import fields, replace
from pathlib import Path

import numpy as np

from ssc_cli.datasets import label_tables
from ssc_cli.datasets.choice import LISTERS, Catalogue
from ssc_cli.datasets.dataset import Contents, Dataset, ReadOptions
from ssc_cli.datasets.doubts import no_data_code
from ssc_cli.datasets.faces import holds_faces, read_faces
from ssc_cli.datasets.files import MAX_POINTS, Source, damage_reported
from ssc_cli.datasets.formats import arff, parquet, xlsx
from ssc_cli.datasets.identify import identified
from ssc_cli.datasets.images import read_image_file, read_image_folder
from ssc_cli.datasets.labels import comparable
from ssc_cli.datasets.missing import apply_remedy, check_values
from ssc_cli.datasets.shapes import to_points
from ssc_cli.datasets.tables.frames import frame_rows, read_frame
from ssc_cli.datasets.tables.rows import read_cells, read_text_table
from ssc_cli.datasets.text import LEGACY, decode, detect_encoding
from ssc_cli.errors import InputError

_ALWAYS = ("unlabelled", "missing", "label_column")
_ARRAYS = ("labels", "variable", "points_in")
_COLUMNS = ("labels", "points_in", "id_column", "ignore_column")
_GARBLED = "{} is not UTF-8 and was read as Windows-1252, so ids and labels may be garbled. --encoding names another."


def read_dataset(path: Path, options: ReadOptions) -> Dataset:
    label_file = Path(options.labels) if options.labels and _is_file(options.labels) else None
    # Without a label file, --label-column can only mean a column of the data.
    own = replace(options, labels=None if label_file else options.labels or options.label_column)
    if path.is_dir():
        _refuse_flags(path, own, "encoding" * bool(label_file))
        contents = _read_faces(path) if holds_faces(path) else read_image_folder(path, bool(options.missing))
    else:
        with identified(path, options.encoding) as source:
            contents = _read_file(source, own, bool(label_file))
    check_values(contents, options.missing)
    if label_file:
        contents.notes = [note for note in contents.notes if not note.startswith("The true labels")]
        with identified(label_file, options.encoding) as source:
            _attach_labels(source, contents, options)
    data = to_points(contents, options.points_in)
    if len(data.points) > MAX_POINTS:
        raise InputError(f"{path} has {len(data.points):,} points; the limit is {MAX_POINTS:,}.")
    if min(data.points.shape) < 2:
        raise InputError(
            f"{path} was read as {len(data.points)} x {data.points.shape[1]}, but subspaces need at least 2 points "
            "and 2 features. For a table, check --delimiter."
        )
    data.points = np.ascontiguousarray(data.points, np.float64)
    if code := no_data_code(data.points):
        data.warnings.append(f"{code} is used as a value, but may mark missing ones. If so, write NaN in its place.")
    if data.truth is not None:
        data.truth = comparable(label_file or path, data.truth, options.unlabelled, data.warnings)
    elif options.unlabelled is not None:
        raise InputError(f"--unlabelled needs true labels, but none were found for {path}. Name them with --labels.")
    if options.missing:
        apply_remedy(data, options.missing)
    return data


def _is_file(name: str) -> bool:
    try:
        return Path(name).is_file()
    except OSError:  # A column's name need not be a possible path.
        return False


def _other_flags(options: ReadOptions, *allowed: str) -> list[str]:
    given = (field.name for field in fields(options) if getattr(options, field.name) != field.default)
    return [name for name in given if name not in (*_ALWAYS, *allowed)]


def _refuse_flags(path: object, options: ReadOptions, *allowed: str) -> None:
    for name in _other_flags(options, *allowed):
        if name == "labels":
            raise InputError(f"--labels {options.labels}: no such file.")
        raise InputError(f"--{name.replace('_', '-')} does not apply to {path}.")


def _read_file(source: Source, options: ReadOptions, has_label_file: bool) -> Contents:
    encoding = "encoding" * has_label_file
    own_flags = {"arff": (*_COLUMNS, "encoding"), "octave": _ARRAYS}.get(source.format)
    if own_flags and not options.variable and _other_flags(options, *own_flags, encoding):
        source = replace(source, format="text")  # These are text tables too, and the flags say to read one so.
    if source.format in LISTERS:
        _refuse_flags(source, options, *_ARRAYS, encoding)
        return Catalogue(source).contents(options.variable, options.labels, guess_labels=not has_label_file)
    if source.format == "parquet":
        _refuse_flags(source, options, *_COLUMNS, encoding)
        with damage_reported(source):
            frame = parquet.read_frame(source)
        return read_frame(source, frame, options)
    if source.format == "xlsx":
        _refuse_flags(source, options, *_COLUMNS, "variable", "header", "decimal", "skip_rows", encoding)
        with damage_reported(source):
            name, rows = xlsx.read_sheet(source, options.variable)
        contents = read_cells(source, lambda: (row for row in rows if row.line > options.skip_rows), "\t", options)
        contents.notes.insert(0, f"The points are in the sheet {name!r}.")
        return contents
    if source.format == "image":
        _refuse_flags(source, options, "points_in", encoding)
        if len((contents := read_image_file(source)).values) == 1:
            raise InputError(f"{source} is a single image. Name a folder of images, or a file with several frames.")
        return contents
    if source.format == "zip":
        _refuse_flags(source, options, encoding)
        if not holds_faces(source.file):
            raise InputError(f"{source} is a zip archive of several files. Unpack it first.")
        return _read_faces(source.file)
    if options.variable:
        raise InputError(f"--variable does not apply to {source}, which is a table.")
    encoding = detect_encoding(source.file, options.encoding)
    if source.format == "arff":
        with damage_reported(source):
            frame = arff.read_frame(source, encoding)
        contents = read_frame(source, frame, options)
    else:
        contents = read_text_table(source, encoding, options)
    if encoding == LEGACY and not options.encoding:
        contents.warnings.append(_GARBLED.format(source))
    return contents


def _read_faces(path: Path) -> Contents:
    faces = read_faces(path)
    note = "Read as Extended Yale B: no ambient or bad frames, 4 x 4 blocks averaged, subjects as true labels."
    contents = Contents(faces.points, str(path), faces.subjects, "rows", notes=[note])
    contents.row_ids, contents.id_name, contents.image_shape = faces.names, "file", faces.image_shape
    return contents


def _attach_labels(source: Source, contents: Contents, options: ReadOptions) -> None:
    if source.format in LISTERS:
        return _attach_variable(Catalogue(source), contents, options)
    if source.format == "image":
        contents.labels = read_image_file(source).values[0]
        return
    with damage_reported(source):
        if source.format == "parquet":
            rows = frame_rows(parquet.read_frame(source))
        elif source.format == "xlsx":
            rows = [row.cells for row in xlsx.read_sheet(source, None, "a workbook of its own")[1]]
        elif source.format == "zip":
            raise InputError(f"{source} is a zip archive of several files. Unpack it first.")
        else:
            encoding = detect_encoding(source.file)
            if encoding == LEGACY and not options.encoding:
                contents.warnings.append(_GARBLED.format(source))
            encoding = detect_encoding(source.file, options.encoding) if encoding == LEGACY else encoding
            if source.format == "arff":
                rows = frame_rows(arff.read_frame(source, encoding))
            else:
                rows = label_tables.split_text(source, encoding)
    label_tables.attach(source, rows, contents, options.points_in, options.label_column)


def _attach_variable(catalogue: Catalogue, contents: Contents, options: ReadOptions) -> None:
    labels = catalogue.load(variable := catalogue.only_labels(options.label_column))
    ids = variable.ids() if variable.ids else catalogue.ids_of(len(labels), variable)
    if ids and labels.shape == (len(ids),):
        rows = [["id", "label"], *map(list, zip(ids, map(decode, labels.tolist()), strict=True))]
        label_tables.attach(catalogue.source, rows, contents, options.points_in, None)
    else:
        contents.labels = labels
        contents.notes.append(f"The true labels are in {catalogue.source}, matched to the points by position.")
