"""The words of a reply that are no value: a name, and perhaps a word of a field such as a department."""

import math
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.errors import EntryError
from phonodex.index.retrieval.triples import plain_triples, weighted_triples
from phonodex.index.store.values import TEXT
from phonodex.languages.en import values as english
from phonodex.languages.language import Language
from phonodex.lexicon.pronounce import readings
from phonodex.lexicon.values.kind import Grade
from phonodex.lexicon.wordings.nicknames import other_names
from phonodex.lexicon.wordings.terms import is_number, phrase
from phonodex.phonetic_pass.scores import Scores
from phonodex.search.dialogue import factors
from phonodex.search.dialogue.distances import letter_distances, phone_distances
from phonodex.search.dialogue.factors import FACTORS
from phonodex.search.dialogue.lookup import Lookup
from phonodex.search.dialogue.name_sounds import sound_fits
from phonodex.search.dialogue.parts import Candidate, Fit, Part, wording_grade
from phonodex.second_pass.typed import typed_scores

_MOST_WORDS, _MOST_VARIANTS, _LIKELIEST = 24, 2, 3
_USUAL_PHONES = 5  # a slip says more about a shorter word


class Span(NamedTuple):
    """One or two words of an alternative."""

    text: str
    first: int  # its positions among the words of its alternative
    end: int
    cost: float  # of its alternative


class Choice(NamedTuple):
    """A span that an entry's word may have been heard as."""

    cost: float
    grade: Grade
    span: Span


def is_content(word: str, lookup: Lookup) -> bool:
    """Say whether a word must be accounted for. One that may be a carrier must, if it is a name too, as "Will" is."""
    language = lookup.language
    if word in language.titles or word in language.little or word in language.letters:
        return False
    if word in english.AROUND_A_REPLY and language.code == "en":
        return False
    return word not in language.carriers.words or (len(word) > 2 and lookup.is_known(word))


class SaidWords:
    def __init__(
        self,
        alternatives: list[tuple[list[str], float]],
        scores: Scores | None,
        parts: list[Part],
        asked: Part | None,
        every_part: list[Part],
        lookup: Lookup,
    ) -> None:
        """`asked` is the part that the words should be about, or None if they came with a value that was asked for."""
        self._parts, self._asked, self._lookup = sorted(parts, key=lambda part: part != asked), asked, lookup
        self.part = self._parts[0]
        self._scores = scores
        self._labels = {word for part in every_part for word in re.findall(r"[^\W_]+", part.name.lower())}
        self._labels |= {word for one in lookup.vocabulary.snapshot.settings.carriers for word in one.lower().split()}
        heard = [(_terms(" ".join(words[:_MOST_WORDS]), lookup.language), cost) for words, cost in alternatives]
        self._words = heard[0][0] if heard else []
        self._content = [at for at, word in enumerate(self._words) if self._is_content(word)]
        negations = english.NEGATIONS if lookup.language.code == "en" else lookup.language.carriers.negations
        self._denied = {word for before, word in pairwise(self._words) if before in negations}
        self._contrasts = [  # each group that has a word which was said, with the words that it rules out
            (group, frozenset().union(*groups) - group)
            for groups in lookup.language.contrasts
            for group in groups
            if not group.isdisjoint(self._words)
        ]
        spans: dict[tuple[str, int], Span] = {}
        for words, cost in heard:
            for first in range(len(words)):
                for end in range(first + 1, min(first + 2, len(words)) + 1):
                    text = " ".join(words[first:end])
                    spans.setdefault((text, first), Span(text, first, end, cost))
        self._spans = list(spans.values())
        self._has_content = any(self._is_content(word) for words, _ in heard for word in words)

    def _is_content(self, word: str) -> bool:
        return word not in self._labels and is_content(word, self._lookup)

    def __bool__(self) -> bool:
        """A name may be made of such words as "Will" and "May"."""
        is_a_name = self._asked is not None and any(map(self._lookup.is_known, self._words))
        return self._has_content or is_a_name or self._scores is not None

    def proposals(self) -> Iterator[tuple[NDArray[np.integer], float]]:
        named = [word for word in dict.fromkeys(self._words) if self._is_content(word) or len(self._words) < 4]
        # The triples of a whole name lead to it however it is spelt, but not to one word of it, or to a field's.
        if self._asked and (self.part.name != TEXT or len(self._content) != 2):
            strange = [word for word in named if not self._lookup.frequency(word)][:_LIKELIEST]
            sounds = [typed_scores(self._lookup.pronunciations(word)[0]) for word in strange]
            sounds += [] if self._scores is None else [self._scores]
            named = list(dict.fromkeys([*named, *(term for one in sounds for term in self._lookup.terms_like(one))]))
        postings = [numbers for word in named if len(numbers := self._lookup.postings(word))]
        if postings:
            numbers, counts = np.unique(np.concatenate(postings), return_counts=True)
            yield from ((numbers[counts == count], count * FACTORS.word) for count in range(1, counts.max() + 1))
        if self.part.name != TEXT:
            return
        if self._scores is not None:
            triples = weighted_triples(self._scores)
        elif self._content and self._asked is not None:
            triples = plain_triples(b"".join(self._lookup.pronunciations(self._words[at])[0] for at in self._content))
        else:
            return
        yield self._lookup.sounding_like(triples), 1.5 * FACTORS.word

    def fits(self, candidates: Sequence[Candidate]) -> list[dict[Part, Fit]]:
        wordings = [tuple(tuple(candidate.wordings(part)) for part in self._parts) for candidate in candidates]
        choices = self._choices(list({term: None for own in wordings for part in own for one in part for term in one}))
        by_wordings = {own: self._fit(own, choices) for own in dict.fromkeys(wordings)}
        found = [by_wordings[own] for own in wordings]
        if self._scores is not None:
            found = self._with_sounds(found, self._scores, candidates)
        return [self._unless_ruled_out(fits, one) for fits, one in zip(found, candidates, strict=True)]

    def _unless_ruled_out(self, fits: dict[Part, Fit], candidate: Candidate) -> dict[Part, Fit]:
        """A name that is said with "senior" is not a junior's, and one that is said after "not" is nobody's."""
        name = fits.get(self.part)
        if not name or not name.said or self.part.name != TEXT:
            return fits
        is_contrary = any(own & candidate.words and not said & candidate.words for said, own in self._contrasts)
        if is_contrary or self._denied & {term for term, _ in name.said}:
            return fits | {
                self.part: Fit(Grade.OTHER, name.log_ratio - FACTORS.word, name.wording, (), name.unexplained)
            }
        return fits

    def _with_sounds(
        self, found: list[dict[Part, Fit]], scores: Scores, candidates: Sequence[Candidate]
    ) -> list[dict[Part, Fit]]:
        transcript = b"".join(self._lookup.pronunciations(self._words[at])[0] for at in self._content)
        sounds = sound_fits(scores, transcript, candidates, self.part, self._lookup)
        return [self._with_sound(fits, self.part, sound) for fits, sound in zip(found, sounds, strict=True)]

    def _with_sound(self, fits: dict[Part, Fit], name: Part, sound: Fit) -> dict[Part, Fit]:
        """The transcript and the phones are two views of one sound, so their evidence is averaged."""
        written = fits.get(name)
        if written is None:
            return fits | {name: sound} if sound.said or self._asked == name else fits
        grade = written.grade
        if sound.said and grade < Grade.NEAR and not any(fit.said for part, fit in fits.items() if part != name):
            return fits | {name: sound._replace(log_ratio=max(sound.log_ratio - 1, written.log_ratio))}
        if grade == Grade.SHORT or len(fits) > 1:
            return fits  # the sound is of more, or of less, than the whole name
        if grade == Grade.OTHER and sound.log_ratio > 0:
            grade = Grade.UNCLEAR
        log_ratio = max(written.log_ratio - FACTORS.garbled, (written.log_ratio + sound.log_ratio) / 2)
        return fits | {name: written._replace(grade=grade, log_ratio=log_ratio)}

    def _choices(self, terms: list[str]) -> dict[str, list[Choice]]:
        """Return, for each of the entries' words, the spans that are most like it."""
        if not terms or not self._spans:
            return {}
        texts = list(dict.fromkeys(span.text for span in self._spans))
        heard = [self._pronunciations(text) for text in texts]
        own = [self._lookup.pronunciations(term)[:_MOST_VARIANTS] for term in terms]
        sounds = phone_distances([one for ways in heard for one in ways], [one for ways in own for one in ways])
        for axis, groups in enumerate((heard, own)):
            sounds = np.minimum.reduceat(sounds, np.cumsum([0, *map(len, groups[:-1])]), axis)
        letters = letter_distances(texts, terms)
        scale = np.sqrt(_USUAL_PHONES / np.array([len(ways[0]) for ways in own]))
        slips = FACTORS.phone_distance * sounds + FACTORS.letter_distance * np.minimum(letters, 1 + sounds)
        costs = np.where(letters > 0, FACTORS.respelt + scale * slips, 0)
        is_same, columns = (sounds == 0) | (letters == 0), {term: at for at, term in enumerate(terms)}
        for row, text in enumerate(texts):
            for column in (columns[name] for name in other_names(text) if name in columns):
                costs[row, column], is_same[row, column] = min(costs[row, column], FACTORS.nickname), True
        places = {text: row for row, text in enumerate(texts)}
        rows = [places[span.text] for span in self._spans]
        totals = costs[rows] + np.array([[span.cost] for span in self._spans])
        order = np.argsort(totals, axis=0, kind="stable")[:_LIKELIEST]
        choices: dict[str, list[Choice]] = {}
        for rank, column in zip(*np.nonzero(np.take_along_axis(totals, order, 0) < FACTORS.word), strict=True):
            at, term = order[rank, column], terms[column]
            span, row = self._spans[at], rows[at]
            grade = (
                Grade.SAME
                if is_same[row, column]
                else self._slip(span.text, term, costs[row, column], sounds[row, column] * scale[column])
            )
            cost = float(totals[at, column]) - (self._rarity(span.text, term) if grade == Grade.SAME else 0)
            choices.setdefault(term, []).append(Choice(cost, grade, span))
        return choices

    def _rarity(self, heard: str, term: str) -> float:
        """Return what a word tells beyond the usual, for being one that few entries of a large catalogue have."""
        count = max(1, self._lookup.frequency(heard), self._lookup.frequency(term))
        return max(0.0, math.log(self._lookup.vocabulary.size / count) - factors.RARE_WORD)

    def _pronunciations(self, text: str) -> list[bytes]:
        ways = [self._lookup.pronunciations(word) for word in text.split()]
        return ways[0][:_MOST_VARIANTS] if len(ways) == 1 else [b"".join(one[0] for one in ways)]

    def _slip(self, heard: str, term: str, cost: float, sound: float) -> Grade:
        """A word that is somebody else's name may be no slip, and a number is never one."""
        is_near = cost <= factors.NEAR_WORD or sound <= factors.NEAR_PHONE
        return Grade.NEAR if is_near and not is_number(term) and not self._lookup.is_known(heard) else Grade.UNCLEAR

    def _fit(
        self, wordings: tuple[tuple[tuple[str, ...], ...], ...], choices: dict[str, list[Choice]]
    ) -> dict[Part, Fit]:
        """Give each heard word to at most one word of the entry, and blame a part for those that are left."""
        taken: set[int] = set()
        chosen: dict[Part, tuple[tuple[str, ...], dict[str, Choice]]] = {}
        for part, own in zip(self._parts, wordings, strict=True):
            options = [(wording, _assigned(wording, choices, taken, part == self._asked)) for wording in own]
            wording, heard = max(options, key=lambda one: _log_ratio(part, *one), default=((), {}))
            is_said = any(one.grade >= Grade.NEAR and self._is_content(one.span.text) for one in heard.values())
            if part == self._asked or (is_said and (part.name != TEXT or len(heard) >= min(2, len(wording)))):
                chosen[part] = wording, heard
                taken |= {at for one in heard.values() for at in range(one.span.first, one.span.end)}
        left = [self._words[at] for at in self._content if at not in taken]
        fits: dict[Part, Fit] = {}
        for word in list(left):
            unsaid = [part for part in self._parts if part.name != TEXT and part not in chosen]
            if self._is_whole(chosen) and (field := self._lookup.field_with(word, unsaid)):
                fits[field] = Fit(Grade.OTHER, -FACTORS.garbled, unexplained=(word,))
                left.remove(word)
        for part, (wording, heard) in chosen.items():
            if heard or left or not (fits or len(chosen) > 1):
                fits[part] = self._graded(part, wording, heard, left if part == self._asked or len(chosen) == 1 else [])
        return fits

    def _is_whole(self, chosen: dict[Part, tuple[tuple[str, ...], dict[str, Choice]]]) -> bool:
        return self._asked is None or bool(chosen[self._asked][1])

    def _graded(self, part: Part, wording: tuple[str, ...], heard: dict[str, Choice], left: list[str]) -> Fit:
        said = {term: one.grade for term, one in heard.items() if one.grade >= Grade.NEAR}
        log_ratio = _log_ratio(part, wording, heard) - FACTORS.unexplained_word * min(len(left), 2)
        grade = wording_grade(part, wording, said)
        ends = {*wording[:1], *wording[-1:]}
        if len(said) < len(heard) or (left and not ends <= said.keys()):
            is_another = any(self._lookup.is_known(word) or is_number(word) for word in left) and len(heard) < len(
                wording
            )
            grade = Grade.OTHER if is_another else Grade.UNCLEAR
        elif left:
            is_another = any(map(is_number, left)) or (
                len(heard) < len(wording) and any(map(self._lookup.is_known, left))
            )
            grade = Grade.UNCLEAR if is_another else min(grade, Grade.NEAR)
        return Fit(grade, log_ratio, wording, tuple(said.items()), tuple(left))


@lru_cache(4096)
def _terms(text: str, language: Language) -> list[str]:
    try:
        spoken = readings(text, language.code)[0].words if text else ""
    except EntryError:
        return []
    terms = phrase(spoken, language=language).terms
    return [
        *filter(
            None, (one if one in language.carriers.words else one.removesuffix(language.possessive) for one in terms)
        )
    ]


def _assigned(
    wording: tuple[str, ...], choices: dict[str, list[Choice]], taken: set[int], takes_slips: bool
) -> dict[str, Choice]:
    heard: dict[str, Choice] = {}
    for choice, term in sorted((one, word) for word in wording for one in choices.get(word, ())):
        places = set(range(choice.span.first, choice.span.end))
        if term not in heard and taken.isdisjoint(places) and (takes_slips or choice.grade >= Grade.NEAR):
            heard[term], taken = choice, taken | places
    return heard


def _log_ratio(part: Part, wording: tuple[str, ...], heard: dict[str, Choice]) -> float:
    worth = FACTORS.word if part.name == TEXT else factors.FIELD_WORD
    firsts = [heard[term].span.first for term in wording if term in heard]
    told = sum(worth - one.cost for one in heard.values()) - FACTORS.unsaid_word * min(len(wording) - len(heard), 2)
    return told - factors.REORDERED * (firsts != sorted(firsts))
