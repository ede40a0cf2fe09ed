"""The steps of linking: propose names for the spans of a transcript, weigh them, choose, and write the choices in."""

import dataclasses
import itertools
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from phonodex.errors import UsageError
from phonodex.features.linking.choosing import Finding, findings
from phonodex.features.linking.model import THRESHOLD, shipped
from phonodex.features.linking.names import Names
from phonodex.features.linking.ordering import with_items
from phonodex.features.linking.propose import Candidate
from phonodex.features.linking.recordings import Listener, Timed, utterances_of
from phonodex.features.linking.results import Linked, Mention
from phonodex.features.linking.weighing import by_audio, by_document
from phonodex.formats.transcripts.document import Document
from phonodex.formats.transcripts.passages import Edit, Times, applied
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.snapshot import Snapshot
from phonodex.search.clock import Clock
from phonodex.search.dialogue.privacy import public_ask, public_fields
from phonodex.search.models import Models
from phonodex.search.options import Options
from phonodex.search.stream import Cut
from phonodex.search.vocabulary import Vocabulary, check_filter


class Dictation(NamedTuple):
    """A dictation is the linked transcript of a recording, with the place and time of each word or mention."""

    linked: Linked
    words: list[Timed]


def link(
    models: Models,
    catalogue: Catalogue,
    text: str | None,
    stream: Iterable[bytes] | None,
    options: Options,
    clock: Clock,
) -> Linked:
    """Link a transcript in any known format, a recording, or a transcript with the help of its recording."""
    if text is None:
        if stream is None:
            raise UsageError("link needs a transcript, audio, or both")
        return dictate(models, catalogue, utterances_of(stream), options, clock).linked
    if not isinstance(text, str):
        raise UsageError(f"the transcript must be a string, not {type(text).__name__}; give a file's content")
    document = Document(text)
    with catalogue.snapshot() as snapshot:
        listener = _listener(models, snapshot, options, clock)
        candidates, length = listener.read(document.text)
        if stream is not None:
            candidates = listener.beside(document, candidates, utterances_of(stream))
        found = _decide(document.text, candidates, length, listener)

    def times(start: int, end: int) -> Times | None:
        return document.times(start, end) or listener.times(start, end)

    mentions = tuple(
        _mention(one, document.text, document.in_source(one.start, one.end), times, snapshot) for one in found
    )
    return Linked(text=document.rewritten(_edits(found)), mentions=mentions, timing_ms=clock.timing())


def dictate(
    models: Models, catalogue: Catalogue, utterances: Iterable[Cut], options: Options, clock: Clock
) -> Dictation:
    """Write down a recording with the model's own decoder, and link that."""
    with catalogue.snapshot() as snapshot:
        listener = _listener(models, snapshot, options, clock)
        text, candidates = listener.alone(utterances)
        found = _decide(text, candidates, len(listener.timed), listener)
    shifts = [0, *itertools.accumulate(len(one.written) - (one.end - one.start) for one in found)]
    mentions = tuple(
        _mention(one, text, (one.start + before, one.end + after), listener.times, snapshot)
        for one, (before, after) in zip(found, itertools.pairwise(shifts), strict=True)
    )
    linked = Linked(text=applied(text, _edits(found)), mentions=mentions, timing_ms=clock.timing())
    return Dictation(linked, list(_moved(listener.timed, found, shifts)))


def _listener(models: Models, snapshot: Snapshot, options: Options, clock: Clock) -> Listener:
    check_filter(snapshot, options, clock.check_cancelled)
    models = models.in_language(snapshot.settings.language)
    options = options if options.threshold is not None else dataclasses.replace(options, threshold=THRESHOLD)
    return Listener(models, Names(Vocabulary(snapshot, options, clock.check_cancelled), options), shipped(), clock)


def _decide(text: str, candidates: list[Candidate], length: int, listener: Listener) -> list[Finding]:
    names, model = listener.names, listener.model
    by_document(candidates, text, length, model)
    by_audio(candidates, model)
    found = with_items(findings(candidates, text, names, names.options.threshold or 0), listener.items, text, names)
    listener.clock.lap("second_pass")
    return found


def _edits(found: list[Finding]) -> list[Edit]:
    return [Edit(one.start, one.end, one.written) for one in found]


def _mention(
    one: Finding, text: str, place: tuple[int, int], times: Callable[[int, int], Times | None], snapshot: Snapshot
) -> Mention:
    start_s, end_s = times(one.start, one.end) or (None, None)
    return Mention(
        id=one.entry.id,
        text=one.entry.text,
        heard=text[one.start : one.end],
        written=one.written,
        start=place[0],
        end=place[1],
        start_s=start_s,
        end_s=end_s,
        confidence=round(one.confidence, 4),
        quantity=one.quantity,
        ask=public_ask(one.ask, snapshot.settings),
        fields=public_fields(one.entry.fields, snapshot.settings),
    )


def _moved(words: list[Timed], found: list[Finding], shifts: list[int]) -> Iterator[Timed]:
    """Yield the words at their places in the changed text, with those of each mention as one."""
    passed, inside = 0, None
    for word in words:
        while passed < len(found) and found[passed].end <= word.start:
            passed += 1
        if passed == len(found) or word.end <= found[passed].start:
            yield Timed(word.start + shifts[passed], word.end + shifts[passed], word.times)
            continue
        inside = word.times[0] if inside is None else inside
        if word.end >= found[passed].end:
            yield Timed(found[passed].start + shifts[passed], word.end + shifts[passed + 1], (inside, word.times[1]))
            inside = None
