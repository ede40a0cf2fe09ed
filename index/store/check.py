"""Checks that a catalogue's tables agree: records with ids, with the postings, field sets, words and totals."""

from collections.abc import Callable

import numpy as np

from phonodex.index.store.blocks import MAX_ROWS, Rows, is_intact, pack_block, read_block, rows_by_length
from phonodex.index.store.hand_work import originals
from phonodex.index.store.lmdb_file import damaged
from phonodex.index.store.records import Record, cost_steps
from phonodex.index.store.sets import DELETED, NAME_BYTES, field_set, page_numbers
from phonodex.index.store.snapshot import Snapshot
from phonodex.index.store.words import DERIVED, Words, entry_postings, term_rows
from phonodex.languages.registry import language_of

_MODULUS = 1 << 64


def check(snapshot: Snapshot, progress: Callable[[int], object] = lambda entries: None) -> None:
    """Raise CatalogueError at the first fault.

    Rows and set members are compared by sums of their hashes, so memory does not grow with the catalogue.
    """
    store, txn, totals = snapshot.store, snapshot.txn, snapshot.totals
    living = snapshot.select()

    def require(holds: object, fault: str) -> None:
        if not holds:
            raise damaged(store.path.parent, fault)

    entries = pronunciations = rows_sum = members_sum = postings_sum = 0
    language = language_of(snapshot.settings.language)
    batch: list[tuple[int, Record]] = []
    for key in txn.cursor(store.records).iternext(values=False):
        number = int.from_bytes(key)
        entry, spoken = record = snapshot.record(number)
        require(number < totals.next_number and snapshot.number_of(entry.id) == number, f"record {number} has no id")
        entries += 1
        pronunciations += len(spoken)
        members_sum += sum(hash((field_set(*field), number)) for field in entry.fields.items())
        if snapshot.words:
            postings_sum += sum(
                hash((number, *posting))
                for posting in entry_postings(record, (), language=language)
                if not posting[1] & DERIVED
            )
        batch.append((number, record))
        if len(batch) == MAX_ROWS // 8 or entries == totals.entries:
            rows_sum += sum(map(_hash_sum, rows_by_length(batch).values()))
            progress(len(batch))
            batch.clear()
    require(entries == totals.entries == txn.stat(store.ids)["entries"], "records, ids and their count differ")
    require(pronunciations == totals.pronunciations, "the count of pronunciations is wrong")

    for _, packed in txn.cursor(store.blocks):
        require(is_intact(packed), "a block of postings fails its checksum")
        rows = read_block(packed)[0]
        require(pack_block(rows) == packed, "a block's postings do not match its pronunciations")
        require(rows.owners.max() < totals.next_number, "a block names an entry that never was")
        rows_sum -= _hash_sum(rows.take(living.allows(rows.owners)))
    require(rows_sum % _MODULUS == 0, "the postings do not hold the records' pronunciations")

    for key, page in txn.cursor(store.sets):
        if (name := bytes(key[:NAME_BYTES])) != DELETED:
            members_sum -= sum(hash((name, number)) for number in page_numbers(key, page).tolist())
    require(members_sum == 0, "the filter sets do not match the records' fields")
    for id, row in originals(txn, store):
        require(row is None or row.id == id, "a source's row is stored under another id")
    if snapshot.words:
        _check_words(snapshot, snapshot.words, postings_sum, require)


def _check_words(snapshot: Snapshot, words: Words, postings_sum: int, require: Callable[[object, str], None]) -> None:
    store, txn, rows_sum = snapshot.store, snapshot.txn, 0
    require(words.count == txn.stat(store.heads)["entries"], "the word index's tables differ in size")
    for first in range(0, words.count, MAX_ROWS):
        batch = []
        for number in range(first, min(first + MAX_ROWS, words.count)):
            term = words.term(number)
            head, postings = words.head(term), words.postings(term).tolist()
            require(
                head and head.frequency == len(postings) and sorted(postings) == postings, "a word's postings are wrong"
            )
            postings_sum -= sum(hash((owner, term, *rest)) for owner, *rest in postings if not rest[0] & DERIVED)
            batch.append((number, [(phones, cost_steps(cost)) for phones, cost in (head.variants if head else ())]))
        rows_sum += sum(map(_hash_sum, term_rows(batch).values()))
    require(postings_sum == 0, "the word index does not match the records")
    for _, packed in txn.cursor(store.word_blocks):
        require(is_intact(packed), "a block of the word index fails its checksum")
        rows_sum -= _hash_sum(read_block(packed)[0])
    require(rows_sum % _MODULUS == 0, "the word index's postings do not hold its pronunciations")


def _hash_sum(rows: Rows) -> int:
    hashes = np.zeros(len(rows.owners), np.uint64)
    columns: list[np.ndarray] = [rows.owners, rows.weights.view(np.uint16), rows.costs, *rows.phones.T]
    for column in columns:
        hashes = (hashes ^ hashes >> 29 ^ column) * np.uint64(0x9E3779B97F4A7C15)
    return int(hashes.sum())
