"""This module gives the code of each of the `primitives`, in LLVM's own terms."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numba.np.arrayobj import populate_array

from phonodex.native.primitives import RUN


def array_at(context: Any, builder: Any, kind: Any, data: Any, shape: list[Any]) -> Any:
    """Return a contiguous array over memory that is not its own."""
    array, element = context.make_array(kind)(context, builder), context.get_data_type(kind.dtype)
    strides = [size := context.get_constant(types.intp, context.get_abi_sizeof(element))]
    for length in shape[:0:-1]:
        strides.insert(0, builder.mul(strides[0], length))
    populate_array(array, builder.bitcast(data, element.as_pointer()), shape, strides, size, meminfo=None)
    return array._getvalue()


@intrinsic
def view(context: Any, address: Any, count: Any, element: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = builder.inttoptr(arguments[0], cgutils.voidptr_t)
        return array_at(context, builder, signature.return_type, data, [arguments[1]])

    return element.dtype[::1](types.int64, types.int64, element), emit


@intrinsic
def local(context: Any, count: Any, element: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = builder.alloca(context.get_data_type(element.dtype), arguments[0])
        return array_at(context, builder, signature.return_type, data, [arguments[0]])

    return element.dtype[::1](types.int64, element), emit


@intrinsic
def reaching(context: Any, address: Any, least: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        run = ir.VectorType(ir.IntType(16), RUN)
        counters = builder.load(builder.inttoptr(arguments[0], run.as_pointer()), align=2)
        one = builder.insert_element(run(ir.Undefined), arguments[1], ir.IntType(32)(0))
        every = builder.shuffle_vector(one, one, ir.VectorType(ir.IntType(32), RUN)(None))
        return builder.bitcast(builder.icmp_unsigned(">=", counters, every), ir.IntType(RUN))

    return types.int64(types.int64, types.uint16), emit


@intrinsic
def lowest_bit(context: Any, bits: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return types.int64(types.int64), emit


@intrinsic
def prefetch(context: Any, where: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, number = context.get_value_type(types.voidptr), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [address, number, number, number])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [builder.inttoptr(arguments[0], address), number(0), number(3), number(1)])
        return context.get_dummy_value()

    return types.none(types.int64), emit
