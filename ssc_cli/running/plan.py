"""An experiment as data: a pure function, and the grid points and methods to call it on."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from math import prod
from typing import Any, NamedTuple

import numpy as np

from ssc_cli.config.settings import Settings, combinations
from ssc_cli.errors import InputError
from ssc_cli.results.custom import setting_text
from ssc_cli.results.manifest import Run
from ssc_cli.results.provenance import code_fingerprint, digest

GridPoint = dict[str, Any]
Row = dict[str, Any]
Outcome = dict[str, list[Row]]  # Rows by table name.

FAILED = "failed"  # An outcome with this key is not saved, so that the next run tries it again.
SCORES = "scores"  # The one row under this key holds the scores of a clustering.
DIAGNOSTICS = "diagnostics"  # The one row under this key holds the counts of plugins/diagnostics.py.
MAX_TRIALS = 1_000_000
_KEY_LETTERS = 20  # for a cached result's grid point, and again for its job


@dataclass(frozen=True, eq=False)
class Job:
    """What one method has to do at a grid point. Its result is cached by itself."""

    method: str = ""  # its label, unless the experiment runs no methods
    at: Mapping[str, Any] = field(default_factory=dict)  # the settings that this job varies
    is_timed: bool = False

    @property
    def setting(self) -> str:
        return setting_text(self.at)


Trial = Callable[[Any, GridPoint, Sequence[Job]], Iterator[Outcome]]


class Task(NamedTuple):
    """The jobs of a task share its grid point's data."""

    grid_point: GridPoint
    jobs: Sequence[Job] = (Job(),)
    trial: Trial | None = None  # unless it is the plan's


@dataclass(frozen=True)
class Plan:
    settings: Settings
    trial: Trial  # Called as trial(shared, grid_point, jobs), it yields an outcome for each job.
    shared: Any  # Sent to each worker once.
    tasks: list[Task]
    rows_per_task: int  # At most; this and the next are for the memory check.
    bytes_per_trial: int
    data_fingerprint: str | None = None
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()
    usual_jobs: int | None = None  # unless the user says. None is one for each core.
    earlier_fingerprints: Sequence[str] = ()  # See `Run` for this and the next.
    was_rounded: bool = False
    # It gives a cached result's rows their tables, and the columns that say what they are about. Those are not saved,
    # so a config may reorder them.
    tabulate: Callable[[GridPoint, Job, Outcome], Iterable[tuple[str, list[Row]]]] = lambda grid_point, job, rows: (
        rows.items()
    )

    def __post_init__(self) -> None:
        check_count(len(self.tasks))

    @property
    def run(self) -> Run:
        settings = self.settings
        return Run(
            settings.command,
            settings.recorded(),
            self.data_fingerprint,
            settings.plugin_fingerprint,
            growing=settings.axes,
            earlier_fingerprints=self.earlier_fingerprints,
            was_rounded=self.was_rounded,
        )

    @cached_property
    def keyed_jobs(self) -> list[dict[str, Job]]:
        """For each task, its jobs by their keys. A key stands for all that the cached result depends on."""
        settings = self.settings
        basis = digest(settings.command, self.run.basis, self.data_fingerprint, code_fingerprint())
        identity = cache(settings.method_identity)

        @cache
        def job_key(job: Job) -> str:
            return digest(basis, job.method and identity(job.method), job.method, job.at, job.is_timed)[:_KEY_LETTERS]

        def by_key(task: Task) -> dict[str, Job]:
            grid_point_key = digest(task.grid_point)[:_KEY_LETTERS]
            return {grid_point_key + job_key(job): job for job in task.jobs}

        return [by_key(task) for task in self.tasks]


def check_count(size: int) -> None:
    if size > MAX_TRIALS:
        raise InputError(
            f"The settings ask for {size:,} trials in all; the limit is {MAX_TRIALS:,}. Lower trials, or shorten a "
            "list."
        )


def grid(**axes: Sequence[Any]) -> list[GridPoint]:
    """Every combination, with the last axis changing fastest."""
    check_count(prod(map(len, axes.values())))
    return combinations(axes)


def trial_rng(seed: int, *grid_point: float | str) -> np.random.Generator:
    """Random numbers that depend on the seed and the grid point's values, not on the schedule or the grid."""
    # Twelve digits, so that a last-place difference in 10^(-SNR/20) between platforms changes nothing.
    key = digest(seed, [job if isinstance(job, str) else f"{job + 0:.12g}" for job in grid_point])
    return np.random.default_rng(int(key, 16))


def rows_of(keys: Row, columns: Mapping[str, Iterable[Any]]) -> list[Row]:
    """Equal-length columns as rows of plain Python values, each starting with `keys`."""
    lists = [np.asarray(column).tolist() for column in columns.values()]
    return [keys | dict(zip(columns, values, strict=True)) for values in zip(*lists, strict=True)]
