"""Threads over blocks of rows, within the caller's limit on BLAS threads."""

import math
import os
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from functools import cache
from itertools import pairwise
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

from ssc_cli.core.native.blas import allowed_threads, one_blas_thread

Block = TypeVar("Block")
Result = TypeVar("Result")

_MAX_HELPERS = 1024  # Only as many are started as are ever needed at once.
_WORTH_SHARING = 100  # rows; fewer are done before a second thread has woken
# A library reads its variable when it loads, which may be after the limit on those already loaded was set.
ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "BLIS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_current = threading.local()  # It has `abandoned` in a thread that is running a block.
_confined = False


@cache
def _helpers() -> ThreadPoolExecutor:
    """Kept between calls: starting a thread takes a tenth as long as coding the paper's 450 points."""
    return ThreadPoolExecutor(_MAX_HELPERS, "ssc-repro")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_helpers.cache_clear)


def thread_count() -> int:
    """As many as BLAS may use, so `OMP_NUM_THREADS` and `threadpool_limits` govern our threads too."""
    is_in_a_block = hasattr(_current, "abandoned")
    if _confined or is_in_a_block:
        return 1
    return allowed_threads()


def confine_to_one_thread() -> ExitStack:
    """For a process that runs trials: more threads would oversubscribe the cores and reorder BLAS's sums."""
    undo = ExitStack()
    loaded = ThreadpoolController()
    undo.callback(_free_later_libraries, loaded, allowed_threads())
    undo.enter_context(loaded.limit(limits=1))
    undo.enter_context(environment_set(ONE_THREAD))
    undo.callback(_set_confined, _confined)
    _set_confined(True)
    return undo


def _free_later_libraries(loaded: ThreadpoolController, threads: int) -> None:
    earlier = {library.filepath for library in loaded.lib_controllers}
    for library in ThreadpoolController().lib_controllers:
        if library.filepath not in earlier:
            library.set_num_threads(threads)


@contextmanager
def environment_set(values: Mapping[str, str]) -> Iterator[None]:
    before = {name: os.environ[name] for name in values if name in os.environ}
    os.environ.update(values)
    try:
        yield
    finally:
        for name in values:
            os.environ.pop(name, None)
        os.environ.update(before)


def _set_confined(confined: bool) -> None:
    global _confined
    _confined = confined


def stop_if_abandoned() -> None:
    """For a long block to call now and then, so that Ctrl-C need not wait for its end."""
    if hasattr(_current, "abandoned") and _current.abandoned.is_set():
        raise CancelledError


def map_blocks(work: Callable[[Block], Result], blocks: Sequence[Block]) -> list[Result]:
    """`work` on each block. BLAS gets one thread a block, so the cores are not oversubscribed."""
    threads = thread_count()
    if threads == 1:
        return [work(block) for block in blocks]
    results: list[Any] = [None] * len(blocks)
    waiting = iter(range(len(blocks)))
    abandoned = threading.Event()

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

    with one_blas_thread():
        helper_count = min(threads, len(blocks)) - 1
        helpers = [_helpers().submit(take_blocks) for _ in range(helper_count)]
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


def split_rows(rows: range, most: int) -> list[range]:
    """Even blocks of at most `most` rows, as many for one thread as for another."""
    count = len(rows)
    if count == 0:
        return []
    threads = thread_count() if count > _WORTH_SHARING else 1
    blocks_each = math.ceil(count / (max(most, 1) * threads))
    blocks = min(blocks_each * threads, count)
    edges = [count * block // blocks for block in range(blocks + 1)]
    return [rows[start:stop] for start, stop in pairwise(edges)]
