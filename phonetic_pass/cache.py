"""The user's cache: files that are made once and can always be made again."""

import os
import tempfile
from collections.abc import Callable
from pathlib import Path

from phonodex.errors import ModelError


def cache_folder() -> Path:
    if named := os.environ.get("PHONODEX_CACHE"):
        return Path(named)
    from platformdirs import user_cache_path

    return user_cache_path("phonodex")


def cached(name: str, write: Callable[[Path], object]) -> Path:
    """The cached file of this name, written first if need be. Processes that race all get a whole file."""
    path = cache_folder() / name
    if not path.exists():
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
                draft = Path(scratch, path.name)
                write(draft)
                with draft.open("r+b") as file:
                    os.fsync(file.fileno())
                draft.replace(path)
        except OSError as error:
            raise ModelError(
                f"cannot write {path}: {error.strerror}. Set PHONODEX_CACHE to a folder that can be written."
            ) from None
    return path
