"""What a plug-in's code runs in: its prints go to stderr, and it has one thread."""

import os
import sys
import tempfile
import threading
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, partial
from types import BuiltinMethodType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any, TextIO

import joblib
import numba
from numba.core.dispatcher import Dispatcher
from threadpoolctl import threadpool_limits

_ONE_AT_A_TIME = threading.RLock()  # All this belongs to the whole process, and a Dask worker may have several threads.
_DESCRIPTORS = {"stdout": 1, "stderr": 2}
_LAST_LINES = 30
_DEEPEST = 6  # steps from a plug-in's globals to what they hold
_MOST_ITEMS = 1000  # A longer list is data.


@contextmanager
def hosted(is_quiet: bool) -> Iterator[None]:
    """Afterwards the process is as it was."""
    with _ONE_AT_A_TIME, ExitStack() as undo:
        undo.enter_context(
            _output_held_back() if is_quiet else _redirected("stdout", sys.stderr, _DESCRIPTORS["stderr"])
        )
        undo.enter_context(joblib.parallel_config(backend="sequential"))
        yield


@contextmanager
def one_numba_thread(held: Iterable[Any]) -> Iterator[None]:
    """Asking Numba about its threads starts them, so that is only for a plug-in that has a parallel loop."""
    with ExitStack() as undo:
        if any(isinstance(each, Dispatcher) and each.targetoptions.get("parallel") for each in held):
            undo.callback(numba.set_num_threads, numba.get_num_threads())
            numba.set_num_threads(1)
            undo.enter_context(threadpool_limits(1))  # Starting them lifts the limit on the OpenMP that Numba uses.
        yield


@contextmanager
def _redirected(name: str, target: TextIO, descriptor: int) -> Iterator[None]:
    """The stream's descriptor too, for compiled code and child processes."""
    stream = getattr(sys, name)
    with ExitStack() as undo:
        with suppress(OSError, AttributeError):  # A process may have no such stream.
            stream.flush()
            original = os.dup(_DESCRIPTORS[name])
            undo.callback(os.close, original)
            undo.callback(os.dup2, original, _DESCRIPTORS[name])
            undo.callback(stream.flush)
            os.dup2(descriptor, _DESCRIPTORS[name])
        undo.callback(setattr, sys, name, stream)
        setattr(sys, name, target)
        yield


@contextmanager
def _output_held_back() -> Iterator[None]:
    """Its end is shown if the plug-in fails."""
    file = _scratch_file()
    file.seek(0)
    file.truncate()
    try:
        with _redirected("stdout", file, file.fileno()), _redirected("stderr", file, file.fileno()):
            yield
    except Exception:
        file.seek(0)
        for line in deque(file, _LAST_LINES):
            print(line.rstrip(), file=sys.stderr)
        raise


@cache
def _scratch_file() -> TextIO:
    """It stays open, since a logger that is set up as the plug-in loads keeps the stream that it finds."""
    return tempfile.TemporaryFile("a+", 1, "utf-8", errors="replace")


def held_by(roots: Iterable[Any]) -> list[Any]:
    """The objects that last from call to call: globals, default arguments, closures, attributes and their items."""
    found = {id(root): root for root in roots}
    newest = list(found.values())
    for _ in range(_DEEPEST):
        inner = {id(each): each for holder in newest for each in _contents(holder) if id(each) not in found}
        found |= inner
        newest = list(inner.values())
    return list(found.values())


def _contents(holder: Any) -> list[Any]:
    """Only the user's own code is opened. A library's has too much in it."""
    if isinstance(holder, dict | list | tuple):
        items = holder.values() if isinstance(holder, dict) else holder
        return list(items) if len(holder) <= _MOST_ITEMS else []
    if isinstance(holder, partial):
        return [holder.func, *holder.args, *holder.keywords.values()]
    if isinstance(holder, MethodType | BuiltinMethodType):
        return [holder.__self__, getattr(holder, "__func__", None)]
    if isinstance(holder, Dispatcher | ModuleType):
        return []
    if isinstance(holder, FunctionType):
        return _held_by_function(holder)
    kind = holder if isinstance(holder, type) else type(holder)
    is_the_users = not _is_a_librarys(sys.modules.get(kind.__module__))
    return [*getattr(holder, "__dict__", {}).values(), kind] if is_the_users else []


def _held_by_function(function: FunctionType) -> list[Any]:
    held = [*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values(), *vars(function).values()]
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # It is not filled yet.
            held.append(cell.cell_contents)
    if not _is_a_librarys(sys.modules.get(function.__module__)):
        held += [function.__globals__.get(name) for name in _names_in(function.__code__)]
    return held


def _names_in(code: CodeType) -> list[str]:
    inner = [name for each in code.co_consts if isinstance(each, CodeType) for name in _names_in(each)]
    return [*code.co_names, *inner]


def _is_a_librarys(module: ModuleType | None) -> bool:
    if module is None or module.__name__ == "__main__":
        return False
    is_installed = "-packages" in (getattr(module, "__file__", None) or "")
    return is_installed or module.__name__.partition(".")[0] in sys.stdlib_module_names
