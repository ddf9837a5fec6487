"""Any methods on any labelled data, given the true number of clusters."""

import os
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, Field
from threadpoolctl import threadpool_limits

from ssc_cli.clustering import Clustering
from ssc_cli.config.methods import ClusteringSettings
from ssc_cli.config.settings import Count, Listed, Section, Whole, Word
from ssc_cli.core.arrays import Floats, Ints, reduce_dimension
from ssc_cli.core.methods import Method
from ssc_cli.core.metrics import chance_of_less, correctly_labelled
from ssc_cli.datasets.collection import data_files, set_name
from ssc_cli.datasets.dataset import Dataset, ReadOptions
from ssc_cli.datasets.faces import holds_faces
from ssc_cli.datasets.files import fingerprint
from ssc_cli.datasets.reader import read_dataset
from ssc_cli.errors import InputError, reason_for
from ssc_cli.experiments.evaluate import graph_faults, label_scores, partition, warm_up
from ssc_cli.experiments.own_data import MAX_CLUSTERS
from ssc_cli.results.tables import as_spreadsheet_text
from ssc_cli.running.plan import FAILED, Cell, Outcome, Plan, Row, cell_rng, grid

DIGITS = "sklearn:digits"


class SetSettings(Section):
    """A file or a folder, how to read it, and what to do to it first. The reading keys are `cluster`'s flags."""

    path: str
    name: str | None = None
    clusters: Annotated[list[Count], Listed] = Field(
        default_factory=list
    )  # Of a folder's files, keep only those with so many.
    pca: Count | None = None
    normalize: bool = True
    labels: str | None = None
    label_column: str | None = None
    unlabelled: str | None = None
    missing: Annotated[Literal["drop-points", "drop-features", "mean"], Word] | None = None
    variable: str | None = None
    points_in: Annotated[Literal["rows", "columns", "middle", "pixels", "pixels-last"], Word] | None = None
    header: bool | None = None
    id_column: str | None = None
    ignore_column: Annotated[list[str], Listed] = Field(default_factory=list)
    delimiter: Annotated[Literal["comma", "semicolon", "tab", "space", "pipe"], Word] | None = None
    decimal: Annotated[Literal["point", "comma"], Word] | None = None
    encoding: str | None = None
    skip_rows: Annotated[Whole, Field(ge=0)] = 0


def _entry(value: Any) -> Any:
    if isinstance(value, dict) and value.get("id_column", "") is None:
        return value | {"id_column": "none"}  # YAML's reader takes the word for an empty value.
    return {"path": value} if isinstance(value, str) else value


class BenchmarkSettings(ClusteringSettings):
    command = "benchmark"
    datasets: Annotated[list[Annotated[SetSettings, BeforeValidator(_entry)]], Listed]

    def as_config(self) -> dict[str, Any]:
        return super().as_config() | {"datasets": [each.model_dump(exclude_defaults=True) for each in self.datasets]}

    def recorded(self) -> dict[str, Any]:
        """A manifest holds no path. The data's fingerprint stands in for it."""
        entries = [
            each | {key: Path(each[key]).name for key in ("path", "labels") if key in each}
            for each in self.as_config()["datasets"]
        ]
        return self.as_config() | {"datasets": entries}


@dataclass(frozen=True)
class LabelledSet:
    name: str
    points: Floats
    truth: Ints  # as text; empty where unknown
    normalize: bool = True
    group: str = ""  # the folder that it is summarised with

    @property
    def clusters(self) -> int:
        return len(set(self.truth.tolist()) - {""})


def plan(settings: BenchmarkSettings, config_folder: Path = Path(), **flags: Any) -> Plan:
    """`flags` are reading options for every set. All of the sets are read before any work starts."""
    if not settings.datasets:
        raise InputError("Name labelled files or folders of them, or list them under `datasets` in a config.")
    settings.datasets = [each.model_copy(update=flags) for each in settings.datasets]
    sets, notes, faults = dict[str, LabelledSet](), list[str](), list[str]()
    for entry in settings.datasets:
        for found in _read_entry(entry, config_folder, notes, faults):
            if found.name in sets:
                raise InputError(f"Two sets are named '{found.name}'. Give each a `name` under `datasets` in a config.")
            sets[found.name] = found
    if faults:
        raise InputError("\n  ".join([f"Nothing was run, since {len(faults)} of the files cannot be used:", *faults]))
    methods = {method.label: method for method in settings.resolved_methods()}
    cells = grid(dataset=list(sets), method=list(methods), trial=range(settings.trials))
    sizes = [each.points.nbytes for each in sets.values()]
    arrays = (array for each in sets.values() for array in (np.array(each.name), each.points, each.truth))
    return Plan(
        settings,
        trial,
        (settings.seed, sets, methods),
        cells,
        2,
        sum(sizes) + 6 * max(sizes),
        fingerprint(*arrays),
        notes,
    )


def _locate(given: str, config_folder: Path) -> Path:
    """From the current folder, or else from the config's. $VARIABLES and ~ are expanded."""
    options = [
        base / each
        for each in (given, Path(os.path.expandvars(given)).expanduser())
        for base in (Path(), config_folder)
    ]
    return next((path for path in options if os.path.lexists(path)), options[2])


def _read_entry(entry: SetSettings, config_folder: Path, notes: list[str], faults: list[str]) -> Iterator[LabelledSet]:
    path, label_file = _locate(entry.path, config_folder), entry.labels and _locate(entry.labels, config_folder)
    label_file = label_file if label_file and label_file.is_file() else None
    reading = {each.name: getattr(entry, each.name) for each in fields(ReadOptions)}
    options = ReadOptions.from_flags(reading | ({"labels": str(label_file)} if label_file else {}))
    name = entry.name or ("digits" if entry.path == DIGITS else set_name(path))
    files, others = data_files(path, label_file) if path.is_dir() and not holds_faces(path) else ({}, [])
    said, kept = Counter[str](), 0
    for own_name, file in files.items() or [(name, path)]:
        try:
            data = digits() if entry.path == DIGITS else read_dataset(file, options)
            found = _prepare(own_name, file, data, entry, name * bool(files))
        except (InputError, OSError) as error:
            faults.append(str(error))
            continue
        if not (files and entry.clusters) or found.clusters in entry.clusters:
            kept += 1
            said.update([*data.notes, *(f"Warning: {own_name}: {doubt}" for doubt in data.warnings)])
            yield found
    if not kept and not faults:
        raise InputError(f"{path} has no file with {' or '.join(map(str, entry.clusters))} clusters.")
    if kept and files:
        notes.append(
            f"{name}: {kept} sets." + (f" Other files: {len(others)}, such as {others[0].name}." if others else "")
        )
    elif kept:
        notes.append(
            f"{name}: {len(found.points):,} points x {data.points.shape[1]:,} features in {found.clusters} clusters."
        )
    common = sorted(said, key=lambda note: (not note.startswith("Warning"), -said[note]))[:8]
    notes += [f"  {note}" + f" ({said[note]} of {kept})" * bool(files) for note in common]


def digits() -> Dataset:
    from sklearn.datasets import load_digits  # Slow to import, and workers do not need it.

    images, labels = load_digits(return_X_y=True)
    return Dataset(images, labels.astype(str))


def _prepare(name: str, file: Path, data: Dataset, entry: SetSettings, group: str) -> LabelledSet:
    if data.truth is None:
        raise InputError(f"{file} has no true labels. Name them with --labels.")
    with threadpool_limits(1):  # The same bits whatever the number of cores.
        points = (
            reduce_dimension(data.points, entry.pca) if entry.pca and entry.pca < data.points.shape[1] else data.points
        )
    found = LabelledSet(name, points, data.truth, entry.normalize, group)
    if found.clusters > min(MAX_CLUSTERS, len(points) - 1):
        raise InputError(
            f"{file} has {found.clusters:,} different labels on {len(points):,} points, so they are no classes."
        )
    return found


def score_set(data: LabelledSet, method: Method, seed: int, trial: int) -> tuple[Row, float]:
    """The scores and the seconds. Rows are shuffled, since most public files are sorted by class."""
    rng = cell_rng(seed, trial)
    order = rng.permutation(len(data.points))
    points = data.points[order]
    warm_up(method)
    started = time.perf_counter()
    labels, result = partition(points, method, data.clusters, int(rng.integers(2**31)), normalize=data.normalize)
    seconds = time.perf_counter() - started
    scores = label_scores(labels, result and result.graph.coefficients, data.truth[order])
    if result and result.agreement is not None:
        scores |= {"agreement": result.agreement, "confidence_auc": _confidence_auc(result, data.truth[order])}
    return scores | graph_faults(result, data.clusters), seconds


def _confidence_auc(result: Clustering, truth: Ints) -> float:
    """Of a rightly labelled point and a wrongly labelled one, the chance that the first has the higher confidence."""
    known = truth != ""
    right, confidence = correctly_labelled(truth[known], result.labels[known]), result.confidence[known]
    return chance_of_less(confidence[~right], confidence[right])


def trial(shared: tuple[int, dict[str, LabelledSet], dict[str, Method]], cell: Cell) -> Outcome:
    seed, sets, methods = shared
    data = sets[cell["dataset"]]
    size = {"points": len(data.points), "features": data.points.shape[1], "clusters": data.clusters}
    name, keys = {"dataset": as_spreadsheet_text(data.name)}, {"method": cell["method"], "trial": cell["trial"]}
    row = name | size | keys | dict.fromkeys(("ccr", "nmi", "ari", "subspace_error"), np.nan)
    row |= {"group": as_spreadsheet_text(data.group), "error": ""}
    try:
        scores, seconds = score_set(data, methods[cell["method"]], seed, cell["trial"])
    except Exception as error:
        reason = " ".join(reason_for(error).split())
        return {"benchmark": [row | {"error": reason}], FAILED: []}
    return {"benchmark": [row | scores], "benchmark_times": [name | keys | {"seconds": seconds}]}
