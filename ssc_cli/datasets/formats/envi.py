"""ENVI: a cube of raw values, with a text header in a second file. Either of the two may be named."""

import gzip
import math
import re
from pathlib import Path
from typing import Any

import numpy as np

from ssc_cli.core.arrays import Floats
from ssc_cli.datasets.files import Source, check_file, check_size
from ssc_cli.datasets.text import open_text
from ssc_cli.datasets.variables import Variable, kind_of, without_no_data
from ssc_cli.errors import InputError

_TYPES = {1: "u1", 2: "i2", 3: "i4", 4: "f4", 5: "f8", 6: "c8", 9: "c16", 12: "u2", 13: "u4", 14: "i8", 15: "u8"}
_CUBE = ("lines", "samples", "bands")
_STORED = {"bsq": ("bands", "lines", "samples"), "bil": ("lines", "bands", "samples"), "bip": _CUBE}
_DATA_SUFFIXES = ("", ".img", ".dat", ".raw", ".bin", ".bsq", ".bil", ".bip", ".hyspex")
_NOT_APPLIED = ("reflectance scale factor", "data reflectance gain values", "data reflectance offset values")
_FIELD = re.compile(r"^[ \t]*([^=\n;]+?)[ \t]*=[ \t]*(\{[^}]*\}|.*)", re.MULTILINE)


def is_header(file: Path) -> bool:
    with file.open("rb") as stream:
        return re.match(rb"(\xef\xbb\xbf)?\s*ENVI\s*\n", stream.read(64)) is not None


def header_beside(data: Path) -> Path | None:
    """The header of a file of raw values, if it has one."""
    if data.suffix.lower() not in _DATA_SUFFIXES:
        return None
    for ending in (".hdr", ".HDR"):
        for header in (data.with_name(data.name + ending), data.with_suffix(ending)):
            if header.is_file() and is_header(header):
                return header
    return None


def list_variables(source: Source) -> list[Variable]:
    header = source.file if is_header(source.file) else header_beside(source.name)
    assert header is not None
    data = _data_beside(source.name) if header == source.file else source.file
    with open_text(header) as stream:
        fields = {key.lower(): value.strip() for key, value in _FIELD.findall(stream.read(2**24))}
    order = ">" if fields.get("byte order") == "1" else "<"
    dtype = np.dtype(order + _TYPES[int(fields["data type"])])
    axes = _STORED[fields.get("interleave", "bsq").lower()]
    stored_shape = [int(fields[axis]) for axis in axes]
    offset = int(fields.get("header offset", 0))
    size = math.prod(stored_shape) * dtype.itemsize
    # Data that was named itself has been unpacked already.
    is_packed = fields.get("file compression") == "1" and check_file(data).startswith(b"\x1f\x8b")
    if not is_packed and data.stat().st_size < offset + size:
        raise ValueError(f"{data.name} is shorter than its header says")
    lines, samples, bands = (int(fields[axis]) for axis in _CUBE)
    is_good = _by_band(fields, "bbl", bands, 1) != 0
    gains = _by_band(fields, "data gain values", bands, 1)
    offsets = _by_band(fields, "data offset values", bands, 0)
    is_scaled = (gains != 1).any() or offsets.any()

    def read() -> Any:
        with gzip.open(data) if is_packed else data.open("rb") as stream:
            stream.seek(offset)
            stored = np.frombuffer(stream.read(size), dtype).reshape(stored_shape)
        cube = stored.transpose([axes.index(axis) for axis in _CUBE])[..., is_good]
        no_data = fields.get("data ignore value")
        if no_data:
            cube = without_no_data(cube, [float(no_data)])
        return cube * gains[is_good] + offsets[is_good] if is_scaled else cube

    notes = [f"The header's '{name}' was not applied." for name in _NOT_APPLIED if name in fields]
    if is_scaled:
        notes.append("The header's gains and offsets were applied.")
    if not is_good.all():
        notes.append(f"Bands that the header marks as bad were left out: {np.sum(~is_good)}.")
    shape = (lines, samples, int(is_good.sum()))
    return [Variable("scene", shape, kind_of(dtype), read, "pixels" if min(shape) > 1 else None, notes=tuple(notes))]


def _by_band(fields: dict[str, str], name: str, bands: int, default: float) -> Floats:
    if name not in fields:
        check_size("The header", [bands])
        return np.full(bands, default)
    values = np.array(fields[name].strip("{}").replace(",", " ").split(), float)
    if len(values) != bands:
        raise ValueError(f"its '{name}' has {len(values)} values for {bands} bands")
    return values


def _data_beside(header: Path) -> Path:
    for suffix in (*_DATA_SUFFIXES, *map(str.upper, _DATA_SUFFIXES)):
        data = header.with_name(header.stem + suffix)
        if data.is_file() and data != header:
            return data
    raise InputError(f"{header} is an ENVI header, but its data, such as {header.stem}.img, is not beside it.")
