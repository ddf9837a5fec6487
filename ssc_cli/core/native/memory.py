"""How much memory this process may use, and how much of it a Gram matrix may take."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

import numpy as np
import psutil

MAX_GRAM_BYTES = 3 * 2**29
SPARING_GRAM_BYTES = 2**29
_ALWAYS_FITS = 2**25  # Asking the system takes longer than coding so few points.
_MEMBERSHIP = Path("/proc/self/cgroup")
_CGROUPS = Path("/sys/fs/cgroup")
_sharers = 1
_is_sparing = ContextVar("is_sparing", default=False)


@contextmanager
def sparing_memory(wanted: bool) -> Iterator[None]:
    """For data that came sparse, whose user expects memory to follow the stored values and not N²."""
    token = _is_sparing.set(wanted)
    try:
        yield
    finally:
        _is_sparing.reset(token)


def share_memory(workers: int) -> None:
    """Say that this process is one of this many `workers`, which all draw on the same free memory."""
    global _sharers
    _sharers = workers


def keep_the_heap() -> None:
    """Freeing one large block makes glibc keep freed memory, so that each trial need not page in its arrays afresh.

    That lasts for the whole process, so it is only for processes that are our own.
    """
    np.empty(30 * 2**20, np.uint8)


def memory_limit() -> int:
    """The machine's memory, or less in a container or a batch job, or under `ulimit -v`."""
    return min([psutil.virtual_memory().total, *(limit for limit, _ in _limits())])


def free_memory() -> int:
    return min([psutil.virtual_memory().available, *(limit - used for limit, used in _limits())])


def gram_fits(count: int) -> bool:
    """Whether `count` points' float32 Gram matrix fits in half of this process's share of what is free."""
    needed = 4 * count**2
    if needed > (SPARING_GRAM_BYTES if _is_sparing.get() else MAX_GRAM_BYTES):
        return False
    return needed <= _ALWAYS_FITS or needed <= free_memory() // (2 * _sharers)


def _limits() -> Iterator[tuple[int, int]]:
    """(limit, bytes in use) for each limit that binds this process."""
    if hasattr(psutil, "RLIMIT_AS"):
        process = psutil.Process()
        limit = process.rlimit(psutil.RLIMIT_AS)[0]
        if limit != psutil.RLIM_INFINITY:
            yield limit, process.memory_info().vms
    with suppress(OSError, ValueError):
        for line in _MEMBERSHIP.read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            if not controllers:
                yield from _cgroup_limits(_CGROUPS, group, "memory.max", "anon")
            elif "memory" in controllers.split(","):
                yield from _cgroup_limits(_CGROUPS / "memory", group, "memory.limit_in_bytes", "total_rss")


def _cgroup_limits(root: Path, group: str, limit_file: str, used_key: str) -> Iterator[tuple[int, int]]:
    """Every ancestor's limit applies too. Cached files do not count as used, since the system can drop them."""
    own = Path(group.lstrip("/"))
    for ancestor in (own, *own.parents):
        folder = root / ancestor
        with suppress(OSError, ValueError):  # No such group in this container, or "max".
            limit = int((folder / limit_file).read_text())
            yield limit, _bytes_used(folder, used_key)


def _bytes_used(folder: Path, key: str) -> int:
    try:
        lines = (folder / "memory.stat").read_text().splitlines()
        return int(dict(line.split() for line in lines)[key])
    except (OSError, KeyError):
        return 0
