"""A real `phonodex serve` in a process of its own, and the lightest client for it. Linux only."""

import contextlib
import os
import subprocess
import sys
import time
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
    def __init__(self, pid: int, channel: grpc.aio.Channel, addresses: dict[str, str]) -> None:
        self._pid = pid
        self.addresses = addresses  # by the first word of the line that announces each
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

    def open_files(self) -> int:
        return len(list(Path(f"/proc/{self._pid}/fd").iterdir()))

    def cpu_s(self) -> float:
        """By the process's own clock, since /proc counts in steps of 10 ms."""
        return time.clock_gettime(~self._pid << 3 | 2)  # the id that clock_getcpuclockid(3) makes


async def code_of(call: Awaitable[Any]) -> str:
    try:
        await call
    except grpc.aio.AioRpcError as error:
        return error.code().name
    return "OK"


@contextlib.asynccontextmanager
async def serving(catalogue: Path, cores: int, flags: dict[str, str] | None = None) -> AsyncIterator[Rig]:
    """With default settings but for `flags`, and kept to so many cores."""
    allowed = sorted(os.sched_getaffinity(0))
    if len(allowed) < cores:
        sys.exit(f"This needs {cores} cores, and has {len(allowed)}.")
    pinned = ["taskset", "--cpu-list", ",".join(map(str, allowed[:cores]))]
    command = [*pinned, *PHONODEX, "serve", str(catalogue), "--listen", "127.0.0.1:0"]
    command += [part for pair in (flags or {}).items() for part in pair]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        try:
            ports = 1 + len({"--web", "--wyoming"} & set(command))
            lines = [process.stdout.readline().split() if process.stdout else [] for _ in range(ports)]
            if not all(lines):
                sys.exit(f"The server did not start. See why with: phonodex serve {catalogue}")
            async with grpc.aio.insecure_channel(lines[0][-1]) as channel:
                yield Rig(process.pid, channel, {words[0]: words[-1] for words in lines})
        finally:
            process.terminate()
