"""ENVI: a cube of raw values, with a text header in a second file. Either of the two may be named."""

import math
import re
from pathlib import Path
from typing import Any

import numpy as np

from ssc_cli.datasets.files import Source
from ssc_cli.datasets.text import open_text
from ssc_cli.datasets.variables import Variable, kind_of, without_no_data
from ssc_cli.errors import InputError

_TYPES = {1: "u1", 2: "i2", 3: "i4", 4: "f4", 5: "f8", 6: "c8", 9: "c16", 12: "u2", 13: "u4", 14: "i8", 15: "u8"}
_CUBE = ("lines", "samples", "bands")
_STORED = {"bsq": ("bands", "lines", "samples"), "bil": ("lines", "bands", "samples"), "bip": _CUBE}
_DATA_SUFFIXES = ("", ".img", ".dat", ".raw", ".bin", ".bsq", ".bil", ".bip", ".hyspex")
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
    count = math.prod(stored_shape)
    if data.stat().st_size < offset + count * dtype.itemsize:
        raise ValueError(f"{data.name} is shorter than its header says")

    def read() -> Any:
        stored = np.fromfile(data, dtype, count, offset=offset).reshape(stored_shape)
        cube = stored.transpose([axes.index(axis) for axis in _CUBE])
        no_data = fields.get("data ignore value")
        return without_no_data(cube, [float(no_data)]) if no_data else cube

    shape = tuple(int(fields[axis]) for axis in _CUBE)
    return [Variable("scene", shape, kind_of(dtype), read, "pixels" if min(shape) > 1 else None)]


def _data_beside(header: Path) -> Path:
    for suffix in (*_DATA_SUFFIXES, *map(str.upper, _DATA_SUFFIXES)):
        data = header.with_name(header.stem + suffix)
        if data.is_file() and data != header:
            return data
    raise InputError(f"{header} is an ENVI header, but its data, such as {header.stem}.img, is not beside it.")
