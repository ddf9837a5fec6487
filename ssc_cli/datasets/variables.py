"""What a file of arrays holds, listed before anything is loaded."""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ssc_cli.core.arrays import dense
from ssc_cli.core.reduction import as_sparse_points, is_small_when_dense
from ssc_cli.datasets.files import MAX_SPARSE_SIDE, check_size, damage_reported
from ssc_cli.errors import InputError, first_few

NUMBERS = "numbers"
SPARSE = "sparse"
TEXT = "text"
COMPLEX = "complex numbers"
PICKLED = "pickled objects"
MATLAB_OBJECT = "a MATLAB object"
_EXPLANATIONS = {
    PICKLED: ", which are never loaded because they can run code",
    MATLAB_OBJECT: ", such as a string or a table",
}


@dataclass(frozen=True)
class Variable:
    name: str  # in full, such as obj.X, data{1} or test/data
    shape: tuple[int, ...]
    kind: str  # NUMBERS, SPARSE or TEXT, or else what it is that cannot be used
    read: Callable[[], Any] = list
    points_in: str | None = None  # where the format itself says, as a value of --points-in
    ids: Callable[[], list[str]] | None = None  # of those points
    is_coordinate: bool = False  # It says where the values of another variable lie, and so is never taken for labels.
    notes: tuple[str, ...] = ()  # What the file's own metadata did to the values, or was not allowed to do.

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def axes(self) -> tuple[int, ...]:
        """The shape without its axes of length 1."""
        return tuple(side for side in self.shape if side != 1)

    @property
    def words(self) -> set[str]:
        return words_of(self.name)

    @property
    def is_usable(self) -> bool:
        return self.kind in (NUMBERS, SPARSE, TEXT) and self.size > 0

    @property
    def is_matrix(self) -> bool:
        """Of numbers, with two axes or more."""
        return self.is_usable and self.kind != TEXT and len(self.axes) > 1

    @property
    def is_square(self) -> bool:
        return len(self.shape) == 2 and self.shape[0] == self.shape[1]

    def __str__(self) -> str:
        details = []
        if self.shape:
            details.append(shape_text(self.shape))
        if self.size == 0:
            details.append("empty")
        elif self.kind != NUMBERS:
            details.append(self.kind)
        return f"{self.name} ({', '.join(details) or 'one number'})"

    def load(self, source: object) -> NDArray[Any]:
        """As a dense array."""
        self._check_usable(source)
        check_size(f"{source}, variable '{self.name}',", self.shape)
        with damage_reported(source):
            return np.asarray(dense(self.read_checked())).reshape(self.shape)

    def load_as_points(self, source: object) -> Any:
        """Without its axes of length 1. A sparse matrix stays sparse if it is too large to be dense."""
        if self.kind != SPARSE or len(self.axes) != 2 or is_small_when_dense(self.shape):
            return self.load(source).reshape(self.axes)
        if max(self.shape) > MAX_SPARSE_SIDE:
            raise InputError(f"{source} is {shape_text(self.shape)}; the limit for either side is {MAX_SPARSE_SIDE:,}.")
        with damage_reported(source):
            matrix = self.read_checked()
            check_size(f"{source}, variable '{self.name}',", [matrix.nnz])
            return as_sparse_points(matrix)

    def _check_usable(self, source: object) -> None:
        where = f"{source}, variable '{self.name}',"
        if self.size == 0:
            raise InputError(f"{where} is empty.")
        if not self.is_usable:
            raise InputError(f"{where} holds {self.kind}{_EXPLANATIONS.get(self.kind, '')}; it cannot be used.")

    def read_checked(self) -> Any:
        value = self.read()
        if hasattr(value, "check_format"):
            value.check_format(full_check=True)  # A bad index would write outside the array.
        return value


def without_no_data(values: NDArray[Any], codes: Iterable[Any]) -> NDArray[Any]:
    """NaN in place of the codes that the file declares to mean "no value"."""
    wanted = np.array(list(codes), float)
    if values.dtype.kind == "f":
        with np.errstate(over="ignore"):
            wanted = wanted.astype(values.dtype)  # A code is often written with more digits than the values have.
    is_missing = np.isin(values, wanted)
    return np.where(is_missing, np.nan, values) if is_missing.any() else values


def shape_text(shape: Iterable[int]) -> str:
    return " x ".join(map(str, shape))


def words_of(name: str) -> set[str]:
    """Of a name such as trueLabels_2."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return set(re.findall(r"[a-z]+|\d+", spaced.lower()))


def kind_of(dtype: np.dtype) -> str:
    if dtype.hasobject:
        return PICKLED
    if dtype.kind == "c" or dtype.names in (("real", "imag"), ("r", "i")):
        return COMPLEX
    if dtype.kind in "biuf":
        return NUMBERS
    if dtype.kind in "SU":
        return TEXT
    return "records" if dtype.names else str(dtype)


def listing(variables: Iterable[Variable], most: int = 12) -> str:
    return first_few([str(each) for each in variables], most) or "no arrays"
