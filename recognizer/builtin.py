"""The built-in catalogue of English words and world cities, unpacked on first use into the user's cache."""

import shutil
from pathlib import Path

from phonodex.errors import CatalogueError
from phonodex.index.store.folder import is_catalogue, publish, replacement, write_lock
from phonodex.index.store.lmdb_file import storage_errors
from phonodex.native.cache import cache_folder

ENTRIES = Path(__file__).parent / "data" / "builtin.tsv.gz"
_FORMAT = 2  # it has no fields or settings, so a later format would add nothing
PACKED = ENTRIES.with_name(f"builtin-{_FORMAT}.mdb.xz")  # the data file that is built from them


def builtin_catalogue() -> Path:
    # The number changes when the entries or the format do.
    folder = cache_folder() / "catalogues-2" / "builtin"
    if not is_catalogue(folder):
        from filelock import FileLock

        with storage_errors(folder):
            folder.parent.mkdir(parents=True, exist_ok=True)
            with FileLock(folder.with_suffix(".lock")):
                if not is_catalogue(folder):
                    _unpack(folder)
    return folder


def _unpack(folder: Path) -> None:
    import lzma

    with replacement(folder) as path:
        try:
            with lzma.open(PACKED) as packed, path.open("wb") as file:
                shutil.copyfileobj(packed, file)
        except (FileNotFoundError, EOFError, lzma.LZMAError):
            raise CatalogueError(f"{PACKED} is missing or damaged. Reinstall Phonodex.") from None
        with write_lock(folder):
            publish(path, _FORMAT)
