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
_SHOWN = 5  # candidates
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

            def advance(stage: str, count: int, total: int) -> None:
                if stage not in tasks:
                    tasks[stage] = bar.add_task(stage, total=total)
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
            "estimate": result.estimate and _record(result.estimate),
            "agreement": result.agreement,
            "sampled": result.sampled,
            "cluster_sizes": sizes,
            "scores": measured,
        }
        written = publish_run(folder, run, files, time.perf_counter() - started, result=outcome)

    _explain(result)
    say(f"Cluster sizes: {', '.join(map(str, sizes))}")
    if measured:
        named = {"CCR": "ccr", "NMI": "nmi", "subspace-preserving error": "subspace_error"}
        say(f"Against the true labels: {', '.join(f'{name} {measured[key]:.3f}' for name, key in named.items())}")
    show_files(folder, written)
    if failure:
        raise failure


def _record(estimate: Estimate) -> dict[str, object]:
    (clusters, score), (runner_up, its_score) = [*estimate.ranked, (None, 0.0)][:2]
    return {"clusters": clusters, "gap": score, "runner_up": runner_up, "runner_up_gap": its_score} | asdict(estimate)


def _explain(result: Clustering) -> None:
    if result.sampled:
        say(
            f"Clustered a random {result.sampled:,} of the points, and placed the rest by coding them over those. "
            "--sample changes that."
        )
    if estimate := result.estimate:
        best = ", ".join(f"K = {k} ({score:.4g})" for k, score in estimate.ranked)
        clarity = (
            "The choice is clear." if estimate.is_clear else "The choice is not clear; give --clusters if you know it."
        )
        say(
            f"Estimated K = {estimate.clusters}, of up to {MAX_ESTIMATE}. The best by {estimate.measure}: {best}. "
            f"{clarity}"
        )
    if choice := result.choice:
        scores = pd.Series(choice.scores, name="score", dtype=float).rename_axis("candidate").nsmallest(_SHOWN)
        show_table(
            f"The best of auto's {len(choice.scores)} candidates, by coding rate and agreement; the lowest wins",
            scores.reset_index(),
        )
        moved = f"; then moved {choice.reassigned} points to a cluster that suits them better" * bool(choice.reassigned)
        agreement = f"The best candidates agree to {result.agreement:.2f}, where 1 is fully."
        say(f"\nChose {result.graph.name}{moved}. {agreement}")
    for problem in result.problems:
        warn(problem)
