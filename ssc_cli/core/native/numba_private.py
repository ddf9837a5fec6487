"""The only two private names of Numba that we use. Each merely saves time, so we do without one that is gone."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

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
