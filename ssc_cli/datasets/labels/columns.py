"""A table of true labels as named columns, and which of them holds the labels."""

from dataclasses import dataclass
from itertools import zip_longest

import numpy as np

from ssc_cli.datasets.dataset import LABEL_NAMES
from ssc_cli.datasets.files import MAX_POINTS, Source
from ssc_cli.datasets.shapes import is_one_hot
from ssc_cli.datasets.tables.cells import DELIMITERS, Row, any_number, check_lines, is_comment, read_rows, usual_width
from ssc_cli.datasets.tables.header import ID_NAME, counts_up
from ssc_cli.errors import InputError, first_few, suggestion

_MAX_ROWS = 10 * MAX_POINTS  # A label file may cover many data files.
_TITLE_ROWS = 10  # The header must be among this many first rows.


@dataclass(frozen=True)
class Column:
    number: int
    name: str
    cells: list[str]

    @property
    def is_distinct(self) -> bool:
        return len(set(self.cells)) == len(self.cells)

    @property
    def is_named_as_labels(self) -> bool:
        return self.name.lower() in LABEL_NAMES

    @property
    def could_be_ids(self) -> bool:
        return not self.is_named_as_labels and len(set(self.cells)) > len(self.cells) / 2

    def __str__(self) -> str:
        return repr(self.name) if self.name else f"column {self.number}"


def split_text(source: Source, encoding: str) -> list[list[str]]:
    """The rows' cells, under the separator that gives the most."""
    if check_lines(source) > _MAX_ROWS:
        raise InputError(f"{source} has more rows than the limit of {_MAX_ROWS:,}.")
    splits = {}
    failure = InputError(f"{source} holds no labels.")
    for mark in DELIMITERS.values():
        try:
            splits[mark] = _without_comments(list(read_rows(source, encoding, mark)))
        except InputError as error:  # A long line is one oversized cell under the wrong separator.
            failure = error
    if not splits:
        raise failure
    spaced = splits.pop(" ", [])
    best = max(splits.values(), key=usual_width, default=spaced)
    if usual_width(best) == 1 and spaced and _spaces_separate(spaced):
        best = spaced
    return [row.cells for row in best]


def _without_comments(rows: list[Row]) -> list[Row]:
    plain = [row for row in rows if not is_comment(row)]
    if 2 * len(plain) > len(rows) or len(plain) == 1:
        return plain
    return rows  # It is the ids that start with '#'.


def _spaces_separate(rows: list[Row]) -> bool:
    """Spaces may be part of a label, so they separate only numbers, or distinct ids from what follows."""
    are_numbers = all(any_number(cell) is not None for row in rows[1:] for cell in row.cells)
    return are_numbers or len({row.cells[0] for row in rows}) == len(rows)


def transposed(rows: list[list[str]]) -> list[list[str]]:
    return [list(cells) for cells in zip_longest(*rows, fillvalue="")]


def to_columns(
    source: Source, rows: list[list[str]], sizes: set[int], ids: set[str], wanted: str | None
) -> list[Column]:
    """`sizes` are how many points the data may have, and `ids` their names. Both help to tell a header."""
    named_header = _named_header(rows, wanted)
    rows = rows[named_header:]  # Anything above the header is a title.
    width = max(len(row) for row in rows[len(rows) // 2 :])
    while len(rows[0]) < width - 1 or (len(rows[0]) == 1 < width and _is_header(rows[1:], sizes, ids)):
        rows = rows[1:]

    header = []
    if len(rows[0]) == width - 1:  # R leaves out the ids' name.
        header = ["", *rows[0]]
    elif named_header is not None or _is_header(rows, sizes, ids):
        header = rows[0]
    if header:
        rows = rows[1:]
    if not rows or any(len(row) > max(width, len(header)) for row in rows):
        raise InputError(f"{source} must have one label in every row, but its rows differ in length.")
    names = dict(enumerate(header))
    return [Column(place + 1, names.get(place, ""), cells) for place, cells in enumerate(transposed(rows))]


def _named_header(rows: list[list[str]], wanted: str | None) -> int | None:
    """The one early row that holds a name such as `label`, unless that is just a label that recurs."""
    names = set(LABEL_NAMES)
    if wanted and not wanted.isdecimal():
        names.add(wanted.lower())
    found = [place for place, row in enumerate(rows[:_TITLE_ROWS]) if names & {cell.lower() for cell in row}]
    if len(found) != 1:
        return None
    header, *below = rows[found[0] :]
    if any(row[-1] == header[-1] for row in below):
        return None
    return found[0]


def _is_header(rows: list[list[str]], sizes: set[int], ids: set[str]) -> bool:
    if len(rows) < 2:
        return False
    first = rows[0]
    columns = list(zip(first, map(set, transposed(rows[1:])), strict=False))
    words = [(top, below) for top, below in columns if any_number(top) is None]
    if len(first) > 1:
        if any(top in ids and ids & below for top, below in words):
            return False
        if not first[0] or any(ID_NAME.fullmatch(cell) for cell in first):
            return True
    if any(_are_numbers(below) for _, below in words):
        return True
    if not all(_could_name(top, below) for top, below in columns):
        return False
    is_one_row_too_many = len(rows) not in sizes and len(rows) - 1 in sizes
    ids_start_below = len(first) > 1 and first[0] not in ids and any(ids.intersection(row) for row in rows[1:])
    return is_one_row_too_many or ids_start_below


def _are_numbers(cells: set[str]) -> bool:
    return all(any_number(cell) is not None for cell in cells)


def _could_name(top: str, below: set[str]) -> bool:
    if top == "0":  # The name that pandas gives an unnamed column.
        return True
    return any_number(top) is None and top not in below


def label_column(source: Source, columns: list[Column], wanted: str | None) -> Column:
    if wanted:
        return _find(source, columns, wanted)
    named = [each for each in columns if each.is_named_as_labels]
    repeating = [each for each in columns if 1 < len(set(each.cells)) < len(each.cells)]
    not_row_numbers = [each for each in columns if not counts_up(each.cells)]
    found = named or repeating or not_row_numbers or columns
    if len(found) == 1:
        return found[0]
    one_hot = _as_one_hot(found)
    if one_hot is None:
        listed = first_few([str(each) for each in found])
        raise InputError(f"{source}: the labels could be in {listed}. Choose with --label-column, by name or number.")
    return one_hot


def _find(source: Source, columns: list[Column], wanted: str) -> Column:
    exact = [each for each in columns if each.name == wanted]
    in_any_case = [each for each in columns if each.name.lower() == wanted.lower()]
    by_number = [each for each in columns if str(each.number) == wanted]
    found = exact or in_any_case or by_number
    if not found:
        hint = suggestion(wanted, [each.name or str(each.number) for each in columns])
        raise InputError(f"--label-column {wanted}: no such column in {source}. {hint}")
    return found[0]


def _as_one_hot(columns: list[Column]) -> Column | None:
    def mark(cell: str) -> float | None:
        return {"true": 1.0, "false": 0.0}.get(cell.lower(), any_number(cell))

    marks = np.array([[mark(cell) for cell in each.cells] for each in columns], float).T
    if not is_one_hot(marks):
        return None
    return Column(0, "the one-hot columns", [columns[place].name or str(place) for place in marks.argmax(axis=1)])
