"""`make kernels` translates each kernel that has changed, and removes the bitcode of any that is gone.

`make check-kernels` passes --check, which translates them all and compares. A fingerprint shows only that bitcode was
once made from the source, and nobody can review a binary file, so CI runs this.
"""

import importlib
import os
import platform
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from phonodex.native.kernel import Kernel

ROOT = Path(__file__).resolve().parents[1]
LLVM = 20  # the oldest that Phonodex allows. A newer one reads its bitcode; an older one would crash on a newer's.
PYTHON = (3, 11)  # numba reads Python's bytecode, which differs between releases
_NAME = r'"[^"]*"|[\w.$-]+'


def layers() -> list[Path]:
    return sorted(path.parent for path in ROOT.glob("*/__init__.py"))


def every_kernel() -> Iterator[tuple[Kernel, Path]]:
    """Yield each kernel, with the place of its bitcode in the checkout."""
    for source in (path for layer in layers() for path in sorted(layer.rglob("*.py"))):
        if "\n@kernel" in source.read_text("utf-8"):
            module = importlib.import_module(".".join(("phonodex", *source.relative_to(ROOT).with_suffix("").parts)))
            for one in vars(module).values():
                if isinstance(one, Kernel) and one.function.__module__ == module.__name__:
                    yield one, source.parent / "data" / one.shipped.name


def every_bitcode() -> set[Path]:
    return {path for layer in layers() for path in layer.rglob("*.bc")}


def instructions(bitcode: bytes) -> str:
    """Return bitcode as text, with its values, blocks and functions numbered in order of appearance.

    numba's names for them depend on what else the process has compiled, and are no part of the code.
    """
    import llvmlite.binding as llvm

    numbers: dict[str, int] = {}
    text = re.sub(r"(?m)^; .*|\s+; preds = .*", "", str(llvm.parse_bitcode(bitcode)))
    text = re.sub(rf"(?m)^({_NAME}):", r"%\1:", text)  # a block's label is its name without the sign
    text = re.sub(r'(?m)^(!\d+ = distinct .*), !"_ZN.*"}$', r"\1}", text)  # the titles of scopes of aliasing
    named = rf'(?:%|@\.const\.|@(?="?_ZN))(?:{_NAME})'
    return re.sub(named, lambda name: f"%{numbers.setdefault(name[0], len(numbers))}", text)


def is_faithful(kernel: Kernel, path: Path) -> bool:
    """Return whether the file holds the instructions that the kernel's source gives."""
    from phonodex.native.translation import translate

    fresh = instructions(translate(kernel))
    try:
        return instructions(path.read_bytes()) == fresh
    except (OSError, RuntimeError):
        return False


def make() -> None:
    from phonodex.native.translation import translate

    unused = every_bitcode()
    for kernel, path in every_kernel():
        unused.discard(path)
        if not kernel.is_shipped():
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(translate(kernel))
            print(path.relative_to(ROOT))
    for path in unused:
        path.unlink()


def check() -> None:
    kernels = dict(every_kernel())
    wrong = {path for kernel, path in kernels.items() if not is_faithful(kernel, path)}
    if wrong := wrong | (every_bitcode() - set(kernels.values())):
        names = "".join(f"  {path.relative_to(ROOT)}\n" for path in sorted(wrong))
        sys.exit(f"This bitcode is not what the source gives:\n{names}Delete it, and run `make kernels`.")
    print(f"The bitcode of all {len(kernels)} kernels is what their source gives.")


def _use_the_reference_toolchain() -> None:
    # Loops are then vectorised alike on every machine. The bitcode still suits any 64-bit processor.
    os.environ |= {"NUMBA_CPU_NAME": "x86-64-v3", "NUMBA_CPU_FEATURES": ""}
    from llvmlite.binding import llvm_version_info

    found = (llvm_version_info[0], sys.version_info[:2], platform.machine())
    if found != (LLVM, PYTHON, "x86_64"):
        sys.exit(
            f"Shipped bitcode comes from LLVM {LLVM} and Python {PYTHON[0]}.{PYTHON[1]} on x86_64, and this is LLVM "
            f"{found[0]} and Python {platform.python_version()} on {found[2]}. Use `make kernels PYTHON=python3.11`."
        )


if __name__ == "__main__":
    if sys.argv[1:] not in ([], ["--check"]):
        sys.exit(__doc__)
    _use_the_reference_toolchain()
    check() if sys.argv[1:] else make()
