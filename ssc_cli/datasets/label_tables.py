"""True labels from a table of their own, joined to the points by id wherever both have ids."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import PurePosixPath

import numpy as np

from ssc_cli.datasets.dataset import LABEL_NAMES, Contents
from ssc_cli.datasets.files import MAX_POINTS, Source
from ssc_cli.datasets.shapes import is_one_hot
from ssc_cli.datasets.tables.cells import DELIMITERS, any_number, check_lines, is_comment, read_rows, usual_width
from ssc_cli.datasets.tables.layout import ID_NAME, counts_up
from ssc_cli.errors import InputError, suggestion


def _exact(name: str) -> str:
    return re.sub(r"^(\d+)\.0+$", r"\1", " ".join(unicodedata.normalize("NFC", name).split()))


def _file_name(name: str) -> str:
    return PurePosixPath(_exact(name).replace("\\", "/")).name


def _stem(name: str) -> str:
    return re.sub(r"\.[A-Za-z]{3,4}$", "", _file_name(name))


def _unpadded(name: str) -> str:
    return name.lstrip("0") or "0" if (name := _exact(name)).isdecimal() else name


@dataclass(frozen=True)
class Column:
    number: int
    name: str
    cells: list[str]

    @property
    def is_distinct(self) -> bool:
        return len(set(self.cells)) == len(self.cells)

    @property
    def could_be_ids(self) -> bool:
        return self.name.lower() not in LABEL_NAMES and len(set(self.cells)) > 0.5 * len(self.cells)

    def __str__(self) -> str:
        return repr(self.name) if self.name else f"column {self.number}"


@dataclass(frozen=True)
class _Match:
    shared: int
    side: str  # rows or columns
    ids: list[str]
    column: Column
    key: Callable[[str], str]


def split_text(source: Source, encoding: str) -> list[list[str]]:
    if check_lines(source) > 10 * MAX_POINTS:
        raise InputError(f"{source} has more rows than the limit of {10 * MAX_POINTS:,}.")
    splits, failure = {}, None
    for mark in DELIMITERS.values():
        try:
            splits[mark] = list(read_rows(source, encoding, mark))
        except InputError as error:  # A long line is one oversized cell under the wrong separator.
            failure = error
    if not splits:
        raise failure or InputError(f"{source} holds no labels.")
    for mark, rows in splits.items():
        if 2 * len(plain := [row for row in rows if not is_comment(row)]) > len(rows) or len(plain) == 1:
            splits[mark] = plain  # Otherwise it is the ids that start with '#'.
    spaced = splits.pop(" ", [])
    best = max(splits.values(), key=usual_width, default=spaced)
    # Spaces may be part of a label, so they separate only where nothing else can be meant.
    numbers = all(any_number(cell) is not None for row in spaced[1:] for cell in row.cells)
    if usual_width(best) == 1 and spaced and (numbers or len({row.cells[0] for row in spaced}) == len(spaced)):
        best = spaced
    return [row.cells for row in best]


def attach(
    source: Source, rows: list[list[str]], contents: Contents, points_in: str | None, wanted: str | None
) -> None:
    """Set `contents.labels`, and `contents.points_in` too if it is the ids that say where the points are."""
    if not rows:
        raise InputError(f"{source} holds no labels.")
    shape, asked = contents.values.shape, points_in or contents.points_in
    if len(shape) == 3 and (len(rows), len(rows[0])) in (shape[:2], shape[1:]) and len({*map(len, rows)}) == 1:
        contents.labels = np.array(rows)  # A map of the scene.
        return
    sides = {side: ids for side, ids in (("rows", contents.row_ids), ("columns", contents.column_ids)) if ids}
    sides = {side: ids for side, ids in (contents.names_beside | sides).items() if asked in (None, side)}
    known = {name for ids in (*sides.values(), *contents.spare_ids) for name in ids}
    if len(rows) == 1 or (len(rows) < (width := max(map(len, rows))) and (width >= min(shape) > len(rows))):
        rows = [list(cells) for cells in zip_longest(*rows, fillvalue="")]  # It runs across.
    columns = _columns(source, rows, {*shape, shape[0] * shape[1]}, known, wanted)
    if asked != "columns" and (adopted := _adopt_ids(contents, columns) or _shared_names(contents, columns)):
        sides["rows"] = adopted
    match = _best_match([each for each in columns if each.name != wanted] if len(columns) > 1 else [], sides)
    rest = [each for each in columns if not match or each is not match.column]
    chosen = _label_column(source, rest, wanted)
    if len(columns) > 2 or wanted:
        contents.notes.append(f"The true labels are in {chosen} of {source}.")
    if match:
        contents.labels, contents.points_in = np.array(_join(source, match, chosen)), match.side
        contents.notes.append("The true labels were matched to the points by id.")
        return
    contents.labels = np.array(chosen.cells)
    own_ids = [each for each in rest if each is not chosen and each.is_distinct and not counts_up(each.cells)]
    own_ids = [each for each in own_ids if not any("." in cell and any_number(cell) for cell in each.cells[:20])]
    for ids in (ids for ids in sides.values() if own_ids and not counts_up(ids) and len(ids) == len(chosen.cells)):
        raise InputError(
            f"{source} has no label for {ids[0]!r}, nor for any other point; its own ids are like "
            f"{own_ids[0].cells[0]!r}. Make the ids agree, or give a file of the labels alone to match by position."
        )
    contents.notes.append("The true labels were matched to the points by position.")
    if own_ids and own_ids[0].cells != sorted(own_ids[0].cells, key=lambda cell: (len(cell), cell)):
        contents.warnings.append(
            f"{source} has ids, such as {own_ids[0].cells[0]!r}, that the points lack. Check that the order is theirs."
        )


def _columns(source: Source, rows: list[list[str]], sizes: set[int], ids: set[str], wanted: str | None) -> list[Column]:
    names = LABEL_NAMES | ({wanted.lower()} if wanted and not wanted.isdecimal() else set())
    headers = [i for i, row in enumerate(rows[:10]) if names & {cell.lower() for cell in row}]
    has_header = len(headers) == 1 and not any(row[-1] == rows[headers[0]][-1] for row in rows[headers[0] + 1 :])
    rows = rows[headers[0] :] if has_header else rows  # Anything above the header is a title.
    width = max(map(len, rows[len(rows) // 2 :]))
    while len(rows[0]) < width - 1 or (len(rows[0]) == 1 < width and _is_header(rows[1:], sizes, ids)):
        rows = rows[1:]
    if not (has_header or len(rows[0]) == width - 1 or _is_header(rows, sizes, ids)):
        header = []
    else:
        header, rows = [""] * (len(rows[0]) == width - 1) + rows[0], rows[1:]  # R leaves out the ids' name.
    if not rows or any(len(row) > max(width, len(header)) for row in rows):
        raise InputError(f"{source} must have one label in every row, but its rows differ in length.")
    cells = zip_longest(*rows, fillvalue="")
    return [Column(c + 1, header[c] if c < len(header) else "", list(each)) for c, each in enumerate(cells)]


def _is_header(rows: list[list[str]], sizes: set[int], ids: set[str]) -> bool:
    if len(rows) < 2:
        return False
    first, below = rows[0], list(zip_longest(*rows[1:], fillvalue=""))
    pairs = list(zip(first, below, strict=False))
    if len(first) > 1 and any(top in ids and any_number(top) is None and ids & {*rest} for top, rest in pairs):
        return False
    if len(first) > 1 and (not first[0] or any(ID_NAME.fullmatch(cell) for cell in first)):
        return True
    if any(any_number(top) is None and all(any_number(cell) is not None for cell in {*rest}) for top, rest in pairs):
        return True
    # "0" is the name that pandas gives an unnamed column.
    unseen = all(top == "0" or (any_number(top) is None and top not in rest) for top, rest in pairs)
    has_ids = len(first) > 1 and any(cell in ids for row in rows[1:] for cell in row) and first[0] not in ids
    return unseen and (has_ids or (len(rows) not in sizes and len(rows) - 1 in sizes))


def _adopt_ids(contents: Contents, columns: list[Column]) -> list[str] | None:
    """A column of whole numbers that both tables have under one name is their ids, and no feature."""
    names = contents.column_ids or []
    for column in (
        each for each in columns if each.name in names and each.name and each.could_be_ids and len(columns) > 1
    ):
        values = contents.values[:, place := names.index(column.name)]
        ids = [f"{value:.0f}" for value in values]
        if (
            (values == np.round(values)).all()
            and len(set(ids)) == len(ids)
            and set(ids) & set(map(_unpadded, column.cells))
        ):
            contents.values, contents.column_ids = (
                np.delete(contents.values, place, axis=1),
                names[:place] + names[place + 1 :],
            )
            contents.row_ids, contents.id_name = ids, column.name
            contents.warnings = [doubt for doubt in contents.warnings if "may be ids" not in doubt]
            contents.notes.append(f"The ids are in the column {column}, which the label file has too.")
            return ids
    return None


def _shared_names(contents: Contents, columns: list[Column]) -> list[str] | None:
    """Names that both tables hold are surer than row numbers, which each may have of its own."""
    cells = {cell for each in columns if each.could_be_ids for cell in each.cells}
    names, own = max(contents.spare_ids, key=lambda ids: len(cells & {*ids}), default=[]), contents.row_ids or []
    rivals = 0 if all(map(str.isdecimal, own)) else len(cells & {*own})
    return names if 2 * len(cells & {*names}) > max(len(names), 2 * rivals) else None


def _best_match(columns: list[Column], sides: dict[str, list[str]]) -> _Match | None:
    matches = []
    for side, ids in sides.items():
        for key in (_exact, _unpadded, _file_name, _stem):
            if len(wanted := set(map(key, ids))) < len(set(ids)):
                continue  # This spelling would confuse two points.
            found = [
                _Match(len(wanted & set(map(key, each.cells))), side, ids, each, key)
                for each in columns
                if each.could_be_ids
            ]
            matches += [each for each in found if each.shared and not _only_row_numbers(each, len(wanted))]
            if any(each.shared == len(wanted) for each in found):
                break
    return max(
        matches,
        key=lambda each: (each.shared / len(set(each.ids)), not counts_up(each.ids), not counts_up(each.column.cells)),
        default=None,
    )


def _only_row_numbers(match: _Match, wanted: int) -> bool:
    """A column that counts the rows, and does not cover the ids, is no list of ids."""
    return match.shared < wanted and counts_up(match.column.cells) and (not match.column.name or counts_up(match.ids))


def _label_column(source: Source, columns: list[Column], wanted: str | None) -> Column:
    if wanted:
        found = [each for each in columns if each.name.lower() == wanted.lower()]
        found = [each for each in found if each.name == wanted] or found
        if not (found := found or [each for each in columns if str(each.number) == wanted]):
            hint = suggestion(wanted, [each.name or str(each.number) for each in columns])
            raise InputError(f"--label-column {wanted}: no such column in {source}. {hint}")
        return found[0]
    found = [each for each in columns if each.name.lower() in LABEL_NAMES]
    found = found or [each for each in columns if not each.is_distinct and len(set(each.cells)) > 1]
    found = found or [each for each in columns if not counts_up(each.cells)] or columns
    marks = np.array([list(map(_mark, each.cells)) for each in found], float).T if len(found) > 1 else None
    if marks is not None and is_one_hot(marks):
        return Column(0, "the one-hot columns", [found[c].name or str(c) for c in marks.argmax(axis=1)])
    if len(found) > 1:
        listed = ", ".join(map(str, found[:20]))
        raise InputError(f"{source}: the labels could be in {listed}. Choose with --label-column, by name or number.")
    return found[0]


def _mark(cell: str) -> float | None:
    return {"true": 1.0, "false": 0.0}.get(cell.lower(), any_number(cell))


def _join(source: Source, match: _Match, labels: Column) -> list[str]:
    by_id, wanted = dict[str, str](), set(map(match.key, match.ids))
    for name, label in zip(map(match.key, match.column.cells), labels.cells, strict=True):
        if by_id.setdefault(name, label) != label and name in wanted:
            if match.column.cells == match.ids:
                return labels.cells  # Repeated ids, in the same order on both sides.
            raise InputError(f"{source} gives {name!r} two labels: {by_id[name]!r} and {label!r}.")
    if lacking := [name for name in match.ids if match.key(name) not in by_id]:
        more = f" and {len(lacking) - 5} more" * (len(lacking) > 5)
        raise InputError(f"{source} has no label for {', '.join(map(repr, lacking[:5]))}{more}.")
    return [by_id[match.key(name)] for name in match.ids]
