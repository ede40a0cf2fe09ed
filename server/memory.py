"""Keeping the resident size flat under glibc, which otherwise holds on to the most that each thread has ever used."""

import ctypes
import sys
from functools import cache
from typing import Any

_M_ARENA_MAX = -8


@cache
def _glibc() -> Any:
    library = ctypes.CDLL(None) if sys.platform == "linux" else None
    return library if hasattr(library, "gnu_get_libc_version") else None


def share_one_heap() -> None:
    """Call it before threads start. Their large blocks are few, so they seldom wait for each other."""
    if _glibc():
        _glibc().mallopt(_M_ARENA_MAX, 1)


def release_free_pages() -> None:
    if _glibc():
        _glibc().malloc_trim(0)
