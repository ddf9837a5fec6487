"""MATLAB files up to version 7. SciPy loads the values, but it cannot list a struct or a cell without loading it,
nor list a file that holds an object, so the headers are walked here."""

import math
import struct
import warnings
import zlib
from collections.abc import Iterator
from functools import partial
from typing import IO, Any, NamedTuple

import numpy as np
from scipy import io

from ssc_cli.datasets.files import MAX_FILE_BYTES, MAX_VARIABLES, Source, check_size, chunks, too_many_variables
from ssc_cli.datasets.variables import COMPLEX, MATLAB_OBJECT, NUMBERS, SPARSE, TEXT, Variable
from ssc_cli.errors import InputError

# MathWorks' codes for an element's type, and for an array's class and flags.
_COMPRESSED = 15
_CELL = 1
_STRUCT = 2
_CHAR = 4
_SPARSE = 5
_NUMERIC = range(6, 16)
_OPAQUE = 17
_COMPLEX_FLAG = 0x800
_VALUE_TYPES = (1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18)
_MAX_DEPTH = 10
_Route = tuple[int | str, ...]  # from a variable down to one of its members


class _Entry(NamedTuple):
    name: str
    route: _Route
    shape: tuple[int, ...]
    kind: str


class _Stream:
    """One variable's bytes, inflated a piece at a time."""

    def __init__(self, file: IO[bytes], order: str, compressed: bool) -> None:
        self._file = file
        self.order = order
        self.position = 0
        self._inflater = zlib.decompressobj() if compressed else None

    def read(self, count: int) -> bytes:
        data = b"" if self._inflater else self._file.read(count)
        while self._inflater and len(data) < count and not self._inflater.eof:
            raw = self._inflater.unconsumed_tail or self._file.read(2**12)
            if not raw:
                break
            data += self._inflater.decompress(raw, count - len(data))
        if len(data) < count:
            raise EOFError("a variable ends early")
        self.position += count
        return data

    def skip_to(self, position: int) -> None:
        while self.position < position:
            self.read(min(position - self.position, 2**16))

    def tag(self) -> tuple[int, int]:
        return struct.unpack(f"{self.order}II", self.read(8))

    def element(self) -> bytes:
        """A header's field, in either of its two layouts."""
        raw = self.read(8)
        first, size = struct.unpack(f"{self.order}II", raw)
        if first >> 16:
            return raw[4 : 4 + (first >> 16)]
        if size > 2**22:
            raise ValueError("a header is too long")
        return self.read(size + -size % 8)[:size]

    def check_values(self, arrays: int) -> None:
        """SciPy crashes the process on an unknown type, so look at the tag of each array of values that follows."""
        for left in reversed(range(arrays)):
            first, size = self.tag()
            if first & 0xFFFF not in _VALUE_TYPES:
                raise ValueError("an array's values are of no known type")
            if left and not first >> 16:
                self.skip_to(self.position + size + -size % 8)

    def integers(self) -> list[int]:
        return np.frombuffer(self.element(), f"{self.order}i4").tolist()


def list_variables(source: Source) -> list[Variable]:
    found = []
    walked = 0
    with source.file.open("rb") as file:
        order = "<" if file.read(128)[126:] == b"IM" else ">"
        for tag in chunks(file, 8):
            kind, stored = struct.unpack(f"{order}II", tag)
            start = file.tell()
            if start + stored > source.file.stat().st_size:
                raise EOFError("the file ends inside a variable")
            stream = _Stream(file, order, kind == _COMPRESSED)
            size = stream.tag()[1] if kind == _COMPRESSED else stored
            for name, route, shape, what in _walk(stream, "", ()):
                if route[0]:  # The nameless one is MATLAB's own store for objects.
                    found.append(Variable(name, shape, what, partial(_read, source, route, size)))
                if len(found) > MAX_VARIABLES:
                    raise too_many_variables(source)
            walked += stream.position
            if walked > MAX_FILE_BYTES:
                raise InputError(f"{source} has structs or cells past the limit of {MAX_FILE_BYTES // 2**20:,} MiB.")
            file.seek(start + stored)
    return found


def _walk(stream: _Stream, name: str, route: _Route) -> Iterator[_Entry]:
    flags = stream.integers()[0]
    kind = flags & 0xFF
    shape = () if kind == _OPAQUE else tuple(stream.integers())
    custom_name = stream.element().decode("latin-1")
    entry = _Entry(name or custom_name, route or (custom_name,), shape, MATLAB_OBJECT)
    is_empty = 0 in shape
    may_descend = len(entry.route) < _MAX_DEPTH
    if kind == _CELL and may_descend and not is_empty:
        yield from _walk_cell(stream, entry)
    elif kind == _STRUCT and may_descend:
        yield from _walk_struct(stream, entry)
    elif kind == _CHAR:
        stream.check_values(0 if is_empty else 1)
        yield entry._replace(shape=(0,) if is_empty else shape[:-1], kind=TEXT)
    elif kind == _SPARSE or kind in _NUMERIC:
        yield _numbers(stream, entry, kind == _SPARSE, bool(flags & _COMPLEX_FLAG))
    else:
        yield entry


def _numbers(stream: _Stream, entry: _Entry, is_sparse: bool, is_complex: bool) -> _Entry:
    arrays = 3 if is_sparse else 1  # A sparse matrix has two of indices.
    if is_complex:
        arrays += 1
    if 0 not in entry.shape:
        stream.check_values(arrays)
    if is_complex:
        return entry._replace(kind=COMPLEX)
    return entry._replace(kind=SPARSE if is_sparse else NUMBERS)


def _walk_cell(stream: _Stream, cell: _Entry) -> list[_Entry]:
    """Its members, or the cell as one list if each member is a single word, or each a single number."""
    count = math.prod(cell.shape)
    members: list[_Entry] = []
    for index in range(count):
        members += _member(stream, f"{cell.name}{{{index + 1}}}", (*cell.route, index))
    are_single = len(members) == count > 1 and all(math.prod(each.shape) <= 1 for each in members)
    kinds = {each.kind for each in members if len(each.route) == len(cell.route) + 1}
    if are_single and kinds in ({TEXT}, {NUMBERS}):
        return [cell._replace(kind=kinds.pop())]
    return members


def _walk_struct(stream: _Stream, entry: _Entry) -> Iterator[_Entry]:
    width = stream.integers()[0]
    packed = stream.element()
    padded_names = [packed[start : start + width] for start in range(0, len(packed), width or 1)]
    fields = [name.partition(b"\0")[0].decode("latin-1") for name in padded_names]
    count = math.prod(entry.shape) if fields else 0
    for index in range(count):
        prefix = f"{entry.name}({index + 1})" if count > 1 else entry.name
        for field in fields:
            yield from _member(stream, f"{prefix}.{field}", (*entry.route, index, field))


def _member(stream: _Stream, name: str, route: _Route) -> Iterator[_Entry]:
    size = stream.tag()[1]
    end = stream.position + size
    if size:
        yield from _walk(stream, name, route)
    else:
        yield _Entry(name, route, (0,), NUMBERS)
    stream.skip_to(end)


def _read(source: Source, route: _Route, size: int) -> Any:
    check_size(f"{source}, variable '{route[0]}',", [size // 9])  # A member comes only with all that holds it.
    with source.file.open("rb") as file, warnings.catch_warnings(action="ignore"):
        value = io.loadmat(file, variable_names=[route[0]])[route[0]]
    for step in route[1:]:
        value = value[step] if isinstance(step, str) else value.ravel("F")[step]
    if value.dtype == object:
        return np.array([cell.item() if cell.size else "" for cell in value.flat])
    return value


def list_version_4(source: Source) -> list[Variable]:
    with source.file.open("rb") as file:
        found = io.whosmat(file)
    kinds = {"char": TEXT, "sparse": SPARSE}
    return [
        Variable(name, tuple(map(int, shape)), kinds.get(kind, NUMBERS), partial(_read, source, (name,), 0))
        for name, shape, kind in found
    ]
