"""One request. It is a turn of a dialogue if its options say so, and otherwise an ordinary search.

An ordinary search that holds a value, such as a date, is weighed as a dialogue of one turn.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from phonodex.errors import UsageError
from phonodex.index.store.catalogue import Catalogue, pronounced
from phonodex.index.store.settings import Settings
from phonodex.index.store.values import TEXT
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.phones import parse_phones
from phonodex.lexicon.pronounce import Spoken
from phonodex.lexicon.values.kinds import keys_of
from phonodex.phonetic_pass.audio import Samples
from phonodex.search import main_path
from phonodex.search.clock import Clock
from phonodex.search.dialogue.answering import answer, checked_parts
from phonodex.search.dialogue.factors import FACTORS
from phonodex.search.dialogue.hearing import heard_reply
from phonodex.search.dialogue.parts import parts_of
from phonodex.search.dialogue.privacy import public_result
from phonodex.search.dialogue.state import (
    MOST_ALTERNATIVES,
    Alternative,
    Reply,
    State,
    decode,
    encode,
    packed_sound,
)
from phonodex.search.dialogue.statements import has_a_value
from phonodex.search.models import Models
from phonodex.search.options import Options
from phonodex.search.results import Result
from phonodex.second_pass.typed import typed_scores

MAX_ALTERNATIVES = 50
_MOST_SEARCHED = 5  # alternatives of an ordinary search, each of which is a search of its own


def is_a_turn(options: Options) -> bool:
    return options.require is not None or options.after is not None or options.field is not None


def recognize(models: Models, catalogue: Catalogue, samples: Samples, options: Options, clock: Clock) -> Result:
    with catalogue.snapshot() as snapshot:
        settings = snapshot.settings

    def hear() -> Reply:
        return heard_reply(models, samples, options.field or "", parts_of(settings, []))

    def search() -> Result:
        return main_path.recognize(models, catalogue, samples, options, clock)

    if is_a_turn(options) or settings.kinds:
        return _turn(catalogue, hear(), search, options, clock)
    return _with_state(public_result(search(), settings), lambda: decode(None).then(hear()), options)


def query(catalogue: Catalogue, alternatives: Sequence[str], options: Options, clock: Clock) -> Result:
    """Search for a text, or for the alternatives of another recogniser, best first."""
    texts = _checked_texts(alternatives)
    ranked = [Alternative(text, FACTORS.alternative * math.log2(rank)) for rank, text in enumerate(texts, 1)]
    reply = Reply(options.field or "", tuple(ranked[:MOST_ALTERNATIVES]))

    def search() -> Result:
        return _best_of(catalogue, ranked[:_MOST_SEARCHED] or [Alternative("")], options, clock)

    return _turn(catalogue, reply, search, options, clock)


def query_phones(catalogue: Catalogue, phones: str, options: Options, clock: Clock) -> Result:
    way = Spoken(parse_phones(phones), 0.0, "")
    reply = Reply(options.field or "", (), packed_sound(typed_scores(way.phones)))
    return _turn(catalogue, reply, lambda: main_path.query(catalogue, "", [way], options, clock), options, clock)


def _checked_texts(alternatives: Sequence[str]) -> list[str]:
    if not all(isinstance(text, str) for text in alternatives):
        raise UsageError("a query's alternatives must be strings")
    if len(alternatives) > MAX_ALTERNATIVES:
        raise UsageError(f"the query has {len(alternatives)} alternatives; the limit is {MAX_ALTERNATIVES}")
    texts = [Entry(text, id="-").text for text in alternatives if text.strip()]  # which checks their length
    return list(dict.fromkeys(texts))


def _turn(catalogue: Catalogue, reply: Reply, search: Callable[[], Result], options: Options, clock: Clock) -> Result:
    before = decode(options.after)
    state, result = before.then(reply), None
    with catalogue.snapshot() as snapshot:
        settings = snapshot.settings
        if is_a_turn(options):
            result = answer(snapshot, state, checked_parts(snapshot, before, options), options, clock)
        elif settings.kinds and has_a_value(reply, parts := parts_of(settings, [])):
            result = _as_a_search(answer(snapshot, state, parts, options, clock))
    if result is None:
        result = search()
    elif not is_a_turn(options) and TEXT in settings.kinds and result.status != "match" and not result.ask:
        result = _or_by_words(result, search(), catalogue, settings)
    return _with_state(public_result(result, settings), lambda: state, options)


def _as_a_search(result: Result) -> Result:
    """An ordinary search asks only where several entries fit."""
    return result if result.ask and len(result.ask.ids) > 1 else replace(result, ask=None)


def _or_by_words(by_value: Result, by_words: Result, catalogue: Catalogue, settings: Settings) -> Result:
    """In a list of values, words still find an entry that is no value, or that has an alias or a pronunciation."""
    if by_words.status == "match":
        best = by_words.matches[0]
        with catalogue.snapshot() as snapshot:
            entry = snapshot.entry(best.id)
        if not keys_of(settings.kinds[TEXT], best.text):
            return by_words
        if entry and (entry.aliases or entry.pronunciations):
            own = {way.words.replace("a.", "a") for way in pronounced([Entry(best.text)])[0].spoken}
            if not any(f" {best.said} " in f" {words} " for words in own) or entry.pronunciations:
                return by_words
    return replace(by_value, phones=by_words.phones, explanation=by_words.explanation, timing_ms=by_words.timing_ms)


def _best_of(catalogue: Catalogue, alternatives: list[Alternative], options: Options, clock: Clock) -> Result:
    """Return the result of the first alternative that finds something, or else that of the best."""
    results = []
    for text, _ in alternatives:
        results.append(
            main_path.query(
                catalogue, text, pronounced([Entry(text)], language=catalogue.language)[0].spoken, options, clock
            )
        )
        if results[-1].status == "match" or results[-1].ask:
            return results[-1]
    return replace(results[0], timing_ms=clock.timing())


def _with_state(result: Result, state: Callable[[], State], options: Options) -> Result:
    is_carried = options.wants_state or is_a_turn(options)
    return replace(result, state=encode(state()) if is_carried else lambda: encode(state()))  # type: ignore[arg-type]
