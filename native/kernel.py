"""A `@kernel` is a function over plain arrays that runs as machine code, without the GIL.

numba takes seconds to compile one and half a second to load it. So each is translated to LLVM's bitcode beforehand, by
`make kernels`, and a user's machine only turns that into its own instructions. One that was edited since, or whose
bitcode does not load, still runs: numba then translates it at its first call.

A kernel allocates nothing, and returns a number or None. The functions that it calls are compiled with it.
"""

import ctypes
import hashlib
import re
import struct
from collections.abc import Callable, Iterator
from functools import cache, cached_property
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, overload

import numpy as np

from phonodex.errors import ModelError
from phonodex.native import primitives
from phonodex.native.cancellation import check_cancelled
from phonodex.native.kinds import Array, Group, Kind, kind_of, leaves

_REVISION = 2  # of `translation` and `intrinsics`, which fingerprints do not read
_Result = TypeVar("_Result")


class Kernel:
    def __init__(self, function: Any, options: dict[str, bool]) -> None:
        self.function, self.options, self.__doc__ = function, options, function.__doc__
        *parameters, self.result = function.__annotations__.values()
        self.kinds = tuple(map(kind_of, parameters))
        _source(function.__globals__["__file__"])  # now, while the file still holds this function

    @property
    def shipped(self) -> Path:
        """This is the path of the kernel's bitcode."""
        source = Path(self.function.__globals__["__file__"])
        return source.parent / "data" / f"{source.stem}.{self.function.__name__.strip('_')}.bc"

    @cached_property
    def symbol(self) -> str:
        """The symbol is the kernel's name, with a fingerprint of all that it is made from."""
        parts = "\n".join([str(_REVISION), repr(self.kinds), *_ingredients(self.function)])
        return f"{self.function.__name__.strip('_')}_{hashlib.sha256(parts.encode()).hexdigest()[:16]}"

    def is_shipped(self) -> bool:
        return self._shipped_bitcode() is not None

    def _shipped_bitcode(self) -> bytes | None:
        """Return the bitcode that was made from the source as it stands, if there is any."""
        try:
            bitcode = self.shipped.read_bytes()
        except OSError:
            return None
        return bitcode if self.symbol.encode() in bitcode else None

    def _translated_bitcode(self) -> bytes:
        try:
            from phonodex.native.translation import translate
        except ImportError as error:
            raise ModelError(
                f"the kernel {self.symbol} has no bitcode that loads, and numba cannot stand in ({error}). "
                "Reinstall Phonodex."
            ) from None
        return translate(self)

    @cached_property
    def _native(self) -> tuple[Callable[..., int], Callable[..., bytes], Any]:
        from phonodex.native.machine_code import load

        codes = ("P" if isinstance(one, Array) else "d" if one.kind == "f" else "q" for one in leaves(self.kinds))
        result = ctypes.c_double if self.result is float else ctypes.c_int64
        entry = ctypes.CFUNCTYPE(ctypes.c_bool, ctypes.c_char_p, ctypes.POINTER(result))
        address = load(self.symbol, self._shipped_bitcode, self._translated_bitcode)
        return entry(address), struct.Struct("".join(codes)).pack, result

    def __call__(self, *arguments: Any) -> Any:
        check_cancelled()  # Nearly every long loop calls a kernel, and a kernel cannot be stopped once it runs.
        run, pack, make_result = self._native
        words: list[Any] = []
        copies: list[tuple[np.ndarray, np.ndarray]] = []
        self._flatten(self.kinds, arguments, words, copies)
        if not run(pack(*words), result := make_result()):
            raise IndexError(f"{self.function.__name__} went past the end of an array")
        for array, copy in copies:
            if array.flags.writeable:
                array[...] = copy
        return None if self.result is None else result.value

    def _flatten(self, kinds: tuple[Kind, ...], values: Any, words: list[Any], copies: list[Any]) -> None:
        """Append the values to `words`.

        An array goes as the address of its object, and one with gaps is copied first.
        """
        for kind, value in zip(kinds, values, strict=True):
            if type(kind) is Array:
                if not isinstance(value, np.ndarray) or value.dtype != kind.dtype or value.ndim != kind.ndim:
                    raise TypeError(f"{self.function.__name__} needs {kind}, not {value!r}")
                if not value.flags.c_contiguous:
                    copies.append((value, value := value.copy()))
                words.append(id(value) + object.__basicsize__)
            elif type(kind) is Group:
                self._flatten(kind.kinds, value, words, copies)
            else:
                words.append(value)


@overload
def kernel(function: Callable[..., _Result], /) -> Callable[..., _Result]: ...
@overload
def kernel(
    *, fastmath: bool = ..., boundscheck: bool = ...
) -> Callable[[Callable[..., _Result]], Callable[..., _Result]]: ...
def kernel(function: Any = None, /, **options: bool) -> Any:
    """Make a function a kernel. Its annotations are its one signature (see `kinds`), and the options are numba's."""
    return Kernel(function, options) if function else lambda function: Kernel(function, options)


def globals_of(function: Any) -> dict[str, Any]:
    """Return the globals that a function reads, by name."""
    return {name: function.__globals__[name] for name in function.__code__.co_names if name in function.__globals__}


def _ingredients(function: Any) -> Iterator[str]:
    start = rf"^(?:@.*\n)*def {function.__name__}\("
    yield re.findall(rf"{start}(?s:.*?)(?=\n\n\n|\n\Z)", _source(function.__globals__["__file__"]), re.MULTILINE)[0]
    for name, value in sorted(globals_of(function).items()):
        if isinstance(value, Kernel):
            yield value.symbol
        elif isinstance(value, FunctionType) and value.__module__ != primitives.__name__:
            yield from _ingredients(value)
        elif isinstance(value, int | float | tuple | np.generic | np.ndarray):
            yield f"{name} {np.asarray(value).dtype} {np.asarray(value).tolist()}"


@cache
def _source(path: str) -> str:
    return Path(path).read_text("utf-8")
