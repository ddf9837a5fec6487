"""Threads over blocks of points, within the caller's limit on BLAS threads."""

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController, threadpool_limits

Block = TypeVar("Block")
Result = TypeVar("Result")

_current = threading.local()  # `abandoned`, in a thread that is running a block.
_confined = False


class _BlasLimit:
    """BLAS's limit is the whole process's, so the first caller in lowers it and the last one out restores it."""

    def __init__(self) -> None:
        self._lock, self._callers, self._allowed, self._found = threading.Lock(), 0, 1, list[tuple[Any, int]]()

    def allowed(self) -> int:
        with self._lock:
            return self._allowed if self._callers else _blas_threads()

    @contextmanager
    def lowered(self) -> Iterator[None]:
        with self._lock:
            if not self._callers:
                # Not by `limit`, whose bookkeeping takes a twentieth as long as coding the paper's 450 points.
                self._found = [(pool, pool.num_threads) for pool in _blas().lib_controllers]
                self._allowed = _blas_threads()
                for pool, _ in self._found:
                    pool.set_num_threads(1)
            self._callers += 1
        try:
            yield
        finally:
            with self._lock:
                self._callers -= 1
                if not self._callers:
                    for pool, threads in self._found:
                        pool.set_num_threads(threads)


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")


@cache
def _blas_limit() -> _BlasLimit:
    return _BlasLimit()


@cache
def _helpers() -> ThreadPoolExecutor:
    """Kept between calls: starting a thread takes a tenth as long as coding the paper's 450 points."""
    return ThreadPoolExecutor(1024, "ssc-repro")


_blas_limit()  # Made now, so that two threads cannot each make their own.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_helpers.cache_clear)
    os.register_at_fork(after_in_child=_blas_limit.cache_clear)


def _blas_threads() -> int:
    if pools := _blas().lib_controllers:
        return min(pool.num_threads for pool in pools)
    # No BLAS that can be asked, as with Apple's Accelerate.
    asked = os.environ.get("OMP_NUM_THREADS", "")
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return int(asked) if asked.isdecimal() and int(asked) else cores


def thread_count() -> int:
    """As many as BLAS may use, so `OMP_NUM_THREADS` and `threadpool_limits` govern our threads too."""
    return 1 if _confined or hasattr(_current, "abandoned") else _blas_limit().allowed()


def confine_to_one_thread() -> ExitStack:
    """For a process that runs trials: more threads would oversubscribe the cores and reorder BLAS's sums."""
    global _confined
    undo = ExitStack()
    undo.enter_context(threadpool_limits(1))
    undo.callback(globals().update, _confined=_confined)
    _confined = True
    return undo


def stop_if_abandoned() -> None:
    """For a long block to call now and then, so that Ctrl-C need not wait for its end."""
    if hasattr(_current, "abandoned") and _current.abandoned.is_set():
        raise CancelledError


def map_blocks(work: Callable[[Block], Result], blocks: Sequence[Block]) -> list[Result]:
    """`work` on each block. BLAS gets one thread a block, so the cores are not oversubscribed."""
    if (threads := thread_count()) == 1:
        return [work(block) for block in blocks]
    results: list[Any] = [None] * len(blocks)
    waiting, abandoned = iter(range(len(blocks))), threading.Event()

    def take_blocks() -> None:
        _current.abandoned = abandoned
        try:
            for index in waiting:
                stop_if_abandoned()
                results[index] = work(blocks[index])
        except CancelledError:
            pass  # The thread that failed reports why.
        except BaseException:
            abandoned.set()
            raise
        finally:
            del _current.abandoned

    with _blas_limit().lowered():
        helpers = [_helpers().submit(take_blocks) for _ in range(min(threads, len(blocks)) - 1)]
        try:
            take_blocks()
            for helper in helpers:
                if not helper.cancel():  # One that has not woken yet has nothing left to do.
                    helper.result()
        except BaseException:
            abandoned.set()
            wait([helper for helper in helpers if not helper.cancel()])
            raise
    return results


def split_rows(end: int, most: int, start: int | None = None) -> list[range]:
    """Even blocks of at most `most` rows, as many for one thread as for another."""
    count = end - (start := start or 0)
    threads = thread_count() if count > 100 else 1
    pieces = min(-(-count // (max(most, 1) * threads)) * threads, count)
    return [range(start + count * piece // pieces, start + count * (piece + 1) // pieces) for piece in range(pieces)]
