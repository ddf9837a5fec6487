"""A table's rows of cells to numbers, ids and labels, a row at a time."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ssc_cli.core.arrays import Floats
from ssc_cli.datasets.column_warnings import looks_like_names
from ssc_cli.datasets.dataset import LABEL_NAMES, Contents
from ssc_cli.datasets.files import MAX_POINTS, MAX_VALUES, Source, check_size
from ssc_cli.datasets.options import ReadOptions
from ssc_cli.datasets.tables.assembly import assemble
from ssc_cli.datasets.tables.cells import (
    DELIMITERS,
    SAMPLE_ROWS,
    Row,
    check_lines,
    detect_decimal,
    detect_delimiter,
    is_value,
    padded_cells,
    read_rows,
    sample_of,
)
from ssc_cli.datasets.tables.layout import Layout, find_layout
from ssc_cli.datasets.tables.numbers import RowParser
from ssc_cli.datasets.tables.roles import assign_roles
from ssc_cli.errors import InputError, counted

Rows = Callable[[], Iterator[Row]]  # Starts from the top at each call.

_DECIMAL_MARKS = {"point": ".", "comma": ","}
_TOTALS = ("total", "totals", "grand total", "sum", "count", "mean", "average", "median")
# These could be ids, so they close a table only after one of those.
_STATISTICS = ("std", "sd", "stdev", "se", "sem", "var", "variance", "min", "max", "25%", "50%", "75%")
_LEAST_LABELS = 4  # in a row of them
_UNMISTAKABLE_WIDTH = 10  # A shorter header of numbers could be a point, such as 1, 2, 3.


def read_text_table(source: Source, encoding: str, options: ReadOptions) -> Contents:
    lines = check_lines(source)
    if options.delimiter:
        delimiter = DELIMITERS[options.delimiter]
    else:
        delimiter = detect_delimiter(source, encoding, options.skip_rows)
    rows = partial(read_rows, source, encoding, delimiter, options.skip_rows)
    return read_cells(source, rows, delimiter, options, lines)


def read_cells(source: Source, rows: Rows, delimiter: str, options: ReadOptions, lines: int = 0) -> Contents:
    """`lines` is how many the file has, if that is known, so that too large a table is refused at once."""
    if lines > MAX_POINTS + options.skip_rows + SAMPLE_ROWS:
        raise InputError(f"{source} has {lines:,} rows; the limit is {MAX_POINTS:,}.")
    label_row = _label_row(rows, options, lines)
    if label_row:
        options = replace(options, labels=None)
        rows = partial(_all_but, rows, label_row)

    sample = sample_of(rows())
    layout = find_layout(source, sample, delimiter, options)
    check_size(source, (max(lines - layout.first_line, 0), len(layout.numeric)))
    notes = _layout_notes(layout, sample)
    parser = _make_parser(source, rows, layout, delimiter, options)
    if parser.decimal == ",":
        notes.append("The decimal mark is a comma.")
    values, text = _read_body(_data_rows(source, rows(), layout, notes), parser, options)

    contents = assemble(source, layout, parser.roles, values, text, options)
    contents.notes = notes + contents.notes
    if options.header is not False and looks_like_names(contents.values):
        contents.warnings.append(
            f"Row {layout.first_line} is used as a point, but may be column names. "
            f"If so, give --skip-rows {layout.first_line} --no-header."
        )
    if label_row:
        cells = padded_cells(label_row.cells, layout.width)
        contents.labels = np.array([cells[column] for column in parser.roles.features])
        contents.labels_found_in = f"row {label_row.line}"
        contents.points_in = "columns"
    return contents


def _all_but(rows: Rows, left_out: Row) -> Iterator[Row]:
    return (row for row in rows() if row.line != left_out.line)


def _layout_notes(layout: Layout, sample: list[Row]) -> list[str]:
    notes = []
    top = layout.first_line
    if layout.header:
        top = layout.header.line
        notes.append(f"Row {top} is the header.")
    titles = sum(row.line < top for row in sample)
    if titles:
        notes.append(f"Skipped {counted(titles, 'title row')}.")
    units = sum(top < row.line < layout.first_line for row in sample)
    if units:
        notes.append(f"Skipped {counted(units, 'row')} between the header and the data.")
    return notes


def _make_parser(source: Source, rows: Rows, layout: Layout, delimiter: str, options: ReadOptions) -> RowParser:
    first_rows = sample_of(_data_rows(source, rows(), layout, []))
    if not first_rows:
        raise InputError(f"{source} has no rows of data.")
    roles = assign_roles(source, layout, first_rows, options)
    if options.decimal:
        decimal = _DECIMAL_MARKS[options.decimal]
    else:
        body = _data_rows(source, rows(), layout, [])
        features = (Row(row.line, [row.cells[column] for column in roles.features]) for row in body)
        decimal = detect_decimal(source, features, delimiter)
    return RowParser(source, layout, roles, decimal, allow_missing=bool(options.missing))


def _read_body(body: Iterator[Row], parser: RowParser, options: ReadOptions) -> tuple[Floats, dict[int, list[str]]]:
    """The features, and the cells of each column that is kept as text."""
    roles = parser.roles
    values = array("d")
    text: dict[int, list[str]] = {column: [] for column in roles.kept_as_text}
    for row in body:
        values.extend(parser.numbers(row))
        if len(values) > MAX_VALUES:
            check_size(parser.source, [len(values)])
        for column, cells in text.items():
            cells.append(row.cells[column])
        if roles.labels is not None and not row.cells[roles.labels] and options.unlabelled is None:
            raise InputError(
                f"{parser.source}, row {row.line}, {parser.layout.describe(roles.labels)}: the label is empty. "
                "To cluster such points without scoring them, give --unlabelled nan."
            )
    return np.frombuffer(values).reshape(-1, roles.feature_count), text


def _label_row(rows: Rows, options: ReadOptions, lines: int) -> Row | None:
    """A row that is named like labels and repeats a few values, among rows that each have a name of their own."""
    sample = sample_of(rows())
    names = [row.cells[0] for row in sample]
    have_own_names = len(set(names)) == len(names) and sum(map(is_value, names)) <= len(names) / 2
    if options.points_in == "rows" or not have_own_names:
        return None
    width = max((len(row.cells) for row in sample), default=0)
    if lines * width > 2 * MAX_VALUES:
        return None  # It is about to be refused.
    wanted = {options.labels.lower()} if options.labels else LABEL_NAMES
    for row in rows():
        name, *cells = row.cells
        if name.lower() in wanted and len(cells) >= _LEAST_LABELS and len(set(cells)) <= len(cells) / 2:
            return row
    return None


def _data_rows(source: Source, rows: Iterator[Row], layout: Layout, notes: list[str]) -> Iterator[Row]:
    """Rows padded to the table's width, without the lines that close it."""
    closing: list[Row] = []  # Held back: these are data only if more data follows.
    for row in _without_repeated_headers(rows, layout, notes):
        name = row.cells[0].lower().rstrip(":")
        if name in _TOTALS or (closing and name in _STATISTICS) or _is_footnote(row, layout):
            closing.append(row)
            continue
        for line, cells, _ in (*closing, row):
            if len(cells) > layout.width:
                raise InputError(
                    f"{source}, row {line} has {len(cells)} cells, but the other rows have {layout.width}. "
                    "If the separator was misjudged, give --delimiter; to pass over a title, --skip-rows."
                )
            yield Row(line, padded_cells(cells, layout.width))
        closing = []
    for row in closing:
        notes.append(f"Skipped row {row.line} ({row.cells[0][:40]!r}), below the data.")


def _without_repeated_headers(rows: Iterator[Row], layout: Layout, notes: list[str]) -> Iterator[Row]:
    """From the first line of data on, and without comments. Files that were joined end to end repeat the header."""
    header = [cell for cell in layout.header.cells if cell] if layout.header else []
    is_unmistakable = len(header) >= _UNMISTAKABLE_WIDTH or not all(map(is_value, header))
    skipped = defaultdict(list)
    for row in rows:
        if row.line < layout.first_line:
            continue
        if layout.is_remark(row):
            skipped["comment row"].append(row.line)
        elif is_unmistakable and row.cells[-len(header) :] == header:
            skipped["repeated header row"].append(row.line)
        else:
            if header and "." in row.cells[-1]:  # The points have fractions.
                is_unmistakable = True
            yield row
    for kind, lines in skipped.items():
        notes.append(f"Skipped {counted(len(lines), kind)} among the data, from row {lines[0]} on.")


def _is_footnote(row: Row, layout: Layout) -> bool:
    """A remark in words. A lone word could be the id of a row whose values are missing, so it is not one."""
    if is_value(row.cells[0]) or not row.cells[0]:
        return False
    if len(row.cells) == layout.width or sum(map(is_value, row.cells)) >= len(row.cells) / 2:
        return False
    return len(row.cells) > 1 or " " in row.cells[0] or not layout.starts_with_text
