"""Carry out `ssc-repro cluster`: read, cluster, save and explain."""

import time
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from rich.progress import TaskID

from ssc_cli.cli.terminal import progress_bar, say, show_files, show_table, warn
from ssc_cli.core.clustering.auto.features import Features
from ssc_cli.core.clustering.eigengap import MAX_ESTIMATE, NO_CLUSTERS, Estimate
from ssc_cli.core.clustering.outcome import Clustering
from ssc_cli.datasets.dataset import Dataset
from ssc_cli.datasets.options import ReadOptions
from ssc_cli.datasets.reader import read_dataset
from ssc_cli.errors import InputError, RunError
from ssc_cli.experiments.evaluate import label_scores
from ssc_cli.experiments.own_data import (
    ClusterSettings,
    as_maps,
    cluster_points,
    features_for,
    may_use_maps,
    reduced,
    result_files,
)
from ssc_cli.figures.clusters import clustering_figure
from ssc_cli.figures.style import render, render_each
from ssc_cli.results.folder import check_target, locked, publish_run

_FIGURE = "clusters.png"
_SHOWN = 5  # candidates
_OUTPUTS = ("labels.csv", "coefficients.npz", "spectrum.csv", _FIGURE)


def cluster_file(
    file: Path, reading: ReadOptions, settings: ClusterSettings, out: Path | None, overwrite: bool
) -> None:
    started = time.perf_counter()
    data = read_dataset(file, reading, may_use_maps(settings.features, [settings.method]))
    _describe_input(file, data)
    settings.check(file, data)
    if data.map_shape and not settings.smooth:
        say("  Neighbouring pixels often belong together. --smooth 7 lets each pixel's 7 x 7 window vote on its label.")
    zeros = np.count_nonzero((data.points != 0).sum(axis=1) == 0)
    if zeros:
        warn(f"All-zero points: {zeros}. Each keeps its row, but is nobody's neighbour.")
    run = settings.run(data, reading.image_shape)
    folder = out or run.default_folder()
    outputs = [(folder / name).resolve() for name in _OUTPUTS]
    for source in (file, Path(reading.labels or file)):
        if source.resolve() in outputs:
            raise InputError(f"The results would replace the input {source}. Choose another --out.")

    with locked(folder):
        check_target(folder, run, _OUTPUTS, overwrite)
        features = features_for(data, settings)
        if features:
            say(f"  Each image is described {features.value}.")
        result = _cluster_with_progress(as_maps(data) if features is Features.MAPS else data, settings)
        scores = None if data.truth is None else label_scores(result.labels, result.graph.coefficients, data.truth)
        figures, undrawn = _draw(data, result)
        files = result_files(data, result) | figures
        outcome = _for_the_manifest(data, result, scores)
        outcome["described_by"] = "gradients" if features is Features.MAPS else "given"
        written = publish_run(folder, run, files, time.perf_counter() - started, result=outcome)

    _explain(result)
    say(f"Cluster sizes: {', '.join(map(str, np.bincount(result.labels)))}")
    if scores:
        say(
            f"Against the true labels: CCR {scores['ccr']:.3f}, NMI {scores['nmi']:.3f}, "
            f"subspace-preserving error {scores['subspace_error']:.3f}"
        )
    show_files(folder, written)
    if undrawn:
        raise undrawn


def _describe_input(file: Path, data: Dataset) -> None:
    count, features = data.points.shape
    say(f"Read {count} points x {features} features from {file}.")
    for note in data.notes:
        say(f"  {note}")
    for warning in data.warnings:
        warn(warning)


def _cluster_with_progress(data: Dataset, settings: ClusterSettings) -> Clustering:
    said = len(data.notes)
    points = reduced(data, settings.pca, settings.clusters, settings.normalize)
    for note in data.notes[said:]:
        say(f"  {note}")
    with progress_bar() as bar:
        tasks: dict[str, TaskID] = {}

        def advance(stage: str, count: int, total: int) -> None:
            if stage not in tasks:
                tasks[stage] = bar.add_task(stage, total=total)
            bar.advance(tasks[stage], count)

        return cluster_points(points, data, settings, advance)


def _draw(data: Dataset, result: Clustering) -> tuple[dict[str, bytes], RunError | None]:
    graph = result.graph
    draw = partial(
        clustering_figure, data=data, affinity=graph.affinity, labels=result.labels, eigenvalues=graph.spectrum.values
    )
    title = f"{len(result.labels):,} points by {graph.name}"
    return render_each({_FIGURE: partial(render, draw, title)})


def _for_the_manifest(data: Dataset, result: Clustering, scores: dict[str, float] | None) -> dict[str, Any]:
    return {
        "shape": data.points.shape,
        "method": result.graph.name,
        "candidates": result.scores,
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


def _explain(result: Clustering) -> None:
    if result.sampled:
        say(
            f"Clustered a random {result.sampled:,} of the points, and placed the rest by coding them over those. "
            "--sample changes that."
        )
    if result.estimate and result.estimate is not NO_CLUSTERS:  # That comes as a warning.
        _explain_estimate(result.estimate)
    choice = result.choice
    if choice and result.labels.any():
        scores = pd.Series(choice.scores, name="score", dtype=float).rename_axis("candidate")
        show_table(
            f"The best of auto's {len(scores)} candidates, by coding rate and agreement; the lowest wins",
            scores.nsmallest(_SHOWN).reset_index(),
        )
        chose = f"Chose {result.graph.name}"
        if choice.reassigned:
            chose += f"; then moved {choice.reassigned} points to a cluster that suits them better"
        if choice.lift:
            chose += ". A point and its opposite were not taken to belong together"
        say(f"\n{chose}. The best candidates agree to {result.agreement:.2f}, where 1 is fully.")
    for problem in result.problems:
        warn(problem)


def _explain_estimate(estimate: Estimate) -> None:
    best = ", ".join(f"K = {k} ({score:.4g})" for k, score in estimate.ranked)
    clarity = (
        "The choice is clear." if estimate.is_clear else "The choice is not clear; give --clusters if you know it."
    )
    say(
        f"Estimated K = {estimate.clusters}, of up to {MAX_ESTIMATE}. The best by {estimate.measure}: {best}. {clarity}"
    )
