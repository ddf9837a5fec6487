"""A user's data as read."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ssc_cli.core.arrays import Flags, Floats, Ints
from ssc_cli.core.preparation import Recipe
from ssc_cli.datasets.column_warnings import ColumnWarning

# A column with one of these names holds true labels, and is never a feature.
LABEL_NAMES = frozenset(
    ("label", "labels", "class", "classes", "target", "cluster", "gnd", "truth", "true_label", "ground_truth")
)
SPLITS = frozenset(("train", "training", "test", "testing", "val", "valid", "validation"))  # of a data set


@dataclass
class Contents:
    """The array chosen from a file, before it is known which axes count the points."""

    values: Any  # an array, or a sparse matrix that is too large to be dense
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
    is_folder_of_images: bool = False
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # A label file may still overrule these two, so they join the notes and warnings only at the end.
    labels_found_in: str | None = None  # such as "column 3"
    column_warnings: list[ColumnWarning] = field(default_factory=list)

    def drop_columns(self, names: Collection[str]) -> None:
        """These named columns have turned out to be no features, so any doubt about them is settled."""
        assert self.column_ids is not None
        kept = [name not in names for name in self.column_ids]
        self.values = self.values[:, kept]
        self.column_ids = [name for name in self.column_ids if name not in names]
        self.column_warnings = [doubt for doubt in self.column_warnings if doubt.header not in names]


@dataclass
class Dataset:
    points: Any  # an array, or a CSR matrix if it is too large to be dense; float64, but for images to be shrunk
    truth: NDArray[Any] | None = None  # as text; empty for a point that is not scored
    ids: list[str] | None = None  # of every point in the file, dropped or not
    id_name: str = "id"
    kept: Flags | None = None  # which of the file's points are here, if any were dropped
    map_shape: tuple[int, int] | None = None  # if the points are the pixels of one scene
    image_shape: tuple[int, ...] | None = None  # if each point is an image
    images_by_column: bool = False  # Then that shape gives each image on its side.
    is_folder_of_images: bool = False
    feature_names: list[str] | None = None
    notes: list[str] = field(default_factory=list)  # Each guess that the reader made.
    warnings: list[str] = field(default_factory=list)

    def described_in(self, recipe: Recipe) -> Recipe:
        """The user's recipe, with what the file itself says of its points."""
        return replace(
            recipe,
            image_shape=self.image_shape,
            may_be_images=not self.map_shape,
            feature_names=self.feature_names,
            by_column=self.images_by_column,
        )

    def in_file_order(self, values: Ints | Floats, dropped: float = -1) -> NDArray[Any]:
        """A value for each of the file's points."""
        if self.kept is None:
            return values
        spread = np.full(len(self.kept), dropped, values.dtype)
        spread[self.kept] = values
        return spread
