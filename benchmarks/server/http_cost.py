"""The same recordings over gRPC and over HTTP, to one server, one call at a time."""

import math
import statistics
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Awaitable, Callable
from functools import partial
from pathlib import Path

import aiohttp

from benchmarks.server.rig import serving
from phonodex.server import phonodex_pb2 as pb


async def compare(catalogue: Path, clips: list[bytes], calls: int) -> None:
    async with serving(catalogue, 1, {"--web": "0"}) as rig, aiohttp.ClientSession(rig.addresses["Page"]) as session:

        async def over_grpc(clip: bytes) -> bool:
            return await rig.call("Recognize", pb.RecognizeRequest(audio=clip).SerializeToString()) == "OK"

        async def as_form(path: str, clip: bytes) -> bool:
            (form := aiohttp.FormData()).add_field("file", clip, filename="clip")
            async with session.post(path, data=form) as response:
                return "matches" in await response.json()

        ways: dict[str, Callable[[bytes], Awaitable[bool]]] = {
            "gRPC": over_grpc,
            **{path: partial(as_form, path) for path in ("/v1/recognize", "/v1/audio/transcriptions")},
        }
        for clip in clips:  # the catalogue's pages come into memory
            await over_grpc(clip)
        names, cpu_s, took_s = list(ways), Counter[str](), defaultdict(list)
        for turn, clip in enumerate(clips * math.ceil(calls / len(clips))):
            first = (turn + turn // len(clips)) % len(names)  # whichever follows finds the processor's caches warm
            for name in names[first:] + names[:first]:
                before_s, started = rig.cpu_s(), time.monotonic()
                if not await ways[name](clip):
                    sys.exit(f"A call to {name} failed.")
                took_s[name].append(time.monotonic() - started)
                cpu_s[name] += rig.cpu_s() - before_s
    for name in names:
        count, median_s = len(took_s[name]), statistics.median(took_s[name])
        wait = statistics.median(own / other for own, other in zip(took_s[name], took_s["gRPC"], strict=True))
        print(
            f"{name}: {count} calls; server CPU {1000 * cpu_s[name] / count:.1f} ms a call, "
            f"{cpu_s[name] / cpu_s['gRPC']:.3f} of gRPC's; median wait {1000 * median_s:.0f} ms, "
            f"and clip for clip {wait:.3f} of gRPC's"
        )
