"""Section 5.1: synthetic data."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from ssc_cli.config.settings import (
    Model,
    combinations,
)
from ssc_cli.core.metrics import correct_clustering_rate, nearest_subspaces
from ssc_cli.core.synthetic import Sample, affinity_reached, draw_noise, sample_subspaces, subspace_bases
from ssc_cli.errors import InputError
from ssc_cli.experiments.evaluate import Evaluation, footprint, named, part_columns, scoring_parts
from ssc_cli.experiments.synth_settings import SynthSettings
from ssc_cli.results.axes import SIZES
from ssc_cli.results.tables import as_cell
from ssc_cli.running.plan import Cell, Outcome, Part, Plan, Row, Task, cell_rng, check_count, grid


def draw_sample(rng: np.random.Generator, model: Model, construction: str, affinity: float) -> Sample:
    bases = subspace_bases(rng, construction, affinity, model.ambient_dim, model.subspace_dim, model.subspaces)
    return sample_subspaces(rng, bases, model.points_per_subspace)


def plan(settings: SynthSettings) -> Plan:
    followed = [
        Part(method.label) for method in settings.resolved_methods() if method.has_curves and not settings.model
    ]
    scored = scoring_parts(settings)
    levels = {"ccr_epsilon": settings.ccr_epsilon} if settings.ccr_epsilon else {"snr_db": settings.snr_db}
    reaching = settings.reaching
    own_axes = {"arguments": combinations(settings.model_sweep)} if settings.model_sweep else {}
    tasks: list[Task] = []
    footprints = []
    alike: list[str] = []
    for model in settings.models():
        size = {key: [value] for key, value in model}
        affinities = model.affinities(settings.construction, settings.affinity)
        for noise, parts in (({"epsilon": settings.epsilon}, followed), (levels, scored)):
            axes = {
                key: values
                for key, values in (size | {"affinity": affinities} | noise).items()
                if key in (*reaching, "epsilon")
            }
            tasks += [Task(cell, parts) for cell in grid(**own_axes, **axes, trial=range(settings.trials)) if parts]
        check_count(len(tasks))
        rows, memory = footprint(settings, scored, model.points, model.ambient_dim, bool(followed and settings.epsilon))
        frames = 4 * 8 * model.ambient_dim * model.subspaces * model.subspace_dim
        footprints.append(memory + frames)
        alike += model.coinciding(settings.construction, settings.affinity) if "construction" in reaching else []
    if not tasks:
        raise InputError(f"affinity is empty, but the model '{settings.model}' names it.")
    warnings = list(dict.fromkeys(alike))
    identify = partial(_identified, settings)
    return Plan(settings, trial, settings, tasks, rows, max(footprints), warnings=warnings, identify=identify)


def _identified(settings: SynthSettings, cell: Cell, part: Part, rows: list[Row]) -> list[Row]:
    asked = reached = cell.get("affinity", math.nan)
    if "construction" in settings.reaching:
        reached = affinity_reached(settings.construction, asked, cell["subspace_dim"])
    first = {"affinity": reached} | _noise_columns(cell) | part_columns(settings, cell, part)
    last = {"affinity_requested": asked} | {key: cell.get(key, math.nan) for key in SIZES}
    last |= {key: as_cell(value) for key, value in cell.get("arguments", {}).items()}
    return [first | row | last for row in rows]


def _noise_columns(cell: Cell) -> dict[str, float]:
    """SNR = 10·log₁₀(1/ε²)."""
    if "snr_db" in cell:
        return {"snr_db": cell["snr_db"], "epsilon": 10 ** (-cell["snr_db"] / 20)}
    if "ccr_epsilon" in cell:
        epsilon = cell["ccr_epsilon"]
        return {"snr_db": 20 * math.log10(1 / epsilon) if epsilon else math.inf, "epsilon": epsilon}
    return {"epsilon": cell["epsilon"]} if "epsilon" in cell else {"snr_db": math.nan, "epsilon": math.nan}


def trial(settings: SynthSettings, cell: Cell, parts: Sequence[Part]) -> Iterator[Outcome]:
    """What cannot reach a user's model is not in the cell, and its column is empty."""
    affinity = cell.get("affinity", math.nan)
    noise = _noise_columns(cell)
    size = {key: cell.get(key, math.nan) for key in SIZES}
    model = Model(**{key: cell[key] for key in SIZES if key in cell})
    identity = (settings.seed, affinity, noise["epsilon"], cell["trial"])
    rng = cell_rng(*identity)
    keys = {"affinity": affinity, **noise}
    data: dict[str, Any] = {"labels": np.repeat(np.arange(model.subspaces), model.points_per_subspace)}
    bases: Any = ()
    if "construction" in settings.reaching:
        sample = draw_sample(rng, model, settings.construction, affinity)
        points = sample.clean + draw_noise(rng, settings.noise, noise["epsilon"], sample.clean.shape)
        data, bases = {"points": points, "labels": sample.labels}, sample.bases
        keys["affinity"] = affinity_reached(settings.construction, affinity, model.subspace_dim)
    seed = int(rng.integers(2**31))
    arguments = cell.get("arguments", {})
    if settings.model:  # Its random numbers do not depend on its arguments, so all their values share a draw.
        offered = data | size | keys | {"rng": cell_rng(*identity, "model")}
        offered.pop("snr_db")
        data["points"], data["labels"] = settings.own_model.draw(offered, settings.model_arguments | arguments, seed)
        bases = ()

    points, labels = data["points"], data["labels"]
    evaluation = Evaluation(settings, parts, points, labels, bases, seed)
    is_followed = "epsilon" in cell
    known = {}
    if len(bases) and not is_followed:
        known["ccr_known_subspaces"] = correct_clustering_rate(labels, nearest_subspaces(points, bases))
    for part in parts:
        with part.named_in_errors():
            outcome = evaluation.curves(part) if is_followed else evaluation.scores(part)
        for row in outcome.get("ccr", ()):
            row |= known
        yield named("synth", outcome)
