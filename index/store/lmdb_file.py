"""One LMDB file of a catalogue, and its tables."""

import contextlib
import os
import subprocess
import sys
import threading
import time
import weakref
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import lmdb
import msgpack

from phonodex.errors import CatalogueError

_TABLES = ("meta", "records", "ids", "blocks", "sets")
_READERS = 1024
_LOCK_BYTES = 64 * _READERS + 4096
_MAP_BYTES = 1 << 38  # address space, not disk or memory
_DAMAGE = (
    lmdb.InvalidError,
    lmdb.CorruptedError,
    lmdb.PageNotFoundError,
    lmdb.NotFoundError,
    lmdb.VersionMismatchError,
)


@dataclass
class Totals:
    entries: int = 0
    pronunciations: int = 0
    next_number: int = 0  # of an entry. Numbers are never used twice, so a deleted one can stay in the postings.
    next_block: int = 0


def record_key(number: int) -> bytes:
    return number.to_bytes(4)


class Store:
    """LMDB lets a process open a file once, so get one through `open_store`. It closes with its last user."""

    def __init__(self, path: Path, *, create: bool = False) -> None:
        self.path = path
        self.writable = create or (os.access(path, os.W_OK) and os.access(path.parent, os.W_OK))
        self.derived: Any = None  # what snapshots of the latest transaction share
        if not create and path.stat().st_size == 0:  # LMDB would take it for a new file
            raise damaged(path.parent, f"{path.name} is empty")
        if self.writable:
            _reserve(Path(f"{path}-lock"))
        self.env = lmdb.open(
            str(path),
            map_size=_map_bytes(path),
            subdir=False,
            readonly=not self.writable,
            lock=self.writable or os.access(f"{path}-lock", os.W_OK),
            sync=not create,
            readahead=False,
            max_dbs=len(_TABLES),
            max_readers=_READERS,
            mode=0o777,
            lib_version=0,
        )
        # Reading a page past the end of a mapped file would kill the process.
        if self.used_bytes() > path.stat().st_size and not _has_every_live_page(path):
            self.env.close()
            raise damaged(path.parent, f"{path.name} is cut short")
        self.env.reader_check()
        tables = [self.env.open_db(name.encode(), create=create) for name in _TABLES]
        self.meta, self.records, self.ids, self.blocks, self.sets = tables

    def used_bytes(self) -> int:
        return (self.env.info()["last_pgno"] + 1) * self.env.stat()["psize"]

    def cover_unwritten_pages(self) -> None:
        """After a commit, under the write lock. It keeps the test for a truncated file a matter of two sizes."""
        with contextlib.suppress(OSError):
            if self.path.stat().st_size < self.used_bytes():
                os.truncate(self.path, self.used_bytes())

    def read_totals(self, txn: lmdb.Transaction) -> Totals:
        return Totals(**msgpack.unpackb(txn.get(b"totals", db=self.meta)))

    def write_totals(self, txn: lmdb.Transaction, totals: Totals) -> None:
        txn.put(b"totals", msgpack.packb(asdict(totals)), db=self.meta)


def _reserve(lock: Path) -> None:
    # LMDB maps its lock file while that is still a hole, and on a full disk the first touch would kill the process.
    if hasattr(os, "posix_fallocate") and (not lock.exists() or lock.stat().st_blocks * 512 < _LOCK_BYTES):
        with lock.open("ab") as file:
            os.posix_fallocate(file.fileno(), 0, _LOCK_BYTES)


def _has_every_live_page(path: Path) -> bool:
    # LMDB never writes a page that one transaction takes and frees, so a sound file can end before its last page.
    # Reading all live pages settles it, in a process of its own because a missing one kills the reader.
    walk = (
        "import lmdb, os, sys; env = lmdb.open(sys.argv[1], 1, False, True, lock=os.access(sys.argv[1], os.W_OK));"
        "env.copyfd(os.open(os.devnull, os.O_WRONLY), compact=True)"
    )
    whole_pages = path.stat().st_size % 4096 == 0
    return whole_pages and not subprocess.run([sys.executable, "-P", "-c", walk, path], capture_output=True).returncode


def _map_bytes(path: Path) -> int:
    if sys.platform != "win32":
        import resource

        limit = resource.getrlimit(resource.RLIMIT_AS)[0]
        if limit != resource.RLIM_INFINITY:
            return ((path.stat().st_size if path.exists() else 0) + limit // 6) >> 20 << 20
    return _MAP_BYTES


_open: weakref.WeakValueDictionary[tuple[int, int], Store] = weakref.WeakValueDictionary()
_opening = threading.Lock()


def open_store(path: Path) -> Store:
    status = path.stat()
    identity = status.st_dev, status.st_ino
    with _opening:
        store = _open.get(identity)
        if store is None:
            try:
                store = Store(path)
            except lmdb.Error as error:
                if "already open" not in str(error):
                    raise
                time.sleep(0.2)  # its last user has let go, and is closing it on another thread
                store = Store(path)
            _open[identity] = store
        return store


def damaged(folder: Path, cause: str) -> CatalogueError:
    return CatalogueError(f"the catalogue {folder} is damaged: {cause}. Restore a backup, or index it again.")


@contextlib.contextmanager
def storage_errors(folder: Path) -> Iterator[None]:
    """Turn what LMDB and the file system raise into one clear line."""
    try:
        yield
    except _DAMAGE as error:
        raise damaged(folder, str(error)) from None
    except (lmdb.Error, OSError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        if "Input/output error" in cause:  # LMDB reports a short write so
            cause += " (is the disk full?)"
        raise CatalogueError(f"cannot use the catalogue {folder}: {cause}. Nothing was changed.") from None
