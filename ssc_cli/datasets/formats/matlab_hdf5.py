"""MATLAB 7.3, which is HDF5 with each array's axes reversed."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import h5py
import numpy as np
from scipy import sparse

from ssc_cli.datasets.files import Source
from ssc_cli.datasets.formats.hdf5 import later, limited, members, whole
from ssc_cli.datasets.text import decode
from ssc_cli.datasets.variables import NUMBERS, SPARSE, TEXT, Variable, kind_of

_MAX_DEPTH = 10


def is_matlab(source: Source) -> bool:
    with source.file.open("rb") as stream, h5py.File(source.file) as file:
        return stream.read(10) == b"MATLAB 7.3" or any(_class(item) for _, item in members(file))


def list_variables(source: Source) -> list[Variable]:
    with h5py.File(source.file) as file:
        own = ((name, item) for name, item in members(file) if not name.startswith("#"))
        return limited(source, (found for name, item in own for found in _walk(source, name, item, 0)))


def _class(item: Any) -> str:
    return decode(item.attrs.get("MATLAB_class", ""))


def _walk(source: Source, name: str, item: Any, depth: int) -> Iterator[Variable]:
    read = partial(later, source, item)
    if "MATLAB_object_decode" in item.attrs or _class(item) == "function_handle" or depth > _MAX_DEPTH:
        yield Variable(name, (), f"a MATLAB {_class(item)} object")
    elif item.attrs.get("MATLAB_empty"):
        yield Variable(name, (0,), NUMBERS)
    elif "MATLAB_sparse" in item.attrs:
        yield _sparse_variable(source, name, item)
    elif isinstance(item, h5py.Group):
        for field, member in members(item):
            yield from _walk(source, f"{name}.{field}", member, depth + 1)
    elif h5py.check_ref_dtype(item.dtype):
        yield from _walk_cells(source, name, item, depth)
    elif _class(item) == "char":
        yield Variable(name, item.shape[-1:], TEXT, read(lambda rows: [_text(row) for row in whole(rows).T]))
    else:
        yield Variable(name, item.shape[::-1], kind_of(item.dtype), read(lambda dataset: whole(dataset).T))


def _walk_cells(source: Source, name: str, item: Any, depth: int) -> Iterator[Variable]:
    cells = [item.file[reference] for reference in whole(item).flat]
    if len(cells) > 1 and all(_class(cell) == "char" for cell in cells):
        yield Variable(name, (len(cells),), TEXT, later(source, item, _strings))
        return
    struct, _, field = name.rpartition(".")
    is_struct_array = bool(struct) and not _class(item)  # That keeps each field as a list without a class.
    for number, cell in enumerate(cells, 1):
        member = f"{struct}({number}).{field}" if is_struct_array else f"{name}{{{number}}}"
        yield from _walk(source, member, cell, depth + 1)


def _sparse_variable(source: Source, name: str, group: Any) -> Variable:
    if "data" not in group:  # It has no nonzero entry.
        return Variable(name, (0,), SPARSE)
    shape = (int(group.attrs["MATLAB_sparse"]), len(group["jc"]) - 1)
    kind = kind_of(group["data"].dtype)
    return Variable(name, shape, SPARSE if kind == NUMBERS else kind, later(source, group, partial(_sparse, shape)))


def _sparse(shape: tuple[int, ...], group: Any) -> Any:
    return sparse.csc_matrix(tuple(whole(group[name]) for name in ("data", "ir", "jc")), shape)


def _strings(cells: Any) -> list[str]:
    items = (cells.file[reference] for reference in whole(cells).flat)
    return ["" if item.attrs.get("MATLAB_empty") else _text(whole(item)) for item in items]


def _text(codes: Any) -> str:
    return np.asarray(codes, "<u2").tobytes().decode("utf-16-le", "replace")
