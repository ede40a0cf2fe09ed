"""Forenames and their nicknames, from the package `nicknames`."""

from collections import defaultdict
from functools import cache

from phonodex.lexicon.spoken.dictionary import in_dictionary
from phonodex.lexicon.wordings.terms import Phrase


@cache
def _table() -> dict[str, frozenset[str]]:
    from nicknames import name_triplets

    related = defaultdict(set)
    for name, relationship, nickname in name_triplets():
        if relationship == "has_nickname" and (name + nickname).isalpha() and (name + nickname).isascii():
            related[name].add(nickname)
            related[nickname].add(name)
    return {name: frozenset(others) for name, others in related.items()}


def other_names(word: str) -> frozenset[str]:
    """Both ways: Michael gives Mike, and Mike gives Michael."""
    return _table().get(word, frozenset())


def is_forename(word: str) -> bool:
    return word in _table()


@cache
def forenames() -> frozenset[str]:
    """Those in the dictionary. Guessing how the others are said would make the first request wait."""
    return frozenset(filter(in_dictionary, _table()))


def forename_place(name: Phrase) -> int | None:
    """Of its first telling term, if that is a forename."""
    place = name.telling.index(True) if any(name.telling) else None
    return place if place is not None and is_forename(name.terms[place]) else None
