"""A pack of eight doubles or sixteen singles for kernels, held in the processor's vector registers.

The kernels' loops over modes and storeys are too short for the compiler to vectorise well by itself.
LLVM splits a pack to suit whatever vector width the processor has. Packs take + − * / and `abs`.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

WIDTH = 8
"""Doubles in a pack."""
LANES = 16
"""Singles in a pack."""

intrinsic: Any = extending.intrinsic  # its own annotation counts the typing context as an argument

DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
SINGLES = ir.VectorType(ir.FloatType(), LANES)


def padded(count: int) -> int:
    """The least multiple of the pack's width that holds `count`."""
    return -(-count // WIDTH) * WIDTH


def aligned_zeros(rows: int, columns: int, kind: type = np.float64) -> np.ndarray:
    """A table whose packs do not straddle cache lines."""
    room: np.ndarray = np.zeros(rows * columns + LANES, kind)
    return room[-room.ctypes.data % 64 // room.itemsize :][: rows * columns].reshape(rows, columns)


class PackType(types.Type):
    def __init__(self, number: Any) -> None:
        self.number = number
        super().__init__(name=f"Pack({number})")

    @property
    def vector(self) -> Any:
        return DOUBLES if self.number == types.float64 else SINGLES


_PACK = PackType(types.float64)


@register_model(PackType)
class _PackModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, kind.vector)


def call_llvm(builder: Any, name: str, pack: Any) -> Any:
    """Emit one of LLVM's own functions of a pack."""
    suffix = "v8f64" if pack.type == DOUBLES else "v16f32"
    kind = ir.FunctionType(pack.type, [pack.type])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.{suffix}"), [pack])


def repeat(builder: Any, number: Any) -> Any:
    """Emit the pack that holds one number throughout."""
    vector = DOUBLES if number.type == DOUBLES.element else SINGLES
    first = builder.insert_element(vector(ir.Undefined), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), vector.count)(None))


def any_lane(builder: Any, conditions: Any) -> Any:
    """Emit whether any of a comparison's results holds."""
    bits = builder.bitcast(conditions, ir.IntType(conditions.type.count))
    return builder.icmp_unsigned("!=", bits, bits.type(0))


def _define(function: Callable[..., Any], operands: int, emit: Callable[..., Any]) -> None:
    """Let kernels call `function` on that many packs; `emit(builder, *packs)` writes its code."""

    def result(first: Any, *others: Any) -> Any:
        return first if isinstance(first, PackType) and all(kind == first for kind in others) else None

    typer = (lambda a: result(a)) if operands == 1 else (lambda a, b: result(a, b))
    type_callable(function)(lambda context: typer)
    lower_builtin(function, *[PackType] * operands)(lambda context, builder, _, packs: emit(builder, *packs))


_define(operator.add, 2, lambda builder, a, b: builder.fadd(a, b, flags=["contract"]))
_define(operator.sub, 2, lambda builder, a, b: builder.fsub(a, b, flags=["contract"]))
_define(operator.mul, 2, lambda builder, a, b: builder.fmul(a, b, flags=["contract"]))
_define(operator.truediv, 2, lambda builder, a, b: builder.fdiv(a, b))
_define(abs, 1, lambda builder, a: call_llvm(builder, "fabs", a))


def _address(context: Any, builder: Any, kind: Any, array: Any, row: Any, column: Any) -> Any:
    view = context.make_array(kind)(context, builder, array)
    item = cgutils.get_item_pointer(context, builder, kind, view, [row, column], wraparound=False)
    return builder.bitcast(item, PackType(kind.dtype).vector.as_pointer())


def _is_table(kind: Any) -> bool:
    return (
        isinstance(kind, types.Array) and isinstance(kind.dtype, types.Float) and (kind.ndim, kind.layout) == (2, "C")
    )


@intrinsic
def load(typing: Any, table: Any, row: Any, column: Any) -> Any:
    """The pack that starts at `table[row, column]`, unchecked."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, table, *values), align=table.dtype.bitwidth // 8)

    return (PackType(table.dtype)(table, types.intp, types.intp), emit) if _is_table(table) else None


@intrinsic
def store(typing: Any, table: Any, row: Any, column: Any, pack: Any) -> Any:
    """Put a pack at `table[row, column]`, unchecked."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[3], _address(context, builder, table, *values[:3]), align=table.dtype.bitwidth // 8)

    return (types.void(table, types.intp, types.intp, PackType(table.dtype)), emit) if _is_table(table) else None


@intrinsic
def splat(typing: Any, number: Any) -> Any:
    """One number eight times."""
    return _PACK(types.float64), lambda context, builder, _, values: repeat(builder, values[0])


@intrinsic
def splat_at(typing: Any, table: Any, row: Any, column: Any) -> Any:
    """`table[row, column]` throughout a pack, unchecked."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        item = builder.bitcast(
            _address(context, builder, table, *values), context.get_value_type(table.dtype).as_pointer()
        )
        return repeat(builder, builder.load(item))

    return (PackType(table.dtype)(table, types.intp, types.intp), emit) if _is_table(table) else None


@intrinsic
def root(typing: Any, pack: Any) -> Any:
    """The square roots."""
    return _PACK(_PACK), lambda context, builder, _, packs: call_llvm(builder, "sqrt", *packs)


@intrinsic
def larger(typing: Any, a: Any, b: Any) -> Any:
    """`a` where a > b, and `b` elsewhere, so a NaN in `a` is dropped."""

    def emit(context: Any, builder: Any, signature: Any, packs: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", *packs), *packs)

    return _PACK(_PACK, _PACK), emit


@intrinsic
def where_above(typing: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    """`then` where a > b, and `otherwise` elsewhere."""

    def emit(context: Any, builder: Any, signature: Any, packs: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", *packs[:2]), *packs[2:])

    return _PACK(_PACK, _PACK, _PACK, _PACK), emit


@intrinsic
def any_above(typing: Any, a: Any, b: Any) -> Any:
    """Whether a > b anywhere."""

    def emit(context: Any, builder: Any, signature: Any, packs: Any) -> Any:
        return any_lane(builder, builder.fcmp_ordered(">", *packs))

    return types.boolean(a, a), emit
