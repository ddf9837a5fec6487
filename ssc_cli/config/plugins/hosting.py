"""What a plug-in's code runs in: its prints go to stderr, and its random numbers follow from the run's seed."""

import os
import random
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress
from types import ModuleType
from typing import Any

import numpy as np

_ONE_AT_A_TIME = threading.RLock()  # Both belong to the whole process, and a Dask worker may have several threads.
_STDOUT = 1
_STDERR = 2


@contextmanager
def hosted() -> Iterator[None]:
    """Afterwards the process is as it was."""
    with _ONE_AT_A_TIME, ExitStack() as undo:
        _print_to_stderr(undo)
        undo.callback(random.setstate, random.getstate())
        undo.callback(np.random.set_state, np.random.get_state())  # noqa: NPY002
        # NumPy asks this function for entropy when a generator is made without a seed.
        seeding: Any = np.random.bit_generator
        undo.callback(setattr, seeding, "randbits", getattr(seeding, "randbits", None))
        seeding.randbits = random.getrandbits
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


def generators_in(modules: Iterable[ModuleType]) -> list[Any]:
    """A generator that lasts from call to call would make a trial depend on those that its worker did before."""
    kinds = (np.random.Generator, np.random.RandomState, random.Random)
    return [value for module in modules for value in vars(module).values() if isinstance(value, kinds)]


def reseed(seed: int, generators: Iterable[Any] = ()) -> None:
    random.seed(seed)
    np.random.seed(random.getrandbits(32))  # noqa: NPY002
    for generator in generators:
        if isinstance(generator, np.random.Generator):
            bits = generator.bit_generator
            bits.state = type(bits)(random.getrandbits(64)).state
        else:
            generator.seed(random.getrandbits(32))
