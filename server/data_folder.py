"""A folder of catalogues, each in a sub-folder with its name. A server may be serving it meanwhile."""

import contextlib
import os
import re
import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path

from phonodex.errors import CatalogueError, UsageError
from phonodex.index.store.folder import (
    DATA_FILES,
    UNFINISHED,
    build_lock,
    data_file,
    flush,
    is_catalogue,
    is_unfinished,
    publish,
    replacement,
    withdraw,
    write_lock,
)
from phonodex.index.store.lmdb_file import storage_errors

_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]{0,63}(?<!\.)")


class NoSuchCatalogue(CatalogueError):
    def __init__(self, name: str) -> None:
        super().__init__(f'there is no catalogue "{name}". List them with `phonodex catalogues list`.')


class NameInUse(CatalogueError):
    def __init__(self, name: str) -> None:
        super().__init__(f'the name "{name}" is in use. Choose another, or drop that catalogue first.')


class DataFolder:
    """This creates, lists and drops catalogues as a `Client` does. Open one with `Recognizer(folder / name)`."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = Path(folder).absolute()

    def list_catalogues(self) -> list[str]:
        try:
            return sorted(path.name for path in self.folder.iterdir() if _NAME.fullmatch(path.name) and _is_ours(path))
        except OSError as error:
            raise CatalogueError(f"cannot read the data folder {self.folder}: {error.strerror}") from None

    def create_catalogue(
        self,
        name: str,
        *,
        search_fields: Sequence[str] = (),
        private_fields: Sequence[str] = (),
        date_order: str | None = None,
        language: str | None = None,
        carriers: Sequence[str] = (),
    ) -> None:
        """Make an empty catalogue. The settings are those of `build_catalogue`."""
        from phonodex.index.building.build import Observer, build

        target = _place(self.folder, name)
        with storage_errors(target):
            self.folder.mkdir(parents=True, exist_ok=True)
            # Built aside, because a build replaces what it finds, and a rename never replaces a folder with files.
            with tempfile.TemporaryDirectory(prefix=".new-", dir=self.folder) as scratch:
                build(
                    [],
                    Path(scratch, name),
                    Observer(),
                    search_fields=search_fields,
                    private_fields=private_fields,
                    date_order=date_order,
                    language=language,
                    carriers=carriers,
                )
                try:
                    Path(scratch, name).rename(target)
                except OSError:
                    if not os.path.lexists(target):
                        raise
                    _take_over(target, Path(scratch, name))
            flush(self.folder)

    def drop_catalogue(self, name: str) -> None:
        """Remove a catalogue's files. Any others in its folder stay, and then so does the folder."""
        target = find(self.folder, name)
        with storage_errors(target):
            data_file(target)  # another program's catalogue.json is refused here
            with build_lock(target), write_lock(target):
                withdraw(target)
        with contextlib.suppress(OSError):
            if any(DATA_FILES.fullmatch(path.name) for path in target.iterdir()):
                return  # its lock file marks the folder as ours, and so its name as free
            for lock in ("build.lock", "write.lock"):
                (target / lock).unlink(missing_ok=True)
            target.rmdir()


def _take_over(target: Path, empty: Path) -> None:
    """Move the empty catalogue into a folder that a failed or killed first `index` has left behind."""
    if target.is_symlink() or not is_unfinished(target):
        raise NameInUse(target.name) from None
    with replacement(target) as path, write_lock(target):
        if is_catalogue(target):
            raise NameInUse(target.name) from None
        data_file(empty).rename(path)
        publish(path)
        shutil.rmtree(target / UNFINISHED, ignore_errors=True)


def find(folder: Path, name: str) -> Path:
    target = _place(folder, name)
    if not _is_ours(target):
        raise NoSuchCatalogue(name)
    return target


def _place(folder: Path, name: str) -> Path:
    if not isinstance(name, str) or not _NAME.fullmatch(name):
        raise UsageError(
            f"{name!r:.80} is not a catalogue's name. "
            'Use up to 64 letters, digits, "_", "-" and inner dots, starting with a letter or a digit.'
        )
    return folder / name


def _is_ours(path: Path) -> bool:
    """Return whether the path is a catalogue. A link is not followed, as it could lead out of the data folder."""
    try:
        return not path.is_symlink() and is_catalogue(path)
    except PermissionError:
        return False
