"""Whether a row of numbers is a header: pandas' 0, 1, 2, or wavelengths, or years."""

import re
from itertools import pairwise

import numpy as np

from ssc_cli.datasets.dataset import LABEL_NAMES
from ssc_cli.datasets.files import Source
from ssc_cli.datasets.options import ReadOptions
from ssc_cli.datasets.tables.cells import Row, any_number, is_value
from ssc_cli.errors import InputError

ID_NAME = re.compile(
    r"(?i:(.*[ _.-])?(id|index|idx|name)|id[ _.-]?(number|num|no|nr)|unnamed: \d+|"
    r"sample|row|no\.?|nr\.?|#|file|filename)|.*[a-z]I[dD]"
)
# A point's values would hardly show these patterns by chance over this many numbers.
_EVEN_BY_DESIGN = 5
_SORTED_BY_DESIGN = 10
_USUAL_FRACTION = 0.1  # A pattern that more of the other rows have too says nothing about the first.


def counts_up(cells: list[str]) -> bool:
    """0, 1, 2, ... or 1, 2, 3, ..."""
    if len(cells) < 2 or cells[0] not in ("0", "1"):
        return False
    return all(cell == str(number) for number, cell in enumerate(cells, int(cells[0])))


def is_one_short(header: Row, body: list[Row], width: int) -> bool:
    """R and pandas leave the row names' column out of the header. A last name that is only blank is not that."""
    firsts = [row.cells[0] for row in body]
    is_short = 0 < header.raw_width < min((row.raw_width for row in body), default=0)
    return is_short and len(header.cells) == width - 1 and len(set(firsts)) == len(firsts)


def has_header_signs(rows: list[Row], width: int, starts_with_text: bool, options: ReadOptions) -> bool:
    """Whether anything but its numbers marks the first row as a header."""
    first, *body = rows
    if _has_lone_name(first, body, options):
        return True
    if not first.cells[0] and (starts_with_text or counts_up([row.cells[0] for row in body])):
        return True  # The ids' column has no name.
    if len(first.cells) == width - 1 and counts_up(first.cells):
        return True
    return is_one_short(first, body, width) and not any("." in row.cells[0] for row in body)


def _has_lone_name(first: Row, body: list[Row], options: ReadOptions) -> bool:
    """A name such as "label", over a column in which nothing else looks like one."""
    given = (options.labels, options.id_column, *options.ignore_column)

    def is_name(cell: str) -> bool:
        return not is_value(cell) and bool(cell.lower() in LABEL_NAMES or ID_NAME.fullmatch(cell) or cell in given)

    for column, cell in enumerate(first.cells):
        below = (row.cells[column] for row in body if column < len(row.cells))
        if is_name(cell) and not any(map(is_name, below)):
            return True
    return False


def numbers_are_names(source: Source, rows: list[Row], numeric: list[int]) -> bool:
    """By the pattern of the first row's numbers. Where that could be either, the user must say."""
    first = rows[0].cells
    top, *others = (_numbers_of(row, numeric) for row in rows)
    patterned = sum(_is_numbering(each) or _steps_evenly(each) for each in others)
    if patterned > _USUAL_FRACTION * len(rows):
        return False
    if _is_numbering(top) and all(cell.isdecimal() for cell in first if is_value(cell)):
        if len(first) >= _EVEN_BY_DESIGN or _have_fractions(rows[1:]):
            return True
    else:
        alone_is_sorted = len(rows) >= _SORTED_BY_DESIGN and _is_sorted(top) and not any(map(_is_sorted, others))
        if not (_steps_evenly(top) or alone_is_sorted or _stands_apart(top, others)):
            return False
    raise InputError(
        f"{source}, row {rows[0].line}: '{', '.join(first[:4])}, ...' could be column names or a point. "
        "Settle it with --header or --no-header."
    )


def _numbers_of(row: Row, numeric: list[int]) -> list[float]:
    values = (any_number(row.cells[column]) for column in numeric if column < len(row.cells))
    return [value for value in values if value is not None]


def _have_fractions(rows: list[Row]) -> bool:
    return any("." in cell or "," in cell for row in rows for cell in row.cells)


def _is_numbering(numbers: list[float]) -> bool:
    """0, 1, 2, ... or 1, 2, 3, ... Frames that pandas has joined side by side each start again from 0."""
    if len(numbers) < 2 or numbers[0] not in (0, 1):
        return False
    if not all(following in (number + 1, 0) for number, following in pairwise(numbers)):
        return False
    restarts = numbers[1:].count(0)
    return restarts == 0 or max(numbers) >= restarts + 2  # 0, 1, 0, 1 is a point.


def _steps_evenly(numbers: list[float]) -> bool:
    steps = {round(following - number, 9) for number, following in pairwise(numbers)}
    return len(numbers) >= _EVEN_BY_DESIGN and len(steps) == 1 and min(steps) > 0


def _stands_apart(top: list[float], others: list[list[float]]) -> bool:
    """Whole numbers in order, such as a few years, above columns that hold fractions or values of another size."""
    in_order = sorted(set(top))
    below = np.array([row for row in others if len(row) == len(top)])
    if len(top) < 2 or len(below) < _SORTED_BY_DESIGN or top not in (in_order, in_order[::-1]):
        return False
    if not all(number.is_integer() for number in top):
        return False
    are_fractions_below = np.mean(below == below.round()) < _USUAL_FRACTION
    distances = np.abs(top - below.mean(axis=0))
    are_far_from_the_rest = (distances > np.ptp(below, axis=0)).all()
    return bool(are_far_from_the_rest or (are_fractions_below and len(top) > 2))


def _is_sorted(numbers: list[float]) -> bool:
    """Strictly, up or down."""
    rising = sorted(set(numbers))
    return len(numbers) >= _SORTED_BY_DESIGN and numbers in (rising, rising[::-1])
