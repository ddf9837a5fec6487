"""Compiling loops with Numba, once for each install."""

import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core import event
from numba.extending import register_jitable

from ssc_cli.core.native.cache import PATIENCE, GuardedCache, cache_folder
from ssc_cli.core.native.numba_private import without_reference_counts, wrap_cache
from ssc_cli.errors import waiting

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True, **without_reference_counts()}
_NOTICE = "Compiling for this machine. That takes some seconds, and later runs reuse it."
_caches: dict[Callable[..., Any], GuardedCache] = {}  # by the kernel's Python function


def kernel(function: Function) -> Function:
    """Compile `function` on first use, or load it from the cache. It runs without the GIL."""
    if numba.config.DISABLE_JIT:
        return function
    folder = cache_folder()
    if folder is not None:
        compiled = _cached_in(folder, function)
        if compiled is not None:
            return compiled
    return numba.njit(nogil=True, **_OPTIONS)(function)


def kernel_part(function: Function) -> Function:
    """A function that is compiled into the kernels that call it."""
    return register_jitable(forceinline=True, **_OPTIONS)(function)


def _cached_in(folder: Path, function: Function) -> Function | None:
    """None if Numba will not keep it in that folder, or will not let us guard it there."""
    usual = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder)
    try:
        compiled: Any = numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
    except (OSError, RuntimeError):
        return None
    finally:
        numba.config.CACHE_DIR = usual

    def guard(inner: Any) -> GuardedCache:
        module = function.__module__.rpartition(".")[2]
        _caches[function] = GuardedCache(inner, f"{module}.{function.__name__}", folder)
        return _caches[function]

    if wrap_cache(compiled, guard) and Path(compiled.stats.cache_path).is_relative_to(folder):
        return compiled
    return None


class _Watcher(event.Listener):
    """Numba tells every listener of all that the process compiles, and other people's functions must pass untouched."""

    def on_start(self, compiling: event.Event) -> None:
        if _our_function(compiling):
            _announce()

    def on_end(self, compiling: event.Event) -> None:
        function = _our_function(compiling)
        if function not in _caches:
            return
        has_failed = tuple(compiling.data["args"]) not in compiling.data["dispatcher"].signatures  # As after Ctrl-C.
        if has_failed:
            _caches[function].end_turn()  # Nothing will be saved, so nobody should wait for it.


def _our_function(compiling: event.Event) -> Any:
    """None for anyone else's. A generated function may have no module at all."""
    function = getattr(compiling.data["dispatcher"], "py_func", None)
    module = getattr(function, "__module__", None) or ""
    return function if module.startswith("ssc_cli.") else None


event.register("numba:compile", _Watcher())


@cache
def _announce() -> None:
    if _another_process_announced():
        return
    is_over_progress_bar = sys.stderr is not None and sys.stderr.isatty()
    waiting.warning("\r" + _NOTICE if is_over_progress_bar else _NOTICE)


def _another_process_announced() -> bool:
    """So that the workers of one run say it once between them."""
    folder = cache_folder()
    if folder is None:
        return False
    marker = folder / "announced"
    with suppress(OSError):
        if marker.exists() and time.time() - marker.stat().st_mtime < PATIENCE:
            return True
        marker.touch()
    return False
