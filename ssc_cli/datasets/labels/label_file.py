"""True labels from a file of their own, in any format."""

from ssc_cli.datasets.catalogue import LISTERS, Catalogue
from ssc_cli.datasets.choosing import only_labels
from ssc_cli.datasets.dataset import Contents
from ssc_cli.datasets.files import Source, damage_reported
from ssc_cli.datasets.formats import arff, parquet, xlsx
from ssc_cli.datasets.images.frames import read_image_file
from ssc_cli.datasets.labels.columns import split_text
from ssc_cli.datasets.labels.joining import attach_table
from ssc_cli.datasets.options import ReadOptions
from ssc_cli.datasets.tables.frames import frame_rows
from ssc_cli.datasets.text import LEGACY, decode, detect_encoding, encoding_warnings
from ssc_cli.errors import InputError


def attach_label_file(source: Source, contents: Contents, options: ReadOptions) -> None:
    """Its labels replace any that came with the points."""
    contents.labels_found_in = None
    if source.format in LISTERS:
        _attach_variable(Catalogue(source), contents, options)
    elif source.format == "image":
        contents.labels = read_image_file(source).values[0]
    else:
        with damage_reported(source):
            rows = _table_rows(source, options, contents.warnings)
        attach_table(source, rows, contents, options.points_in, options.label_column)


def _table_rows(source: Source, options: ReadOptions, warnings: list[str]) -> list[list[str]]:
    if source.format == "parquet":
        return frame_rows(parquet.read_frame(source))
    if source.format == "xlsx":
        _, rows = xlsx.read_sheet(source, None, "a workbook of its own")
        return [row.cells for row in rows]
    if source.format == "zip":
        raise InputError(f"{source} is a zip archive of several files. Unpack it first.")
    encoding = detect_encoding(source.file)
    warnings += encoding_warnings(source, encoding, options.encoding)
    if encoding == LEGACY:  # Otherwise --encoding is meant for the data's file alone.
        encoding = detect_encoding(source.file, options.encoding)
    if source.format == "arff":
        return frame_rows(arff.read_frame(source, encoding))
    return split_text(source, encoding)


def _attach_variable(catalogue: Catalogue, contents: Contents, options: ReadOptions) -> None:
    variable = only_labels(catalogue, options.label_column)
    labels = catalogue.load(variable)
    ids = variable.ids() if variable.ids else catalogue.ids_of(len(labels), variable)
    if ids and labels.shape == (len(ids),):
        rows = [[name, decode(label)] for name, label in zip(ids, labels.tolist(), strict=True)]
        attach_table(catalogue.source, [["id", "label"], *rows], contents, options.points_in, None)
    else:
        contents.labels = labels
        contents.notes.append(f"The true labels are in {catalogue.source}, matched to the points by position.")
