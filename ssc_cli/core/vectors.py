"""The few operations on whole vectors that kernels are made of. Lengths are padded to whole lanes."""

import numpy as np

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.compiled import kernel_part
from ssc_cli.core.lanes import (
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
    lanes, factor = lanes_of(target), spread(-amount)
    for k in range(len(target) // lanes):
        store(target, k * lanes, add_product(load(target, k * lanes), factor, load(vector, k * lanes)))


@kernel_part
def subtract_rows(target: Floats, amounts: Floats, matrix: Floats, rows: Ints, start: int) -> None:
    """`subtract` for each amount and its row, from column `start` on. Four vectors at a time stay in registers."""
    lanes, width = lanes_of(target), matrix.shape[1]
    whole = len(target) // (4 * lanes)
    for group in range(whole):
        at = 4 * lanes * group
        a, b = load(target, at), load(target, at + lanes)
        c, d = load(target, at + 2 * lanes), load(target, at + 3 * lanes)
        for k in range(len(rows)):
            factor, source = spread(-amounts[k]), rows[k] * width + start + at
            a = add_product(a, factor, load(matrix, source))
            b = add_product(b, factor, load(matrix, source + lanes))
            c = add_product(c, factor, load(matrix, source + 2 * lanes))
            d = add_product(d, factor, load(matrix, source + 3 * lanes))
        store(target, at, a)
        store(target, at + lanes, b)
        store(target, at + 2 * lanes, c)
        store(target, at + 3 * lanes, d)
    for vector in range(4 * whole, len(target) // lanes):
        a = load(target, vector * lanes)
        for k in range(len(rows)):
            a = add_product(a, spread(-amounts[k]), load(matrix, rows[k] * width + start + vector * lanes))
        store(target, vector * lanes, a)


@kernel_part
def copy(target: Floats, source: Floats) -> None:
    lanes = lanes_of(target)
    for k in range(len(target) // lanes):
        store(target, k * lanes, load(source, k * lanes))


@kernel_part
def largest(scores: Floats) -> float:
    """max |score|, in float32. Both ends are worked at once, so that no comparison waits for the last."""
    front, back = spread(np.float32(0)), spread(np.float32(0))
    for k in range((len(scores) // SINGLES + 1) // 2):
        front = larger_magnitude(front, load(scores, k * SINGLES))
        back = larger_magnitude(back, load(scores, len(scores) - (k + 1) * SINGLES))
    return max_of(larger_magnitude(front, back))
