"""The labelled sets that a benchmark's config names, read and checked before any work starts."""

import os
from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated

from pydantic import Field
from threadpoolctl import threadpool_limits

from ssc_cli.config.declared import ReadOptionsKeys
from ssc_cli.config.settings import Count, Listed, Word
from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.coding.methods import Method
from ssc_cli.core.preparation import FeatureChoice, Prepared, Recipe, prepare
from ssc_cli.datasets.collection import data_files, set_name
from ssc_cli.datasets.dataset import Dataset
from ssc_cli.datasets.formats.cell_ranger import matrix_in
from ssc_cli.datasets.images.faces import holds_faces
from ssc_cli.datasets.options import ReadOptions
from ssc_cli.datasets.reader import read_dataset
from ssc_cli.datasets.scene import check_window
from ssc_cli.errors import InputError
from ssc_cli.experiments.own_data import MAX_CLUSTERS

DIGITS = "sklearn:digits"
_MOST_REMARKS = 8  # about one entry


class SetSettings(ReadOptionsKeys):
    """A file or a folder, how to read it, and what to do to it first."""

    path: str
    name: str | None = None
    # Of a folder's files, keep only those with one of these numbers of clusters.
    clusters: Annotated[list[Count], Listed] = Field(default_factory=list)
    pca: Count | None = None
    normalize: bool = True
    features: Annotated[FeatureChoice, Word] | None = None
    smooth: Count | None = None


@dataclass(frozen=True)
class LabelledSet:
    name: str
    truth: Ints  # as text; empty where unknown
    recipe: Recipe
    # By `recipe.features_for` each method. This is done once, since only auto's choice depends on a trial's seed.
    prepared: dict[str, Prepared]
    group: str = ""  # the folder that it is summarised with
    smooth: int | None = None
    scene: Dataset | None = None  # if its labels are to be smoothed

    @property
    def clusters(self) -> int:
        return len(set(self.truth.tolist()) - {""})

    def prepared_for(self, method: Method, seed: int) -> Prepared:
        features = self.recipe.features_for(method)
        ready = self.prepared[features]
        shape = ready.preparation.shrunk_shape
        if features == "auto" and shape:
            return prepare(ready.own_values, replace(self.recipe, image_shape=shape), method, seed)
        return ready


@dataclass
class _Entry:
    """What came of reading one entry of `datasets`."""

    name: str
    is_folder: bool
    other_files: list[Path]
    sets: list[LabelledSet] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    notes: Counter[str] = field(default_factory=Counter)
    warnings: list[str] = field(default_factory=list)
    features_read: int = 0

    def summary(self) -> list[str]:
        if self.is_folder:
            opening = f"{self.name}: {len(self.sets)} sets."
            if self.other_files:
                opening += f" Other files: {len(self.other_files)}, such as {self.other_files[0].name}."
        else:
            (only,) = self.sets
            size = f"{len(only.truth):,} points x {self.features_read:,} features"
            opening = f"{self.name}: {size} in {only.clusters} clusters."
        lines = [opening]
        for text, count in self.notes.most_common(_MOST_REMARKS):
            lines.append(f"  {text} ({count} of {len(self.sets)})" if self.is_folder else f"  {text}")
        return lines


def read_sets(
    listed: list[SetSettings], config_folder: Path, methods: list[Method]
) -> tuple[dict[str, LabelledSet], list[str], list[str]]:
    """The sets by name, with notes and warnings about them. Every unusable file is named at once."""
    entries = [_read_entry(settings, config_folder, methods) for settings in listed]
    sets = {}
    for entry in entries:
        for found in entry.sets:
            if found.name in sets:
                raise InputError(f"Two sets are named '{found.name}'. Give each a `name` under `datasets` in a config.")
            sets[found.name] = found
    faults = [fault for entry in entries for fault in entry.faults]
    if faults:
        raise InputError("\n  ".join([f"Nothing was run, since {len(faults)} of the files cannot be used:", *faults]))
    notes = [line for entry in entries for line in entry.summary()]
    warnings = [warning for entry in entries for warning in entry.warnings[:_MOST_REMARKS]]
    return sets, notes, warnings


def digits() -> Dataset:
    from sklearn.datasets import load_digits  # Slow to import, and workers do not need it.

    images, labels = load_digits(return_X_y=True)
    return Dataset(images, labels.astype(str), image_shape=(8, 8))


def _read_entry(settings: SetSettings, config_folder: Path, methods: list[Method]) -> _Entry:
    recipe = Recipe(None, settings.normalize, settings.missing, settings.features, settings.pca)
    may_shrink = all(map(recipe.may_shrink_for, methods))  # Or else some method needs every pixel.
    path = _locate(settings.path, config_folder)
    options, label_file = _read_options(settings, config_folder)
    files: dict[str, Path] = {}
    others: list[Path] = []
    if path.is_dir() and not holds_faces(path) and not matrix_in(path):
        files, others = data_files(path, label_file)
    is_digits = settings.path == DIGITS
    entry = _Entry(settings.name or ("digits" if is_digits else set_name(path)), bool(files), others)

    for name, file in (files or {entry.name: path}).items():
        try:
            data = digits() if is_digits else read_dataset(file, options, may_shrink, recipe.keeps_pixels)
            found = _labelled_set(name, file, data, recipe, settings.smooth, methods)
        except (InputError, OSError) as error:
            entry.faults.append(str(error))
            continue
        if entry.is_folder:
            if settings.clusters and found.clusters not in settings.clusters:
                continue
            found = replace(found, group=entry.name)
        entry.sets.append(found)
        entry.features_read = data.points.shape[1]
        remarks: list[Dataset | Prepared] = [data, *found.prepared.values()]
        entry.notes.update({note: 1 for each in remarks for note in each.notes})
        entry.warnings += dict.fromkeys(f"{name}: {warning}" for each in remarks for warning in each.warnings)
    if settings.clusters and not entry.is_folder:
        entry.warnings.insert(0, f"{entry.name}: clusters has no effect, since it only chooses among a folder's files.")
    if not entry.sets and not entry.faults:
        raise InputError(f"{path} has no file with {' or '.join(map(str, settings.clusters))} clusters.")
    return entry


def _read_options(settings: SetSettings, config_folder: Path) -> tuple[ReadOptions, Path | None]:
    """The options, and the file of labels if they name one."""
    options = ReadOptions.from_values(dict(settings))
    if options.labels:
        label_file = _locate(options.labels, config_folder)
        if label_file.is_file():
            return replace(options, labels=str(label_file)), label_file
    return options, None


def _locate(given: str, config_folder: Path) -> Path:
    """From the current folder, or else from the config's. $VARIABLES and ~ are expanded."""
    expanded = Path(os.path.expanduser(os.path.expandvars(given)))  # noqa: PTH111 (Path's fails without a home)
    for path in (Path(given), config_folder / given, expanded, config_folder / expanded):
        if os.path.lexists(path):
            return path
    return expanded


def _labelled_set(
    name: str, file: Path, data: Dataset, recipe: Recipe, smooth: int | None, methods: list[Method]
) -> LabelledSet:
    if data.truth is None:
        raise InputError(f"{file} has no true labels. Name them with --labels.")
    check_window(file, data, smooth)
    found = LabelledSet(name, data.truth, recipe, {}, smooth=smooth, scene=data if smooth else None)
    count = len(data.truth)
    if found.clusters > min(MAX_CLUSTERS, count - 1):
        raise InputError(f"{file} has {found.clusters:,} different labels on {count:,} points, so they are no classes.")
    recipe = data.described_in(replace(recipe, clusters=found.clusters))
    try:
        return replace(found, recipe=recipe, prepared=prepare_for_each(data.points, recipe, methods))
    except InputError as error:
        raise InputError(f"{file}: {error}") from None


def prepare_for_each(points: Floats, recipe: Recipe, methods: list[Method]) -> dict[str, Prepared]:
    """One for each way in which the methods take the points. Those ways differ only for images."""
    takers = {recipe.features_for(method): method for method in methods}
    prepared = {}
    for_all = None
    for features, method in takers.items():
        with threadpool_limits(1):  # The same bits whatever the number of cores.
            prepared[features] = for_all or prepare(points, recipe, method, seed=None)
        if not prepared[features].preparation.image_shape:
            for_all = prepared[features]
    return prepared
