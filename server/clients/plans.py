"""Each call of a client, as what to send and how to read the answer. The two clients differ only in how they wait."""

import contextlib
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Generic, NamedTuple, TypeVar

from phonodex.errors import UsageError
from phonodex.features.audit.results import Audit
from phonodex.features.enrolment.options import Enrolment, EnrolmentOptions, read_takes
from phonodex.features.feedback.results import Confirmation, Lesson
from phonodex.features.grammars.grammar import Grammar, as_grammar
from phonodex.features.grammars.results import Understanding
from phonodex.features.linking.results import Linked
from phonodex.features.spelling.options import SpellOptions, SpellResult
from phonodex.features.spelling.recordings import read_spelt
from phonodex.features.transcription.options import TranscribeOptions, Transcript
from phonodex.lexicon.arguments import as_builtin
from phonodex.lexicon.entry import Entry
from phonodex.search.inputs import Audio, several
from phonodex.search.options import Options, alternatives_of
from phonodex.search.results import Info, Result
from phonodex.search.stream import StreamOptions, StreamResult
from phonodex.server import phonodex_pb2 as pb
from phonodex.server.limits import MAX_MESSAGE_BYTES, check_write
from phonodex.server.messages import links, names, recognition, sentences, upkeep
from phonodex.server.messages.recordings import pack_recording
from phonodex.server.messages.wire import valid

Answer = TypeVar("Answer")

_BATCH_BYTES = 1 << 18


class Plan(NamedTuple, Generic[Answer]):
    method: str
    request: Any  # a stream's first message; of an upsert, all its messages
    read: Callable[[Any], Answer]


class Plans:
    def __init__(self, catalogue: str | None) -> None:
        self._name = valid(catalogue or "")

    def recognize(self, audio: Audio, options: Options, rate: int | None) -> Plan[Result]:
        with _encodable():
            packed = recognition.pack_options(options)
        recording = {field.name: value for field, value in pack_recording(audio, rate).ListFields()}
        return Plan("Recognize", pb.RecognizeRequest(catalogue=self._name, options=packed, **recording), _result)

    def stream(self, options: Options, settings: StreamOptions) -> Plan[StreamResult]:
        with _encodable():
            config = pb.StreamingConfig(
                catalogue=self._name,
                options=recognition.pack_options(options),
                **recognition.pack_stream_options(settings),
            )
        return Plan("StreamingRecognize", pb.StreamingRecognizeRequest(config=config), recognition.unpack_stream_result)

    def query(self, text: str | Sequence[str] | None, options: Options, phones: str | None) -> Plan[Result]:
        given = alternatives_of(text, phones)
        texts = [Entry(one, id="-").text if one.strip() else "" for one in given or ()]  # refused as they are locally
        with _encodable():
            request = pb.QueryRequest(
                catalogue=self._name,
                text=None if given is None else next(iter(texts), ""),
                alternatives=texts[1:],
                phones=phones and valid(phones),
                options=recognition.pack_options(options),
            )
        return Plan("Query", request, _result)

    def transcribe(self, options: TranscribeOptions, settings: StreamOptions) -> Plan[Transcript]:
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
        return Plan("StreamingTranscribe", first, lambda answer: sentences.unpack_transcript(answer.transcript))

    def link(self, text: str | None, options: Options, audio: Audio | None, rate: int | None) -> Plan[Linked]:
        if not isinstance(text, str | None):
            raise UsageError(f"the transcript must be a string, not {type(text).__name__}; give a file's content")
        recording = None if audio is None else pack_recording(audio, rate)
        with _encodable():
            packed = recognition.pack_options(options)
            request = pb.LinkRequest(catalogue=self._name, text=text, recording=recording, options=packed)
        if request.ByteSize() > MAX_MESSAGE_BYTES:
            raise UsageError(f"the request is larger than a server's limit of {MAX_MESSAGE_BYTES >> 20} MiB. Split it.")
        return Plan("Link", request, links.unpack_linked)

    def understand(
        self, audio: Audio, grammar: Grammar | str | os.PathLike[str], options: Options, rate: int | None, method: str
    ) -> Plan[Understanding]:
        grammar, recording = as_grammar(grammar), pack_recording(audio, rate)
        with _encodable():
            request = pb.UnderstandRequest(
                catalogue=self._name,
                recording=recording,
                grammar=sentences.pack_grammar(grammar),
                options=recognition.pack_options(options),
                method=sentences.pack_understand_method(method),
            )
        return Plan("Understand", request, sentences.unpack_understanding)

    def spell(
        self, audio: Audio, options: Options, settings: SpellOptions, said: Audio | None, rate: int | None
    ) -> Plan[SpellResult]:
        letters, name = read_spelt(audio, said, rate, pack_recording)
        with _encodable():
            request = pb.SpellRequest(
                catalogue=self._name,
                recording=letters,
                said=name,
                options=recognition.pack_options(options),
                settings=names.pack_spell_options(settings),
            )
        return Plan("Spell", request, names.unpack_spell_result)

    def enroll(
        self, takes: Iterable[Audio], options: EnrolmentOptions, id: str | None, text: str | None, rate: int | None
    ) -> Plan[Enrolment]:
        recordings = read_takes(takes, lambda audio: pack_recording(audio, rate))
        with _encodable():
            packed = names.pack_enrolment_options(options)
            request = pb.EnrollRequest(catalogue=self._name, takes=recordings, id=id, text=text, options=packed)
        return Plan("Enroll", request, names.unpack_enrolment)

    def audit(self, limit: int | None) -> Plan[Audit]:
        with _encodable():
            return Plan("Audit", pb.AuditRequest(catalogue=self._name, limit=as_builtin(limit)), upkeep.unpack_audit)

    def confirm(self, state: str, id: str) -> Plan[Confirmation]:
        if state == "":
            raise UsageError("the state is empty. A server sends one only under `require`, `after` or `state=True`.")
        with _encodable():
            request = pb.ConfirmRequest(catalogue=self._name, state=state, id=id)
        return Plan("Confirm", request, upkeep.unpack_confirmation)

    def lessons(self, id: str | None) -> Plan[list[Lesson]]:
        with _encodable():
            request = pb.ListLessonsRequest(catalogue=self._name, id=id)
        return Plan("ListLessons", request, lambda answer: [*map(upkeep.unpack_lesson, answer.lessons)])

    def undo_lesson(self, lesson: str) -> Plan[Lesson]:
        with _encodable():
            request = pb.UndoLessonRequest(catalogue=self._name, lesson=lesson)
        return Plan("UndoLesson", request, lambda answer: upkeep.unpack_lesson(answer.lesson))

    def info(self) -> Plan[Info]:
        request = pb.GetCatalogueRequest(catalogue=self._name)
        return Plan("GetCatalogue", request, lambda answer: recognition.unpack_info(answer.catalogue))

    def get(self, id: str) -> Plan[Entry | None]:
        def read(answer: pb.GetEntryResponse) -> Entry | None:
            return recognition.unpack_entry(answer.entry) if answer.HasField("entry") else None

        return Plan("GetEntry", pb.GetEntryRequest(catalogue=self._name, id=id if id == valid(id) else ""), read)

    def page(self, after: str) -> Plan[tuple[list[Entry], bool]]:
        """Plan the call for a page, which gives its entries and whether more follow."""
        request = pb.ListEntriesRequest(catalogue=self._name, after=valid(after))
        return Plan("ListEntries", request, lambda page: (list(map(recognition.unpack_entry, page.entries)), page.more))

    def upsert(self, entries: Iterable[Entry], drop_enrolments: bool) -> Plan[int]:
        batches = [pb.UpsertRequest(catalogue=self._name, drop_enrolments=bool(drop_enrolments))]
        size = 0
        for count, entry in enumerate(entries, 1):
            packed = recognition.pack_entry(entry)
            size += packed.ByteSize()
            check_write(count, size)
            if size > len(batches) * _BATCH_BYTES:
                batches.append(pb.UpsertRequest())
            batches[-1].entries.append(packed)
        return Plan("Upsert", iter(batches), lambda answer: answer.stored)

    def delete(self, ids: Iterable[str]) -> Plan[int]:
        possible = [id for id in several(ids) if id == valid(id)]
        return Plan("Delete", pb.DeleteRequest(catalogue=self._name, ids=possible), lambda answer: answer.deleted)

    def list_catalogues(self) -> Plan[list[str]]:
        return Plan("ListCatalogues", pb.ListCataloguesRequest(), lambda answer: list(answer.names))

    def create_catalogue(
        self,
        name: str,
        search_fields: Sequence[str],
        private_fields: Sequence[str],
        date_order: str | None,
        language: str | None,
        carriers: Sequence[str],
    ) -> Plan[None]:
        request = pb.CreateCatalogueRequest(
            catalogue=valid(name),
            search_fields=map(valid, several(search_fields)),
            private_fields=map(valid, several(private_fields)),
            date_order=date_order and valid(date_order),
            language=language and valid(language),
            carriers=map(valid, several(carriers)),
        )
        return Plan("CreateCatalogue", request, lambda _: None)

    def drop_catalogue(self, name: str) -> Plan[None]:
        return Plan("DropCatalogue", pb.DropCatalogueRequest(catalogue=valid(name)), lambda _: None)


def _result(answer: pb.RecognizeResponse | pb.QueryResponse) -> Result:
    return recognition.unpack_result(answer.result)


@contextlib.contextmanager
def _encodable() -> Iterator[None]:
    try:
        yield
    except (ValueError, TypeError) as error:
        raise UsageError(f"an option cannot be sent to a server: {error}") from None
