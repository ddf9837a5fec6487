"""NumPy's .npy and .npz, and SciPy's sparse .npz. Nothing is ever unpickled."""

import zipfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from typing import IO, Any

import numpy as np
from scipy import sparse

from ssc_cli.datasets.files import Source, check_size
from ssc_cli.datasets.variables import NUMBERS, SPARSE, Variable, kind_of


def list_npy(source: Source) -> list[Variable]:
    return [_variable(source, "array", partial(source.file.open, "rb"))]


def list_npz(source: Source) -> list[Variable]:
    @contextmanager
    def member(name: str) -> Iterator[IO[bytes]]:
        with zipfile.ZipFile(source.file) as archive, archive.open(name) as stream:
            yield stream

    with zipfile.ZipFile(source.file) as archive:
        names = [name for name in archive.namelist() if name.endswith(".npy")]
    found = {name[:-4]: _variable(source, name[:-4], partial(member, name)) for name in names}
    if not {"data", "format", "shape"} <= found.keys():
        return list(found.values())
    check_size(source, [sum(each.size for each in found.values()) // 3])
    kind = SPARSE if found["data"].kind == NUMBERS else found["data"].kind
    return [Variable("array", tuple(found["shape"].load(source).tolist()), kind, partial(sparse.load_npz, source.file))]


def _variable(source: Source, name: str, opened: Callable[[], AbstractContextManager[Any]]) -> Variable:
    formats = np.lib.format
    with opened() as stream:
        version = formats.read_magic(stream)[0]
        shape, _, dtype = (formats.read_array_header_1_0 if version == 1 else formats.read_array_header_2_0)(stream)

    def read() -> Any:
        check_size(source, (*shape, -(-dtype.itemsize // 8)))  # One string can be huge.
        with opened() as stream:
            return formats.read_array(stream, allow_pickle=False)

    return Variable(name, shape, kind_of(dtype), read)
