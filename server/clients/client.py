"""A catalogue on a server, behind the methods of `Recognizer`. It loads no model and no kernel."""

import os
from collections.abc import Iterable, Iterator, Sequence
from typing import Self

from phonodex.features.audit.results import Audit
from phonodex.features.enrolment.options import Enrolment, EnrolmentOptions
from phonodex.features.feedback.results import Confirmation, Lesson
from phonodex.features.grammars.grammar import Grammar
from phonodex.features.grammars.results import Understanding
from phonodex.features.linking.results import Linked
from phonodex.features.spelling.options import SpellOptions, SpellResult
from phonodex.features.transcription.options import TranscribeOptions, Transcript, joined
from phonodex.lexicon.entry import Entry
from phonodex.search.inputs import Audio, Entries, entries_of
from phonodex.search.long_audio import as_stream
from phonodex.search.options import Options
from phonodex.search.results import Info, Result
from phonodex.search.stream import Chunks, StreamOptions, StreamResult
from phonodex.server.access import Tls
from phonodex.server.clients.connection import Connection
from phonodex.server.clients.plans import Plans

File = str | os.PathLike[str]

_DEFAULTS, _STREAM_DEFAULTS = Options(), StreamOptions()
_TRANSCRIBE_DEFAULTS, _ENROLMENT_DEFAULTS, _SPELL_DEFAULTS = TranscribeOptions(), EnrolmentOptions(), SpellOptions()


class Client:
    """A client uses one catalogue of the server at `address`, HOST:PORT. Threads may share it, and it connects lazily.

    `catalogue` is the name there, and is not needed if the server has one. `tls` trusts the public authorities, and
    `tls_ca` the one in a PEM file; `tls_cert` and `tls_key` are the client's own. `timeout_s` is the deadline of
    each call but `stream` and `transcribe_stream`.
    """

    def __init__(
        self,
        address: str,
        catalogue: str | None = None,
        *,
        token: str | None = None,
        tls: bool = False,
        tls_ca: File | None = None,
        tls_cert: File | None = None,
        tls_key: File | None = None,
        timeout_s: float | None = None,
    ) -> None:
        self._plans = Plans(catalogue)
        self._server = Connection(address, token, Tls.of_client(tls, tls_cert, tls_key, tls_ca), timeout_s)

    def recognize(self, audio: Audio, options: Options = _DEFAULTS, *, rate: int | None = None) -> Result:
        """Find the entry that is said in a file (its path, its bytes, or open), or in samples with their `rate`."""
        return self._server.call(self._plans.recognize(audio, options, rate))

    def stream(
        self, chunks: Chunks, options: Options = _DEFAULTS, settings: StreamOptions = _STREAM_DEFAULTS
    ) -> Iterator[StreamResult]:
        """Yield results as the audio comes. `chunks` is read on another thread."""
        yield from self._server.stream(self._plans.stream(options, settings), chunks)

    def query(
        self, text: str | Sequence[str] | None = None, options: Options = _DEFAULTS, *, phones: str | None = None
    ) -> Result:
        """Find the entries that sound like a text, a list of alternatives (best first), or ARPAbet phones."""
        return self._server.call(self._plans.query(text, options, phones))

    def transcribe(
        self, audio: Audio, options: TranscribeOptions = _TRANSCRIBE_DEFAULTS, *, rate: int | None = None
    ) -> Transcript:
        """Return the entries that are said, one after another, in a recording of any length. It is sent as a stream."""
        chunks, plan = as_stream(audio, rate), self._plans.transcribe(options, _STREAM_DEFAULTS)
        return joined(self._server.stream(plan, chunks, live=False), options.top)

    def transcribe_stream(
        self,
        chunks: Chunks,
        options: TranscribeOptions = _TRANSCRIBE_DEFAULTS,
        settings: StreamOptions = _STREAM_DEFAULTS,
    ) -> Iterator[Transcript]:
        """Yield transcripts as the audio comes. `chunks` is read on another thread."""
        yield from self._server.stream(self._plans.transcribe(options, settings), chunks)

    def link(
        self,
        text: str | None = None,
        options: Options = _DEFAULTS,
        audio: Audio | None = None,
        *,
        rate: int | None = None,
    ) -> Linked:
        """Find the entries that a transcript names, and spell them as the catalogue does. Give text, audio or both."""
        return self._server.call(self._plans.link(text, options, audio, rate))

    def understand(
        self,
        audio: Audio,
        grammar: Grammar | str | os.PathLike[str],
        options: Options = _DEFAULTS,
        *,
        rate: int | None = None,
        method: str = "full",
    ) -> Understanding:
        """Find the intent and slots of a sentence. `grammar` is a Grammar, or the path of its file or folder here."""
        return self._server.call(self._plans.understand(audio, grammar, options, rate, method))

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
        return self._server.call(self._plans.spell(audio, options, settings, said, rate))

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
        return self._server.call(self._plans.enroll(takes, options, id, text, rate))

    def audit(self, limit: int | None = None) -> Audit:
        """List what callers will trip over, worst first, in at most `limit` entries: by default about a tenth."""
        return self._server.call(self._plans.audit(limit))

    def confirm(self, state: str, id: str) -> Confirmation:
        """Say which entry was meant in the call that has this `state`, so that its name is learnt as it was said."""
        return self._server.call(self._plans.confirm(state, id))

    def lessons(self, id: str | None = None) -> list[Lesson]:
        """Return what confirmed calls have taught, newest first: about one entry, or about all."""
        return self._server.call(self._plans.lessons(id))

    def undo_lesson(self, lesson: str) -> Lesson:
        """Forget the lesson of that name, and return it."""
        return self._server.call(self._plans.undo_lesson(lesson))

    def info(self) -> Info:
        return self._server.call(self._plans.info())

    def get(self, id: str) -> Entry | None:
        return self._server.call(self._plans.get(id))

    def entries(self, *, after: str = "") -> Iterator[Entry]:
        """Yield the entries by id, from the first past `after`. Changes made meanwhile may or may not be seen."""
        while True:
            page, more = self._server.call(self._plans.page(after))
            yield from page
            if not more:
                return
            after = page[-1].id

    def upsert(self, entries: Entries, *, drop_enrolments: bool = False) -> int:
        """Add entries, or replace those with their ids, and return how many. All or none are on disk afterwards.

        An entry keeps the enrolments of the one that it replaces.
        """
        return self._server.call(self._plans.upsert(entries_of(entries, self), drop_enrolments))

    def delete(self, ids: Iterable[str]) -> int:
        """Remove the entries with these ids, and return how many were there."""
        return self._server.call(self._plans.delete(ids))

    def list_catalogues(self) -> list[str]:
        return self._server.call(self._plans.list_catalogues())

    def create_catalogue(
        self,
        name: str,
        *,
        search_fields: Sequence[str] = (),
        private_fields: Sequence[str] = (),
        date_order: str | None = None,
        language: str | None = None,
        carriers: Sequence[str] = (),
    ) -> None:
        """Make an empty catalogue in the server's data folder. The settings are those of `build_catalogue`."""
        self._server.call(
            self._plans.create_catalogue(name, search_fields, private_fields, date_order, language, carriers)
        )

    def drop_catalogue(self, name: str) -> None:
        self._server.call(self._plans.drop_catalogue(name))

    def close(self) -> None:
        self._server.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
