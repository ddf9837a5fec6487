"""The work of `ssc-repro cluster`: read, cluster and save."""

import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ssc_cli.core.clustering.eigengap import Estimate
from ssc_cli.core.clustering.outcome import Clustering
from ssc_cli.core.clustering.progress import Progress
from ssc_cli.core.coding.arguments import without_effect
from ssc_cli.core.preparation import prepare
from ssc_cli.datasets.dataset import Dataset
from ssc_cli.datasets.options import ReadOptions
from ssc_cli.datasets.reader import read_dataset
from ssc_cli.errors import InputError, RunError
from ssc_cli.experiments.evaluate import label_scores, usual_for_a_set
from ssc_cli.experiments.own_data import ClusterSettings, cluster_points, result_files
from ssc_cli.figures.clusters import STEM, Picture
from ssc_cli.figures.style import render_each
from ssc_cli.results.folder import check_target, locked, publish_run
from ssc_cli.results.panels import PANELS, panels_file, panels_of

_FIGURE = f"{STEM}.png"
_OUTPUTS = ("labels.csv", "coefficients.npz", "spectrum.csv", PANELS, _FIGURE)


@dataclass(frozen=True)
class Listener:
    """Who hears how the work goes."""

    say: Callable[[str], None]
    warn: Callable[[str], None]
    watch: Callable[[], AbstractContextManager[Progress]]

    def tell(self, notes: list[str], warnings: list[str]) -> None:
        for note in notes:
            self.say(f"  {note}")
        for warning in warnings:
            self.warn(warning)


@dataclass(frozen=True)
class ClusteredFile:
    result: Clustering
    record: dict[str, Any]  # as in the manifest
    folder: Path
    files: list[Path]
    undrawn: RunError | None  # why the figure is missing


def cluster_file(
    file: Path, reading: ReadOptions, settings: ClusterSettings, out: Path | None, overwrite: bool, listener: Listener
) -> ClusteredFile:
    started = time.perf_counter()
    listener.tell([], without_effect(settings.method, settings.normalize))
    recipe = settings.recipe(reading.missing)
    data = read_dataset(file, reading, recipe.may_shrink_for(settings.method), recipe.keeps_pixels)
    _describe_input(file, data, settings, listener)
    recipe = data.described_in(recipe)
    prepared = prepare(data.points, recipe, settings.method, settings.seed)
    listener.tell(prepared.notes, prepared.warnings)
    run = settings.run(data, prepared, reading.image_shape)
    data = replace(data, points=prepared.own_values, image_shape=prepared.preparation.shrunk_shape)
    folder = out or run.default_folder()
    outputs = [(folder / name).resolve() for name in _OUTPUTS]
    for source in (file, Path(reading.labels or file)):
        if source.resolve() in outputs:
            raise InputError(f"The results would replace the input {source}. Choose another --out.")

    with locked(folder):
        check_target(folder, run, _OUTPUTS, overwrite)
        with listener.watch() as advance:
            result = cluster_points(prepared, recipe, data, settings, advance)
        graph = result.graph
        scores = None
        if data.truth is not None:
            scores = label_scores(
                usual_for_a_set(), data.truth, result.labels, graph, prepared.points, data.truth != ""
            )
        panels = panels_of(data, result.labels)
        picture = Picture(settings.method.name, result.labels, graph.affinity, graph.spectrum.values, panels)
        figures, undrawn = render_each({_FIGURE: picture.render})
        files = result_files(data, result) | figures | {PANELS: panels_file(panels)}
        record = _for_the_manifest(data, result, scores) | {"described_by": prepared.preparation.described_by}
        written, left_alone = publish_run(folder, run, files, time.perf_counter() - started, result=record)
    listener.tell([], left_alone)
    return ClusteredFile(result, record, folder, written, undrawn)


def _describe_input(file: Path, data: Dataset, settings: ClusterSettings, listener: Listener) -> None:
    """Also checks the settings against it."""
    count, features = data.points.shape
    listener.say(f"Read {count} points x {features} features from {file}.")
    listener.tell(data.notes, data.warnings)
    settings.check(file, data)
    hints = []
    if data.map_shape and not settings.smooth:
        hints.append(
            "Neighbouring pixels often belong together. --smooth 7 lets each pixel's 7 x 7 window vote on its label."
        )
    if data.map_shape and data.truth is not None and "0" in data.truth:
        hints.append(
            "The true label 0 is scored as a class. If it marks pixels of no known class, give --unlabelled 0."
        )
    listener.tell(hints, [])
    zeros = np.count_nonzero((data.points != 0).sum(axis=1) == 0)
    if zeros:
        listener.warn(f"All-zero points: {zeros}. Each keeps its row, but is nobody's neighbour.")


def _for_the_manifest(data: Dataset, result: Clustering, scores: dict[str, float] | None) -> dict[str, Any]:
    return {
        "shape": data.points.shape,
        "method": result.graph.name,
        "candidates": result.scores,
        "reassigned": result.choice.reassigned if result.choice else None,
        "estimate": _estimate_record(result.estimate) if result.estimate else None,
        "agreement": result.agreement,
        "sampled": result.sampled,
        "cluster_sizes": np.bincount(result.labels).tolist(),
        "scores": scores,
    }


def _estimate_record(estimate: Estimate) -> dict[str, object]:
    clusters, score = estimate.ranked[0]
    runner_up, its_score = estimate.ranked[1] if len(estimate.ranked) > 1 else (None, 0.0)
    return {"clusters": clusters, "gap": score, "runner_up": runner_up, "runner_up_gap": its_score} | asdict(estimate)
