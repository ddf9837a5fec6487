"""True labels as comparable text."""

import unicodedata
from collections import defaultdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ssc_cli.datasets.tables.cells import any_number
from ssc_cli.datasets.text import decode
from ssc_cli.errors import InputError

_MISSING = ("", "nan")
_MAY_MEAN_UNKNOWN = ("na", "n/a", "?", "null", "-1")
_EXACT_UP_TO = 2**53  # Larger whole numbers would lose digits as floats.
_MOST_WARNINGS = 10


def comparable(source: object, labels: NDArray[Any], unlabelled: str | None, warnings: list[str]) -> NDArray[Any]:
    """Labels as text, with 1, 1.0 and '1' alike. Those that stand for `unlabelled` become empty."""
    if labels.dtype.kind not in "biufSUO":
        raise InputError(f"{source}: the labels are {labels.dtype} values, not real numbers or text.")
    values, codes = np.unique(labels, return_inverse=True)
    names = [decode(value).strip() for value in values.tolist()]
    unscored = set() if unlabelled is None else {name for name in names if _same(name, unlabelled.strip())}
    for code, name in enumerate(names):
        if name.lower() in _MISSING and name not in unscored:
            raise InputError(
                f"{source}: label {np.argmax(codes == code) + 1} is missing. "
                f"To cluster such points without scoring them, give --unlabelled {name or 'nan'}."
            )
    spellings = _standard_spellings(set(names) - unscored)
    if not spellings:
        raise InputError(f"--unlabelled {unlabelled} leaves no true label in {source}.")
    if unlabelled is not None and not unscored:
        warnings.append(f"No true label is {unlabelled!r}, so --unlabelled changes nothing.")
    warnings += _doubts(sorted(set(spellings.values())))
    return np.array([spellings.get(name, "") for name in names])[codes]


def _standard_spellings(names: set[str]) -> dict[str, str]:
    numbers = {name: any_number(name) for name in names}
    if all(number is not None and number.is_integer() and abs(number) < _EXACT_UP_TO for number in numbers.values()):
        return {name: f"{number:.0f}" for name, number in numbers.items()}
    return {name: name for name in names}


def _same(name: str, wanted: str) -> bool:
    if name == wanted or (name.lower() in _MISSING and wanted.lower() in _MISSING):
        return True
    return any_number(name) is not None and any_number(name) == any_number(wanted)


def _doubts(names: list[str]) -> list[str]:
    alike = defaultdict(list)
    for name in names:
        loosely = unicodedata.normalize("NFKC", name).casefold().removesuffix(".")
        alike[loosely].append(name)
    found = []
    for group in alike.values():
        if len(group) > 1:
            look_the_same = len({unicodedata.normalize("NFC", name) for name in group}) < len(group)
            spellings = " and ".join(map(ascii if look_the_same else repr, group))
            found.append(f"The true labels {spellings} differ only in spelling, but are scored as different classes.")
    for name in names:
        if name.lower() in _MAY_MEAN_UNKNOWN:
            found.append(
                f"The true label {name!r} is scored as a class. If it means unknown, give --unlabelled '{name}'."
            )
    return found[:_MOST_WARNINGS]
