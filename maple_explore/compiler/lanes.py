"""Arithmetic on 64 vertices at once.

A ``Lanes`` value holds one int32 for each vertex of a word. Comparing it gives that word's mask, so
a rule reads ``candidates & (lanes(degree, word) > limit)``. LLVM turns this into whatever vector
instructions the processor has.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core.imputils import lower_builtin
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, models, register_model

from maple_explore.compiler.bits import I32, call_llvm
from maple_explore.compiler.structs import I64, element, tag_element

Lanes = Any  # for annotations: such a value exists only in compiled code
_VECTOR = ir.VectorType(I32, 64)
_MASK = ir.VectorType(ir.IntType(1), 64)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__("Lanes")


_LANES = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _LanesType) -> None:
        super().__init__(manager, kind, _VECTOR)


def _broadcast(builder: Any, value: Any) -> Any:
    single = builder.insert_element(ir.VectorType(value.type, 64)(ir.Undefined), value, I32(0))
    return builder.shuffle_vector(single, single, _VECTOR(None))


def _as_vector(builder: Any, value: Any) -> Any:
    return value if value.type == _VECTOR else _broadcast(builder, builder.trunc(value, I32))


def _operand(kind: types.Type) -> types.Type:
    return _LANES if kind == _LANES else types.int64


def _vector_address(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    address = element(context, builder, kind, array, index, count=64)
    return builder.bitcast(address, ir.VectorType(ir.IntType(kind.bits), 64).as_pointer())


def _define(function: Callable[..., Any], result: types.Type, build: Callable[..., Any]) -> None:
    @infer_global(function)
    class Template(AbstractTemplate):
        def generic(self, args: Any, kws: Any) -> Any:
            return result(*map(_operand, args)) if _LANES in args else None

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return build(builder, *(_as_vector(builder, arg) for arg in args))

    for operands in ((_LanesType, _LanesType), (_LanesType, types.int64), (types.int64, _LanesType)):
        lower_builtin(function, *operands)(generate)


def _comparison(symbol: str) -> Callable[..., Any]:
    return lambda builder, left, right: builder.bitcast(builder.icmp_signed(symbol, left, right), I64)


def _extreme(name: str) -> Callable[..., Any]:
    return lambda builder, left, right: call_llvm(builder, f"llvm.{name}.v64i32", _VECTOR, left, right)


_define(operator.add, _LANES, ir.IRBuilder.add)
_define(operator.sub, _LANES, ir.IRBuilder.sub)
_define(operator.mul, _LANES, ir.IRBuilder.mul)
_define(operator.rshift, _LANES, ir.IRBuilder.ashr)
_define(operator.gt, types.int64, _comparison(">"))
_define(operator.ge, types.int64, _comparison(">="))
_define(operator.lt, types.int64, _comparison("<"))
_define(operator.le, types.int64, _comparison("<="))


@intrinsic
def at_least(typing: Any, values: Any, floor: Any) -> Any:
    """Each value, raised to ``floor`` if it is below."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _extreme("smax")(builder, args[0], _as_vector(builder, args[1]))

    return _LANES(_LANES, _operand(floor)), generate


@intrinsic
def at_most(typing: Any, values: Any, ceiling: Any) -> Any:
    """Each value, lowered to ``ceiling`` if it is above."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _extreme("smin")(builder, args[0], _as_vector(builder, args[1]))

    return _LANES(_LANES, _operand(ceiling)), generate


@intrinsic
def where(typing: Any, mask: Any, inside: Any, outside: Any) -> Any:
    """``inside`` for the vertices of ``mask``, ``outside`` for the others."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.select(builder.bitcast(args[0], _MASK), *(_as_vector(builder, a) for a in args[1:]))

    return _LANES(types.int64, _operand(inside), _operand(outside)), generate


@intrinsic
def lanes(typing: Any, array: Any, word: Any) -> Any:
    """The values of the 64 vertices of a word."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = _vector_address(context, builder, array, args[0], builder.shl(args[1], I64(6)))
        return tag_element(builder, builder.load(address, align=4), array)

    return _LANES(array, types.int64), generate


@intrinsic
def set_lanes(typing: Any, array: Any, word: Any, values: Any) -> Any:
    """Store the values of the 64 vertices of a word."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        address = _vector_address(context, builder, array, args[0], builder.shl(args[1], I64(6)))
        tag_element(builder, builder.store(_as_vector(builder, args[2]), address, align=4), array)

    return types.void(array, types.int64, _operand(values)), generate


@intrinsic
def overlaps(typing: Any, matrix: Any, index: Any, mask: Any) -> Any:
    """For the 64 words from ``index`` on, the number of ones that each shares with ``mask``."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = _vector_address(context, builder, matrix, *args[:2])
        words = tag_element(builder, builder.load(address, align=8), matrix)
        shared = builder.and_(words, _broadcast(builder, args[2]))
        return builder.trunc(call_llvm(builder, "llvm.ctpop.v64i64", words.type, shared), _VECTOR)

    return _LANES(matrix, types.int64, types.int64), generate


def _reduction(name: str) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.sext(call_llvm(builder, f"llvm.vector.reduce.{name}.v64i32", I32, args[0]), I64)

    return types.int64(_LANES), generate


@intrinsic
def total(typing: Any, values: Any) -> Any:
    """The sum of the 64 values."""
    return _reduction("add")


@intrinsic
def largest(typing: Any, values: Any) -> Any:
    """The largest of the 64 values."""
    return _reduction("smax")
