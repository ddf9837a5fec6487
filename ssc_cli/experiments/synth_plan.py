"""Which trials `synth` runs, and the columns that say what each row is about. synth.py has the trials."""

import math
from functools import partial
from typing import Any

import numpy as np

from ssc_cli.config.settings import Model, combinations
from ssc_cli.core.synthetic import affinity_reached
from ssc_cli.errors import InputError
from ssc_cli.experiments.evaluate import Data
from ssc_cli.experiments.sweeps import Tabulator, footprint, scoring_parts
from ssc_cli.experiments.synth import clustering_trial, draw_data, residual_trial
from ssc_cli.experiments.synth_settings import SynthSettings, noise_level
from ssc_cli.results.axes import SIZES
from ssc_cli.results.custom import as_cell
from ssc_cli.running.plan import Cell, Part, Plan, Row, Task, cell_rng, check_count, grid


def plan(settings: SynthSettings) -> Plan:
    with_curves = [Part(each.label) for each in settings.resolved_methods() if each.has_curves and not settings.model]
    scored = scoring_parts(settings)
    levels = {"ccr_epsilon": settings.ccr_epsilon} if settings.ccr_epsilon else {"snr_db": settings.snr_db}
    clustering = partial(clustering_trial, draw=_draw_custom_data) if settings.model else clustering_trial
    experiments = [(residual_trial, {"epsilon": settings.epsilon}, with_curves), (clustering, levels, scored)]
    reaching = (*settings.reaching, "epsilon")  # What cannot reach a user's model is no axis.
    custom_axes = {"arguments": combinations(settings.model_sweep)} if settings.model_sweep else {}
    tasks: list[Task] = []
    footprints = []
    warnings: list[str] = []
    for model in settings.models():
        affinities = model.affinities(settings.construction, settings.affinity)
        for trial, noise, parts in experiments:
            axes = {key: [value] for key, value in model} | {"affinity": affinities} | noise
            axes = {key: values for key, values in axes.items() if key in reaching}
            cells = grid(**custom_axes, **axes, trial=range(settings.trials)) if parts else []
            tasks += [Task(cell, parts, trial) for cell in cells]
        check_count(len(tasks))
        has_curves = bool(with_curves and settings.epsilon)
        rows, memory = footprint(settings, scored, model.points, model.ambient_dim, has_curves)
        bases = 4 * 8 * model.ambient_dim * model.subspaces * model.subspace_dim
        footprints.append(memory + bases)
        warnings += model.coinciding(settings.construction, settings.affinity) if "construction" in reaching else []
    if not tasks:
        raise InputError(f"affinity is empty, but the model '{settings.model}' names it.")
    tabulate = Tabulator(settings, partial(_columns, settings, "construction" in reaching))
    warnings = list(dict.fromkeys(warnings))
    return Plan(settings, clustering, settings, tasks, rows, max(footprints), warnings=warnings, tabulate=tabulate)


def _columns(settings: SynthSettings, has_subspaces: bool, cell: Cell) -> tuple[Row, Row]:
    """Those that begin a row, and those that end it. What cannot reach a user's model is empty."""
    asked = cell.get("affinity", math.nan)
    first = {
        "affinity": affinity_reached(settings.construction, asked, cell["subspace_dim"]) if has_subspaces else asked
    }
    epsilon = noise_level(cell)
    if "epsilon" not in cell:  # The per-iteration tables have no SNR, which is 10·log₁₀(1/ε²).
        first["snr_db"] = cell.get("snr_db", 20 * math.log10(1 / epsilon) if epsilon else math.inf)
    last = {"affinity_requested": asked} | {key: cell.get(key, math.nan) for key in SIZES}
    last |= {key: as_cell(value, settings.model_sweep[key]) for key, value in cell.get("arguments", {}).items()}
    return first | {"epsilon": epsilon}, last


def _draw_custom_data(settings: SynthSettings, cell: Cell) -> Data:
    """A user's model. Its random numbers do not depend on its arguments, so all their values share a draw."""
    affinity = cell.get("affinity", math.nan)
    identity = (settings.seed, affinity, noise_level(cell), cell["trial"])
    size = Model(**{key: cell[key] for key in SIZES if key in cell})
    offered: dict[str, Any] = dict(size) | {"affinity": affinity, "epsilon": noise_level(cell)}
    offered["rng"] = cell_rng(*identity, "model")
    offered["labels"] = np.repeat(np.arange(size.subspaces), size.points_per_subspace)
    seed = int(cell_rng(*identity).integers(2**31))
    if "points" in settings.own_model.names:
        papers = draw_data(settings, cell)
        offered["points"], seed = papers.points, papers.seed
        offered["affinity"] = affinity_reached(settings.construction, affinity, size.subspace_dim)
    arguments = settings.model_arguments | cell.get("arguments", {})
    return Data(*settings.own_model.draw(offered, arguments, seed), bases=(), seed=seed)
