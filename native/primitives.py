"""A kernel may call these functions, and Python may not. `intrinsics` has the code of each."""

from typing import Any

RUN = 64  # counters that are tested at once
_ONLY_COMPILED = "only a kernel can call this"


def view(address: int, count: int, element: type) -> Any:
    """Return an array over that memory.

    A search reads hundreds of LMDB values so, while its snapshot keeps them there.
    """
    raise TypeError(_ONLY_COMPILED)


def local(count: int, element: type) -> Any:
    """Return an unset array on the stack, which lasts until the function returns.

    It must be small, and be made outside any loop.
    """
    raise TypeError(_ONLY_COMPILED)


def reaching(address: int, least: Any) -> int:
    """Return a bit for each of the RUN 16-bit counters at `address`, which is set if it holds `least` or more."""
    raise TypeError(_ONLY_COMPILED)


def lowest_bit(bits: int) -> int:
    raise TypeError(_ONLY_COMPILED)


def prefetch(address: int) -> None:
    raise TypeError(_ONLY_COMPILED)
