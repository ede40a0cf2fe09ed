"""The built-in catalogue of English words and world cities is unpacked on first use into the user's cache.

Like every cached file, it is checked at each start and made again if it is damaged. Unlike the others it may be written
to, so its seal also names LMDB's last transaction: a file that differs with no later transaction is damaged.
"""

import contextlib
import json
import logging
import shutil
import struct
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, NamedTuple

from phonodex.errors import CatalogueError
from phonodex.index.store.folder import POINTER, data_file, is_catalogue, publish, replacement, write_lock
from phonodex.index.store.lmdb_file import Damaged, storage_errors
from phonodex.native.cache import cache_folder, checksum

ENTRIES = Path(__file__).parent / "data" / "builtin.tsv.gz"
_FORMAT = 2  # it has no fields or settings, so a later format would add nothing
PACKED = ENTRIES.with_name(f"builtin-{_FORMAT}.mdb.xz")  # the data file that is built from them

_META_PAGE = struct.Struct("<40xI92xQQ")  # of LMDB 0.9: a page's size, the last page in use, and the transaction
_CHECK = """
import pathlib, sys
from phonodex.index.store import catalogue, check
with catalogue.Catalogue(pathlib.Path(sys.argv[1])).snapshot() as snapshot:
    check.check(snapshot)
"""


class _Seal(NamedTuple):
    name: str  # of the data file
    transaction: int
    checksum: str  # of the pages in use, since on Windows opening the file lengthens it


def builtin_catalogue() -> Path:
    """Return the built-in catalogue's folder, unpacking it first if it is missing or damaged."""
    # The number changes when the entries or the format do.
    folder = cache_folder() / "catalogues-2" / "builtin"
    with storage_errors(folder):
        if (seal := _seal_now(folder)) is None or seal != _stored_seal(folder):
            from filelock import FileLock

            folder.parent.mkdir(parents=True, exist_ok=True)
            with FileLock(folder.with_suffix(".lock")):
                if not _reseal_if_sound(folder):
                    _keep_damaged_copy(folder)
                    _unpack(folder)
    return folder


def _reseal_if_sound(folder: Path) -> bool:
    """Return whether the catalogue is there and undamaged. If so, seal it as it now stands."""
    if not is_catalogue(folder):
        return False
    with write_lock(folder):
        now, stored = _seal_now(folder), _stored_seal(folder)
        if now is None:
            return False
        was_written = stored is not None and (now.name != stored.name or now.transaction > stored.transaction)
        if now != stored and not was_written and not _is_sound(folder, now):
            return False
        _store_seal(folder, now)
        return True


def _is_sound(folder: Path, now: _Seal) -> bool:
    """Judge a catalogue that no seal vouches for: one from an older release, or one whose last write was cut short."""
    with _packed() as file:
        packed = _seal_of(file, now.name)
    if packed and now.transaction == packed.transaction:
        return now == packed
    # The check has a process of its own, because a damaged page can kill its reader.
    return not subprocess.run([sys.executable, "-P", "-c", _CHECK, folder], capture_output=True).returncode


def _keep_damaged_copy(folder: Path) -> None:
    """Copy aside whatever is there, since it may hold entries and enrolments that the user added."""
    if files := list(folder.glob("data-*.mdb")) if is_catalogue(folder) or _stored_seal(folder) else []:
        kept = Path(tempfile.mkdtemp(prefix="builtin-damaged-", dir=folder.parent))
        for file in (*files, *folder.glob(POINTER)):
            shutil.copy(file, kept)
        logging.getLogger("phonodex").warning(
            "The built-in catalogue was damaged, and is being made again. The old one, with any changes that were "
            "made to it, is in %s.",
            kept,
        )


def _unpack(folder: Path) -> None:
    with replacement(folder) as path:
        with _packed() as packed, path.open("wb") as file:
            shutil.copyfileobj(packed, file)
        with write_lock(folder):
            publish(path, _FORMAT)
            _store_seal(folder, _seal_now(folder))


@contextlib.contextmanager
def _packed() -> Iterator[IO[bytes]]:
    import lzma

    try:
        with lzma.open(PACKED) as file:
            yield file
    except (FileNotFoundError, EOFError, lzma.LZMAError):
        raise CatalogueError(f"{PACKED} is missing or damaged. Reinstall Phonodex.") from None


def _seal_now(folder: Path) -> _Seal | None:
    """Return the seal that the catalogue would get now, or None if it is missing or cannot be read."""
    if not is_catalogue(folder):
        return None
    try:
        with (path := data_file(folder)).open("rb") as file:
            return _seal_of(file, path.name)
    except (Damaged, OSError):
        return None


def _seal_of(file: IO[bytes], name: str) -> _Seal | None:
    """Return the seal of an LMDB file, or None if its two meta pages are not those of successive transactions."""
    try:
        page_bytes, *first = _META_PAGE.unpack(file.read(_META_PAGE.size))
        file.seek(page_bytes)
        same_bytes, *second = _META_PAGE.unpack(file.read(_META_PAGE.size))
    except struct.error:
        return None
    (_, earlier), (last_page, transaction) = sorted((first, second), key=lambda meta: meta[1])
    if page_bytes != same_bytes or transaction != earlier + 1:
        return None
    file.seek(0)
    return _Seal(name, transaction, checksum(file, (last_page + 1) * page_bytes))


def _stored_seal(folder: Path) -> _Seal | None:
    try:
        name, transaction, digest = json.loads(folder.with_suffix(".seal").read_bytes())
        return _Seal(name, int(transaction), digest)
    except (OSError, ValueError, TypeError):
        return None


def _store_seal(folder: Path, seal: _Seal | None) -> None:
    with contextlib.suppress(OSError):  # On a full disk the catalogue is judged again at the next start.
        folder.with_suffix(".seal").write_text(json.dumps(seal))
