"""A table's rows of cells to numbers, ids and labels, a row at a time."""

import math
from array import array
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ssc_cli.datasets.dataset import LABEL_NAMES, Contents, ReadOptions
from ssc_cli.datasets.doubts import looks_like_names
from ssc_cli.datasets.files import MAX_POINTS, MAX_VALUES, Source, check_size
from ssc_cli.datasets.missing import ADVICE
from ssc_cli.datasets.tables.cells import (
    DELIMITERS,
    Row,
    check_lines,
    detect_decimal,
    detect_delimiter,
    is_missing,
    is_value,
    parse_number,
    read_rows,
    sample_of,
)
from ssc_cli.datasets.tables.layout import Layout, find_layout
from ssc_cli.datasets.tables.roles import Roles, assign_roles
from ssc_cli.errors import InputError

_TOTALS = ("total", "totals", "grand total", "sum", "count", "mean", "average", "median")
# These could be ids, so they close a table only after one of those.
_STATISTICS = ("std", "sd", "stdev", "se", "sem", "var", "variance", "min", "max", "25%", "50%", "75%")


Rows = Callable[[], Iterator[Row]]  # Starts from the top at each call.


def read_text_table(source: Source, encoding: str, options: ReadOptions) -> Contents:
    lines = check_lines(source)
    delimiter = DELIMITERS.get(options.delimiter or "") or detect_delimiter(source, encoding, options.skip_rows)
    return read_cells(
        source, partial(read_rows, source, encoding, delimiter, options.skip_rows), delimiter, options, lines
    )


def read_cells(source: Source, every_row: Rows, delimiter: str, options: ReadOptions, lines: int = 0) -> Contents:
    if lines > MAX_POINTS + options.skip_rows + 200:
        raise InputError(f"{source} has {lines:,} rows; the limit is {MAX_POINTS:,}.")
    label_row = _label_row(every_row, options, lines)
    options = replace(options, labels=None) if label_row else options

    def rows() -> Iterator[Row]:
        return (row for row in every_row() if not label_row or row.line != label_row.line)

    sample = sample_of(rows())
    layout = find_layout(source, sample, delimiter, options)
    check_size(source, (max(lines - layout.first_line, 0), len(layout.numeric)))
    notes = [f"Row {layout.header.line} is the header."] if layout.header else []
    if titles := sum(row.line < (layout.header.line if layout.header else layout.first_line) for row in sample):
        notes.append(f"Skipped {titles} title row{'s' * (titles > 1)}.")
    if layout.header and (units := sum(layout.header.line < row.line < layout.first_line for row in sample)):
        notes.append(f"Skipped {units} row{'s' * (units > 1)} between the header and the data.")

    def body(notes: list[str]) -> Iterator[Row]:
        return _data_rows(source, rows(), layout, notes)

    if not (first_rows := sample_of(body([]))):
        raise InputError(f"{source} has no rows of data.")
    roles = assign_roles(source, layout, first_rows, options)
    features = (Row(row.line, [row.cells[c] for c in roles.features]) for row in body([]))
    decimal = {"point": ".", "comma": ","}.get(options.decimal or "") or detect_decimal(source, features, delimiter)
    notes += ["The decimal mark is a comma."] * (decimal == ",")

    values, text = array("d"), {column: list[str]() for column in roles.kept_as_text}
    for row in body(notes):
        values.extend(_numbers(source, row, layout, roles, decimal, bool(options.missing)))
        if len(values) > MAX_VALUES:
            check_size(source, [len(values)])
        for column, cells in text.items():
            cells.append(row.cells[column])
        if roles.labels is not None and not row.cells[roles.labels] and options.unlabelled is None:
            raise InputError(
                f"{source}, row {row.line}, {layout.describe(roles.labels)}: the label is empty. "
                "To cluster such points without scoring them, give --unlabelled nan."
            )
    contents = roles.contents(source, layout, np.frombuffer(values).reshape(-1, len(roles.features)), text)
    contents.notes = notes + contents.notes
    if options.header is not False and looks_like_names(contents.values):
        contents.warnings.append(
            f"Row {layout.first_line} is used as a point, but may be column names. "
            f"If so, give --skip-rows {layout.first_line} --no-header."
        )
    if label_row:
        cells = label_row.cells + [""] * layout.width
        contents.labels, contents.points_in = np.array([cells[column] for column in roles.features]), "columns"
        contents.notes.append(f"The true labels are in row {label_row.line}.")
    return contents


def _label_row(rows: Rows, options: ReadOptions, lines: int) -> Row | None:
    """A row that is named like labels and repeats a few values, among rows that each have a name of their own."""
    sample = sample_of(rows())
    names = [row.cells[0] for row in sample]
    if options.points_in == "rows" or len(set(names)) < len(names) or 2 * sum(map(is_value, names)) > len(names):
        return None
    if lines * max((len(row.cells) for row in sample), default=0) > 2 * MAX_VALUES:
        return None  # It is about to be refused.
    wanted = {options.labels.lower()} if options.labels else LABEL_NAMES
    for row in rows():
        cells = row.cells[1:]
        if row.cells[0].lower() in wanted and len(cells) >= 4 and len(set(cells)) <= len(cells) / 2:
            return row
    return None


def _data_rows(source: Source, rows: Iterator[Row], layout: Layout, notes: list[str]) -> Iterator[Row]:
    """Rows padded to the table's width, without comments, repeated headers, or the lines that close it."""
    header = [cell for cell in layout.header.cells if cell] if layout.header else []
    is_unmistakable = len(header) >= 10 or not all(map(is_value, header))  # A point of whole numbers could be 1, 2, 3.
    closing: list[Row] = []  # Held back: these are data only if more data follows.
    for row in rows:
        if row.line < layout.first_line or layout.is_remark(row):
            continue
        if is_unmistakable and row.cells[-len(header) :] == header:
            continue
        is_unmistakable = is_unmistakable or (bool(header) and "." in row.cells[-1])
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
            yield Row(line, cells + [""] * (layout.width - len(cells)))
        closing = []
    notes.extend(f"Skipped row {row.line} ({row.cells[0][:40]!r}), below the data." for row in closing)


def _is_footnote(row: Row, layout: Layout) -> bool:
    """A remark in words. A lone word could be the id of a row whose values are missing, so it is not one."""
    if is_value(row.cells[0]) or not row.cells[0]:
        return False
    if len(row.cells) == layout.width or 2 * sum(map(is_value, row.cells)) >= len(row.cells):
        return False
    return len(row.cells) > 1 or " " in row.cells[0] or 0 not in layout.text


def _numbers(source: Source, row: Row, layout: Layout, roles: Roles, decimal: str, allow_missing: bool) -> list[float]:
    if stray := [column for column in roles.blank if row.cells[column]]:
        raise InputError(
            f"{source}, row {row.line}, column {stray[0] + 1} has a value, but is empty in the rows above."
        )
    cells = [row.cells[column] for column in roles.features]
    joined = "".join(cells)
    if "_" not in joined and (decimal == "." or "." not in joined):
        try:  # Nearly every row is plain, and float() is ten times faster than the full grammar.
            plain = [float(cell.replace(",", ".")) for cell in cells] if decimal == "," else list(map(float, cells))
            if math.isfinite(sum(plain)):
                return plain
        except ValueError:
            pass
    numbers = []
    for column, cell in zip(roles.features, cells, strict=True):
        number = parse_number(cell, decimal)
        if allow_missing and is_missing(cell):
            number = math.nan
        elif number is None or not math.isfinite(number):
            problem = f"{cell[:40]!r} is not a finite number." if cell else "the cell is empty."
            is_first = row.line == layout.first_line and not layout.header
            if is_missing(cell):
                problem += f" {ADVICE}" + " If this row is a title, give --skip-rows." * is_first
            elif column in layout.text:
                problem += f" Give --labels {column + 1}, --id-column {column + 1} or --ignore-column {column + 1}."
            elif number is None and parse_number(cell, "," if decimal == "." else ".") is not None:
                problem += f" Other cells use '{decimal}' as the decimal mark; --decimal sets it."
            elif is_first:
                problem += " If this row holds column names, give --header; if it is a title, --skip-rows."
            raise InputError(f"{source}, row {row.line}, {layout.describe(column)}: {problem}")
        numbers.append(number)
    return numbers
