"""Matrix Market. NumPy reads the numbers, since SciPy's reader stops at a letter in one and says nothing."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
from scipy import sparse

from ssc_cli.core.arrays import Floats
from ssc_cli.datasets.files import Source, check_size
from ssc_cli.datasets.formats.cell_ranger import barcode_file, feature_kinds, genes_only, read_barcodes
from ssc_cli.datasets.text import open_text
from ssc_cli.datasets.variables import COMPLEX, NUMBERS, SPARSE, Variable

_FORTRAN_EXPONENTS = str.maketrans("dD", "ee")
_MIRRORED = {"general": 0, "symmetric": 1, "hermitian": 1, "skew-symmetric": -1}  # the factor across the diagonal


@dataclass(frozen=True)
class _Header:
    shape: tuple[int, int]
    entries: int | None  # None if every value is listed
    field: str
    mirrored: int
    is_from_cell_ranger: bool


def list_variables(source: Source) -> list[Variable]:
    header = _read_header(source)
    kind = NUMBERS if header.entries is None else SPARSE
    matrix = Variable(
        "matrix", header.shape, COMPLEX if header.field == "complex" else kind, partial(_read, source, header)
    )
    file = barcode_file(source.name)
    barcodes = read_barcodes(file) if file else []
    rows, columns = header.shape
    if len(barcodes) in header.shape:  # Some tools write the cells as rows.
        are_in_columns = len(barcodes) == columns
        matrix = genes_only(matrix, feature_kinds(source.name), axis=0 if are_in_columns else 1)
        return [replace(matrix, points_in="columns" if are_in_columns else "rows", ids=lambda: barcodes)]
    if file:
        raise ValueError(f"it is {rows:,} x {columns:,}, but {file.name} beside it has {len(barcodes):,} lines")
    return [replace(matrix, points_in="columns") if header.is_from_cell_ranger else matrix]


def _read_header(source: Source) -> _Header:
    comments = []
    with open_text(source.file) as stream:
        for line in stream:
            line = line.strip("\ufeff \t\n")
            if line and not line.startswith("%"):
                break
            comments.append(line.lower())
    banner = next(comment for comment in comments if "matrixmarket" in comment)
    _, _, layout, field, symmetry = banner.split()
    rows, columns, *entries = (int(float(number)) for number in line.split())
    is_from_cell_ranger = any("cellranger" in comment or "spaceranger" in comment for comment in comments)
    count = None if layout == "array" else entries[0]
    return _Header((rows, columns), count, field, _MIRRORED[symmetry], is_from_cell_ranger)


def _body(source: Source) -> Iterator[str]:
    with open_text(source.file) as stream:
        stripped = (line.strip("\ufeff\x1a \t\n") for line in stream)
        lines = (line for line in stripped if line and not line.startswith("%"))
        next(lines)  # The sizes.
        yield from (line.translate(_FORTRAN_EXPONENTS) for line in lines)


def _read(source: Source, header: _Header) -> Any:
    if header.entries == 0:
        return sparse.coo_matrix(header.shape)
    if header.entries is None:
        return _from_array(np.array([float(number) for line in _body(source) for number in line.split()]), header)
    check_size(source, [header.entries])
    body = _body(source)
    first = next(body)
    table = np.loadtxt(chain([first], body), ndmin=2, max_rows=header.entries + 1)
    if table.shape != (header.entries, 2 if header.field == "pattern" else 3):
        raise ValueError(f"it does not have the {header.entries:,} entries that it declares")
    places = table[:, :2]
    if not ((places >= 1) & (places <= header.shape) & (places == np.round(places))).all():
        raise ValueError("an entry lies outside the matrix")
    values = np.ones(len(table)) if header.field == "pattern" else table[:, 2]
    rows, columns = places.astype(np.int64).T - 1
    return _with_mirror(sparse.coo_matrix((values, (rows, columns)), header.shape), header.mirrored)


def _from_array(values: Floats, header: _Header) -> Any:
    """The values run down the columns. A mirrored matrix has only those below the diagonal, and on it unless skew."""
    if not header.mirrored:
        return values.reshape(header.shape, order="F")
    columns, rows = np.triu_indices(header.shape[0], 1 if header.mirrored < 0 else 0)
    return _with_mirror(sparse.coo_matrix((values, (rows, columns)), header.shape), header.mirrored)


def _with_mirror(half: sparse.coo_matrix, factor: int) -> Any:
    if not factor:
        return half
    off_diagonal = sparse.tril(half, -1) + sparse.triu(half, 1)
    return half + factor * off_diagonal.T
