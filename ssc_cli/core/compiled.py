"""Compiling loops with Numba, once for each install."""

import hashlib
import os
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar

import numba
from filelock import FileLock
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import register_jitable
from platformdirs import user_cache_path

from ssc_cli.errors import notices

Function = TypeVar("Function", bound=Callable[..., Any])
# Kernels never allocate, so they need not count references.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_NOTICE = "Compiling the numerical core for this machine. It takes some seconds, and later runs reuse it."
_PATIENCE = 60  # seconds; far longer than any kernel takes to compile


@cache
def cache_folder() -> Path | None:
    """The first writable place. Its name follows all our kernels, since Numba misses an edit to a callee's file."""
    here = Path(__file__).parent
    sources = (path.read_bytes() for path in sorted(here.glob("*.py")))
    compiled = b"".join(text for text in sources if b"@kernel" in text or b"numba" in text)
    name = f"kernels-{hashlib.sha256(compiled).hexdigest()[:12]}"
    chosen = [Path(os.environ["NUMBA_CACHE_DIR"])] if os.environ.get("NUMBA_CACHE_DIR") else []
    for home in (*chosen, here / "__pycache__", user_cache_path("ssc-repro")):
        with suppress(OSError):
            (folder := home / name).mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


@cache
def _lock(folder: Path, process: int) -> FileLock:
    return FileLock(folder / "lock")


class _Announcer(event.Listener):
    def on_start(self, compiling: event.Event) -> None:
        if compiling.data["dispatcher"].py_func.__module__.startswith("ssc_cli."):
            _announce()

    def on_end(self, compiling: event.Event) -> None:
        pass


@cache
def _announce() -> None:
    if folder := cache_folder():
        marker = folder / "announced"  # So that the workers of one run say it once between them.
        with suppress(OSError):
            if marker.exists() and time.time() - marker.stat().st_mtime < _PATIENCE:
                return
            marker.touch()
    over_progress_bar = "\r" if sys.stderr and sys.stderr.isatty() else ""
    notices.warning(over_progress_bar + _NOTICE)


event.register("numba:compile", _Announcer())


def kernel(function: Function) -> Function:
    """Compile `function` on first use, or load it from the cache. It runs without the GIL."""
    folder, usual = cache_folder(), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder)
    try:
        compiled: Any = numba.njit(cache=folder is not None, nogil=True, **_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = usual
    if folder and hasattr(compiled, "compile"):  # It has none under NUMBA_DISABLE_JIT.
        compiled.compile = _in_turn(compiled, folder)
    return compiled


def _in_turn(compiled: Any, folder: Path) -> Callable[[Any], Any]:
    """One process compiles; the others wait, and then find it cached."""
    load_or_compile = compiled.compile

    @wraps(load_or_compile)
    def locked(signature: Any) -> Any:
        with global_compiler_lock:
            compiled.targetctx.refresh()  # Numba's own start-up takes a second, for which no other process need wait.
        with ExitStack() as stack:
            with suppress(OSError, NotImplementedError):  # Without locks, each process compiles for itself.
                stack.enter_context(_lock(folder, os.getpid()).acquire(timeout=_PATIENCE))
            return load_or_compile(signature)

    return locked


def kernel_part(function: Function) -> Function:
    """A function that is compiled into the kernels that call it."""
    return register_jitable(forceinline=True, **_OPTIONS)(function)
