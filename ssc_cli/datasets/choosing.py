"""Which of a file's variables are the points, and which their true labels."""

import math
import re
from collections.abc import Sequence

import numpy as np

from ssc_cli.core.arrays import dense
from ssc_cli.datasets.catalogue import Catalogue
from ssc_cli.datasets.column_warnings import Role, check_end_column
from ssc_cli.datasets.dataset import LABEL_NAMES, SPLITS, Contents
from ssc_cli.datasets.files import MAX_VALUES, damage_reported
from ssc_cli.datasets.shapes import is_one_hot
from ssc_cli.datasets.variables import SPARSE, TEXT, Variable, listing, words_of
from ssc_cli.errors import InputError

# The field's pairs of names: points, labels, and where the points are if the labels fit either way.
CONVENTIONS = (("EYALEB_DATA", "EYALEB_LABEL", "columns"), ("fea", "gnd", "rows"))
_LABEL_WORDS = {*LABEL_NAMES, "y", "gt", "targets", "groundtruth", "truelabel", "truelabels", "cids"}
_COMPARED_UP_TO = 20  # arrays. Each is set against every other, to see whether it only serves that one.
_MOST_NAMED = 5  # variables in a note


def read_arrays(catalogue: Catalogue, variable: str | None, labels: str | None, guess_labels: bool = True) -> Contents:
    """`variable` and `labels` are the user's words for them. `labels` may also be a column's number."""
    label_column = None
    if labels and labels not in catalogue.by_name and re.fullmatch(r"last|\d+", labels):
        label_column = labels
    truth = catalogue.find(labels, "--labels") if labels and not label_column else None
    notes: list[str] = []
    points = catalogue.find(variable, "--variable") if variable else _guess_points(catalogue, truth, notes)
    contents = _load_points(catalogue, points)
    contents.notes += notes

    if label_column:
        _take_column(contents, label_column)
        return contents
    if truth is None and guess_labels:
        truth = _guess_labels(catalogue, points, contents.notes)
    if truth is not None:
        contents.labels = catalogue.load(truth)
        contents.labels_found_in = f"'{truth.name}'"
    elif guess_labels:
        _check_end_columns(contents)
    if not guess_labels:  # They are in another file, which may need ids to join them by.
        for side, count in (("rows", points.axes[0]), ("columns", points.axes[-1])):
            ids = catalogue.ids_of(count)
            if ids:
                contents.names_beside[side] = ids
    return contents


def only_labels(catalogue: Catalogue, name: str | None) -> Variable:
    """The labels, where they have a file of their own."""
    if name:
        return catalogue.find(name, "--label-column")
    usable = [
        each for each in catalogue.variables if each.is_usable and 1 <= len(each.axes) <= 2 and not each.is_coordinate
    ]
    named = [each for each in usable if _label_rank(each)]
    vectors = [each for each in usable if len(each.axes) == 1]
    found = named or vectors or usable
    if len(found) != 1:
        raise InputError(
            f"{catalogue.source} holds {listing(catalogue.variables)}. Name the labels with --label-column."
        )
    return found[0]


def _load_points(catalogue: Catalogue, points: Variable) -> Contents:
    source = catalogue.source
    if points.is_usable and (points.kind == TEXT or len(points.axes) < 2):
        raise InputError(f"{source}: the points need a matrix of numbers, which {points} is not.")
    contents = Contents(points.load_as_points(source), str(source), column_major=catalogue.column_major)
    if len(catalogue.variables) > 1:
        contents.source = f"{source}, variable '{points.name}'"
        contents.notes.append(f"The points are in '{points.name}'.")
    contents.notes += points.notes
    contents.points_in = points.points_in
    if points.ids:
        with damage_reported(source):
            _attach_ids(contents, points.ids())
    for name, _, side in CONVENTIONS:
        if name == points.name:
            contents.likelier = side
    if _is_stack_of_faces(points):
        contents.likelier = "faces"
    return contents


def _attach_ids(contents: Contents, ids: list[str]) -> None:
    in_columns = contents.points_in == "columns"
    if len(ids) != contents.values.shape[-1 if in_columns else 0]:
        raise ValueError(f"its {len(ids):,} ids are not as many as its points")
    if in_columns:
        contents.column_ids = ids
    else:
        contents.row_ids = ids


def _is_stack_of_faces(variable: Variable) -> bool:
    """Elhamifar and Vidal's Y: pixels x images x subjects."""
    return variable.name == "Y" and len(variable.axes) == 3


def _guess_points(catalogue: Catalogue, labels: Variable | None, notes: list[str]) -> Variable:
    arrays = [each for each in catalogue.variables if each.is_matrix and each is not labels and not each.is_coordinate]
    conventional = _by_convention(catalogue, arrays)
    if conventional:
        return conventional
    candidates = arrays
    if len(arrays) <= _COMPARED_UP_TO:
        candidates = [each for each in arrays if not _serves_another(catalogue, each, arrays)]
    candidates = [each for each in candidates if _is_stack_of_faces(each)] or candidates
    if len(candidates) == 1 and _settle_on(catalogue, candidates[0], arrays, notes):
        return candidates[0]
    if len(catalogue.variables) == 1:
        return catalogue.variables[0]  # Its own error says more.
    advice = "Choose the points with --variable." if candidates else "The points must be a matrix of real numbers."
    raise InputError(f"{catalogue.source} holds {listing(catalogue.variables)}. {advice}")


def _by_convention(catalogue: Catalogue, arrays: Sequence[Variable]) -> Variable | None:
    for name, label_name, _ in CONVENTIONS:
        if name in catalogue.by_name and label_name in catalogue.by_name:
            return catalogue.by_name[name]
    for each in arrays:
        if each.name in ("X", "matrix") and each.points_in:  # AnnData, loom or Cell Ranger
            return each
        if each.name == "x" and each.shape[::3] == (3,) and "s" in catalogue.by_name:
            return each  # Hopkins 155, whose y holds the same tracks in pixels.
    return None


def _settle_on(catalogue: Catalogue, only: Variable, arrays: Sequence[Variable], notes: list[str]) -> bool:
    """False if the only candidate looks like labels, so that the real points may be in what cannot be read."""
    unusable = [each for each in catalogue.variables if not each.is_usable and each.size]
    if unusable and _label_rank(only) and catalogue.could_be_labels(only):
        return False
    graphs = [each for each in arrays if each.is_square and each is not only]
    if unusable or graphs:
        notes.append(f"Passed over: {listing(unusable + graphs)}.")
    return True


def _serves_another(catalogue: Catalogue, variable: Variable, arrays: Sequence[Variable]) -> bool:
    """Whether it is a graph on another array's points, or their labels."""
    others = [each for each in arrays if each is not variable]
    is_huge = variable.size > MAX_VALUES
    if variable.is_square and (variable.kind == SPARSE or is_huge):
        oblong = [each for each in others if len(set(each.axes)) > 1]
        return any(is_huge or variable.shape[0] in each.axes for each in oblong)
    return any(_could_label(catalogue, variable, each) for each in others)


def _could_label(catalogue: Catalogue, labels: Variable, points: Variable) -> bool:
    """As a list, as a map of a cube's pixels, or as a one-hot matrix."""
    own = labels.axes
    if not labels.is_usable or labels is points or not 1 <= len(own) <= 2:
        return False
    planes = [points.axes[:2], points.axes[1:]] if len(points.axes) == 3 else []
    if len(own) == 1:
        lengths = [*points.axes, *map(math.prod, planes)]
        return own[0] in lengths and catalogue.could_be_labels(labels)
    if own in planes or own[::-1] in planes:
        return catalogue.could_be_labels(labels)
    shares_an_axis = bool(set(own) & set(points.axes))
    return shares_an_axis and catalogue.could_be_labels(labels) and is_one_hot(catalogue.load(labels))


def _guess_labels(catalogue: Catalogue, points: Variable, notes: list[str]) -> Variable | None:
    others = [each for each in catalogue.variables if each is not points and not each.is_coordinate]
    small = [each for each in others if 1 <= len(each.axes) <= 2]
    likely = [each for each in small if _label_rank(each) or len(each.axes) == 2]
    fitting = [each for each in likely if _could_label(catalogue, each, points) and _same_split(each, points)]
    if not fitting:
        _note_unused(small, points, notes)
        return None

    def closeness(labels: Variable) -> tuple[int, int]:
        shared_words = (labels.words & points.words) - {"x", "y"}
        return len(shared_words), _label_rank(labels)

    best = max(fitting, key=closeness)
    rivals = [each for each in fitting if each is not best]
    if rivals:
        notes.append(f"These could be the labels too: {listing(rivals, _MOST_NAMED)}. --labels chooses.")
    return best


def _note_unused(variables: Sequence[Variable], points: Variable, notes: list[str]) -> None:
    named = [each for each in variables if _label_rank(each)]
    vectors = [each for each in variables if len(each.axes) == 1 and each.axes[0] in points.axes]
    unused = list(dict.fromkeys(named + vectors))
    if unused:
        notes.append(f"Not taken as labels: {listing(unused, _MOST_NAMED)}. --labels chooses.")


def _same_split(labels: Variable, points: Variable) -> bool:
    """x_test does not take y_train, however well it fits."""
    if not points.words & SPLITS:
        return True
    return labels.words & SPLITS <= points.words


def _label_rank(variable: Variable) -> int:
    """2 for a name such as `labels`, 1 for one such as `y_train`, 0 for any other."""
    without_index = re.sub(r"\{\d+\}$", "", variable.name)
    last = re.split(r"[./]", without_index)[-1]
    if last.lower() in {*LABEL_NAMES, "y"}:
        return 2
    is_split_y = re.fullmatch(r"(?i)y(train|test)|(train|test)y", last)
    if last == "s" or is_split_y or words_of(last) & _LABEL_WORDS:
        return 1
    return 0


def _take_column(contents: Contents, wanted: str) -> None:
    """The labels from a column of the matrix itself, by its number from 1."""
    values = contents.values
    number = values.shape[-1] if wanted == "last" else int(wanted)
    if values.ndim != 2 or not 1 <= number <= values.shape[1]:
        raise InputError(f"--labels {wanted}: no such file or variable, and no such column in {contents.source}.")
    column = values[:, [number - 1]]
    contents.labels = dense(column).ravel()
    contents.labels_found_in = f"column {number}"
    contents.values = values[:, np.arange(values.shape[1]) != number - 1]
    contents.points_in = "rows"


def _check_end_columns(contents: Contents) -> None:
    values = contents.values
    if values.ndim != 2 or values.dtype.kind not in "fiu" or contents.points_in == "columns":
        return
    for number in (1, values.shape[1]):
        remedies = {Role.LABELS: f"give --labels {number}", Role.IDS: "remove it"}
        contents.column_warnings += check_end_column(values, number - 1, f"Column {number}", remedies)
