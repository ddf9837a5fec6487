"""MATLAB files up to version 7. SciPy loads the values, but it cannot list a struct or a cell without loading it,
nor list a file that holds an object, so the headers are walked here."""

import math
import struct
import warnings
import zlib
from collections.abc import Iterator
from functools import partial
from typing import IO, Any

import numpy as np
from scipy import io

from ssc_cli.datasets.files import MAX_FILE_BYTES, MAX_VARIABLES, Source, check_size, too_many_variables
from ssc_cli.datasets.variables import NUMBERS, SPARSE, TEXT, Variable
from ssc_cli.errors import InputError

_COMPRESSED, _CELL, _STRUCT, _CHAR, _SPARSE, _OPAQUE, _COMPLEX = 15, 1, 2, 4, 5, 17, 0x800
_VALUE_TYPES = (1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18)
_MAX_DEPTH = 10
_Route = tuple[int | str, ...]  # from a variable down to one of its members
_Entry = tuple[str, _Route, tuple[int, ...], str]  # name, route, shape, kind


class _Stream:
    """One variable's bytes, inflated a piece at a time."""

    def __init__(self, file: IO[bytes], order: str, compressed: bool) -> None:
        self._file, self.order, self.position = file, order, 0
        self._inflater = zlib.decompressobj() if compressed else None

    def read(self, count: int) -> bytes:
        data = b"" if self._inflater else self._file.read(count)
        while self._inflater and len(data) < count and not self._inflater.eof:
            if not (raw := self._inflater.unconsumed_tail or self._file.read(2**12)):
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
    found, walked = [], 0
    with source.file.open("rb") as file:
        order = "<" if file.read(128)[126:] == b"IM" else ">"
        while tag := file.read(8):
            (kind, stored), start = struct.unpack(f"{order}II", tag), file.tell()
            if start + stored > source.file.stat().st_size:
                raise EOFError("the file ends inside a variable")
            stream = _Stream(file, order, kind == _COMPRESSED)
            size = stream.tag()[1] if kind == _COMPRESSED else stored
            for name, route, shape, what in _walk(stream, "", ()):
                if route[0]:  # The nameless one is MATLAB's own store for objects.
                    found.append(Variable(name, shape, what, partial(_read, source, route, size)))
                if len(found) > MAX_VARIABLES:
                    raise too_many_variables(source)
            if (walked := walked + stream.position) > MAX_FILE_BYTES:
                raise InputError(f"{source} has structs or cells past the limit of {MAX_FILE_BYTES // 2**20:,} MiB.")
            file.seek(start + stored)
    return found


def _walk(stream: _Stream, name: str, route: _Route) -> Iterator[_Entry]:
    flags = stream.integers()[0]
    kind = flags & 0xFF
    shape = () if kind == _OPAQUE else tuple(stream.integers())
    own_name = stream.element().decode("latin-1")
    name, route, count = name or own_name, route or (own_name,), math.prod(shape)
    if kind == _CELL and count and len(route) < _MAX_DEPTH:
        members = [
            entry for index in range(count) for entry in _member(stream, f"{name}{{{index + 1}}}", (*route, index))
        ]
        kinds = {what for _, inner, size, what in members if math.prod(size) <= 1 and len(inner) == len(route) + 1}
        is_list = count > 1 and len(members) == count and all(math.prod(size) <= 1 for _, _, size, _ in members)
        yield from [(name, route, shape, min(kinds))] if is_list and kinds in ({TEXT}, {NUMBERS}) else members
    elif kind == _STRUCT and len(route) < _MAX_DEPTH:
        width, packed = stream.integers()[0], stream.element()
        fields = [
            packed[at : at + width].partition(b"\0")[0].decode("latin-1") for at in range(0, len(packed), width or 1)
        ]
        for index in range(count if fields else 0):
            for field in fields:
                prefix = name + f"({index + 1})" * (count > 1)
                yield from _member(stream, f"{prefix}.{field}", (*route, index, field))
    elif kind == _CHAR:
        stream.check_values(count > 0)
        yield name, route, shape[:-1] if count else (0,), TEXT
    elif _SPARSE <= kind <= 15:
        stream.check_values((count > 0) * (1 + 2 * (kind == _SPARSE) + bool(flags & _COMPLEX)))
        yield name, route, shape, "complex numbers" if flags & _COMPLEX else SPARSE if kind == _SPARSE else NUMBERS
    else:
        yield name, route, shape, "a MATLAB object, such as a string or a table"


def _member(stream: _Stream, name: str, route: _Route) -> Iterator[_Entry]:
    size = stream.tag()[1]
    end = stream.position + size
    yield from _walk(stream, name, route) if size else [(name, route, (0,), NUMBERS)]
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
