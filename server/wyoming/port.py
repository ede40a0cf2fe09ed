"""Wyoming's clients send only audio and keep only text, so its port has one catalogue and one grammar."""

import asyncio
import contextlib
import socket
from importlib.metadata import version
from typing import Any

import numpy as np

from phonodex import transcribing
from phonodex.errors import AudioError, UsageError
from phonodex.features.grammars import understanding
from phonodex.features.grammars.grammar import Grammar
from phonodex.features.grammars.results import Understanding
from phonodex.features.transcription.options import TranscribeOptions, Transcript
from phonodex.phonetic_pass.audio import RATE
from phonodex.phonetic_pass.audio.samples import check_layout, check_length
from phonodex.search.clock import Clock
from phonodex.search.options import Options
from phonodex.server import phonodex_pb2 as pb
from phonodex.server.calls import Call, Gate
from phonodex.server.limits import MAX_MESSAGE_BYTES
from phonodex.server.methods.service import Service
from phonodex.server.status import Refusal, cut_off, refusal_for
from phonodex.server.web.connections import Connections
from phonodex.server.wyoming.events import MAX_JSON_BYTES, Event, Peer, Reader

_WIDTH = 2


class Port:
    """The port transcribes its grammar's sentences or, if it has none, any speech in the catalogue's spelling."""

    def __init__(self, service: Service, gate: Gate, catalogue: str, grammar: Grammar | None) -> None:
        self._service, self._gate, self._catalogue, self._grammar = service, gate, catalogue, grammar
        self._language = grammar.language if grammar else "en"
        self._info = _info(self._language)
        self._talks: set[asyncio.Task[None]] = set()

    @property
    def needs_catalogue(self) -> bool:
        return self._grammar is None or self._grammar.needs_catalogue

    def start(self, listener: socket.socket) -> None:
        def protocol() -> asyncio.Protocol:
            reader = Reader(MAX_JSON_BYTES)
            return asyncio.StreamReaderProtocol(reader, lambda _, writer: self._connected(reader, writer))

        # A peer is told that it was idle before it is cut.
        idle_s = 2 * self._service.limits.idle_timeout_s
        self._connections = Connections(listener, protocol, None, idle_s, lambda: self._gate.open["streams"])

    def warm_up(self, call: Call) -> None:
        """Prepare the grammar, which happens at its first use, even on silence."""
        if self._grammar:
            silence = np.zeros(RATE, np.float32)
            understanding.understand(
                self._service.models, None, silence, self._grammar, Options(), Clock(call.check_cancelled)
            )

    async def cleanup(self) -> None:
        await self._connections.close()
        for talk in self._talks:
            talk.cancel()
        await asyncio.gather(*self._talks, return_exceptions=True)

    def _connected(self, reader: Reader, writer: asyncio.StreamWriter) -> None:
        talk = asyncio.create_task(self._talk(Peer(self._service, reader, writer), writer.transport))
        self._talks.add(talk)
        talk.add_done_callback(self._talks.remove)
        talk.add_done_callback(lambda _: writer.close())

    async def _talk(self, peer: Peer, transport: asyncio.BaseTransport) -> None:
        try:
            while event := await peer.read(self._service.idle_until()):
                if event.type == "describe":
                    await peer.send("info", self._info)
                elif event.type == "ping":
                    await peer.send("pong", {"text": event.data.get("text")})
                elif event.type in ("audio-start", "audio-chunk", "audio-stop"):
                    call = Call("Wyoming", f"wyoming:{(transport.get_extra_info('peername') or '?')[0]}")
                    async with self._gate.admit(call, None):
                        with self._connections.working_for(transport):
                            await peer.send("transcript", await self._transcript(call, peer, event))
                await asyncio.sleep(0)  # reading lets nothing else run while events keep coming
        except (Refusal, UsageError) as error:
            refusal = error if isinstance(error, Refusal) else refusal_for(error)
            with contextlib.suppress(Refusal):
                await peer.send("error", {"text": str(refusal), "code": refusal.code.name.lower()})
            await peer.hang_up()

    async def _transcript(self, call: Call, peer: Peer, first: Event) -> dict[str, Any]:
        self._service.check_capacity()
        recording = await self._recording(peer, first)
        # One who has spoken is never refused.
        search = self._service.search(call, lambda: self._hear(call, recording), admitted=True)
        return {"text": await peer.while_connected(search), "language": self._language}

    async def _recording(self, peer: Peer, event: Event | None) -> pb.Recording:
        audio, layout, until = bytearray(), None, self._service.idle_until()
        while event and event.type != "audio-stop":
            if event.type == "audio-start":
                audio.clear()
                layout = _layout(event.data)
            elif event.type == "audio-chunk":
                rate, channels = own = _layout(event.data)
                if audio and own != layout:
                    raise AudioError("the audio's rate or channels changed in mid-speech. Keep to one format.")
                layout, size = own, len(audio) + event.payload_bytes
                check_length(size // (_WIDTH * channels), rate, channels, self._service.limits.max_audio_s)
                if size > MAX_MESSAGE_BYTES:
                    raise AudioError(f"the audio is larger than the limit of {MAX_MESSAGE_BYTES >> 20} MiB. Cut it.")
                if event.payload_bytes:
                    audio += await peer.payload(until)
                    until = self._service.idle_until()
            await asyncio.sleep(0)
            event = await peer.read(until)
        if event is None:
            raise cut_off()
        rate, channels = layout or (RATE, 1)
        return pb.Recording(
            audio=bytes(audio), format=pb.AudioFormat(encoding=pb.ENCODING_PCM16, rate=rate, channels=channels)
        )

    def _hear(self, call: Call, recording: pb.Recording) -> str:
        service, clock = self._service, Clock(call.check_cancelled)
        samples = service.samples(call, recording)
        found: Understanding | Transcript
        if self._grammar:
            named = service.catalogue(call, self._catalogue) if self.needs_catalogue else None
            found = understanding.understand(service.models, named, samples, self._grammar, Options(), clock)
        else:
            catalogue = service.catalogue(call, self._catalogue)
            found = transcribing.transcribe(service.models, catalogue, samples, TranscribeOptions(), clock)
        service.note(call, found)
        return found.text if found.status == "match" else ""  # a client would act on a guess


def _layout(data: dict[str, Any]) -> tuple[int, int]:
    rate, width, channels = (data.get(name) for name in ("rate", "width", "channels"))
    if type(rate) is not int or type(channels) is not int or width != _WIDTH:
        raise AudioError(f"the audio must be 16-bit PCM: give its rate, its channels, and a width of {_WIDTH}")
    check_layout(rate, channels)
    return rate, channels


def _info(language: str) -> dict[str, Any]:
    about = {
        "name": "Phonodex",
        "description": "Recognises the names of a catalogue",
        "attribution": {"name": "Phonodex", "url": ""},
        "installed": True,
        "version": version("phonodex"),
    }
    return {"asr": [about | {"models": [about | {"languages": [language]}]}]}
