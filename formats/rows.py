"""What a reader gives back: rows, bad rows, a fault of the whole file, or a note on a guess."""

import logging
import re
from typing import NamedTuple, Protocol

from phonodex.lexicon.entry import Entry


class Row(NamedTuple):
    line: int
    entry: Entry


class BadRow(NamedTuple):
    line: int
    reason: str
    raw: str  # the row as it stood, without its line end


class FileFault(Exception):
    """Nothing more of the file can be read. This is no EntryError, so that it is never taken for one bad row."""

    def __init__(self, reason: str, line: int | None = None) -> None:
        super().__init__(reason)
        self.line = line
        self.cause = re.split(r"\. (?=[A-Z])", reason)[0].removesuffix(".")  # without the way out


class Note(Protocol):
    def __call__(self, message: str, level: int = logging.WARNING, /) -> None: ...


def notes_on(name: str) -> Note:
    """Tell the user of a guess that is likely, but not certain; or, at the level INFO, of a choice."""
    return lambda message, level=logging.WARNING: logging.getLogger("phonodex").log(level, "%s: %s", name, message)


class LeftOut:
    """This counts the rows of one kind that are no entries, so that one note tells of them all."""

    def __init__(self, what: str) -> None:
        self._what, self._count, self._first = what, 0, 0

    def add(self, line: int) -> None:
        self._count, self._first = self._count + 1, self._first or line

    def tell(self, note: Note, level: int = logging.WARNING) -> None:
        if self._count:
            note(f"{self._what} are left out: {self._count:,}, the first on line {self._first}.", level)


def shown(value: str, limit: int = 40) -> str:
    """Quote a piece of a file for a one-line message."""
    short = value if len(value) <= limit else value[:limit] + "…"
    return f'"{printable(short)}"'


def printable(text: str) -> str:
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
