"""Trials in this process, or in processes on this machine."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager
from types import ModuleType
from typing import Any

from ssc_cli.core.native.memory import keep_the_heap, share_memory
from ssc_cli.core.native.threads import confine_to_one_thread
from ssc_cli.errors import RunError, waiting
from ssc_cli.running.plan import Cell, Outcome, Plan, Trial
from ssc_cli.running.streams import WORKER_DIED, Stream, attempt, in_flight

_QUEUED_PER_WORKER = 8


def run_here(plan: Plan, pending: dict[int, Cell]) -> Stream:
    with confine_to_one_thread():
        for index, cell in pending.items():
            yield index, attempt(plan.trial, plan.shared, cell)


_shared: Any = None  # In a local worker, the plan's shared data.


def _start_worker(shared: Any, jobs: int, is_quiet: bool) -> None:
    global _shared
    _shared = shared
    waiting.disabled = is_quiet
    share_memory(jobs)
    keep_the_heap()
    confine_to_one_thread()
    gc.freeze()  # The libraries' objects are no garbage, and searching them is slow.
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    """Even a parent that was killed outright leaves no worker behind."""
    parent = multiprocessing.parent_process()
    if parent:
        parent.join()
        os._exit(1)


def _attempt_in_worker(trial: Trial, cell: Cell) -> Outcome:
    return attempt(trial, _shared, cell)


@contextmanager
def _main_module_hidden() -> Iterator[None]:
    """A new worker would first run the user's script again. It needs nothing from there."""
    main = sys.modules["__main__"]
    stand_in = ModuleType("__main__")  # Other threads still find the script's own names in it.
    vars(stand_in).update({name: value for name, value in vars(main).copy().items() if not name.startswith("__")})
    sys.modules["__main__"] = stand_in
    try:
        yield
    finally:
        sys.modules["__main__"] = main


@contextmanager
def _ctrl_c_blocked() -> Iterator[None]:
    """A new worker inherits this mask, so Ctrl-C reaches only the parent."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def run_in_processes(plan: Plan, pending: dict[int, Cell], jobs: int) -> Stream:
    """An error ends all the workers at once."""
    others = set(multiprocessing.active_children())
    # Never fork: the child would inherit the locks that other threads hold, such as the progress bar's, and hang.
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(jobs, context, _start_worker, (plan.shared, jobs, waiting.disabled))

    def submit(cell: Cell) -> Future[Outcome]:
        with _main_module_hidden(), _ctrl_c_blocked():  # A submission may start a worker.
            return pool.submit(_attempt_in_worker, plan.trial, cell)

    def wait_for_any(futures: list[Future[Outcome]]) -> set[Future[Outcome]]:
        return wait(futures, None, FIRST_COMPLETED).done

    try:
        yield from in_flight(pending, submit, wait_for_any, jobs * _QUEUED_PER_WORKER)
    except BaseException as error:
        for worker in set(multiprocessing.active_children()) - others:
            worker.kill()
        if isinstance(error, BrokenExecutor):
            raise RunError(WORKER_DIED) from error
        raise
    finally:
        pool.shutdown()
