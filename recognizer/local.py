"""A catalogue on this machine: searching it and changing it."""

import itertools
import os
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Self

from phonodex.builtin import builtin_catalogue
from phonodex.errors import UsageError
from phonodex.features.audit.results import Audit
from phonodex.features.enrolment.options import Enrolment, EnrolmentOptions, read_takes
from phonodex.features.feedback.results import Confirmation, Lesson
from phonodex.features.grammars.grammar import Grammar, as_grammar
from phonodex.features.grammars.results import Understanding
from phonodex.features.linking.results import Linked
from phonodex.features.spelling.options import SpellOptions, SpellResult
from phonodex.features.spelling.recordings import read_spelt
from phonodex.features.transcription.options import TranscribeOptions, Transcript, joined
from phonodex.index.store.catalogue import Catalogue, pronounced
from phonodex.index.store.folder import migration_note
from phonodex.lexicon.arguments import as_builtin
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.phones import parse_phones
from phonodex.lexicon.pronounce import Spoken
from phonodex.search.clock import Clock
from phonodex.search.dialogue import turns
from phonodex.search.inputs import Audio, Entries, entries_of, samples_of, several
from phonodex.search.long_audio import as_stream
from phonodex.search.models import shared_models
from phonodex.search.options import Options
from phonodex.search.results import Info, Result
from phonodex.search.stream import Chunks, StreamOptions, StreamResult, cuts
from phonodex.search.stream_answers import answers
from phonodex.searching import public, typed_search

Folder = str | os.PathLike[str]
_PAGE_ENTRIES = 1000
_DEFAULTS, _STREAM_DEFAULTS = Options(), StreamOptions()
_TRANSCRIBE_DEFAULTS, _ENROLMENT_DEFAULTS, _SPELL_DEFAULTS = TranscribeOptions(), EnrolmentOptions(), SpellOptions()


class Recognizer:
    """A recogniser uses one catalogue, by default the built-in one. Threads may share it, and it sees others' changes.

    `model` is "moonshine-base", "whisper-base", or a folder with a head from `phonodex train`, a model's files, or
    both. With none, PHONODEX_MODEL names it.
    """

    def __init__(self, catalogue: Folder | None = None, *, model: Folder | None = None) -> None:
        self._models = shared_models(None if model is None else Path(model))
        self._named = None if catalogue is None else Catalogue(Path(catalogue).absolute())

    @cached_property
    def _catalogue(self) -> Catalogue:
        """The built-in catalogue is opened at its first use, since spelling and most grammars need none."""
        return self._named or Catalogue(builtin_catalogue().absolute())

    def recognize(self, audio: Audio, options: Options = _DEFAULTS, *, rate: int | None = None) -> Result:
        """Find the entry that is said in a file (its path, its bytes, or open), or in samples with their `rate`."""
        catalogue, clock = self._catalogue, Clock()
        return turns.recognize(self._models, catalogue, samples_of(audio, rate), options, clock)

    def stream(
        self, chunks: Chunks, options: Options = _DEFAULTS, settings: StreamOptions = _STREAM_DEFAULTS
    ) -> Iterator[StreamResult]:
        """Yield results as the audio comes, with one final for each utterance. `chunks` gives bytes, or is a file."""
        models, catalogue = self._models, self._catalogue
        return (one for cut in cuts(chunks, settings) for one in answers(models, catalogue, cut, options, Clock()))

    def query(
        self, text: str | Sequence[str] | None = None, options: Options = _DEFAULTS, *, phones: str | None = None
    ) -> Result:
        """Find the entries that sound like a text, a list of alternatives (best first), or ARPAbet phones."""
        return typed_search(self._catalogue, text, phones, options, Clock())

    # These import their flows when first called, so that one who only recognises does not wait for them.

    def transcribe(
        self, audio: Audio, options: TranscribeOptions = _TRANSCRIBE_DEFAULTS, *, rate: int | None = None
    ) -> Transcript:
        """Return the entries that are said, one after another, in a recording of any length."""
        return joined(self.transcribe_stream(as_stream(audio, rate), options), options.top)

    def transcribe_stream(
        self,
        chunks: Chunks,
        options: TranscribeOptions = _TRANSCRIBE_DEFAULTS,
        settings: StreamOptions = _STREAM_DEFAULTS,
    ) -> Iterator[Transcript]:
        """Yield transcripts as the audio comes: one final for each utterance."""
        from phonodex import transcribing

        return transcribing.results(self._models, self._catalogue, chunks, options, settings)

    def link(
        self,
        text: str | None = None,
        options: Options = _DEFAULTS,
        audio: Audio | None = None,
        *,
        rate: int | None = None,
    ) -> Linked:
        """Find the entries that a transcript names, and spell them as the catalogue does. Give text, audio or both."""
        from phonodex.features.linking import linking

        options.refuse_turns("link")
        stream = None if audio is None else as_stream(audio, rate)
        return linking.link(self._models, self._catalogue, text, stream, options, Clock())

    def understand(
        self,
        audio: Audio,
        grammar: Grammar | str | os.PathLike[str],
        options: Options = _DEFAULTS,
        *,
        rate: int | None = None,
        method: str = "full",
    ) -> Understanding:
        """Find the intent and slots of a sentence. `grammar` is a Grammar, or the path of its file or folder."""
        from phonodex.features.grammars import understanding

        options.refuse_turns("understand")
        grammar = as_grammar(grammar)
        catalogue, clock = self._catalogue if grammar.needs_catalogue else None, Clock()
        samples = samples_of(audio, rate)
        found = understanding.understand(self._models, catalogue, samples, grammar, options, clock, method)
        return public(found, catalogue)

    def spell(
        self,
        audio: Audio,
        options: Options = _DEFAULTS,
        settings: SpellOptions = _SPELL_DEFAULTS,
        *,
        said: Audio | None = None,
        rate: int | None = None,
    ) -> SpellResult:
        """Hear letters, alone or after the name. `said` is the name alone. The built-in catalogue is not searched."""
        from phonodex.features.spelling import listening

        options.refuse_turns("spell")
        clock = Clock()
        letters, name = read_spelt(audio, said, rate, samples_of)
        return public(listening.spell(self._models, self._named, letters, name, options, settings, clock), self._named)

    def enroll(
        self,
        takes: Iterable[Audio],
        options: EnrolmentOptions = _ENROLMENT_DEFAULTS,
        *,
        id: str | None = None,
        text: str | None = None,
        rate: int | None = None,
    ) -> Enrolment:
        """Learn how an entry is said from a few recordings. A new id needs a `text`, which is the id by default."""
        from phonodex.features.enrolment import learning

        samples = read_takes(takes, lambda audio: samples_of(audio, rate))
        lesson = learning.learn(self._models, self._catalogue, samples, id, text, options, Clock())
        return learning.store(self._catalogue, lesson)

    def audit(self, limit: int | None = None) -> Audit:
        """List what callers will trip over, worst first, in at most `limit` entries: by default about a tenth."""
        from phonodex.features.audit import auditing

        return auditing.audit(self._catalogue, as_builtin(limit))

    def confirm(self, state: str, id: str) -> Confirmation:
        """Say which entry was meant in the call that has this `state`, so that its name is learnt as it was said."""
        from phonodex.features.feedback import confirming

        return confirming.confirm(self._catalogue, state, id)

    def lessons(self, id: str | None = None) -> list[Lesson]:
        """Return what confirmed calls have taught, newest first: about one entry, or about all."""
        from phonodex.features.feedback import lessons

        return lessons.lessons(self._catalogue, id)

    def undo_lesson(self, lesson: str) -> Lesson:
        """Forget the lesson of that name, and return it."""
        from phonodex.features.feedback import lessons

        return lessons.undo(self._catalogue, lesson)

    def info(self) -> Info:
        return describe(self._catalogue)

    def get(self, id: str) -> Entry | None:
        with self._catalogue.snapshot() as snapshot:
            number = snapshot.number_of(id)
            return None if number is None else snapshot.record(number).entry

    def entries(self, *, after: str = "") -> Iterator[Entry]:
        """Yield the entries by id, from the first past `after`. Changes made meanwhile may or may not be seen."""
        while True:
            with self._catalogue.snapshot() as snapshot:
                page = [record.entry for record in itertools.islice(snapshot.records(after), _PAGE_ENTRIES)]
            yield from page
            if len(page) < _PAGE_ENTRIES:
                return
            after = page[-1].id

    def upsert(self, entries: Entries, *, drop_enrolments: bool = False) -> int:
        """Add entries, or replace those with their ids, and return how many. All or none are on disk afterwards.

        An entry keeps the enrolments of the one that it replaces.
        """
        from phonodex.features.feedback.review import review

        given = list(entries_of(entries, self))
        self._catalogue.upsert(given, drop_enrolments=drop_enrolments)
        review(self._catalogue, [entry.id for entry in given])
        return len(given)

    def delete(self, ids: Iterable[str]) -> int:
        """Remove the entries with these ids, and return how many were there."""
        return self._catalogue.delete(several(ids))

    def close(self) -> None:
        if opened := vars(self).get("_catalogue", self._named):
            opened.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def describe(catalogue: Catalogue) -> Info:
    with catalogue.snapshot() as snapshot:
        return Info(
            name=Path(os.path.normpath(catalogue.folder)).name,
            entries=snapshot.totals.entries,
            pronunciations=snapshot.totals.pronunciations,
            format=snapshot.store.format,
            size_bytes=snapshot.store.used_bytes(),
            postings_bytes=sum(array.nbytes for _, postings in snapshot.blocks() for array in postings),
            search_fields=snapshot.search_fields,
            private_fields=snapshot.settings.private_fields,
            field_kinds=dict(snapshot.settings.kinds),
            language=snapshot.settings.language,
            carriers=snapshot.settings.carriers,
            migration=migration_note(snapshot.store.format),
        )


def query_ways(text: str | None, phones: str | None) -> list[Spoken]:
    if (text is None) == (phones is None):
        raise UsageError("a query needs either a text or phones")
    if phones is not None:
        return [Spoken(parse_phones(phones), 0.0, "")]
    return pronounced([Entry(text or "")])[0].spoken
