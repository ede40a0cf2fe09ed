"""What the contract's methods share. Each runs on the event loop, and hands what blocks to a lane."""

import asyncio
import time
from collections.abc import Callable
from typing import Any, Protocol, TypeVar

from grpc import StatusCode

from phonodex.features.grammars.results import Understanding
from phonodex.features.spelling.options import SpellResult
from phonodex.features.transcription.options import Transcript
from phonodex.index.workers import cores
from phonodex.phonetic_pass.audio import Samples
from phonodex.search.models import Models
from phonodex.search.results import Result
from phonodex.server import limits as fixed
from phonodex.server import phonodex_pb2 as pb
from phonodex.server.calls import Call
from phonodex.server.lanes import Lane
from phonodex.server.messages.recordings import unpack_recording
from phonodex.server.metrics import Metrics
from phonodex.server.misses import MissKeeper
from phonodex.server.served import Served, ServedCatalogue
from phonodex.server.status import Refusal, busy

Outcome = TypeVar("Outcome")

_WRITE_THREADS = 2  # so that one long upsert does not hold up every other


class Requests(Protocol):
    async def read(self, until: float) -> Any:
        """Return the next message, or None once the client has closed its side. It may idle up to `until`."""


class Service:
    def __init__(self, served: Served, models: Models, limits: fixed.Limits, metrics: Metrics) -> None:
        self.served, self.limits = served, limits
        self.models, self.metrics = models, metrics
        workers = limits.workers or cores()
        self.capacity = workers + (fixed.QUEUE_PER_WORKER * workers if limits.queue is None else limits.queue)
        self.searches = Lane("search", workers)
        self.writes = Lane("write", _WRITE_THREADS)
        self.chores = Lane("chore", max(2, workers // 2))  # look-ups, and listening to streams
        self._upkeep = Lane("upkeep", 1)  # work on a whole catalogue, which may take minutes
        self._misses = MissKeeper()
        metrics.searches.set_function(lambda: self.searches.jobs)
        metrics.workers.set(workers)

    def close(self) -> None:
        for lane in (self.searches, self.writes, self.chores, self._upkeep):
            lane.close()
        self._misses.close()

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
            self.metrics.wait_seconds.observe(time.monotonic() - queued)
            return call.run(work)

        return await self.searches.run(when_its_turn_comes)

    async def search_and_write(self, call: Call, work: Callable[[], Outcome]) -> Outcome:
        """A write may wait long for the catalogue's lock, and must not hold a worker meanwhile."""
        self.served.check_writable()
        return await self.writes.run(lambda: call.run(work))

    async def write(self, work: Callable[[], Outcome]) -> Outcome:
        self.served.check_writable()
        return await self.writes.run(work)

    async def keep_up(self, call: Call, work: Callable[[], Outcome]) -> Outcome:
        """Do work on a whole catalogue, one job at a time, so that searches and small writes go on meanwhile."""
        if self._upkeep.jobs >= fixed.MAX_UPKEEP_JOBS:
            raise busy(f"{fixed.MAX_UPKEEP_JOBS} loads, exports and audits running or waiting")
        return await self._upkeep.run(lambda: call.run(work))

    def catalogue(self, call: Call, name: str) -> ServedCatalogue:
        catalogue = self.served.get(name)
        call.facts["catalogue"] = catalogue.name
        with catalogue.snapshot() as snapshot:
            call.confidential = bool(snapshot.settings.private_fields)
        return catalogue

    def samples(self, call: Call, recording: pb.Recording | pb.RecognizeRequest) -> Samples:
        samples = unpack_recording(recording, self.limits.max_audio_s)
        call.check_cancelled()
        return samples

    def note(self, call: Call, result: Result | Transcript | Understanding) -> None:
        call.note(result)
        self.metrics.recognised(result.status, result.timing_ms)
        if isinstance(result, Result) and not isinstance(result, SpellResult):
            self.keep_if_missed(call, result)

    def keep_if_missed(self, call: Call, result: Result, typed: str = "") -> None:
        if result.status == "no_match" and self.served.writable and (name := call.facts.get("catalogue")):
            self._misses.note(self.served.get(str(name)), result, call.request_id, typed)


def idle(limits: fixed.Limits) -> Refusal:
    message = f"the client was idle for {limits.idle_timeout_s:g} s, the server's limit. Keep sending, or end the call."
    return Refusal(StatusCode.DEADLINE_EXCEEDED, message)
