"""A text table as rows of cells, and a cell as a number, however the file was saved."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from ssc_cli.datasets.files import MAX_POINTS, Source, chunks
from ssc_cli.datasets.tables.quotes import records
from ssc_cli.datasets.tables.vectors import entries
from ssc_cli.datasets.text import open_text
from ssc_cli.errors import InputError

DELIMITERS = {"tab": "\t", "semicolon": ";", "comma": ",", "pipe": "|", "space": " "}
SAMPLE_ROWS = 200
_SAMPLE_CELLS = 2_000_000
_LEAST_SAMPLE_ROWS = 5
_MAX_LINE_BYTES = 64 * 2**20
_LOOKALIKES = str.maketrans("\u2212\u2013\xa0\u202f\u2009\u2019", "--   '")
_NUMBER = {
    decimal: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{grouping} ']\d{{3}})+)(?:[{decimal}]\d*)?|[{decimal}]\d+)"
        r"(?:[eEdD][+-]?\d+)?"
    )
    for decimal, grouping in (".,", ",.")
}
_MISSING = re.compile(r"[+-]?(nan|inf|infinity)|na|n/a|null|none|[?.-]|#[a-z/0]+[!?]|#n/a", re.IGNORECASE)
_ACCOUNTANTS = re.compile(r"\([$€£]?\d[\d.,]*\d\)|[$€£]?\d[\d.,]*\d-")


class Row(NamedTuple):
    line: int
    cells: list[str]
    raw_width: int = 0  # with its trailing empty cells; 0 if that is not known


def trimmed_row(line: int, raw: list[str]) -> Row:
    cells = [cell.strip() for cell in raw]
    while cells and not cells[-1]:
        cells.pop()
    return Row(line, cells, len(raw))


def padded_cells(cells: list[str], width: int) -> list[str]:
    return cells + [""] * (width - len(cells))


def sample_of(rows: Iterable[Row]) -> list[Row]:
    """The first rows; fewer if they are very wide."""
    sample = []
    cells = 0
    for row in islice(rows, SAMPLE_ROWS):
        sample.append(row)
        cells += len(row.cells)
        if cells > _SAMPLE_CELLS and len(sample) > _LEAST_SAMPLE_ROWS:
            break
    return sample


def check_lines(source: Source) -> int:
    """Count the lines, and refuse a huge one, long before any could be parsed."""
    lines = length = separators = 0
    with source.file.open("rb") as stream:
        for chunk in chunks(stream):
            lines += chunk.count(b"\n")
            if b"\n" in chunk or b"\r" in chunk:
                length = separators = 0
                continue
            length += len(chunk)
            separators += max(chunk.count(mark.encode()) for mark in DELIMITERS.values())
            if length > _MAX_LINE_BYTES or separators > 2 * MAX_POINTS:
                raise InputError(
                    f"{source} has a line past the limit of {_MAX_LINE_BYTES // 2**20} MiB or {2 * MAX_POINTS:,} cells."
                )
    return lines


def parse_number(cell: str, decimal: str) -> float | None:
    cell = cell.translate(_LOOKALIKES)
    if not _NUMBER[decimal].fullmatch(cell):
        return None
    digits = re.sub("[, ']" if decimal == "." else "[. ']", "", cell)
    return float(digits.replace(",", ".").lower().replace("d", "e"))


def any_number(cell: str) -> float | None:
    value = parse_number(cell, ".")
    return parse_number(cell, ",") if value is None else value


def is_value(cell: str) -> bool:
    """A number, a vector of them, or a common way to write a missing one."""
    if any_number(cell) is not None or _MISSING.fullmatch(cell):
        return True
    return is_accountants_negative(cell) or entries(cell) is not None


def is_accountants_negative(cell: str) -> bool:
    """Such as (431.55) or 431.55-. It is not read, but its row is data, and must not pass for a title or a header."""
    return _ACCOUNTANTS.fullmatch(cell) is not None


def is_missing(cell: str) -> bool:
    return not cell or (_MISSING.fullmatch(cell) is not None and "inf" not in cell.lower())


def is_comment(row: Row) -> bool:
    return row.cells[0].startswith(("#", "%", "//")) and not is_value(row.cells[0])


def read_rows(source: Source, encoding: str, delimiter: str, skip: int = 0) -> Iterator[Row]:
    """The rows that hold anything, with trimmed cells and no trailing empty ones."""
    with open_text(source.file, encoding) as stream:
        lines: Iterable[str] = (line.strip("\ufeff\x1a") for line in islice(stream, skip, None))
        if delimiter == " ":
            lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
        last = skip
        try:
            for number, cells in records(lines, delimiter, is_value):
                last = skip + number
                row = trimmed_row(last, cells)
                if row.cells:
                    yield row
        except csv.Error as error:
            raise InputError(f"{source}, row {last + 1}: {error}. Is a quote left open?") from None


def usual_width(rows: Iterable[Row]) -> int:
    """The commonest number of cells in a row; the larger if two are as common."""
    counts = Counter(len(row.cells) for row in rows)
    return max(counts, key=lambda width: (counts[width], width), default=0)


def rows_with_values(rows: Iterable[Row]) -> list[Row]:
    """Without titles and headers, and without comments unless every row looks like one."""
    filled = [row for row in rows if any(map(is_value, row.cells))]
    return [row for row in filled if not is_comment(row)] or filled


def detect_delimiter(source: Source, encoding: str, skip: int = 0) -> str:
    """The one that splits the rows evenly into the largest fraction of numbers."""

    def share(delimiter: str) -> float:
        try:
            sample = sample_of(read_rows(source, encoding, delimiter, skip))
        except InputError:
            return -1
        rows = rows_with_values(sample)
        width = usual_width(rows)
        even = [row for row in rows if len(row.cells) == width]
        is_lone_title = 2 * len(rows) < len(sample) and len(even) == 1  # That can hold a number.
        if not even or is_lone_title or (width < 2 and entries(even[0].cells[0]) is None):
            return 0
        cells = [cell for row in even[1:] or even for cell in row.cells[:50] if cell]
        in_vectors = sum(len(entries(cell) or [cell]) - 1 for cell in cells)  # Each entry counts as a cell.
        return (sum(map(is_value, cells)) + in_vectors) / (len(cells) + in_vectors)

    fractions = {delimiter: share(delimiter) for delimiter in DELIMITERS.values()}
    # Splitting "sample 7" at its space also yields a number, so spaces beat a real separator only outright.
    if fractions[" "] < 1 and any(fractions[mark] > 0 for mark in "\t;|"):
        del fractions[" "]
    return max(fractions, key=fractions.__getitem__)


def detect_decimal(source: Source, rows: Iterable[Row], delimiter: str) -> str:
    """The decimal mark, from the first cell that can be read only one way."""
    doubtful: dict[str, tuple[int, str]] = {}
    for row in rows:
        for cell in row.cells:
            if "." in cell or "," in cell:
                readings = [mark for mark in ".," if parse_number(cell, mark) is not None]
                if len(readings) == 1:
                    return readings[0]
                if readings:
                    doubtful.setdefault("," if "," in cell else ".", (row.line, cell))
    expected = "," if delimiter == ";" else "."
    for mark, (line, cell) in doubtful.items():
        if mark != expected:
            raise InputError(
                f"{source}, row {line}: '{cell}' could have a decimal mark or a thousands separator. "
                "Settle it with --decimal point or --decimal comma."
            )
    return expected
