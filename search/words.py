"""The words of an utterance, in time and by kind: typed, written by the verifier, or spotted among the phones."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from phonodex.languages.language import LONGEST_PHRASE, Language
from phonodex.lexicon.pronounce import Spoken
from phonodex.lexicon.wordings.nicknames import is_forename
from phonodex.lexicon.wordings.rarity import UNLISTED, rarity
from phonodex.lexicon.wordings.terms import term_variants
from phonodex.phonetic_pass.hesitation import without_hesitation
from phonodex.search.transcript import OwnWord
from phonodex.search.utterance import Kind, Utterance, Word
from phonodex.search.variants import Variants, best_steps, force_aligned, pieces, table, table_of
from phonodex.second_pass.emissions import FILLER
from phonodex.second_pass.networks.network import END, START, Builder, Network
from phonodex.second_pass.spotting import spot
from phonodex.second_pass.typed import typed_scores

# In nats, set by judgement.
_LOOP_WORD, _LOOP_PHONE = 3.5, 2.2  # the cost of a word, and of any other phone, where there is no transcript
_NUMBER_FIT = 6.0  # a short sound that fits a number so well is no hesitation, unless it fits one of those better
_FRAME_REACH = 5  # words from "the" to "one", in "the twelve ounce one"
_SENTENCE_ENDS = (".", "?", "!")


class _Said(NamedTuple):
    text: str
    variants: Variants
    capital: bool
    number: int
    log_probability: float


def as_typed(ways: Sequence[Spoken], language: Language) -> list[Spoken]:
    """Return the ways to say a query that keep all of its words, and keep a sentence's in their order.

    An entry's readings may leave out a bracket, or turn "Smith, John" round. A query's would hide what was said.
    """
    every, kept = [way.words.split() for way in ways], []
    counts = {tuple(words): Counter(words) for words in every}
    for way, words in zip(ways, every, strict=True):
        is_turned = words != every[0] and sorted(words) == sorted(every[0])
        is_shorter = any(len(words) < len(other) and counts[tuple(words)] < counts[other] for other in counts)
        if not is_shorter and not (is_turned and not language.carriers.words.isdisjoint(words)):
            kept.append(way)
    return kept or list(ways)


def typed_utterance(text: str, way: Spoken, language: Language) -> Utterance:
    """Return it as if an ear had heard it. A way with no words is of typed phones."""
    utterance = Utterance(typed_scores(way.phones), language, typed=text, cost=way.cost)
    capitals = {word.lower() for word in re.findall(r"(?<=[\w,] )[A-ZÀ-Þ][\w']*", text) if not text.isupper()}
    own = [OwnWord(word, word.capitalize() if word in capitals else word, 0.0) for word in way.words.split()]
    said = list(_said(own, language))
    words, first = [], 1
    for one, phones in zip(said, pieces(way.phones, [one.variants for one in said]) if said else (), strict=True):
        end = min(first + 2 * len(phones) - 1, utterance.frames)
        words.append(Word(one.text, min(first, end), end, _kind(one.text, one.capital, language), *one[2:]))
        first = end + 1
    return utterance.with_words(_in_context(words, language), True)


def transcribed(utterance: Utterance, own: Sequence[OwnWord]) -> Utterance:
    """Return it with the verifier's words, less those for which there is no sound."""
    language = utterance.language
    said, words = list(_said(own, language)), []
    for step in force_aligned(utterance.emissions, [one.variants for one in said]) if said else ():
        one = said[step.label]
        kind = _kind(one.text, one.capital, language)
        words.append(Word(one.text, step.first_frame, step.last_frame + 1, kind, *one[2:]))
    # A transcript often leaves an "uh" out.
    for sound in with_hesitation(utterance).words:
        if not any(word.first < sound.end and sound.first < word.end for word in words):
            words.append(sound)
    return utterance.with_words(_in_context(sorted(words, key=lambda word: word.first), language), True)


def with_hesitation(utterance: Utterance) -> Utterance:
    """Return it with one word, if a pause sets off what may be an "uh" at either end."""
    if not (kept := without_hesitation(utterance.scores)):
        return utterance
    language = utterance.language
    first, end = (
        (0, utterance.frame_at(kept.start)) if kept.start else (utterance.frame_at(kept.stop), utterance.frames)
    )
    hesitation, number = (
        utterance.best_fit(table_of(kind, language), first, end)
        for kind in (language.carriers.hesitations, language.cardinals)
    )
    if number > max(hesitation, -_NUMBER_FIT):
        return utterance
    return utterance.with_words([Word(max(language.carriers.hesitations), first, end, Kind.CARRIER)], False)


def with_spotted_words(utterance: Utterance) -> Utterance:
    """Return it with the common carriers, titles and numbers that a loop of words and phones finds."""
    language, emissions = utterance.language, utterance.emissions.copy()
    best = emissions[:, :FILLER].argmax(axis=1)
    emissions[:, FILLER] = -_LOOP_PHONE * ((best > 0) & (best != np.r_[0, best[:-1]]))
    network, terms = _word_loop(language)
    found = [(terms[step.label], step.first_frame, step.last_frame + 1) for step in best_steps(network, emissions)]
    words = [Word(text, first, end, _kind(text, False, language)) for text, first, end in found]
    for sound in utterance.words:
        words = [sound, *(word for word in words if word.end <= sound.first or sound.end <= word.first)]
    return utterance.with_words(_in_context(sorted(words, key=lambda word: word.first), language), False)


def best_reading(utterance: Utterance, readings: Sequence[str]) -> str:
    """Return the way to read a written word, such as "249", that fits the phones best anywhere."""
    rows = table((reading, term_variants(reading, utterance.language)) for reading in readings)
    spots = spot(utterance.emissions, utterance.speech * np.float32(0.25), rows.phones, rows.lengths)
    return rows.terms[spots.rows[spots.gains.argmax()]] if len(spots.rows) else readings[0]


def _said(own: Sequence[OwnWord], language: Language) -> Iterator[_Said]:
    """A possessive ending is a word of its own, so that the name before it can be an entry."""
    for number, (spoken, written, log_probability) in enumerate(own):
        is_first = not number or own[number - 1].written.endswith(_SENTENCE_ENDS)
        capital = written.lstrip('"')[:1].isupper() and not is_first and spoken.split("'")[0] != "i"
        stem = spoken.removesuffix(language.possessive)
        if stem and stem != spoken and spoken not in language.carriers.words:
            yield _Said(stem, term_variants(stem, language), capital, number, log_probability)
            yield _Said(language.possessive, [(term_variants(spoken, language)[0][0][-1:], 0.0)], False, number, 0.0)
        else:
            yield _Said(spoken, term_variants(spoken, language), capital, number, log_probability)


def _kind(text: str, capital: bool, language: Language) -> Kind:
    if text in language.carriers.words or text in language.titles:
        return Kind.CARRIER
    if text in language.numbers or text in language.units or text in language.letters:
        return Kind.CODE
    is_name = capital or rarity(text, language) == UNLISTED or (is_forename(text) and rarity(text, language) > 0)
    return Kind.NAME if is_name else Kind.ORDINARY


def _in_context(words: list[Word], language: Language) -> list[Word]:
    """Return them with the kinds and spellings that their neighbours show: "no weight" is "no wait"."""
    carriers = language.carriers
    texts = [carriers.homophones.get(word.text, word.text) for word in words]
    for first in range(len(words) - 1):
        for end in range(first + 2, min(first + LONGEST_PHRASE, len(words)) + 1):
            phrase = " ".join(texts[first:end])
            # At the very end, "number four" is a number.
            is_number = words[end - 1].text != texts[end - 1] and end == len(words) and words[end - 1].kind == Kind.CODE
            if (phrase in carriers.phrases or phrase in carriers.corrections) and not is_number:
                words[first:end] = (words[at]._replace(text=texts[at], kind=Kind.CARRIER) for at in range(first, end))
    for at, word in enumerate(words):
        neighbours = {one.text for one in (*words[max(at - 1, 0) : at], *words[at + 1 : at + 2])}
        ends_a_name = 0 < at == len(words) - 1 and words[at - 1].kind != Kind.CARRIER
        is_letter = word.capital or ends_a_name or neighbours & (language.letters | language.repeats)
        if is_letter and f"{word.text}." in language.letters:  # "vitamin A"
            words[at] = word._replace(text=f"{word.text}.", kind=Kind.CODE)
        elif (word.text in language.alphabet and neighbours & (language.numbers | language.alphabet)) or (
            ends_a_name and sounds_like_a_number(word.text, language)
        ):
            words[at] = word._replace(kind=Kind.CODE)
        elif _closes_a_name(words, at, language):
            words[at] = word._replace(kind=Kind.CARRIER)
        elif _is_verbal(words, at, language):
            words[at] = word._replace(kind=Kind.CARRIER, is_verbal=True)
    return words


def _is_verbal(words: list[Word], at: int, language: Language) -> bool:
    word = words[at]
    if word.kind != Kind.ORDINARY or word.text in language.qualifiers or is_forename(word.text) or len(words) == 1:
        return False
    before, after = (
        "" if not side else side[0].text if side[0].kind == Kind.CARRIER else None
        for side in (words[max(at - 1, 0) : at], words[at + 1 : at + 2])
    )
    return language.carriers.is_verbal(before, word.text, after)


def _closes_a_name(words: list[Word], at: int, language: Language) -> bool:
    """Return whether it is an ending or a frame's last word, as in "Walter senior" and "the Leeds one"."""
    word, following = words[at], words[at + 1 : at + 2]
    if not at or any(one.kind != Kind.CARRIER and one.text not in language.endings for one in following):
        return False
    if word.text in language.endings:
        return words[at - 1].kind != Kind.CARRIER or words[at - 1].text in language.endings
    is_opened = any((one.text, word.text) in language.carriers.frames for one in words[max(0, at - _FRAME_REACH) : at])
    return is_opened and words[at - 1].text not in language.numbers | language.before_a_number


def sounds_like_a_number(text: str, language: Language) -> bool:
    return (
        text in language.carriers.words
        and term_variants(text, language)[0][0] in table_of(language.cardinals, language).strings
    )


@cache
def _word_loop(language: Language) -> tuple[Network, list[str]]:
    words = table_of(language.carriers.common | language.cardinals | language.common_titles, language)
    builder = Builder()
    between, other = builder.node(), builder.node(FILLER)
    builder.arcs([START, between, between, other], [between, END, other, between])
    labels = np.arange(len(words.terms))
    builder.words(between, between, words.phones, words.lengths, -_LOOP_WORD - words.costs, labels)
    return builder.finish(), words.terms
