"""Near misses inside an alignment: every word of an entry was said but one, which the words that fit would drown.

So each word is tried on its own frames: against what the transcript has there, and against the others of its kind.
"""

from collections.abc import Iterator
from difflib import SequenceMatcher
from enum import Enum, auto
from functools import cache
from typing import NamedTuple

import numpy as np

from phonodex.languages.en.dictionary import in_dictionary
from phonodex.languages.language import Language, Words
from phonodex.lexicon.phones import in_substance
from phonodex.lexicon.wordings.nicknames import forenames, is_forename, other_names
from phonodex.lexicon.wordings.rarity import UNLISTED, rarity
from phonodex.lexicon.wordings.terms import term_variants
from phonodex.search.align import Alignment
from phonodex.search.glossary import Glossary
from phonodex.search.steps import Step
from phonodex.search.surroundings import Surroundings
from phonodex.search.utterance import Kind, Utterance, Word
from phonodex.search.variants import Table, Variants, force_aligned, pieces, table, table_of

# In nats, set by judgement.
_FITS = 1.0  # a word that loses no more than this was said
_UNHEARD_PHONE = 7.0
_ALIKE = 0.65  # the share of their phones that two wordings have in common
_ENDING = 3  # letters
_MOST_WORDS = 24
_MOST_RIVALS = 12


class Class(Enum):
    """This is what a word was replaced by."""

    CODE = auto()  # another number, unit or letter
    FORENAME = auto()
    WORD = auto()  # an ordinary word, or a term of the catalogue
    NAME = auto()  # any other word of the dictionary
    UNKNOWN = auto()  # which is more likely a misspelling


class Substitution(NamedTuple):
    written: list[Word]
    by: Class
    lead: float  # how much better the written words fit the phones than the entry's do


class WordFit(NamedTuple):
    fit: float
    by: Class | None = None  # of the word's rivals, if it has a closed set of them
    lead: float = -np.inf  # how much better the best of those fits


def substitutions(alignment: Alignment, around: Surroundings, glossary: Glossary) -> list[Substitution]:
    """Return the places where the transcript has other words than the entry, and other sounds too."""
    own, written, utterance = alignment.words.split(), around.inside, alignment.utterance
    if not utterance.is_transcribed or not 0 < len(own) <= _MOST_WORDS:
        return []
    found = []
    for tag, a, b, c, d in SequenceMatcher(None, own, [word.text for word in written], False).get_opcodes():
        blocks = [(at, at + 1, c + at - a, c + at - a + 1) for at in range(a, b)] if b - a == d - c else [(a, b, c, d)]
        if tag != "equal" and not _agree(own[a:b], written[c:d], glossary):
            for first, last, start, stop in blocks:
                if not _agree(words := own[first:last], others := written[start:stop], glossary):
                    by = _class_of(words, others, not first or own[first - 1] in glossary.language.titles, glossary)
                    found.append(Substitution(others, by, _lead(words, others, utterance)))
    return found


def _agree(own: list[str], written: list[Word], glossary: Glossary) -> bool:
    language, ours, theirs = glossary.language, " ".join(own), " ".join(word.text for word in written)
    if all(word in language.carriers.words for word in own) and all(word.kind == Kind.CARRIER for word in written):
        return True
    if not own or not written:
        return False
    if theirs in language.other_numbers(ours) and rarity(theirs, language) < UNLISTED and not written[0].capital:
        return True
    # A transcript often drops an ordinal's ending, so that is left to the phones.
    if own[-1] in language.ordinals and ours.startswith(theirs[:-1]) and 0 < len(ours) - len(theirs) <= _ENDING:
        return theirs.split()[-1] in language.cardinals
    sounds = {in_substance(phones) for phones, _ in glossary.variants(ours)}
    is_homophone = any(in_substance(phones) in sounds for phones, _ in term_variants(theirs, language))
    return is_homophone or ours.replace(" ", "") == theirs.replace(" ", "")


def _class_of(own: list[str], written: list[Word], is_first: bool, glossary: Glossary) -> Class:
    language, texts = glossary.language, [word.text for word in written]
    if any(word.is_respelt for word in written):
        return Class.UNKNOWN
    said = [word.text for word in written if word.kind != Kind.CARRIER or word.text not in language.numbers]
    is_code = [not _codes(language).isdisjoint(words) for words in (own, said)]
    if all(is_code) or (is_code[0] and not texts) or (is_code[1] and not own):
        return Class.CODE
    if not texts:
        return Class.UNKNOWN
    if own and len(own) != len(texts) and _sound_alike(own, texts, language):
        return Class.NAME  # the same sounds are parted otherwise, as "Heineken" is in "high neck and"
    if is_first and own and is_forename(texts[0]) and (is_forename(own[0]) or rarity(own[0], language) == UNLISTED):
        return Class.NAME if texts[0] in other_names(own[0]) else Class.FORENAME
    if all(rarity(text, language) < UNLISTED or glossary.has(text) or text in language.qualifiers for text in texts):
        return Class.WORD
    return Class.NAME if all(map(in_dictionary, texts)) else Class.UNKNOWN


def _sound_alike(own: list[str], written: list[str], language: Language) -> bool:
    ours, theirs = (in_substance(term_variants(" ".join(words), language)[0][0]) for words in (own, written))
    return SequenceMatcher(None, ours, theirs, False).ratio() >= _ALIKE


def _lead(own: list[str], written: list[Word], utterance: Utterance) -> float:
    if not written:
        return 0.0
    first, end = max(0, written[0].first - 1), min(utterance.frames, written[-1].end + 1)
    theirs, ours = (
        _fit(utterance, term_variants(" ".join(words), utterance.language) if words else [], first, end)
        for words in ([word.text for word in written], own)
    )
    return theirs - ours


def _fit(utterance: Utterance, variants: Variants, first: int, end: int) -> float:
    unheard = -utterance.speech_in(first, end) - _UNHEARD_PHONE * min((len(one) for one, _ in variants), default=0)
    return max(unheard, utterance.best_fit(table([("", variants)]), first, end))


def word_fits(alignment: Alignment, around: Surroundings, glossary: Glossary) -> Iterator[WordFit]:
    """Yield how each word that fits badly does, in all the frames between its neighbours."""
    own, utterance = alignment.words.split(), alignment.utterance
    if alignment.fit - around.cut > -_FITS or not 1 < len(own) <= _MOST_WORDS:
        return
    steps = [one for step in alignment.steps for one in _by_word(step, utterance, glossary)]
    # A rule, or an enrolment, may have made the whole fit better than its words' phones do.
    credit = max(0.0, alignment.fit - sum(step.fit for step in steps)) if glossary.options.rules else 0.0
    walls = [(step.first, step.end) for step in steps] + [(word.first, word.end) for word in around.between]
    for place, step in enumerate(steps):
        others = walls[:place] + walls[place + 1 :]
        first = max(
            [around.window[0], *(min(b, step.first) for a, b in others if a < step.first or a == b == step.first)]
        )
        end = min([around.window[1], *(max(a, step.end) for a, b in others if b > step.end)])
        variants = [(step.phones, 0.0), *glossary.variants(step.words)]
        fit = credit + _fit(utterance, variants, first, max(first, end))
        if utterance.typed is not None and step in alignment.steps and not around.cut:
            fit = max(fit, step.fit)  # a slip of the finger costs less than the sounds that it changes
        if fit > -_FITS:
            continue
        by, rivals = _rivals(own, place, glossary.language)
        if rivals is None:
            yield WordFit(fit)
            continue
        same = {phones for phones, _ in variants} | {
            one for name in other_names(step.words) for one, _ in term_variants(name, glossary.language)
        }
        spots = utterance.fits(rivals, first, max(first, end))
        gains = spots.gains - rivals.costs[spots.rows]
        best = (
            gains.item(at) for at in np.argsort(-gains)[:_MOST_RIVALS] if rivals.strings[spots.rows[at]] not in same
        )
        silent = -utterance.speech_in(first, end) if by == Class.CODE else -np.inf
        yield WordFit(fit, by, max(silent, next(best, -np.inf)) - fit)


def _by_word(step: Step, utterance: Utterance, glossary: Glossary) -> list[Step]:
    words = step.words.split()
    if len(words) == 1:
        return [step]
    parts = pieces(step.phones, [glossary.variants(word) for word in words])
    frames = utterance.emissions[[*range(step.first, step.end), -1]]  # the last is for the closing filler
    timed = {one.label: one for one in force_aligned(frames, [[(part, 0.0)] for part in parts])}
    found, end = [], step.first
    for place, (word, part) in enumerate(zip(words, parts, strict=True)):
        one = timed.get(place)
        first, end = (
            (step.first + one.first_frame, min(step.end, step.first + one.last_frame + 1)) if one else (end, end)
        )
        fit = _fit(utterance, [(part, 0.0)], first, end) if glossary.options.rules else 0.0
        found.append(Step(word, part, first, end, fit, 0.0))
    return found


def _rivals(words: list[str], place: int, language: Language) -> tuple[Class | None, Table | None]:
    word, beside = words[place], [*words[max(place - 1, 0) : place], *words[place + 1 : place + 2]]
    contrasts = (frozenset().union(*groups) for groups in language.contrasts[:1])
    for kind in (language.cardinals, language.ordinals, language.letters, *contrasts):
        if word in kind:
            return Class.CODE, table_of(kind, language)
    if word in language.alphabet and any(one in language.alphabet or one in language.numbers for one in beside):
        return Class.CODE, table_of(language.alphabet, language)
    if word in language.units and place:
        return Class.CODE, table_of(language.units, language)
    if place < len(words) - 1 and all(one in language.titles for one in words[:place]) and is_forename(word):
        return Class.FORENAME, table_of(forenames(), language)
    return None, None


@cache
def _codes(language: Language) -> Words:
    contrasting = (group for groups in language.contrasts for group in groups)
    return frozenset().union(language.numbers, language.units, language.letters, language.alphabet, *contrasting)
