"""What a plug-in's code runs in: its prints go to stderr, it has one thread, and its random numbers follow the seed."""

import os
import random
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress
from functools import partial
from types import BuiltinMethodType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import joblib
import numba
import numpy as np
from numba.core.dispatcher import Dispatcher
from threadpoolctl import threadpool_limits

_ONE_AT_A_TIME = threading.RLock()  # All this belongs to the whole process, and a Dask worker may have several threads.
_STDOUT = 1
_STDERR = 2
_GENERATORS = (np.random.Generator, np.random.RandomState, random.Random)
_DEEPEST = 6  # steps from a plug-in's globals to what they hold
_MOST_ITEMS = 1000  # A longer list is data.


@contextmanager
def hosted() -> Iterator[None]:
    """Afterwards the process is as it was."""
    with _ONE_AT_A_TIME, ExitStack() as undo:
        _print_to_stderr(undo)
        undo.enter_context(joblib.parallel_config(backend="sequential"))
        undo.callback(random.setstate, random.getstate())
        undo.callback(np.random.set_state, np.random.get_state())  # noqa: NPY002
        # NumPy asks this function for entropy when a generator is made without a seed.
        entropy: Any = np.random.bit_generator
        undo.callback(setattr, entropy, "randbits", getattr(entropy, "randbits", None))
        entropy.randbits = random.getrandbits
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


def _print_to_stderr(undo: ExitStack) -> None:
    """The descriptor too, for compiled code and child processes."""
    with suppress(OSError, AttributeError):  # A process may have no stdout.
        sys.stdout.flush()
        original = os.dup(_STDOUT)
        undo.callback(os.close, original)
        undo.callback(os.dup2, original, _STDOUT)
        os.dup2(_STDERR, _STDOUT)
    undo.enter_context(redirect_stdout(sys.stderr))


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


def generators_among(held: Iterable[Any]) -> list[Any]:
    """A generator that lasts from call to call would make a trial depend on those that its worker did before."""
    return [each for each in held if isinstance(each, _GENERATORS)]


@contextmanager
def seeding(generators: list[Any]) -> Iterator[Callable[[int], None]]:
    """It yields `reseed` for these generators. They may be a notebook's own, so they are left as they were found."""
    with ExitStack() as undo:
        for generator in generators:
            if isinstance(generator, np.random.Generator):
                undo.callback(setattr, generator.bit_generator, "state", generator.bit_generator.state)
            elif isinstance(generator, np.random.RandomState):
                undo.callback(generator.set_state, generator.get_state())
        yield partial(reseed, generators=generators)


def reseed(seed: int, generators: Iterable[Any] = ()) -> None:
    random.seed(seed)
    np.random.seed(random.getrandbits(32))  # noqa: NPY002
    for generator in generators:
        if isinstance(generator, np.random.Generator):
            bits = generator.bit_generator
            bits.state = type(bits)(random.getrandbits(64)).state
        else:
            generator.seed(random.getrandbits(32))
