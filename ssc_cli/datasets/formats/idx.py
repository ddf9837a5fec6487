"""The idx files of MNIST: a type, a shape, and big-endian values."""

import math
from functools import partial

import numpy as np

from ssc_cli.datasets.files import Source
from ssc_cli.datasets.variables import NUMBERS, Variable

_TYPES = {0x08: "u1", 0x09: "i1", 0x0B: ">i2", 0x0C: ">i4", 0x0D: ">f4", 0x0E: ">f8"}


def list_variables(source: Source) -> list[Variable]:
    with source.file.open("rb") as stream:
        _, _, code, axes = stream.read(4)
        shape = tuple(np.frombuffer(stream.read(4 * axes), ">u4").tolist())
    dtype = np.dtype(_TYPES[code])
    offset = 4 + 4 * axes
    if offset + math.prod(shape) * dtype.itemsize != source.file.stat().st_size:
        raise ValueError(f"its size is not that of an idx array of shape {shape}")
    return [Variable("array", shape, NUMBERS, partial(np.fromfile, source.file, dtype, offset=offset))]
