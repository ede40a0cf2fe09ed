"""`Client` for asyncio."""

import asyncio
import os
from collections.abc import AsyncIterator, Iterable, Sequence
from contextlib import aclosing
from functools import partial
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
from phonodex.search.stream import StreamOptions, StreamResult
from phonodex.server.access import Tls
from phonodex.server.clients.async_connection import AsyncChunks, AsyncConnection
from phonodex.server.clients.client import Client, File
from phonodex.server.clients.plans import Plan, Plans

_DEFAULTS, _STREAM_DEFAULTS = Options(), StreamOptions()
_TRANSCRIBE_DEFAULTS, _ENROLMENT_DEFAULTS, _SPELL_DEFAULTS = TranscribeOptions(), EnrolmentOptions(), SpellOptions()


class AsyncClient:
    """This has the arguments, methods, results and errors of `Client`, for one event loop.

    Cancelling a call stops the server's work on it. A stream's chunks may come from an asynchronous iterable.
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
        self._server = AsyncConnection(address, token, Tls.of_client(tls, tls_cert, tls_key, tls_ca), timeout_s)
        files = {"tls_ca": tls_ca, "tls_cert": tls_cert, "tls_key": tls_key}
        self._blocking = partial(Client, address, catalogue, token=token, tls=tls, timeout_s=timeout_s, **files)

    async def recognize(self, audio: Audio, options: Options = _DEFAULTS, *, rate: int | None = None) -> Result:
        return await self._server.call(await asyncio.to_thread(self._plans.recognize, audio, options, rate))

    async def stream(
        self, chunks: AsyncChunks, options: Options = _DEFAULTS, settings: StreamOptions = _STREAM_DEFAULTS
    ) -> AsyncIterator[StreamResult]:
        async with aclosing(self._server.stream(self._plans.stream(options, settings), chunks)) as answers:
            async for answer in answers:
                yield answer

    async def query(
        self, text: str | Sequence[str] | None = None, options: Options = _DEFAULTS, *, phones: str | None = None
    ) -> Result:
        return await self._server.call(self._plans.query(text, options, phones))

    async def transcribe(
        self, audio: Audio, options: TranscribeOptions = _TRANSCRIBE_DEFAULTS, *, rate: int | None = None
    ) -> Transcript:
        chunks = await asyncio.to_thread(as_stream, audio, rate)
        plan = self._plans.transcribe(options, _STREAM_DEFAULTS)
        return joined([one async for one in self._server.stream(plan, chunks, live=False)], options.top)

    async def transcribe_stream(
        self,
        chunks: AsyncChunks,
        options: TranscribeOptions = _TRANSCRIBE_DEFAULTS,
        settings: StreamOptions = _STREAM_DEFAULTS,
    ) -> AsyncIterator[Transcript]:
        async with aclosing(self._server.stream(self._plans.transcribe(options, settings), chunks)) as answers:
            async for answer in answers:
                yield answer

    async def link(
        self,
        text: str | None = None,
        options: Options = _DEFAULTS,
        audio: Audio | None = None,
        *,
        rate: int | None = None,
    ) -> Linked:
        return await self._server.call(await asyncio.to_thread(self._plans.link, text, options, audio, rate))

    async def understand(
        self,
        audio: Audio,
        grammar: Grammar | str | os.PathLike[str],
        options: Options = _DEFAULTS,
        *,
        rate: int | None = None,
        method: str = "full",
    ) -> Understanding:
        return await self._server.call(
            await asyncio.to_thread(self._plans.understand, audio, grammar, options, rate, method)
        )

    async def spell(
        self,
        audio: Audio,
        options: Options = _DEFAULTS,
        settings: SpellOptions = _SPELL_DEFAULTS,
        *,
        said: Audio | None = None,
        rate: int | None = None,
    ) -> SpellResult:
        return await self._server.call(await asyncio.to_thread(self._plans.spell, audio, options, settings, said, rate))

    async def enroll(
        self,
        takes: Iterable[Audio],
        options: EnrolmentOptions = _ENROLMENT_DEFAULTS,
        *,
        id: str | None = None,
        text: str | None = None,
        rate: int | None = None,
    ) -> Enrolment:
        return await self._server.call(await asyncio.to_thread(self._plans.enroll, takes, options, id, text, rate))

    async def audit(self, limit: int | None = None) -> Audit:
        return await self._server.call(self._plans.audit(limit))

    async def confirm(self, state: str, id: str) -> Confirmation:
        return await self._server.call(self._plans.confirm(state, id))

    async def lessons(self, id: str | None = None) -> list[Lesson]:
        return await self._server.call(self._plans.lessons(id))

    async def undo_lesson(self, lesson: str) -> Lesson:
        return await self._server.call(self._plans.undo_lesson(lesson))

    async def info(self) -> Info:
        return await self._server.call(self._plans.info())

    async def get(self, id: str) -> Entry | None:
        return await self._server.call(self._plans.get(id))

    async def entries(self, *, after: str = "") -> AsyncIterator[Entry]:
        while True:
            page, more = await self._server.call(self._plans.page(after))
            for entry in page:
                yield entry
            if not more:
                return
            after = page[-1].id

    async def upsert(self, entries: Entries, *, drop_enrolments: bool = False) -> int:
        def plan() -> Plan[int]:
            with self._blocking() as client:  # a file's reader looks up the entries that are stored
                return self._plans.upsert(entries_of(entries, client), drop_enrolments)

        return await self._server.call(await asyncio.to_thread(plan))

    async def delete(self, ids: Iterable[str]) -> int:
        return await self._server.call(self._plans.delete(ids))

    async def list_catalogues(self) -> list[str]:
        return await self._server.call(self._plans.list_catalogues())

    async def create_catalogue(
        self,
        name: str,
        *,
        search_fields: Sequence[str] = (),
        private_fields: Sequence[str] = (),
        date_order: str | None = None,
        language: str | None = None,
        carriers: Sequence[str] = (),
    ) -> None:
        await self._server.call(
            self._plans.create_catalogue(name, search_fields, private_fields, date_order, language, carriers)
        )

    async def drop_catalogue(self, name: str) -> None:
        await self._server.call(self._plans.drop_catalogue(name))

    async def close(self) -> None:
        await self._server.close()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self.close()
