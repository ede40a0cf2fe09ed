"""The page's call that gives a whole catalogue as a file."""

import asyncio
import tempfile
from collections.abc import Iterator
from typing import TextIO

from aiohttp import web
from grpc import StatusCode

from phonodex.errors import UsageError
from phonodex.formats.export import write_entries
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.lmdb_file import storage_errors
from phonodex.lexicon.entry import Entry
from phonodex.server.calls import Call
from phonodex.server.methods.service import Service, idle
from phonodex.server.status import Refusal, cut_off
from phonodex.server.web.page.requests import catalogue_of

_TYPES = {"csv": "text/csv", "jsonl": "application/jsonl"}
_CHUNK_CHARACTERS = 1 << 18


async def export(service: Service, call: Call, request: web.Request) -> web.StreamResponse:
    """The file is written to disk first, so that memory stays flat and a failure is reported before any of it."""
    catalogue, format = await catalogue_of(service, call, request), request.query.get("format", "")
    if format not in _TYPES:
        raise UsageError(f'the format is "{format}"; use {" or ".join(_TYPES)}')
    if call.confidential and not call.may_write:
        raise Refusal(StatusCode.PERMISSION_DENIED, "an export holds the private fields. Use a token that may write.")
    with tempfile.TemporaryFile("w+", encoding="utf-8", newline="") as file:
        await service.keep_up(call, lambda: _write(catalogue, file, format, call))
        response = web.StreamResponse(headers={"Content-Type": f"{_TYPES[format]}; charset=utf-8"})
        try:
            await response.prepare(request)
            while chunk := await service.chores.run(lambda: file.read(_CHUNK_CHARACTERS).encode()):
                async with asyncio.timeout_at(service.idle_until()):
                    await response.write(chunk)
        except (TimeoutError, ConnectionError) as error:
            if request.transport:
                request.transport.abort()  # or the browser could save half a file as a whole one
            raise (idle(service.limits) if isinstance(error, TimeoutError) else cut_off()) from None
        return response


def _write(catalogue: Catalogue, file: TextIO, format: str, call: Call) -> None:
    def entries() -> Iterator[Entry]:
        for record in snapshot.records():
            call.check_cancelled()
            yield record.entry

    with catalogue.snapshot() as snapshot, storage_errors(catalogue.folder):
        write_entries(entries(), file, format)
        file.seek(0)
