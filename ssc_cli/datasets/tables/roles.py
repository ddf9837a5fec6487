"""What each column of a table is for: a feature, the ids, the true labels, or nothing."""

import re
from dataclasses import dataclass
from itertools import pairwise

from ssc_cli.datasets.dataset import LABEL_NAMES
from ssc_cli.datasets.files import Source
from ssc_cli.datasets.options import ReadOptions
from ssc_cli.datasets.tables.cells import Row, is_missing, is_value
from ssc_cli.datasets.tables.header import ID_NAME, counts_up
from ssc_cli.datasets.tables.layout import Layout
from ssc_cli.datasets.tables.vectors import usual_length
from ssc_cli.errors import InputError, suggestion

# Such as "12 kg" or "$5": probably a measurement, which must not be dropped as a column of words.
_STARTS_AS_NUMBER = re.compile(r"\W*\d")
_ENDS_IN_ID = re.compile(r"(?i:[ _.-]id)$|[a-z]I[dD]$")
_LEADING_COLUMNS = 3  # A table saved twice by pandas has unnamed indices in front of its own id column.
# Fewer rows than these could count up, be distinct, or rise by chance.
_DISTINCT_BY_DESIGN = 5
_RISING_BY_DESIGN = 10
_NUMBERS_AMONG_WORDS = 0.2  # at most, as a fraction of the cells
_MOSTLY = 0.9


@dataclass(frozen=True)
class Roles:
    features: list[int]
    ids: int | None
    labels: int | None
    spare_ids: list[int]
    blank: list[int]
    vector_lengths: dict[int, int]  # of the features' columns that hold a vector in each cell

    @property
    def feature_count(self) -> int:
        return sum(self.vector_lengths.get(column, 1) for column in self.features)

    @property
    def kept_as_text(self) -> list[int]:
        return [column for column in (self.ids, self.labels, *self.spare_ids) if column is not None]


def assign_roles(source: Source, layout: Layout, body: list[Row], options: ReadOptions) -> Roles:
    """Flags decide first; then names; then what the leading column holds."""
    columns = range(layout.width)
    ignored = {_find_column(source, layout, name, "--ignore-column") for name in options.ignore_column}
    blank = [column for column in columns if not layout.name(column) and not any(_cells(body, column))]
    free = _without(list(columns), *ignored, *blank)

    named_as_labels = [column for column in free if layout.name(column).lower() in LABEL_NAMES]
    if options.labels:
        labels: int | None = _find_column(source, layout, options.labels, "--labels")
    else:
        labels = next(iter(named_as_labels), None)
    free = _without(free, labels, *named_as_labels)

    ids, other_ids = _id_columns(source, layout, body, free, options.id_column)
    free = _without(free, ids, *other_ids)
    features = [column for column in free if not _are_words(_cells(body, column))]
    if not features:
        raise InputError(f"{source} has no column left to use as a feature.")
    spare_ids = []
    if not options.id_column:
        unused = _without(layout.text, *features, *ignored, ids, labels)
        spare_ids = [column for column in unused if _are_distinct(_cells(body, column))]
    lengths = {column: usual_length(_cells(body, column)) for column in features}
    return Roles(
        features, ids, labels, spare_ids, blank, {column: each for column, each in lengths.items() if each > 1}
    )


def _without(columns: list[int], *taken: int | None) -> list[int]:
    gone = set(taken)
    return [column for column in columns if column not in gone]


def _cells(body: list[Row], column: int) -> list[str]:
    return [row.cells[column] for row in body]


def _are_distinct(cells: list[str]) -> bool:
    return len(set(cells)) == len(cells)


def _are_mostly_distinct(cells: list[str]) -> bool:
    return len(set(cells)) >= _MOSTLY * len(cells)


def _are_words(cells: list[str]) -> bool:
    """A few of them may start with a digit, as titles and addresses do."""
    filled = [cell for cell in cells if not is_missing(cell)]
    like_numbers = sum(is_value(cell) or bool(_STARTS_AS_NUMBER.match(cell)) for cell in filled)
    return bool(filled) and like_numbers <= _NUMBERS_AMONG_WORDS * len(filled)


def _is_id_name(name: str) -> bool:
    # "refractive index" is a measurement; "row index" is not.
    return bool(ID_NAME.fullmatch(name)) and not re.fullmatch(r"(?i)(?!row|sample|point).+[ _.-]index", name)


def _id_columns(
    source: Source, layout: Layout, body: list[Row], free: list[int], wanted: str | None
) -> tuple[int | None, list[int]]:
    """The column of the ids, and any others that are no features for looking like ids."""
    if wanted == "none" or not (free or wanted):
        return None, []
    named = [column for column in free[:_LEADING_COLUMNS] if _is_id_name(layout.name(column))]
    if wanted is not None:
        return _find_column(source, layout, wanted, "--id-column"), named
    guess = _guess_ids(source, layout, body, free)
    further = [column for column in free[1:] if _holds_ids(layout, column, _cells(body, column))]
    if guess is None:
        return None, []
    offered = [*reversed(named), guess, *further]
    distinct = [column for column in offered if _are_mostly_distinct(_cells(body, column))]
    # Ids that repeat are ids only by their name, or by having none. Any other words that repeat are a category.
    declared = [column for column in offered if column not in layout.text or column in named or not layout.name(column)]
    return next(iter(distinct + declared), None), offered


def _guess_ids(source: Source, layout: Layout, body: list[Row], free: list[int]) -> int | None:
    first = free[0]
    cells = _cells(body, first)
    is_unnamed = layout.header is not None and not layout.name(first)
    is_row_number = len(cells) >= _DISTINCT_BY_DESIGN and counts_up(cells)
    if usual_length(cells) > 1:
        is_unnamed = False  # Vectors are features, with or without a name.
    if first in layout.text or is_unnamed or is_row_number or _is_id_name(layout.name(first)):
        return first
    for column in free:
        if layout.name(column).lower() == "id":
            return column
    for column in free[1:]:
        if _holds_ids(layout, column, _cells(body, column)):
            return column
    if _are_rising_whole_numbers(cells):
        raise InputError(
            f"{source}: {layout.describe(first)} holds rising whole numbers, so it could be ids or a feature. "
            f"Settle it with --id-column {first + 1} or --id-column none."
        )
    return None


def _holds_ids(layout: Layout, column: int, cells: list[str]) -> bool:
    """Of a column other than the first, which needs more evidence."""
    if not all(cells) or not _are_distinct(cells):
        return False
    name = layout.name(column)
    if _ENDS_IN_ID.search(name) and all(cell.isdecimal() for cell in cells):
        return True
    if column not in layout.text:
        return False
    return _is_id_name(name) or (len(cells) >= _DISTINCT_BY_DESIGN and _are_words(cells))


def _are_rising_whole_numbers(cells: list[str]) -> bool:
    if len(cells) < _RISING_BY_DESIGN or not all(cell.isdecimal() for cell in cells):
        return False
    return all(int(cell) < int(following) for cell, following in pairwise(cells))


def _find_column(source: Source, layout: Layout, wanted: str, flag: str) -> int:
    """By name, else by number from 1, else 'last'."""
    names = [layout.name(column) for column in range(layout.width)]
    matches = [column for column, name in enumerate(names) if name == wanted]
    matches = matches or [column for column, name in enumerate(names) if _plain(name) == _plain(wanted)]
    if len(matches) > 1:
        raise InputError(f"{source} has {len(matches)} columns named {wanted!r}. Give {flag} a number from 1.")
    if matches:
        return matches[0]
    if wanted.isdecimal() and 1 <= int(wanted) <= layout.width:
        return int(wanted) - 1
    if wanted in ("last", "-1"):
        return layout.width - 1
    hint = suggestion(wanted, filter(None, names)) if layout.header else f"Give a number from 1 to {layout.width}."
    what = "no such file, and no such column" if flag == "--labels" else "no such column"
    raise InputError(f"{flag} {wanted}: {what} in {source}. {hint}")


def _plain(name: str) -> str:
    return re.sub(r"[\s_-]+", " ", name).casefold()
