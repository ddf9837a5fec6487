"""The labelled sets that a benchmark's config names, read and checked before any work starts."""

import os
from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated

from pydantic import Field
from scipy import sparse
from threadpoolctl import threadpool_limits

from ssc_cli.config.reading import ReadingKeys
from ssc_cli.config.settings import Count, Listed, Word
from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.clustering.auto.features import FeatureChoice, may_use_maps
from ssc_cli.core.coding.methods import Method
from ssc_cli.datasets.collection import data_files, set_name
from ssc_cli.datasets.dataset import Dataset
from ssc_cli.datasets.faces import holds_faces
from ssc_cli.datasets.formats.cell_ranger import matrix_in
from ssc_cli.datasets.options import ReadOptions
from ssc_cli.datasets.reader import read_dataset
from ssc_cli.datasets.scene import check_window
from ssc_cli.errors import InputError
from ssc_cli.experiments.own_data import MAX_CLUSTERS, as_maps, check_images, reduced

DIGITS = "sklearn:digits"
_MOST_REMARKS = 8  # about one entry


class SetSettings(ReadingKeys):
    """A file or a folder, how to read it, and what to do to it first."""

    path: str
    name: str | None = None
    # Of a folder's files, keep only those with so many.
    clusters: Annotated[list[Count], Listed] = Field(default_factory=list)
    pca: Count | None = None
    normalize: bool = True
    features: Annotated[FeatureChoice, Word] | None = None
    smooth: Count | None = None


@dataclass(frozen=True)
class LabelledSet:
    name: str
    points: Floats
    truth: Ints  # as text; empty where unknown
    normalize: bool = True
    group: str = ""  # the folder that it is summarised with
    described_by: str = "given"  # or "gradients"
    as_read: Dataset | None = None  # if auto is to choose its features, or its labels are to be smoothed
    maps: Floats | None = None  # if auto is to choose between these and the points
    smooth: int | None = None

    @property
    def clusters(self) -> int:
        return len(set(self.truth.tolist()) - {""})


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
            size = f"{len(only.points):,} points x {self.features_read:,} features"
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
    wants_maps = may_use_maps(settings.features, methods)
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
            data = digits() if is_digits else read_dataset(file, options, may_shrink=wants_maps)
            found = _prepare(name, file, data, settings, wants_maps)
        except (InputError, OSError) as error:
            entry.faults.append(str(error))
            continue
        if entry.is_folder:
            if settings.clusters and found.clusters not in settings.clusters:
                continue
            found = replace(found, group=entry.name)
        entry.sets.append(found)
        entry.features_read = data.points.shape[1]
        entry.notes.update(data.notes)
        entry.warnings += [f"{name}: {warning}" for warning in data.warnings]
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


def _prepare(name: str, file: Path, data: Dataset, settings: SetSettings, wants_maps: bool) -> LabelledSet:
    if data.truth is None:
        raise InputError(f"{file} has no true labels. Name them with --labels.")
    check_window(file, data, settings.smooth)
    found = LabelledSet(name, data.points, data.truth, settings.normalize, smooth=settings.smooth)
    count = len(data.truth)
    if found.clusters > min(MAX_CLUSTERS, count - 1):
        raise InputError(f"{file} has {found.clusters:,} different labels on {count:,} points, so they are no classes.")

    def ready(data: Dataset) -> Floats:
        features = data.points.shape[1]
        if not sparse.issparse(data.points) and (settings.pca or features) >= features:
            return data.points
        return reduced(data, settings.pca, found.clusters, settings.normalize)

    with threadpool_limits(1):  # The same bits whatever the number of cores.
        if settings.features == "gradients":
            check_images(file, data)
            return replace(found, points=ready(as_maps(data)), described_by="gradients")
        maps = ready(as_maps(data)) if wants_maps and data.image_shape else None
        as_read = data if maps is not None or settings.smooth else None
        return replace(found, points=ready(data), maps=maps, as_read=as_read)
