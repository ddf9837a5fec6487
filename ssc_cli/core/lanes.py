"""Vectors of 64 bytes for use inside kernels: 16 float32 or 8 float64 values, in whatever registers the machine has.

Spelling the lanes out fixes the order of every sum, so no kernel needs fast-math. It also halves the time of a
short loop, and of compiling it, beside leaving the loop to the vectoriser.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

from ssc_cli.core.arrays import Floats

SINGLES, DOUBLES = 16, 8  # lanes
_BYTES = 64


def padded(size: int, lanes: int) -> int:
    return -(-size // lanes) * lanes


def aligned(*shape: int, dtype: type = np.float64) -> Floats:
    """An empty array in which no vector straddles two cache lines, and no line is shared with another thread."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    raw = np.empty(size + 2 * _BYTES, np.uint8)
    start = -raw.__array_interface__["data"][0] % _BYTES
    return raw[start : start + size].view(dtype).reshape(shape)


class _Lanes(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Lanes({dtype})")


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Lanes) -> None:
        element = manager.lookup(kind.dtype).get_value_type()
        super().__init__(manager, kind, ir.VectorType(element, 8 * _BYTES // kind.dtype.bitwidth))


def _address(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    assert kind.layout == "C"
    builder.function.attributes.add("optsize")  # See `keep_loops_rolled`.
    element = builder.gep(context.make_array(kind)(context, builder, array).data, [index])
    return builder.bitcast(element, context.get_value_type(_Lanes(kind.dtype)).as_pointer())


def _shuffle(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(ir.IntType(32), len(order)), order))


def _spread(builder: Any, value: Any, vector_type: Any) -> Any:
    first = builder.insert_element(vector_type(ir.Undefined), value, ir.IntType(32)(0))
    return _shuffle(builder, first, [0] * vector_type.count)


def _call(builder: Any, name: str, *vectors: Any) -> Any:
    kind = vectors[0].type
    full_name = f"llvm.{name}.v{kind.count}f{8 * _BYTES // kind.count}"
    declared = cgutils.get_or_insert_function(builder.module, ir.FunctionType(kind, [kind] * len(vectors)), full_name)
    return builder.call(declared, vectors)


def _larger(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


def _fold(combine: Callable[[Any, Any, Any], Any]) -> Callable[..., Any]:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (vector,) = arguments
        while half := vector.type.count // 2:
            low, high = (_shuffle(builder, vector, list(range(start, start + half))) for start in (0, half))
            vector = combine(builder, low, high)
        return builder.extract_element(vector, ir.IntType(32)(0))

    return build


def _operation(define: Callable[..., Any]) -> Any:
    """`define` takes Numba's context and the arguments' types, and returns a signature and its code generator."""
    return intrinsic(define)


@_operation
def keep_loops_rolled(_: Any) -> Any:
    """For the top of a function of many short loops, which are slower to compile and to run when unrolled."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.function.attributes.add("optsize")
        return context.get_dummy_value()

    return types.none(), build


@_operation
def lanes_of(_: Any, array: Any) -> Any:
    """How many of the array's values a vector holds."""
    count = 8 * _BYTES // array.dtype.bitwidth
    return types.intp(array), lambda context, *_: context.get_constant(types.intp, count)


@_operation
def load(_: Any, array: Any, index: Any) -> Any:
    """The vector at this index of the flattened array. It must end inside the array, so arrays are `padded`."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, array, *arguments), align=4)

    return _Lanes(array.dtype)(array, types.intp), build


@_operation
def store(_: Any, array: Any, index: Any, vector: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, array, *arguments[:2]), align=4)
        return context.get_dummy_value()

    return types.none(array, types.intp, _Lanes(array.dtype)), build


@_operation
def spread(_: Any, value: Any) -> Any:
    """`value` in every lane."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _spread(builder, arguments[0], context.get_value_type(signature.return_type))

    return _Lanes(value)(value), build


@_operation
def add_product(_: Any, base: Any, a: Any, b: Any) -> Any:
    """base + a·b, with one rounding or two."""
    return base(base, base, base), lambda _, builder, __, given: _call(builder, "fmuladd", *given[1:], given[0])


@_operation
def larger_magnitude(_: Any, peaks: Any, vector: Any) -> Any:
    """max(peaks, |vector|) in each lane."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _larger(builder, arguments[0], _call(builder, "fabs", arguments[1]))

    return peaks(peaks, peaks), build


@_operation
def reaching(_: Any, vector: Any, bar: Any) -> Any:
    """An integer whose bit k says whether |vector| ≥ bar in lane k."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        flags = builder.fcmp_ordered(">=", _call(builder, "fabs", arguments[0]), arguments[1])
        return builder.zext(builder.bitcast(flags, ir.IntType(flags.type.count)), ir.IntType(64))

    return types.int64(vector, vector), build


@_operation
def lowest_bit(_: Any, bits: Any) -> Any:
    return types.int64(types.int64), lambda _, builder, __, given: builder.cttz(given[0], cgutils.false_bit)


@_operation
def sum_of(_: Any, vector: Any) -> Any:
    return vector.dtype(vector), _fold(ir.IRBuilder.fadd)


@_operation
def max_of(_: Any, vector: Any) -> Any:
    return vector.dtype(vector), _fold(_larger)
