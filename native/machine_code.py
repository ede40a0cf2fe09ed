"""From bitcode to this processor's instructions, which are kept for the next process."""

import contextlib
import hashlib
import threading
from collections.abc import Callable
from functools import cache
from typing import Any

import llvmlite.binding as llvm

from phonodex.errors import ModelError
from phonodex.native.cache import in_cache, store

_loading = threading.Lock()
_CHECK_BYTES = 32


def load(symbol: str, bitcode: Callable[[], bytes]) -> int:
    """The function's address."""
    with _loading:
        engine = _engine()
        if not engine.get_function_address(symbol):
            engine.add_object_file(llvm.ObjectFileRef.from_data(_object_code(symbol, bitcode)))
            engine.finalize_object()
        return int(engine.get_function_address(symbol))


def _object_code(symbol: str, bitcode: Callable[[], bytes]) -> bytes:
    name = f"kernels/{symbol}-{hashlib.sha256(repr(_processor()).encode()).hexdigest()[:8]}"
    for path in in_cache(name):
        kept = path.read_bytes()
        if kept[:_CHECK_BYTES] == hashlib.sha256(kept[_CHECK_BYTES:]).digest():  # damaged code would crash
            return kept[_CHECK_BYTES:]
    machine, module = _machine(), _parsed(symbol, bitcode())
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    code = bytes(machine.emit_object(module))
    with contextlib.suppress(ModelError):  # then the next process makes it again
        store(name, lambda path: path.write_bytes(hashlib.sha256(code).digest() + code))
    return code


def _parsed(symbol: str, bitcode: bytes) -> Any:
    try:
        return llvm.parse_bitcode(bitcode)
    except RuntimeError:
        raise ModelError(f"the bitcode of the kernel {symbol} is damaged. Reinstall Phonodex.") from None


@cache
def _processor() -> dict[str, str]:
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # on some systems LLVM knows them only by the processor's name
        features = ""
    return {"triple": llvm.get_process_triple(), "cpu": llvm.get_host_cpu_name(), "features": features}


def _machine() -> Any:
    triple, cpu, features = _processor().values()
    target = llvm.Target.from_triple(triple)
    relocation = "static" if target.name.startswith("x86") else "pic" if target.name.startswith("ppc") else "default"
    return target.create_target_machine(cpu, features, opt=2, reloc=relocation, codemodel="jitdefault", jit=True)


@cache
def _engine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    return llvm.create_mcjit_compiler(llvm.parse_assembly(""), _machine())
