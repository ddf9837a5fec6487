"""A user's data as read, and the flags that steer the reading."""

from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from ssc_cli.core.arrays import Floats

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
    ignore: tuple[str, ...] = ()
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    skip_rows: int = 0


@dataclass
class Dataset:
    points: Floats
    truth: NDArray[Any] | None = None
    ids: list[str] | None = None
    id_name: str = "id"
    column_names: list[str] | None = None  # The ids, if the points turn out to be in columns.
    oriented: bool = False  # Whether the file itself says that rows are points.
    notes: list[str] = field(default_factory=list)  # Each guess that the reader made.
