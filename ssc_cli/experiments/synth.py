"""Section 5.1: synthetic data."""

import math
from collections.abc import Collection, Iterator
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ssc_cli.config.methods import SweepSettings
from ssc_cli.config.settings import (
    Affinities,
    Construction,
    Distinct,
    Levels,
    Listed,
    Model,
    Word,
)
from ssc_cli.core.metrics import correct_clustering_rate, nearest_subspaces
from ssc_cli.core.synthetic import Sample, affinity_reached, draw_noise, sample_subspaces, subspace_bases
from ssc_cli.errors import first_few
from ssc_cli.experiments.evaluate import Evaluation, footprint
from ssc_cli.running.plan import Cell, Outcome, Plan, cell_rng, grid


class SynthSettings(Model, SweepSettings):
    command = "synth"
    construction: Construction
    noise: Annotated[Literal["ball", "gaussian"], Word]
    affinity: Affinities
    epsilon: Levels
    snr_db: Annotated[list[Annotated[float, Field(ge=-120, le=400)]], Listed, Distinct]
    ccr_epsilon: Levels
    tau_sweep: Levels

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.check_fit(self.construction, self.affinity)
        has_curves = self.epsilon and any(each.has_curves for each in self.resolved_methods())
        if not (self.snr_db or self.ccr_epsilon or has_curves):
            raise ValueError("there is nothing to run: give snr_db, or epsilon with a method that makes picks")
        return self

    def idle_keys(self, by_flag: Collection[str]) -> Iterator[tuple[str, str]]:
        yield from super().idle_keys(by_flag)
        methods = self.resolved_methods()
        without_curves = [method.label for method in methods if not method.has_curves]
        if self.epsilon and len(without_curves) == len(methods):
            yield "epsilon", "epsilon has no effect, since no method has picks to follow. snr_db sets the CCR's noise."
        if self.snr_db and self.ccr_epsilon:
            yield "snr_db", "snr_db has no effect, since ccr_epsilon replaces it."
        unswept = [method.label for method in methods if not method.has_tau_to_sweep]
        if self.tau_sweep and unswept:
            yield "tau_sweep", f"tau_sweep has no effect on {first_few(unswept)}. It needs a tau, and no affine."
        if not (self.snr_db or self.ccr_epsilon):
            for key in ("m_max_sweep", "tau_sweep", "kmeans_start", "timings"):
                if getattr(self, key):
                    yield key, f"{key} has no effect, since without snr_db nothing is clustered."
            if without_curves:
                yield "methods", f"Not run, since without snr_db only picks are followed: {first_few(without_curves)}."


def draw_sample(rng: np.random.Generator, model: Model, construction: str, affinity: float) -> Sample:
    bases = subspace_bases(rng, construction, affinity, model.ambient_dim, model.subspace_dim, model.subspaces)
    return sample_subspaces(rng, bases, model.points_per_subspace)


def plan(settings: SynthSettings) -> Plan:
    trials = range(settings.trials)
    sweep = {"ccr_epsilon": settings.ccr_epsilon} if settings.ccr_epsilon else {"snr_db": settings.snr_db}
    cells = grid(affinity=settings.affinity, epsilon=settings.epsilon, trial=trials)
    cells += grid(affinity=settings.affinity, **sweep, trial=trials)
    rows, memory = footprint(settings, settings.points, settings.ambient_dim, bool(settings.epsilon))
    rows += len(settings.methods) * len(settings.tau_sweep)
    frames = 4 * 8 * settings.ambient_dim * settings.subspaces * settings.subspace_dim
    return Plan(settings, trial, settings, cells, rows, memory + frames)


def _noise_columns(cell: Cell) -> dict[str, float]:
    """SNR = 10·log₁₀(1/ε²)."""
    if "snr_db" in cell:
        return {"snr_db": cell["snr_db"], "epsilon": 10 ** (-cell["snr_db"] / 20)}
    if "ccr_epsilon" in cell:
        epsilon = cell["ccr_epsilon"]
        return {"snr_db": 20 * math.log10(1 / epsilon) if epsilon else math.inf, "epsilon": epsilon}
    return {"epsilon": cell["epsilon"]}


def trial(settings: SynthSettings, cell: Cell) -> Outcome:
    affinity = cell["affinity"]
    noise = _noise_columns(cell)
    rng = cell_rng(settings.seed, affinity, noise["epsilon"], cell["trial"])
    sample = draw_sample(rng, settings, settings.construction, affinity)
    points = sample.clean + draw_noise(rng, settings.noise, noise["epsilon"], sample.clean.shape)
    reached = affinity_reached(settings.construction, affinity, settings.subspace_dim)
    keys = {"affinity": reached, **noise}
    evaluation = Evaluation(
        points=points,
        labels=sample.labels,
        cell=keys,
        trial=cell["trial"],
        seed=int(rng.integers(2**31)),
        kmeans_start=settings.kmeans_start,
        m_max_sweep=() if "epsilon" in cell else settings.m_max_sweep,
    )
    methods = settings.resolved_methods()
    if "epsilon" in cell:
        iterations, by_angle = evaluation.curves(methods, sample.bases)
        outcome = {"synth_iterations": iterations, "synth_aod": by_angle}
    else:
        scores, times = evaluation.scores(methods, settings.timings)
        known = correct_clustering_rate(sample.labels, nearest_subspaces(points, sample.bases))
        outcome = {
            "synth_ccr": [row | {"ccr_known_subspaces": known} for row in scores],
            "synth_times": times,
            "synth_m_max": evaluation.sweep(methods, sample.bases),
            "synth_tau": evaluation.stopped_by(methods, settings.tau_sweep, sample.bases),
        }
    return {name: [row | {"affinity_requested": affinity} for row in rows] for name, rows in outcome.items()}
