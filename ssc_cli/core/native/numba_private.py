"""The only private names of Numba that we use. We do without one that is gone."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from typing import Any

with suppress(ImportError):
    _helperlib: Any = import_module("numba._helperlib")
with suppress(ImportError):
    from numba.core import cpu


def without_reference_counts() -> dict[str, bool]:
    """The compiler's option that stops it counting references to arrays, which kernels never allocate."""
    with suppress(NameError, AttributeError):
        if hasattr(cpu.CPUTargetOptions, "_nrt"):
            return {"_nrt": False}
    return {}


def wrap_cache(dispatcher: Any, wrap: Callable[[Any], Any]) -> bool:
    """Put `wrap(cache)` in place of a compiled function's cache. Returns whether that could be done."""
    inner = getattr(dispatcher, "_cache", None)
    if not (hasattr(inner, "load_overload") and hasattr(inner, "save_overload")):
        return False
    dispatcher._cache = wrap(inner)
    return True


def _random_states() -> list[int]:
    """In compiled code, `random` and `np.random` each have a state of Numba's own."""
    with suppress(NameError, AttributeError):
        return [_helperlib.rnd_get_np_state_ptr(), _helperlib.rnd_get_py_state_ptr()]
    return []


def seed_compiled_code(seed: int) -> None:
    """The public way is to compile a function that seeds, which every worker would have to wait for."""
    for offset, state in enumerate(_random_states()):
        _helperlib.rnd_seed(state, (seed + offset) % 2**32)


@contextmanager
def random_state_kept() -> Iterator[None]:
    with ExitStack() as undo:
        for state in _random_states():
            undo.callback(_helperlib.rnd_set_state, state, _helperlib.rnd_get_state(state))
        yield
