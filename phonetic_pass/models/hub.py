"""A model's files come from a folder, an installed copy, the cache, or its makers' hub repository."""

import hashlib
import importlib.util
import logging
import os
import shutil
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from phonodex.errors import ModelError
from phonodex.native.cache import cache_folder, in_cache, store


class Source(NamedTuple):
    repository: str
    revision: str
    subfolder: str
    hashes: Mapping[str, str]  # each file's SHA-256
    megabytes: int
    cached_as: str
    installed_as: tuple[str, ...] = ()  # a package that carries a copy, and the folders in it

    def find(self, name: str, folder: Path | None = None) -> Path:
        """Return a copy of the file whose hash is right. If it has to be downloaded, so are the others."""
        if folder is not None and (folder / name).exists():
            if not self._is_whole(folder / name):
                raise ModelError(f"{folder / name} is not {self.repository}'s file: its SHA-256 differs. Replace it.")
            return folder / name
        return self._sound_copy(name) or self.fetch()[name]

    def at_hand(self) -> Path | None:
        """Return the folder of a copy that needs no download, if there is one."""
        copies = [self._sound_copy(name) for name in self.hashes]
        return copies[0].parent if copies[0] and all(copies) else None

    def seems_at_hand(self, folder: Path | None) -> bool:
        """Return whether every file is there, without reading any."""
        return all(
            (folder and (folder / name).exists()) or any(map(Path.exists, self._copies(name))) for name in self.hashes
        )

    def fetch(self) -> dict[str, Path]:
        """Return every file, downloading those that are missing or damaged.

        One process downloads at a time, and a file gets its name only once it is whole.
        """
        from filelock import FileLock

        if all(found := {name: self._sound_copy(name) for name in self.hashes}.values()):
            return dict(zip(self.hashes, filter(None, found), strict=True))
        scratch = cache_folder() / f"{self.cached_as}.download"
        try:
            scratch.parent.mkdir(parents=True, exist_ok=True)
            with FileLock(scratch.with_suffix(".lock")):
                try:
                    return {name: self._sound_copy(name) or self._downloaded(name, scratch) for name in self.hashes}
                finally:
                    shutil.rmtree(scratch, ignore_errors=True)
        except OSError as error:
            raise ModelError(f"cannot download {self.repository} to {scratch.parent}: {error.strerror}") from None

    def _downloaded(self, name: str, scratch: Path) -> Path:
        os.environ["HF_HUB_DISABLE_TELEMETRY"] = "1"
        import huggingface_hub.constants

        huggingface_hub.constants.HF_HUB_DISABLE_TELEMETRY = True  # the program may have imported it already
        log = logging.getLogger("huggingface_hub")
        level = log.level
        log.setLevel(max(level, logging.ERROR))  # its retries: the error below tells the cause once
        try:
            file = huggingface_hub.hf_hub_download(
                self.repository, name, subfolder=self.subfolder, revision=self.revision, local_dir=scratch
            )
        except Exception as error:  # of the hub's, its HTTP library's and the system's, which have no common base
            raise ModelError(f"cannot download {name} of {self.repository} ({_cause(error)})") from None
        finally:
            log.setLevel(level)
        if not self._is_whole(Path(file)):
            raise ModelError(f"{name} of {self.repository} came damaged from the hub: its SHA-256 differs")
        return store(f"{self.cached_as}/{name}", Path(file).replace)

    def _sound_copy(self, name: str) -> Path | None:
        return next(filter(self._is_whole, self._copies(name)), None)

    def _copies(self, name: str) -> Iterator[Path]:
        if self.installed_as and (spec := importlib.util.find_spec(self.installed_as[0])) and spec.origin:
            yield Path(spec.origin).parent.joinpath(*self.installed_as[1:], name)
        yield from in_cache(f"{self.cached_as}/{name}")

    def _is_whole(self, path: Path) -> bool:
        try:
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest() == self.hashes[path.name]
        except OSError:
            return False


def _cause(error: BaseException) -> str:
    """Return the innermost cause, in one line. The outer ones are advice about the hub's own cache."""
    while error.__cause__ and not hasattr(error, "response"):
        error = error.__cause__
    if status := getattr(getattr(error, "response", None), "status_code", None):
        return f"the hub answered {status}"
    return " ".join(str(error).split()).partition(". ")[0].rstrip(".") or type(error).__name__
