"""Cell Ranger's folder: matrix.mtx has a column for each cell, and barcodes.tsv beside it names them."""

import gzip
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from ssc_cli.datasets.files import MAX_POINTS
from ssc_cli.datasets.variables import Variable
from ssc_cli.errors import first_few

_MATRIX = re.compile(r"(.*)matrix\.mtx(\.gz)?")  # GEO puts the sample's name in front.
_MAX_LIST_BYTES = 200 * MAX_POINTS
_GENES = "Gene Expression"


def matrix_in(path: Path) -> Path | None:
    """The one matrix of such a folder. None for anything else."""
    if not path.is_dir():
        return None
    found = [file for file in sorted(path.glob("*matrix.mtx*")) if barcode_file(file)]
    samples = {barcode_file(file) for file in found}  # A matrix may be there both packed and unpacked.
    return found[0] if len(samples) == 1 else None


def barcode_file(matrix: Path) -> Path | None:
    return _beside(matrix, "barcodes.tsv")


def _beside(matrix: Path, name: str) -> Path | None:
    match = _MATRIX.fullmatch(matrix.name)
    if match is None:
        return None
    files = (matrix.with_name(f"{match[1]}{name}{ending}") for ending in ("", ".gz"))
    return next((file for file in files if file.is_file()), None)


def read_barcodes(file: Path) -> list[str]:
    return [row[0] for row in _rows(file)]


def feature_kinds(matrix: Path) -> list[str]:
    """The third column of features.tsv. There are none if that is not there."""
    file = _beside(matrix, "features.tsv")
    return [row[2] for row in _rows(file) if len(row) > 2] if file else []


def _rows(file: Path) -> list[list[str]]:
    opener = gzip.open if file.suffix == ".gz" else open
    with opener(file, "rt", encoding="utf-8-sig", errors="replace") as stream:
        lines = stream.read(_MAX_LIST_BYTES).splitlines()
    return [[cell.strip() for cell in line.split("\t")] for line in lines if line.strip()]


def genes_only(matrix: Variable, kinds: list[str], axis: int) -> Variable:
    """Antibody and other counts share the matrix, on a scale that would drown the genes. `axis` counts the features."""
    is_gene = np.array(kinds) == _GENES
    if len(kinds) != matrix.shape[axis] or is_gene.all() or not is_gene.any():
        return matrix

    def read() -> Any:
        values = matrix.read_checked()
        values = values.tocsr() if sparse.issparse(values) else values
        return values[is_gene] if axis == 0 else values[:, is_gene]

    shape = tuple(int(is_gene.sum()) if place == axis else size for place, size in enumerate(matrix.shape))
    others = first_few(sorted(set(kinds) - {_GENES}))
    note = f"Only the genes are used. Features of other kinds ({others}) were left out: {np.sum(~is_gene):,}."
    return replace(matrix, shape=shape, read=read, notes=(note,))
