"""The word index, from format 2: triples lead to the catalogue's distinct terms, and each term to its postings."""

import itertools
import math
import struct
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import lmdb
import msgpack
import numpy as np
from numpy.typing import NDArray

from phonodex.index.store.blocks import Postings, Rows, read_block, rows_of
from phonodex.index.store.lmdb_file import Store, damaged, record_key
from phonodex.index.store.records import COST_STEPS, Record, cost_steps
from phonodex.index.store.settings import Settings
from phonodex.index.store.values import value_term, value_terms, word_fields
from phonodex.languages.en.language import ENGLISH
from phonodex.languages.language import Language
from phonodex.languages.registry import language_of
from phonodex.lexicon.phones import PHONES
from phonodex.lexicon.wordings.nicknames import has_other_names
from phonodex.lexicon.wordings.terms import field_phrases, name_phrases, term_variants, unread_phrases

POSTING = np.dtype([("number", "<u4"), ("size", "u1"), ("weight", "i1")])
# The bits of "size". The derived depend on more than the record: on the readings or the nicknames of one release.
SIZE, DERIVED, IN_FIELD = 0x3F, 0x40, 0x80
WEIGHT_STEPS = 4  # to a nat of log weight
PAGE_POSTINGS = 2040  # three pages of LMDB
MAX_TERM_BYTES = 400  # a term is part of a key


class Head(NamedTuple):
    frequency: int  # how many entries have the term. For a nickname that may be none.
    variants: list[tuple[bytes, float]]


def entry_postings(
    record: Record, search_fields: Sequence[str], has_values: bool = False, language: Language = ENGLISH
) -> list[tuple[str, int, int]]:
    """Return the terms by which an entry is found, each with its size and weight. A name of one term needs none."""
    entry, spoken = record
    in_fields = field_phrases(entry.fields, search_fields, language) if search_fields else []
    sizes: dict[str, int] = {}
    for phrases, flags in (
        (name_phrases(spoken, language), 0),
        (unread_phrases(entry, language), DERIVED),
        (in_fields, DERIVED | IN_FIELD),
    ):
        for phrase in phrases:
            is_lone = len(phrase.terms) == 1
            if not is_lone or in_fields or has_values or has_other_names(phrase.terms[0]):
                terms = phrase.content_terms()
                size = min(len(terms), SIZE) | flags | DERIVED * is_lone
                for term in terms:
                    sizes[term] = min(size, sizes.get(term, size))
    return [(term, size, _weight(entry.weight)) for term, size in sizes.items() if len(term.encode()) <= MAX_TERM_BYTES]


def indexed_terms(record: Record, settings: Settings) -> list[tuple[str, int, int]]:
    """Return all that the index holds for an entry: the terms of its words, and then those of its values."""
    values = value_terms(record.entry, settings) if settings.kinds else []
    words = entry_postings(record, word_fields(settings), bool(values), language_of(settings.language))
    return words + [(term, DERIVED | IN_FIELD, _weight(record.entry.weight)) for term in values]


def _weight(weight: float) -> int:
    return max(-128, min(127, round(WEIGHT_STEPS * math.log(weight)))) if weight else -128


def stored_variants(term: str, language: str = "en") -> list[tuple[bytes, int]]:
    """Return a term's pronunciation variants in their stored form."""
    return [(phones, cost_steps(cost)) for phones, cost in term_variants(term, language_of(language))]


def term_rows(terms: Iterable[tuple[int, Sequence[tuple[bytes, int]]]]) -> dict[int, Rows]:
    return rows_of((phones, number, 0, cost) for number, variants in terms for phones, cost in variants)


def page_key(term: str, first: int) -> bytes:
    """Return a page's key. `first` is at most its first entry number, and over those of the page before."""
    return term.encode() + b"\0" + record_key(first)


def pages(txn: lmdb.Transaction, store: Store, term: str) -> Iterator[tuple[bytes, NDArray[np.void]]]:
    prefix, cursor = term.encode() + b"\0", txn.cursor(store.postings)
    for key, page in cursor if cursor.set_range(prefix) else ():
        if key[:-4] != prefix:
            return
        yield bytes(key), np.frombuffer(page, POSTING)


class Words:
    """This is the word index as one snapshot sees it."""

    top_log_weight = 0.0

    def __init__(self, store: Store, txn: lmdb.Transaction, entry_numbers: int) -> None:
        self._store, self._txn, self._entry_numbers = store, txn, entry_numbers
        self.count: int = txn.stat(store.terms)["entries"]

    @cached_property
    def _blocks(self) -> list[tuple[Rows, Postings]]:
        try:
            return [read_block(packed) for _, packed in self._txn.cursor(self._store.word_blocks)]
        except (ValueError, struct.error):
            raise self._damaged() from None

    def blocks(self) -> Iterator[tuple[Rows, Postings]]:
        return iter(self._blocks)

    @property
    def rows(self) -> int:
        return sum(len(rows.owners) for rows, _ in self._blocks)

    def term(self, number: int) -> str:
        term = bytes(self._txn.get(record_key(number), b"", db=self._store.terms)).decode(errors="replace")
        if not term or "\N{REPLACEMENT CHARACTER}" in term:
            raise self._damaged()
        return term

    def head(self, term: str) -> Head | None:
        packed = (
            self._txn.get(term.encode(), db=self._store.heads) if 0 < len(term.encode()) <= MAX_TERM_BYTES else None
        )
        try:
            if packed is None:
                return None
            frequency, variants = msgpack.unpackb(packed)
            if not all(0 < min(phones) <= max(phones) < len(PHONES) for phones, _ in variants):
                raise ValueError
            return Head(int(frequency), [(phones, cost / COST_STEPS) for phones, cost in variants])
        except (ValueError, TypeError, msgpack.UnpackException):
            raise self._damaged() from None

    def postings(self, term: str) -> NDArray[np.void]:
        """Return a term's postings, by ascending entry number."""
        try:
            found = [page for _, page in pages(self._txn, self._store, term)] if len(term) <= MAX_TERM_BYTES else []
        except ValueError:
            raise self._damaged() from None
        every = found[0] if len(found) == 1 else np.frombuffer(b"".join(page.data for page in found), POSTING)
        if len(every) and every["number"].max() >= self._entry_numbers:
            raise self._damaged()
        return every

    def values(self, part: str, prefix: str, most: int) -> Iterator[tuple[str, NDArray[np.void]]]:
        """Yield up to `most` pages of the keys of a part that begin with the prefix, each with its key."""
        start, skipped = value_term(part, prefix).encode(), len(value_term(part, "").encode())
        cursor = self._txn.cursor(self._store.postings)
        for key, page in itertools.islice(cursor, most) if cursor.set_range(start) else ():
            if key[: len(start)] != start:
                return
            try:
                yield str(key[skipped:-5], "ascii"), np.frombuffer(page, POSTING)
            except ValueError:
                raise self._damaged() from None

    def _damaged(self) -> Exception:
        return damaged(self._store.path.parent, "its word index cannot be read")
