"""Many short connections of each protocol, most of them faulty, to see whether a server's memory stays flat."""

import asyncio
import contextlib
import json
import random
import sys
from collections import Counter
from collections.abc import AsyncIterator, Awaitable, Callable
from pathlib import Path
from typing import Any

import aiohttp

from benchmarks.server.rig import TIMEOUT_S, Rig, serving
from benchmarks.server.soak import as_pcm
from phonodex.phonetic_pass.audio import RATE
from phonodex.server import addresses

# For each kind of peer, its share in per cent.
MIX = {"speaks": 2, "malformed": 25, "oversized": 5, "unknown_codec": 25, "stalls": 8, "vanishes": 35}
_IDLE_S = 2
_PEERS = 16
_READINGS = 4
_PART_BYTES = 8000  # of audio, from a peer that does not finish
_TOO_MANY_BYTES = 1 << 30


class _Peers:
    """Each method is one connection, and returns the server's last words."""

    def __init__(self, rig: Rig, session: aiohttp.ClientSession, clips: list[bytes]) -> None:
        self._web, self._wyoming, self._session = rig.addresses["Page"], rig.addresses["Wyoming"], session
        self._chance, self._clips = random.Random(0), [as_pcm(clip) for clip in clips[:10]]

    def _audio(self, kind: str) -> bytes:
        clip = self._chance.choice(self._clips)
        return clip + bytes(2 * RATE) if kind == "speaks" else clip[:_PART_BYTES]

    async def _raw(self, address: str, sent: bytes, kind: str) -> str:
        reader, writer = await asyncio.open_connection(*addresses.split(address))
        try:
            writer.write(sent)
            if kind == "vanishes":
                await asyncio.sleep(self._chance.uniform(0, 0.02))  # so that it goes at any stage of its handling
                return ""
            return (await reader.readuntil(b"}\n")).decode()  # the end of HTTP's body, and of Wyoming's first line
        finally:
            writer.transport.abort()

    async def http(self, kind: str) -> str:
        body = b'{"audio": [' if kind == "malformed" else self._audio(kind)
        size = {"oversized": _TOO_MANY_BYTES, "stalls": 2 * len(body), "vanishes": 2 * len(body)}.get(kind, len(body))
        head = (
            f"POST /v1/recognize?encoding={'g729' if kind == 'unknown_codec' else 'pcm16'}&rate={RATE} HTTP/1.1\r\n"
            f"Host: 127.0.0.1\r\nContent-Length: {size}\r\n\r\n"
        )
        return await self._raw(self._web.removeprefix("http://").rstrip("/"), head.encode() + body, kind)

    async def wyoming(self, kind: str) -> str:
        audio, layout = self._audio(kind), {"rate": RATE, "width": 3 if kind == "unknown_codec" else 2, "channels": 1}
        size = _TOO_MANY_BYTES if kind == "oversized" else len(audio)
        sent = json.dumps({"type": "audio-chunk", "data": layout, "payload_length": size}).encode() + b"\n" + audio
        sent = {"malformed": b"[1,\n", "speaks": sent + b'{"type": "audio-stop"}\n'}.get(kind, sent)
        return await self._raw(self._wyoming, sent, kind)

    async def websocket(self, kind: str) -> str:
        config = {"format": {"encoding": "g729" if kind == "unknown_codec" else "pcm16", "rate": RATE}}
        async with self._socket("v1/streaming-recognize", {"config": config}) as socket:
            return await self._talk(socket, kind)

    async def aeap(self, kind: str) -> str:
        setup = {"request": "setup", "id": "1", "codecs": [{"name": "g729" if kind == "unknown_codec" else "slin16"}]}
        async with self._socket("v1/aeap", setup) as socket:
            answer = await socket.receive_str()
            return answer if "error" in answer else await self._talk(socket, kind)

    @contextlib.asynccontextmanager
    async def _socket(self, path: str, first: object) -> AsyncIterator[Any]:
        async with self._session.ws_connect(self._web + path) as socket:
            await socket.send_json(first)
            yield socket

    async def _talk(self, socket: Any, kind: str) -> str:
        transport = socket._writer.transport  # the client has no way to lie about a length, or to vanish
        if kind == "oversized":
            transport.write(b"\x82\xff" + _TOO_MANY_BYTES.to_bytes(8) + bytes(4))
        elif kind == "malformed":
            await socket.send_str("[1,")
        elif kind != "unknown_codec":
            await socket.send_bytes(self._audio(kind))
        if kind == "vanishes":
            await asyncio.sleep(self._chance.uniform(0, 0.02))
            transport.abort()
            return ""
        message = await socket.receive()
        if kind == "stalls" and "results" in message.data:  # to AEAP, audio that stops has ended an utterance
            message = await socket.receive()
        return "error: too large" if message.data == aiohttp.WSCloseCode.MESSAGE_TOO_BIG else str(message.data)


def _as_it_should(kind: str, words: str) -> bool:
    if kind == "vanishes":
        return True
    if kind == "speaks":
        return "error" not in words and any(f'"{name}"' in words for name in ("matches", "results", "transcript"))
    return "error" in words and "internal" not in words


async def _churn(connect: Callable[[str], Awaitable[str]], count: int) -> Counter[str]:
    """The kinds that ended in a way that they should not."""
    kinds = [kind for kind, share in MIX.items() for _ in range(max(1, round(count * share / 100)))]
    random.Random(0).shuffle(kinds)
    plan, wrong = iter(kinds), Counter[str]()

    async def peer() -> None:
        for kind in plan:
            words = await asyncio.wait_for(connect(kind), TIMEOUT_S)
            if not _as_it_should(kind, words):
                wrong[f"{kind}: {words[-200:]}"] += 1

    await asyncio.gather(*(peer() for _ in range(_PEERS)))
    await asyncio.sleep(1)  # for the server to see the last of them go
    return wrong


async def churn(catalogue: Path, clips: list[bytes], count: int) -> None:
    flags = {"--web": "0", "--wyoming": "0", "--idle-timeout": str(_IDLE_S), "--queue": str(_PEERS)}
    wrong = Counter[str]()
    async with serving(catalogue, 1, flags) as rig, aiohttp.ClientSession() as session:
        peers = _Peers(rig, session, clips)
        for connect in (peers.http, peers.websocket, peers.wyoming, peers.aeap):
            wrong += await _churn(connect, min(count, 100))  # whatever is loaded at its first use
            for reading in range(_READINGS + 1):
                if reading:
                    wrong += await _churn(connect, count // _READINGS)
                done = f"{connect.__name__} after {reading * (count // _READINGS):>5,}"
                print(f"{done}: {rig.memory()}; {rig.open_files()} open files", flush=True)
        print(f"server CPU: {rig.cpu_s():.0f} s")
    if wrong:
        sys.exit(f"Some connections ended in a way that they should not: {dict(wrong)}")
