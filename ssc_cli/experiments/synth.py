"""Section 5.1: synthetic data."""

import math
from collections.abc import Collection, Iterator, Sequence
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ssc_cli.config.methods import SweepSettings
from ssc_cli.config.settings import (
    RANDOM_HAS_NO_AFFINITY,
    Affinities,
    Construction,
    Distinct,
    Levels,
    Listed,
    Model,
    Models,
    Word,
)
from ssc_cli.core.metrics import correct_clustering_rate, nearest_subspaces
from ssc_cli.core.synthetic import Sample, affinity_reached, draw_noise, sample_subspaces, subspace_bases
from ssc_cli.errors import first_few
from ssc_cli.experiments.evaluate import Evaluation, footprint, scoring_parts
from ssc_cli.results.axes import SIZES
from ssc_cli.running.plan import Cell, Outcome, Part, Plan, Row, Task, cell_rng, check_count, grid

_MOST_SIZES = 10_000


class SynthSettings(Models, SweepSettings):
    command = "synth"
    axes = (*SweepSettings.axes, *SIZES, "affinity", "epsilon", "snr_db", "ccr_epsilon", "tau_sweep")
    construction: Construction
    noise: Annotated[Literal["ball", "gaussian"], Word]
    affinity: Affinities
    epsilon: Levels
    snr_db: Annotated[list[Annotated[float, Field(ge=-120, le=400)]], Listed, Distinct]
    ccr_epsilon: Levels
    tau_sweep: Levels

    @model_validator(mode="after")
    def _check(self) -> Self:
        sizes = math.prod(len(getattr(self, key)) for key in SIZES)
        if sizes > _MOST_SIZES:
            raise ValueError(f"the lists of sizes make {sizes:,} combinations; the limit is {_MOST_SIZES:,}")
        for model in self.models():
            model.check_fit(self.construction, self.affinity)
        has_curves = self.epsilon and any(each.has_curves for each in self.resolved_methods())
        if not (self.snr_db or self.ccr_epsilon or has_curves):
            raise ValueError("there is nothing to run: give snr_db, or epsilon with a method that makes picks")
        return self

    def models(self) -> list[Model]:
        return [Model(**size) for size in grid(**{key: getattr(self, key) for key in SIZES})]

    def as_config(self) -> dict[str, Any]:
        """A size with one value stands alone, as earlier releases wrote it."""
        config = super().as_config()
        return config | {key: config[key][0] for key in SIZES if len(config[key]) == 1}

    def recorded(self) -> dict[str, Any]:
        return super().recorded() | ({"affinity": []} if self.construction == "random" else {})

    def idle_keys(self, by_flag: Collection[str]) -> Iterator[tuple[str, str]]:
        yield from super().idle_keys(by_flag)
        if self.construction == "random" and self.affinity:
            yield "affinity", RANDOM_HAS_NO_AFFINITY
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
    followed = [Part(method.label) for method in settings.resolved_methods() if method.has_curves]
    scored = scoring_parts(settings, settings.tau_sweep)
    tasks: list[Task] = []
    footprints = []
    for model in settings.models():
        size = {key: [value] for key, value in model}
        affinities = model.affinities(settings.construction, settings.affinity)
        for noise, parts in (({"epsilon": settings.epsilon}, followed), (sweep, scored)):
            tasks += [Task(cell, parts) for cell in grid(**size, affinity=affinities, **noise, trial=trials) if parts]
        check_count(len(tasks))
        rows, memory = footprint(settings, model.points, model.ambient_dim, bool(settings.epsilon))
        frames = 4 * 8 * model.ambient_dim * model.subspaces * model.subspace_dim
        footprints.append(memory + frames)
    rows += len(settings.methods) * len(settings.tau_sweep)
    alike = [text for model in settings.models() for text in model.coinciding(settings.construction, settings.affinity)]
    return Plan(settings, trial, settings, tasks, rows, max(footprints), warnings=list(dict.fromkeys(alike)))


def _noise_columns(cell: Cell) -> dict[str, float]:
    """SNR = 10·log₁₀(1/ε²)."""
    if "snr_db" in cell:
        return {"snr_db": cell["snr_db"], "epsilon": 10 ** (-cell["snr_db"] / 20)}
    if "ccr_epsilon" in cell:
        epsilon = cell["ccr_epsilon"]
        return {"snr_db": 20 * math.log10(1 / epsilon) if epsilon else math.inf, "epsilon": epsilon}
    return {"epsilon": cell["epsilon"]}


def trial(settings: SynthSettings, cell: Cell, parts: Sequence[Part]) -> Iterator[Outcome]:
    affinity = cell["affinity"]
    noise = _noise_columns(cell)
    rng = cell_rng(settings.seed, affinity, noise["epsilon"], cell["trial"])
    size = {key: cell[key] for key in SIZES}
    model = Model(**size)
    sample = draw_sample(rng, model, settings.construction, affinity)
    points = sample.clean + draw_noise(rng, settings.noise, noise["epsilon"], sample.clean.shape)
    reached = affinity_reached(settings.construction, affinity, model.subspace_dim)
    keys = {"affinity": reached, **noise}
    seed = int(rng.integers(2**31))
    evaluation = Evaluation(settings, parts, points, sample.labels, sample.bases, keys, cell["trial"], seed)
    last_columns = {"affinity_requested": affinity} | size
    if "epsilon" in cell:
        for part in parts:
            yield _named(evaluation.curves(part), last_columns)
        return
    known = correct_clustering_rate(sample.labels, nearest_subspaces(points, sample.bases))
    for part in parts:
        outcome = evaluation.scores(part)
        for row in outcome.get("ccr", ()):
            row["ccr_known_subspaces"] = known
        yield _named(outcome, last_columns)


def _named(outcome: Outcome, last_columns: Row) -> Outcome:
    return {f"synth_{name}": [row | last_columns for row in rows] for name, rows in outcome.items()}
