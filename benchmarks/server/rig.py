"""A real `phonodex serve` in a process of its own, and the lightest client for it. Linux only."""

import contextlib
import os
import subprocess
import sys
from collections.abc import AsyncIterator, Awaitable
from pathlib import Path
from typing import Any, NamedTuple

import grpc

from phonodex.server import phonodex_pb2 as pb

PHONODEX = [sys.executable, "-P", "-m", "phonodex.cli"]
TIMEOUT_S = 20


class Memory(NamedTuple):
    """In MB. What is resident but not anonymous is files that the kernel can drop: the catalogue and libraries."""

    resident: float
    anonymous: float
    peak: float

    def __str__(self) -> str:
        return f"{self.resident:.0f} MB resident, of which {self.anonymous:.0f} anonymous; peak {self.peak:.0f}"


class Rig:
    def __init__(self, pid: int, channel: grpc.aio.Channel) -> None:
        self._pid = pid
        # Messages stay as bytes, so that the generator takes little from the cores that it shares with the server.
        self.methods: dict[str, Any] = {}
        service = pb.DESCRIPTOR.services_by_name["PhonodexService"]
        for method in service.methods:
            sides = ("stream" if side else "unary" for side in (method.client_streaming, method.server_streaming))
            self.methods[method.name] = getattr(channel, "_".join(sides))(f"/{service.full_name}/{method.name}")

    async def call(self, method: str, request: Any, timeout_s: float = TIMEOUT_S) -> str:
        return await code_of(self.methods[method](request, timeout=timeout_s))

    def memory(self) -> Memory:
        status = dict(line.split(":", 1) for line in Path(f"/proc/{self._pid}/status").read_text().splitlines())
        return Memory(*(int(status[name].split()[0]) * 1024 / 1e6 for name in ("VmRSS", "RssAnon", "VmHWM")))

    def cpu_s(self) -> float:
        user, system = Path(f"/proc/{self._pid}/stat").read_text().rpartition(")")[2].split()[11:13]
        return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


async def code_of(call: Awaitable[Any]) -> str:
    try:
        await call
    except grpc.aio.AioRpcError as error:
        return error.code().name
    return "OK"


@contextlib.asynccontextmanager
async def serving(catalogue: Path, cores: int) -> AsyncIterator[Rig]:
    """With default settings, and kept to so many cores."""
    allowed = sorted(os.sched_getaffinity(0))
    if len(allowed) < cores:
        sys.exit(f"This needs {cores} cores, and has {len(allowed)}.")
    pinned = ["taskset", "--cpu-list", ",".join(map(str, allowed[:cores]))]
    command = [*pinned, *PHONODEX, "serve", str(catalogue), "--listen", "127.0.0.1:0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        try:
            if not (line := process.stdout.readline() if process.stdout else ""):
                sys.exit(f"The server did not start. See why with: phonodex serve {catalogue}")
            async with grpc.aio.insecure_channel(line.split()[-1]) as channel:
                yield Rig(process.pid, channel)
        finally:
            process.terminate()
