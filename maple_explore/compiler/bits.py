"""Single-instruction operations on 64-bit words.

Sets of vertices are int64 words: mixing uint64 with int64 would give float64 in numba.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import RefType, iternext_impl, lower_builtin
from numba.extending import intrinsic, models, register_model

from maple_explore.compiler.decorators import inline
from maple_explore.compiler.structs import I64, ArrayType, element

I32 = ir.IntType(32)


def call_llvm(builder: Any, name: str, result: Any, *args: Any) -> Any:
    """Call one of LLVM's own functions."""
    kind = ir.FunctionType(result, [arg.type for arg in args])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), args)


@intrinsic
def popcount(typing: Any, word: Any) -> Any:
    """The number of ones."""
    return types.int64(types.int64), lambda context, builder, signature, args: builder.ctpop(args[0])


@intrinsic
def lowest(typing: Any, word: Any) -> Any:
    """The position of the lowest one, or 64."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], cgutils.false_bit)

    return types.int64(types.int64), generate


@intrinsic
def topmost(typing: Any, word: Any) -> Any:
    """The position of the highest one, which must exist."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.xor(builder.ctlz(args[0], cgutils.true_bit), I64(63))

    return types.int64(types.int64), generate


@inline
def bit(vertex: int) -> int:
    """The vertex's bit within its word, which is word ``vertex >> 6``."""
    return 1 << (vertex & 63)


@inline
def first_bits(count: int) -> int:
    """A word whose lowest ``count`` bits are set; ``count`` may lie outside 0 to 64."""
    return -1 if count >= 64 else ~(-1 << max(count, 0))


class _OnesType(types.SimpleIteratorType):
    def __init__(self) -> None:
        super().__init__("Ones", types.int64)


@register_model(_OnesType)
class _OnesModel(models.StructModel):
    def __init__(self, manager: Any, kind: _OnesType) -> None:
        super().__init__(
            manager, kind, [("left", types.EphemeralPointer(types.int64)), ("base", types.int64)]
        )


@intrinsic
def ones(typing: Any, mask: Any, word: Any) -> Any:
    """Iterate over the vertices in ``mask``, which is word number ``word`` of a set."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        left = cgutils.alloca_once_value(builder, args[0])
        return cgutils.make_anonymous_struct(builder, [left, builder.shl(args[1], I64(6))])

    return _OnesType()(types.int64, types.int64), generate


@lower_builtin("iternext", _OnesType)
@iternext_impl(RefType.UNTRACKED)
def _next_one(context: Any, builder: Any, signature: Any, args: Any, result: Any) -> None:
    cell, base = builder.extract_value(args[0], 0), builder.extract_value(args[0], 1)
    left = builder.load(cell)
    result.set_valid(builder.icmp_unsigned("!=", left, I64(0)))
    result.yield_(builder.add(base, builder.cttz(left, cgutils.false_bit)))
    builder.store(builder.and_(left, builder.sub(left, I64(1))), cell)


class _ShortRangeType(types.SimpleIteratorType):
    def __init__(self) -> None:
        super().__init__("ShortRange", types.int64)


@register_model(_ShortRangeType)
class _ShortRangeModel(models.StructModel):
    def __init__(self, manager: Any, kind: _ShortRangeType) -> None:
        members = [("next", types.EphemeralPointer(types.int64)), ("stop", types.int64)]
        super().__init__(manager, kind, members)


@intrinsic
def short_range(typing: Any, stop: Any) -> Any:
    """``range(stop)`` for a loop that mostly turns once or twice, such as one over the words of a set.

    LLVM would unroll and vectorise it, and choosing among those versions takes longer than the loop.
    """

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return cgutils.make_anonymous_struct(builder, [cgutils.alloca_once_value(builder, I64(0)), args[0]])

    return _ShortRangeType()(types.int64), generate


@lower_builtin("iternext", _ShortRangeType)
@iternext_impl(RefType.UNTRACKED)
def _next_in_short_range(context: Any, builder: Any, signature: Any, args: Any, result: Any) -> None:
    cell, stop = builder.extract_value(args[0], 0), builder.extract_value(args[0], 1)
    index = builder.load(cell)
    result.set_valid(builder.icmp_signed("<", index, stop))
    result.yield_(index)
    # Passing the counter through an empty piece of assembly hides the number of turns from LLVM.
    hidden = builder.asm(ir.FunctionType(I64, [I64]), "", "=r,0", [builder.add(index, I64(1))], False)
    builder.store(hidden, cell)


def _squeeze_by_loop(word: int, mask: int) -> int:
    packed = 0
    for place, position in enumerate(ones(mask, 0)):
        packed |= (word >> position & 1) << place
    return packed


@intrinsic
def squeeze(typing: Any, word: Any, mask: Any) -> Any:
    """The bits of ``word`` that ``mask`` selects, moved together at the low end."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if "+bmi2" in context.codegen().magic_tuple()[2]:
            return call_llvm(builder, "llvm.x86.bmi.pext.64", I64, *args)
        return context.compile_internal(builder, _squeeze_by_loop, signature, args)

    return types.int64(types.int64, types.int64), generate


def _unchecked_address(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    """Of an element of a struct's array, or of a numpy array."""
    if isinstance(kind, ArrayType):
        return element(context, builder, kind, array, index, count=0)
    return builder.gep(context.make_array(kind)(context, builder, array).data, [index])


@intrinsic
def prefetch(typing: Any, array: Any, index: Any) -> Any:
    """Start loading an element that will be needed soon. An index beyond the array does no harm."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        address = builder.bitcast(_unchecked_address(context, builder, array, *args), cgutils.voidptr_t)
        call_llvm(builder, "llvm.prefetch.p0", ir.VoidType(), address, I32(0), I32(3), I32(1))

    return types.void(array, types.int64), generate


@intrinsic
def load_word(typing: Any, text: Any, position: Any) -> Any:
    """The eight bytes from ``position`` on, which must exist, with the first as the lowest."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = _unchecked_address(context, builder, text, *args)
        return builder.load(builder.bitcast(address, I64.as_pointer()), align=1)

    return types.int64(text, types.int64), generate
