"""Any methods on any labelled data, given the true number of clusters."""

import time
from collections.abc import Iterator, Sequence
from itertools import chain, product
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import model_validator

from ssc_cli.config.methods import ClusteringSettings, ScoringSettings
from ssc_cli.config.settings import KeyProblem, as_list
from ssc_cli.core.arrays import Ints
from ssc_cli.core.clustering.outcome import Clustering
from ssc_cli.core.coding.methods import Method
from ssc_cli.core.metrics import auc, correctly_labelled
from ssc_cli.datasets.files import fingerprint
from ssc_cli.datasets.scene import smoothed
from ssc_cli.errors import InputError, first_few, reason_for
from ssc_cli.experiments.evaluate import (
    diagnostics_of,
    graph_faults,
    label_scores,
    partition,
    usual_for_a_set,
    warm_up,
)
from ssc_cli.experiments.labelled_sets import LabelledSet, SetSettings, read_sets
from ssc_cli.experiments.sweeps import Tabulator, scoring_jobs
from ssc_cli.results import metrics
from ssc_cli.results.custom import as_spreadsheet_text
from ssc_cli.running.plan import FAILED, SCORES, GridPoint, Job, Outcome, Plan, Row, Task, grid, trial_rng

_WORKING_COPIES = 6  # of a set's points, while a method runs on it
_SHARED_KEYS = set(SetSettings.model_fields) - {"path", "name"}


def _entry(value: Any) -> Any:
    if not isinstance(value, str) and not (isinstance(value, dict) and "path" in value):
        raise KeyProblem(
            "datasets",
            "each must be the path of a labelled file or folder, or a mapping with such a `path`. To use arrays, first "
            "save them, as with numpy.savez('mine.npz', X=points, y=labels)",
        )
    if isinstance(value, dict) and value.get("id_column", "") is None:
        return value | {"id_column": "none"}  # YAML's reader takes the word for an empty value.
    return {"path": value} if isinstance(value, str) else value


class BenchmarkSettings(ScoringSettings):
    command = "benchmark"
    datasets: list[SetSettings]

    @model_validator(mode="before")
    @classmethod
    def _share_the_keys_of_sets(cls, values: dict[str, Any]) -> dict[str, Any]:
        """A set's key at the top level is for every set that does not have its own."""
        shared = {key: value for key, value in values.items() if key in _SHARED_KEYS}
        own = {key: value for key, value in values.items() if key not in _SHARED_KEYS}
        entries = [_entry(entry) for entry in as_list(values["datasets"])]
        own["datasets"] = [shared | entry for entry in entries]
        return own

    def as_config(self) -> dict[str, Any]:
        entries = [{"path": each.path} | each.model_dump(mode="json", exclude_defaults=True) for each in self.datasets]
        return super().as_config() | {"datasets": entries}

    def recorded(self) -> dict[str, Any]:
        """A manifest holds no path. The data's fingerprint stands in for it."""
        config = super().recorded()
        for entry in config["datasets"]:
            for key in entry.keys() & {"path", "labels"}:
                entry[key] = Path(entry[key]).name
        return config


def plan(settings: BenchmarkSettings, config_folder: Path = Path(), **for_every_set: Any) -> Plan:
    """The keywords are keys of `SetSettings`, which the command line sets for all of the sets."""
    if not settings.datasets:
        raise InputError("Name labelled files or folders of them, or list them under `datasets` in a config.")
    settings.datasets = [each.model_copy(update=for_every_set) for each in settings.datasets]
    sets, notes, warnings = read_sets(settings.datasets, config_folder, settings.resolved_methods())
    jobs = sorted(scoring_jobs(settings), key=lambda job: bool(job.at))
    tasks = []
    for grid_point in grid(dataset=list(sets), job=jobs, trial=range(settings.trials)):
        job = grid_point.pop("job")  # A set may be large and its trials few, so each part is a task of its own.
        tasks.append(Task(grid_point, [job]))
    sizes = [sum(ready.points.nbytes for ready in each.prepared.values()) for each in sets.values()]
    fingerprints = _fingerprints(sets)
    return Plan(
        settings,
        trial,
        shared=(settings, sets),
        tasks=tasks,
        rows_per_task=2,
        bytes_per_trial=sum(sizes) + _WORKING_COPIES * max(sizes),
        data_fingerprint=fingerprints[0],
        earlier_fingerprints=fingerprints[1:],
        was_rounded=any(each.recipe.pca for each in sets.values()),
        notes=notes,
        warnings=[*warnings, *_about_unit_length(sets, settings.resolved_methods())],
        tabulate=Tabulator(settings, lambda grid_point: ({"dataset": as_spreadsheet_text(grid_point["dataset"])}, {})),
    )


def _about_unit_length(sets: dict[str, LabelledSet], methods: list[Method]) -> Iterator[str]:
    """That scaling alone can be worth many points of CCR."""
    as_read = [method.label for method in methods if method.clusterer]
    scaled = [each.label for each in methods if not (each.gives_only_labels or each.coder.takes_values_as_read)]
    if as_read and scaled and any(each.recipe.normalize for each in sets.values()):
        yield (
            f"The points go to {first_few(as_read)} as they were read, and to {first_few(scaled)} scaled to unit "
            "length. To even that, begin a pipeline with scikit-learn's Normalizer, or give --set normalize=false."
        )


def _fingerprints(sets: dict[str, LabelledSet]) -> list[str]:
    """The data's, and then the others that it may have had.

    Earlier releases knew it after PCA. Only auto shrinks images, so a run that lacked it knew them at their full size.
    """
    found = {}
    for stage, choose in product(("own_values", "points"), (min, max)):
        arrays = [
            choose((getattr(ready, stage) for ready in each.prepared.values()), key=_size) for each in sets.values()
        ]
        named = [(np.array(each.name), points, each.truth) for each, points in zip(sets.values(), arrays, strict=True)]
        key = tuple(map(id, arrays))
        if key not in found:
            found[key] = fingerprint(*chain(*named))
    return list(found.values())


def _size(points: Any) -> int:
    return points.shape[0] * points.shape[1]


def trial(
    shared: tuple[BenchmarkSettings, dict[str, LabelledSet]], grid_point: GridPoint, jobs: Sequence[Job]
) -> Iterator[Outcome]:
    settings, sets = shared
    for job in jobs:
        yield _outcome(sets[grid_point["dataset"]], settings, job, grid_point["trial"])


def _outcome(data: LabelledSet, settings: BenchmarkSettings, job: Job, trial: int) -> Outcome:
    method = settings.method_at(job.method, job.at)
    count, features = data.prepared[data.recipe.features_for(method)].points.shape
    size = {"points": count, "features": features, "clusters": data.clusters}
    no_scores = dict.fromkeys(("ccr", "nmi", "ari", "subspace_error"), np.nan)
    row: Row = size | no_scores | {"group": as_spreadsheet_text(data.group), "error": ""}
    try:
        scores, seconds, diagnostics = score_set(data, method, settings, trial)
    except Exception as error:
        reason = " ".join(reason_for(error).split())
        return {SCORES: [row | {"error": reason}], FAILED: []}
    times = {"seconds": seconds} if job.is_timed or not job.at else {}
    return {SCORES: [row | scores | times]} | diagnostics


def score_set(
    data: LabelledSet, method: Method, settings: ClusteringSettings, trial: int
) -> tuple[Row, float, Outcome]:
    """The scores and the seconds. Rows are shuffled, since most public files are sorted by class."""
    rng = trial_rng(settings.seed, trial)
    order = rng.permutation(len(data.truth))
    truth = data.truth[order]
    trial_seed = int(rng.integers(2**31))
    warm_up(method)
    started = time.perf_counter()
    prepared = data.prepared_for(method, trial_seed)
    points = prepared.points[order]
    labels, result = partition(points, method, data.clusters, trial_seed, normalize=data.recipe.normalize)
    if data.scene and data.smooth:
        in_file_order = labels[np.argsort(order)]
        labels = smoothed(data.scene, in_file_order, data.smooth)[0][order]
    seconds = time.perf_counter() - started

    graph = result.graph if result else None
    scores: Row = {"described_by": prepared.preparation.described_by}
    measures = list(dict.fromkeys([*usual_for_a_set(), *metrics.SCORES, *settings.metrics]))
    scores |= label_scores(measures, truth, labels, graph, points, truth != "")
    if result and result.agreement is not None:
        scores["agreement"] = result.agreement
        scores["confidence_auc"] = _confidence_auc(result, truth)
    return scores | graph_faults(graph, data.clusters), seconds, diagnostics_of(graph)


def _confidence_auc(result: Clustering, truth: Ints) -> float:
    """The AUC of the confidence as a predictor that a point's label is correct."""
    known = truth != ""
    right = correctly_labelled(truth[known], result.labels[known])
    confidence = result.confidence[known]
    return auc(confidence[~right], confidence[right])
