"""The contract's methods under /v1: JSON for those with one answer, and a websocket for those that stream."""

import re
from functools import partial
from typing import Any

from aiohttp import web
from google.protobuf.message_factory import GetMessageClass

from phonodex.errors import UsageError
from phonodex.server.calls import Gate
from phonodex.server.methods.dispatch import SERVICE, respond
from phonodex.server.methods.service import Service
from phonodex.server.scopes import only_looks_up
from phonodex.server.status import cut_off
from phonodex.server.web import bodies, json_form, parameters, site
from phonodex.server.web.sockets import Socket


def path_of(method: Any) -> str:
    return "/v1/" + re.sub(r"(?<=.)(?=[A-Z])", "-", method.name).lower()


def routes(service: Service, gate: Gate) -> list[web.RouteDef]:
    found = []
    for method in SERVICE.methods:
        handler = partial(_stream if method.server_streaming else _answer, service, gate, method)
        if not method.server_streaming:
            found.append(web.post(path_of(method), handler))
        if method.server_streaming or only_looks_up(method.name):
            found.append(web.get(path_of(method), handler))
    return found


class _OneRequest:
    def __init__(self, service: Service, request: web.Request, method: Any) -> None:
        self._unread = [partial(bodies.request_of, service, request, method.input_type)]

    async def read(self, until: float) -> Any:
        return await self._unread.pop()() if self._unread else None


async def _answer(service: Service, gate: Gate, method: Any, request: web.Request) -> web.Response:
    async with site.admitted(gate, request, method.name) as call:
        response = await respond(service, gate, call, _OneRequest(service, request, method))
        return site.json_response(await written(service, response))


async def written(service: Service, response: Any) -> dict[str, Any]:
    write = partial(json_form.to_json, response)
    return await service.chores.run(write) if response.ByteSize() > bodies.SHORT_BYTES else write()


class _Messages:
    """Text is a request as JSON, or {"end": true}, and bytes are audio. The URL's parameters join the config."""

    def __init__(self, service: Service, socket: Socket, request: web.Request, method: Any) -> None:
        self._service, self._socket, self._in_url = service, socket, bodies.in_url(request)
        self._request: Any = GetMessageClass(method.input_type)
        self._started = False
        self._held: list[Any] = []

    async def read(self, until: float) -> Any:
        if self._held:
            return self._held.pop()
        if (data := await self._socket.receive(until)) is None:
            raise cut_off()
        if isinstance(data, bytes):
            request = self._request(audio=data)
        else:
            request = await self._service.chores.run(partial(self._parsed, data))
        if not self._started:
            self._started = True
            if request is None or not request.HasField("config"):
                self._held.append(request)
                request = self._request(config={})
            parameters.apply(request.config, self._in_url)
        return request

    def _parsed(self, text: str) -> Any:
        given = json_form.loads(text, "the message")
        if given == {"end": True}:
            return None
        if not isinstance(given, dict) or list(given) not in (["config"], ["audio"]):
            raise UsageError('send {"config": {...}} first, then audio as binary messages, and then {"end": true}')
        return json_form.from_json(self._request.DESCRIPTOR, given)

    async def send(self, response: Any) -> None:
        await self._socket.send(await written(self._service, response))


async def _stream(service: Service, gate: Gate, method: Any, request: web.Request) -> web.StreamResponse:
    socket = Socket(service)
    messages = _Messages(service, socket, request, method)
    return await socket.serve(gate, request, method.name, lambda call: respond(service, gate, call, messages))
