"""Which trials `synth` runs, and the columns that say what each row is about. synth.py has the trials."""

import math
from functools import partial
from typing import Any

import numpy as np

from ssc_cli.config.settings import Model, combinations
from ssc_cli.core.synthetic import affinity_reached
from ssc_cli.errors import InputError
from ssc_cli.experiments.evaluate import Data
from ssc_cli.experiments.sweeps import Tabulator, footprint, scoring_jobs
from ssc_cli.experiments.synth import clustering_trial, draw_data, residual_trial
from ssc_cli.experiments.synth_settings import SynthSettings, noise_level
from ssc_cli.results.axes import SIZES
from ssc_cli.results.custom import as_cell
from ssc_cli.running.plan import GridPoint, Job, Plan, Row, Task, check_count, grid, trial_rng


def plan(settings: SynthSettings) -> Plan:
    with_curves = [Job(each.label) for each in settings.resolved_methods() if each.has_curves and not settings.model]
    scored = scoring_jobs(settings)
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
        for trial, noise, jobs in experiments:
            axes = {key: [value] for key, value in model} | {"affinity": affinities} | noise
            axes = {key: values for key, values in axes.items() if key in reaching}
            grid_points = grid(**custom_axes, **axes, trial=range(settings.trials)) if jobs else []
            tasks += [Task(grid_point, jobs, trial) for grid_point in grid_points]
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


def _columns(settings: SynthSettings, has_subspaces: bool, grid_point: GridPoint) -> tuple[Row, Row]:
    """Those that begin a row, and those that end it. What cannot reach a user's model is empty."""
    asked = grid_point.get("affinity", math.nan)
    reached = affinity_reached(settings.construction, asked, grid_point["subspace_dim"]) if has_subspaces else asked
    first = {"affinity": reached}
    epsilon = noise_level(grid_point)
    if "epsilon" not in grid_point:  # The per-iteration tables have no SNR, which is 10·log₁₀(1/ε²).
        first["snr_db"] = grid_point.get("snr_db", 20 * math.log10(1 / epsilon) if epsilon else math.inf)
    last = {"affinity_requested": asked} | {key: grid_point.get(key, math.nan) for key in SIZES}
    last |= {key: as_cell(value, settings.model_sweep[key]) for key, value in grid_point.get("arguments", {}).items()}
    return first | {"epsilon": epsilon}, last


def _draw_custom_data(settings: SynthSettings, grid_point: GridPoint) -> Data:
    """A user's model. Its random numbers do not depend on its arguments, so all their values share a draw."""
    affinity = grid_point.get("affinity", math.nan)
    identity = (settings.seed, affinity, noise_level(grid_point), grid_point["trial"])
    size = Model(**{key: grid_point[key] for key in SIZES if key in grid_point})
    offered: dict[str, Any] = dict(size) | {"affinity": affinity, "epsilon": noise_level(grid_point)}
    offered["rng"] = trial_rng(*identity, "model")
    offered["labels"] = np.repeat(np.arange(size.subspaces), size.points_per_subspace)
    seed = int(trial_rng(*identity).integers(2**31))
    if "points" in settings.custom_model.names:
        default = draw_data(settings, grid_point)
        offered["points"], seed = default.points, default.seed
        offered["affinity"] = affinity_reached(settings.construction, affinity, size.subspace_dim)
    arguments = settings.model_arguments | grid_point.get("arguments", {})
    return Data(*settings.custom_model.draw(offered, arguments, seed), bases=(), seed=seed)
