"""Where a table's header and data start, and what each column is for."""

import re
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from ssc_cli.datasets.cells import Row, any_number, is_comment, is_value, usual_width
from ssc_cli.datasets.dataset import LABEL_NAMES, ReadOptions
from ssc_cli.errors import InputError, suggestion

_ID_NAME = re.compile(
    r"(?i:(.*[ _.-])?(id|index|idx|name)|unnamed: \d+|sample|row|no\.?|nr\.?|#|file|filename)|.*[a-z]I[dD]"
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


def find_layout(path: Path, sample: list[Row], options: ReadOptions) -> Layout:
    """Judge from the first rows. Anything above the header, or above the data, is a title."""
    filled = [row for row in sample if any(map(is_value, row.cells))]
    filled = [row for row in filled if not is_comment(row)] or filled
    if not filled:
        raise InputError(f"{path} holds no numbers. If it is a table, name its separator with --delimiter.")
    width = usual_width(filled)
    body = [row.cells for row in filled if len(row.cells) == width]
    numeric, text = list[int](), list[int]()
    for column in range(width):
        if cells := [row[column] for row in body[1:] or body if row[column]]:
            (numeric if 2 * sum(map(is_value, cells)) >= len(cells) else text).append(column)
    if not numeric:
        raise InputError(f"{path} has no column of numbers. Name its separator with --delimiter.")
    bare = Layout(width, None, 0, numeric, text)

    start = next((i for i, row in enumerate(sample) if _looks_like_data(row, bare)), 0)
    header = _text_header(sample[:start], bare)
    if options.header is False:
        start = sample.index(header) if header and not is_comment(header) else start
        header = None
    elif header is None and (options.header or _is_numeric_header(path, sample[start:], bare, options)):
        header, start = sample[start], start + 1
    if start == len(sample):
        raise InputError(f"{path} has a header but no data.")
    if header:
        names = _uncommented(header) if is_comment(header) and header.cells[0] != "#" else header.cells
        if len(names) == width + 1 and names[0] == "#":
            names = names[1:]
        # R and pandas leave the row names' column out of the header.
        lacks_first = len(names) == width - 1 and (0 in text or _counts_up([row[0] for row in body]))
        names = [""] * lacks_first + names
        header = Row(header.line, names + [""] * (width - len(names)))
        width = len(header.cells)
    return Layout(width, header, sample[start].line, numeric, text)


def _uncommented(row: Row) -> list[str]:
    first = row.cells[0].lstrip("#%/ ")
    return [first, *row.cells[1:]] if first else row.cells[1:]


def _looks_like_data(row: Row, layout: Layout) -> bool:
    """Also true of a damaged row, which must be reported and not skipped as a title."""
    values = [is_value(row.cells[c]) for c in layout.numeric if c < len(row.cells) and row.cells[c]]
    if layout.is_remark(row) or not any(values):
        return False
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


def _is_numeric_header(path: Path, rows: list[Row], layout: Layout, options: ReadOptions) -> bool:
    """Column names that are numbers: pandas' 0, 1, 2, or wavelengths, or years."""
    first = rows[0].cells
    roles = (options.labels, options.id_column, *options.ignore)
    for column, cell in enumerate(first):
        is_name = cell.lower() in LABEL_NAMES or _ID_NAME.fullmatch(cell) or cell in roles
        if (
            is_name
            and not is_value(cell)
            and not any(
                _ID_NAME.fullmatch(r.cells[column]) or r.cells[column] == cell
                for r in rows[1:]
                if column < len(r.cells)
            )
        ):
            return True
    if not first[0] and (0 in layout.text or _counts_up([row.cells[0] for row in rows[1:]])):
        return True
    if len(first) == layout.width - 1 and _counts_up(first):
        return True

    def steps_evenly(row: Row) -> bool:
        values = [any_number(row.cells[c]) for c in layout.numeric if c < len(row.cells)]
        numbers = [value for value in values if value is not None]
        steps = {round(b - a, 9) for a, b in pairwise(numbers)}
        return len(steps) == 1 and min(steps) > 0 and (len(numbers) >= 5 or _counts_up(row.cells))

    if not steps_evenly(rows[0]) or sum(map(steps_evenly, rows[1:])) > len(rows) / 10:
        return False
    fractions = any(mark in cell for row in rows[1:] for cell in row.cells for mark in ".,")
    if _counts_up(first) and (fractions or len(first) >= 5):
        return True
    raise InputError(
        f"{path}, row {rows[0].line}: '{', '.join(first[:4])}, ...' could be column names or a point. "
        "Settle it with --header or --no-header."
    )


def _counts_up(cells: list[str]) -> bool:
    return len(cells) > 1 and any(cells == [str(i + start) for i in range(len(cells))] for start in (0, 1))


@dataclass(frozen=True)
class Roles:
    features: list[int]
    ids: int | None
    labels: int | None
    blank: list[int]


def assign_roles(path: Path, layout: Layout, body: list[Row], options: ReadOptions) -> Roles:
    """Flags decide first; then names; then what the leading column holds."""
    ignored = {_find_column(path, layout, name, "--ignore-column") for name in options.ignore}
    blank = (
        [c for c in range(layout.width) if c not in {*layout.numeric, *layout.text} and not layout.name(c)]
        if len(layout.numeric) < layout.width
        else []
    )
    free = [c for c in range(layout.width) if c not in ignored and c not in blank]
    named = [c for c in free if layout.name(c).lower() in LABEL_NAMES]
    labels = _find_column(path, layout, options.labels, "--labels") if options.labels else next(iter(named), None)
    free = [c for c in free if c != labels and c not in named]
    if options.id_column is None:
        ids = _guess_ids(path, layout, body, free)
    else:
        ids = None if options.id_column == "none" else _find_column(path, layout, options.id_column, "--id-column")
    if ids is not None:
        # A table saved twice by pandas has an unnamed index in front of its own id column.
        named_ids = [c for c in free[:3] if _is_id_name(layout.name(c))]
        free = [c for c in free if c != ids and c not in named_ids]
        if options.id_column is None and named_ids:
            ids = named_ids[-1]
    if not free:
        raise InputError(f"{path} has no column left to use as a feature.")
    return Roles(free, ids, labels, blank)


def _is_id_name(name: str) -> bool:
    # "refractive index" is a measurement; "row index" is not.
    return bool(_ID_NAME.fullmatch(name)) and not re.fullmatch(r"(?i)(?!row|sample|point).+[ _.-]index", name)


def _guess_ids(path: Path, layout: Layout, body: list[Row], free: list[int]) -> int | None:
    if not free:
        return None
    first = free[0]
    cells = [row.cells[first] for row in body if len(row.cells) == layout.width]
    if first in layout.text or (layout.header and not layout.name(first)) or _is_id_name(layout.name(first)):
        return first
    if len(cells) >= 5 and _counts_up(cells):
        return first
    for column in free:
        if layout.name(column).lower() == "id":
            return column
    if (
        len(cells) >= 10
        and all(cell.isdecimal() for cell in cells)
        and all(int(a) < int(b) for a, b in pairwise(cells))
    ):
        raise InputError(
            f"{path}: {layout.describe(first)} holds rising whole numbers, so it could be ids or a feature. "
            f"Settle it with --id-column {first + 1} or --id-column none."
        )
    return None


def _find_column(path: Path, layout: Layout, wanted: str, flag: str) -> int:
    """By name, else by number from 1, else 'last'."""
    names = [layout.name(column) for column in range(layout.width)]
    matches = [c for c, name in enumerate(names) if name == wanted]
    matches = matches or [c for c, name in enumerate(names) if _plain(name) == _plain(wanted)]
    if len(matches) > 1:
        raise InputError(f"{path} has {len(matches)} columns named {wanted!r}. Give {flag} a number from 1.")
    if matches:
        return matches[0]
    if wanted.isdecimal() and 1 <= int(wanted) <= layout.width:
        return int(wanted) - 1
    if wanted in ("last", "-1"):
        return layout.width - 1
    hint = suggestion(wanted, filter(None, names)) if layout.header else f"Give a number from 1 to {layout.width}."
    what = "no such file, and no such column" if flag == "--labels" else "no such column"
    raise InputError(f"{flag} {wanted}: {what} in {path}. {hint}")


def _plain(name: str) -> str:
    return re.sub(r"[\s_-]+", " ", name).casefold()
