"""Many mixed calls, among them dropped streams and writes, to see whether a server's memory stays flat."""

import asyncio
import contextlib
import io
import random
import string
from collections import Counter
from typing import Any

import grpc
import soundfile

from benchmarks.server.rig import TIMEOUT_S, Rig, code_of
from phonodex.phonetic_pass.audio import RATE, read_audio
from phonodex.server import phonodex_pb2 as pb

# For each kind of call: its share in per cent, and the codes that it may end with.
MIX = {
    "recognize": (4, {"OK"}),
    "whole_stream": (1, {"OK"}),
    "dropped_stream": (15, {"CANCELLED"}),
    "missed_deadline": (1, {"DEADLINE_EXCEEDED", "OK"}),
    "bad_audio": (9, {"INVALID_ARGUMENT"}),
    "query": (10, {"OK"}),
    "upsert": (10, {"OK"}),
    "dropped_upsert": (5, {"CANCELLED"}),
    "delete": (10, {"OK"}),
    "get": (25, {"OK"}),
    "page": (10, {"OK"}),
}
_CALLERS = 4
_READINGS = 10
_LIVE_IDS = 2000
_CHUNK_BYTES = 3200


class _Calls:
    def __init__(self, rig: Rig, clips: list[bytes]) -> None:
        self._rig, self._clips = rig, clips
        self._chance = random.Random(0)
        self._streamed = [as_pcm(clip) for clip in clips[:50]]

    def _word(self) -> str:
        return "".join(self._chance.choice("bdfgklmnprstv") + self._chance.choice("aeiou") for _ in range(3))

    def _id(self) -> str:
        return f"soak-{self._chance.randrange(_LIVE_IDS)}"

    def _clip(self) -> bytes:
        return pb.RecognizeRequest(audio=self._chance.choice(self._clips)).SerializeToString()

    def _batch(self) -> bytes:
        entry = pb.Entry(id=self._id(), text=self._word(), fields=[pb.Field(name="user", value=self._id())])
        return pb.UpsertRequest(entries=[entry]).SerializeToString()

    async def _stream(self, most_bytes: int | None) -> Any:
        call = self._rig.methods["StreamingRecognize"](timeout=TIMEOUT_S)
        config = pb.StreamingConfig(format=pb.AudioFormat(encoding=pb.ENCODING_PCM16, rate=RATE))
        await call.write(pb.StreamingRecognizeRequest(config=config).SerializeToString())
        audio = self._chance.choice(self._streamed)[:most_bytes]
        for at in range(0, len(audio), _CHUNK_BYTES):
            await call.write(pb.StreamingRecognizeRequest(audio=audio[at : at + _CHUNK_BYTES]).SerializeToString())
        return call

    async def _drop(self, call: Any) -> str:
        await asyncio.sleep(self._chance.uniform(0, 0.02))  # so that it is dropped at any stage of its handling
        call.cancel()
        return (await call.code()).name

    async def recognize(self) -> str:
        return await self._rig.call("Recognize", self._clip())

    async def whole_stream(self) -> str:
        call = await self._stream(None)
        await call.done_writing()
        with contextlib.suppress(grpc.aio.AioRpcError):
            while await call.read() is not grpc.aio.EOF:
                pass
        return (await call.code()).name

    async def dropped_stream(self) -> str:
        return await self._drop(await self._stream(self._chance.randrange(RATE)))

    async def missed_deadline(self) -> str:
        return await self._rig.call("Recognize", self._clip(), 0.015)

    async def bad_audio(self) -> str:
        return await self._rig.call("Recognize", pb.RecognizeRequest(audio=bytes(100_000)).SerializeToString())

    async def query(self) -> str:
        options = self._chance.choice([{}, {"where": [{"field": "user", "values": [self._id()]}]}])
        return await self._rig.call("Query", pb.QueryRequest(text=self._word(), options=options).SerializeToString())

    async def upsert(self) -> str:
        return await code_of(self._rig.methods["Upsert"](iter([self._batch()]), timeout=TIMEOUT_S))

    async def dropped_upsert(self) -> str:
        call = self._rig.methods["Upsert"](timeout=TIMEOUT_S)
        await call.write(self._batch())
        return await self._drop(call)

    async def delete(self) -> str:
        return await self._rig.call("Delete", pb.DeleteRequest(ids=[self._id()]).SerializeToString())

    async def get(self) -> str:
        return await self._rig.call("GetEntry", pb.GetEntryRequest(id=self._id()).SerializeToString())

    async def page(self) -> str:
        after = "".join(self._chance.choices(string.digits + string.ascii_lowercase, k=3))
        return await self._rig.call("ListEntries", pb.ListEntriesRequest(after=after, page_size=10).SerializeToString())


def as_pcm(clip: bytes) -> bytes:
    file = io.BytesIO()
    soundfile.write(file, read_audio(clip).clip(-1, 1), RATE, "PCM_16", format="RAW")
    return file.getvalue()


async def soak(rig: Rig, clips: list[bytes], count: int) -> bool:
    """Whether every call ended as it should."""
    calls = _Calls(rig, clips)
    kinds = [kind for kind, (share, _) in MIX.items() for _ in range(max(1, count * share // 100))]
    random.Random(0).shuffle(kinds)
    plan = enumerate(kinds, 1)
    ended: Counter[tuple[str, str]] = Counter()

    async def caller() -> None:
        for number, kind in plan:
            code = await getattr(calls, kind)()
            ended[kind, code] += 1
            if number % max(1, len(kinds) // _READINGS) == 0:
                print(f"after {number:>6,} calls: {rig.memory()}", flush=True)

    print(f"at the start:       {rig.memory()}", flush=True)
    await asyncio.gather(*(caller() for _ in range(_CALLERS)))
    for (kind, code), times in sorted(ended.items()):
        print(f"{times:>6,} {kind}: {code}{'' if code in MIX[kind][1] else '  UNEXPECTED'}")
    print(f"server CPU: {rig.cpu_s():.0f} s")
    return all(code in MIX[kind][1] for kind, code in ended)
