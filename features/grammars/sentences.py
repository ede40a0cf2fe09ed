"""What a search finds, and the pronunciations of a grammar's words."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from phonodex.errors import EntryError
from phonodex.features.grammars import factors
from phonodex.features.grammars.spotting import Spotter, Way, phone_bonus
from phonodex.features.grammars.syntax.automaton import PLURAL, POSSESSIVE, Automaton, Symbol
from phonodex.features.grammars.syntax.expressions import Hole, Intent
from phonodex.languages.phonology import language_name
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.phones import parse_phones
from phonodex.lexicon.pronounce import pronounce

_PLEASE = "please"
_ENDING_WAYS = [parse_phones(phones) for phones in ("Z", "S", "IH Z", "AH Z")]


@dataclass(frozen=True)
class Skipped:
    word: str


@dataclass(frozen=True, eq=False)
class Filled:
    """A catalogue slot with entries of one sound, the likeliest first."""

    hole: Hole
    entries: tuple[Entry, ...]
    phones: bytes
    spellings: tuple[str, ...]  # how a transcript may write the first; none if it is not said as it is spelt
    prior: float  # in the decoder's nats
    choices: int  # how many entries it could have been
    words: str = ""  # of the first
    masses: Mapping[str, float] | None = None  # by id, if a part or another wording was said: how likely each is meant
    wording_cost: float = 0.0  # of that, in the decoder's nats
    has_more: bool = False  # entries that fit as well, but were too many to read


class Reworded(NamedTuple):
    """This is an entry that was not said as it is listed. If several share their phones, none of them is the answer."""

    entry: Entry
    phones: bytes
    words: str
    log_weight: float
    cost: float
    has_more: bool


Label = Symbol | Skipped | Filled


class Said(NamedTuple):
    """A word or an open slot, with its frames. A mark has none, and None stands for the end of the sentence."""

    label: Label
    first_frame: int
    end_frame: int
    fit: float  # free phones would score 0
    gap: float = 0.0  # the same for the frames since the word before
    phones: bytes = b""


class Sentence(NamedTuple):
    score: float
    said: tuple[Said, ...]

    @property
    def intent(self) -> Intent:
        return next(one.label for one in self.said if isinstance(one.label, Intent))

    @property
    def labels(self) -> list[Label]:
        return [one.label for one in self.said]


class Words:
    """Labels that have a sound, numbered. The last `skippable` of them may come between any two words."""

    def __init__(self, ways: Mapping[Label, Sequence[Way]], skippable: int = 0) -> None:
        self.ways = dict(ways)
        self.numbers = {label: number for number, label in enumerate(ways)}
        self.first_skippable = len(ways) - skippable

    @cached_property
    def sounds(self) -> list[tuple[Label, bytes]]:
        """By way."""
        return [(label, phones) for label, ways in self.ways.items() for phones, _ in ways]

    @cached_property
    def first_ways(self) -> np.ndarray:
        """By label, and one more."""
        return np.cumsum([0, *map(len, self.ways.values())])

    @cached_property
    def spotter(self) -> Spotter:
        return Spotter([way for ways in self.ways.values() for way in ways])


def words_of(automaton: Automaton, check_cancelled: Callable[[], None]) -> Words:
    """Without punctuation."""
    ways: dict[Label, Sequence[Way]] = {}
    skipped = dict.fromkeys([*automaton.skip_words, *[_PLEASE] * (automaton.language == "en")])
    for word in automaton.places | skipped:
        check_cancelled()
        try:
            if found := _ways(word, automaton.language):
                ways[word] = found
        except EntryError as error:
            reason = str(error).partition(". ")[0]
            name = language_name(automaton.language)
            raise automaton.places[word].error(f"{reason}. Write it as it is said in {name}.") from None
    skips: dict[Label, Sequence[Way]] = {
        Skipped(word): [(phones, gain - factors.SKIP_COST) for phones, gain in ways[word]]
        for word in skipped
        if word in ways
    }
    return Words(ways | skips, len(skips))


def length_gain(phones: bytes, words: str) -> float:
    return phone_bonus() * len(phones) - factors.WORD_COST * (1 + words.count(" "))


def _ways(word: str, language: str) -> list[Way]:
    if word in (POSSESSIVE, PLURAL):
        return [(phones, phone_bonus()) for phones in _ENDING_WAYS]
    (spoken,) = pronounce([Entry(word, id="-")], language) if word.strip() else [[]]
    if not isinstance(spoken, EntryError):
        return [(way.phones, length_gain(way.phones, way.words) - way.cost) for way in spoken]
    if any(map(str.isalnum, word)):
        raise spoken
    return []
