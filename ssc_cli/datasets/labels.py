"""True labels from a file of their own."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ssc_cli.datasets import variables
from ssc_cli.datasets.cells import DELIMITERS, any_number, is_comment, read_rows, usual_width
from ssc_cli.datasets.dataset import LABEL_NAMES, Dataset
from ssc_cli.datasets.files import detect_encoding
from ssc_cli.errors import InputError


def is_vector(array: NDArray[Any]) -> bool:
    return array.size > 1 and array.size == max(array.shape)


def label_variables(arrays: variables.Variables) -> list[str]:
    """The vectors whose names say that they hold labels."""
    return [name for name, value in arrays.items() if name.lower() in {*LABEL_NAMES, "y"} and is_vector(value)]


def read_labels(path: Path, data: Dataset) -> NDArray[Any]:
    """One label a line, one line of labels, or a table of ids and labels."""
    if path.suffix.lower() in variables.SUFFIXES:
        arrays = variables.read_variables(path)
        found = label_variables(arrays) or [name for name, value in arrays.items() if is_vector(value)]
        if len(found) != 1:
            raise InputError(f"{path} must hold one vector of labels, but holds {len(found)}.")
        return arrays[found[0]].ravel()
    rows = _split(path)
    if len(rows) == 1:
        return np.array(rows[0])
    headers = [i for i, row in enumerate(rows[:10]) if LABEL_NAMES & {cell.lower() for cell in row}]
    if len(headers) == 1:  # Anything above the header is a title.
        rows = rows[headers[0] :]
    width = max(len(rows[0]) * (len(headers) == 1), len(rows[-1]))
    column = next((c for c, name in enumerate(rows[0]) if name.lower() in LABEL_NAMES), width - 1)
    if any(len(row) != width for row in rows[1:]):
        raise InputError(f"{path} must have one label in every row, but its rows differ in length.")
    cells = [rows[0][min(column, len(rows[0]) - 1)], *(row[column] for row in rows[1:])]
    if _starts_with_name(cells, data.points.shape):
        rows, cells = rows[1:], cells[1:]
    if width > 1 and data.ids and len(set(data.ids)) == len(data.ids):
        by_id = {row[0]: cell for row, cell in zip(rows, cells, strict=True)}
        if by_id.keys() >= set(data.ids):
            data.notes.append("The true labels were matched to the points by id.")
            return np.array([by_id[name] for name in data.ids])
    return np.array(cells)


def _split(path: Path) -> list[list[str]]:
    encoding = detect_encoding(path)
    splits = [[row for row in read_rows(path, encoding, mark) if not is_comment(row)] for mark in DELIMITERS.values()]
    *marked, spaced = splits
    if not spaced:
        raise InputError(f"{path} holds no labels.")
    best = max(marked, key=usual_width)
    # Spaces may be part of a label, so they separate only where nothing else can be meant.
    firsts = {row.cells[0] for row in spaced}
    if usual_width(best) == 1 and (len(spaced) == 1 or len(firsts) == len(spaced)):
        best = spaced
    return [row.cells for row in best]


def _starts_with_name(cells: list[str], shape: tuple[int, ...]) -> bool:
    first, rest = cells[0], cells[1:]
    if first.lower() in LABEL_NAMES or (any_number(first) is None and all(any_number(c) is not None for c in rest)):
        return True
    # "0" is the name that pandas gives an unnamed column.
    is_name = first == "0" or (any_number(first) is None and first not in rest)
    return is_name and len(cells) not in shape and len(rest) in shape


def comparable(source: object, labels: NDArray[Any]) -> NDArray[Any]:
    """Labels as text, with 1, 1.0 and '1' alike."""
    names, codes = np.unique(labels.astype(str), return_inverse=True)
    spelt = [name.strip() for name in names.tolist()]
    for code, name in enumerate(spelt):
        if name.lower() in ("", "nan"):
            raise InputError(f"{source}: label {np.argmax(codes == code) + 1} is missing.")
    numbers = [any_number(name) for name in spelt]
    if all(number is not None and number.is_integer() and abs(number) < 2**53 for number in numbers):
        spelt = [f"{number:.0f}" for number in numbers]
    return np.array(spelt)[codes]
