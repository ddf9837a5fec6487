"""True labels as comparable text."""

import unicodedata
from collections import defaultdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ssc_cli.datasets.tables.cells import any_number
from ssc_cli.datasets.text import decode
from ssc_cli.errors import InputError


def comparable(source: object, labels: NDArray[Any], unlabelled: str | None, warnings: list[str]) -> NDArray[Any]:
    """Labels as text, with 1, 1.0 and '1' alike. Those that stand for `unlabelled` become empty."""
    if labels.dtype.kind not in "biufSUO":
        raise InputError(f"{source}: the labels are {labels.dtype} values, not real numbers or text.")
    names, codes = np.unique(labels, return_inverse=True)
    spelt = [decode(name).strip() for name in names.tolist()]
    unscored = [unlabelled is not None and _same(name, unlabelled.strip()) for name in spelt]
    for code, name in enumerate(spelt):
        if name.lower() in ("", "nan") and not unscored[code]:
            raise InputError(
                f"{source}: label {np.argmax(codes == code) + 1} is missing. "
                f"To cluster such points without scoring them, give --unlabelled {name or 'nan'}."
            )
    numbers = [0.0 if skip else any_number(name) for name, skip in zip(spelt, unscored, strict=True)]
    if all(number is not None and number.is_integer() and abs(number) < 2**53 for number in numbers):
        spelt = [f"{number:.0f}" for number in numbers]
    spelt = ["" if skip else name for name, skip in zip(spelt, unscored, strict=True)]
    if not any(spelt):
        raise InputError(f"--unlabelled {unlabelled} leaves no true label in {source}.")
    if unlabelled is not None and not any(unscored):
        warnings.append(f"No true label is {unlabelled!r}, so --unlabelled changes nothing.")
    warnings += _doubts(set(spelt) - {""})
    return np.array(spelt)[codes]


def _same(name: str, wanted: str) -> bool:
    both_missing = {name.lower(), wanted.lower()} <= {"", "nan"}
    return name == wanted or both_missing or (any_number(name) is not None and any_number(name) == any_number(wanted))


def _doubts(names: set[str]) -> list[str]:
    alike = defaultdict(list)
    for name in sorted(names):
        alike[unicodedata.normalize("NFKC", name).casefold().removesuffix(".")].append(name)
    found = []
    for group in (group for group in alike.values() if len(group) > 1):
        look_the_same = len({unicodedata.normalize("NFC", name) for name in group}) < len(group)
        spellings = " and ".join(map(ascii if look_the_same else repr, group))
        found.append(f"The true labels {spellings} differ only in spelling, but are scored as different classes.")
    for name in sorted(name for name in names if name.lower() in ("na", "n/a", "?", "null")):
        found.append(f"The true label {name!r} is scored as a class. If it means unknown, give --unlabelled '{name}'.")
    return found[:10]
