"""What a reader gives back: rows, bad rows, a fault of the whole file, or a note on a guess."""

import logging
from collections.abc import Callable
from typing import NamedTuple

from phonodex.lexicon.entry import Entry


class Row(NamedTuple):
    line: int
    entry: Entry


class BadRow(NamedTuple):
    line: int
    reason: str
    raw: str  # the row as it stood, without its line end


class FileFault(Exception):
    """Nothing more can be read. It is no EntryError, so that it is never taken for one bad row."""

    def __init__(self, reason: str, line: int | None = None) -> None:
        super().__init__(reason)
        self.line = line


Note = Callable[[str], None]


def notes_on(name: str) -> Note:
    """Tell the user of a guess that is likely, but not certain."""
    return lambda message: logging.getLogger("phonodex").warning("%s: %s", name, message)


def shown(value: str, limit: int = 40) -> str:
    """Quote a piece of a file for a one-line message."""
    short = value if len(value) <= limit else value[:limit] + "…"
    return f'"{printable(short)}"'


def printable(text: str) -> str:
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
