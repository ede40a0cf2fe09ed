"""The user's cache: files that are made once and can always be made again.

A cache that cannot be written, as in a read-only image, is still read. What it lacks goes to the temporary folder.
"""

import atexit
import contextlib
import os
import shutil
import stat
import tempfile
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path

from phonodex.errors import ModelError

_WAY_OUT = "Set PHONODEX_CACHE to a folder that can be written."


def cache_folder() -> Path:
    """Where to write."""
    folder = _named_folder()
    return folder if _can_write(folder) else _spare_folder()


def in_cache(name: str) -> Iterator[Path]:
    """The copies that there are of this file."""
    if os.access(path := _named_folder() / name, os.R_OK):
        yield path
    with contextlib.suppress(ModelError):
        if (spare := cache_folder() / name) != path and spare.exists():
            yield spare


def cached(name: str, write: Callable[[Path], object]) -> Path:
    """The cached file of this name, written first if need be."""
    return next(in_cache(name), None) or store(name, write)


def store(name: str, write: Callable[[Path], object]) -> Path:
    """In place of any file of this name. Processes that race all get a whole file."""
    path = cache_folder() / name
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
            draft = Path(scratch, path.name)
            write(draft)
            with draft.open("r+b") as file:
                os.fsync(file.fileno())
            draft.replace(path)
    except OSError as error:
        raise ModelError(f"cannot write {path}: {error.strerror}. {_WAY_OUT}") from None
    return path


def _named_folder() -> Path:
    if named := os.environ.get("PHONODEX_CACHE"):
        return Path(named)
    from platformdirs import user_cache_path

    try:
        return user_cache_path("phonodex").expanduser()
    except RuntimeError:  # a user with no home, as in a container that is run under any number
        return Path("/nonexistent")


def _can_write(folder: Path) -> bool:
    """Or make it."""
    nearest = next((one for one in (folder, *folder.parents) if os.path.lexists(one)), folder)
    return os.access(nearest, os.W_OK | os.X_OK) and nearest.is_dir()


def _spare_folder() -> Path:
    try:
        return _private_folder(Path(tempfile.gettempdir()))
    except OSError:
        raise ModelError(f"cannot write to {_named_folder()}, nor to a temporary folder. {_WAY_OUT}") from None


@cache
def _private_folder(shared: Path) -> Path:
    """Kernels are code, so a folder that another user made or can write to is never used."""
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
