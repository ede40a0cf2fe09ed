"""The user's cache holds files that are made once and can always be made again.

Each has a checksum beside it. A file that does not match its checksum counts as missing.
A cache that cannot be written, as in a read-only image, is still read. What it lacks goes to the temporary folder.
"""

import atexit
import contextlib
import os
import shutil
import stat
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import IO

from phonodex.errors import ModelError

_BLOCK_BYTES = 1 << 16  # which stays in the processor's cache between the reading and the hashing
_WAY_OUT = "Set PHONODEX_CACHE to a folder that can be written."


def cache_folder() -> Path:
    """Return the folder that new files are written to."""
    folder = _named_folder()
    return folder if _can_write(folder) else _spare_folder()


def in_cache(name: str) -> Iterator[Path]:
    """Yield each copy that there is of this file, without checking its contents."""
    if os.access(path := _named_folder() / name, os.R_OK):
        yield path
    with contextlib.suppress(ModelError):
        if (spare := cache_folder() / name) != path and spare.exists():
            yield spare


def intact_copy(name: str) -> Path | None:
    """Return a copy of this file that is as it was written, if there is one."""
    return next(filter(is_intact, in_cache(name)), None)


def cached(name: str, write: Callable[[Path], object]) -> Path:
    """Return the cached file of this name, making it first if it is missing or damaged."""
    return intact_copy(name) or store(name, write)


def store(name: str, write: Callable[[Path], object]) -> Path:
    """Make the file of this name, in place of any that is there. Processes that race all get a whole file."""
    path = cache_folder() / name
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
            draft = Path(scratch, path.name)
            write(draft)
            with draft.open("r+b") as file:
                os.fsync(file.fileno())
            # The checksum goes first, so that no other process finds the file without it and makes it again.
            seal(draft).replace(_checksum_file(path))
            if not is_intact(path):  # A rival may have made the same file, and Windows cannot replace an open one.
                draft.replace(path)
    except OSError as error:
        raise ModelError(f"cannot write {path}: {error.strerror}. {_WAY_OUT}") from None
    return path


def discard(path: Path) -> None:
    """Remove a cached file and its checksum, if they are there."""
    path.unlink(missing_ok=True)
    _checksum_file(path).unlink(missing_ok=True)


def seal(path: Path) -> Path:
    """Record the checksum of a file beside it, and return the record's path. `store` does this for what it makes."""
    record = _checksum_file(path)
    record.write_bytes(_checksum_of(path))
    return record


def is_intact(path: Path) -> bool:
    """Return whether a file is as it was when it was sealed."""
    try:
        return _checksum_file(path).read_bytes() == _checksum_of(path)
    except OSError:
        return False


def checksum(file: IO[bytes], size: int = sys.maxsize) -> str:
    """Return the checksum of a file's next `size` bytes, or of all that are left.

    Every byte is read, since a failing disk changes neither a file's size nor its time. XXH3 keeps up with the reading,
    so this costs a start little. It guards against accidents, not against people.
    """
    import xxhash

    digest = xxhash.xxh3_128()
    while block := file.read(min(size, _BLOCK_BYTES)):
        digest.update(block)
        size -= len(block)
    return digest.hexdigest()


def _checksum_of(path: Path) -> bytes:
    with path.open("rb") as file:
        return checksum(file).encode()


def _checksum_file(path: Path) -> Path:
    return path.with_name(f".{path.name}.xxh3")


def _named_folder() -> Path:
    if named := os.environ.get("PHONODEX_CACHE"):
        return Path(named)
    from platformdirs import user_cache_path

    try:
        return user_cache_path("phonodex").expanduser()
    except RuntimeError:  # a user with no home, as in a container that is run under any number
        return Path("/nonexistent")


def _can_write(folder: Path) -> bool:
    """Return whether this folder can be written to, or can be made if it is missing."""
    nearest = next((one for one in (folder, *folder.parents) if os.path.lexists(one)), folder)
    return os.access(nearest, os.W_OK | os.X_OK) and nearest.is_dir()


def _spare_folder() -> Path:
    try:
        return _private_folder(Path(tempfile.gettempdir()))
    except OSError:
        raise ModelError(f"cannot write to {_named_folder()}, nor to a temporary folder. {_WAY_OUT}") from None


@cache
def _private_folder(shared: Path) -> Path:
    """Return a folder in `shared` that no other user made or can write to, since the kernels kept there are code."""
    user = os.geteuid() if hasattr(os, "geteuid") else None  # on Windows each user has a temporary folder
    folder = shared / f"phonodex-{user or 0}"
    with contextlib.suppress(FileExistsError):
        folder.mkdir(0o700)
    found = folder.lstat()
    if stat.S_ISDIR(found.st_mode) and (user is None or (found.st_uid == user and not found.st_mode & 0o022)):
        return folder
    folder = Path(tempfile.mkdtemp(prefix="phonodex-", dir=shared))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder
