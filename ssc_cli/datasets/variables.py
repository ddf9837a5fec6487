"""Named arrays from .npy, .npz and MATLAB files. Nothing is ever unpickled."""

import zipfile
from pathlib import Path
from typing import IO, Any

import h5py
import numpy as np
from numpy.typing import NDArray
from scipy import io, sparse

from ssc_cli.datasets.files import check_file, check_size
from ssc_cli.errors import InputError

SUFFIXES = (".npy", ".npz", ".mat")
Variables = dict[str, NDArray[Any]]


def read_variables(path: Path) -> Variables:
    """Every array of numbers or strings in the file, by name."""
    head = check_file(path)
    try:
        if head.startswith(b"\x93NUMPY"):
            with path.open("rb") as stream:
                return {"array": _read_npy(path, stream)}
        if head.startswith(b"PK"):
            return _read_npz(path)
        if path.suffix.lower() != ".mat":
            raise InputError(f"{path} is not a NumPy file, whatever its name says.")
        return _read_hdf5(path) if head.startswith(b"MATLAB 7.3") or h5py.is_hdf5(path) else _read_mat(path)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # Each library has its own assortment of errors for a damaged file.
        raise InputError(f"{path} cannot be read; it is truncated, damaged or of another format ({error}).") from None


def _read_npy(source: object, stream: IO[bytes]) -> NDArray[Any]:
    formats = np.lib.format
    read_header = formats.read_array_header_1_0 if formats.read_magic(stream)[0] == 1 else formats.read_array_header_2_0
    shape, _, dtype = read_header(stream)
    if dtype.hasobject:
        raise InputError(
            f"{source} holds pickled objects, which are never loaded because they can run code. "
            "Save numbers with .astype(float) and text with .astype(str)."
        )
    check_size(source, (*shape, -(-dtype.itemsize // 8)))
    stream.seek(0)
    return formats.read_array(stream, allow_pickle=False)


def _read_npz(path: Path) -> Variables:
    variables = {}
    with zipfile.ZipFile(path) as archive:
        check_size(path, [sum(member.file_size for member in archive.infolist()) // 16])
        for name in archive.namelist():
            if name.endswith(".npy"):
                with archive.open(name) as stream:
                    variables[name[:-4]] = _read_npy(f"{path}, array '{name[:-4]}',", stream)
    if {"data", "format", "shape"} <= variables.keys():
        check_size(path, variables["shape"].tolist())
        return {"array": sparse.load_npz(path).toarray()}
    return variables


def _read_mat(path: Path) -> Variables:
    for name, shape, _ in io.whosmat(str(path)):
        check_size(f"{path}, variable '{name}',", shape)
    variables = {}
    for name, value in io.loadmat(str(path)).items():
        if sparse.issparse(value):
            value = value.toarray()
        if not isinstance(value, np.ndarray) or value.dtype.names:
            continue
        if value.dtype != object:
            variables[name] = value
        elif value.size and all(np.size(cell) == 1 and cell.dtype.kind == "U" for cell in value.flat):
            variables[name] = np.array([cell.item() for cell in value.flat])  # A cell array of text.
    return variables


def _read_hdf5(path: Path) -> Variables:
    """MATLAB 7.3, which stores each array with its axes reversed."""
    variables = {}
    with h5py.File(path) as file:
        for name in file:
            if not isinstance(file.get(name, getlink=True), h5py.HardLink):
                continue
            item, source = file[name], f"{path}, variable '{name}',"
            if "MATLAB_sparse" in item.attrs and "data" in item:
                shape = (int(item.attrs["MATLAB_sparse"]), len(item["jc"]) - 1)
                check_size(source, shape)
                matrix = sparse.csc_matrix((item["data"][()], item["ir"][()], item["jc"][()]), shape)
                matrix.check_format()
                variables[name] = matrix.toarray()
            elif isinstance(item, h5py.Dataset) and not item.attrs.get("MATLAB_empty"):
                check_size(source, item.shape)
                value = np.asarray(item[()]).T
                if _is_text(item):
                    variables[name] = np.array([_decode(row) for row in value])
                elif value.dtype.kind in "biuf":
                    variables[name] = value
                elif h5py.check_ref_dtype(item.dtype) and all(_is_text(file[cell]) for cell in value.flat):
                    variables[name] = np.array([_decode(file[cell][()]) for cell in value.flat])
    return variables


def _is_text(item: Any) -> bool:
    return item.attrs.get("MATLAB_class") in (b"char", "char")


def _decode(codes: NDArray[Any]) -> str:
    return codes.astype("<u2").tobytes().decode("utf-16-le", "replace")


def numeric_matrix(source: str, array: NDArray[Any]) -> NDArray[np.float64]:
    """`array` as float64, or an error that names the first value that is not a finite real number."""
    if array.dtype.kind not in "biuf":
        raise InputError(f"{source} holds {array.dtype} values, not real numbers.")
    if array.size == 0:
        raise InputError(f"{source} is empty.")
    if not np.isfinite(array).all():
        row, column = np.argwhere(~np.isfinite(array))[0]
        raise InputError(f"{source}: row {row + 1}, column {column + 1} is {array[row, column]}, not a finite number.")
    return np.asarray(array, dtype=np.float64)
