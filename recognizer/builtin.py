"""The built-in catalogue of English words and world cities, built on first use in the user's cache."""

import logging
from pathlib import Path

from phonodex.index.store.folder import is_catalogue
from phonodex.index.store.lmdb_file import storage_errors
from phonodex.lexicon.native.cache import cache_folder
from phonodex.lexicon.native.waiting import waiting

_ENTRIES = Path(__file__).parent / "data" / "builtin.tsv.gz"


def builtin_catalogue() -> Path:
    # The number changes when the entries or the format do.
    folder = cache_folder() / "catalogues-2" / "builtin"
    if not is_catalogue(folder):
        _build(folder)
    return folder


def _build(folder: Path) -> None:
    from filelock import FileLock

    from phonodex.formats.catalogues.read import read_rows
    from phonodex.index.building.build import Observer, Source, build

    with storage_errors(folder):
        folder.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(folder.with_suffix(".lock")):
        if not is_catalogue(folder):
            logging.getLogger("phonodex").info("Building the built-in catalogue in %s, once.", folder)
            with waiting("Indexing"):
                build([Source(_ENTRIES.name, read_rows(_ENTRIES))], folder, Observer())
