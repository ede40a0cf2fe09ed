"""The English dictionary's pronunciations, as strings of phone numbers."""

from phonodex.languages.en.dictionary import (
    CMUDICT,
    READINGS,
    all_pronunciations,
    cmudict_phones,
    in_dictionary,
    other_phones,
)
from phonodex.lexicon.phones import parse_phones

__all__ = ["CMUDICT", "READINGS", "all_pronunciations", "in_dictionary", "look_up", "other_readings"]


def look_up(word: str) -> list[bytes]:
    """Return the distinct pronunciations of a lower-case word in CMUdict's order, or none if it is not there."""
    return [*map(parse_phones, cmudict_phones(word))]


def other_readings(word: str) -> list[tuple[bytes, float]]:
    """Return the other lexicons' pronunciations, each with its cost in nats."""
    return [(parse_phones(names), cost) for names, cost in other_phones(word)]
