"""The few operations on whole vectors that kernels are made of. Lengths are padded to whole lanes."""

import numpy as np

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.native.compiled import kernel_part
from ssc_cli.core.native.lanes import (
    DOUBLES,
    SINGLES,
    add_product,
    lanes_of,
    larger_magnitude,
    load,
    max_of,
    spread,
    store,
    sum_of,
)


@kernel_part
def dot(a: Floats, b: Floats) -> float:
    """In float64, and summed in the same order on every machine."""
    total = spread(0.0)
    for k in range(len(a) // DOUBLES):
        total = add_product(total, load(a, k * DOUBLES), load(b, k * DOUBLES))
    return sum_of(total)


@kernel_part
def subtract(target: Floats, amount: float, vector: Floats) -> None:
    """target -= amount · vector"""
    lanes = lanes_of(target)
    factor = spread(-amount)
    for k in range(len(target) // lanes):
        at = k * lanes
        store(target, at, add_product(load(target, at), factor, load(vector, at)))


@kernel_part
def subtract_rows(target: Floats, amounts: Floats, matrix: Floats, rows: Ints, start: int) -> None:
    """`subtract` for each amount and its row, from column `start` on. Four vectors at a time stay in registers."""
    lanes = lanes_of(target)
    width = matrix.shape[1]
    groups = len(target) // (4 * lanes)
    for group in range(groups):
        at = 4 * lanes * group
        a = load(target, at)
        b = load(target, at + lanes)
        c = load(target, at + 2 * lanes)
        d = load(target, at + 3 * lanes)
        for k in range(len(rows)):
            factor = spread(-amounts[k])
            source = rows[k] * width + start + at
            a = add_product(a, factor, load(matrix, source))
            b = add_product(b, factor, load(matrix, source + lanes))
            c = add_product(c, factor, load(matrix, source + 2 * lanes))
            d = add_product(d, factor, load(matrix, source + 3 * lanes))
        store(target, at, a)
        store(target, at + lanes, b)
        store(target, at + 2 * lanes, c)
        store(target, at + 3 * lanes, d)
    for left_over in range(4 * groups, len(target) // lanes):
        at = left_over * lanes
        a = load(target, at)
        for k in range(len(rows)):
            source = rows[k] * width + start + at
            a = add_product(a, spread(-amounts[k]), load(matrix, source))
        store(target, at, a)


@kernel_part
def copy(target: Floats, source: Floats) -> None:
    lanes = lanes_of(target)
    for k in range(len(target) // lanes):
        store(target, k * lanes, load(source, k * lanes))


@kernel_part
def largest(values: Floats) -> float:
    """max |value| of a float32 array. Both ends are worked at once, so that no comparison waits for the last."""
    front = spread(np.float32(0))
    back = spread(np.float32(0))
    vectors = len(values) // SINGLES
    for k in range((vectors + 1) // 2):
        front = larger_magnitude(front, load(values, k * SINGLES))
        back = larger_magnitude(back, load(values, len(values) - (k + 1) * SINGLES))
    return np.float64(max_of(larger_magnitude(front, back)))
