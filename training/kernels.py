"""Translates each kernel that has changed, and removes the bitcode of any that is gone: `make kernels`."""

import importlib
import os
import sys
from collections.abc import Iterator
from pathlib import Path

from phonodex.native.kernel import Kernel

ROOT = Path(__file__).resolve().parents[1]
LLVM = 20  # the oldest that Phonodex allows. A newer one reads its bitcode; an older one would crash on a newer's.


def layers() -> list[Path]:
    return sorted(path.parent for path in ROOT.glob("*/__init__.py"))


def every_kernel() -> Iterator[tuple[Kernel, Path]]:
    """Each with the place of its bitcode in the checkout."""
    for source in (path for layer in layers() for path in sorted(layer.rglob("*.py"))):
        if "\n@kernel" in source.read_text("utf-8"):
            module = importlib.import_module(".".join(("phonodex", *source.relative_to(ROOT).with_suffix("").parts)))
            for one in vars(module).values():
                if isinstance(one, Kernel) and one.function.__module__ == module.__name__:
                    yield one, source.parent / "data" / one.shipped.name


def every_bitcode() -> set[Path]:
    return {path for layer in layers() for path in layer.rglob("*.bc")}


if __name__ == "__main__":
    # Loops are then vectorised alike on every machine. The bitcode still suits any 64-bit processor.
    os.environ |= {"NUMBA_CPU_NAME": "x86-64-v3", "NUMBA_CPU_FEATURES": ""}
    from llvmlite.binding import llvm_version_info

    from phonodex.native.translation import translate

    if llvm_version_info[0] != LLVM:
        sys.exit(f"Shipped bitcode must come from LLVM {LLVM}, and this is {llvm_version_info[0]}. Run `make kernels`.")

    unused = every_bitcode()
    for kernel, path in every_kernel():
        unused.discard(path)
        if not kernel.is_shipped():
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(translate(kernel))
            print(path.relative_to(ROOT))
    for path in unused:
        path.unlink()
