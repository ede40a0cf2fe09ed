"""The items of an order. A sentence is parted at its quantities and separators, and each part is searched for.

An item's words come in any order, and one that contradicts an entry rules it out. So it is judged by the main search,
as if it had been said alone, and not by its likeness to a name.
"""

import itertools
import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np

from phonodex.features.linking.names import Names, Numbers, common
from phonodex.features.linking.propose import Candidate
from phonodex.features.linking.quantities import Quantity, is_container, quantity_at
from phonodex.features.linking.words import COMMA, JOINED, SENTENCE, Word, words_of
from phonodex.languages.en.bigrams import bigrams
from phonodex.languages.en.language import ENGLISH
from phonodex.languages.en.transcripts import ARTICLES, NO_NUMBERS, NUMBER_HOMOPHONES, OF, ORDERING, SEPARATORS
from phonodex.lexicon.wordings.terms import phrase
from phonodex.search.results import Result

_LONGEST_REQUEST, _LONGEST_SENTENCE, _LONGEST_ITEM = 60, 400, 14  # words
_KNOWN_SHARE = 0.6  # of a request's words, other than carriers and numbers, that some entry must have
_MOST_BETWEEN = 3  # carriers between the items of a request
_READ = 30  # entries whose readings are looked through for a phrase
_NONE = np.empty(0, np.int64)


@dataclass(slots=True)
class Item:
    words: list[Word]
    quantity: float | None
    spoken: str = ""  # of its first word, if that also holds the quantity
    result: Result | None = field(default=None, repr=False)

    @property
    def start(self) -> int:
        return self.words[0].start

    @property
    def end(self) -> int:
        return self.words[-1].end


def _is_filler(word: Word) -> bool:
    spoken = word.sound.spoken
    return not spoken or word.is_suffix or spoken in ENGLISH.carriers.words or spoken in SEPARATORS


def _is_amount(word: Word) -> bool:
    return not (ENGLISH.numbers.isdisjoint(word.sound.spoken.split()) and word.sound.spoken not in ENGLISH.units)


class Splitter:
    """A splitter finds the stretches of a text that are worth searching for as items."""

    def __init__(self, names: Names) -> None:
        self._names = names
        self._in_a_name = lru_cache(1 << 12)(self._is_in_a_name)
        self._postings = lru_cache(1 << 12)(self._postings_of)

    def _postings_of(self, spoken: str) -> Numbers:
        """Return the entries that have a word, in the singular or the plural, or are that word."""
        found = []
        for term in phrase(spoken).terms[:1] if spoken else ():
            found += [self._names.holders(one) for one in (term, *ENGLISH.other_numbers(term))]
            found += [self._names.named(one) for one in (term, *ENGLISH.other_numbers(term))]
        return np.unique(np.concatenate([_NONE, *found]))

    def _is_in_a_name(self, spoken: str) -> bool:
        terms = phrase(spoken).content_terms()
        held = [self._names.holders(term) if " " in term else self._postings(term) for term in terms]
        if not held or not all(map(len, held)):
            return False
        shared = held[0]
        for other in held[1:]:
            shared = common(shared, other)
        wanted = f" {spoken.removesuffix('s')}"
        readings = (way.words for number in shared[:_READ].tolist() for way in self._names.record(number).spoken)
        return any(wanted in f" {words.replace('a.', 'a')}" for words in readings)

    @cached_property
    def _log_size(self) -> float:
        return math.log(self._names.vocabulary.size)

    def items(self, text: str, candidates: Sequence[Candidate]) -> Iterator[Item]:
        """Yield the items in order. A word under one of the `candidates` may be a misheard word of an entry."""
        if self._names.language.code != ENGLISH.code:
            return
        likely = sorted((one.start, one.end) for one in candidates if one.log_odds > -3)
        sentence: list[Word] = []
        for word in itertools.chain(words_of(text), [None]):
            if sentence and (word is None or word.gap == SENTENCE or len(sentence) >= _LONGEST_SENTENCE):
                yield from self._in_sentence(sentence, likely)
                sentence = []
            sentence += [word] if word else []

    def _in_sentence(self, words: list[Word], likely: list[tuple[int, int]]) -> list[Item]:
        if not (self._opens_like_a_request(words) or self._has_size(words)):
            return []
        parts = [one for one in self._parts(words) if one.words]
        if parts and self._is_request(words, parts, likely):
            return [one for one in parts if len(one.words) <= _LONGEST_ITEM and self._is_content(one.words)]
        return [one for one in map(self._in_prose, parts) if one]

    def _opens_like_a_request(self, words: list[Word]) -> bool:
        """Tell quickly whether it asks for something or counts it, which spares most sentences the parting."""
        opening = words[: 1 + sum(1 for _ in itertools.takewhile(_is_filler, words))]
        return len(words) <= _LONGEST_REQUEST and any(
            word.sound.spoken in ORDERING
            or word.sound.spoken in NUMBER_HOMOPHONES
            or quantity_at(words, at, self._in_a_name)
            for at, word in enumerate(opening)
        )

    def _parts(self, words: list[Word]) -> Iterator[Item]:
        """Yield each run of words that may be one item, less the carriers around it."""
        item, fitting, at = Item([], None), None, 0
        while at < len(words):
            word = words[at]
            if quantity := self._quantity(words, at, item):
                yield _trimmed(item, self)
                item, fitting, at = (
                    Item([], quantity.value, quantity.spoken),
                    None,
                    self._past_container(words, quantity.past),
                )
                if not quantity.spoken:
                    continue
                word = words[at]
            held = _NONE if _is_filler(word) or _is_amount(word) else self._postings(word.sound.spoken)
            shared = held if fitting is None else common(fitting, held)
            if item.words and self._starts_another(words, at, bool(len(held)) and not len(shared)):
                yield _trimmed(item, self)
                item, fitting, shared = Item([], None), None, held
            if item.words or item.quantity or not _is_filler(word) or self._opens_a_name(words, at):
                item.words.append(word)
            fitting, at = shared if len(shared) else fitting, at + 1
        yield _trimmed(item, self)

    def _quantity(self, words: list[Word], at: int, item: Item) -> Quantity | None:
        spoken, before = words[at].sound.spoken, words[at - 1] if at else None
        if item.quantity and not item.words:
            return None
        is_set_off = not before or words[at].gap != JOINED or before.sound.spoken in SEPARATORS
        if (
            spoken in NUMBER_HOMOPHONES
            and not (before and f"{before.sound.spoken} {spoken}" in NO_NUMBERS)
            and at + 1 < len(words)
            and (is_set_off or (before and before.sound.spoken in ORDERING))
        ):
            is_an_item = not _is_filler(words[at + 1]) and len(self._postings(words[at + 1].sound.spoken))
            return Quantity(NUMBER_HOMOPHONES[spoken], at + 1) if is_an_item else None
        # Within an item, a number is its size unless a pause or a carrier comes before it.
        if item.words and not is_set_off and before and not _is_filler(before):
            is_inside = _is_amount(before) and before.sound.spoken not in ENGLISH.units
            if is_inside or at + 1 == len(words) or not self._may_start(words[at + 1]):
                return None
        return quantity_at(words, at, self._in_a_name)

    def _may_start(self, word: Word) -> bool:
        return not _is_amount(word) and not _is_filler(word) and len(self._postings(word.sound.spoken)) > 0

    def _past_container(self, words: list[Word], at: int) -> int:
        """Pass over "cases of", unless some entry comes in cases."""
        spoken = words[at].sound.spoken
        if at + 2 >= len(words) or words[at + 1].sound.spoken != OF or not is_container(spoken):
            return at
        rest = list(itertools.takewhile(lambda word: word.sound.spoken not in SEPARATORS, words[at + 2 :]))
        held = next((self._postings(word.sound.spoken) for word in rest if self._may_start(word)), _NONE)
        is_its_own = len(common(self._postings(spoken), held)) and not any(
            is_container(word.sound.spoken) for word in rest
        )
        return at if is_its_own else at + 2

    def _opens_a_name(self, words: list[Word], at: int) -> bool:
        """Tell whether a carrier is the first word of a name here, as "head" is of Head and Shoulders."""
        run = [word.sound.spoken for word in words[at : at + 3]]
        count = 3 if run[1:2] and run[1] in SEPARATORS else 2
        return len(run) >= count and not _is_filler(words[at + count - 1]) and self._in_a_name(" ".join(run[:count]))

    def _starts_another(self, words: list[Word], at: int, is_of_another: bool) -> bool:
        word, before = words[at], words[at - 1]
        if before.sound.spoken in SEPARATORS and at > 1:
            return not self._in_a_name(" ".join(one.sound.spoken for one in words[at - 2 : at + 1]))
        is_set_off = word.gap >= COMMA or (
            _is_filler(before) and before.sound.spoken != OF and not before.is_suffix and not self.has(before)
        )
        return is_of_another and is_set_off and before.sound.spoken not in ENGLISH.carriers.links - {"in", "on"}

    def has(self, word: Word) -> bool:
        return len(self._postings(word.sound.spoken)) > 0

    def ends_a_name(self, before: Word, word: Word) -> bool:
        return len(common(self._postings(before.sound.spoken), self._postings(word.sound.spoken))) > 0

    def _is_request(self, words: list[Word], parts: list[Item], likely: list[tuple[int, int]]) -> bool:
        """Tell whether a sentence only asks for things, most of whose words are the catalogue's."""
        lead = [word.sound.spoken for word in words if word.start < parts[0].start]
        # An article alone opens a request only at the very start: "he is a Boston lawyer" asks for nothing.
        is_counted = parts[0].quantity is not None and (len(lead) <= 1 or lead[-1] not in ARTICLES)
        if len(words) > _LONGEST_REQUEST or not (is_counted or not ORDERING.isdisjoint(lead)):
            return False
        for one, other in itertools.pairwise(parts):
            if sum(one.end <= word.start < other.start for word in words) > _MOST_BETWEEN + 4 * bool(other.quantity):
                return False
        content = [word for one in parts for word in one.words if not _is_filler(word) and not _is_amount(word)]
        known = sum(self.has(word) or _is_under(word, likely) for word in content)
        # A size marks an order, even where a recogniser has made nonsense of the brands.
        return bool(content) and (
            known >= _KNOWN_SHARE * len(content) or any(self._has_size(one.words) for one in parts)
        )

    def _has_size(self, words: list[Word]) -> bool:
        """Tell whether some of the words are a number and a unit that an entry has."""
        spoken = " ".join(word.sound.spoken for word in words).split()
        pairs = (
            pair for pair in itertools.pairwise(spoken) if pair[0] in ENGLISH.numbers and pair[1] not in ENGLISH.numbers
        )
        return any(unit not in ENGLISH.carriers.words and self._in_a_name(f"{number} {unit}") for number, unit in pairs)

    def _is_content(self, words: list[Word]) -> bool:
        """Tell whether words are rarer than the list is long. Otherwise some entry would have them by chance."""
        content = [word.sound.spoken for word in words if not _is_filler(word)]
        return bigrams().surprisals(content).in_context.sum() > self._log_size + 1 + 3 * (len(content) - 1)

    def _in_prose(self, item: Item) -> Item | None:
        """Among other talk, an item needs a size, and ends where its words are no longer the catalogue's."""
        words = list(
            itertools.takewhile(lambda word: word.gap <= COMMA or word is item.words[0], item.words[:_LONGEST_ITEM])
        )
        named = [at for at, word in enumerate(words) if self._may_start(word)]
        if not named or not self._has_size(words):
            return None
        is_own = [self.has(word) or _is_amount(word) or word.sound.spoken == OF for word in words]
        past = next((at for at in range(named[0], len(words)) if not is_own[at]), len(words))
        first = (
            0
            if item.quantity
            else next(
                (
                    at + 1
                    for at in range(named[0], -1, -1)
                    if not is_own[at] and words[at].sound.spoken not in ENGLISH.qualifiers
                ),
                0,
            )
        )
        return _trimmed(Item(words[first:past], item.quantity, item.spoken), self)


def _trimmed(item: Item, splitter: Splitter) -> Item:
    """Return it without the carriers at its end, but for one that its entry has, such as "can"."""
    words = item.words
    while words and _is_filler(words[-1]) and not words[-1].is_suffix:
        if words[1:] and words[-1].gap == JOINED and splitter.ends_a_name(words[-2], words[-1]):
            break
        words = words[:-1]
    return Item(words, item.quantity, item.spoken)


def _is_under(word: Word, spans: list[tuple[int, int]]) -> bool:
    at = bisect_right(spans, (word.start, math.inf))
    return any(word.end <= end for _, end in spans[max(0, at - 4) : at])
