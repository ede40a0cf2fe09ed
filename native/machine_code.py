"""This module turns bitcode into this processor's instructions, and caches them for the next process."""

import contextlib
import hashlib
import logging
import threading
from collections.abc import Callable
from functools import cache
from typing import Any

import llvmlite.binding as llvm

from phonodex.errors import ModelError
from phonodex.native.cache import intact_copy, store

_loading = threading.Lock()
_logger = logging.getLogger(__name__)


def load(symbol: str, shipped: Callable[[], bytes | None], translated: Callable[[], bytes]) -> int:
    """Return the address of a kernel's machine code.

    The code comes from the cache, or else from the `shipped` bitcode, or else from what numba has `translated`.
    """
    with _loading:
        engine = _engine()
        if not engine.get_function_address(symbol):
            code = _object_code(symbol, lambda: _shipped_module(symbol, shipped()) or _parsed(symbol, translated()))
            engine.add_object_file(llvm.ObjectFileRef.from_data(code))
            engine.finalize_object()
        return int(engine.get_function_address(symbol))


def _object_code(symbol: str, make_module: Callable[[], Any]) -> bytes:
    name = f"kernels-2/{symbol}-{hashlib.sha256(repr(_processor()).encode()).hexdigest()[:8]}"
    if path := intact_copy(name):
        return path.read_bytes()
    machine, module = _machine(), make_module()
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    code = bytes(machine.emit_object(module))
    with contextlib.suppress(ModelError):  # then the next process makes it again
        store(name, lambda path: path.write_bytes(code))
    return code


def _shipped_module(symbol: str, bitcode: bytes | None) -> Any:
    """Parse shipped bitcode. Return None if there is none, or if the installed LLVM cannot use it."""
    try:
        return None if bitcode is None else _parsed(symbol, bitcode)
    except (RuntimeError, NameError):
        _logger.warning("The bitcode of the kernel %s does not load, so numba is compiling it, once.", symbol)
        return None


def _parsed(symbol: str, bitcode: bytes) -> Any:
    module = llvm.parse_bitcode(bitcode)
    module.verify()  # LLVM would end the process on making code of a malformed module
    module.get_function(symbol)  # raises NameError if it is not there
    return module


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
