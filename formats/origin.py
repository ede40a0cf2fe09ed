"""Where a catalogue's entries come from, files or a query, and the form in which the catalogue remembers that."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any, Self

from phonodex.errors import UsageError
from phonodex.formats.catalogues.entries import read_files, with_namesakes_told_apart
from phonodex.formats.catalogues.namesakes import Stored
from phonodex.formats.databases.address import Address, is_url, parse_address
from phonodex.formats.options import ReadOptions
from phonodex.formats.rows import BadRow, Row

_SQLITE_START = b"SQLite format 3\0"


@dataclass(frozen=True)
class Origin:
    """An origin is some files, or one database with `sql`."""

    sources: Sequence[str | os.PathLike[str]] = field(default=(), repr=False)  # a URL may hold a password
    reading: ReadOptions = field(default_factory=ReadOptions)
    sql: str | None = None
    skip_bad: bool = False

    @classmethod
    def recalled(cls, stored: Mapping[str, Any]) -> Self:
        """Return the origin of which `remembered` made this mapping."""
        known = {one.name for one in fields(ReadOptions)}
        reading = ReadOptions(**{name: value for name, value in stored.get("reading", {}).items() if name in known})
        return cls(tuple(stored.get("sources", ())), reading, stored.get("sql"), stored.get("skip_bad", False))

    def remembered(self, *, sources: bool = True) -> dict[str, Any]:
        """Return what a later run needs: absolute paths, a URL without its password, and the flags that were given."""
        names = [str(address)] if (address := self.database()) else [str(Path(one).absolute()) for one in self.sources]
        lasting = address or all(map(_can_be_read_again, self.sources))
        flags = {name: value for name, value in asdict(self.reading).items() if value not in (None, ())}
        return {
            "sources": names if sources and lasting and all(name.isprintable() for name in names) else [],
            "reading": {name: list(value) if type(value) is tuple else value for name, value in flags.items()},
            "sql": self.sql,
            "skip_bad": self.skip_bad,
        }

    def kind(self) -> str:
        """Return "sql", or the first file's suffix. The flags for one source suit another of its kind."""
        if self.sql is not None or any(map(is_database, self.sources)):
            return "sql"
        return Path(os.fspath(self.sources[0]).lower().removesuffix(".gz")).suffix if self.sources else ""

    def database(self) -> Address | None:
        if self.kind() != "sql":
            return None
        if len(self.sources) != 1:
            raise UsageError("a query reads one database. Give one URL, and no file beside it.")
        address = parse_address(self.sources[0])
        if not self.sql or not self.sql.strip():
            raise UsageError(f'{address} is a database, so give a query, as in --sql "select * from staff"')
        return address

    def read(self, catalogue: Stored | None) -> list[tuple[str, Iterator[Row | BadRow], str]]:
        """Return each source's name, its rows, and what a row is called. Namesakes keep their ids in `catalogue`."""
        if (address := self.database()) is None:
            return [(name, rows, "line") for name, rows in read_files(self.sources, self.reading, catalogue)]
        from phonodex.formats.databases.rows import database_rows

        readers = [database_rows(address, self.sql or "", self.reading)]
        return [(str(address), rows, "row") for rows in with_namesakes_told_apart(readers, self.reading, catalogue)]


def is_database(source: str | os.PathLike[str]) -> bool:
    """Return whether the source is a URL or an SQLite file."""
    try:
        if not is_url(source) and _can_be_read_again(source):
            with Path(source).open("rb") as file:
                return file.read(len(_SQLITE_START)) == _SQLITE_START
    except OSError:  # its reader will report it
        return False
    return is_url(source)


def _can_be_read_again(source: str | os.PathLike[str]) -> bool:
    path = Path(source).absolute()
    is_stream = os.fspath(source) == "-" or str(path).startswith(("/dev/stdin", "/dev/fd/", "/proc/"))
    return not is_stream and path.is_file()
