"""A catalogue's folder. `catalogue.json` names the LMDB file in use, so one rename replaces the whole catalogue."""

import contextlib
import json
import os
import re
import secrets
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from phonodex.errors import CatalogueError
from phonodex.index.store.lmdb_file import FORMAT as FORMAT
from phonodex.index.store.lmdb_file import damaged, release, storage_errors

POINTER = "catalogue.json"
UNFINISHED = "unfinished-build"
SPOOL = "sync.part"
_PATIENCE_S = 2
_DATA = re.compile(r"data-[0-9a-f]{16}\.mdb")
DATA_FILES = re.compile(rf"{_DATA.pattern}(-lock)?|(catalogue|sync)\.part")
_OURS = re.compile(rf"{DATA_FILES.pattern}|catalogue\.json|(write|build)\.lock|{UNFINISHED}|lost\+found|\..*")
_ADDED_BY_FORMAT = {
    2: "a word index, to find a part of a name, another order, a nickname, a search field and a name inside a sentence",
    3: "what `sync`, private fields, lessons and matching dates and codes by value need",
}


def migration_note(format: int) -> str:
    """Return what `migrate` would add to a catalogue of this format, which is nothing for the latest."""
    added = ", and ".join(what for version, what in _ADDED_BY_FORMAT.items() if version > format)
    return added and f"`phonodex migrate` would add {added}." + " Until then an entry must be said whole." * (
        format < 2
    )


def is_catalogue(folder: Path) -> bool:
    return (folder / POINTER).is_file()


def data_file(folder: Path) -> Path:
    try:
        pointer = json.loads((folder / POINTER).read_bytes())
        version, name = pointer["format"], pointer.get("data")
    except (FileNotFoundError, NotADirectoryError):
        what = f"{folder} is not a catalogue" if folder.exists() else f"there is no catalogue at {folder}"
        raise CatalogueError(f"{what}. Build one with `phonodex index`.") from None
    except (ValueError, KeyError, TypeError):
        raise damaged(folder, f"{POINTER} cannot be read") from None
    if version not in range(1, FORMAT + 1):
        raise CatalogueError(f"{folder} has format {version}, and this release reads up to {FORMAT}. Upgrade Phonodex.")
    if not isinstance(name, str) or not _DATA.fullmatch(name):
        raise damaged(folder, f"{POINTER} names no data file")
    return folder / name


def is_unfinished(folder: Path) -> bool:
    """Return whether the folder holds only what a first build has made so far, or left behind."""
    names = {path.name for path in folder.iterdir()} if folder.is_dir() else set()
    return "build.lock" in names and POINTER not in names and all(map(_OURS.fullmatch, names))


@contextlib.contextmanager
def write_lock(folder: Path, check_cancelled: Callable[[], None] = lambda: None) -> Iterator[None]:
    """Each write and each switch to a new file holds this lock, so no write lands in a file that is being replaced."""
    from filelock import FileLock, Timeout

    lock = FileLock(folder / "write.lock")
    while not lock.is_locked:
        check_cancelled()
        with contextlib.suppress(Timeout):
            lock.acquire(timeout=0.1, poll_interval=0.01)
    try:
        yield
    finally:
        lock.release()


@contextlib.contextmanager
def build_lock(folder: Path) -> Iterator[None]:
    """Whatever syncs, replaces or removes the data file holds this lock. It is never waited for."""
    from filelock import FileLock, Timeout

    lock = FileLock(folder / "build.lock")
    with storage_errors(folder):
        try:
            lock.acquire(timeout=0)
        except Timeout:
            raise CatalogueError(f"another process is building or syncing {folder}. Wait for it to end.") from None
    try:
        yield
    finally:
        lock.release()


@contextlib.contextmanager
def replacement(folder: Path) -> Iterator[Path]:
    """Give the path for a new data file, and afterwards remove whichever file is not the catalogue."""
    with storage_errors(folder):
        _claim(folder)
    with build_lock(folder):
        try:
            _remove_unused(folder)
            yield folder / f"data-{secrets.token_hex(8)}.mdb"
        finally:
            _remove_unused(folder)


def _claim(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    foreign = [path.name for path in folder.iterdir() if not _OURS.fullmatch(path.name)]
    if is_catalogue(folder) and any(folder.glob("data-*.mdb")):
        return
    if foreign or (is_catalogue(folder) and not (folder / "build.lock").exists()):
        example = min(foreign, default=POINTER)
        raise CatalogueError(f"{folder} is not a catalogue, and holds other files ({example}). Name an empty folder.")


def publish(path: Path, format: int = FORMAT) -> None:
    """Make this file the catalogue. Call it under the write lock."""
    draft = path.parent / "catalogue.part"
    draft.write_text(json.dumps({"format": format, "data": path.name}) + "\n")
    for written in (path, draft, path.parent):
        flush(written)
    draft.replace(path.parent / POINTER)
    flush(path.parent)


def withdraw(folder: Path) -> None:
    """Remove the pointer and the data file, or neither. Call it under both locks."""
    path, aside = data_file(folder), folder / "catalogue.part"
    until = time.monotonic() + _PATIENCE_S

    def check_patience() -> None:
        if time.monotonic() > until:
            raise CatalogueError(
                f"cannot remove {path}, which another program may have open. Stop that program, or drop the catalogue "
                "through its server. Nothing was changed."
            )

    (folder / POINTER).replace(aside)  # first, so that nothing opens the file again
    try:
        while True:
            try:
                path.unlink(missing_ok=True)
                break
            except PermissionError:  # Windows does not delete an open file
                check_patience()
                release(path, check_patience)
                time.sleep(0.05)
    except BaseException:
        aside.replace(folder / POINTER)
        raise
    flush(folder)
    for leftover in folder.iterdir():
        if DATA_FILES.fullmatch(leftover.name):
            with contextlib.suppress(OSError):  # a replaced file that is still open; the next build removes it
                leftover.unlink()
    shutil.rmtree(folder / UNFINISHED, ignore_errors=True)


def flush(path: Path) -> None:
    if sys.platform == "win32" and path.is_dir():
        return
    descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _remove_unused(folder: Path) -> None:
    # Searches that still use a removed file keep it until they end. If the pointer is unreadable, all files stay.
    with contextlib.suppress(CatalogueError, OSError):
        used = data_file(folder).name if is_catalogue(folder) else None
        for path in folder.glob("data-*.mdb*"):
            if path.name.removesuffix("-lock") != used:
                with contextlib.suppress(OSError):  # Windows keeps a file that is open, until a later build
                    path.unlink()
