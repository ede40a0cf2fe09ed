"""Pages of entries for someone who looks through a catalogue, and perhaps types a few letters to narrow it."""

import unicodedata
from collections.abc import Callable
from typing import NamedTuple

import msgpack

from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.lmdb_file import damaged
from phonodex.lexicon.entry import MAX_ID_BYTES, Entry

SCANNED_PER_PAGE = 50_000
_BETWEEN_CHECKS = 1000


class Page(NamedTuple):
    entries: list[Entry]
    after: str | None  # where the next page starts, or None at the catalogue's end


def browse(
    catalogue: Catalogue,
    text: str = "",
    after: str = "",
    limit: int = 50,
    check_cancelled: Callable[[], None] = lambda: None,
) -> Page:
    """Return the next entries by id whose text, id, aliases and fields hold every word of `text`.

    Letter case and accents do not matter, and private fields are not looked in. A call looks at no more than
    SCANNED_PER_PAGE entries, so a page may be short, or empty, and yet not be the last.
    """
    words, start = _plain(text).split(), after.encode(errors="replace")
    found: list[Entry] = []
    with catalogue.snapshot() as snapshot:
        cursor, records, settings = snapshot.txn.cursor(snapshot.store.ids), snapshot.store.records, snapshot.settings
        for scanned, (key, number) in enumerate(cursor if cursor.set_range(start[:MAX_ID_BYTES]) else ()):
            if (id := bytes(key)) <= start:
                continue
            if len(found) >= limit or scanned > SCANNED_PER_PAGE:
                return Page(found, start.decode())
            if not scanned % _BETWEEN_CHECKS:
                check_cancelled()
            start = id
            try:
                name, _, _, aliases, _, fields, _ = msgpack.unpackb(snapshot.txn.get(number, b"", db=records))
                parts = [name, id.decode(), *aliases]
                held = _plain(" ".join([*parts, *fields.values()]))
            except (ValueError, TypeError, AttributeError, msgpack.UnpackException):
                raise damaged(catalogue.folder, f"record {int.from_bytes(number)} cannot be read") from None
            if all(word in held for word in words):
                held = _plain(" ".join([*parts, *(one for key, one in fields.items() if not settings.is_private(key))]))
                if all(word in held for word in words):
                    found.append(snapshot.record(int.from_bytes(number)).entry)
    return Page(found, None)


def _plain(text: str) -> str:
    if text.isascii():
        return text.lower()
    return "".join(one for one in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(one))
