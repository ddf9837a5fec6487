"""Section 5.2: the Extended Yale B faces."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import Annotated

import numpy as np
from threadpoolctl import threadpool_limits

from ssc_cli.config.methods import SweepSettings
from ssc_cli.config.settings import Count, Distinct, Listed, NotEmpty
from ssc_cli.core.arrays import Floats, Ints, principal_axes, unit_rows
from ssc_cli.core.clustering import table_two
from ssc_cli.core.metrics import Trace, subspace_affinity
from ssc_cli.core.reduction import reduce_dimension
from ssc_cli.datasets.images.faces import Faces, read_faces
from ssc_cli.errors import InputError
from ssc_cli.experiments.evaluate import Data, cluster, score
from ssc_cli.experiments.sweeps import Tabulator, coding_cache, footprint, scoring_jobs
from ssc_cli.running.plan import GridPoint, Job, Outcome, Plan, Row, Task, grid, rows_of, trial_rng


class YalebSettings(SweepSettings):
    command = "yaleb"
    axes = (*SweepSettings.axes, "subjects")
    subjects: Annotated[list[Count], Listed, Distinct, NotEmpty]
    reduced_dim: Count | None
    subspace_dim: Count
    include_bad: bool


@dataclass(frozen=True)
class ReadyFaces:
    settings: YalebSettings
    points: Floats  # reduced, then scaled to unit length
    unscaled: Floats  # only reduced
    subjects: Ints
    bases: list[Floats]  # each subject's subspace, for the AoD


def reduce_faces(settings: YalebSettings, faces: Faces) -> ReadyFaces:
    """PCA of all the images, then unit length. A person's subspace is that of their leading singular vectors."""
    with threadpool_limits(1):  # The same bits whatever the number of cores.
        unscaled = reduce_dimension(faces.points, settings.reduced_dim) if settings.reduced_dim else faces.points
        points = unit_rows(unscaled)
        people = np.unique(faces.subjects)
        bases = [principal_axes(points[faces.subjects == person], settings.subspace_dim)[1] for person in people]
    return ReadyFaces(settings, points, unscaled, faces.subjects, bases)


def _draw_people(seed: int, grid_point: GridPoint, available: int) -> tuple[Ints, np.random.Generator]:
    rng = trial_rng(seed, grid_point["subjects"], grid_point["trial"])
    return np.sort(rng.choice(available, grid_point["subjects"], replace=False)), rng


def draw_faces(faces: ReadyFaces, grid_point: GridPoint) -> Data:
    """All the images of a few people, who are drawn at random."""
    people, rng = _draw_people(faces.settings.seed, grid_point, len(faces.bases))
    rows = np.isin(faces.subjects, people)
    labels = np.searchsorted(people, faces.subjects[rows])
    bases = [faces.bases[person] for person in people]
    return Data(faces.points[rows], labels, bases, int(rng.integers(2**31)), faces.unscaled[rows])


def trial(faces: ReadyFaces, grid_point: GridPoint, jobs: Sequence[Job]) -> Iterator[Outcome]:
    """Each method selects neighbours, and we measure its residuals (Figs. 14 and 15) and its CCR (Fig. 16)."""
    settings = faces.settings
    data = draw_faces(faces, grid_point)
    affinities = [subspace_affinity(*pair) for pair in combinations(data.bases, 2)]
    affinity = float(np.mean(affinities)) if affinities else np.nan
    cache = coding_cache(settings, jobs, data.points)
    for job in jobs:
        method = settings.method_at(job.method, job.at)
        iterations = []
        if method.has_curves and not job.at:
            coding = table_two.select_neighbours(data.points, method, cache, keep_residuals=True)
            trace = Trace(data.points, coding, data.labels, data.bases)
            iterations = rows_of({}, trace.curves() | trace.repeats())
        clustered = cluster(settings, data, job, cache)
        yield {"iterations": iterations} | score(settings, data, job, clustered, subspace_affinity=affinity)


def plan(settings: YalebSettings, path: Path) -> Plan:
    grid_points = grid(subjects=settings.subjects, trial=range(settings.trials))
    faces = read_faces(path, settings.include_bad)
    sizes = np.bincount(faces.subjects)
    if max(settings.subjects) > len(sizes):
        raise InputError(f"subjects asks for {max(settings.subjects)}, but {path} has only {len(sizes)}.")
    notes = [f"Read {len(faces.points):,} images of {len(sizes)} subjects, {faces.points.shape[1]:,} pixels each."]
    black = np.count_nonzero(~faces.points.any(axis=1))
    if black:
        notes.append(f"All-zero images: {black}. Such an image keeps its row, but is nobody's neighbour.")
    warnings = []
    if settings.was_asked("reduced_dim") and (settings.reduced_dim or 0) > min(faces.points.shape):
        warnings.append(
            f"reduced_dim has no effect, since the images span at most {min(faces.points.shape):,} dimensions."
        )
    shared = reduce_faces(settings, faces)
    points = shared.points
    jobs = scoring_jobs(settings)
    rows, memory = footprint(settings, jobs, int(sizes.max()) * max(settings.subjects), points.shape[1], True)
    memory += 2 * points.nbytes
    tasks = [Task(grid_point, jobs) for grid_point in grid_points]
    samples = _samples(settings, grid_points, len(sizes))

    def columns(grid_point: GridPoint) -> tuple[Row, Row]:
        return {"subjects": grid_point["subjects"], "sample": samples[grid_point["subjects"], grid_point["trial"]]}, {}

    tabulate = Tabulator(settings, columns)
    return Plan(settings, trial, shared, tasks, rows, memory, faces.fingerprint, notes, warnings, tabulate=tabulate)


def _samples(settings: YalebSettings, grid_points: list[GridPoint], available: int) -> dict[tuple[int, int], int]:
    """By subjects and trial, the first trial that draws the same people."""
    first_to_draw: dict[bytes, int] = {}
    found = {}
    for grid_point in grid_points:
        people, _ = _draw_people(settings.seed, grid_point, available)
        found[grid_point["subjects"], grid_point["trial"]] = first_to_draw.setdefault(
            people.tobytes(), grid_point["trial"]
        )
    return found
