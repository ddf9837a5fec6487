"""What a file of arrays holds, listed before anything is loaded."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ssc_cli.datasets.files import check_size, damage_reported
from ssc_cli.errors import InputError

NUMBERS, SPARSE, TEXT = "numbers", "sparse", "text"
PICKLED = "pickled objects, which are never loaded because they can run code"


@dataclass(frozen=True)
class Variable:
    name: str  # in full, such as obj.X, data{1} or test/data
    shape: tuple[int, ...]
    kind: str  # NUMBERS, SPARSE or TEXT, or else what it is that cannot be used
    read: Callable[[], Any] = list
    ids: Callable[[], list[str]] | None = None  # of its rows

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def axes(self) -> tuple[int, ...]:
        """The shape without its axes of length 1."""
        return tuple(side for side in self.shape if side != 1)

    @property
    def is_usable(self) -> bool:
        return self.kind in (NUMBERS, SPARSE, TEXT) and self.size > 0

    def __str__(self) -> str:
        shape = " x ".join(map(str, self.shape))
        kind = "empty" if not self.size else "" if self.kind == NUMBERS else self.kind.partition(",")[0]
        return f"{self.name} ({', '.join(filter(None, (shape, kind))) or 'one number'})"

    def load(self, source: object) -> NDArray[Any]:
        where = f"{source}, variable '{self.name}',"
        if not self.is_usable:
            raise InputError(f"{where} {f'holds {self.kind}; it cannot be used' if self.size else 'is empty'}.")
        check_size(where, self.shape)
        with damage_reported(source):
            value = self.read()
            if sparse.issparse(value):
                if hasattr(value, "check_format"):
                    value.check_format(full_check=True)  # A bad index would write outside the array.
                value = value.toarray()
            return np.asarray(value).reshape(self.shape)


def kind_of(dtype: np.dtype) -> str:
    if dtype.hasobject:
        return PICKLED
    if dtype.kind == "c" or dtype.names in (("real", "imag"), ("r", "i")):
        return "complex numbers"
    return NUMBERS if dtype.kind in "biuf" else TEXT if dtype.kind in "SU" else f"{'records' if dtype.names else dtype}"


def listing(variables: Iterable[Variable], most: int = 12) -> str:
    named = [str(each) for each in variables]
    return ", ".join(named[:most]) + f" and {len(named) - most:,} more" * (len(named) > most) or "no arrays"
