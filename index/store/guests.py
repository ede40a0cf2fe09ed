"""Readers that cannot join LMDB's table of readers: they may not write its lock file, or their process id is taken.

Such a guest locks the data file's bytes from its transaction's number on, which takes only the right to read. A
writer waits before it would reuse a page that a guest can see. The locks belong to an open file and not to a process
id, and only Linux has those.
"""

import contextlib
import struct
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from phonodex.errors import CatalogueError

PATIENCE_S = 60
_SPARED = 2  # LMDB leaves whole this many transactions before the one that it writes
_FLOCK = struct.Struct("hhqqi4x")  # kind, whence, start, length (0 is without end), process

if sys.platform == "linux":
    import fcntl

    @contextlib.contextmanager
    def visit(path: Path) -> Iterator[Callable[[int], None]]:
        """Protect every transaction, until the function that this yields is told which one is read."""

        def lock(kind: int, length: int) -> None:
            with contextlib.suppress(OSError):  # a file system without locks has no writer either
                fcntl.fcntl(file, fcntl.F_OFD_SETLK, _FLOCK.pack(kind, 0, 0, length, 0))

        try:
            file = path.open("rb", buffering=0)
        except FileNotFoundError:  # a rebuild has replaced it, so it is never written again
            yield lambda transaction: None
            return
        with file:
            lock(fcntl.F_RDLCK, 0)
            yield lambda transaction: lock(fcntl.F_UNLCK, max(transaction, 1))

    def _is_read(path: Path, transaction: int) -> bool:
        """Return whether a guest reads this transaction, or an earlier one."""
        with contextlib.suppress(OSError), path.open("rb", buffering=0) as file:
            found = fcntl.fcntl(file, fcntl.F_OFD_GETLK, _FLOCK.pack(fcntl.F_WRLCK, 0, transaction, 1, 0))
            return _FLOCK.unpack(found)[0] != fcntl.F_UNLCK
        return False

else:

    @contextlib.contextmanager
    def visit(path: Path) -> Iterator[Callable[[int], None]]:
        yield lambda transaction: None

    def _is_read(path: Path, transaction: int) -> bool:
        return False


def wait_for_guests(path: Path, writing: int, check_cancelled: Callable[[], None]) -> None:
    until = time.monotonic() + PATIENCE_S
    while _is_read(path, max(0, writing - _SPARED - 1)):
        check_cancelled()
        if time.monotonic() > until:
            raise CatalogueError(
                f"a reader without write permission, or in another container, has held {path.parent} for "
                f"{PATIENCE_S} s. Nothing was changed. Try again when it has finished."
            )
        time.sleep(0.002)
