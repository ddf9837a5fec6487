"""What every place to run trials shares. Each yields a task's index and its pieces, as they come."""

import pickle
from collections.abc import Callable, Generator
from itertools import islice
from typing import Any, NotRequired, TypedDict

import cloudpickle

from ssc_cli.config.plugins import habits
from ssc_cli.errors import InputError, RunError, reason_for
from ssc_cli.running.plan import Outcome, Plan, Task, Trial

# All the trials in flight are lost with a worker, so naming one would usually blame the innocent.
WORKER_DIED = "A worker died. Either memory ran out, so try fewer --jobs, or a plug-in's code ended its process."


class Piece(TypedDict):
    """One part's finished work, as it is saved."""

    tables: Outcome
    habits: dict[str, int]
    batch: NotRequired[str]  # of a plug-in's work; see recheck.py


Stream = Generator[tuple[int, list[Piece]], None, None]


def packed(plan: Plan) -> bytes:
    """What every worker needs. cloudpickle can send a function that was defined in a notebook."""
    try:
        return cloudpickle.dumps((plan.trial, plan.shared))
    except (TypeError, pickle.PicklingError) as error:
        raise InputError(f"The plug-in cannot be sent to workers: {error}. Put it in a file, or use one job.") from None


def attempt(trial: Trial, shared: Any, task: Task) -> list[Piece]:
    pieces = []
    try:
        with habits.counting() as seen:
            for outcome in trial(shared, task.cell, task.parts):
                pieces.append(Piece(tables=outcome, habits=dict(seen)))
                seen.clear()
    except Exception as error:
        where = ", ".join(f"{key} {value}" for key, value in task.cell.items())
        raise RunError(f"The trial with {where} failed: {reason_for(error)}") from error
    return pieces


def in_flight(
    pending: dict[int, Task],
    submit: Callable[[Task], Any],
    wait_for_any: Callable[[list[Any]], Any],
    window: int,
) -> Stream:
    """Keep a window of trials in flight, so that a huge grid is never queued whole."""
    waiting = iter(pending)
    running = dict[Any, int]()
    while True:
        for index in islice(waiting, window - len(running)):
            running[submit(pending[index])] = index
        if not running:
            return
        for future in wait_for_any(list(running)):
            index = running.pop(future)
            yield index, future.result()
