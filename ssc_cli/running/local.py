"""Trials in this process, or in processes on this machine. joblib's loky starts those, and never forks."""

import ctypes
import gc
import multiprocessing
import os
import pickle
import signal
import sys
import tempfile
import threading
import time
import warnings
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import partial
from multiprocessing import resource_tracker
from pathlib import Path
from typing import Any

import psutil
from joblib.externals.loky import ProcessPoolExecutor

from ssc_cli.core.native.memory import keep_the_heap, share_memory
from ssc_cli.core.native.threads import ONE_THREAD, confine_to_one_thread, environment_set
from ssc_cli.errors import RunError, waiting
from ssc_cli.results.folder import naming
from ssc_cli.running.plan import Plan, Task
from ssc_cli.running.streams import WORKER_DIED, CachedResult, Stream, Work, in_flight

_QUEUED_PER_WORKER = 2  # No more than loky hands on at once; see `_stop`.
_WATCH_SECONDS = 0.2
_HANDING_ON_SECONDS = 2
_PACING_SECONDS = 0.5  # Before this, the pace is mostly that of loading the kernels.
_WORTH_WORKERS_SECONDS = 4  # of remaining work. A worker takes about half of that to start.
_BATCH_SECONDS = 0.15
_SAFE_PATH = {"PYTHONSAFEPATH": "1"}  # Or else a signal.py in the current folder would replace Python's own.


def run_here(plan: Plan, pending: dict[int, Task]) -> Stream:
    with confine_to_one_thread():
        for index, task in pending.items():
            yield index, Work.of(plan).attempt(task)


def run_as_needed(plan: Plan, pending: dict[int, Task], cores: int) -> Stream:
    """Begin in this process, and start workers once the pace shows that the remaining trials will repay them."""
    remaining = dict(pending)
    started = time.perf_counter()
    with closing(run_here(plan, pending)) as stream:
        for done, (index, results) in enumerate(stream, 1):
            yield index, results
            del remaining[index]
            spent = time.perf_counter() - started
            pace = spent / done
            if spent > _PACING_SECONDS and len(remaining) > 1 and pace * len(remaining) > _WORTH_WORKERS_SECONDS:
                break
        else:
            return
    # A plug-in's trials go singly, so that one which ends its process takes no finished trial with it.
    batch_size = 1 if plan.settings.plugin else max(int(_BATCH_SECONDS / pace), 1)
    yield from run_in_processes(plan, remaining, min(cores, len(remaining)), batch_size)


_work: Work  # in a worker


def _start_worker(parcel: Path, parent: int, processes: int, is_quiet: bool) -> None:
    global _work
    threading.Thread(target=_exit_with, args=(parent, parcel), daemon=True).start()
    del os.environ["PYTHONSAFEPATH"]  # A script that a plug-in starts must still find its own modules.
    try:
        with parcel.open("rb") as file:
            _work = pickle.load(file)
    except FileNotFoundError:  # The run has already ended.
        os._exit(1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The command hears Ctrl-C, and ends its workers.
    multiprocessing.set_start_method(None, force=True)  # loky has made itself the default, which a plug-in cannot use.
    waiting.disabled = is_quiet
    share_memory(processes)
    keep_the_heap()
    confine_to_one_thread()
    gc.freeze()  # The libraries' objects are no garbage, and searching them is slow.


def _exit_with(parent: int, parcel: Path) -> None:
    """Even a parent that was killed outright leaves no worker behind, and no copy of its data."""
    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(parent)
        while process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_WATCH_SECONDS)
    with suppress(OSError):
        parcel.unlink()
    os._exit(1)


def _attempt_in_worker(batch: list[Task]) -> list[list[CachedResult]]:
    return _work.attempt_each(batch)


@contextmanager
def _packed(plan: Plan) -> Iterator[Path]:
    """The data goes through a file. Down a pipe, each worker's start would wait for the last one to read it."""
    descriptor, name = tempfile.mkstemp(prefix="ssc-repro-")
    parcel = Path(name)
    try:
        with naming(parcel), os.fdopen(descriptor, "wb") as file:
            file.write(Work.of(plan).packed())
        yield parcel
    finally:
        parcel.unlink(missing_ok=True)


@contextmanager
def _ctrl_c_blocked(starts_workers: bool) -> Iterator[None]:
    """Ctrl-C waits, so that no worker is left half started. A worker inherits the mask, and never hears it."""
    with ExitStack() as after:
        if threading.current_thread() is threading.main_thread() and (usual := signal.getsignal(signal.SIGINT)):
            held = after.enter_context(ExitStack())
            after.callback(signal.signal, signal.SIGINT, usual)
            signal.signal(signal.SIGINT, lambda *_: held.callback(signal.raise_signal, signal.SIGINT))
        if sys.platform != "win32":
            resource_tracker.ensure_running()  # Its start would lift the mask.
            before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
            after.callback(signal.pthread_sigmask, signal.SIG_SETMASK, before)
        elif starts_workers:  # Windows has no mask, but a worker inherits this way of ignoring Ctrl-C.
            ignore_ctrl_c = partial(ctypes.windll.kernel32.SetConsoleCtrlHandler, None)
            ignore_ctrl_c(True)
            after.callback(ignore_ctrl_c, False)
        yield


def _wait_for_any(futures: list[Future[Any]]) -> set[Future[Any]]:
    return wait(futures, None, FIRST_COMPLETED).done


def _stop(pool: ProcessPoolExecutor, latest: Iterable[Future[Any]]) -> None:
    """loky's own thread ends in a traceback if it kills the workers before it has handed on every task."""
    deadline = time.monotonic() + _HANDING_ON_SECONDS
    for future in latest:
        while not (future.running() or future.done() or time.monotonic() > deadline):
            time.sleep(0.005)
    pool.shutdown(kill_workers=True)


def run_in_processes(plan: Plan, pending: dict[int, Task], processes: int, batch_size: int = 1) -> Stream:
    """An error ends all the workers at once.

    Trials that are short enough to go in batches cannot keep a worker waiting for long, so this process then runs
    some of them itself, in place of one worker.
    """
    indices = list(pending)
    groups = [tuple(indices[first : first + batch_size]) for first in range(0, len(indices), batch_size)]
    batches = {group: [pending[index] for index in group] for group in groups}
    meanwhile = Work.of(plan).attempt_each if batch_size > 1 else None
    workers = processes - 1 if meanwhile else processes
    with ExitStack() as stack:
        stack.enter_context(confine_to_one_thread())
        start = (stack.enter_context(_packed(plan)), os.getpid(), processes, waiting.disabled)
        stack.enter_context(environment_set(_SAFE_PATH))  # loky's own helper processes need it too.
        stack.enter_context(warnings.catch_warnings())
        warnings.filterwarnings("ignore", "A worker stopped")  # loky renews one whose memory has grown.
        pool = ProcessPoolExecutor(workers, initializer=_start_worker, initargs=start, env=ONE_THREAD)
        latest: deque[Future[Any]] = deque(maxlen=1)

        def submit(batch: list[Task]) -> Future[Any]:
            with _ctrl_c_blocked(starts_workers=not latest):
                latest.append(pool.submit(_attempt_in_worker, batch))
            return latest[0]

        try:
            for group, results in in_flight(batches, submit, _wait_for_any, workers * _QUEUED_PER_WORKER, meanwhile):
                yield from zip(group, results, strict=True)
        except BaseException as error:
            _stop(pool, latest)
            if isinstance(error, BrokenExecutor):
                raise RunError(WORKER_DIED) from error
            raise
        pool.shutdown()
