"""This module has numba translate a kernel to optimised bitcode.

The bitcode has one function, which takes the arguments as 8-byte words.
"""

import itertools
import re
from collections.abc import Iterator
from types import FunctionType
from typing import Any

import llvmlite.binding as llvm
import numba
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from phonodex.native import intrinsics, primitives
from phonodex.native.kernel import Kernel, globals_of
from phonodex.native.kinds import Array, Group, Kind

_BARE = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True, "error_model": "numpy"}
_WORD = ir.IntType(64)
_DATA, _DIMENSIONS = 0, 2  # words after the header of an array's object, in numpy's C interface
# numba's function gives a status, and a place for an exception, which is not wanted.
_DOOR = """
declare i32 @"{inner}"(ptr, ptr, i64)
define zeroext i1 @"{symbol}"(ptr %words, ptr %result) {{
  %exception = alloca ptr
  %address = ptrtoint ptr %words to i64
  %status = call i32 @"{inner}"(ptr %result, ptr %exception, i64 %address) alwaysinline
  %done = icmp eq i32 %status, 0
  ret i1 %done
}}
"""


def translate(kernel: Kernel) -> bytes:
    compiled, unpacked = _compiled(kernel), _unpacker(kernel.kinds)

    def with_result(words: int) -> Any:
        return compiled(*unpacked(words))

    def without_result(words: int) -> int:
        compiled(*unpacked(words))
        return 0

    signature = (types.float64 if kernel.result is float else types.int64)(types.int64)
    entry = numba.njit(signature, **_BARE)(with_result if kernel.result else without_result)
    inner = entry.overloads[signature.args].fndesc.mangled_name
    module = llvm.parse_assembly(entry.inspect_llvm(signature.args))
    door = llvm.parse_assembly(_DOOR.format(inner=inner, symbol=kernel.symbol))
    door.triple, door.data_layout = module.triple, module.data_layout
    module.link_in(door)
    for one in (*module.functions, *module.global_variables):
        if not one.is_declaration and one.name != kernel.symbol:
            one.linkage = "internal"
    _tidy(module)
    # Names that numba gave, and the processor, are no part of the code.
    text = re.sub(r"(?m)^(source_filename|target) .*$", "", str(module))
    return llvm.parse_assembly(text).as_bitcode()


def _tidy(module: Any) -> None:
    builder = llvm.create_pass_builder(
        llvm.Target.from_triple(module.triple).create_target_machine(), llvm.create_pipeline_tuning_options()
    )
    passes = llvm.create_new_module_pass_manager()
    passes.add_always_inliner_pass()
    passes.add_sroa_pass()
    passes.add_dead_arg_elimination_pass()
    passes.add_dead_code_elimination_pass()
    passes.add_simplify_cfg_pass()
    passes.add_global_dead_code_eliminate_pass()
    passes.run(module, builder)


def _compiled(value: Any) -> Any:
    """Return what numba is to see in place of one of a kernel's globals."""
    function, options = (value.function, value.options) if isinstance(value, Kernel) else (value, {})
    if not isinstance(function, FunctionType):
        return value
    if function.__module__ == primitives.__name__:
        return getattr(intrinsics, function.__name__)
    seen = function.__globals__ | {name: _compiled(one) for name, one in globals_of(function).items()}
    return numba.njit(**_BARE, **options)(FunctionType(function.__code__, seen))


def _type(kind: Kind) -> Any:
    if isinstance(kind, Array):
        return types.Array(numba.from_dtype(kind.dtype), kind.ndim, "C")
    if isinstance(kind, Group):
        return types.BaseTuple.from_types([_type(one) for one in kind.kinds], kind.named_tuple)
    return numba.from_dtype(kind)


def _unpacker(kinds: tuple[Kind, ...]) -> Any:
    whole = types.BaseTuple.from_types([_type(one) for one in kinds])

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def word(address: Any, place: int) -> Any:
            return builder.load(builder.gep(builder.inttoptr(address, _WORD.as_pointer()), [_WORD(place)]))

        def value(kind: Kind, places: Iterator[int]) -> Any:
            if isinstance(kind, Group):
                return context.make_tuple(builder, _type(kind), [value(one, places) for one in kind.kinds])
            given = word(arguments[0], next(places))
            if isinstance(kind, Array):
                shape = [word(word(given, _DIMENSIONS), axis) for axis in range(kind.ndim)]
                data = builder.inttoptr(word(given, _DATA), cgutils.voidptr_t)
                return intrinsics.array_at(context, builder, _type(kind), data, shape)
            if kind.kind == "f":
                return context.cast(builder, builder.bitcast(given, ir.DoubleType()), types.float64, _type(kind))
            return context.cast(builder, given, types.int64, _type(kind))

        places = itertools.count()
        return context.make_tuple(builder, whole, [value(one, places) for one in kinds])

    return intrinsic(lambda context, words: (whole(types.int64), emit))
