"""Ids for rows that share a text and have no id of their own, such as two people with one name.

A row alone with its text has that text as its id. A namesake has its staff number, or else its text and a digest of
its details, so neither the order of rows nor other rows matter. Whether a row is alone, and its details, can change
from one export to the next; so a row that the catalogue already holds keeps the id that it has there.
"""

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any, Protocol, TypeVar

from phonodex.formats.tables.header_names import ROW_COUNTERS, folded, is_staff_number
from phonodex.lexicon.entry import MAX_ID_BYTES, Entry

# What tells namesakes apart: each field with its value, and each alias under no name.
Details = frozenset[tuple[str, str]]
Key = TypeVar("Key")

_DIGEST_BYTES = 4
_DIGEST = re.compile(r" \([0-9a-f]{8}\)")
_MOST_LOOKED_UP = 100  # for more texts, one pass over the catalogue is quicker


class Stored(Protocol):
    """A Recognizer or a Client offers the stored entries through these methods."""

    def get(self, id: str) -> Entry | None: ...

    def entries(self, *, after: str = "") -> Iterator[Entry]: ...

    def info(self) -> Any: ...


def details_of(entry: Entry) -> Details:
    return frozenset([*entry.fields.items(), *(("", alias) for alias in entry.aliases)])


def staff_number(details: Iterable[tuple[str, str]]) -> str:
    number = min(((name, value) for name, value in details if value and is_staff_number(name)), default=("", ""))[1]
    return number if len(number.encode()) <= MAX_ID_BYTES else ""


def stored_namesakes(
    catalogue: Stored, counts: Mapping[str, int], numbers: Collection[str]
) -> dict[str, dict[str, Details]]:
    """Return the stored entries whose ids these rows may keep, by text and id. `counts` has each text's rows."""
    found: dict[str, dict[str, Details]] = defaultdict(dict)
    many = len(counts) > _MOST_LOOKED_UP
    for entry in catalogue.entries() if many else _looked_up(catalogue, counts, numbers):
        if entry.text in counts and entry.id != entry.text and _has_a_namesakes_id(entry):
            found[entry.text][entry.id] = details_of(entry)
    for text, count in counts.items():
        if (count > 1 or text in found) and (plain := catalogue.get(text)) and plain.text == text:
            found[text][text] = details_of(plain)
    return found


def namesake_ids(text: str, rows: set[Details], stored: dict[str, Details], taken: set[str]) -> dict[Details, str]:
    """Return an id for each row of one text. `taken` holds every id and text of the files, and gains the new ids."""
    ids = _kept(rows, {id: details for id, details in stored.items() if id == text or id not in taken})
    taken.update(ids.values())
    if len(rows) == 1 and not ids and (text not in stored or len(stored) == 1):
        return dict.fromkeys(rows, text)
    numbers = Counter(map(staff_number, rows))
    for row in sorted(rows - set(ids), key=sorted):
        id, tries = staff_number(row), 0
        while not id or numbers[id] > 1 or id in taken or id in stored:
            digest = hashlib.blake2s(ascii((sorted(_lasting(row)), tries)).encode(), digest_size=_DIGEST_BYTES)
            id, tries = f"{_stem(text)} ({digest.hexdigest()})", tries + 1
        ids[row] = id
        taken.add(id)
    return ids


def _kept(rows: set[Details], stored: dict[str, Details]) -> dict[Details, str]:
    """Pair rows with stored entries: by staff number, by all details, then by details that no other namesake has."""
    if not stored:
        return {}
    now, before = _owners({row: row for row in rows}), _owners(stored)
    shared: dict[tuple[Details, str], list[int]] = defaultdict(lambda: [0, 0, 0])
    for mark in now.keys() & before.keys():
        if len(now[mark]) == len(before[mark]) == 1:
            shared[now[mark][0], before[mark][0]][mark[0]] += 1
    pairs = sorted(shared, key=lambda pair: (shared[pair], pair[1], sorted(pair[0])), reverse=True)
    if len(rows) == len(stored) == 1:
        pairs = [(*rows, *stored)]  # type: ignore[list-item]
    ids: dict[Details, str] = {}
    free = set(stored)
    for row, id in pairs:
        if row not in ids and id in free and len({staff_number(row), staff_number(stored[id])} - {""}) < 2:
            ids[row] = id
            free.remove(id)
    return ids


def _owners(described: Mapping[Key, Details]) -> dict[tuple[int, object], list[Key]]:
    """Return who has each mark. A mark's first item is its rank as evidence, of which 0 is the best."""
    owners: dict[tuple[int, object], list[Key]] = defaultdict(list)
    for key, details in described.items():
        lasting = _lasting(details)
        marks = [(0, staff_number(details)), (1, lasting), (2, details), *((2, one) for one in lasting)]
        for mark in marks:
            if mark[1] != "":
                owners[mark].append(key)
    return owners


def _lasting(details: Details) -> Details:
    return frozenset(one for one in details if folded(one[0]) not in ROW_COUNTERS)


def _stem(text: str) -> str:
    return text.encode()[: MAX_ID_BYTES - 2 * _DIGEST_BYTES - 3].decode(errors="ignore")


def _has_a_namesakes_id(entry: Entry) -> bool:
    digested = _DIGEST.fullmatch(entry.id.removeprefix(_stem(entry.text)))
    return bool(digested) or entry.id == staff_number(entry.fields.items())


def _looked_up(catalogue: Stored, texts: Iterable[str], numbers: Iterable[str]) -> Iterator[Entry]:
    yield from filter(None, map(catalogue.get, numbers))
    for text in texts:
        start = f"{_stem(text)} ("
        for entry in catalogue.entries(after=start):
            if not entry.id.startswith(start):
                break
            yield entry
