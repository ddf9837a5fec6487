"""Where a table's header and data start, and which columns hold numbers."""

import re
from dataclasses import dataclass
from itertools import pairwise

from ssc_cli.datasets.dataset import LABEL_NAMES, ReadOptions
from ssc_cli.datasets.files import Source
from ssc_cli.datasets.tables.cells import Row, any_number, is_comment, is_value, rows_with_values, usual_width
from ssc_cli.errors import InputError

ID_NAME = re.compile(
    r"(?i:(.*[ _.-])?(id|index|idx|name)|id[ _.-]?(number|num|no|nr)|unnamed: \d+|"
    r"sample|row|no\.?|nr\.?|#|file|filename)|.*[a-z]I[dD]"
)


@dataclass(frozen=True)
class Layout:
    width: int
    header: Row | None  # padded to the width
    first_line: int  # of the data
    numeric: list[int]  # columns that mostly hold numbers
    text: list[int]  # columns that mostly hold other text; any column in neither list is blank

    def name(self, column: int) -> str:
        return self.header.cells[column] if self.header else ""

    def describe(self, column: int) -> str:
        return f"column {column + 1}" + (f" ({self.name(column)!r})" if self.name(column) else "")

    def is_remark(self, row: Row) -> bool:
        """A comment line, as opposed to a row whose id starts with '#'."""
        return is_comment(row) and (0 not in self.text or len(row.cells) != self.width or row.cells[0][1:2] == " ")


def column_kinds(rows: list[list[str]], width: int) -> tuple[list[int], list[int]]:
    """The columns that mostly hold numbers, and those that mostly hold other text."""
    numeric, text = list[int](), list[int]()
    for column in range(width):
        if cells := [row[column] for row in rows if row[column]]:
            (numeric if 2 * sum(map(is_value, cells)) >= len(cells) else text).append(column)
    return numeric, text


def _is_one_short(header: Row, body: list[Row], width: int) -> bool:
    """R and pandas leave the row names' column out of the header. A last name that is only blank is not that."""
    firsts = [row.cells[0] for row in body]
    is_short = 0 < header.raw_width < min((row.raw_width for row in body), default=0)
    return is_short and len(header.cells) == width - 1 and len(set(firsts)) == len(firsts)


def find_layout(source: Source, sample: list[Row], delimiter: str, options: ReadOptions) -> Layout:
    """Judge from the first rows. Anything above the header, or above the data, is a title."""
    filled = rows_with_values(sample)
    if not filled:
        raise InputError(f"{source} holds no numbers. If it is a table, name its separator with --delimiter.")
    width = usual_width(filled)
    if options.missing:  # Many rows may end in a blank.
        width = max(
            len(row.cells) for row in filled if len(row.cells) == width or row.raw_width == filled[-1].raw_width
        )
    body = [row.cells for row in filled if len(row.cells) == width]
    numeric, text = column_kinds(body[1:] or body, width)
    if not numeric:
        raise InputError(f"{source} has no column of numbers. Name its separator with --delimiter.")
    bare = Layout(width, None, 0, numeric, text)

    start = next((i for i, row in enumerate(sample) if _looks_like_data(row, bare)), 0)
    above = sample[:start]
    if delimiter == " ":  # There a sentence splits into cells too, but into more than the table has.
        above = [
            row for row in above if len(row.cells) <= width or is_comment(row) or row.cells[-1].lower() in LABEL_NAMES
        ]
    header = _text_header(above, bare)
    if options.header is False:
        start = sample.index(header) if header and not is_comment(header) else start
        header = None
    elif header is None and (options.header or _is_numeric_header(source, sample[start:], bare, options)):
        header, start = sample[start], start + 1
    if start == len(sample):
        raise InputError(f"{source} has a header but no data.")
    if header:
        names = _uncommented(header) if is_comment(header) and header.cells[0] != "#" else header.cells
        if len(names) == width + 1 and names[0] == "#":
            names = names[1:]
        full = [row for row in sample[start:] if len(row.cells) == width]
        lacks_first = len(names) == width - 1 and (0 in text or counts_up([row[0] for row in body]))
        lacks_first |= not is_comment(header) and _is_one_short(header, full, width)
        names = [""] * lacks_first + names
        header = Row(header.line, names + [""] * (width - len(names)))
        width = len(header.cells)
    return Layout(width, header, sample[start].line, numeric, text)


def _uncommented(row: Row) -> list[str]:
    first = row.cells[0].lstrip("#%/ ")
    return [first, *row.cells[1:]] if first else row.cells[1:]


def _looks_like_data(row: Row, layout: Layout) -> bool:
    """Also true of a damaged row, which must be reported and not skipped as a title."""
    cells = [row.cells[c] for c in layout.numeric if c < len(row.cells) and row.cells[c]]
    values = [is_value(cell) for cell in cells]
    if layout.is_remark(row) or not any(values):
        return False
    if not all(values) and all(any_number(cell) is None for cell in cells):
        return False  # Units, with a dash where there is none.
    if 2 * len(values) < len(layout.numeric):
        return all(values) and not layout.text
    return all(values) or (len(row.cells) == layout.width and 2 * sum(values) >= len(values))


def _text_header(above: list[Row], layout: Layout) -> Row | None:
    """The row with most distinct names, so that a title or a row of units is passed over."""
    used = len(layout.numeric) + len(layout.text)
    candidates = [row for row in above if sum(map(bool, row.cells)) >= max(used - 1, 2)]
    if plain := [row for row in candidates if not is_comment(row)]:
        return max(reversed(plain), key=lambda row: (len(row.cells) <= layout.width, len({*row.cells} - {""})))
    return next((row for row in candidates[-1:] if layout.width in (len(row.cells), len(_uncommented(row)))), None)


def _is_numeric_header(source: Source, rows: list[Row], layout: Layout, options: ReadOptions) -> bool:
    """Column names that are numbers: pandas' 0, 1, 2, or wavelengths, or years."""
    first = rows[0].cells
    given = (options.labels, options.id_column, *options.ignore_column)

    def is_name(cell: str) -> bool:
        return not is_value(cell) and bool(cell.lower() in LABEL_NAMES or ID_NAME.fullmatch(cell) or cell in given)

    # A name such as "label", over a column in which nothing else looks like one.
    for column, cell in enumerate(first):
        if is_name(cell) and not any(is_name(row.cells[column]) for row in rows[1:] if column < len(row.cells)):
            return True
    if not first[0] and (0 in layout.text or counts_up([row.cells[0] for row in rows[1:]])):
        return True
    if len(first) == layout.width - 1 and counts_up(first):
        return True
    if _is_one_short(rows[0], rows[1:], layout.width) and not any("." in row.cells[0] for row in rows[1:]):
        return True

    top, *others = (_numbers_of(row, layout) for row in rows)
    if sum(_is_numbering(each) or _steps_evenly(each) for each in others) > len(rows) / 10:
        return False
    if _is_numbering(top) and all(cell.isdecimal() for cell in first if is_value(cell)):
        if len(first) >= 5 or any(mark in cell for row in rows[1:] for cell in row.cells for mark in ".,"):
            return True
    elif not _steps_evenly(top) and (len(rows) < 10 or not _is_sorted(top) or any(map(_is_sorted, others))):
        return False
    raise InputError(
        f"{source}, row {rows[0].line}: '{', '.join(first[:4])}, ...' could be column names or a point. "
        "Settle it with --header or --no-header."
    )


def _numbers_of(row: Row, layout: Layout) -> list[float]:
    values = (any_number(row.cells[column]) for column in layout.numeric if column < len(row.cells))
    return [value for value in values if value is not None]


def _is_numbering(numbers: list[float]) -> bool:
    """0, 1, 2, ... or 1, 2, 3, ... Frames that pandas has joined side by side each start again from 0."""
    restarts = sum(number == 0 for number in numbers[1:])
    follows = all(b in (a + 1, 0) for a, b in pairwise(numbers))
    return len(numbers) > 1 and numbers[0] in (0, 1) and follows and (not restarts or max(numbers) >= restarts + 2)


def _steps_evenly(numbers: list[float]) -> bool:
    steps = {round(b - a, 9) for a, b in pairwise(numbers)}
    return len(numbers) >= 5 and len(steps) == 1 and min(steps) > 0


def _is_sorted(numbers: list[float]) -> bool:
    """So long that a point's values would hardly be sorted by chance."""
    return len(numbers) >= 10 and list(dict.fromkeys(sorted(numbers))) in (numbers, numbers[::-1])


def counts_up(cells: list[str]) -> bool:
    return len(cells) > 1 and any(cells == [str(i + start) for i in range(len(cells))] for start in (0, 1))
