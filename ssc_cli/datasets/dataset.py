"""A user's data as read, and the flags that steer the reading."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ssc_cli.core.arrays import Flags, Floats, Ints

# A column with one of these names holds true labels, and is never a feature.
LABEL_NAMES = frozenset(
    ("label", "labels", "class", "classes", "target", "cluster", "gnd", "truth", "true_label", "ground_truth")
)


@dataclass(frozen=True)
class ReadOptions:
    """`None` means: work it out from the file."""

    labels: str | None = None
    variable: str | None = None
    points_in: str | None = None
    header: bool | None = None
    id_column: str | None = None
    ignore_column: tuple[str, ...] = ()
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    skip_rows: int = 0
    label_column: str | None = None
    unlabelled: str | None = None
    missing: str | None = None

    @classmethod
    def from_flags(cls, flags: Mapping[str, Any]) -> "ReadOptions":
        """Each field is the flag of the same name."""
        given = {each.name: flags[each.name] for each in fields(cls) if flags.get(each.name) is not None}
        given["ignore_column"] = tuple(given.get("ignore_column", ()))
        return cls(**given)


@dataclass
class Contents:
    """The array chosen from a file, before it is known which axes count the points."""

    values: NDArray[Any]
    source: str  # for messages
    labels: NDArray[Any] | None = None  # a vector, a one-hot matrix or a map
    points_in: str | None = None  # where the file itself says
    likelier: str | None = None  # where only a convention does
    column_major: bool = False  # from MATLAB or Octave
    row_ids: list[str] | None = None
    column_ids: list[str] | None = None
    id_name: str = "id"
    names_beside: dict[str, list[str]] = field(default_factory=dict)  # of "rows" or "columns", in another variable
    spare_ids: list[list[str]] = field(default_factory=list)  # of the rows, in a table's other columns
    image_shape: tuple[int, ...] | None = None  # of a row
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


@dataclass
class Dataset:
    points: Floats
    truth: NDArray[Any] | None = None  # as text; empty for a point that is not scored
    ids: list[str] | None = None  # of every point in the file, dropped or not
    id_name: str = "id"
    kept: Flags | None = None  # which of the file's points are here, if any were dropped
    map_shape: tuple[int, int] | None = None  # if the points are the pixels of one scene
    image_shape: tuple[int, ...] | None = None  # if each point is an image
    notes: list[str] = field(default_factory=list)  # Each guess that the reader made.
    warnings: list[str] = field(default_factory=list)

    def in_file_order(self, values: Ints | Floats, dropped: float = -1) -> NDArray[Any]:
        """A value for each of the file's points."""
        if self.kept is None:
            return values
        spread = np.full(len(self.kept), dropped, values.dtype)
        spread[self.kept] = values
        return spread
