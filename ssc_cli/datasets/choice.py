"""Which of a file's variables are the points, and which their true labels."""

import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ssc_cli.datasets.dataset import LABEL_NAMES, Contents
from ssc_cli.datasets.doubts import end_doubts
from ssc_cli.datasets.files import MAX_VALUES, Source, damage_reported
from ssc_cli.datasets.formats import hdf5, idx, libsvm, matlab, matlab_hdf5, matrix_market, numpy_files, octave
from ssc_cli.datasets.shapes import is_one_hot
from ssc_cli.datasets.text import decode
from ssc_cli.datasets.variables import SPARSE, TEXT, Variable, listing
from ssc_cli.errors import InputError, suggestion

LISTERS = {
    "npy": numpy_files.list_npy,
    "npz": numpy_files.list_npz,
    "matlab": matlab.list_variables,
    "matlab-4": matlab.list_version_4,
    "hdf5": hdf5.list_variables,
    "octave": octave.list_variables,
    "matrix-market": matrix_market.list_variables,
    "libsvm": libsvm.list_variables,
    "idx": idx.list_variables,
}
# The field's pairs of names: points, labels, and where the points are if the labels fit either way.
CONVENTIONS = (("EYALEB_DATA", "EYALEB_LABEL", "columns"), ("fea", "gnd", "rows"))
_LABEL_WORDS = {*LABEL_NAMES, "y", "gt", "targets", "groundtruth", "truelabel", "truelabels", "cids"}
_PEEK_UP_TO = 2 * 10**7  # values loaded, in all, to see whether variables are labels


class Catalogue:
    def __init__(self, source: Source) -> None:
        self.source, self._peeked = source, dict[str, NDArray[Any]]()
        with damage_reported(source):
            is_7_3 = source.format == "hdf5" and matlab_hdf5.is_matlab(source)
            self.variables = (matlab_hdf5.list_variables if is_7_3 else LISTERS[source.format])(source)
        self.by_name = {each.name: each for each in self.variables}
        self.column_major = is_7_3 or source.format in ("matlab", "matlab-4", "octave")

    def find(self, name: str, flag: str) -> Variable:
        """By its full name, with either separator, or by its last part if that is enough."""
        spelt = name.strip("/").replace("/", ".")
        names = {each.name: each.name.replace("/", ".") for each in self.variables}
        matches = [full for full, dotted in names.items() if dotted == spelt]
        matches = matches or [full for full, dotted in names.items() if dotted.endswith(f".{spelt}")]
        if name in self.by_name or len(matches) == 1:
            return self.by_name.get(name) or self.by_name[matches[0]]
        matches = matches or [full for full, dotted in names.items() if re.match(re.escape(spelt) + r"[.{(]", dotted)]
        if matches:
            raise InputError(f"{flag} {name}: choose among {listing(self.by_name[full] for full in matches)}.")
        what = "no such file, and" if flag == "--labels" else ""
        raise InputError(
            f"{flag} {name}: {what} {self.source} has no such variable. {suggestion(name, names)}".replace(":  ", ": ")
        )

    def contents(self, variable: str | None, labels: str | None, guess_labels: bool = True) -> Contents:
        is_column = labels and labels not in self.by_name and re.fullmatch(r"last|\d+", labels)
        given = self.find(labels, "--labels") if labels and not is_column else None
        notes: list[str] = []
        chosen = self.find(variable, "--variable") if variable else self._points(given, notes)
        if chosen.is_usable and (chosen.kind == TEXT or len(chosen.axes) < 2):
            raise InputError(f"{self.source}: the points need a matrix of numbers, which {chosen} is not.")
        where = f"{self.source}, variable '{chosen.name}'" if len(self.variables) > 1 else str(self.source)
        contents = Contents(
            chosen.load(self.source).reshape(chosen.axes), where, column_major=self.column_major, notes=notes
        )
        if len(self.variables) > 1:
            notes.insert(0, f"The points are in '{chosen.name}'.")
        if chosen.ids or self.source.format == "libsvm":
            contents.points_in, contents.row_ids = "rows", chosen.ids and chosen.ids()
        if not guess_labels:
            sides = {"rows": chosen.axes[0], "columns": chosen.axes[-1]}
            contents.names_beside = {side: ids for side, count in sides.items() if (ids := self.ids_of(count))}
        if labels and is_column:
            _take_column(contents, labels)
        elif truth := given or (self._labels(chosen, notes) if guess_labels else None):
            contents.labels = self.load(truth)
            notes.append(f"The true labels are in '{truth.name}'.")
        elif guess_labels:
            contents.warnings += _doubts(contents.values)
        contents.likelier = next((side for name, _, side in CONVENTIONS if name == chosen.name), None)
        if chosen.name == "Y" and len(chosen.axes) == 3:
            contents.likelier = "faces"
        return contents

    def only_labels(self, name: str | None) -> Variable:
        """The labels, where they have a file of their own."""
        if name:
            return self.find(name, "--label-column")
        usable = [each for each in self.variables if each.is_usable and 1 <= len(each.axes) <= 2]
        found = (
            [each for each in usable if _label_rank(each)] or [each for each in usable if len(each.axes) == 1] or usable
        )
        if len(found) != 1:
            raise InputError(f"{self.source} holds {listing(self.variables)}. Name the labels with --label-column.")
        return found[0]

    def ids_of(self, count: int, labels: Variable | None = None) -> list[str] | None:
        """The first list of so many distinct words, or of numbers under a name such as `id`."""
        for each in self.variables:
            is_list = each.is_usable and each is not labels and each.axes == (count,)
            if is_list and (each.kind == TEXT or _words(each.name) & {"id", "ids"}):
                ids = [decode(name).strip() for name in self.load(each).tolist()]
                if len(set(ids)) == count:
                    return ids
        return None

    def load(self, variable: Variable) -> NDArray[Any]:
        if variable.name not in self._peeked:
            self._peeked[variable.name] = variable.load(self.source).reshape(variable.axes or -1)
        return self._peeked[variable.name]

    def _points(self, labels: Variable | None, notes: list[str]) -> Variable:
        for name, label_name, _ in CONVENTIONS:
            if name in self.by_name and label_name in self.by_name:
                return self.by_name[name]
        arrays = [each for each in self.variables if each.is_usable and each.kind != TEXT and len(each.axes) > 1]
        arrays = [each for each in arrays if each is not labels]
        for each in arrays:  # AnnData's X, or Hopkins 155's x, beside which y holds the same tracks in pixels.
            if (each.name == "X" and each.ids) or (
                each.name == "x" and each.shape[::3] == (3,) and "s" in self.by_name
            ):
                return each
        candidates = [each for each in arrays if len(arrays) > 20 or not self._serves_another(each, arrays)]
        unusable = [each for each in self.variables if not each.is_usable and each.size]
        if len(candidates) > 1 and (y := self.by_name.get("Y")) in candidates and y and len(y.axes) == 3:
            candidates = [y]  # The faces of Elhamifar and Vidal come with other arrays.
        if len(candidates) == 1 and not (
            unusable and _label_rank(candidates[0]) and self._could_be_labels(candidates[0])
        ):
            graphs = [each for each in arrays if each.shape == each.shape[:1] * 2 and each is not candidates[0]]
            if passed := unusable + graphs:
                notes.append(f"Passed over: {listing(passed)}.")
            return candidates[0]
        if len(self.variables) == 1:
            return self.variables[0]  # Its own error says more.
        advice = "Choose the points with --variable." if candidates else "The points must be a matrix of real numbers."
        raise InputError(f"{self.source} holds {listing(self.variables)}. {advice}")

    def _serves_another(self, variable: Variable, arrays: Sequence[Variable]) -> bool:
        """Whether it is a graph on another array's points, or their labels."""
        others = [each for each in arrays if each is not variable]
        if variable.shape == variable.shape[:1] * 2 and (variable.kind == SPARSE or variable.size > MAX_VALUES):
            return any(
                variable.size > MAX_VALUES or variable.shape[0] in each.axes for each in others if len({*each.axes}) > 1
            )
        return any(self._labels_of(variable, each) for each in others)

    def _could_be_labels(self, variable: Variable) -> bool:
        if variable.name not in self._peeked and variable.size + sum(map(np.size, self._peeked.values())) > _PEEK_UP_TO:
            return False
        values = self.load(variable)
        return values.dtype.kind != "f" or bool(np.all((values == np.round(values)) | np.isnan(values)))

    def _labels_of(self, labels: Variable, points: Variable) -> bool:
        own, axes = labels.axes, points.axes
        planes = [axes[:2], axes[1:]] if len(axes) == 3 else []
        if not labels.is_usable or labels is points or not 1 <= len(own) <= 2:
            return False
        if len(own) == 1:
            return own[0] in (*axes, *map(math.prod, planes)) and self._could_be_labels(labels)
        if own in planes or own[::-1] in planes:
            return self._could_be_labels(labels)
        return bool({*own} & {*axes}) and self._could_be_labels(labels) and is_one_hot(self.load(labels))

    def _labels(self, points: Variable, notes: list[str]) -> Variable | None:
        named = [each for each in self.variables if each is not points and 1 <= len(each.axes) <= 2]
        named = [each for each in named if _label_rank(each) or len(each.axes) == 2]
        fitting = [each for each in named if self._labels_of(each, points)]

        def closeness(each: Variable) -> tuple[int, int]:
            return len(_words(each.name) & _words(points.name) - {"x", "y"}), _label_rank(each)

        # x_test does not take y_train, however well it fits.
        splits = {"train", "test", "val", "valid", "validation"}
        fitting = [
            each
            for each in fitting
            if not (_words(each.name) & splits) - _words(points.name) or not _words(points.name) & splits
        ]
        best = max(fitting, key=closeness, default=None)
        if others := [each for each in fitting if each is not best]:
            notes.append(f"These could be the labels too: {listing(others, 5)}. --labels chooses.")
        if not best:
            vectors = (each for each in self.variables if len(each.axes) == 1 and each.axes[0] in points.axes)
            if unused := list(dict.fromkeys([*(each for each in named if _label_rank(each)), *vectors])):
                notes.append(f"Not taken as labels: {listing(unused, 5)}. --labels chooses.")
        return best


def _take_column(contents: Contents, wanted: str) -> None:
    """The labels from a column of the matrix itself, by its number from 1."""
    values = contents.values
    number = values.shape[-1] if wanted == "last" else int(wanted)
    if values.ndim != 2 or not 1 <= number <= values.shape[1]:
        raise InputError(f"--labels {wanted}: no such file or variable, and no such column in {contents.source}.")
    contents.labels, contents.values = values[:, number - 1], np.delete(values, number - 1, axis=1)
    contents.points_in = "rows"
    contents.notes.append(f"The true labels are in column {number}.")


def _doubts(values: NDArray[Any]) -> list[str]:
    if values.ndim != 2 or values.dtype.kind not in "fiu":
        return []
    return [
        doubt
        for number in (1, values.shape[1])
        for doubt in end_doubts(values, number - 1, f"Column {number}", f"give --labels {number}", "remove it")
    ]


def _words(name: str) -> set[str]:
    return set(re.findall(r"[a-z]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()))


def _label_rank(variable: Variable) -> int:
    """2 for a name such as `labels`, 1 for one such as `y_train`, 0 for any other."""
    last = re.split(r"[./]", re.sub(r"\{\d+\}$", "", variable.name))[-1]
    if last.lower() in {*LABEL_NAMES, "y"}:
        return 2
    split_y = re.fullmatch(r"(?i)y(train|test)|(train|test)y", last)
    return int(last == "s" or bool(split_y or _words(last) & _LABEL_WORDS))
