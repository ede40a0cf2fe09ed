"""What the kernels need and numba lacks, in LLVM's own terms."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

RUN = 64  # counters that are tested at once


@intrinsic
def pointer(context: Any, address: Any) -> Any:
    """A search visits hundreds of LMDB values in one call, in place; the open snapshot keeps them there."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[0], context.get_value_type(types.voidptr))

    return types.voidptr(types.int64), emit


@intrinsic
def reaching(context: Any, address: Any, least: Any) -> Any:
    """A bit for each of the RUN 16-bit counters at `address` that holds `least` or more."""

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
