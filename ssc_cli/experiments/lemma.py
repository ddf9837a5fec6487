"""Lemma 3.1 against random samples, brute force, and the noise pairs that attain it."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ssc_cli.config.settings import Count, Distinct, Level, Listed, NotEmpty, Settings, Whole
from ssc_cli.core.synthetic import draw_noise
from ssc_cli.running.plan import GridPoint, Job, Outcome, Plan, Task, grid, rows_of, trial_rng
from ssc_cli.theory.lemma import attained_products, extreme_angles, inner_product_bounds, mirrored_pair, searched_bounds

_DRAWN_ANGLE = np.pi / 3  # Fig. 5's φ


class LemmaSettings(Settings):
    command = "lemma-check"
    axes = ("epsilon",)  # With more trials, every sample is another.
    epsilon: Annotated[list[Annotated[Level, Field(le=100)]], Listed, Distinct, NotEmpty]
    ambient_dim: Annotated[Count, Field(ge=2)]
    angles: Annotated[Whole, Field(ge=2, le=10_000)]


def plan(settings: LemmaSettings) -> Plan:
    rows = settings.trials + settings.angles
    memory = 64 * settings.trials * (settings.ambient_dim + 8)
    tasks = [Task(grid_point) for grid_point in grid(epsilon=settings.epsilon)]
    return Plan(settings, trial, settings, tasks, rows, memory)


def trial(settings: LemmaSettings, grid_point: GridPoint, jobs: Sequence[Job]) -> Iterator[Outcome]:
    epsilon = grid_point["epsilon"]
    rng = trial_rng(settings.seed, epsilon)
    phi = rng.uniform(0, np.pi / 2, settings.trials)
    y1, y2 = (x + draw_noise(rng, "ball", epsilon, x.shape) for x in mirrored_pair(phi / 2, settings.ambient_dim))
    low, high = inner_product_bounds(phi, epsilon)
    samples = rows_of(grid_point, {"phi": phi, "inner_product": np.vecdot(y1, y2), "low": low, "high": high})

    phi = np.linspace(0, np.pi / 2, settings.angles)
    columns: dict[str, Any] = {"phi": phi}
    for prefix, (low, high) in {
        "": inner_product_bounds(phi, epsilon),
        "searched_": tuple(np.transpose([searched_bounds(angle, epsilon) for angle in phi])),
        "attained_": attained_products(phi, epsilon),
    }.items():
        columns |= {f"{prefix}low": low, f"{prefix}high": high}

    pair = {
        "extreme": ["low", "high"],
        "theta": extreme_angles(_DRAWN_ANGLE, epsilon),
        "inner_product": attained_products(np.asarray(_DRAWN_ANGLE), epsilon),
    }
    yield {
        "lemma_samples": samples,
        "lemma_bounds": rows_of(grid_point, columns),
        "lemma_pair": rows_of(grid_point | {"phi": _DRAWN_ANGLE}, dict(pair)),
    }
