"""Builds the built-in catalogue from its entries, and packs it: `python -m phonodex.training.builtin_catalogue`."""

import lzma
import tempfile
from pathlib import Path

from phonodex.builtin import ENTRIES, PACKED
from phonodex.formats.catalogues.read import read_rows
from phonodex.index.building.build import Observer, Source, build
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.folder import data_file

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        built, compact = Path(scratch, "built"), Path(scratch, "compact")
        build([Source(ENTRIES.name, read_rows(ENTRIES))], built, Observer())
        Catalogue(built).backup(compact)
        ENTRIES.resolve().with_name(PACKED.name).write_bytes(lzma.compress(data_file(compact).read_bytes()))
