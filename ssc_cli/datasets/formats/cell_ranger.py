"""Cell Ranger's folder: matrix.mtx has a column for each cell, and barcodes.tsv beside it names them."""

import gzip
import re
from pathlib import Path

from ssc_cli.datasets.files import MAX_POINTS

_MATRIX = re.compile(r"(.*)matrix\.mtx(\.gz)?")  # GEO puts the sample's name in front.
_MAX_BARCODE_BYTES = 200 * MAX_POINTS


def matrix_in(path: Path) -> Path | None:
    """The one matrix of such a folder. None for anything else."""
    if not path.is_dir():
        return None
    found = [file for file in sorted(path.glob("*matrix.mtx*")) if barcode_file(file)]
    samples = {barcode_file(file) for file in found}  # A matrix may be there both packed and unpacked.
    return found[0] if len(samples) == 1 else None


def barcode_file(matrix: Path) -> Path | None:
    match = _MATRIX.fullmatch(matrix.name)
    if match is None:
        return None
    names = (matrix.with_name(f"{match[1]}barcodes.tsv{ending}") for ending in ("", ".gz"))
    return next((name for name in names if name.is_file()), None)


def read_barcodes(file: Path) -> list[str]:
    opener = gzip.open if file.suffix == ".gz" else open
    with opener(file, "rt", encoding="utf-8-sig", errors="replace") as stream:
        lines = stream.read(_MAX_BARCODE_BYTES).splitlines()
    return [line.partition("\t")[0].strip() for line in lines if line.strip()]
