"""What each column of a table is for: a feature, the ids, the true labels, or nothing."""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from ssc_cli.core.arrays import Floats
from ssc_cli.datasets.dataset import LABEL_NAMES, Contents, ReadOptions
from ssc_cli.datasets.doubts import TRIPLETS, end_doubts, looks_like_triplets
from ssc_cli.datasets.files import Source
from ssc_cli.datasets.tables.cells import Row, is_value
from ssc_cli.datasets.tables.layout import ID_NAME, Layout, counts_up
from ssc_cli.errors import InputError, suggestion

# Such as "12 kg" or "$5": probably a measurement, which must not be dropped as a column of words.
_STARTS_AS_NUMBER = re.compile(r"\W*\d")


@dataclass(frozen=True)
class Roles:
    features: list[int]
    ids: int | None
    labels: int | None
    spare_ids: list[int]
    blank: list[int]
    ids_were_named: bool

    @property
    def kept_as_text(self) -> list[int]:
        return [column for column in (self.ids, self.labels, *self.spare_ids) if column is not None]

    def contents(self, source: Source, layout: Layout, values: Floats, text: dict[int, list[str]]) -> Contents:
        ids = None if self.ids is None else text[self.ids]
        contents = Contents(values, str(source), row_ids=ids, warnings=self._doubts(layout, values))
        contents.spare_ids = [text[column] for column in self.spare_ids]
        if layout.header:
            contents.column_ids = [layout.name(column) for column in self.features]
        if self.ids is not None:
            contents.id_name = layout.name(self.ids) or "id"
            contents.notes.append(f"The ids are in {layout.describe(self.ids)}.")
        if self.labels is not None:
            contents.labels, contents.points_in = np.array(text[self.labels]), "rows"
            contents.notes.append(f"The true labels are in {layout.describe(self.labels)}.")
        elif contents.column_ids:
            _take_dummies(contents, contents.column_ids)
        is_long = ids is not None and len(self.features) == 2  # The ids may be the entries' rows.
        entries = np.column_stack([pd.factorize(np.array(ids))[0], values]) if is_long else values
        contents.warnings += [TRIPLETS] * looks_like_triplets(entries)
        if unused := [c for c in sorted({*range(layout.width)} - {*self.features}) if c not in (self.ids, self.labels)]:
            more = f" and {len(unused) - 20} more" * (len(unused) > 20)
            contents.notes.append(f"Not used as features: {', '.join(map(layout.describe, unused[:20]))}{more}.")
        return contents

    def _doubts(self, layout: Layout, values: Floats) -> list[str]:
        """End columns that are used as features, but look like something else."""
        found, flag = [], "--id-column" if self.ids is None else "--ignore-column"
        for end in (0, -1):
            column = self.features[end]
            if_labels = f"give --labels {column + 1}" if self.labels is None else None
            if_ids = None if self.ids_were_named else f"give {flag} {column + 1}"
            found += end_doubts(values, end, f"C{layout.describe(column)[1:]}", if_labels, if_ids)
        return found


def _take_dummies(contents: Contents, names: list[str]) -> None:
    """Columns such as class_a, class_b that together are one-hot hold the labels."""
    marked = np.array([re.split(r"[ _.=-]|(?=\d)", name)[0].lower() in LABEL_NAMES for name in names])
    marks = contents.values[:, marked]
    if 1 < marked.sum() < len(names) - 1 and np.isin(marks, (0, 1)).all() and (marks.sum(axis=1) == 1).all():
        contents.labels, contents.points_in = np.array(names)[marked][marks.argmax(axis=1)], "rows"
        contents.warnings = [doubt for doubt in contents.warnings if "may be labels" not in doubt]
        contents.values, contents.column_ids = contents.values[:, ~marked], np.array(names)[~marked].tolist()
        contents.notes.append(
            f"The true labels are in {marked.sum()} one-hot columns, from {names[marked.argmax()]!r} on."
        )


def assign_roles(source: Source, layout: Layout, body: list[Row], options: ReadOptions) -> Roles:
    """Flags decide first; then names; then what the leading column holds."""
    ignored = {_find_column(source, layout, name, "--ignore-column") for name in options.ignore_column}
    blank = [c for c in range(layout.width) if not layout.name(c) and not any(row.cells[c] for row in body)]
    free = [c for c in range(layout.width) if c not in ignored and c not in blank]
    named = [c for c in free if layout.name(c).lower() in LABEL_NAMES]
    labels = _find_column(source, layout, options.labels, "--labels") if options.labels else next(iter(named), None)
    free = [c for c in free if c != labels and c not in named]
    if options.id_column is None:
        ids = _guess_ids(source, layout, body, free)
    else:
        ids = None if options.id_column == "none" else _find_column(source, layout, options.id_column, "--id-column")
    if ids is not None:
        # A table saved twice by pandas has an unnamed index in front of its own id column.
        named_ids = [c for c in free[:3] if _is_id_name(layout.name(c))]
        free = [c for c in free if c != ids and c not in named_ids]
        if options.id_column is None and named_ids:
            ids = named_ids[-1]
    free = [c for c in free if not _holds_only_words(body, c)]
    if not free:
        raise InputError(f"{source} has no column left to use as a feature.")
    unused = [] if options.id_column else sorted({*layout.text} - {*free, *ignored, ids, labels})
    spare_ids = [c for c in unused if len({row.cells[c] for row in body}) == len(body)]
    return Roles(free, ids, labels, spare_ids, blank, options.id_column is not None)


def _holds_only_words(body: list[Row], column: int) -> bool:
    cells = [row.cells[column] for row in body if row.cells[column]]
    return not all(map(is_value, cells)) and not any(map(_STARTS_AS_NUMBER.match, cells))


def _is_id_name(name: str) -> bool:
    # "refractive index" is a measurement; "row index" is not.
    return bool(ID_NAME.fullmatch(name)) and not re.fullmatch(r"(?i)(?!row|sample|point).+[ _.-]index", name)


def _guess_ids(source: Source, layout: Layout, body: list[Row], free: list[int]) -> int | None:
    if not free:
        return None
    first = free[0]
    cells = [row.cells[first] for row in body]
    if first in layout.text or (layout.header and not layout.name(first)) or _is_id_name(layout.name(first)):
        return first
    if len(cells) >= 5 and counts_up(cells):
        return first
    for column in free:
        if layout.name(column).lower() == "id":
            return column
    for column in free[1:]:
        others = [row.cells[column] for row in body]
        is_named = re.search(r"(?i:[ _.-]id)$|[a-z]I[dD]$", layout.name(column)) and all(map(str.isdecimal, others))
        is_words = column in layout.text and (
            _is_id_name(layout.name(column)) or (len(body) >= 5 and _holds_only_words(body, column))
        )
        if (is_named or is_words) and all(others) and len(set(others)) == len(others):
            return column
    if (
        len(cells) >= 10
        and all(cell.isdecimal() for cell in cells)
        and all(int(a) < int(b) for a, b in pairwise(cells))
    ):
        raise InputError(
            f"{source}: {layout.describe(first)} holds rising whole numbers, so it could be ids or a feature. "
            f"Settle it with --id-column {first + 1} or --id-column none."
        )
    return None


def _find_column(source: Source, layout: Layout, wanted: str, flag: str) -> int:
    """By name, else by number from 1, else 'last'."""
    names = [layout.name(column) for column in range(layout.width)]
    matches = [c for c, name in enumerate(names) if name == wanted]
    matches = matches or [c for c, name in enumerate(names) if _plain(name) == _plain(wanted)]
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
