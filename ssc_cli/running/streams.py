"""What every place to run trials shares. Each yields (index, outcome) as it comes."""

from collections.abc import Callable, Generator
from itertools import islice
from typing import Any

from ssc_cli.errors import RunError, reason_for
from ssc_cli.running.plan import METHODS, Cell, Outcome, Trial

Stream = Generator[tuple[int, Outcome], None, None]

# All the trials in flight are lost with a worker, so naming one would usually blame the innocent.
WORKER_DIED = "A worker died. Either memory ran out, so try fewer --jobs, or a plug-in's code ended its process."


def attempt(trial: Trial, shared: Any, cell: Cell) -> Outcome:
    try:
        return trial(shared, cell)
    except Exception as error:
        where = ", ".join(f"{key} {value}" for key, value in cell.items() if key != METHODS)
        raise RunError(f"The trial with {where} failed: {reason_for(error)}") from error


def in_flight(
    pending: dict[int, Cell],
    submit: Callable[[Cell], Any],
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
