"""Where compiled kernels are kept between runs. The cache only saves time, so no fault in it may stop a run."""

import hashlib
import os
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from filelock import FileLock
from platformdirs import user_cache_path

from ssc_cli.core.native.locks import has_locks

PATIENCE = 60  # seconds; far longer than any kernel takes to compile
_CORE = Path(__file__).parent.parent


@cache
def cache_folder() -> Path | None:
    """The first place that can be written to, or None."""
    name = f"kernels-{numba.__version__}-{_source_digest()}"
    for place in _places():
        folder = place / name
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            # On Windows, tempfile takes a refusal for a clash of names, and tries billions of others.
            probe = folder / f"probe-{uuid.uuid4().hex}"
            probe.touch()
            probe.unlink()
            return folder
    return None


def _places() -> Iterator[Path]:
    if os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(os.environ["NUMBA_CACHE_DIR"])
    yield _CORE / "__pycache__"
    with suppress(RuntimeError, KeyError):  # The user has no home folder.
        own = user_cache_path("ssc-repro")
        if own.is_absolute():
            yield own


def _source_digest() -> str:
    """Of every file that goes into a kernel. Numba itself would miss an edit to a callee in another file."""
    digest = hashlib.sha256()
    for path in sorted(_CORE.rglob("*.py")):
        text = path.read_bytes()
        if path.parent.name == "native" or b"@kernel" in text:
            digest.update(text)
    return digest.hexdigest()[:12]


class GuardedCache:
    """Stands in front of Numba's cache of one kernel.

    It treats a damaged entry as a missing one, and goes on when an entry cannot be saved. It also makes processes
    take turns: after a miss this one holds a lock until it has saved, so the others wait and then load the result.
    """

    def __init__(self, inner: Any, name: str, folder: Path) -> None:
        self._inner = inner
        self._name = name
        self._folder = folder
        self._turn = ExitStack()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._inner, name)

    def load_overload(self, *arguments: Any) -> Any:
        with suppress(Exception):
            found = self._inner.load_overload(*arguments)
            if found is not None:
                return found
        self._wait_for_turn()
        try:
            found = self._inner.load_overload(*arguments)
        except Exception:  # A cut file fails in whatever way unpickling does.
            self._forget()
            return None
        if found is not None:
            self.end_turn()
        return found

    def save_overload(self, *arguments: Any) -> None:
        try:
            self._inner.save_overload(*arguments)
        except Exception:
            self._forget()  # The index is written first, and may now point at a file of other code.
        finally:
            self.end_turn()

    def end_turn(self) -> None:
        self._turn.close()

    def _wait_for_turn(self) -> None:
        with suppress(OSError, NotImplementedError):  # Without a lock, each process compiles for itself.
            if has_locks(self._folder):
                lock = FileLock(self._folder / f"{self._name}.lock", timeout=PATIENCE)
                self._turn.enter_context(lock)

    def _forget(self) -> None:
        with suppress(OSError):
            for path in self._folder.glob(f"*/{self._name}-*.nb[ic]"):
                path.unlink(missing_ok=True)
