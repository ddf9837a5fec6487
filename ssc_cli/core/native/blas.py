"""BLAS's own threads: how many it may use, and keeping it to one while ours are at work."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from threadpoolctl import ThreadpoolController

_lock = threading.Lock()
_limit_before: int | None = None  # Set while some thread has lowered the limit.


@cache
def _libraries() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")


@cache
def _no_libraries() -> ThreadpoolController:
    return _libraries().select(user_api="none")


def allowed_threads() -> int:
    """The user's limit, even while we have lowered it."""
    with _lock:
        return _limit_before or _present_limit()


def _present_limit() -> int:
    libraries = _libraries().lib_controllers
    if libraries:
        return min(library.num_threads for library in libraries)
    # No BLAS can be asked, as with Apple's Accelerate.
    asked = os.environ.get("OMP_NUM_THREADS", "")
    if asked.isdecimal() and int(asked) > 0:
        return int(asked)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """The limit is the whole process's, and only the thread that lowered it is allowed to restore it.

    So the first caller does both, and a caller that overlaps with it does neither.
    """
    global _limit_before
    with _lock:
        is_first = _limit_before is None
        if is_first:
            _limit_before = _present_limit()
    if not is_first:
        yield
        return
    libraries = _libraries().lib_controllers
    limits = [library.num_threads for library in libraries]
    # A real `limit` takes a twentieth as long as coding the paper's 450 points. This empty one is quick, and on
    # leaving it still hands back threadpoolctl's right to set limits, which the user's other threads may want.
    with _no_libraries().limit():
        try:
            for library in libraries:
                library.set_num_threads(1)
            yield
        finally:
            for library, limit in zip(libraries, limits, strict=True):
                library.set_num_threads(limit)
            _limit_before = None


def _start_afresh() -> None:
    """A forked child has none of its parent's other threads, so nothing that they held may stay held."""
    global _lock, _limit_before
    _lock = threading.Lock()
    _limit_before = None


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_start_afresh)
