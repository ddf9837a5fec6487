"""HDF5, plain or as AnnData lays it out."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

import h5py
import numpy as np
from scipy import sparse

from ssc_cli.datasets.files import MAX_VARIABLES, Source, check_size, too_many_variables
from ssc_cli.datasets.signatures import PANDAS_STORE
from ssc_cli.datasets.text import decode
from ssc_cli.datasets.variables import COMPLEX, SPARSE, TEXT, Variable, kind_of
from ssc_cli.errors import InputError


def list_variables(source: Source) -> list[Variable]:
    with h5py.File(source.file) as file:
        found = limited(source, _walk(source, file, {file.id}))
        index = decode(file["obs"].attrs.get("_index", "index")) if "obs" in file and "X" in file else None
    names = next((each for each in found if each.name == f"obs/{index}"), None)
    if names:

        def ids() -> list[str]:
            return [decode(name) for name in names.load(source).tolist()]

        by_cell = ("X", "obs", "obsm", "layers", "raw")
        return [replace(each, ids=ids) if each.name.partition("/")[0] in by_cell else each for each in found]
    return found


def limited(source: Source, variables: Iterator[Variable]) -> list[Variable]:
    found = list(islice(variables, MAX_VARIABLES + 1))
    if len(found) > MAX_VARIABLES:
        raise too_many_variables(source)
    return found


def members(group: Any) -> Iterator[tuple[str, Any]]:
    """Without links, and without datasets whose values lie in other files."""
    for name in group:
        if isinstance(group.get(name, getlink=True), h5py.HardLink):
            item = group[name]
            if isinstance(item, h5py.Group) or (
                isinstance(item, h5py.Dataset) and not (item.external or item.is_virtual)
            ):
                yield name, item


def later(source: Source, item: Any, read: Callable[[Any], Any]) -> Callable[[], Any]:
    """`read(item)`, once the file is open again."""
    path = item.name

    def reopened() -> Any:
        with h5py.File(source.file) as file:
            return read(file[path])

    return reopened


def whole(dataset: Any) -> Any:
    check_size(dataset.name, (*dataset.shape, -(-dataset.dtype.itemsize // 8)))
    return dataset[()]


def _walk(source: Source, group: Any, seen: set[Any]) -> Iterator[Variable]:
    for _, item in members(group):
        name = item.name.lstrip("/")
        read = partial(later, source, item)
        if "pandas_type" in item.attrs:  # It splits a table by type, so any one array would be only part of it.
            raise InputError(f"{source} {PANDAS_STORE}")
        if isinstance(item, h5py.Dataset):
            shape = (0,) if item.shape is None else item.shape
            if item.dtype.names and kind_of(item.dtype) != COMPLEX:
                for field in item.dtype.names:
                    column = read(partial(_field, field))
                    yield Variable(
                        f"{name}/{field}", shape + item.dtype[field].shape, _kind(item.dtype[field].base), column
                    )
            else:
                yield Variable(name, shape, _kind(item.dtype), read(whole))
        elif {"data", "indices", "indptr"} <= item.keys():
            yield Variable(name, _sparse_shape(item), SPARSE, read(_sparse))
        elif {"categories", "codes"} <= item.keys():
            yield Variable(name, item["codes"].shape, TEXT, read(_categories))
        elif {"values", "mask"} <= item.keys() and "encoding-type" in item.attrs:
            yield Variable(name, item["values"].shape, TEXT, read(_nullable))
        elif item.id not in seen:
            yield from _walk(source, item, seen | {item.id})


def _field(name: str, records: Any) -> Any:
    return whole(records)[name]


def _kind(dtype: np.dtype) -> str:
    if h5py.check_string_dtype(dtype):
        return TEXT
    return "references or lists of unequal length" if dtype.hasobject else kind_of(dtype)


def _sparse_shape(group: Any) -> tuple[int, ...]:
    shape = whole(group["shape"]) if "shape" in group else group.attrs.get("shape", group.attrs.get("h5sparse_shape"))
    return tuple(map(int, shape))


def _sparse(group: Any) -> Any:
    shape = _sparse_shape(group)
    parts = tuple(whole(group[name]) for name in ("data", "indices", "indptr"))
    layout = decode(group.attrs.get("encoding-type", group.attrs.get("h5sparse_format", "")))
    by_rows = layout.startswith("csr") if layout else len(parts[2]) != shape[1] + 1
    return (sparse.csr_matrix if by_rows else sparse.csc_matrix)(parts, shape)


def _categories(group: Any) -> Any:
    stored = group["categories"]
    names = _nullable(stored) if isinstance(stored, h5py.Group) else map(decode, whole(stored).tolist())
    return np.array([*names, "nan"])[whole(group["codes"])]  # A code of -1 is a missing value.


def _nullable(group: Any) -> Any:
    return np.where(whole(group["mask"]), "nan", [decode(value) for value in whole(group["values"]).tolist()])
