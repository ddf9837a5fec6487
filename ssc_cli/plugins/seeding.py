"""All of a plug-in's random numbers follow the seed, wherever it keeps its generators."""

import random
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any

import numpy as np

from ssc_cli.core.native.numba_private import random_state_kept, seed_compiled_code

_GENERATORS = (
    np.random.Generator,
    np.random.BitGenerator,
    np.random.SeedSequence,
    np.random.RandomState,
    random.Random,
)


@contextmanager
def seeding(held: Iterable[Any] = ()) -> Iterator[Callable[[int], None]]:
    """It yields a function that seeds the global generators and those among `held`. Afterwards they are as they were.

    A generator that lasts from call to call would make a trial depend on those that its worker did before.
    """
    generators = [each for each in held if isinstance(each, _GENERATORS)]
    generators = [each.bit_generator if isinstance(each, np.random.Generator) else each for each in generators]
    with ExitStack() as undo:
        undo.callback(random.setstate, random.getstate())
        undo.callback(np.random.set_state, np.random.get_state())  # noqa: NPY002
        undo.enter_context(random_state_kept())
        # NumPy asks this function for entropy when a generator is made without a seed.
        entropy: Any = np.random.bit_generator
        undo.callback(setattr, entropy, "randbits", getattr(entropy, "randbits", None))
        entropy.randbits = random.getrandbits
        for generator in generators:
            if isinstance(generator, np.random.BitGenerator):
                undo.callback(setattr, generator, "state", generator.state)
                undo.callback(_start_again, generator, generator.seed_seq)
            elif isinstance(generator, np.random.SeedSequence):
                undo.callback(_skip_children, generator, generator.n_children_spawned)
            elif isinstance(generator, np.random.RandomState):
                undo.callback(generator.set_state, generator.get_state())
        yield partial(_reseed, generators)


def _reseed(generators: list[Any], seed: int) -> None:
    random.seed(seed)
    for_numpy = random.getrandbits(32)
    np.random.seed(for_numpy)  # noqa: NPY002
    seed_compiled_code(for_numpy + 1)
    for generator in generators:
        if isinstance(generator, np.random.BitGenerator):
            _start_again(generator, random.getrandbits(64))
        elif isinstance(generator, np.random.SeedSequence):
            _skip_children(generator, for_numpy // 2)
        else:
            generator.seed(random.getrandbits(32))


def _start_again(bits: Any, seed: Any) -> None:
    """Setting its state would not reach the children that it spawns."""
    bits.__init__(seed)


def _skip_children(sequence: Any, count: int) -> None:
    sequence.__init__(**sequence.state | {"n_children_spawned": count})
