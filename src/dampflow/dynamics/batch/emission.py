"""Writes laws and their adjoints as vector instructions, for the kernels to call."""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from dampflow.dynamics.batch.formulas import Field, Law, Value, constants, in_order, kinds_of, states, traced
from dampflow.dynamics.simd import LANES, SINGLES, any_lane, call_llvm, intrinsic, repeat

_INTEGERS = ir.VectorType(ir.IntType(32), LANES)
_INDEX = ir.IntType(64)
_ARITHMETIC = {"add": "fadd", "subtract": "fsub", "multiply": "fmul", "divide": "fdiv"}
_ROOT_HALF_BITS = 0x3F3504F3
_LOG2 = (1.44269496, -0.72135278, 0.48092419, -0.36024079, 0.28706997, -0.24883232, 0.23426355, -0.14623765)
"""log₂(1 + x) / x for 1 + x between √½ and √2, within 5e-7."""
_EXP2 = tuple(math.log(2) ** power / math.factorial(power) for power in range(7))


@cache
def taped(law: Law) -> list[Value]:
    """The states that a law leaves on the tape for its adjoint."""
    return traced(law)[1].reads("state")


def _series(builder: Any, x: Any, coefficients: Sequence[float]) -> Any:
    total = SINGLES(coefficients[-1])
    for coefficient in coefficients[-2::-1]:
        total = builder.fadd(builder.fmul(total, x, flags=["contract"]), SINGLES(coefficient), flags=["contract"])
    return total


def _log2(builder: Any, pack: Any) -> Any:
    bits = builder.bitcast(pack, _INTEGERS)
    whole = builder.ashr(builder.sub(bits, _INTEGERS(_ROOT_HALF_BITS)), _INTEGERS(23))
    mantissa = builder.bitcast(builder.sub(bits, builder.shl(whole, _INTEGERS(23))), SINGLES)
    x = builder.fsub(mantissa, SINGLES(1.0), flags=["contract"])
    part = builder.fmul(x, _series(builder, x, _LOG2), flags=["contract"])
    return builder.fadd(part, builder.sitofp(whole, SINGLES), flags=["contract"])


def _exp2(builder: Any, pack: Any) -> Any:
    whole = call_llvm(builder, "rint", pack)
    part = _series(builder, builder.fsub(pack, whole, flags=["contract"]), _EXP2)
    shift = builder.shl(builder.fptosi(whole, _INTEGERS), _INTEGERS(23))
    return builder.bitcast(builder.add(builder.bitcast(part, _INTEGERS), shift), SINGLES)


def _operate(builder: Any, value: Value, operands: list[Any]) -> Any:
    match value.operation:
        case "number":
            return SINGLES(value.source)
        case "negate":
            return builder.fneg(*operands)
        case "abs":
            return call_llvm(builder, "fabs", *operands)
        case "above":
            return builder.fcmp_ordered(">", *operands)
        case "where":
            return builder.select(*operands)
        case "log2":
            return _log2(builder, *operands)
        case "exp2":
            return _exp2(builder, *operands)
        case "frozen":
            return operands[0]
    return getattr(builder, _ARITHMETIC[value.operation])(*operands, flags=["contract"])


class _Loop:
    """One law over a run of elements. The whole building's fields lie at the start of both tables."""

    def __init__(self, builder: Any, law: Law, backwards: bool, rows: Any, numbers: Any, tape: Any) -> None:
        self._builder = builder
        self._kinds = kinds_of(law)
        self._update = traced(law)[backwards]
        self._taped = taped(law)
        self._backwards = backwards
        self._rows = builder.bitcast(rows, SINGLES.as_pointer())
        self._numbers = numbers
        self._tape = builder.bitcast(tape, SINGLES.as_pointer())

    def emit(self, place: Sequence[Any], reached: Any, pausing: bool) -> None:
        """The kind starts at `row` and `number`, and its part of the tape at `mark`, which is negative for no tape."""
        row, number, first, last, mark = place
        builder = self._builder
        kind = self._kinds[0]
        sums = {field: cgutils.alloca_once(builder, SINGLES) for field in self._update.results if field.shared}
        for field, total in sums.items():
            builder.store(builder.load(self._row(field, row), align=4), total)
        with cgutils.for_range(builder, last, start=first) as loop:
            own_row = self._offset(row, loop.index, len(states(kind)))
            own_number = self._offset(number, loop.index, len(constants(kind)))
            own_mark = self._offset(mark, loop.index, len(self._taped))
            slots = {
                value: builder.gep(self._tape, [builder.add(own_mark, _INDEX(index))])
                for index, value in enumerate(self._taped)
            }
            found = self._evaluate(own_row, own_number, slots)
            if slots and not self._backwards:
                with builder.if_then(builder.icmp_signed(">=", mark, _INDEX(0)), likely=False):
                    for value, slot in slots.items():
                        builder.store(found[value], slot, align=4)
            for field, value in self._update.results.items():
                if field.shared:
                    builder.store(
                        builder.fadd(builder.load(sums[field]), found[value], flags=["contract"]), sums[field]
                    )
                else:
                    builder.store(found[value], self._row(field, own_row), align=4)
            if pausing:
                leading = found[self._update.results[Field(states(kind)[0], False)]]
                with builder.if_then(any_lane(builder, builder.fcmp_ordered("!=", leading, SINGLES(0.0)))):
                    builder.store(loop.index, reached)
                    loop.do_break()
        for field, total in sums.items():
            builder.store(builder.load(total), self._row(field, row), align=4)

    def _offset(self, start: Any, index: Any, size: int) -> Any:
        return self._builder.add(start, self._builder.mul(index, _INDEX(size)))

    def _row(self, field: Field, start: Any) -> Any:
        index = _INDEX(states(self._kinds[field.shared]).index(field.name))
        return self._builder.gep(self._rows, [index if field.shared else self._builder.add(start, index)])

    def _evaluate(self, row: Any, number: Any, slots: dict[Value, Any]) -> dict[Value, Any]:
        builder = self._builder
        found: dict[Value, Any] = {}
        for value in in_order(self._update.results.values()):
            field = value.source
            if value.operation == "constant":
                index = _INDEX(constants(self._kinds[field.shared]).index(field.name))
                address = builder.gep(self._numbers, [index if field.shared else builder.add(number, index)])
                found[value] = repeat(builder, builder.load(address))
            elif value.operation == "state" and self._backwards:
                found[value] = builder.load(slots[value], align=4)
            elif value.operation in ("state", "weight"):
                found[value] = builder.load(self._row(field, row), align=4)
            else:
                found[value] = _operate(builder, value, [found[operand] for operand in value.operands])
        return found


def dispatcher(laws: Sequence[Law], backwards: bool, pausing: int = 0) -> Any:
    """A function for kernels that applies one of these laws, or its adjoint, to the elements `first` to `last`.

    It returns `last`. The first `pausing` laws stop at an element whose first field is not zero, and return its index.
    """

    @intrinsic
    def apply(
        typing: Any,
        rows: Any,
        numbers: Any,
        tape: Any,
        law: Any,
        row: Any,
        number: Any,
        first: Any,
        last: Any,
        mark: Any,
    ) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            arrays = zip((rows, numbers, tape), values, strict=False)
            data = [context.make_array(kind)(context, builder, array).data for kind, array in arrays]
            reached = cgutils.alloca_once_value(builder, values[7])
            done = builder.append_basic_block("done")
            switch = builder.switch(values[3], done)
            for index, each in enumerate(laws):
                block = builder.append_basic_block(each.__name__)
                switch.add_case(_INDEX(index), block)
                builder.position_at_end(block)
                _Loop(builder, each, backwards, *data).emit(values[4:], reached, index < pausing)
                builder.branch(done)
            builder.position_at_end(done)
            return builder.load(reached)

        return types.int64(rows, numbers, tape, *[types.int64] * 6), emit

    return apply
