"""A catalogue's entries as their source last gave them, for telling which of its rows without an id is which."""

import heapq
import itertools
from collections.abc import Iterator

from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.hand_work import ORIGINALS, original
from phonodex.index.store.settings import Settings
from phonodex.index.store.snapshot import Snapshot
from phonodex.lexicon.entry import MAX_ID_BYTES, Entry

_PAGE_ENTRIES = 1000


class SourceRows:
    """An entry that was edited or deleted by hand appears as it was before, so that its row still recognises it."""

    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue

    def info(self) -> Settings:
        """Return the settings, of which a reader of files needs the language."""
        with self._catalogue.snapshot() as snapshot:
            return snapshot.settings

    def get(self, id: str) -> Entry | None:
        with self._catalogue.snapshot() as snapshot:
            return _row(snapshot, id)

    def entries(self, *, after: str = "") -> Iterator[Entry]:
        """Yield the rows in the order of their ids, from the first past `after`."""
        start = after.encode(errors="replace")
        while True:
            with self._catalogue.snapshot() as snapshot:
                ids = list(itertools.islice(_ids(snapshot, start), _PAGE_ENTRIES))
                page = [_row(snapshot, id.decode()) for id in ids]
            if not ids:
                return
            yield from filter(None, page)
            start = ids[-1]


def _row(snapshot: Snapshot, id: str) -> Entry | None:
    stored = snapshot.entry(id)
    if snapshot.store.format < 3:
        return stored
    return original(snapshot.txn, snapshot.store, id, stored) or stored


def _ids(snapshot: Snapshot, after: bytes) -> Iterator[bytes]:
    tables = [snapshot.store.ids, *([snapshot.store.notes[ORIGINALS]] if snapshot.store.format >= 3 else [])]
    cursors = [cursor for cursor in map(snapshot.txn.cursor, tables) if cursor.set_range(after[:MAX_ID_BYTES])]
    keys = heapq.merge(*(map(bytes, cursor.iternext(values=False)) for cursor in cursors))
    return (key for key, _ in itertools.groupby(keys) if key > after)
