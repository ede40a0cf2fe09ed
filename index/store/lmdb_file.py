"""One LMDB file of a catalogue, and its tables."""

import contextlib
import errno
import mmap
import os
import struct
import subprocess
import sys
import threading
import weakref
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import lmdb
import msgpack

from phonodex.errors import CatalogueError
from phonodex.index.store.gate import Gate
from phonodex.index.store.guests import visit, wait_for_guests

Outcome = TypeVar("Outcome")

_TABLES = ("meta", "records", "ids", "blocks", "sets")
_WORD_TABLES = ("terms", "heads", "holders", "word blocks")  # from format 2
_NOTE_TABLES = ("originals", "lessons", "confirmations", "misses")  # from format 3
_TABLES_BY_FORMAT = {1: _TABLES, 2: _TABLES + _WORD_TABLES, 3: _TABLES + _WORD_TABLES + _NOTE_TABLES}
FORMAT = max(_TABLES_BY_FORMAT)
_READERS = 1024
_LOCK_BYTES = 64 * _READERS + 4096
_META_PAGE = struct.Struct("<40xI92xQ")  # of LMDB 0.9: the size of a page, and the number of the last one in use
SPARE_BYTES = 32 << 20  # the least by which a map exceeds the pages in use, if there is address space for that
_DAMAGE = (
    lmdb.InvalidError,
    lmdb.CorruptedError,
    lmdb.PageNotFoundError,
    lmdb.NotFoundError,
    lmdb.VersionMismatchError,
)


class Damaged(CatalogueError):
    pass


@dataclass
class Totals:
    entries: int = 0
    pronunciations: int = 0
    next_number: int = 0  # of an entry. Numbers are never used twice, so a deleted one can stay in the postings.
    next_block: int = 0


def record_key(number: int) -> bytes:
    return number.to_bytes(4)


class Store:
    """A store is an open LMDB file, which closes with its last user. `open_store` shares one within a process."""

    def __init__(self, path: Path, *, create: bool = False) -> None:
        self.path = path
        self.writable = create or (os.access(path, os.W_OK) and os.access(path.parent, os.W_OK))
        self.derived: Any = None  # what snapshots of the latest transaction share
        self.field_cases: Any = None  # what all its snapshots share
        self.closed = False
        self.gate = Gate()
        if not create and path.stat().st_size == 0:  # LMDB would take it for a new file
            raise damaged(path.parent, f"{path.name} is empty")
        self.guest = not self.writable and not os.access(f"{path}-lock", os.W_OK)
        try:
            if self.writable:
                reserve_lock_file(path)
        except OSError as error:
            if create or error.errno not in (errno.ENOSPC, errno.EDQUOT):
                raise
            self.guest = True  # a guest reads without a lock file
        with _files_lock:
            if create:
                path.touch()
            self._identity = _identity(path)
            try:
                self.env = self._open(create)
            except lmdb.LockError:  # LMDB knows readers by process id, and one in another container has ours
                self.guest = True
                self.env = self._open(create)
            _files[self._identity] = _OpenFile(weakref.ref(self), self.env)
            weakref.finalize(self, _close, self._identity, self.env).atexit = False
        try:
            self._open_tables(create)
        except BaseException:
            self.close()
            raise

    def _open_tables(self, create: bool) -> None:
        path = self.path
        self.env.reader_check()
        with self.reading() as txn:
            # Reading a page past the end of a mapped file would kill the process.
            if self.used_bytes() > path.stat().st_size and not _has_every_live_page(path):
                raise damaged(path.parent, f"{path.name} is cut short")
            found = [version for version, names in _TABLES_BY_FORMAT.items() if txn.get(names[-1].encode())]
            self.format = FORMAT if create else max(found, default=1)
            tables: dict[str, Any] = {
                name: self.env.open_db(name.encode(), create=create) for name in _TABLES_BY_FORMAT[self.format]
            }
        self.meta, self.records, self.ids, self.blocks, self.sets = (tables[name] for name in _TABLES)
        later: list[Any] = [tables.get(name) for name in _WORD_TABLES]
        self.terms, self.heads, self.postings, self.word_blocks = later
        self.notes = {name: tables[name] for name in _NOTE_TABLES if name in tables}

    def close(self) -> None:
        """Close the file now. No transaction may be under way."""
        self.closed = True
        _close(self._identity, self.env)

    def _open(self, create: bool) -> lmdb.Environment:
        return lmdb.open(
            str(self.path),
            map_size=self._map_bytes(_bytes_in_use(self.path), mapped=0),
            subdir=False,
            readonly=self.guest or not self.writable,
            lock=not self.guest,
            sync=not create,
            readahead=False,
            max_dbs=len(_TABLES_BY_FORMAT[FORMAT]),
            max_readers=_READERS,
            mode=0o777,
            lib_version=0,
        )

    @contextlib.contextmanager
    def reading(self) -> Iterator[lmdb.Transaction]:
        while True:
            with self.gate.shared(), visit(self.path) if self.guest else contextlib.nullcontext() as reads:
                try:
                    txn = self.env.begin(buffers=True)
                except lmdb.MapResizedError:  # by another process
                    needed = self.used_bytes()
                else:
                    with txn:
                        if reads:
                            reads(txn.id())
                        yield txn
                    return
            self._grow(needed, lambda: None)

    def write(
        self, work: Callable[[lmdb.Transaction], Outcome], check_cancelled: Callable[[], None] = lambda: None
    ) -> Outcome:
        """Run `work` in one transaction, under the write lock. It starts again if it outgrows the map."""
        while True:
            with self.gate.shared():
                try:
                    self.env.reader_check()  # a killed reader would pin old pages for ever
                    with self.env.begin(write=True, buffers=True) as txn:
                        wait_for_guests(self.path, txn.id(), check_cancelled)
                        outcome = work(txn)
                    self._cover_unwritten_pages()
                    return outcome
                except (lmdb.MapFullError, lmdb.MapResizedError):
                    needed = max(self.used_bytes(), self.env.info()["map_size"] + 1)
            self._grow(needed, check_cancelled)

    def _grow(self, needed: int, check_cancelled: Callable[[], None]) -> None:
        if self.gate.is_inside():
            raise CatalogueError(f"{self.path.parent} outgrew its map while this thread was reading it. Try again.")
        with self.gate.alone(check_cancelled):
            if (mapped := self.env.info()["map_size"]) < needed:
                size = self._map_bytes(needed, mapped)
                self.derived = None  # it holds addresses
                try:
                    self.env.set_mapsize(size)
                except lmdb.Error:  # the old map is gone too
                    self.close()
                    raise

    def _map_bytes(self, needed: int, mapped: int) -> int:
        for spare in (max(SPARE_BYTES, needed // 2), max(SPARE_BYTES, needed) // 16):
            # On Windows LMDB sets the file's size to the map's, and a file that another process maps cannot shrink.
            size = (max(needed + spare, _file_bytes(self.path)) + 0xFFFF) & ~0xFFFF
            if _has_addresses(size - mapped):
                return size
        raise CatalogueError(
            f"the catalogue {self.path.parent} needs {size >> 20} MiB of address space, and this process has too "
            "little left. Raise `ulimit -v`. Nothing was changed."
        )

    def used_bytes(self) -> int:
        return (self.env.info()["last_pgno"] + 1) * self.env.stat()["psize"]

    def _cover_unwritten_pages(self) -> None:
        """Extend the file to its last page, so that comparing two sizes is enough to detect truncation."""
        with contextlib.suppress(OSError):
            if self.path.stat().st_size < self.used_bytes():
                os.truncate(self.path, self.used_bytes())

    def read_totals(self, txn: lmdb.Transaction) -> Totals:
        return Totals(**msgpack.unpackb(txn.get(b"totals", db=self.meta)))

    def write_totals(self, txn: lmdb.Transaction, totals: Totals) -> None:
        txn.put(b"totals", msgpack.packb(asdict(totals)), db=self.meta)


def _file_bytes(path: Path) -> int:
    try:
        return path.stat().st_size
    except FileNotFoundError:  # a rebuild has replaced it
        return 0


def _bytes_in_use(path: Path) -> int:
    """Return the size of the pages in use, from the two meta pages. On Windows the file is as long as its map."""
    try:
        with path.open("rb", buffering=0) as file:
            page_bytes, first = _META_PAGE.unpack(file.read(_META_PAGE.size))
            file.seek(page_bytes)
            _, second = _META_PAGE.unpack(file.read(_META_PAGE.size))
    except struct.error:  # it is new, or LMDB will refuse it
        return 0
    return int(min((max(first, second) + 1) * page_bytes, _file_bytes(path)))


def reserve_lock_file(path: Path) -> None:
    """Give a data file's lock file its room on the disk."""
    lock = Path(f"{path}-lock")
    # LMDB maps its lock file while that is still a hole, and on a full disk the first touch would kill the process.
    if hasattr(os, "posix_fallocate") and (not lock.exists() or lock.stat().st_blocks * 512 < _LOCK_BYTES):
        with lock.open("ab") as file:
            os.posix_fallocate(file.fileno(), 0, _LOCK_BYTES)


def _has_every_live_page(path: Path) -> bool:
    # LMDB never writes a page that one transaction takes and frees, so a sound file can end before its last page.
    # Reading all live pages settles it, in a process of its own because a missing one kills the reader.
    walk = (
        "import lmdb, os, sys; env = lmdb.open(sys.argv[1], 1, False, True, lock=False);"
        "env.copyfd(os.open(os.devnull, os.O_WRONLY), compact=True)"
    )
    whole_pages = path.stat().st_size % 4096 == 0
    return whole_pages and not subprocess.run([sys.executable, "-P", "-c", walk, path], capture_output=True).returncode


def _has_addresses(size: int) -> bool:
    if sys.platform != "win32":
        try:
            mmap.mmap(-1, size, flags=mmap.MAP_PRIVATE, prot=0).close()
        except OSError:
            return False
    return True


class _OpenFile(NamedTuple):
    store: weakref.ref[Store]
    env: lmdb.Environment


# The binding refuses a file whose inode it has open, and forgets an inode only after closing it, by when a new file
# may have that number. So all opening and closing is done under one lock, and none is left to the binding's destructor.
# The lock is re-entrant because the garbage collector may close a store on the thread that holds it.
_files_lock = threading.RLock()
_files: dict[tuple[int, int], _OpenFile] = {}


def _identity(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_dev, status.st_ino


def _close(identity: tuple[int, int], env: lmdb.Environment) -> None:
    with _files_lock:
        if (file := _files.get(identity)) and file.env is env:
            del _files[identity]
        env.close()


def open_store(path: Path) -> Store:
    """Return this process's store for the file, opening it if there is none."""
    with _files_lock:
        identity = _identity(path)
        if file := _files.get(identity):
            if (store := file.store()) and not store.closed:
                return store
            _close(identity, file.env)  # its last user has let go, and is waiting for the lock
        return Store(path)


def release(path: Path, check_cancelled: Callable[[], None]) -> None:
    """Close this process's store for the file once its transactions end. A `Catalogue` opens it again if it must."""
    with _files_lock:
        store = file.store() if (file := _files.get(_identity(path))) else None
    if store and not store.gate.is_inside():
        with store.gate.alone(check_cancelled):
            store.close()


def damaged(folder: Path, cause: str) -> Damaged:
    return Damaged(f"the catalogue {folder} is damaged: {cause}. Restore a backup, or index it again.")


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
