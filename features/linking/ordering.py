"""Searching for the items of an order, and putting what is found in the place of the likenesses there."""

import dataclasses
import math
from bisect import bisect_left
from collections.abc import Sequence
from difflib import SequenceMatcher

from phonodex.errors import EntryError
from phonodex.features.linking.choosing import Finding
from phonodex.features.linking.items import Item
from phonodex.features.linking.listening import PlacedUtterance
from phonodex.features.linking.model import probability
from phonodex.features.linking.names import Names
from phonodex.features.linking.words import Word
from phonodex.features.linking.writing import in_case, spelling
from phonodex.formats.transcripts.passages import Edit, applied
from phonodex.languages.en.language import ENGLISH
from phonodex.languages.en.transcripts import ARTICLES, SEPARATORS
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.pronounce import pronounce
from phonodex.lexicon.wordings.nicknames import is_forename
from phonodex.lexicon.wordings.rarity import UNLISTED, rarity
from phonodex.search import main_path
from phonodex.search.clock import Clock
from phonodex.search.decide import THRESHOLD
from phonodex.search.models import Models
from phonodex.search.results import Result
from phonodex.search.transcript import DecoderCache
from phonodex.search.utterance import Utterance
from phonodex.search.words import as_typed, typed_utterance

_LEAST_WORDS = 3  # left over beside a match, which may be another item
_ONE = ARTICLES | {"the"}
_JOINTS = SEPARATORS | _ONE | {"in"}  # "and" is often written as "in"
_LIKENESS = 0.4  # of letters, for misheard words to be written over
_WAYS = 3  # of reading an item
_ASKED = 0.7  # the belief in a question, which is above any refusal and below a good match
_PLAUSIBLE = 0.01
_SURE = 0.9  # by the text, above which an item is not listened to


def search_text(item: Item, text: str, names: Names, clock: Clock) -> None:
    """Give an item the result of a typed query for its words."""
    said = (item.spoken or item.words[0].text) + text[item.words[0].end : item.end]
    item.result = _typed(" ".join(said.replace(",", " ").split()), names, clock)


def _typed(said: str, names: Names, clock: Clock) -> Result | None:
    glossary, ways = names.glossary, pronounce([Entry(said, id="-")])[0]
    if isinstance(ways, EntryError):
        return None
    typed = [typed_utterance(said, way, glossary.language) for way in as_typed(ways, glossary.language)[:_WAYS]]
    return main_path.result_of(main_path.ranked(typed, glossary, clock), glossary, None, clock)


def _with_legible_words(result: Result, item: Item, names: Names, clock: Clock) -> Result:
    """Return a doubtful result of the audio as a match, if the item's real words lead to the same entry.

    Words that neither the language nor an entry has say nothing against it.
    The two are views of one sound, so their log odds are averaged.
    """
    best = result.matches[0]
    legible = [
        word.text
        for word in item.words
        if not word.text.isalpha() or rarity(word.sound.spoken) < UNLISTED or len(names.holders(word.sound.spoken))
    ]
    if _belief(result) or not _is_plausible(result) or not 0 < len(legible) < len(item.words):
        return result
    typed = _typed(" ".join(legible), names, clock)
    if typed is None or not _is_match(typed) or typed.ask or typed.matches[0].id != best.id:
        return result
    posteriors = best.confidence, min(typed.matches[0].confidence, _SURE)
    confidence = probability(sum(math.log(one / (1 - one)) for one in posteriors) / 2)
    if confidence < (names.options.threshold or 0):
        return result
    return dataclasses.replace(result, status="match", matches=(dataclasses.replace(best, confidence=confidence),))


def is_doubtful(item: Item) -> bool:
    return _belief(item.result) < _SURE


def listened_to(
    items: Sequence[Item], utterance: PlacedUtterance, models: Models, names: Names, clock: Clock
) -> list[Item]:
    """Return an utterance's items, with each doubtful one searched for in its own stretch of audio.

    A recogniser may have written "and" inside a name, or left it out between two. So an item may be joined or parted.
    """

    def search(item: Item) -> list[Item]:
        excerpt, glossary = utterance.excerpt(item.start, item.end), names.glossary
        heard, start_s = main_path.hear(models, excerpt[0], clock) if excerpt else (None, 0.0)
        if not excerpt or not heard:
            return [item]
        alone = Utterance(heard.scores, glossary.language, model=models.chosen.family.name)
        ranking = main_path.ranked(
            [alone], glossary, clock, None if names.options.fast else DecoderCache(models, heard)
        )
        result = main_path.result_of(ranking, glossary, start_s, clock)
        if not result.matches:
            return [item]
        first, past = (
            bisect_left(excerpt[1], time_s or 0) for time_s in (result.matches[0].start_s, result.matches[0].end_s)
        )
        pieces = _parted(item, first, past)
        if len(pieces) > 1:
            # Words that were cut off might have contradicted the rest, unless they are an item too.
            parts = [one for piece in pieces for one in search(piece)]
            if any(_belief(one.result) for one in parts) and all(_is_plausible(one.result) for one in parts):
                return parts
        result = _with_legible_words(result, item, names, clock)
        is_better = item.result is None or _belief(result) > _belief(item.result)
        return [dataclasses.replace(item, result=result) if is_better else item]

    found: list[Item] = []
    for item in items:
        if found and item.quantity is None and not (_is_match(found[-1].result) and _is_match(item.result)):
            words = [word for word, *_ in utterance.places if found[-1].start <= word.start < item.end]
            joined = search(Item(words, found[-1].quantity)) if words and words[-1].end == item.end else []
            if len(joined) == 1 and _is_match(joined[0].result):
                found[-1:] = joined
                continue
        found += search(item) if is_doubtful(item) else [item]
    return found


def _parted(item: Item, first: int, past: int) -> list[Item]:
    """Return an item in two, cut at an edge of the words that a match covers, or whole if too few lie outside them."""
    cut = first if first >= _LEAST_WORDS else past
    before, after, between = item.words[:cut], item.words[cut:], list[Word]()
    while before and before[-1].sound.spoken in _JOINTS:
        between.insert(0, before.pop())
    while after and after[0].sound.spoken in _JOINTS:
        between.append(after.pop(0))
    if len(before) < 2 or len(after) < 2 or max(first, len(item.words) - past) < _LEAST_WORDS:
        return [item]
    is_one = bool(between) and between[-1].sound.spoken in _ONE
    return [Item(before, item.quantity, item.spoken), Item(after, 1 if is_one else None)]


def _is_plausible(result: Result | None) -> bool:
    """Tell whether some entry accounts for all of the words, however poorly they were heard."""
    best = result.matches[0] if result and result.matches else None
    return bool(_belief(result)) or bool(best and not best.unexplained and _PLAUSIBLE <= best.confidence < 1)


def _is_match(result: Result | None) -> bool:
    return result is not None and result.status == "match"


def _belief(result: Result | None) -> float:
    """Return how far a result is believed. With a word left over, it must be as sure as a search's match."""
    if result is None or not result.matches:
        return 0.0
    best = result.matches[0]
    if best.unexplained and best.confidence < THRESHOLD:
        return 0.0
    return best.confidence if result.status == "match" else _ASKED if result.ask else 0.0


def with_items(found: Sequence[Finding], items: Sequence[Item], text: str, names: Names) -> list[Finding]:
    """Return the findings, in order, with the search's word on each item."""
    kept, at = [], 0
    for item in items:
        while at < len(found) and found[at].end <= item.start:
            kept.append(found[at])
            at += 1
        first = at
        while at < len(found) and found[at].start < item.end:
            at += 1
        if not kept or kept[-1].end <= item.start:
            kept += _settled(item, found[first:at], text, names)
        else:
            kept += found[first:at]
    return [*kept, *found[at:]]


def _settled(item: Item, inside: Sequence[Finding], text: str, names: Names) -> list[Finding]:
    # A whole name without a size is a person's or a place's, whose mishearings the text's model knows better.
    wholes = [one for one in inside if not one.is_part and (one.is_as_heard or not _has_size(one))]
    is_covered = any(one.start <= item.start and item.end <= one.end and not _has_size(one) for one in wholes)
    if item.result and _belief(item.result) and not is_covered and not wholes[1:] and not _is_plain_talk(item, text):
        best = item.result.matches[0]
        entry = names.entry(best.id)
        written = _written(item, best.said, entry, text)
        return [Finding(item.start, item.end, entry, written, best.confidence, item.result.ask, item.quantity)]
    return [dataclasses.replace(one, quantity=item.quantity) if one.start == item.start else one for one in wholes]


def _is_plain_talk(item: Item, text: str) -> bool:
    """Tell whether the words are no order for their match, as "send the bill" is none for Bill."""
    assert item.result
    best, words = item.result.matches[0], [word.sound.spoken for word in item.words if not word.is_suffix]
    has_size = any(map(str.isdigit, best.text))
    if not has_size and len(words) > len(best.said.split()) + _LEAST_WORDS:
        return True
    if not text[item.start : item.end].islower() or any(rarity(word) == UNLISTED for word in words):
        return False
    if not has_size and (is_forename(best.said) or (item.result.ask and item.quantity is None)):
        return True
    return len(words) == 1 and {*words, *ENGLISH.other_numbers(words[0])}.isdisjoint(best.said.split())


def _has_size(one: Finding) -> bool:
    return any(map(str.isdigit, one.entry.text))


def _written(item: Item, said: str, entry: Entry, text: str) -> str:
    """Return an item's words as they stand, with the names among them in the entry's spelling."""
    heard, meant, edits = [word.sound.spoken for word in item.words if not word.is_suffix], said.split(), []
    words = [word for word in item.words if not word.is_suffix]
    ends = {word.start: after.end for word, after in zip(item.words, item.words[1:], strict=False) if after.is_suffix}
    heard = [spoken + ENGLISH.possessive * (word.start in ends) for spoken, word in zip(heard, words, strict=True)]
    amounts = ENGLISH.numbers | ENGLISH.units
    for kind, first, past, start, end in SequenceMatcher(None, heard, meant, False).get_opcodes():
        pairs = [([at], meant[start + at - first]) for at in range(first, past)] if kind == "equal" else []
        if kind == "replace":
            named = [at for at in range(first, past) if amounts.isdisjoint(heard[at].split())]
            has_amounts = len(named) < past - first  # if not, those of the entry were misheard, and must not be lost
            own = " ".join(word for word in meant[start:end] if word not in amounts or not has_amounts)
            is_a_run = bool(named) and named[-1] - named[0] < len(named)
            pairs = [(named, own)] if is_a_run and own and heard[named[0]] not in ENGLISH.other_numbers(own) else []
        for places, spoken in pairs:
            span = words[places[0]].start, ends.get(words[places[-1]].start, words[places[-1]].end)
            spelt = spelling(entry, spoken)
            is_like = SequenceMatcher(None, spoken, " ".join(heard[at] for at in places)).ratio() >= _LIKENESS
            if is_like and amounts.isdisjoint(spoken.split()) and not any(map(str.isdigit, spelt)):
                new = in_case(spelt, entry.text, text[span[0] : span[1]], text.isupper())
                edits.append(Edit(span[0] - item.start, span[1] - item.start, new))
    return applied(text[item.start : item.end], edits)
