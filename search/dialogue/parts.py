"""The parts of an entry that a caller may say: its text and its searched fields."""

from functools import cached_property
from typing import NamedTuple

from phonodex.index.store.field_cases import folded
from phonodex.index.store.records import Record
from phonodex.index.store.settings import Settings
from phonodex.index.store.values import TEXT, written
from phonodex.languages.language import Language
from phonodex.lexicon.values.kind import Grade, Kind
from phonodex.lexicon.values.kinds import keys_of, kind_named
from phonodex.lexicon.wordings.terms import is_number, name_phrases, text_phrases, unread_phrases

_MOST_WORDINGS = 6


class Part(NamedTuple):
    name: str
    stored_kind: str = ""  # empty for words
    is_searched: bool = True

    @property
    def kind(self) -> Kind | None:
        return kind_named(self.stored_kind) if self.stored_kind else None


def parts_of(settings: Settings, asked: list[str]) -> list[Part]:
    """Return the text, the searched fields, and any other field that was asked for."""
    parts = {folded(name): Part(name, settings.kinds.get(name, "")) for name in (TEXT, *settings.search_fields)}
    for name in filter(None, asked):
        parts.setdefault(folded(name), Part(name, "", False))
    return list(parts.values())


def part_named(parts: list[Part], name: str) -> Part | None:
    return next((part for part in parts if folded(part.name) == folded(name)), None)


def asked_part(parts: list[Part], field: str) -> Part | None:
    """Return the part that a reply should be about. In a list of values, that is the text unless another is named."""
    return part_named(parts, field) or (parts[0] if parts[0].kind else None)


class Candidate:
    """An entry that may be the one meant, with its parts in the forms that replies are compared with."""

    def __init__(self, number: int, record: Record, language: Language) -> None:
        self.number, self.record, self.entry, self._language = number, record, record.entry, language

    def keys(self, part: Part) -> tuple[str, ...]:
        return keys_of(part.stored_kind, written(self.entry, part.name))

    def wordings(self, part: Part) -> list[tuple[str, ...]]:
        """Return the content words of each way to say a part that is made of words."""
        if part.name == TEXT:
            return self._names
        phrases = text_phrases(written(self.entry, part.name), self._language)
        return list(dict.fromkeys(tuple(one.content_terms()) for one in phrases))

    @cached_property
    def _names(self) -> list[tuple[str, ...]]:
        phrases = (*name_phrases(self.record.spoken, self._language), *unread_phrases(self.entry, self._language))
        return list(dict.fromkeys(tuple(one.content_terms()) for one in phrases))[:_MOST_WORDINGS]

    @cached_property
    def words(self) -> frozenset[str]:
        """These are all the words of its text and aliases, with such as "junior" that a caller may leave out."""
        return frozenset(word for way in self.record.spoken for word in way.words.split())

    def has(self, part: Part) -> bool:
        return bool(self.keys(part) if part.stored_kind else written(self.entry, part.name).strip())


class Fit(NamedTuple):
    """How one reply stands to one part of one entry."""

    grade: Grade
    log_ratio: float
    wording: tuple[str, ...] = ()  # for a part made of words: those that it was compared with
    said: tuple[tuple[str, Grade], ...] = ()  # those of them that were heard, each as SAME or NEAR
    unexplained: tuple[str, ...] = ()


def wording_grade(part: Part, wording: tuple[str, ...], said: dict[str, Grade]) -> Grade:
    """Grade a part by the words of it that were heard. Two make a name, and one a field, but no number may be left."""
    heard = [term for term in wording if term in said]
    if not heard:
        return Grade.UNCLEAR
    if any(is_number(term) and term not in said for term in wording):
        return Grade.PART
    # A forename and a middle name are not a name.
    is_enough = part.name != TEXT or len(heard) == len(wording) or (len(heard) > 1 and wording[-1] in said)
    least = min(said[term] for term in heard)
    return least if is_enough else Grade.SHORT if least == Grade.SAME else Grade.PART
