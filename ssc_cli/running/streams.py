"""What every place to run trials shares. Each yields a task's index and its cached results, as they come."""

from collections.abc import Callable, Generator, Mapping
from itertools import islice
from typing import Any, NamedTuple, NotRequired, TypedDict, TypeVar

import cloudpickle

from ssc_cli.errors import InputError, ModelError, RunError, reason_for
from ssc_cli.plugins.plugin import Plugin
from ssc_cli.results.axes import PAPERS_SIZE
from ssc_cli.running.plan import DIAGNOSTICS, GridPoint, Job, Outcome, Plan, Task, Trial

# All the trials in flight are lost with a worker, so naming one would usually blame the innocent.
WORKER_DIED = "A worker died. Either memory ran out, so try fewer --jobs, or a plug-in's code ended its process."


class CachedResult(TypedDict):
    """One job's finished work, as it is saved."""

    tables: Outcome
    imported: list[str]  # the plug-in's modules that had run
    batch: NotRequired[str]  # of a plug-in's work; see recheck.py


Key = TypeVar("Key")
Item = TypeVar("Item")
Stream = Generator[tuple[int, list[CachedResult]], None, None]


def scores_in(result: CachedResult) -> list[Any]:
    """All its values that a second run must repeat."""
    rows = [row for name, table in result["tables"].items() if name != DIAGNOSTICS for row in table]
    return [value for row in rows for column, value in row.items() if column != "seconds"]


class Work(NamedTuple):
    """What every worker needs of a plan."""

    trial: Trial
    shared: Any
    plugin: Plugin | None

    @classmethod
    def of(cls, plan: Plan) -> "Work":
        return cls(plan.trial, plan.shared, plan.settings.plugin)

    def packed(self) -> bytes:
        """cloudpickle can send a function that was defined in a notebook."""
        try:
            return cloudpickle.dumps(self)
        except Exception as error:  # Each library refuses in its own way.
            raise InputError(
                f"The plug-in cannot be sent to workers: {error}. Put it in a file, or use jobs=1."
            ) from None

    def attempt(self, task: Task) -> list[CachedResult]:
        outcomes: list[Outcome] = []
        try:
            for outcome in (task.trial or self.trial)(self.shared, task.grid_point, task.jobs):
                outcomes.append(outcome)
        except Exception as error:
            raise RunError(_failure(task.grid_point, task.jobs[len(outcomes)], error)) from error
        imported = sorted(self.plugin.imported) if self.plugin else []
        return [CachedResult(tables=outcome, imported=imported) for outcome in outcomes]

    def attempt_each(self, tasks: list[Task]) -> list[list[CachedResult]]:
        return [self.attempt(task) for task in tasks]


def _failure(grid_point: GridPoint, job: Job, error: Exception) -> str:
    unusual = {key: value for key, value in grid_point.items() if PAPERS_SIZE.get(key) != value}
    unusual = unusual.pop("arguments", {}) | unusual
    where = ", ".join(f"{key} {value}" for key, value in unusual.items())
    message = f"The trial with {where} failed: {reason_for(error).rstrip('.')}."
    if not job.method or isinstance(error, ModelError):
        return message
    return f"{message} It was running {job.method}{f' at {job.setting}' if job.at else ''}."


def in_flight(
    pending: Mapping[Key, Item],
    submit: Callable[[Item], Any],
    wait_for_any: Callable[[list[Any]], Any],
    window: int,
    meanwhile: Callable[[Item], Any] | None = None,
) -> Generator[tuple[Key, Any], None, None]:
    """Keep a window of trials in flight, so that a huge grid is never queued whole.

    While none of them is done, `meanwhile` runs other trials in this process.
    """
    waiting = iter(pending)
    running = dict[Any, Key]()
    while True:
        for index in islice(waiting, window - len(running)):
            running[submit(pending[index])] = index
        if not running:
            return
        if meanwhile:
            for index in waiting:
                yield index, meanwhile(pending[index])
                if any(future.done() for future in running):
                    break
        for future in wait_for_any(list(running)):
            index = running.pop(future)
            yield index, future.result()
