"""Measure the service, for docs/benchmarks.md: python -m benchmarks.server.load CATALOGUE MEASUREMENT. Linux only.

throughput  recognitions a second on one core, and on two
latency     p50 and p99 at 80% of two cores' capacity, with random arrivals
overload    what becomes of each call at five times that capacity
memory      resident size when warm, and after recognitions
soak        resident size through 20,000 mixed calls, on a copy of the catalogue
http        what a recognition costs over HTTP, against gRPC
connections resident size through 2,000 connections of each protocol, most of them faulty
"""

import argparse
import asyncio
import itertools
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

from benchmarks.server import connections, http_cost
from benchmarks.server.rig import PHONODEX, Rig, serving
from phonodex.batch import expand
from phonodex.server import phonodex_pb2 as pb

_CLIPS = Path(__file__).parents[2] / "examples" / "clips"
_MOST_CLIPS = 100
_MOST_CALLS = 20_000


async def capacity(rig: Rig, requests: list[bytes], cores: int, seconds: float) -> float:
    """Recognitions a second, with enough callers that no worker waits."""
    for request in requests[:3]:
        await rig.call("Recognize", request)
    # Only whole rounds of the clips are sent, so that runs of different lengths do the same work for each call.
    started, cpu_s, own_s = time.monotonic(), rig.cpu_s(), time.process_time()
    rounds = itertools.takewhile(lambda _: time.monotonic() - started < seconds, range(_MOST_CALLS // len(requests)))
    plan = (request for _ in rounds for request in requests)
    codes = []

    async def caller() -> None:
        for request in plan:
            codes.append(await rig.call("Recognize", request))

    await asyncio.gather(*(caller() for _ in range(3 * cores)))
    rate = len(codes) / (time.monotonic() - started)
    if set(codes) != {"OK"}:
        sys.exit(f"Calls failed: {set(codes)}")
    server_ms, own_ms = (1000 * s / len(codes) for s in (rig.cpu_s() - cpu_s, time.process_time() - own_s))
    print(f"cores {cores}: {rate:.1f} a second over {len(codes)} calls", end="; ")
    print(f"CPU a call: server {server_ms:.1f} ms, generator {own_ms:.1f} ms")
    return rate


async def offer(rig: Rig, requests: list[bytes], rate: float, seconds: float) -> None:
    """Poisson arrivals that wait for no answer. A call's time runs from when it was due, even if it left late."""
    loop, chance = asyncio.get_running_loop(), random.Random(0)
    took_ms: dict[str, list[float]] = defaultdict(list)

    async def one(request: bytes, due: float) -> None:
        code = await rig.call("Recognize", request)
        took_ms[code].append(1000 * (loop.time() - due))

    count = min(_MOST_CALLS, max(2, round(rate * seconds)))
    gaps = [chance.expovariate(1) for _ in range(count)]
    due, scale = loop.time(), count / rate / sum(gaps)
    async with asyncio.TaskGroup() as calls:
        for request, gap in zip(itertools.cycle(requests), gaps):
            due += gap * scale
            await asyncio.sleep(due - loop.time())
            calls.create_task(one(request, due))
    print(f"offered {count} calls at {rate:.1f} a second")
    for code, times in sorted(took_ms.items()):
        p99 = sorted(times)[int(0.99 * len(times))]
        print(
            f"{code}: {len(times)}; p50 {statistics.median(times):.0f} ms, p99 {p99:.0f} ms, most {max(times):.0f} ms"
        )
    if set(took_ms) - {"OK", "RESOURCE_EXHAUSTED"}:
        sys.exit("Some calls got neither an answer nor a refusal.")


async def soak_a_copy(catalogue: Path, clips: list[bytes], calls: int) -> None:
    from benchmarks.server.soak import soak

    with tempfile.TemporaryDirectory(dir=catalogue.absolute().parent) as scratch:
        copy = Path(scratch, "copy")
        subprocess.run([*PHONODEX, "backup", copy, "--catalogue", catalogue], check=True, stdout=subprocess.DEVNULL)
        async with serving(copy, 2) as rig:
            if not await soak(rig, clips, calls):
                sys.exit("Some calls ended in a way that they should not.")


async def measure(given: argparse.Namespace) -> None:
    files = expand([given.clips])
    clips = [Path(file).read_bytes() for file in random.Random(0).sample(files, min(len(files), _MOST_CLIPS))]
    requests = [pb.RecognizeRequest(audio=clip).SerializeToString() for clip in clips]
    if given.measurement == "soak":
        await soak_a_copy(given.catalogue, clips, given.calls or 20_000)
    elif given.measurement == "http":
        await http_cost.compare(given.catalogue, clips, given.calls or 200)
    elif given.measurement == "connections":
        await connections.churn(given.catalogue, clips, given.calls or 2000)
    elif given.measurement == "throughput":
        rates = []
        for cores in (1, 2):
            async with serving(given.catalogue, cores) as rig:
                rates.append(await capacity(rig, requests, cores, given.seconds / 3))
        print(f"two cores serve {rates[1] / rates[0]:.2f} times as many")
    else:
        async with serving(given.catalogue, 2) as rig:
            print(f"warm: {rig.memory()}")
            rate = await capacity(rig, requests, 2, given.seconds / 5)
            if given.measurement == "latency":
                await offer(rig, requests, 0.8 * rate, given.seconds * 4 / 5)
            elif given.measurement == "overload":
                await offer(rig, requests, 5 * rate, given.seconds / 2)
            print(f"after: {rig.memory()}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("catalogue", type=Path)
    measurements = ["throughput", "latency", "overload", "memory", "soak", "http", "connections"]
    parser.add_argument("measurement", choices=measurements)
    parser.add_argument("--clips", default=str(_CLIPS), help=f"a folder or manifest; {_MOST_CLIPS} are drawn from it")
    parser.add_argument("--seconds", type=float, default=40, help="roughly the most time under load")
    parser.add_argument("--calls", type=int, help="of the soak, or of each protocol in http and connections")
    asyncio.run(measure(parser.parse_args()))


if __name__ == "__main__":
    main()
