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
from ssc_cli.core.metrics import subspace_affinity
from ssc_cli.core.reduction import reduce_dimension
from ssc_cli.datasets.images.faces import read_faces
from ssc_cli.errors import InputError
from ssc_cli.experiments.evaluate import Evaluation, footprint, named, part_columns, scoring_parts
from ssc_cli.running.plan import Cell, Outcome, Part, Plan, Row, Task, cell_rng, grid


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


def plan(settings: YalebSettings, path: Path) -> Plan:
    cells = grid(subjects=settings.subjects, trial=range(settings.trials))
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
    with threadpool_limits(1):  # The same bits whatever the number of cores.
        unscaled = reduce_dimension(faces.points, settings.reduced_dim) if settings.reduced_dim else faces.points
        points = unit_rows(unscaled)
        bases = [principal_axes(points[faces.subjects == s], settings.subspace_dim)[1] for s in range(len(sizes))]
    parts = scoring_parts(settings)
    rows, memory = footprint(settings, parts, int(sizes.max()) * max(settings.subjects), points.shape[1], True)
    shared = ReadyFaces(settings, points, unscaled, faces.subjects, bases)
    memory += 2 * points.nbytes
    tasks = [Task(cell, parts) for cell in cells]
    samples = _samples(settings, cells, len(sizes))

    def identify(cell: Cell, part: Part, rows: list[Row]) -> list[Row]:
        case = {"subjects": cell["subjects"], "sample": samples[cell["subjects"], cell["trial"]]}
        return [case | part_columns(settings, cell, part) | row for row in rows]

    return Plan(settings, trial, shared, tasks, rows, memory, faces.fingerprint, notes, warnings, identify=identify)


def _draw_people(seed: int, cell: Cell, available: int) -> tuple[Ints, np.random.Generator]:
    rng = cell_rng(seed, cell["subjects"], cell["trial"])
    return np.sort(rng.choice(available, cell["subjects"], replace=False)), rng


def _samples(settings: YalebSettings, cells: list[Cell], available: int) -> dict[tuple[int, int], int]:
    """By subjects and trial, the first trial that draws the same people."""
    first_to_draw: dict[bytes, int] = {}
    found = {}
    for cell in cells:
        people, _ = _draw_people(settings.seed, cell, available)
        found[cell["subjects"], cell["trial"]] = first_to_draw.setdefault(people.tobytes(), cell["trial"])
    return found


def trial(faces: ReadyFaces, cell: Cell, parts: Sequence[Part]) -> Iterator[Outcome]:
    settings = faces.settings
    chosen, rng = _draw_people(settings.seed, cell, len(faces.bases))
    rows = np.isin(faces.subjects, chosen)
    bases = [faces.bases[subject] for subject in chosen]
    evaluation = Evaluation(
        settings,
        parts,
        points=faces.points[rows],
        labels=np.searchsorted(chosen, faces.subjects[rows]),
        bases=bases,
        seed=int(rng.integers(2**31)),
        unscaled=faces.unscaled[rows],
    )
    affinities = [subspace_affinity(*pair) for pair in combinations(bases, 2)]
    affinity = float(np.mean(affinities)) if affinities else np.nan
    for part in parts:
        with part.named_in_errors():
            curves = evaluation.curves(part, with_repeats=True)
            outcome = {"iterations": curves["iterations"]} | evaluation.scores(part)
        for row in outcome.get("ccr", ()):
            row["subspace_affinity"] = affinity
        yield named("yaleb", outcome)
