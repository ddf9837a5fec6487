"""CSV, TSV and whitespace tables, read a row at a time."""

import math
from array import array
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from ssc_cli.datasets.cells import (
    DELIMITERS,
    SAMPLE_ROWS,
    Row,
    detect_decimal,
    detect_delimiter,
    is_value,
    parse_number,
    read_rows,
)
from ssc_cli.datasets.dataset import Dataset, ReadOptions
from ssc_cli.datasets.files import MAX_POINTS, check_file, check_size, detect_encoding
from ssc_cli.datasets.layout import Layout, find_layout
from ssc_cli.datasets.roles import Roles, assign_roles
from ssc_cli.errors import InputError

_TOTALS = ("total", "totals", "grand total", "sum", "mean", "average")


def read_table(path: Path, options: ReadOptions) -> Dataset:
    check_file(path)
    encoding = options.encoding or detect_encoding(path)
    delimiter = DELIMITERS.get(options.delimiter or "") or detect_delimiter(path, encoding, options.skip_rows)
    sample = list(islice(read_rows(path, encoding, delimiter, options.skip_rows), SAMPLE_ROWS))
    layout = find_layout(path, sample, delimiter, options)
    _check_length(path, layout)
    notes = [f"Row {layout.header.line} is the header."] if layout.header else []

    def body(notes: list[str]) -> Iterator[Row]:
        return _data_rows(path, read_rows(path, encoding, delimiter, options.skip_rows), layout, notes)

    roles = assign_roles(path, layout, list(islice(body([]), SAMPLE_ROWS)), options)
    features = (Row(row.line, [row.cells[c] for c in roles.features]) for row in body([]))
    decimal = {"point": ".", "comma": ","}.get(options.decimal or "") or detect_decimal(path, features, delimiter)

    values, ids, truth = array("d"), [], []
    for row in body(notes):
        values.extend(_numbers(path, row, layout, roles, decimal))
        check_size(path, [len(values)])
        if roles.ids is not None:
            ids.append(row.cells[roles.ids])
        if roles.labels is not None:
            if not row.cells[roles.labels]:
                raise InputError(f"{path}, row {row.line}, {layout.describe(roles.labels)}: the label is empty.")
            truth.append(row.cells[roles.labels])

    data = Dataset(np.frombuffer(values).reshape(-1, len(roles.features)), notes=notes)
    if layout.header:
        data.column_names = [layout.name(column) for column in roles.features]
    if titles := sum(row.line < (layout.header.line if layout.header else layout.first_line) for row in sample):
        notes.append(f"Skipped {titles} title row{'s' * (titles > 1)}.")
    if roles.ids is not None:
        data.ids, data.id_name = ids, layout.name(roles.ids) or "id"
        notes.append(f"The ids are in {layout.describe(roles.ids)}.")
    if roles.labels is not None:
        data.truth, data.oriented = np.array(truth), True
        notes.append(f"The true labels are in {layout.describe(roles.labels)}.")
    if unused := sorted({*range(layout.width)} - {*roles.features, roles.ids, roles.labels}):
        notes.append(f"Not used as features: {', '.join(layout.describe(c) for c in unused if c is not None)}.")
    if encoding == "cp1252" and not options.encoding:
        notes.append("The text is not UTF-8, and was read as Windows-1252. --encoding changes that.")
    return data


def _check_length(path: Path, layout: Layout) -> None:
    """Refuse an oversized table by counting its lines, long before they could be parsed."""
    with path.open("rb") as stream:
        lines = sum(chunk.count(b"\n") for chunk in iter(lambda: stream.read(2**24), b""))
    if lines > MAX_POINTS + layout.first_line:
        raise InputError(f"{path} has {lines:,} rows; the limit is {MAX_POINTS:,}.")
    check_size(path, (lines - layout.first_line, len(layout.numeric)))


def _data_rows(path: Path, rows: Iterator[Row], layout: Layout, notes: list[str]) -> Iterator[Row]:
    """Rows padded to the table's width, without comments, repeated headers, or the lines that close it."""
    header = [cell for cell in layout.header.cells if cell] if layout.header else []
    repeats_header = header if not all(map(is_value, header)) else None
    closing: list[Row] = []  # Held back: these are data only if more data follows.
    for row in rows:
        if row.line < layout.first_line or layout.is_remark(row) or row.cells[-len(header) :] == repeats_header:
            continue
        if row.cells[0].lower().rstrip(":") in _TOTALS or _is_footnote(row, layout):
            closing.append(row)
            continue
        for line, cells in (*closing, row):
            if len(cells) > layout.width:
                raise InputError(
                    f"{path}, row {line} has {len(cells)} cells, but the other rows have {layout.width}. "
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


def _numbers(path: Path, row: Row, layout: Layout, roles: Roles, decimal: str) -> list[float]:
    if stray := [column for column in roles.blank if row.cells[column]]:
        raise InputError(f"{path}, row {row.line}, column {stray[0] + 1} has a value, but is empty in the rows above.")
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
        if number is None or not math.isfinite(number):
            problem = f"{cell[:40]!r} is not a finite number." if cell else "the cell is empty."
            if column in layout.text:
                problem += f" Give --labels {column + 1}, --id-column {column + 1} or --ignore-column {column + 1}."
            elif number is None and parse_number(cell, "," if decimal == "." else ".") is not None:
                problem += f" Other cells use '{decimal}' as the decimal mark; --decimal sets it."
            elif row.line == layout.first_line and not layout.header:
                problem += " If this row holds column names, give --header; if it is a title, --skip-rows."
            raise InputError(f"{path}, row {row.line}, {layout.describe(column)}: {problem}")
        numbers.append(number)
    return numbers
