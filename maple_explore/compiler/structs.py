"""Mutable records that Python and compiled code share.

A :class:`Struct` reaches a kernel as one pointer, and its arrays as plain memory. Unlike a
NamedTuple of arrays it is not copied field by field at each call, and its numbers can be assigned,
which is what lets a kernel stop and resume. ``NUMBA_BOUNDSCHECK=1`` checks every index.
"""

import operator
from typing import Any, ClassVar, Self, get_type_hints

import numpy as np
from llvmlite import ir
from numba import config, types
from numba.core import cgutils
from numba.core.imputils import lower_builtin, lower_getattr_generic, lower_setattr_generic
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_getattr, infer_global
from numba.extending import NativeValue, models, register_model, unbox
from numpy.typing import DTypeLike, NDArray

Int32s = NDArray[np.int32]
Int64s = NDArray[np.int64]
Float64s = NDArray[np.float64]

I64 = ir.IntType(64)
_CELLS_PER_FIELD = 2  # a number or an address, then an array's length
_CACHE_LINE = 64


class ArrayType(types.Type):
    """An array field inside compiled code. Every integer reads as an int64."""

    def __init__(self, dtype: Any) -> None:
        self.stored = np.dtype(dtype)
        self.bits, self.is_float = 8 * self.stored.itemsize, self.stored.kind == "f"
        self.read_as = types.float64 if self.is_float else types.int64
        super().__init__(f"{self.stored.name.title()}s")


class StructType(types.Type):
    """A struct inside compiled code."""

    def __init__(self, name: str, fields: dict[str, types.Type]) -> None:
        self.fields = fields
        super().__init__(f"Struct.{name}")


def zeros(length: int, dtype: DTypeLike = np.int32) -> NDArray[Any]:
    """An array on cache lines of its own, so that vector loads are aligned and threads do not collide."""
    width = np.dtype(dtype).itemsize
    block = np.zeros(length + 2 * _CACHE_LINE // width, dtype)
    skip = -block.__array_interface__["data"][0] % _CACHE_LINE // width
    return block[skip : skip + length]


def _field_type(annotation: Any) -> types.Type:
    if annotation in (int, bool):
        return types.int64
    if isinstance(annotation, type) and issubclass(annotation, Struct):
        return annotation._numba_type_
    return ArrayType({Int32s: np.int32, Int64s: np.int64, Float64s: np.float64}[annotation])


def _field(name: str, cell: int, kind: types.Type) -> property:
    def read_number(self: Struct) -> int:
        return self._cells[cell]

    def write_number(self: Struct, value: int) -> None:
        self._cells[cell] = value

    def read_object(self: Struct) -> Any:
        return self._objects[name]

    def write_object(self: Struct, value: Any) -> None:
        if not isinstance(kind, ArrayType):
            address, length = value._address, 0
        elif value.dtype == kind.stored and value.flags.c_contiguous:
            address, length = value.__array_interface__["data"][0], value.size
        else:
            raise TypeError(f"{name} must be a contiguous {kind.stored} array, not {value.dtype}.")
        self._objects[name] = value
        self._cells[cell], self._cells[cell + 1] = address, length

    return property(read_number, write_number) if kind == types.int64 else property(read_object, write_object)


class Struct:
    """Base class: annotate fields as ``int``, ``bool``, one of the array types above, or a struct."""

    _numba_type_: ClassVar[StructType]

    def __init_subclass__(cls) -> None:
        hints = {name: hint for name, hint in get_type_hints(cls).items() if not name.startswith("_")}
        fields = {name: _field_type(hint) for name, hint in hints.items()}
        cls._numba_type_ = StructType(cls.__name__, fields)
        for index, (name, kind) in enumerate(fields.items()):
            setattr(cls, name, _field(name, index * _CELLS_PER_FIELD, kind))

    def __init__(self, **values: Any) -> None:
        cells = zeros(len(self._numba_type_.fields) * _CELLS_PER_FIELD, np.int64)
        self._cells = cells.data
        self._address = cells.__array_interface__["data"][0]
        self._objects: dict[str, Any] = {}
        for name, value in values.items():
            setattr(self, name, value)

    def copy(self, **replaced: Any) -> Self:
        """A copy that shares with this struct only what ``replaced`` gives it."""
        twin = type(self)(**replaced)
        for name, kind in self._numba_type_.fields.items():
            if name in replaced or (kind != types.int64 and name not in self._objects):
                continue
            value = getattr(self, name)
            if isinstance(value, np.ndarray):
                original, value = value, zeros(len(value), value.dtype)
                value[:] = original
            setattr(twin, name, value.copy() if isinstance(value, Struct) else value)
        return twin

    def __reduce__(self) -> tuple[Any, ...]:
        numbers = [name for name, kind in self._numba_type_.fields.items() if kind == types.int64]
        return _restore, (type(self), {name: getattr(self, name) for name in [*numbers, *self._objects]})


def _restore(cls: type[Struct], values: dict[str, Any]) -> Struct:
    return cls(**values)


@register_model(StructType)
class _StructModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: StructType) -> None:
        super().__init__(manager, kind, I64)


@register_model(ArrayType)
class _ArrayModel(models.StructModel):
    def __init__(self, manager: Any, kind: ArrayType) -> None:
        super().__init__(manager, kind, [("address", types.voidptr), ("length", types.int64)])


@unbox(StructType)
def _unbox_struct(kind: StructType, instance: Any, c: Any) -> NativeValue:
    number = c.pyapi.object_getattr_string(instance, "_address")
    address = c.pyapi.long_as_longlong(number)
    c.pyapi.decref(number)
    return NativeValue(address)


@infer_getattr
class _StructAttributes(AttributeTemplate):
    key = StructType

    def generic_resolve(self, struct: StructType, name: str) -> types.Type | None:
        return struct.fields.get(name)


def _cell(builder: Any, kind: StructType, struct: Any, name: str, offset: int = 0) -> Any:
    index = list(kind.fields).index(name) * _CELLS_PER_FIELD + offset
    return builder.gep(builder.inttoptr(struct, I64.as_pointer()), [I64(index)], inbounds=True)


def _tag(builder: Any, access: Any, name: str) -> Any:
    """Tell LLVM that accesses with different names never overlap, so that it keeps fields in registers."""
    module = builder.module
    root = module.add_metadata([ir.MetaDataString(module, "maple_explore")])
    node = module.add_metadata([ir.MetaDataString(module, name), root, I64(0)])
    access.set_metadata("tbaa", module.add_metadata([node, node, I64(0)]))
    return access


def tag_element(builder: Any, access: Any, kind: ArrayType) -> Any:
    """Mark a load or store as one of array elements."""
    return _tag(builder, access, kind.name)


@lower_getattr_generic(StructType)
def _read_field(context: Any, builder: Any, kind: StructType, struct: Any, name: str) -> Any:
    value = _tag(builder, builder.load(_cell(builder, kind, struct, name)), f"{kind}.{name}")
    if not isinstance(kind.fields[name], ArrayType):
        return value
    length = _tag(builder, builder.load(_cell(builder, kind, struct, name, 1)), f"{kind}.{name}")
    return cgutils.make_anonymous_struct(builder, [builder.inttoptr(value, cgutils.voidptr_t), length])


@lower_setattr_generic(StructType)
def _write_field(context: Any, builder: Any, signature: Any, args: Any, name: str) -> None:
    kind, given = signature.args
    if kind.fields[name] != types.int64:
        raise TypeError(f"Compiled code may assign only numbers, not {kind}.{name}.")
    value = context.cast(builder, args[1], given, types.int64)
    _tag(builder, builder.store(value, _cell(builder, kind, args[0], name)), f"{kind}.{name}")


def element(context: Any, builder: Any, kind: ArrayType, array: Any, index: Any, count: int = 1) -> Any:
    """The address of ``count`` elements from ``index`` on."""
    if config.BOUNDSCHECK and count:
        for position in (index, builder.add(index, I64(count - 1))):
            outside = builder.icmp_unsigned(">=", position, builder.extract_value(array, 1))
            with builder.if_then(outside, likely=False):
                message = f"index out of bounds in {builder.function.name}"
                context.call_conv.return_user_exc(builder, IndexError, (message,))
    stored = ir.DoubleType() if kind.is_float else ir.IntType(kind.bits)
    first = builder.bitcast(builder.extract_value(array, 0), stored.as_pointer())
    return builder.gep(first, [index], inbounds=True)


@infer_global(operator.getitem)
class _ReadElement(AbstractTemplate):
    def generic(self, args: Any, kws: Any) -> Any:
        return args[0].read_as(args[0], types.int64) if isinstance(args[0], ArrayType) else None


@infer_global(operator.setitem)
class _WriteElement(AbstractTemplate):
    def generic(self, args: Any, kws: Any) -> Any:
        return types.void(args[0], types.int64, args[0].read_as) if isinstance(args[0], ArrayType) else None


@lower_builtin(operator.getitem, ArrayType, types.int64)
def _read_element(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    kind = signature.args[0]
    value = tag_element(builder, builder.load(element(context, builder, kind, *args)), kind)
    return value if kind.is_float else builder.sext(value, I64)


@lower_builtin(operator.setitem, ArrayType, types.int64, types.Number)
def _write_element(context: Any, builder: Any, signature: Any, args: Any) -> None:
    kind = signature.args[0]
    address = element(context, builder, kind, *args[:2])
    value = args[2] if kind.is_float else builder.trunc(args[2], ir.IntType(kind.bits))
    tag_element(builder, builder.store(value, address), kind)
