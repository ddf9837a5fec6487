"""Where a table's header and data start, and which columns hold numbers."""

from dataclasses import dataclass, replace

from ssc_cli.datasets.dataset import LABEL_NAMES
from ssc_cli.datasets.files import Source
from ssc_cli.datasets.options import ReadOptions
from ssc_cli.datasets.tables.cells import (
    Row,
    any_number,
    is_comment,
    is_value,
    padded_cells,
    rows_with_values,
    usual_width,
)
from ssc_cli.datasets.tables.header import counts_up, has_header_signs, is_one_short, numbers_are_names
from ssc_cli.errors import InputError


@dataclass(frozen=True)
class Layout:
    width: int
    header: Row | None  # padded to the width
    first_line: int  # of the data
    numeric: list[int]  # columns that mostly hold numbers
    text: list[int]  # columns that mostly hold other text; any column in neither list is blank

    @property
    def starts_with_text(self) -> bool:
        return 0 in self.text

    def name(self, column: int) -> str:
        return self.header.cells[column] if self.header else ""

    def describe(self, column: int, word: str = "column") -> str:
        if self.name(column):
            return f"{word} {column + 1} ({self.name(column)!r})"
        return f"{word} {column + 1}"

    def is_remark(self, row: Row) -> bool:
        """A comment line, as opposed to a row whose id starts with '#'."""
        if not is_comment(row):
            return False
        return not self.starts_with_text or len(row.cells) != self.width or row.cells[0][1:2] == " "


def column_kinds(rows: list[list[str]], width: int) -> tuple[list[int], list[int]]:
    """The columns that mostly hold numbers, and those that mostly hold other text."""
    numeric = []
    text = []
    for column in range(width):
        cells = [row[column] for row in rows if row[column]]
        if not cells:
            continue
        if sum(map(is_value, cells)) >= len(cells) / 2:
            numeric.append(column)
        else:
            text.append(column)
    return numeric, text


def find_layout(source: Source, sample: list[Row], delimiter: str, options: ReadOptions) -> Layout:
    """Judge from the first rows. Anything above the header, or above the data, is a title."""
    layout, body = _bare_layout(source, sample, options)
    start = next((place for place, row in enumerate(sample) if _looks_like_data(row, layout)), 0)
    header = _text_header(sample[:start], layout, delimiter)
    if options.header is False:
        if header and not is_comment(header):
            start = sample.index(header)
        header = None
    elif header is None and _starts_with_header(source, sample[start:], layout, options):
        header = sample[start]
        start += 1
    if start == len(sample):
        raise InputError(f"{source} has a header but no data.")
    layout = replace(layout, first_line=sample[start].line)
    if header is None:
        return layout
    names = _column_names(header, layout, body, sample[start:])
    return replace(layout, width=len(names), header=Row(header.line, names))


def _bare_layout(source: Source, sample: list[Row], options: ReadOptions) -> tuple[Layout, list[list[str]]]:
    """The columns alone, and the rows of full width that they were judged from."""
    filled = rows_with_values(sample)
    if not filled:
        raise InputError(f"{source} holds no numbers. If it is a table, name its separator with --delimiter.")
    width = usual_width(filled)
    if options.missing:  # Many rows may end in a blank.
        like_the_last = [row for row in filled if row.raw_width == filled[-1].raw_width]
        width = max(width, *(len(row.cells) for row in like_the_last))
    body = [row.cells for row in filled if len(row.cells) == width]
    numeric, text = column_kinds(body[1:] or body, width)  # The first may be a header.
    if not numeric:
        raise InputError(f"{source} has no column of numbers. Name its separator with --delimiter.")
    return Layout(width, None, 0, numeric, text), body


def _starts_with_header(source: Source, rows: list[Row], layout: Layout, options: ReadOptions) -> bool:
    if options.header or has_header_signs(rows, layout.width, layout.starts_with_text, options):
        return True
    return numbers_are_names(source, rows, layout.numeric)


def _column_names(header: Row, layout: Layout, body: list[list[str]], data: list[Row]) -> list[str]:
    """One for each column, with a blank where the header has none."""
    width = layout.width
    names = header.cells
    if is_comment(header) and names[0] != "#":
        names = _uncommented(header)
    if len(names) == width + 1 and names[0] == "#":
        names = names[1:]
    starts_with_ids = layout.starts_with_text or counts_up([row[0] for row in body])
    full_rows = [row for row in data if len(row.cells) == width]
    omits_the_ids = len(names) == width - 1 and starts_with_ids
    if omits_the_ids or (not is_comment(header) and is_one_short(header, full_rows, width)):
        names = ["", *names]
    return padded_cells(names, width)


def _uncommented(row: Row) -> list[str]:
    first = row.cells[0].lstrip("#%/ ")
    return [first, *row.cells[1:]] if first else row.cells[1:]


def _looks_like_data(row: Row, layout: Layout) -> bool:
    """Also true of a damaged row, which must be reported and not skipped as a title."""
    present = [row.cells[column] for column in layout.numeric if column < len(row.cells)]
    cells = [cell for cell in present if cell]
    values = sum(map(is_value, cells))
    if layout.is_remark(row) or values == 0:
        return False
    is_mostly_blank = len(cells) < len(layout.numeric) / 2
    if values == len(cells):
        return not (is_mostly_blank and layout.text)
    if is_mostly_blank or all(any_number(cell) is None for cell in cells):  # Or units, with a dash where there is none.
        return False
    return len(row.cells) == layout.width and values >= len(cells) / 2


def _text_header(above: list[Row], layout: Layout, delimiter: str) -> Row | None:
    """The row with most distinct names, so that a title or a row of units is passed over."""
    if delimiter == " ":
        above = [row for row in above if not _is_sentence(row, layout)]
    used = len(layout.numeric) + len(layout.text)
    candidates = [row for row in above if sum(map(bool, row.cells)) >= max(used - 1, 2)]
    if not candidates:
        return None

    def merit(row: Row) -> tuple[bool, int]:
        return len(row.cells) <= layout.width, len(set(row.cells) - {""})

    plain = [row for row in candidates if not is_comment(row)]
    if plain:
        return max(reversed(plain), key=merit)
    comment = candidates[-1]
    return comment if layout.width in (len(comment.cells), len(_uncommented(comment))) else None


def _is_sentence(row: Row, layout: Layout) -> bool:
    """At spaces a sentence splits into cells too, but into more than the table has."""
    return len(row.cells) > layout.width and not is_comment(row) and row.cells[-1].lower() not in LABEL_NAMES
