"""The index of values, from format 3: the key of a date or a code leads to the entries that have it.

It shares the table of the word index's postings. Its terms begin with a mark that no word has, and have no head.
"""

from collections.abc import Iterator

from phonodex.index.store.field_cases import folded
from phonodex.index.store.settings import Settings
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.values.kinds import keys_of

TEXT = "text"  # the name of an entry's own text among its parts
VALUE_MARK = "~"
_LONGEST_NAME, _LONGEST_KEY = 20, 300  # characters: a term is part of an LMDB key


def written(entry: Entry, part: str) -> str:
    """Return an entry's text or the value of one of its fields, whose name may be in any letter case."""
    if part == TEXT:
        return entry.text
    if (value := entry.fields.get(part)) is not None:
        return value
    return next((value for name, value in entry.fields.items() if folded(name) == folded(part)), "")


def value_term(part: str, key: str) -> str:
    return f"{VALUE_MARK}{folded(part)[:_LONGEST_NAME]}={key[:_LONGEST_KEY]}"


def value_terms(entry: Entry, settings: Settings) -> list[str]:
    terms = (
        value_term(part, key) for part, kind in settings.kinds.items() for key in keys_of(kind, written(entry, part))
    )
    return list(dict.fromkeys(terms))


def unreadable_values(entry: Entry, settings: Settings) -> Iterator[str]:
    """Give a warning for each search field whose value is not of the field's kind. It never quotes the value."""
    for part, kind in settings.kinds.items():
        if part != TEXT and (value := written(entry, part)).strip() and not keys_of(kind, value):
            yield f'its "{part}" is not a valid {kind.partition("-")[0]}, so the entry cannot be found by it'


def word_fields(settings: Settings) -> tuple[str, ...]:
    """Return the search fields that hold words, and not values."""
    return tuple(name for name in settings.search_fields if name not in settings.kinds)
