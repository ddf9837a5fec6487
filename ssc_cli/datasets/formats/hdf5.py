"""HDF5, plain or as AnnData lays it out."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from importlib import import_module
from itertools import islice
from typing import Any

import h5py
import numpy as np
from scipy import sparse

from ssc_cli.datasets.files import MAX_VARIABLES, Source, check_size, too_many_variables
from ssc_cli.datasets.formats import netcdf
from ssc_cli.datasets.formats.cell_ranger import genes_only
from ssc_cli.datasets.signatures import PANDAS_STORE
from ssc_cli.datasets.text import decode
from ssc_cli.datasets.variables import COMPLEX, SPARSE, TEXT, Variable, kind_of
from ssc_cli.errors import InputError

_LOOM_IDS = ("col_attrs/CellID", "col_attrs/obs_names", "col_attrs/cell_names")
_ANNDATA_KINDS = "var/feature_types"  # of the features, as Cell Ranger names them


def list_variables(source: Source) -> list[Variable]:
    with h5py.File(source.file) as file:
        found = limited(source, _walk(source, file, {file.id}))
        is_loom = {"matrix", "col_attrs", "row_attrs"} <= file.keys()
        index = decode(file["obs"].attrs.get("_index", "index")) if "obs" in file else None
    by_name = {each.name: each for each in found}
    if {"X", _ANNDATA_KINDS} <= by_name.keys():
        kinds = [decode(kind) for kind in by_name[_ANNDATA_KINDS].load(source).tolist()]
        found = [genes_only(each, kinds, axis=1) if each.name == "X" else each for each in found]
    if is_loom:
        names = next((by_name[name] for name in _LOOM_IDS if name in by_name), None)
        return _with_cells(source, found, ("matrix", "layers"), "columns", names)
    if f"obs/{index}" in by_name:  # AnnData
        return _with_cells(source, found, ("X", "obs", "obsm", "layers", "raw"), "rows", by_name[f"obs/{index}"])
    return found


def _with_cells(
    source: Source, found: list[Variable], groups: tuple[str, ...], points_in: str, names: Variable | None
) -> list[Variable]:
    """The variables in these groups have a row or a column for each cell, and `names` are the cells' ids."""

    def ids() -> list[str]:
        assert names is not None
        return [decode(name) for name in names.load(source).tolist()]

    def marked(variable: Variable) -> Variable:
        if variable.name.partition("/")[0] not in groups:
            return variable
        return replace(variable, points_in=points_in, ids=ids if names else None)

    return [marked(each) for each in found]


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
    _check_filters(dataset)
    return dataset[()]


def _check_filters(dataset: Any) -> None:
    pipeline = dataset.id.get_create_plist()
    for place in range(pipeline.get_nfilters()):
        code, _, _, name = pipeline.get_filter(place)
        if not h5py.h5z.filter_avail(code):
            with suppress(ImportError):
                import_module("hdf5plugin")  # It registers the common filters.
        if not h5py.h5z.filter_avail(code):
            raise InputError(
                f"'{dataset.name}' is compressed with the HDF5 filter {decode(name) or code}, which is not installed. "
                "For the common ones: pip install hdf5plugin"
            )


def _walk(source: Source, group: Any, seen: set[Any]) -> Iterator[Variable]:
    items = [item for _, item in islice(members(group), MAX_VARIABLES + 1)]
    coordinates = netcdf.named_as_coordinates(items)
    for item in items:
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
                values = read(lambda dataset: netcdf.unpacked(whole(dataset), dataset))
                is_coordinate = item.is_scale or name.rpartition("/")[2] in coordinates
                yield Variable(name, shape, _kind(item.dtype), values, is_coordinate=is_coordinate)
        elif {"data", "indices", "indptr"} <= item.keys():
            matrix = Variable(name, _sparse_shape(item), SPARSE, read(_sparse))
            if "barcodes" in item:  # Cell Ranger
                matrix = replace(matrix, points_in="columns", ids=read(_barcodes))
                if "features/feature_type" in item:
                    matrix = genes_only(matrix, _texts(item["features/feature_type"]), axis=0)
            yield matrix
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


def _barcodes(group: Any) -> list[str]:
    return _texts(group["barcodes"])


def _texts(dataset: Any) -> list[str]:
    return [decode(text) for text in whole(dataset).tolist()]


def _categories(group: Any) -> Any:
    stored = group["categories"]
    names = _nullable(stored) if isinstance(stored, h5py.Group) else map(decode, whole(stored).tolist())
    return np.array([*names, "nan"])[whole(group["codes"])]  # A code of -1 is a missing value.


def _nullable(group: Any) -> Any:
    return np.where(whole(group["mask"]), "nan", [decode(value) for value in whole(group["values"]).tolist()])
