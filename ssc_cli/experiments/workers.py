"""Where trials run: here, in local processes, or on a Dask cluster. Each yields (index, outcome) as it comes."""

import multiprocessing
import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Generator
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Future,
    ProcessPoolExecutor,
    wait,
)
from functools import cache
from itertools import islice
from typing import Any

from ssc_cli.core.memory import share_memory
from ssc_cli.core.threads import confine_to_one_thread
from ssc_cli.errors import InputError, RunError
from ssc_cli.experiments.plan import Cell, Outcome, Plan, Trial
from ssc_cli.results.provenance import code_fingerprint

Stream = Generator[tuple[int, Outcome], None, None]
_CONNECT_SECONDS = 15
_QUEUED_PER_WORKER = 8
_CLUSTER_WINDOW = 2000


def _named_failure(cell: Cell, reason: object) -> RunError:
    where = ", ".join(f"{key} {value}" for key, value in cell.items())
    return RunError(f"The trial with {where} failed: {reason}")


def _attempt(trial: Trial, shared: Any, cell: Cell) -> Outcome:
    try:
        return trial(shared, cell)
    except Exception as error:
        raise _named_failure(cell, f"{type(error).__name__}: {error}") from error


def run_here(plan: Plan, pending: list[int]) -> Stream:
    with confine_to_one_thread():
        for index in pending:
            yield index, _attempt(plan.trial, plan.shared, plan.cells[index])


def _stream(
    plan: Plan,
    pending: list[int],
    submit: Callable[[Cell], Any],
    wait_for_any: Callable[[list[Any]], Any],
    window: int,
) -> Stream:
    """Keep a window of trials in flight, so that a huge grid is never queued whole."""
    waiting, running = iter(pending), dict[Any, int]()
    while True:
        for index in islice(waiting, window - len(running)):
            running[submit(plan.cells[index])] = index
        if not running:
            return
        for future in wait_for_any(list(running)):
            index = running.pop(future)
            try:
                outcome = future.result()
            except RunError:
                raise
            except Exception as error:
                lost = "a worker died, perhaps for lack of memory" if isinstance(error, BrokenExecutor) else error
                raise _named_failure(plan.cells[index], lost) from error
            yield index, outcome


_shared: Any = None  # In a local worker, the plan's shared data.


def _start_worker(shared: Any, jobs: int) -> None:
    global _shared
    _shared = shared
    share_memory(jobs)
    confine_to_one_thread()
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    """Even a parent that was killed outright leaves no worker behind."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _attempt_locally(trial: Trial, cell: Cell) -> Outcome:
    return _attempt(trial, _shared, cell)


def run_in_processes(plan: Plan, pending: list[int], jobs: int) -> Stream:
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _start_worker, (plan.shared, jobs))

    def submit(cell: Cell) -> Future[Outcome]:
        if sys.platform == "win32":
            return pool.submit(_attempt_locally, plan.trial, cell)
        # A submission may start a worker. It inherits this mask, so Ctrl-C reaches only the parent.
        before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            return pool.submit(_attempt_locally, plan.trial, cell)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)

    try:
        yield from _stream(
            plan,
            pending,
            submit,
            lambda futures: wait(futures, None, FIRST_COMPLETED).done,
            jobs * _QUEUED_PER_WORKER,
        )
    except BaseException as error:
        for worker in set(multiprocessing.active_children()) - others:
            worker.kill()
        if isinstance(error, BrokenExecutor):
            raise RunError("A worker died, perhaps for lack of memory. Try fewer --jobs.") from error
        raise
    finally:
        pool.shutdown()


@cache
def _prepare_remote(expected_code: str) -> None:
    if code_fingerprint() != expected_code:
        raise RunError("A Dask worker has other versions of ssc-repro or of its numerical libraries.")
    share_memory(os.cpu_count() or 1)  # A machine usually has a worker for each core.
    confine_to_one_thread()


def _attempt_remotely(trial: Trial, parcel: "_Parcel", cell: Cell) -> Outcome:
    _prepare_remote(parcel.code)
    return _attempt(trial, parcel.shared, cell)


class _Parcel:
    """Opaque to Dask, which would otherwise take lists and dataclasses apart."""

    def __init__(self, shared: Any) -> None:
        self.shared, self.code = shared, code_fingerprint()

    def deliver(self) -> "_Parcel":
        return self


def run_on_cluster(plan: Plan, pending: list[int], address: str) -> Stream:
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask. In the project's folder, run: pip install '.[dask]'") from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address}: {error}") from None
    with client, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        # A task, not scattered data: each worker fetches it once, and it survives the loss of every worker.
        parcel = client.submit(_Parcel.deliver, _Parcel(plan.shared), pure=False)

        def submit(cell: Cell) -> Any:
            return client.submit(_attempt_remotely, plan.trial, parcel, cell, pure=False)

        def wait_for_any(futures: list[Any]) -> list[Any]:
            while not (done := [future for future in futures if future.done()]):
                time.sleep(0.02)
            return done

        try:
            yield from _stream(plan, pending, submit, wait_for_any, _CLUSTER_WINDOW)
        except (OSError, CancelledError, distributed.client.ClosedClientError) as error:
            raise RunError(f"The connection to the Dask scheduler at {address} was lost.") from error
