"""Catalogue files read as one list, in which each entry has its id."""

import logging
import os
import pickle
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from typing import Any

from phonodex.errors import CatalogueError, EntryError
from phonodex.formats.catalogues.namesakes import (
    Details,
    Stored,
    details_of,
    namesake_ids,
    staff_number,
    stored_namesakes,
)
from phonodex.formats.catalogues.read import read_rows, source_name
from phonodex.formats.options import ReadOptions
from phonodex.formats.rows import BadRow, Row, shown
from phonodex.lexicon.entry import Entry

File = str | os.PathLike[str]
Rows = Iterator[Row | BadRow]

_BATCH_ROWS = 1000
_log = logging.getLogger("phonodex")


def read_entries(file: File, *, catalogue: Stored | None = None, **options: Any) -> list[Entry]:
    """Return the entries of a file that `phonodex index` reads. A bad row raises EntryError, which names its line.

    The options are that command's flags: `format`, `encoding`, `separator`, `decimal`, `header`, `sheet`,
    `text_columns`, `id_column`, `weight_column`, `alias_columns` and `pronunciation_column`. Namesakes keep the ids
    that they have in `catalogue`, a Recognizer or a Client.
    """
    return list(checked_entries([file], ReadOptions(**options), catalogue))


def checked_entries(files: Sequence[File], options: ReadOptions, catalogue: Stored | None = None) -> Iterator[Entry]:
    """Yield the entries, and raise at a row that is bad, cannot be said, or gives an earlier id to another entry."""
    from phonodex.lexicon.pronounce import check_sayable

    seen: dict[str, Entry] = {}
    if options.language is None and catalogue is not None:
        options = replace(options, language=catalogue.info().language)
    for name, rows in read_files(files, options, catalogue):
        for row in rows:
            try:
                if isinstance(row, BadRow):
                    raise EntryError(row.reason)
                if seen.setdefault(row.entry.id, row.entry) != row.entry:
                    raise EntryError(f'duplicate id "{row.entry.id}". Give each entry an id of its own.')
                check_sayable(row.entry, options.language or "en")
            except EntryError as error:
                raise EntryError(f"{name}, line {row.line}: {error}") from None
            yield row.entry


def read_files(files: Sequence[File], options: ReadOptions, catalogue: Stored | None = None) -> list[tuple[str, Rows]]:
    """Return each file's name and rows, with namesakes told apart. `catalogue` is not used after that."""
    readers = [read_rows(Path(file), options) for file in files]
    return list(zip(map(source_name, files), with_namesakes_told_apart(readers, options, catalogue), strict=True))


def with_namesakes_told_apart(readers: Sequence[Rows], options: ReadOptions, catalogue: Stored | None) -> list[Rows]:
    """Return the same rows, in which entries that share a text and have no id each get one."""
    starts = [list(islice(reader, _BATCH_ROWS)) for reader in readers]
    sources: list[Rows] = [chain(start, reader) for start, reader in zip(starts, readers, strict=True)]
    # Plain lists and tables with ids, which the longest files are, have no namesakes to wait for.
    if not options.id_column and any(one.id == one.text and details_of(one) for one in _entries(chain(*starts))):
        sources = _told_apart(sources, catalogue)
    return sources


def _told_apart(sources: list[Rows], catalogue: Stored | None) -> list[Rows]:
    counts: Counter[str] = Counter()
    taken: set[str] = set()
    numbers: set[str] = set()
    held: list[list[bytes]] = [[] for _ in sources]  # packed, since the last row may be a namesake of the first
    for rows, batches in zip(sources, held, strict=True):
        while batch := list(islice(rows, _BATCH_ROWS)):
            batches.append(zlib.compress(pickle.dumps(batch), 1))
            taken.update(entry.id for entry in _entries(batch))
            unnamed = [entry for entry in _entries(batch) if entry.id == entry.text]
            counts.update(entry.text for entry in unnamed)
            if len(counts) <= _BATCH_ROWS:
                numbers.update(filter(None, (staff_number(entry.fields.items()) for entry in unnamed)))
    try:
        stored = {} if catalogue is None else stored_namesakes(catalogue, counts, numbers)
    except CatalogueError as error:  # a damaged catalogue is mended by building it again
        _log.warning("The ids that namesakes had cannot be read: %s", error)
        stored = {}
    groups: dict[str, set[Details]] = defaultdict(set)
    if stored or counts.total() > len(counts):
        for entry in _entries(_unpacked(chain(*held))):
            if entry.id == entry.text and (counts[entry.text] > 1 or entry.text in stored):
                groups[entry.text].add(details_of(entry))
    ids = {text: namesake_ids(text, groups[text], stored.get(text, {}), taken) for text in sorted(groups)}
    if shared := [text for text in ids if len(ids[text]) > 1]:
        _log.info(
            "%s entries share a text, so have ids of their own: %s has %s. --id-column chooses the ids.",
            f"{sum(len(ids[text]) for text in shared):,}",
            shown(shared[0]),
            " and ".join(shown(id, 80) for id in sorted(ids[shared[0]].values())[:2]),
        )
    return [_with_ids(_unpacked(batches), ids) for batches in held]


def _with_ids(rows: Rows, ids: dict[str, dict[Details, str]]) -> Rows:
    for row in rows:
        if isinstance(row, Row) and row.entry.id == row.entry.text and row.entry.text in ids:
            row = Row(row.line, replace(row.entry, id=ids[row.entry.text][details_of(row.entry)]))
        yield row


def _unpacked(batches: Iterable[bytes]) -> Rows:
    return chain.from_iterable(pickle.loads(zlib.decompress(batch)) for batch in batches)


def _entries(rows: Iterable[Row | BadRow]) -> Iterator[Entry]:
    return (row.entry for row in rows if isinstance(row, Row))
