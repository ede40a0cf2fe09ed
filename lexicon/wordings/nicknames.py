"""Forenames and their nicknames, from the package `nicknames`."""

from collections import defaultdict
from functools import cache, lru_cache

from phonodex.languages.en import people
from phonodex.languages.en.dictionary import in_dictionary
from phonodex.lexicon.wordings.rarity import rarity
from phonodex.lexicon.wordings.terms import Phrase, is_number

_MOST_NAMES = 4  # of one person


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
    """Return a forename's nicknames, or a nickname's forenames: Michael gives Mike, and Mike gives Michael."""
    return _table().get(word, frozenset())


def has_other_names(word: str) -> bool:
    return word in _table()


def is_forename(word: str) -> bool:
    return word in _table() or word in people.MORE_FORENAMES


@cache
def forenames() -> frozenset[str]:
    """Return those in the dictionary. Guessing how the others are said would make the first request wait."""
    return frozenset(filter(in_dictionary, {*_table(), *people.MORE_FORENAMES}))


@lru_cache(4096)
def forename_place(name: Phrase) -> int | None:
    """Return the place of a person's forename. Victoria Station is no person, so it has none."""
    places = [place for place, is_content in enumerate(name.is_content) if is_content]
    if not 0 < len(places) <= _MOST_NAMES or not is_forename(name.terms[places[0]]):
        return None
    return places[0] if all(_may_be_a_surname(name.terms[place]) for place in places[1:]) else None


def _may_be_a_surname(term: str) -> bool:
    if term in people.ORDINARY_SURNAMES or is_forename(term):
        return True
    return rarity(term) > 0 and term not in people.THINGS and not is_number(term)
