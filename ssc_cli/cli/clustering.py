"""Carry out `ssc-repro cluster`: read, cluster, save and explain."""

import time
from dataclasses import asdict
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from rich.progress import TaskID

from ssc_cli.cli.terminal import progress_bar, say, show_files, show_table, warn
from ssc_cli.clustering import Clustering
from ssc_cli.core.structure import MAX_ESTIMATE, Estimate
from ssc_cli.datasets.dataset import ReadOptions
from ssc_cli.datasets.reader import read_dataset
from ssc_cli.errors import InputError
from ssc_cli.experiments.evaluate import label_scores
from ssc_cli.experiments.own_data import ClusterSettings, cluster_dataset, result_files
from ssc_cli.figures.clustering import clustering_figure
from ssc_cli.figures.style import render, render_each
from ssc_cli.results.folder import check_target, locked, publish_run

_FIGURE = "clusters.png"
_OUTPUTS = ("labels.csv", "coefficients.npz", "spectrum.csv", _FIGURE)


def cluster_file(
    file: Path, reading: ReadOptions, settings: ClusterSettings, out: Path | None, overwrite: bool
) -> None:
    started = time.perf_counter()
    data = read_dataset(file, reading)
    say("\n  ".join([f"Read {len(data.points)} points x {data.points.shape[1]} features from {file}.", *data.notes]))
    for doubt in data.warnings:
        warn(doubt)
    settings.check(data)
    if zeros := np.count_nonzero(~data.points.any(axis=1)):
        warn(f"All-zero points: {zeros}. Each keeps its row, but is nobody's neighbour.")
    run = settings.run(data)
    folder = out or run.default_folder()
    for source in (file, Path(reading.labels or file)):
        if source.resolve() in [(folder / name).resolve() for name in _OUTPUTS]:
            raise InputError(f"The results would replace the input {source}. Choose another --out.")

    with locked(folder):
        check_target(folder, run, _OUTPUTS, overwrite)
        with progress_bar() as bar:
            tasks: dict[str, TaskID] = {}

            def advance(stage: str, count: int) -> None:
                if stage not in tasks:
                    tasks[stage] = bar.add_task(stage, total=len(data.points))
                bar.advance(tasks[stage], count)

            result = cluster_dataset(data, settings, advance)
        graph, sizes = result.graph, np.bincount(result.labels).tolist()
        measured = label_scores(result.labels, graph.coefficients, data.truth) if data.truth is not None else None
        draw = partial(
            clustering_figure,
            data=data,
            affinity=graph.affinity,
            labels=result.labels,
            eigenvalues=graph.spectrum.values,
        )
        figures, failure = render_each({_FIGURE: partial(render, draw, f"{len(data.points):,} points by {graph.name}")})
        files = result_files(data, result) | figures
        outcome = {
            "shape": data.points.shape,
            "method": graph.name,
            "candidates": result.scores,
            "estimate": result.estimate and asdict(result.estimate),
            "cluster_sizes": sizes,
            "scores": measured,
        }
        written = publish_run(folder, run, files, time.perf_counter() - started, result=outcome)

    _explain(result, settings.method.name)
    say(f"Cluster sizes: {', '.join(map(str, sizes))}")
    if measured:
        named = {"CCR": "ccr", "NMI": "nmi", "subspace-preserving error": "subspace_error"}
        say(f"Against the true labels: {', '.join(f'{name} {measured[key]:.3f}' for name, key in named.items())}")
    show_files(folder, written)
    if failure:
        raise failure


def _explain(result: Clustering, method: str) -> None:
    if result.scores:
        rows = [(name, "no spectrum" if rate is None else f"{rate:.3f}") for name, rate in result.scores.items()]
        show_table(
            "auto tried these; the lowest coding rate wins",
            pd.DataFrame(rows, columns=["candidate", "coding rate"]),
        )
        say(f"\nChose {result.graph.name}; then moved {result.reassigned} points to a subspace that fits them better.")
    if result.estimate:
        say(_describe_estimate(result.estimate))
    for problem in result.problems():
        warn(problem)
    if result.lacks_structure():
        remedy = "another --clusters" if method == "auto" else "--method auto"
        warn(f"The graph shows no clear cluster structure, so the labels may be arbitrary. Try {remedy}.")


def _describe_estimate(estimate: Estimate) -> str:
    rival = (
        f"; the next best is K = {estimate.runner_up}, gap {estimate.runner_up_gap:.3f}" if estimate.runner_up else ""
    )
    clarity = (
        "The choice is clear." if estimate.is_clear else "The choice is not clear; give --clusters if you know it."
    )
    chosen = f"Estimated K = {estimate.clusters} (up to {MAX_ESTIMATE} considered)"
    return f"{chosen}: eigengap {estimate.gap:.3f}{rival}. {clarity}"
