"""True labels from a table of their own, joined to the points by id wherever both have ids."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import PurePosixPath

import numpy as np

from ssc_cli.datasets.dataset import Contents
from ssc_cli.datasets.files import Source
from ssc_cli.datasets.labels.columns import Column, label_column, to_columns, transposed
from ssc_cli.datasets.tables.cells import any_number
from ssc_cli.datasets.tables.header import counts_up
from ssc_cli.errors import InputError, first_few

_MOST_NAMED = 5  # ids in a message


def _exact(name: str) -> str:
    """Without what a spreadsheet or an editor may have done to it, such as 7.0 for 7."""
    spaced = " ".join(unicodedata.normalize("NFC", name).split())
    return re.sub(r"^(\d+)\.0+$", r"\1", spaced)


def _unpadded(name: str) -> str:
    name = _exact(name)
    if name.isdecimal():
        return name.lstrip("0") or "0"
    return name


def _file_name(name: str) -> str:
    return PurePosixPath(_exact(name).replace("\\", "/")).name


def _stem(name: str) -> str:
    return re.sub(r"\.[A-Za-z]{3,4}$", "", _file_name(name))


_SPELLINGS = (_exact, _unpadded, _file_name, _stem)  # of an id, from the strictest


@dataclass(frozen=True)
class _Match:
    shared: int  # how many of the points' ids the column has
    side: str  # rows or columns
    ids: list[str]
    column: Column
    spelling: Callable[[str], str]


def attach_table(
    source: Source, rows: list[list[str]], contents: Contents, points_in: str | None, wanted: str | None
) -> None:
    """Set `contents.labels`, and `contents.points_in` too if it is the ids that say where the points are."""
    if not rows:
        raise InputError(f"{source} holds no labels.")
    shape = contents.values.shape
    if _is_map(rows, shape):
        contents.labels = np.array(rows)
        return
    if _runs_across(rows, shape):
        rows = transposed(rows)
    asked = points_in or contents.points_in
    sides = _ids_by_side(contents, asked)
    known_ids = set[str]().union(*sides.values(), *contents.spare_ids)
    columns = to_columns(source, rows, {*shape, shape[0] * shape[1]}, known_ids, wanted)
    if asked != "columns":
        better_ids = _adopt_ids(contents, columns) or _shared_names(contents, columns)
        if better_ids:
            sides["rows"] = better_ids

    match = None
    if len(columns) > 1:
        match = _best_match([each for each in columns if each.could_be_ids and each.name != wanted], sides)
    rest = [each for each in columns if match is None or each is not match.column]
    labels = label_column(source, rest, wanted)
    if len(columns) > 2 or wanted:
        contents.notes.append(f"The true labels are in {labels} of {source}.")
    if match:
        contents.labels = np.array(_join(source, match, labels))
        contents.points_in = match.side
        contents.notes.append("The true labels were matched to the points by id.")
    else:
        _attach_by_position(source, contents, labels, rest, sides)


def _is_map(rows: list[list[str]], shape: tuple[int, ...]) -> bool:
    """Whether the table has a label for each pixel of a cube."""
    widths = {len(row) for row in rows}
    return len(shape) == 3 and len(widths) == 1 and (len(rows), *widths) in (shape[:2], shape[1:])


def _runs_across(rows: list[list[str]], shape: tuple[int, ...]) -> bool:
    width = max(len(row) for row in rows)
    return len(rows) == 1 or len(rows) < min(shape) <= width


def _ids_by_side(contents: Contents, asked: str | None) -> dict[str, list[str]]:
    sides = dict(contents.names_beside)
    if contents.row_ids:
        sides["rows"] = contents.row_ids
    if contents.column_ids:
        sides["columns"] = contents.column_ids
    return {side: ids for side, ids in sides.items() if asked in (None, side)}


def _attach_by_position(
    source: Source, contents: Contents, labels: Column, columns: list[Column], sides: dict[str, list[str]]
) -> None:
    """That is wrong if both files have ids which disagree, and doubtful if only the labels' file has them."""
    own_ids = next((each.cells for each in columns if each is not labels and _holds_ids(each)), None)
    for ids in sides.values():
        if own_ids and len(ids) == len(labels.cells) and not counts_up(ids):
            raise InputError(
                f"{source} has no label for {ids[0]!r}, nor for any other point; its own ids are like "
                f"{own_ids[0]!r}. Make the ids agree, or give a file of the labels alone to match by position."
            )
    contents.labels = np.array(labels.cells)
    contents.notes.append("The true labels were matched to the points by position.")
    if own_ids and own_ids != sorted(own_ids, key=lambda cell: (len(cell), cell)):
        contents.warnings.append(
            f"{source} has ids, such as {own_ids[0]!r}, that the points lack. Check that the order is theirs."
        )


def _holds_ids(column: Column) -> bool:
    """Distinct cells that are neither row numbers nor measurements."""
    has_fractions = any("." in cell and any_number(cell) for cell in column.cells[:20])
    return column.is_distinct and not counts_up(column.cells) and not has_fractions


def _adopt_ids(contents: Contents, columns: list[Column]) -> list[str] | None:
    """A column of whole numbers that both tables have under one name is their ids, and no feature."""
    names = contents.column_ids or []
    if len(columns) < 2:
        return None
    for column in columns:
        if not (column.name and column.name in names and column.could_be_ids):
            continue
        values = contents.values[:, names.index(column.name)]
        ids = [f"{value:.0f}" for value in values]
        are_whole_and_distinct = (values == np.round(values)).all() and len(set(ids)) == len(ids)
        if are_whole_and_distinct and set(ids) & set(map(_unpadded, column.cells)):
            contents.drop_columns([column.name])
            contents.row_ids = ids
            contents.id_name = column.name
            contents.notes.append(f"The ids are in the column {column}, which the label file has too.")
            return ids
    return None


def _shared_names(contents: Contents, columns: list[Column]) -> list[str] | None:
    """Names that both tables hold are surer than row numbers, which each may have of its own."""
    cells = {cell for each in columns if each.could_be_ids for cell in each.cells}

    def shared(ids: list[str]) -> int:
        return len(cells.intersection(ids))

    names = max(contents.spare_ids, key=shared, default=[])
    present = contents.row_ids or []
    to_beat = 0 if all(name.isdecimal() for name in present) else shared(present)
    if shared(names) > max(len(names) / 2, to_beat):
        return names
    return None


def _best_match(columns: list[Column], sides: dict[str, list[str]]) -> _Match | None:
    def merit(match: _Match) -> tuple[float, bool, bool]:
        coverage = match.shared / len(set(match.ids))
        return coverage, not counts_up(match.ids), not counts_up(match.column.cells)

    matches = [match for side, ids in sides.items() for match in _matches(columns, side, ids)]
    return max(matches, key=merit, default=None)


def _matches(columns: list[Column], side: str, ids: list[str]) -> list[_Match]:
    """Under ever looser spellings, until some column has every id."""
    found = []
    for spelling in _SPELLINGS:
        wanted = set(map(spelling, ids))
        if len(wanted) < len(set(ids)):
            continue  # This spelling would confuse two points.
        is_covered = False
        for column in columns:
            shared = len(wanted.intersection(map(spelling, column.cells)))
            only_counts_rows = counts_up(column.cells) and (not column.name or counts_up(ids))
            if shared == len(wanted) or (shared and not only_counts_rows):
                found.append(_Match(shared, side, ids, column, spelling))
            is_covered = is_covered or shared == len(wanted)
        if is_covered:
            break
    return found


def _join(source: Source, match: _Match, labels: Column) -> list[str]:
    ids = [match.spelling(name) for name in match.ids]
    wanted = set(ids)
    by_id: dict[str, str] = {}
    for cell, label in zip(match.column.cells, labels.cells, strict=True):
        name = match.spelling(cell)
        first_label = by_id.setdefault(name, label)
        if first_label != label and name in wanted:
            if match.column.cells == match.ids:
                return labels.cells  # Repeated ids, in the same order on both sides.
            raise InputError(f"{source} gives {name!r} two labels: {first_label!r} and {label!r}.")
    lacking = [repr(name) for name in match.ids if match.spelling(name) not in by_id]
    if lacking:
        raise InputError(f"{source} has no label for {first_few(lacking, _MOST_NAMED)}.")
    return [by_id[name] for name in ids]
