"""Vectors of 32 whole numbers for kernels, which compile to the processor's vector instructions.

Each lane holds a time for one destination. A row of 16-bit lanes is one cache line, and LLVM turns
each function here into one instruction with AVX-512, two with AVX2, or four with NEON. A plain
loop over lanes is not vectorised reliably, as the compiler cannot tell that two rows never overlap.
Apart from `lane_table`, these can be called only from a kernel.
"""

from collections.abc import Callable
from typing import Any, NewType, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model
from numpy.typing import DTypeLike, NDArray

LANES = 32
FULL = 2**16 - 1  # Sums stop here, so it stands for "never".

Lanes = NewType("Lanes", object)
LaneTable = NDArray[Any]  # LANES columns, contiguous.


def lane_table(rows: int, fill: int | None = None, dtype: DTypeLike = np.uint16) -> LaneTable:
    """Return a table whose rows begin on cache lines, which numpy does not promise."""
    size = rows * LANES * np.dtype(dtype).itemsize
    memory = np.empty(size + 64, np.uint8)
    table = memory[-memory.ctypes.data % 64 :][:size].view(dtype).reshape(rows, LANES)
    if fill is not None:
        table.fill(fill)
    return table


class _LanesType(types.Type):
    def __init__(self, bits: int) -> None:
        self.vector = ir.VectorType(ir.IntType(bits), LANES)
        super().__init__(f"Lanes{bits}")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _LanesType) -> None:
        super().__init__(manager, kind, kind.vector)  # type: ignore[no-untyped-call]


def _instruction(typed: Callable[..., Any]) -> Callable[..., Any]:
    return cast(Callable[..., Any], intrinsic(typed))


def _call(builder: Any, name: str, result: Any, values: Any) -> Any:
    kind = ir.FunctionType(result, [each.type for each in values])
    function = builder.module.globals.get(name) or ir.Function(builder.module, kind, name)
    return builder.call(function, values)


def _row_pointer(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    table, row = signature.args[:2]
    data = context.make_array(table)(context, builder, values[0]).data
    rows = builder.bitcast(data, _LanesType(table.dtype.bitwidth).vector.as_pointer())
    return builder.gep(rows, [context.cast(builder, values[1], row, types.intp)])


@_instruction
def row_of(_: Any, table: Any, row: Any) -> Any:
    """Read a row of a table."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_row_pointer(context, builder, signature, values), align=2)

    return (_LanesType(table.dtype.bitwidth)(table, row), emit) if table.layout == "C" else None


@_instruction
def set_row(_: Any, table: Any, row: Any, lanes: Any) -> Any:
    """Write a row of a table."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _row_pointer(context, builder, signature, values), align=2)

    return (types.none(table, row, lanes), emit) if table.layout == "C" else None


@_instruction
def prefetch(_: Any, table: Any, row: Any) -> Any:
    """Begin to fetch the start of a row of any array. A row that is not there does no harm."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        array = context.make_array(table)(context, builder, values[0])
        number = context.cast(builder, values[1], row, types.intp)
        offset = builder.mul(number, builder.extract_value(array.strides, 0))
        pointer = builder.gep(builder.bitcast(array.data, cgutils.voidptr_t), [offset])
        for_reading_data = [ir.IntType(32)(each) for each in (0, 3, 1)]
        _call(builder, "llvm.prefetch.p0", ir.VoidType(), [pointer, *for_reading_data])

    return types.none(table, row), emit


@_instruction
def in_every_lane(_: Any, number: Any) -> Any:
    """Return 16-bit lanes that all hold a number from 0 to FULL."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        value = context.cast(builder, values[0], number, types.uint16)
        first = builder.insert_element(_LanesType(16).vector(None), value, ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, _LanesType(32).vector(None))

    return _LanesType(16)(number), emit


@_instruction
def widened(_: Any, lanes: Any) -> Any:
    """Return lanes of 32 bits, to add up many of 16."""
    wide = _LanesType(32)
    return wide(lanes), lambda _, builder, __, values: builder.zext(values[0], wide.vector)


@_instruction
def any_less(_: Any, first: Any, second: Any) -> Any:
    """Return whether `first` is less than `second` in any lane."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        mask = builder.bitcast(builder.icmp_unsigned("<", *values), ir.IntType(LANES))
        return builder.icmp_unsigned("!=", mask, mask.type(0))

    return types.boolean(first, second), emit


@_instruction
def weighted_sum(_: Any, lanes: Any, weights: Any, row: Any) -> Any:
    """Add up the lanes, each times its column in a row of 32-bit floats."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        floats, at = ir.VectorType(ir.FloatType(), LANES), types.none(weights, row)
        pointer = builder.bitcast(
            _row_pointer(context, builder, at, values[1:]), floats.as_pointer()
        )
        products = builder.fmul(builder.uitofp(values[0], floats), builder.load(pointer, align=4))
        name, zero = f"llvm.vector.reduce.fadd.v{LANES}f32", ir.FloatType()(0)
        total = _call(builder, name, ir.FloatType(), [zero, products])
        total.fastmath.add("reassoc")  # In any order, and so in pairs.
        return total

    return (types.float32(lanes, weights, row), emit) if weights.dtype == types.float32 else None


def _lane_by_lane(operation: str) -> Callable[[Lanes, Lanes], Lanes]:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = values[0].type
        return _call(builder, f"llvm.{operation}.v{LANES}{vector.element}", vector, values)

    def typed(_: Any, first: Any, second: Any) -> Any:
        return (first(first, second), emit) if first == second else None

    return _instruction(typed)


least, most = _lane_by_lane("umin"), _lane_by_lane("umax")
plus, minus = _lane_by_lane("uadd.sat"), _lane_by_lane("usub.sat")  # They stop at FULL and at 0.
