"""The machine's instructions behind lanes.py, in LLVM's terms.

Each public function takes Numba's typing context and the arguments' types. It returns a signature, and a function
that emits the code. lanes.py says what each one computes.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import models, register_model

VECTOR_BYTES = 64
_VECTOR_BITS = 8 * VECTOR_BYTES
_INT32 = ir.IntType(32)
_ALIGNMENT = 4  # That of one float32, so that a vector may start at any value.


class _Vector(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Lanes({dtype})")


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Vector) -> None:
        element = manager.lookup(kind.dtype).get_value_type()
        super().__init__(manager, kind, ir.VectorType(element, _VECTOR_BITS // kind.dtype.bitwidth))


def keep_loops_rolled(_: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        _optimise_for_size(builder)
        return context.get_dummy_value()

    return types.none(), emit


def lanes_of(_: Any, array: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.get_constant(types.intp, _VECTOR_BITS // array.dtype.bitwidth)

    return types.intp(array), emit


def load(_: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, array, *arguments)
        return builder.load(address, align=_ALIGNMENT)

    return _Vector(array.dtype)(array, types.intp), emit


def store(_: Any, array: Any, index: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        target, place, values = arguments
        address = _address(context, builder, array, target, place)
        builder.store(values, address, align=_ALIGNMENT)
        return context.get_dummy_value()

    return types.none(array, types.intp, _Vector(array.dtype)), emit


def spread(_: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = context.get_value_type(signature.return_type)
        in_first_lane = builder.insert_element(kind(ir.Undefined), arguments[0], _INT32(0))
        return _shuffle(builder, in_first_lane, [0] * kind.count)

    return _Vector(value)(value), emit


def add_product(_: Any, base: Any, a: Any, b: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        addend, left, right = arguments
        return _call(builder, "fmuladd", left, right, addend)

    return base(base, base, base), emit


def larger_magnitude(_: Any, peaks: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        magnitudes = _call(builder, "fabs", arguments[1])
        return _larger(builder, arguments[0], magnitudes)

    return peaks(peaks, peaks), emit


def reaching(_: Any, vector: Any, bar: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        magnitudes = _call(builder, "fabs", arguments[0])
        flags = builder.fcmp_ordered(">=", magnitudes, arguments[1])
        bits = builder.bitcast(flags, ir.IntType(flags.type.count))
        return builder.zext(bits, ir.IntType(64))

    return types.int64(vector, vector), emit


def lowest_bit(_: Any, bits: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        zero_is_undefined = ir.IntType(1)(0)
        return builder.cttz(arguments[0], zero_is_undefined)

    return types.int64(types.int64), emit


def sum_of(_: Any, vector: Any) -> Any:
    return vector.dtype(vector), _fold(ir.IRBuilder.fadd)


def max_of(_: Any, vector: Any) -> Any:
    return vector.dtype(vector), _fold(_larger)


def _optimise_for_size(builder: Any) -> None:
    builder.function.attributes.add("optsize")


def _address(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    assert kind.layout == "C"
    _optimise_for_size(builder)  # A loop over vectors gains nothing from unrolling.
    start = context.make_array(kind)(context, builder, array).data
    vector = context.get_value_type(_Vector(kind.dtype))
    return builder.bitcast(builder.gep(start, [index]), vector.as_pointer())


def _shuffle(builder: Any, vector: Any, order: list[int]) -> Any:
    mask = ir.Constant(ir.VectorType(_INT32, len(order)), order)
    return builder.shuffle_vector(vector, vector, mask)


def _call(builder: Any, name: str, *vectors: Any) -> Any:
    """One of LLVM's own functions, which is declared on first use."""
    kind = vectors[0].type
    full_name = f"llvm.{name}.v{kind.count}f{_VECTOR_BITS // kind.count}"
    function = builder.module.globals.get(full_name)
    if function is None:
        function = ir.Function(builder.module, ir.FunctionType(kind, [kind] * len(vectors)), full_name)
    return builder.call(function, vectors)


def _larger(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


def _fold(combine: Callable[[Any, Any, Any], Any]) -> Callable[..., Any]:
    """Combine a vector's two halves, again and again, until one value is left."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (vector,) = arguments
        while vector.type.count > 1:
            half = vector.type.count // 2
            low = _shuffle(builder, vector, list(range(half)))
            high = _shuffle(builder, vector, list(range(half, 2 * half)))
            vector = combine(builder, low, high)
        return builder.extract_element(vector, _INT32(0))

    return emit
