"""What a kernel may call, and Python may not. `intrinsics` has the code of each."""

from typing import Any

RUN = 64  # counters that are tested at once
_ONLY_COMPILED = "only a kernel can call this"


def view(address: int, count: int, element: type) -> Any:
    """An array over that memory. A search reads hundreds of LMDB values so; its open snapshot keeps them there."""
    raise TypeError(_ONLY_COMPILED)


def local(count: int, element: type) -> Any:
    """An unset array on the stack, until the function returns. It must be small, and be made outside any loop."""
    raise TypeError(_ONLY_COMPILED)


def reaching(address: int, least: Any) -> int:
    """A bit for each of the RUN 16-bit counters at `address` that holds `least` or more."""
    raise TypeError(_ONLY_COMPILED)


def lowest_bit(bits: int) -> int:
    raise TypeError(_ONLY_COMPILED)


def prefetch(address: int) -> None:
    raise TypeError(_ONLY_COMPILED)
