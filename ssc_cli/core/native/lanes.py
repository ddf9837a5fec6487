"""Vectors of 64 bytes for use inside kernels. Each holds 16 float32 or 8 float64 values, which are its lanes.

The bodies here say in NumPy what each operation means, and they are what runs under NUMBA_DISABLE_JIT=1.
A compiled kernel gets the machine's own instructions in their place.
"""

import math
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba.extending import intrinsic

from ssc_cli.core.arrays import Floats
from ssc_cli.core.native import instructions
from ssc_cli.core.native.instructions import VECTOR_BYTES

SINGLES = VECTOR_BYTES // 4  # lanes of float32
DOUBLES = VECTOR_BYTES // 8  # lanes of float64


def padded(size: int, lanes: int) -> int:
    """`size`, rounded up to whole vectors."""
    return math.ceil(size / lanes) * lanes


def aligned(*shape: int, dtype: type = np.float64) -> Floats:
    """An empty array in which no vector straddles two cache lines, and no line is shared with another thread."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    raw = np.empty(size + 2 * VECTOR_BYTES, np.uint8)
    address = raw.__array_interface__["data"][0]
    start = -address % VECTOR_BYTES
    return raw[start : start + size].view(dtype).reshape(shape)


def _instruction(plain: Callable[..., Any]) -> Any:
    if numba.config.DISABLE_JIT:
        return plain
    return intrinsic(getattr(instructions, plain.__name__))


@_instruction
def keep_loops_rolled() -> None:
    """For the top of a function of many short loops, which are slower to compile and to run when unrolled."""


@_instruction
def lanes_of(array: Floats) -> int:
    """How many of the array's values a vector holds."""
    return VECTOR_BYTES // array.itemsize


@_instruction
def load(array: Floats, index: int) -> Floats:
    """The vector at this index of the flattened array. It must end inside the array, so arrays are `padded`."""
    return array.flat[index : index + lanes_of(array)]


@_instruction
def store(array: Floats, index: int, vector: Floats) -> None:
    array.flat[index : index + lanes_of(array)] = vector


@_instruction
def spread(value: float) -> Floats:
    """`value` in every lane."""
    return np.full(lanes_of(np.asarray(value)), value)


@_instruction
def add_product(base: Floats, a: Floats, b: Floats) -> Floats:
    """With one rounding where the machine can fuse the two operations, and with two elsewhere."""
    return base + a * b


@_instruction
def larger_magnitude(peaks: Floats, vector: Floats) -> Floats:
    return np.maximum(peaks, np.abs(vector))


@_instruction
def reaching(vector: Floats, bar: Floats) -> int:
    """An integer whose bit k says whether |vector| ≥ bar in lane k."""
    lanes = np.flatnonzero(np.abs(vector) >= bar)
    return int(np.sum(1 << lanes))


@_instruction
def lowest_bit(bits: int) -> int:
    """The place of the lowest bit that is set."""
    return (bits & -bits).bit_length() - 1


@_instruction
def sum_of(vector: Floats) -> float:
    """By halves, which fixes the order of the sum."""
    while len(vector) > 1:
        half = len(vector) // 2
        vector = vector[:half] + vector[half:]
    return vector[0]


@_instruction
def max_of(vector: Floats) -> float:
    return vector.max()
