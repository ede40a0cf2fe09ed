"""What the rest of a sentence says about a stretch of it: that it is only half of a name, or was taken back."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from phonodex.lexicon.wordings import tables
from phonodex.lexicon.wordings.fitting import Extent
from phonodex.lexicon.wordings.nicknames import is_forename
from phonodex.lexicon.wordings.rarity import UNLISTED, rarity
from phonodex.lexicon.wordings.terms import is_number, term_ways
from phonodex.search.callers.glossary import Glossary
from phonodex.search.callers.guesses import is_part
from phonodex.search.callers.speech import Speech, Table, Word, table, table_of
from phonodex.search.callers.wordings import Wording
from phonodex.second_pass.rescore import Candidate

# What is left of a mention's confidence. They are set by judgement.
CONTRADICTED = 0.05
TAKEN_BACK = 0.01
_PAUSE_FRAMES = 25  # past so long a silence, a word is not beside another
_LEAST_CARRIER = 3  # phones, for a carrier that the transcript lacks
_CARRIER_FIT = 2.0  # nats
_CORRECTION_REACH = 4  # words from a lone "no" to the next name

CARRIERS = tables.CARRIERS | tables.TITLES | tables.ENDINGS | {"'s", "department", "team"}
_LIKE_NUMBERS = frozenset({"to", "too", "for", "won", "ate"})
# A transcript may write "the number four Kowalski". After these words the link is meant.
_LINKS_LIKE_NUMBERS = {
    "four": ("for", ("address", "ask", "details", "extension", "look", "looking", "message", "number", "search")),
    "two": ("to", ("directions", "go", "going", "listen", "navigate", "speak", "switch", "talk", "through")),
}
_SUBJECTS = frozenset({"i", "we", "you", "he", "she", "they", "it", "that"})
_DETERMINERS = frozenset({"a", "an", "the", "my", "our", "your", "his", "her", "their", "another", "any"})
_AFTER_A_NAME = frozenset({"please", "thank", "thanks", "there", "in", "at", "from", "for", "about", "on", "now", "'s"})
_LIKE_FORENAMES = frozenset({"a", "an", "and", "am", "may", "will"})


def is_name(word: Word) -> bool:
    if word.text in CARRIERS or word.text in tables.NUMBERS:
        return False
    return word.capital or rarity(word.text) == UNLISTED or (is_forename(word.text) and rarity(word.text) > 0)


def with_carriers(speech: Speech) -> list[Word]:
    """Its words, in which a carrier takes the place of any that fits little better: "no weight" is "no wait"."""
    carriers, stretch = _long_carriers(), speech.whole
    words: list[Word] = []
    for word in speech.words:
        link, after = _LINKS_LIKE_NUMBERS.get(word.text, ("", ()))
        if words and words[-1].text in after and word is not speech.words[-1]:
            word = word._replace(text=link)
        elif word.text and word.text not in CARRIERS and word.text not in tables.NUMBERS:
            first, end = stretch.place(word.first), stretch.place(word.end)
            own = stretch.fits(table([("", term_ways(word.text))]), first, end).gains.max(initial=-np.inf)
            spots = stretch.fits(carriers, first, end)
            least = max(own, -_CARRIER_FIT) if word.capital else max(own - _CARRIER_FIT, -3 * _CARRIER_FIT)
            if len(spots.gains) and spots.gains.max() >= least and not is_forename(word.text):
                word = word._replace(text=carriers.terms[spots.rows[spots.gains.argmax()]], capital=False)
        words.append(word)
    return words


@cache
def _long_carriers() -> Table:
    return table_of(frozenset(word for word in tables.CARRIERS if len(term_ways(word)[0][0]) >= _LEAST_CARRIER))


class Surroundings(NamedTuple):
    before: list[Word]  # the nearest first
    inside: list[Word]
    after: list[Word]
    beside: tuple[Word | None, Word | None]
    cut: int  # phones of the words inside that lie outside

    @classmethod
    def of(cls, words: Sequence[Word], first: int, end: int, speech: Speech) -> "Surroundings":
        before = [word for word in words[::-1] if word.first + word.end - 1 < 2 * first]
        after = [word for word in words if word.first + word.end - 1 >= 2 * end]
        inside = list(words[len(before) : len(words) - len(after)])
        left = before[0] if before and first - before[0].end < _PAUSE_FRAMES else None
        right = after[0] if after and after[0].first - end < _PAUSE_FRAMES else None
        edges = ((inside[0].first, first), (end, inside[-1].end)) if inside else ()
        taken = ((first, before[0].end) if before else (0, 0), (after[0].first, end) if after else (0, 0))
        return cls(before, inside, after, (left, right), sum(speech.phones_in(*one) for one in (*edges, *taken)))

    def allow(self, candidate: Candidate, glossary: Glossary) -> float:
        if self._is_taken_back():
            return TAKEN_BACK
        if self._has_number_beside() or self._has_other_unit(candidate):
            return CONTRADICTED
        if self._has_other_field(candidate, glossary) or self._is_no_name(candidate):
            return CONTRADICTED
        return CONTRADICTED if self._is_of_another_name(candidate, glossary) else 1.0

    def _is_taken_back(self) -> bool:
        if self.before and self.before[0].text == "not":
            return True
        texts = [word.text for word in self.after]
        for at, text in enumerate(texts):
            rest = texts[at + 2 :]
            if " ".join(texts[at : at + 2]) in tables.CORRECTIONS and (not rest or not CARRIERS.issuperset(rest)):
                return True
            is_next = text in tables.MAYBE_CORRECTIONS and CARRIERS.issuperset(texts[:at])
            following = texts[at + 1 : at + 1 + _CORRECTION_REACH]
            if is_next and not CARRIERS.issuperset(following) and not {"to", "not"} & {*following[:1]}:
                return True
        return False

    def _has_number_beside(self) -> bool:
        left, right = ("" if not side else side[0].text for side in (self.before, self.after))
        if right == "one" and "the" in [word.text for word in self.before[:2]]:  # "the Leeds one"
            right = ""
        if right == "number" and self.after[1:]:
            right = self.after[1].text
        ends_in_one = right in _LIKE_NUMBERS and len(self.after) == 1
        return ends_in_one or left in tables.CARDINALS or right in tables.CARDINALS

    def _has_other_unit(self, candidate: Candidate) -> bool:
        """As "ibuprofen ten grams" has, for the "ibuprofen ten" of Ibuprofen 10 mg."""
        if not isinstance(candidate.entry, Wording) or not (own := candidate.entry.fit.unsaid[1]):
            return False
        units = {word.text.removesuffix("s") for word in self.after[:2] if word.text in tables.UNITS}
        if own[0] in tables.NUMBERS:  # then the number before that unit was misheard, and may be any
            return bool(units) and not tables.UNITS.isdisjoint(own)
        return own[0] in tables.UNITS and bool(units - {own[0].removesuffix("s")})

    def _is_no_name(self, candidate: Candidate) -> bool:
        """A person's name may be an ordinary word too: "pay my bill", "I will call back", "may I speak to"."""
        word, wording = candidate.words, candidate.entry
        if not isinstance(wording, Wording) or not is_part(candidate) or any(one.capital for one in self.inside):
            return False
        left, right = ("" if not side else side[0].text for side in (self.before, self.after))
        if word in CARRIERS and (left in _SUBJECTS or (right in CARRIERS and right not in _AFTER_A_NAME)):
            return True
        is_a_person = any(map(is_forename, (*wording.fit.unsaid[0][-1:], word)))
        return is_a_person and left in _DETERMINERS and not rarity(word)

    def _has_other_field(self, candidate: Candidate, glossary: Glossary) -> bool:
        """As in "Ida Marsh in Pharmacy", when she is in Radiology."""
        texts = [word.text for word in self.after]
        links = next((at for at, text in enumerate(texts) if text not in tables.LITTLE), len(texts))
        if not glossary.search_fields or not 0 < links < len(texts) or texts[links] in CARRIERS:
            return False
        return texts[0] == "by" or (texts[0] in ("in", "at", "from", "of") and glossary.has(texts[links]))

    def _is_of_another_name(self, candidate: Candidate, glossary: Glossary) -> bool:
        """As "Robert Olsen" is not Margaret Olsen."""
        if not isinstance(candidate.entry, Wording):
            return False
        texts = {word.text for word in self.before}
        unsaid, part = candidate.entry.fit.unsaid, is_part(candidate)
        if candidate.entry.fit.extent == Extent.FIELD:  # "Ida Marsh in Payroll" is nobody else in Payroll
            others = (word for word in (*self.before, *self.after) if word.text not in CARRIERS)
            if any(is_name(word) or glossary.has(word.text) for word in others):
                return True
        if part and unsaid[0] and texts and texts <= _LIKE_FORENAMES:
            return True
        for word, own in zip(self.beside, unsaid, strict=True):
            if word is None or word.text in own:
                continue
            if word.text in ("junior", "senior") and {"junior", "senior"} & {*own}:
                return True
            if word.text not in CARRIERS and part:
                has_number = is_number(word.text) or word.text in tables.UNITS
                if own or has_number or is_name(word) or glossary.has(word.text):
                    return True
        return False
