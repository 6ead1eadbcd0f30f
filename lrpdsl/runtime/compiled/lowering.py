# mypy: allow-subclassing-any, allow-untyped-decorators
"""Teaches Numba to type and compile the fields of a Struct and the items of Rows."""

import operator
import os
from collections.abc import Callable
from typing import Any, NamedTuple

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing import templates
from numba.extending import (
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
)
from numba.np.numpy_support import as_dtype

# For tests: an address of Rows then holds their count plus 1 in its unused top bits, and an
# index beyond that ends the process.
CHECKED = bool(os.environ.get("LRPDSL_CHECK_KERNELS"))
ADDRESS_BITS = 48


class Member(NamedTuple):
    type: Any
    offset: int


class StructType(types.Type):
    def __init__(self, name: str, members: dict[str, Member], size: int) -> None:
        self.members, self.size = members, size
        super().__init__(name)


class RowsType(types.Type):
    def __init__(self, item: Any) -> None:
        self.item = item
        super().__init__(f"Rows[{item}]")


register_model(StructType)(models.OpaqueModel)
register_model(RowsType)(models.OpaqueModel)


def _widened(kind: Any) -> Any:
    """As it is read, or each function would be compiled for both widths."""
    return types.int64 if kind == types.int32 else kind


@templates.infer_getattr
class _FieldTyping(templates.AttributeTemplate):
    key = StructType

    def generic_resolve(self, struct: StructType, name: str) -> Any:
        return _widened(struct.members[name].type) if name in struct.members else None


@templates.infer_global(operator.getitem)
class _ReadTyping(templates.AbstractTemplate):
    def generic(self, arguments: Any, keywords: Any) -> Any:
        rows, index = arguments
        if isinstance(rows, RowsType) and isinstance(index, types.Integer):
            return _widened(rows.item)(rows, types.int64)
        return None


@templates.infer_global(operator.setitem)
class _WriteTyping(templates.AbstractTemplate):
    def generic(self, arguments: Any, keywords: Any) -> Any:
        rows, index, _ = arguments
        if isinstance(rows, RowsType) and isinstance(index, types.Integer):
            return types.none(rows, types.int64, rows.item)
        return None


def _label(builder: Any, instruction: Any, name: str) -> None:
    """Tell LLVM that accesses with different names never overlap, so that it can hoist them."""
    module, zero = builder.module, ir.IntType(64)(0)
    kind = module.add_metadata([name, module.add_metadata(["lrpdsl"]), zero])
    instruction.set_metadata("tbaa", module.add_metadata([kind, kind, zero]))


def _read(context: Any, builder: Any, kind: Any, pointer: Any, name: str) -> Any:
    if isinstance(kind, StructType):
        return pointer
    model = context.data_model_manager[kind]
    value = builder.load(builder.bitcast(pointer, model.get_data_type().as_pointer()))
    _label(builder, value, name)
    return (
        builder.sext(value, ir.IntType(64))
        if kind == types.int32
        else model.from_data(builder, value)
    )


def _write(context: Any, builder: Any, kind: Any, pointer: Any, value: Any, name: str) -> None:
    if isinstance(kind, StructType):
        cgutils.raw_memmove(builder, pointer, value, ir.IntType(64)(kind.size), 1)
        return
    data = context.data_model_manager[kind].as_data(builder, value)
    _label(builder, builder.store(data, builder.bitcast(pointer, data.type.as_pointer())), name)


def _checked(builder: Any, start: Any, index: Any) -> Any:
    word = ir.IntType(64)
    address = builder.ptrtoint(start, word)
    count = builder.sub(builder.lshr(address, word(ADDRESS_BITS)), word(1))
    with builder.if_then(builder.icmp_unsigned(">=", index, count)):
        builder.call(
            builder.module.declare_intrinsic("llvm.trap", (), ir.FunctionType(ir.VoidType(), ())),
            (),
        )
    return builder.inttoptr(builder.and_(address, word(2**ADDRESS_BITS - 1)), start.type)


def _item_pointer(builder: Any, rows: RowsType, start: Any, index: Any) -> Any:
    if CHECKED:
        start = _checked(builder, start, index)
    item = rows.item
    size = item.size if isinstance(item, StructType) else as_dtype(item).itemsize
    return builder.gep(start, [builder.mul(index, index.type(size))], inbounds=True)


@lower_getattr_generic(StructType)
def _read_field(context: Any, builder: Any, struct: StructType, start: Any, name: str) -> Any:
    kind, offset = struct.members[name]
    pointer = builder.gep(start, [ir.IntType(64)(offset)], inbounds=True)
    return _read(context, builder, kind, pointer, f"{struct}.{name}")


@lower_setattr_generic(StructType)
def _write_field(context: Any, builder: Any, signature: Any, values: Any, name: str) -> None:
    struct, given = signature.args
    kind, offset = struct.members[name]
    pointer = builder.gep(values[0], [ir.IntType(64)(offset)], inbounds=True)
    value = context.cast(builder, values[1], given, kind)
    _write(context, builder, kind, pointer, value, f"{struct}.{name}")


@lower_builtin(operator.getitem, RowsType, types.Integer)
def _read_item(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    rows = signature.args[0]
    return _read(context, builder, rows.item, _item_pointer(builder, rows, *values), rows.name)


@lower_builtin(operator.setitem, RowsType, types.Integer, types.Any)
def _write_item(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    rows = signature.args[0]
    pointer = _item_pointer(builder, rows, *values[:2])
    _write(context, builder, rows.item, pointer, values[2], rows.name)
    return context.get_dummy_value()


def at_address(kind: Any) -> Callable[[int], Any]:
    """A function, for kernels, from an address to the pointer type `kind`."""

    def typing(_: Any, address: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return builder.inttoptr(values[0], context.get_value_type(kind))

        return kind(types.int64), generate

    function: Callable[[int], Any] = intrinsic(typing)
    return function


@intrinsic
def call_address(_: Any, address: Any, first: Any, second: Any) -> Any:
    """Call the C function at `address` with two Structs, for a float."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(ir.DoubleType(), [value.type for value in values[1:]])
        return builder.call(builder.inttoptr(values[0], kind.as_pointer()), values[1:])

    return types.float64(types.int64, first, second), generate
