"""The time that MP and OMP take as m_max grows, on one thread. The only experiment whose table holds timings."""

import time
from collections.abc import Iterator, Sequence
from typing import Annotated, Self

from pydantic import model_validator

from ssc_cli.config.settings import Affinity, Distinct, Level, Listed, Model, NotEmpty, Settings, Steps
from ssc_cli.core.coding.methods import Method
from ssc_cli.core.synthetic import draw_noise
from ssc_cli.running.plan import GridPoint, Job, Outcome, Plan, Task, grid, trial_rng

# Without a Gram matrix, both methods select by the same products and differ only in the update.
_SCORES = ("fastest", "products")


class CostSettings(Model, Settings):
    command = "cost"
    axes = ("trials", "m_max")
    m_max: Annotated[list[Steps], Listed, Distinct, NotEmpty]
    affinity: Affinity
    epsilon: Level

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.check_fit("equiangular", [self.affinity])
        return self


def plan(settings: CostSettings) -> Plan:
    memory = 8 * settings.points * (8 * settings.ambient_dim + 12 * max(settings.m_max))
    ways = grid(scores=_SCORES, m_max=settings.m_max)
    orders = [[Job(name, at=way) for way in ways for name in names] for names in (("omp", "mp"), ("mp", "omp"))]
    tasks = [Task(grid_point, orders[grid_point["trial"] % 2]) for grid_point in grid(trial=range(settings.trials))]
    # One job, so that the timings do not compete for the machine.
    return Plan(settings, trial, settings, tasks, 4 * len(settings.m_max), memory, usual_jobs=1)


def trial(settings: CostSettings, grid_point: GridPoint, jobs: Sequence[Job]) -> Iterator[Outcome]:
    rng = trial_rng(settings.seed, grid_point["trial"])
    clean = settings.draw_sample(rng, "equiangular", settings.affinity).clean
    points = clean + draw_noise(rng, "ball", settings.epsilon, clean.shape)
    for products_only in (False, True):  # Loads the kernels and warms the caches.
        Method("omp").code(points, products_only=products_only)
    for job in jobs:
        start = time.perf_counter()
        Method(job.method, job.at["m_max"]).code(points, products_only=job.at["scores"] == "products")
        seconds = time.perf_counter() - start
        yield {"cost": [{**job.at, "method": job.method, **grid_point, "seconds": seconds}]}
