"""Writes the shipped lists of ordinary words: `python -m phonodex.training.ordinary_words /usr/share/dict/scowl`.

The folder is that of the Debian package scowl.
"""

import gzip
import re
import sys
from pathlib import Path

from phonodex.lexicon.wordings.rarity import LISTS

LEVELS = (10, 20, 35)


def words(folder: Path, level: int) -> list[str]:
    files = (folder / f"{spelling}-words.{level}" for spelling in ("english", "american", "british"))
    listed = {word for file in files for word in file.read_text(errors="replace").split()}
    return sorted(word for word in listed if re.fullmatch("[a-z]+('[a-rt-z]+)?", word))


if __name__ == "__main__":
    lines = "".join(" ".join(words(Path(sys.argv[1]), level)) + "\n" for level in LEVELS)
    LISTS.write_bytes(gzip.compress(lines.encode(), mtime=0))
