"""Reading what an HTTP request carries, within the server's limits of size and time."""

import asyncio
import contextlib
from collections.abc import AsyncIterator
from typing import Any
from urllib.parse import parse_qsl, unquote_to_bytes

from aiohttp import BodyPartReader, web
from aiohttp.http import HttpProcessingError
from google.protobuf.message_factory import GetMessageClass

from phonodex.errors import UsageError
from phonodex.server.limits import MAX_MESSAGE_BYTES
from phonodex.server.methods.service import Service, idle
from phonodex.server.web import json_form, parameters
from phonodex.server.web.parameters import Parameter

OF_THE_CALL = ("timeout_s", "token")  # parameters of a URL that are no part of the request
SHORT_BYTES = 1 << 14  # more JSON than this is read or written off the event loop
_MOST_PARTS = 2000
_CHUNK_BYTES = 1 << 16


@contextlib.asynccontextmanager
async def _reading(service: Service, request: web.Request) -> AsyncIterator[None]:
    if request.headers.get("Content-Encoding", "identity") != "identity":
        raise UsageError("the server takes no Content-Encoding. Send the body as it is.")
    try:
        async with asyncio.timeout_at(service.idle_until()):
            yield
    except TimeoutError:
        raise idle(service.limits) from None
    except (ValueError, AssertionError, RuntimeError, LookupError, HttpProcessingError, web.RequestPayloadError):
        raise UsageError(f"the body is not valid {request.content_type}, or is cut short. Check the client.") from None


async def body_of(service: Service, request: web.Request, most_bytes: int) -> bytes | None:
    """Return the body, or None if it is too long."""
    body = bytearray()
    async with _reading(service, request):
        while max(len(body), request.content_length or 0) <= most_bytes:
            if not (part := await request.content.readany()):
                return bytes(body)
            body += part
    return None


def _too_large() -> UsageError:
    return UsageError(f"the request is larger than the limit of {MAX_MESSAGE_BYTES >> 20} MiB. Cut or split it.")


def check_url(request: web.Request) -> None:
    """Refuse a query that is not UTF-8, whose bytes aiohttp would turn into U+FFFD."""
    for pair in request.raw_path.partition("?")[2].split("&"):
        try:
            unquote_to_bytes(pair.encode(errors="surrogateescape")).decode()
        except UnicodeError:
            name = ascii(pair.partition("=")[0][:40])[1:-1]
            raise UsageError(f'"{name}" in the URL is not UTF-8. Encode it as UTF-8, in which é is %C3%A9.') from None


def in_url(request: web.Request) -> list[Parameter]:
    check_url(request)
    return [Parameter(name, value) for name, value in request.query.items() if name not in OF_THE_CALL]


async def form_of(service: Service, request: web.Request) -> list[Parameter]:
    if (request.content_length or 0) > MAX_MESSAGE_BYTES:
        raise _too_large()
    form: list[Parameter] = []
    async with _reading(service, request):
        async for part in await request.multipart():
            if not isinstance(part, BodyPartReader) or not part.name or len(form) == _MOST_PARTS:
                raise UsageError(f"a form takes up to {_MOST_PARTS:,} parts, each named and not nested")
            data = bytearray()
            while not part.at_eof():
                data += await part.read_chunk(_CHUNK_BYTES)
                if request.content.total_bytes > MAX_MESSAGE_BYTES:
                    raise _too_large()
            value: str | bytes = bytes(data)
            if part.filename is None:  # it may still be a recording
                with contextlib.suppress(UnicodeError, LookupError):
                    value = data.decode(part.get_charset("utf-8"))
            form.append(Parameter(part.name, value, part.filename))
    return form


async def request_of(service: Service, request: web.Request, descriptor: Any) -> Any:
    """Build a request from the URL's parameters and a body, which is JSON, a form, or the audio alone."""
    given, kind, document = in_url(request), request.content_type, b""
    if kind == "multipart/form-data":
        given += await form_of(service, request)
    elif (body := await body_of(service, request, MAX_MESSAGE_BYTES)) is None:
        raise _too_large()
    # curl calls every body a form unless it is told otherwise.
    elif kind.endswith("json") or (not kind.startswith("audio/") and _looks_like_json(body)):
        document = body
    elif body and "file" in parameters.paths(descriptor):
        given.insert(0, Parameter("file", body, ""))
    else:
        given += _url_encoded(body)
    return await built(service, descriptor, given, document)


async def built(service: Service, descriptor: Any, given: list[Parameter], document: bytes = b"") -> Any:
    def build() -> Any:
        message = GetMessageClass(descriptor)()
        if document:
            json_form.merge(message, json_form.loads(document, "the body"))
        parameters.apply(message, given)
        return message

    size = len(document) + sum(len(one.value) for one in given if one.name != "file")
    return await service.chores.run(build) if size > SHORT_BYTES else build()


def _looks_like_json(body: bytes) -> bool:
    return b"".join(body[:64].split()).startswith((b'{"', b"{}"))


def _url_encoded(body: bytes) -> list[Parameter]:
    try:
        pairs = parse_qsl(body.decode(), keep_blank_values=True, errors="strict", max_num_fields=_MOST_PARTS)
    except ValueError:
        raise UsageError("the body is neither a JSON object nor a form in UTF-8. Check its Content-Type.") from None
    return [Parameter(*pair) for pair in pairs]
