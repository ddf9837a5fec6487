"""Lines of text to records of cells, where a quote mark may be stray.

A quote at the start of a cell opens a field, which may run over several lines. But a word or a title may also just
start with one, and the lines up to the next quote mark must not then vanish into it.
"""

import csv
from collections import deque
from collections.abc import Callable, Iterable, Iterator


def records(lines: Iterable[str], delimiter: str, is_number: Callable[[str], bool]) -> Iterator[tuple[int, list[str]]]:
    """Each record's cells, with the number of its last line."""
    unread = iter(lines)
    ahead: deque[str] = deque()  # Lines that were looked at, but are not yet part of a record.
    number = 0
    while True:
        line = ahead.popleft() if ahead else next(unread, None)
        if line is None:
            return
        cells, is_open = _split(line, delimiter)
        number += 1
        if is_open:
            joined, more = _whole_field(line, ahead, unread, delimiter)
            if joined and not _are_rows([line, *list(ahead)[:more]], joined, delimiter, is_number):
                cells = joined
                number += more
                for _ in range(more):
                    ahead.popleft()
            else:
                cells[-1:] = _literally('"' + cells[-1], delimiter)
        yield number, cells


def _literally(line: str, delimiter: str) -> list[str]:
    line = line.rstrip("\n")
    if delimiter == " ":
        return [cell for cell in line.split(" ") if cell]
    return line.split(delimiter)


def _split(line: str, delimiter: str) -> tuple[list[str], bool]:
    """One line's cells, and whether it ends inside a quoted field."""
    if '"' not in line:
        return _literally(line, delimiter), False
    reader = csv.reader([line, ""], delimiter=delimiter, skipinitialspace=True)
    cells = next(reader)
    return cells, reader.line_num > 1


def _whole_field(line: str, ahead: deque[str], unread: Iterator[str], delimiter: str) -> tuple[list[str], int]:
    """The record if its field closes properly, and how many more lines it takes. Those are left in `ahead`."""

    def lines() -> Iterator[str]:
        yield line
        yield from list(ahead)
        for following in unread:
            ahead.append(following)
            yield following

    reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        return next(reader), reader.line_num - 1
    except csv.Error:
        return [], 0


def _are_rows(lines: list[str], record: list[str], delimiter: str, is_number: Callable[[str], bool]) -> bool:
    """Whether most of these lines are by themselves as full as the one record that they would make."""
    numbers = sum(is_number(cell.strip()) for cell in record)
    filled = [_literally(line, delimiter) for line in lines if line.strip()]

    def is_row(cells: list[str]) -> bool:
        own_numbers = sum(is_number(cell.strip(' "')) for cell in cells)
        return len(cells) >= len(record) and own_numbers >= numbers

    return sum(map(is_row, filled)) > len(filled) / 2
