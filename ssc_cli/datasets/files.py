"""What every reader needs: the limits, and a file that can be named apart from where its bytes are."""

import hashlib
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import numpy as np
from scipy import sparse

from ssc_cli.core.native.memory import memory_limit
from ssc_cli.errors import InputError

MAX_POINTS = 2_000_000
MAX_VALUES = 200_000_000
MAX_SPARSE_SIDE = 50_000_000  # An empty row or column takes an index too.
MAX_FILE_BYTES = 4 * 2**30
MAX_VARIABLES = 20_000
_ALWAYS_FITS = 2**23  # values. Asking the system about memory takes longer than reading fewer.
_BYTES_PER_VALUE = 16  # as read, and again as float64


@dataclass(frozen=True)
class Source:
    """A user's file. Messages give its `name`; `file` is an unpacked copy if it was compressed."""

    name: Path
    file: Path
    format: str = "text"
    encoding: str | None = None  # if the user named one

    def __str__(self) -> str:
        return str(self.name)


def check_file(path: Path, max_bytes: int = MAX_FILE_BYTES) -> bytes:
    """Refuse a file that is missing, empty or too large. Returns its first bytes."""
    if not path.is_file():
        raise InputError(f"{path} {'is not a file' if path.exists() else 'does not exist'}.")
    size = path.stat().st_size
    if size > max_bytes:
        raise InputError(f"{path} is {size / 2**20:,.1f} MiB; the limit is {max_bytes // 2**20:,} MiB.")
    if not size:
        raise InputError(f"{path} is empty.")
    with path.open("rb") as stream:
        return stream.read(4096)


def chunks(stream: IO[bytes], size: int = 2**20) -> Iterator[bytes]:
    return iter(lambda: stream.read(size), b"")


def check_size(source: object, shape: Sequence[int]) -> None:
    values = math.prod(shape)
    if values > MAX_VALUES:
        raise InputError(f"{source} holds at least {values:,} values; the limit is {MAX_VALUES:,}.")
    if values > _ALWAYS_FITS and _BYTES_PER_VALUE * values > memory_limit():
        gibibytes = memory_limit() / 2**30
        raise InputError(f"{source} holds {values:,} values, too many for the memory limit of {gibibytes:.1f} GiB.")


def too_many_variables(source: object) -> InputError:
    return InputError(f"{source} holds more than the limit of {MAX_VARIABLES:,} variables.")


@contextmanager
def damage_reported(source: object) -> Iterator[None]:
    """Each library has its own assortment of errors for a damaged file."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise InputError(f"{source} cannot be read; it is truncated or damaged ({cause}).") from None


def fingerprint(*arrays: Any) -> str:
    """SHA-256 of shapes and values, so that it does not depend on the file they came from."""
    digest = hashlib.sha256()
    for array in arrays:
        if not sparse.issparse(array):
            array = np.ascontiguousarray(array)
        digest.update(f"{array.dtype.str}{array.shape}".encode())
        for part in _parts(array):
            digest.update(part.data)
    return f"sha256:{digest.hexdigest()}"


def _parts(array: Any) -> Iterator[Any]:
    if not sparse.issparse(array):
        yield array
    elif math.prod(array.shape) > MAX_VALUES:
        yield from (array.indptr.astype(np.int64), array.indices.astype(np.int64), array.data)
    else:  # A dense file could hold the same points.
        rows = max(_ALWAYS_FITS // array.shape[1], 1)
        for start in range(0, array.shape[0], rows):
            yield array[start : start + rows].toarray()
