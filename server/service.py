"""The methods of the contract. Each runs on the event loop, and hands what blocks to a lane."""

import asyncio
import itertools
import time
from collections.abc import Awaitable, Callable
from functools import partial
from typing import Any, Protocol, TypeVar

from grpc import StatusCode

from phonodex import search, stream
from phonodex.errors import UsageError
from phonodex.index.catalogue import pronounced
from phonodex.index.records import Record
from phonodex.index.workers import cores
from phonodex.local import describe, query_ways
from phonodex.options import Options
from phonodex.phonetic_pass.audio import Samples, decode_raw, read_audio
from phonodex.phonetic_pass.audio.raw import WIDTHS
from phonodex.phonetic_pass.audio.samples import check_layout, check_length
from phonodex.results import Result
from phonodex.server import limits as fixed
from phonodex.server import messages
from phonodex.server import phonodex_pb2 as pb
from phonodex.server.calls import Call
from phonodex.server.lanes import Lane
from phonodex.server.metrics import Metrics
from phonodex.server.served import Served, ServedCatalogue
from phonodex.server.status import Refusal, busy

Outcome = TypeVar("Outcome")

_WRITE_THREADS = 2  # so that one long upsert does not hold up every other
_PRONOUNCED_AT_ONCE = 500


class Requests(Protocol):
    async def read(self, until: float) -> Any:
        """The next message, or None once the client has closed its side. `until` is when it has idled too long."""


class Service:
    def __init__(self, served: Served, models: search.Models, limits: fixed.Limits, metrics: Metrics) -> None:
        self.served, self.limits = served, limits
        self._models, self._metrics = models, metrics
        workers = limits.workers or cores()
        self.capacity = workers + (fixed.QUEUE_PER_WORKER * workers if limits.queue is None else limits.queue)
        self.searches = Lane("search", workers)
        self._writes = Lane("write", _WRITE_THREADS)
        self._chores = Lane("chore", max(2, workers // 2))  # look-ups, and listening to streams
        metrics.searches.set_function(lambda: self.searches.jobs)
        metrics.workers.set(workers)

    def close(self) -> None:
        for lane in (self.searches, self._writes, self._chores):
            lane.close()

    def idle_until(self) -> float:
        return asyncio.get_running_loop().time() + self.limits.idle_timeout_s

    def check_capacity(self) -> None:
        if self.searches.jobs >= self.capacity:
            raise busy(f"{self.capacity} searches running or waiting")

    async def search(self, call: Call, work: Callable[[], Outcome], *, admitted: bool = False) -> Outcome:
        if not admitted:
            self.check_capacity()
        queued = time.monotonic()

        def when_its_turn_comes() -> Outcome:
            self._metrics.wait_seconds.observe(time.monotonic() - queued)
            call.go_on()
            return work()

        return await self.searches.run(when_its_turn_comes)

    def hear(self, call: Call, request: pb.RecognizeRequest) -> tuple[Samples, Result]:
        """The work of Recognize, for a worker."""
        clock = search.Clock(call.go_on)
        catalogue, options = self._catalogue(call, request.catalogue), messages.unpack_options(request.options)
        samples = self._samples(request)
        call.go_on()
        result = search.recognize(self._models, catalogue, samples, options, clock)
        self._note(call, result)
        return samples, result

    async def recognize(self, call: Call, request: pb.RecognizeRequest) -> pb.RecognizeResponse:
        result = await self.search(call, lambda: messages.pack_result(self.hear(call, request)[1]))
        return pb.RecognizeResponse(result=result)

    async def query(self, call: Call, request: pb.QueryRequest) -> pb.QueryResponse:
        def work() -> pb.QueryResponse:
            clock = search.Clock(call.go_on)
            catalogue, options = self._catalogue(call, request.catalogue), messages.unpack_options(request.options)
            ways = query_ways(
                request.text if request.HasField("text") else None,
                request.phones if request.HasField("phones") else None,
            )
            result = search.query(catalogue, request.text, ways, options, clock)
            call.note(result)
            return pb.QueryResponse(result=messages.pack_result(result))

        return await self.search(call, work)

    async def streaming_recognize(
        self, call: Call, requests: Requests, send: Callable[[pb.StreamingRecognizeResponse], Awaitable[None]]
    ) -> None:
        first = await requests.read(self.idle_until())
        if first is None or not first.HasField("config"):
            raise UsageError("a stream must start with its config")
        settings = messages.unpack_stream_options(first.config)
        catalogue, options = await self._chores.run(
            lambda: (self._catalogue(call, first.config.catalogue), messages.unpack_options(first.config.options))
        )
        listener = stream.Listener(settings, fixed.MAX_MESSAGE_BYTES)

        def recognize(samples: Samples, options: Options) -> Result:
            return search.recognize(self._models, catalogue, samples, options, search.Clock(call.go_on))

        async def answer(cuts: list[stream.Cut]) -> None:
            for cut in cuts:
                # A caller who has spoken is never refused, so a final waits its turn. An interim takes only idle time.
                if cut.reason is None and self.searches.jobs >= self.searches.threads:
                    continue
                work = partial(stream.answer, cut, options, recognize, self.limits.max_audio_s)
                if result := await self.search(call, work, admitted=True):
                    if result.final:
                        self._note(call, result)
                    await send(messages.pack_stream_result(result))

        until = self.idle_until()
        while (request := await requests.read(until)) is not None:
            if request.HasField("config"):
                raise UsageError("a stream has one config, in its first message. Start another stream for another.")
            for piece in stream.pieces(request.audio):
                await answer(await self._chores.run(partial(listener.feed, piece)))
                until = self.idle_until()
        await answer(await self._chores.run(listener.finish))

    async def upsert(self, call: Call, requests: Requests) -> pb.UpsertResponse:
        self.served.check_writable()
        batches: list[pb.UpsertRequest] = []
        name, count, size = None, 0, 0
        until = self.idle_until()
        while (batch := await requests.read(until)) is not None:
            if name is None:
                name = batch.catalogue
                await self._chores.run(partial(self._catalogue, call, name))  # refused before the rest is sent
            elif batch.catalogue not in ("", name):
                raise UsageError("one upsert changes one catalogue. Name it in the first message only.")
            count, size = count + len(batch.entries), size + batch.ByteSize()
            fixed.check_write(count, size)
            if batch.entries:
                batches.append(batch)
                until = self.idle_until()
        return await self.store(call, name or "", batches)

    async def store(self, call: Call, name: str, batches: list[pb.UpsertRequest]) -> pb.UpsertResponse:
        def work() -> int:
            catalogue = self._catalogue(call, name)
            given = itertools.chain.from_iterable(batch.entries for batch in batches)
            records: list[Record] = []
            while some := list(itertools.islice(given, _PRONOUNCED_AT_ONCE)):
                records += pronounced(messages.unpack_entries(some, "entry", len(records) + 1))
                call.go_on()
            catalogue.store(records)
            return len(records)

        call.facts["entries"] = stored = await self._write(work)
        return pb.UpsertResponse(stored=stored)

    async def delete(self, call: Call, request: pb.DeleteRequest) -> pb.DeleteResponse:
        fixed.check_write(len(request.ids), 0)
        deleted = await self._write(lambda: self._catalogue(call, request.catalogue).delete(request.ids))
        call.facts["entries"] = deleted
        return pb.DeleteResponse(deleted=deleted)

    async def get_entry(self, call: Call, request: pb.GetEntryRequest) -> pb.GetEntryResponse:
        def work() -> pb.GetEntryResponse:
            with self._catalogue(call, request.catalogue).snapshot() as snapshot:
                number = snapshot.number_of(request.id)
                entry = None if number is None else messages.pack_entry(snapshot.record(number).entry)
            return pb.GetEntryResponse(entry=entry)

        return await self._chores.run(work)

    async def list_entries(self, call: Call, request: pb.ListEntriesRequest) -> pb.ListEntriesResponse:
        def work() -> pb.ListEntriesResponse:
            most = min(request.page_size or fixed.MAX_PAGE_ENTRIES, fixed.MAX_PAGE_ENTRIES)
            page: list[pb.Entry] = []
            size = 0
            with self._catalogue(call, request.catalogue).snapshot() as snapshot:
                for record in snapshot.records(request.after):
                    if len(page) == most or size >= fixed.PAGE_BYTES:
                        return pb.ListEntriesResponse(entries=page, more=True)
                    page.append(messages.pack_entry(record.entry))
                    size += page[-1].ByteSize()
            return pb.ListEntriesResponse(entries=page)

        return await self._chores.run(work)

    async def get_catalogue(self, call: Call, request: pb.GetCatalogueRequest) -> pb.GetCatalogueResponse:
        info = await self._chores.run(lambda: describe(self._catalogue(call, request.catalogue)))
        return pb.GetCatalogueResponse(catalogue=messages.pack_info(info))

    async def list_catalogues(self, call: Call, request: pb.ListCataloguesRequest) -> pb.ListCataloguesResponse:
        return pb.ListCataloguesResponse(names=await self._chores.run(self.served.names))

    async def create_catalogue(self, call: Call, request: pb.CreateCatalogueRequest) -> pb.CreateCatalogueResponse:
        await self._write(lambda: self.served.create(request.catalogue))
        call.facts["catalogue"] = request.catalogue
        return pb.CreateCatalogueResponse()

    async def drop_catalogue(self, call: Call, request: pb.DropCatalogueRequest) -> pb.DropCatalogueResponse:
        await self._write(lambda: self.served.drop(request.catalogue))
        call.facts["catalogue"] = request.catalogue
        return pb.DropCatalogueResponse()

    async def _write(self, work: Callable[[], Outcome]) -> Outcome:
        self.served.check_writable()
        return await self._writes.run(work)

    def _catalogue(self, call: Call, name: str) -> ServedCatalogue:
        catalogue = self.served.get(name)
        call.facts["catalogue"] = catalogue.name
        return catalogue

    def _samples(self, request: pb.RecognizeRequest) -> Samples:
        encoding, rate, channels = messages.unpack_format(request.format)
        audio, most_s = request.audio, self.limits.max_audio_s
        if encoding is None or rate is None:
            return read_audio(audio, name=f"audio.{request.file_extension.lstrip('.')}", max_seconds=most_s)
        check_layout(rate, channels)
        check_length(len(audio) // (WIDTHS[encoding] * channels), rate, channels, most_s)
        return decode_raw(audio, encoding, rate, channels)

    def _note(self, call: Call, result: Result) -> None:
        call.note(result)
        self._metrics.recognised(result)


def idle(limits: fixed.Limits) -> Refusal:
    message = f"the client was idle for {limits.idle_timeout_s:g} s, the server's limit. Keep sending, or end the call."
    return Refusal(StatusCode.DEADLINE_EXCEEDED, message)
