"""Asterisk's websocket. One lasts from SpeechCreate to SpeechDestroy, and carries audio during each SpeechBackground.

Nothing marks where that audio starts or stops, and Asterisk waits only a second for the answer to a request. So a
search runs beside the reading.
"""

import asyncio
import contextlib
import uuid
from functools import partial
from typing import Any, NamedTuple

from aiohttp import web

from phonodex.errors import PhonodexError, UsageError
from phonodex.phonetic_pass.audio.endpointer import LINGER_MS
from phonodex.phonetic_pass.audio.raw import WIDTHS
from phonodex.search import stream, stream_answers
from phonodex.search.clock import Clock
from phonodex.search.options import Options
from phonodex.search.results import Result
from phonodex.server import phonodex_pb2 as pb
from phonodex.server.asterisk.dialplan import Dialplan
from phonodex.server.calls import Call, Gate
from phonodex.server.messages import recognition
from phonodex.server.methods.service import Service
from phonodex.server.served import ServedCatalogue
from phonodex.server.status import refusal_for
from phonodex.server.web import json_form
from phonodex.server.web.sockets import Socket

_CODECS = {
    "slin": pb.AudioFormat(encoding=pb.ENCODING_PCM16, rate=8000),
    "slin16": pb.AudioFormat(encoding=pb.ENCODING_PCM16, rate=16000),
    "ulaw": pb.AudioFormat(encoding=pb.ENCODING_MULAW, rate=8000),
    "alaw": pb.AudioFormat(encoding=pb.ENCODING_ALAW, rate=8000),
}
_SILENCE = {"pcm16": b"\0", "mulaw": b"\xff", "alaw": b"\xd5"}
_MARGIN_S = 0.3  # of silence, past that which ends an utterance
_MOST_BYTES = 1 << 20  # of a message
_MOST_TEXT_CHARACTERS = 1 << 16


def routes(service: Service, gate: Gate) -> list[web.RouteDef]:
    async def connect(request: web.Request) -> web.StreamResponse:
        socket = Socket(service, ("speech_to_text",), _MOST_BYTES)
        return await socket.serve(gate, request, "Aeap", lambda call: _Session(service, call, socket).run())

    return [web.get("/v1/aeap", connect)]


class _Turn(NamedTuple):
    catalogue: ServedCatalogue
    options: Options
    settings: stream.StreamOptions
    listener: stream.Listener


class _Session:
    def __init__(self, service: Service, call: Call, socket: Socket) -> None:
        self._service, self._call, self._socket = service, call, socket
        self._dialplan = Dialplan()
        self._format: pb.AudioFormat | None = None
        self._turn: _Turn | None = None
        self._answering: asyncio.Task[bool] | None = None  # the search of the latest cut
        self._has_failed = False  # said once, and not for each frame that was on its way
        self._pause_at: float | None = None  # when the audio will count as having stopped
        self._idle_at = service.idle_until()

    async def run(self) -> None:
        try:
            while (data := await self._next()) is not None:
                if isinstance(data, str):
                    await self._reply(data)
                else:
                    await self._listen(data)
                if data:
                    self._idle_at = self._service.idle_until()
        finally:
            self._end_turn()

    async def _next(self) -> str | bytes | None:
        if (turn := self._turn) and self._pause_at:
            try:
                async with asyncio.timeout_at(self._pause_at):
                    return await self._socket.receive(self._idle_at)
            except TimeoutError:  # many telephones send nothing while nobody speaks
                if self._turn is turn:
                    await self._listen(_silence(turn.settings))
                self._pause_at = None
        while self._answering and not self._answering.done():  # one who waits for our answer is not idle
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(self._service.limits.idle_timeout_s / 2):
                    return await self._socket.receive(self._service.idle_until())
        return await self._socket.receive(self._idle_at)

    async def _reply(self, text: str) -> None:
        if len(text) > _MOST_TEXT_CHARACTERS:
            raise UsageError(f"a message of text has at most {_MOST_TEXT_CHARACTERS:,} characters")
        message = json_form.loads(text, "the message")
        if not isinstance(message, dict) or not message.keys() & {"request", "response"}:
            raise UsageError('a message must be a JSON object with "request" or "response". This is AEAP.')
        if "request" not in message:  # it has taken our results, and what audio came before that is left over
            self._end_turn()
            return
        try:
            answer = await self._obey(message)
        except PhonodexError as error:
            answer = {"error_msg": self._noted(error)}
        await self._socket.send({"response": message["request"], "id": message.get("id")} | answer)

    async def _obey(self, message: dict[str, Any]) -> dict[str, Any]:
        kind, params = message["request"], message.get("params")
        if kind == "get" and isinstance(params, list) and all(isinstance(name, str) for name in params):
            return {"params": {name: self._dialplan.get(name) for name in params}}
        if kind not in ("setup", "set"):
            raise UsageError('the request must be "setup", "set", or "get" with a list of names')
        answer = {"codecs": [{"name": self._choose(message.get("codecs"))}]} if kind == "setup" else {}
        self._end_turn()
        self._dialplan.set(params or {})
        try:
            await self._service.chores.run(self._check)
        except PhonodexError as error:
            self._dialplan.error = self._noted(error)
            raise
        self._dialplan.error = ""
        return answer

    def _check(self) -> None:
        """The catalogue may be named later."""
        config = self._dialplan.config(self._format or _CODECS["slin"])
        recognition.unpack_options(config.options)
        recognition.unpack_stream_options(config)
        if config.catalogue:
            self._service.catalogue(self._call, config.catalogue)

    def _new_turn(self, audio: pb.AudioFormat) -> _Turn:
        config = self._dialplan.config(audio)
        catalogue = self._service.catalogue(self._call, config.catalogue)
        settings = recognition.unpack_stream_options(config)
        return _Turn(catalogue, recognition.unpack_options(config.options), settings, stream.Listener(settings))

    def _choose(self, codecs: object) -> str:
        names = [str(one.get("name")) for one in codecs if isinstance(one, dict)] if isinstance(codecs, list) else []
        if (name := next((name for name in names if name in _CODECS), None)) is None:
            raise UsageError(f"the codec {', '.join(names)} is not known. In aeap.conf: codecs=!all,ulaw,alaw,slin")
        self._format = _CODECS[name]
        return name

    async def _listen(self, audio: bytes) -> None:
        if self._format is None:
            raise UsageError('audio came before a "setup" with a known codec')
        if self._has_failed:
            return
        if self._answering and self._answering.done():
            answered, self._answering = self._answering, None
            answered.result()
        if self._answering and self._turn is None:
            return
        try:
            if self._turn is None:
                self._turn = await self._service.chores.run(partial(self._new_turn, self._format))
            turn = self._turn
            for piece in stream.pieces(audio):
                for cut in await self._service.chores.run(partial(turn.listener.feed, piece)):
                    self._answering = asyncio.create_task(self._search(turn, cut, self._answering))
                    if not (cut.at_pause or cut.may_wait):
                        self._turn = None
                        return
        except PhonodexError as error:
            self._end_turn()
            self._has_failed = True
            await self._tell(None, self._noted(error))
            return
        self._pause_at = asyncio.get_running_loop().time() + turn.settings.end_silence_ms / 1000

    def _end_turn(self) -> None:
        """A late answer would be taken for the answer to the dialplan's next question."""
        if self._answering and not self._answering.cancel() and not self._answering.cancelled():
            self._answering.exception()
        self._turn = self._answering = None
        self._has_failed = False

    async def _answer(self, turn: _Turn, cut: stream.Cut) -> Result | None:
        service, call = self._service, self._call

        def search() -> Result | None:
            for result in stream_answers.answers(
                service.models, turn.catalogue, cut, turn.options, Clock(call.check_cancelled)
            ):
                service.note(call, result)
                return result
            return None

        return await service.search(call, search, admitted=True)

    async def _search(self, turn: _Turn, cut: stream.Cut, earlier: asyncio.Task[bool] | None) -> bool:
        """Whether the turn has had its answer. A pause may give none."""
        if earlier and await earlier:
            return True
        try:
            result, error = await self._answer(turn, cut), ""
        except PhonodexError as fault:
            result, error = None, self._noted(fault)
        if (cut.at_pause or cut.may_wait) and not (result or error):
            return False
        self._turn = None
        await self._tell(result, error)
        return True

    async def _tell(self, result: Result | None, error: str) -> None:
        self._dialplan.heard(result, error)
        results, self._idle_at = self._dialplan.results(), self._service.idle_until()
        await self._socket.send({"request": "set", "id": str(uuid.uuid4()), "params": {"results": results}})

    def _noted(self, error: PhonodexError) -> str:
        refusal = refusal_for(error)
        self._call.facts["fault"], self._call.private["error"] = refusal.kind, str(refusal)
        return str(refusal)


def _silence(settings: stream.StreamOptions) -> bytes:
    encoding, seconds = str(settings.encoding), (settings.end_silence_ms + LINGER_MS) / 1000 + _MARGIN_S
    return _SILENCE[encoding] * (WIDTHS[encoding] * settings.channels * round(seconds * (settings.rate or 0)))
