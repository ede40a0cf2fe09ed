"""One request. It is a turn of a dialogue if its options say so, and otherwise an ordinary search.

An ordinary search that holds a value, such as a date, is weighed as a dialogue of one turn.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from phonodex.errors import UsageError
from phonodex.index.store.catalogue import Catalogue, pronounced
from phonodex.index.store.values import TEXT
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.phones import format_phones, parse_phones
from phonodex.lexicon.pronounce import Spoken
from phonodex.lexicon.values.kinds import kind_named
from phonodex.phonetic_pass.audio import Samples
from phonodex.phonetic_pass.scores import FRAME_S, Heard, best_phones, phone_string
from phonodex.search import main_path
from phonodex.search.clock import Clock
from phonodex.search.dialogue.answering import Dialogue
from phonodex.search.dialogue.hearing import Hearing
from phonodex.search.dialogue.privacy import public_result
from phonodex.search.dialogue.state import (
    Alternative,
    Reply,
    State,
    decode,
    encode,
    packed_sound,
    typed_reply,
)
from phonodex.search.models import Models
from phonodex.search.options import Options
from phonodex.search.results import Result
from phonodex.search.transcript import DecoderCache
from phonodex.search.utterance import Utterance
from phonodex.second_pass.typed import typed_scores

MAX_ALTERNATIVES = 50
_MOST_SEARCHED = 5  # alternatives of an ordinary search, each of which is a search of its own


def is_a_turn(options: Options) -> bool:
    return options.require is not None or options.after is not None or options.field is not None


def recognize(models: Models, catalogue: Catalogue, samples: Samples, options: Options, clock: Clock) -> Result:
    before, field = decode(options.after), options.field or ""
    models = models.in_language(catalogue.language)
    heard, start_s = main_path.hear(models, samples, clock)
    if heard is None:
        silence = Reply(field, (), b"", True)
        return _turn(catalogue, before, silence, lambda: Result(status="no_input"), options, clock)

    def listen(dialogue: Dialogue) -> Reply:
        utterance = Utterance(heard.scores, dialogue.lookup.language, model=models.chosen.family.name)
        # Only the transcript shows a value that nobody asked for, and a name with a wrong date must be no match.
        decoder = None if options.fast and field and models.language == "en" else DecoderCache(models, heard)
        hearing = Hearing(utterance, decoder, field, dialogue.parts, dialogue.lookup)
        clock.lap("verify" if decoder else "second_pass")
        # Other values are listened for by their English words, so another language has only the transcript's.
        return hearing.reply(dialogue.candidates) if models.language == "en" else hearing.transcribed()

    def search() -> Result:
        return main_path.match(models, catalogue, heard, start_s, options, clock)

    return _turn(catalogue, before, listen, search, options, clock, (heard, start_s))


def _timed(result: Result, heard: Heard, start_s: float) -> Result:
    """In a dialogue, an entry accounts for all of the speech."""
    runs = best_phones(heard.scores)
    frames = runs[0].first_frame, runs[-1].first_frame + runs[-1].frames
    first_s, last_s = (round(max(0.0, start_s + FRAME_S * frame), 3) for frame in frames)
    matches = tuple(replace(one, start_s=first_s, end_s=last_s) for one in result.matches)
    return replace(result, matches=matches, phones=format_phones(phone_string(heard.scores)))


def _as_a_reply(result: Result, heard: Heard, start_s: float) -> Reply:
    """Return what an ordinary search heard. The name's own part is where its best entry lies, if it has one."""
    scores, best = heard.scores, result.matches[0] if result.matches else None
    is_understood = result.status == "match" or result.ask is not None
    if is_understood and best and best.start_s is not None and best.end_s is not None and not best.unexplained:
        first, end = (round((seconds - start_s) / FRAME_S) for seconds in (best.start_s, best.end_s))
        scores = scores[max(0, first) : end + 1] if max(0, first) < min(end, len(scores)) else scores
    return Reply("", (Alternative(best.said),) if best and is_understood else (), packed_sound(scores), True)


def query(catalogue: Catalogue, alternatives: Sequence[str], options: Options, clock: Clock) -> Result:
    """Search for a text, or for the alternatives of another recogniser, best first."""
    texts = _checked_texts(alternatives)
    reply = typed_reply(options.field or "", texts)
    search = partial(_best_of, catalogue, texts or [""], options, clock)
    return _turn(catalogue, decode(options.after), reply, search, options, clock)


def query_phones(catalogue: Catalogue, phones: str, options: Options, clock: Clock) -> Result:
    way = Spoken(parse_phones(phones), 0.0, "")
    reply = Reply(options.field or "", (), packed_sound(typed_scores(way.phones)))
    search = partial(main_path.query, catalogue, "", [way], options, clock)
    return _turn(catalogue, decode(options.after), reply, search, options, clock)


def _checked_texts(alternatives: Sequence[str]) -> list[str]:
    if not all(isinstance(text, str) for text in alternatives):
        raise UsageError("a query's alternatives must be strings")
    if len(alternatives) > MAX_ALTERNATIVES:
        raise UsageError(f"the query has {len(alternatives)} alternatives; the limit is {MAX_ALTERNATIVES}")
    return list(dict.fromkeys(Entry(text, id="-").text for text in alternatives if text.strip()))  # an entry's limits


def _turn(
    catalogue: Catalogue,
    before: State,
    listen: Callable[[Dialogue], Reply] | Reply,
    search: Callable[[], Result],
    options: Options,
    clock: Clock,
    speech: tuple[Heard, float] | None = None,
) -> Result:
    """Answer by the dialogue if this is a turn or holds a value, and otherwise by the ordinary `search`."""
    reply, result = listen if isinstance(listen, Reply) else None, None
    with catalogue.snapshot() as snapshot:
        settings = snapshot.settings
        if is_a_turn(options) or settings.kinds:
            dialogue = Dialogue(main_path.glossary_of(snapshot, options, clock), before, clock)
            reply = listen if isinstance(listen, Reply) else listen(dialogue)
            if settings.kinds and settings.language != "en":
                reply = _with_plain_values(reply, settings.language, reply.is_spoken and reply.field in settings.kinds)
            if is_a_turn(options) or dialogue.has_a_value(reply):
                result = _timed(dialogue.answer(reply), *speech) if speech else dialogue.answer(reply)
    if result is None:
        result = search()
    elif not is_a_turn(options):
        # An ordinary search asks only where several entries fit.
        result = result if result.ask and len(result.ask.ids) > 1 else replace(result, ask=None)
        if TEXT in settings.kinds and result.status != "match" and not result.ask:
            by_words = search()
            result = by_words if _is_no_value(by_words, catalogue, options) else result
    final = replace(public_result(result, settings), timing_ms=clock.timing())

    def state() -> str:
        return encode(before.then(reply or (_as_a_reply(final, *speech) if speech else Reply("", ()))))

    return replace(final, state=state() if options.wants_state or is_a_turn(options) else state)  # type: ignore[arg-type]


def _with_plain_values(reply: Reply, language: str, is_a_value: bool) -> Reply:
    from phonodex.languages.replies import with_plain_values  # late, so that English starts no slower

    alternatives = tuple(
        one._replace(text=with_plain_values(one.text, language, is_a_value)) for one in reply.alternatives
    )
    # The sound was cut out as a name's, and may be a value's.
    return reply._replace(alternatives=alternatives, sound=reply.sound if alternatives == reply.alternatives else b"")


def _is_no_value(result: Result, catalogue: Catalogue, options: Options) -> bool:
    """Say whether words have matched, in a list of values, an entry that is no value, or an alias of one that is."""
    if result.status != "match":
        return False
    best = result.matches[0]
    with catalogue.snapshot() as snapshot:
        kind = snapshot.settings.kinds.get(TEXT, "")
        entry = next((one for one in options.extra if one.id == best.id), None) or snapshot.entry(best.id)
    if not kind or not kind_named(kind).is_typical(best.text):
        return True
    if entry is None or not (entry.aliases or entry.pronunciations):
        return False
    readings = [way.words.replace("a.", "a") for way in pronounced([Entry(best.text)])[0].spoken]
    return bool(entry.pronunciations) or not any(f" {best.said} " in f" {words} " for words in readings)


def _best_of(catalogue: Catalogue, texts: list[str], options: Options, clock: Clock) -> Result:
    """Return the result of the first alternative that finds something, or else that of the best.

    One that has words which no entry accounts for is not overruled by a later one that merely leaves them out.
    """
    results: list[Result] = []
    for rank, text in enumerate(texts[:_MOST_SEARCHED]):
        if any(set(text.lower().split()) < set(earlier.lower().split()) for earlier in texts[:rank]):
            continue
        ways = pronounced([Entry(text)], language=catalogue.language)[0].spoken
        results.append(main_path.query(catalogue, text, ways, options, clock))
        if results[-1].status == "match" or results[-1].ask:
            return results[-1]
    return results[0]
