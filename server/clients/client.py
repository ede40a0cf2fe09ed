"""A catalogue on a server, behind the methods of `Recognizer`. It loads no model and no kernel."""

import contextlib
import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Self

from phonodex.errors import UsageError
from phonodex.features.enrolment.options import Enrolment, EnrolmentOptions, read_takes
from phonodex.features.grammars.grammar import Grammar, as_grammar
from phonodex.features.grammars.results import Understanding
from phonodex.features.spelling.options import SpellOptions, SpellResult
from phonodex.features.spelling.recordings import read_spelt
from phonodex.features.transcription.options import TranscribeOptions, Transcript, joined
from phonodex.lexicon.entry import Entry
from phonodex.search.inputs import Audio, Entries, entries_of, several
from phonodex.search.long_audio import as_stream
from phonodex.search.options import Options
from phonodex.search.results import Info, Result
from phonodex.search.stream import Chunks, StreamOptions, StreamResult
from phonodex.server import phonodex_pb2 as pb
from phonodex.server.access import Tls
from phonodex.server.clients.connection import Connection
from phonodex.server.limits import MAX_MESSAGE_BYTES, check_write
from phonodex.server.messages import names, recognition, sentences
from phonodex.server.messages.recordings import pack_recording
from phonodex.server.messages.wire import valid

File = str | os.PathLike[str]

_BATCH_BYTES = 1 << 18
_DEFAULTS, _STREAM_DEFAULTS = Options(), StreamOptions()
_TRANSCRIBE_DEFAULTS, _ENROLMENT_DEFAULTS, _SPELL_DEFAULTS = TranscribeOptions(), EnrolmentOptions(), SpellOptions()


class Client:
    """One catalogue of the server at `address`, HOST:PORT. Threads may share it. It connects at its first call.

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
        files = Tls(*(None if file is None else Path(file) for file in (tls_cert, tls_key, tls_ca)))
        self._name = valid(catalogue or "")
        self._server = Connection(address, token, files if tls or files != Tls() else None, timeout_s)

    def recognize(self, audio: Audio, options: Options = _DEFAULTS, *, rate: int | None = None) -> Result:
        """`audio` is a file (its path, its bytes, or open for reading), or an array of samples with its `rate`."""
        with _encodable():
            packed = recognition.pack_options(options)
        recording = {field.name: value for field, value in pack_recording(audio, rate).ListFields()}
        request = pb.RecognizeRequest(catalogue=self._name, options=packed, **recording)
        return recognition.unpack_result(self._server.call("Recognize", request).result)

    def stream(
        self, chunks: Chunks, options: Options = _DEFAULTS, settings: StreamOptions = _STREAM_DEFAULTS
    ) -> Iterator[StreamResult]:
        """Results as the audio comes. `chunks` is read on another thread."""
        with _encodable():
            config = pb.StreamingConfig(
                catalogue=self._name,
                options=recognition.pack_options(options),
                **recognition.pack_stream_options(settings),
            )
        responses = self._server.stream("StreamingRecognize", pb.StreamingRecognizeRequest(config=config), chunks)
        yield from map(recognition.unpack_stream_result, responses)

    def query(self, text: str | None = None, options: Options = _DEFAULTS, *, phones: str | None = None) -> Result:
        """Entries that sound like a text, or like ARPAbet phones."""
        if (text is None) == (phones is None):
            raise UsageError("a query needs either a text or phones")
        with _encodable():
            request = pb.QueryRequest(
                catalogue=self._name,
                text=None if text is None else Entry(text).text,
                phones=phones and valid(phones),
                options=recognition.pack_options(options),
            )
        return recognition.unpack_result(self._server.call("Query", request).result)

    def transcribe(
        self, audio: Audio, options: TranscribeOptions = _TRANSCRIBE_DEFAULTS, *, rate: int | None = None
    ) -> Transcript:
        """The entries that are said, one after another, in a recording of any length. It is sent as a stream."""
        return joined(self._transcripts(as_stream(audio, rate), options, _STREAM_DEFAULTS, live=False), options.top)

    def transcribe_stream(
        self,
        chunks: Chunks,
        options: TranscribeOptions = _TRANSCRIBE_DEFAULTS,
        settings: StreamOptions = _STREAM_DEFAULTS,
    ) -> Iterator[Transcript]:
        """Transcripts as the audio comes. `chunks` is read on another thread."""
        return self._transcripts(chunks, options, settings, live=True)

    def _transcripts(
        self, chunks: Chunks, options: TranscribeOptions, settings: StreamOptions, *, live: bool
    ) -> Iterator[Transcript]:
        with _encodable():
            config = pb.StreamingTranscribeConfig(
                catalogue=self._name,
                options=sentences.pack_transcribe_options(options),
                **recognition.pack_stream_options(settings),
            )
        if len(config.options.arpa) > MAX_MESSAGE_BYTES - 1024:
            most = f"{MAX_MESSAGE_BYTES >> 20} MiB"
            raise UsageError(f"the language model is larger than a server's limit of {most}. Gzip it, or prune it.")
        first = pb.StreamingTranscribeRequest(config=config)
        for response in self._server.stream("StreamingTranscribe", first, chunks, live=live):
            yield sentences.unpack_transcript(response.transcript)

    def understand(
        self,
        audio: Audio,
        grammar: Grammar | str | os.PathLike[str],
        options: Options = _DEFAULTS,
        *,
        rate: int | None = None,
        method: str = "full",
    ) -> Understanding:
        """The intent and slots of a sentence. `grammar` is a Grammar, or the path of its file or folder here."""
        grammar, recording = as_grammar(grammar), pack_recording(audio, rate)
        with _encodable():
            request = pb.UnderstandRequest(
                catalogue=self._name,
                recording=recording,
                grammar=sentences.pack_grammar(grammar),
                options=recognition.pack_options(options),
                method=sentences.pack_understand_method(method),
            )
        return sentences.unpack_understanding(self._server.call("Understand", request))

    def spell(
        self,
        audio: Audio,
        options: Options = _DEFAULTS,
        settings: SpellOptions = _SPELL_DEFAULTS,
        *,
        said: Audio | None = None,
        rate: int | None = None,
    ) -> SpellResult:
        """Letters, alone or after the name. `said` is the name alone. The built-in catalogue is never looked in."""
        letters, name = read_spelt(audio, said, rate, pack_recording)
        with _encodable():
            request = pb.SpellRequest(
                catalogue=self._name,
                recording=letters,
                said=name,
                options=recognition.pack_options(options),
                settings=names.pack_spell_options(settings),
            )
        return names.unpack_spell_result(self._server.call("Spell", request))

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
        recordings = read_takes(takes, lambda audio: pack_recording(audio, rate))
        with _encodable():
            packed = names.pack_enrolment_options(options)
            request = pb.EnrollRequest(catalogue=self._name, takes=recordings, id=id, text=text, options=packed)
        return names.unpack_enrolment(self._server.call("Enroll", request))

    def info(self) -> Info:
        return recognition.unpack_info(
            self._server.call("GetCatalogue", pb.GetCatalogueRequest(catalogue=self._name)).catalogue
        )

    def get(self, id: str) -> Entry | None:
        response = self._server.call(
            "GetEntry", pb.GetEntryRequest(catalogue=self._name, id=id if id == valid(id) else "")
        )
        return recognition.unpack_entry(response.entry) if response.HasField("entry") else None

    def entries(self, *, after: str = "") -> Iterator[Entry]:
        """In the order of their ids, from the first past `after`. Changes made meanwhile may or may not be seen."""
        while True:
            page = self._server.call("ListEntries", pb.ListEntriesRequest(catalogue=self._name, after=valid(after)))
            yield from map(recognition.unpack_entry, page.entries)
            if not page.more:
                return
            after = page.entries[-1].id

    def upsert(self, entries: Entries, *, drop_enrolments: bool = False) -> int:
        """Add entries, or replace those with their ids, and return how many. All or none are on disk afterwards.

        An entry keeps the enrolments of the one that it replaces.
        """
        batches = [pb.UpsertRequest(catalogue=self._name, drop_enrolments=bool(drop_enrolments))]
        size = 0
        for count, entry in enumerate(entries_of(entries, self), 1):
            packed = recognition.pack_entry(entry)
            size += packed.ByteSize()
            check_write(count, size)
            if size > len(batches) * _BATCH_BYTES:
                batches.append(pb.UpsertRequest())
            batches[-1].entries.append(packed)
        return self._server.send("Upsert", iter(batches)).stored

    def delete(self, ids: Iterable[str]) -> int:
        """Return how many of the ids were there."""
        possible = [id for id in several(ids) if id == valid(id)]
        return self._server.call("Delete", pb.DeleteRequest(catalogue=self._name, ids=possible)).deleted

    def list_catalogues(self) -> list[str]:
        return list(self._server.call("ListCatalogues", pb.ListCataloguesRequest()).names)

    def create_catalogue(self, name: str, *, search_fields: Sequence[str] = ()) -> None:
        """Make an empty one in the server's data folder."""
        names = map(valid, several(search_fields))
        self._server.call("CreateCatalogue", pb.CreateCatalogueRequest(catalogue=valid(name), search_fields=names))

    def drop_catalogue(self, name: str) -> None:
        self._server.call("DropCatalogue", pb.DropCatalogueRequest(catalogue=valid(name)))

    def close(self) -> None:
        self._server.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


@contextlib.contextmanager
def _encodable() -> Iterator[None]:
    try:
        yield
    except (ValueError, TypeError) as error:
        raise UsageError(f"an option cannot be sent to a server: {error}") from None
