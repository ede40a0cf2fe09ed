"""A server binds, warms up, serves and drains."""

import asyncio
import contextlib
import gc
import logging
import signal
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import grpc
from grpc_health.v1 import health_pb2

from phonodex.errors import ServerError, UsageError
from phonodex.features.grammars.grammar import Grammar
from phonodex.phonetic_pass.models import choice
from phonodex.search.models import shared_models
from phonodex.server import addresses, memory
from phonodex.server.access import Tls, Tokens
from phonodex.server.calls import Call, Gate
from phonodex.server.grpc import rpc
from phonodex.server.grpc.standard import Standard
from phonodex.server.limits import MAX_CONNECTIONS, MAX_MESSAGE_BYTES, Limits
from phonodex.server.logs import log, structured_logging
from phonodex.server.methods.service import Service
from phonodex.server.metrics import Metrics
from phonodex.server.served import Served
from phonodex.server.warm import fill_caches, warm_up

_OPTIONS = [
    ("grpc.so_reuseport", 0),  # or a second server on the port would start silently, and take half of the calls
    ("grpc.max_receive_message_length", MAX_MESSAGE_BYTES),
    ("grpc.server_handshake_timeout_ms", 20_000),
    ("grpc.max_connection_idle_ms", 600_000),
    ("grpc.keepalive_time_ms", 60_000),
    ("grpc.http2.min_ping_interval_without_data_ms", 10_000),
    # A call that is not being read then holds this much at most. gRPC would otherwise let it grow to megabytes.
    ("grpc.http2.bdp_probe", 0),
    ("grpc.http2.lookahead_bytes", 1 << 16),
]
_LAST_WRITES_S = 1  # for answers that are on their way out. Health watchers never end by themselves.
_TRIM_EVERY_S = 10


@dataclass(frozen=True, kw_only=True)
class Settings:
    folders: Sequence[Path] = ()
    data: Path | None = None
    read_only: bool = False
    model: Path | None = None
    listen: str = "127.0.0.1:50051"
    web_port: int | None = None
    allowed_origins: Sequence[str] = ()
    metrics_port: int | None = None
    wyoming: str | None = None
    wyoming_catalogue: str = ""
    wyoming_grammar: Sequence[Path] = ()
    tls: Tls = field(default_factory=Tls)
    tokens: Path | None = None
    insecure: bool = False
    log_text: bool = False
    limits: Limits = field(default_factory=Limits)


def listening_ip(settings: Settings) -> str:
    """Return the address to bind. Raise if that would leave the server open to a network by mistake."""
    if settings.tls.ca and not settings.tls.cert:
        raise UsageError("--tls-client-ca needs the server's own --tls-cert and --tls-key")
    ip = addresses.resolve(addresses.split(settings.listen)[0])
    guarded = settings.tls.cert and (settings.tokens or settings.tls.ca)
    if not (addresses.is_loopback(ip) or guarded or settings.insecure):
        raise UsageError(
            f"{settings.listen} is open to other machines. Give --tls-cert and --tls-key, with --tokens or "
            "--tls-client-ca; or --insecure if something else guards the port."
        )
    return ip


def wyoming_address(settings: Settings) -> tuple[str, int]:
    """Return Wyoming's host and port.

    The other ports' guards do nothing for this one, so only --insecure or a host of its own opens it.
    """
    given, host = str(settings.wyoming), addresses.split(settings.listen)[0]
    if not (given.isascii() and given.isdigit()):
        return addresses.split(given)
    follows = settings.insecure or addresses.is_loopback(host)
    return addresses.split(addresses.joined(host if follows else "127.0.0.1", int(given[:6])))


def _most_open_files() -> int:
    """Raise the limit on open files as far as the system allows, and return it. The usual 1,024 is soon reached."""
    if sys.platform == "win32":
        return sys.maxsize
    import resource

    hard = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    with contextlib.suppress(ValueError, OSError):  # macOS refuses its own "unlimited"
        resource.setrlimit(resource.RLIMIT_NOFILE, (hard, hard))
    soft = resource.getrlimit(resource.RLIMIT_NOFILE)[0]
    return sys.maxsize if soft == resource.RLIM_INFINITY else soft


class Server:
    """A server must be made and used on one event loop."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._ip = listening_ip(settings)
        if settings.allowed_origins and settings.web_port is None:
            raise UsageError("--allow-origin is for use with --web PORT")
        if (settings.wyoming_catalogue or settings.wyoming_grammar) and settings.wyoming is None:
            raise UsageError("--wyoming-catalogue and --wyoming-grammar are for use with --wyoming PORT")
        tokens = Tokens(settings.tokens)
        self._credentials = settings.tls.server_credentials() if settings.tls.cert else None
        self._models = shared_models(settings.model)
        served = Served(settings.folders, settings.data, read_only=settings.read_only)
        self.metrics = Metrics()
        self.service = Service(served, self._models, settings.limits, self.metrics)
        self.gate = Gate(settings.limits, self.service.capacity, tokens, self.metrics, log_text=settings.log_text)
        self.addresses: dict[str, str] = {}  # of "grpc", and of "web", "metrics" and "wyoming" if they are served
        self.standard = Standard([rpc.SERVICE.full_name], settings.limits)
        # Half of the file descriptors are left for the catalogues and the HTTP ports.
        connections = min(MAX_CONNECTIONS + settings.limits.max_streams, _most_open_files() // 2)
        self._grpc = grpc.aio.server(
            handlers=[rpc.handlers(self.service, self.gate), *self.standard.handlers()],
            options=[*_OPTIONS, ("grpc.max_allowed_incoming_connections", connections)],
        )
        self._sites: list[Any] = []
        self._wyoming: Any = None

    async def bind(self) -> None:
        """Open the ports. From here on health says NOT_SERVING, and calls wait for `warm_up`."""
        await self._say(health_pb2.HealthCheckResponse.NOT_SERVING)
        host, port = addresses.split(self._settings.listen)
        addresses.bound(self._ip, port).close()  # gRPC does not say why it cannot bind
        wanted = addresses.joined(self._ip, port)
        try:
            if self._credentials:
                port = self._grpc.add_secure_port(wanted, self._credentials)
            else:
                port = self._grpc.add_insecure_port(wanted)
        except RuntimeError:
            raise ServerError(f"gRPC cannot listen on {wanted}. Check the address, and any TLS key's type.") from None
        self.addresses["grpc"] = addresses.joined(host, port)
        await self._grpc.start()
        await self._bind_http(host)
        if self._settings.wyoming is not None:
            await self._bind_wyoming()

    async def _bind_http(self, host: str) -> None:
        for name, port in (("web", self._settings.web_port), ("metrics", self._settings.metrics_port)):
            if port is None:
                continue
            from phonodex.server.web import routes, site
            from phonodex.server.web.origins import Origins

            context = self._settings.tls.context() if self._credentials else None
            served = routes.all_of(self.service, self.gate) if name == "web" else site.metrics(self.metrics, self.gate)
            # Under TLS, a name that an attacker points here fails on the certificate; and no other site has a token.
            origins = Origins(None if context or self.gate.tokens.needed else host, self._settings.allowed_origins)
            listener = addresses.bound(self._ip, port)
            self._sites.append(await site.start(served, listener, context, origins, self.gate, self._settings.limits))
            place = addresses.joined(host, listener.getsockname()[1])
            self.addresses[name] = f"{'https' if context else 'http'}://{place}/{'' if name == 'web' else name}"

    async def _bind_wyoming(self) -> None:
        from phonodex.server.wyoming.port import Port

        settings, (host, port) = self._settings, wyoming_address(self._settings)
        files, ip = settings.wyoming_grammar, addresses.resolve(host)
        grammar = await asyncio.to_thread(Grammar.load, *files) if files else None
        self._wyoming = Port(self.service, self.gate, settings.wyoming_catalogue, grammar)
        if self._wyoming.needs_catalogue:
            self._check_wyoming_catalogue()
        self._wyoming.start(listener := addresses.bound(ip, port))
        self._sites.append(self._wyoming)
        self.addresses["wyoming"] = place = addresses.joined(host, listener.getsockname()[1])
        if not addresses.is_loopback(ip):
            risk = "Wyoming has no authentication and no TLS: whoever reaches this port can search the catalogue."
            log(risk, logging.WARNING, wyoming=place)

    def _check_wyoming_catalogue(self) -> None:
        served, name = self.service.served, self._settings.wyoming_catalogue
        if not name and len(served.given or served.names()) != 1:
            raise UsageError("a Wyoming port has one catalogue. Name it with --wyoming-catalogue.")
        if self._settings.data is None:  # a data folder may be given it later
            served.get(name)

    async def warm_up(self) -> None:
        call, given = Call("warm-up", ""), self.service.served.given.values()
        try:
            await self.service.searches.run(lambda: warm_up(self._models, given, call.check_cancelled))
            if self._wyoming:
                await self.service.searches.run(lambda: self._wyoming.warm_up(call))
        finally:
            call.end()
        self.gate.warm.set()
        await self._say(health_pb2.HealthCheckResponse.SERVING)

    async def drain(self) -> None:
        """Take no new call, and give those under way their time."""
        self.gate.close()
        await self.standard.health.enter_graceful_shutdown()
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(self._settings.limits.drain_timeout_s):
                await self.gate.emptied()

    async def stop(self) -> None:
        self.gate.cut()
        await asyncio.gather(self._grpc.stop(_LAST_WRITES_S), *(site.cleanup() for site in self._sites))
        await asyncio.to_thread(self.service.close)

    async def _say(self, status: Any) -> None:
        for name in ("", rpc.SERVICE.full_name):
            await self.standard.health.set(name, status)


def serve(settings: Settings, announce: Callable[[Server], None]) -> None:
    """Serve as this process's one job, until SIGTERM or SIGINT. A second signal cuts the drain short."""
    memory.share_one_heap()
    with structured_logging():
        asyncio.run(_serve(settings, announce))


async def _serve(settings: Settings, announce: Callable[[Server], None]) -> None:
    loop, server = asyncio.get_running_loop(), Server(settings)
    stage: asyncio.Task[None]

    async def work() -> None:
        await server.bind()
        log("warming up", **server.addresses)  # type: ignore[arg-type]
        await fill_caches(settings.model)
        await server.warm_up()
        gc.collect()
        gc.freeze()  # the libraries' objects are many, and each full collection would stop all calls to visit them
        memory.release_free_pages()
        model = shared_models(settings.model).chosen.family
        if model is choice.STAND_IN and not choice.wanted(settings.model):
            log(f"using {model.name} in place of {choice.DEFAULT.name}", cause=choice.stands_in())
        log("serving", model=model.name, workers=server.service.searches.threads, **server.addresses)  # type: ignore[arg-type]
        announce(server)
        while True:
            await asyncio.sleep(_TRIM_EVERY_S)
            await asyncio.to_thread(memory.release_free_pages)

    def interrupt() -> None:
        stage.cancel()

    for number in (signal.SIGTERM, signal.SIGINT):
        try:
            loop.add_signal_handler(number, interrupt)
        except NotImplementedError:  # Windows
            signal.signal(number, lambda *_: loop.call_soon_threadsafe(interrupt))
    try:
        with contextlib.suppress(asyncio.CancelledError):
            await (stage := asyncio.create_task(work()))
        log("draining", calls=server.gate.open.total())
        with contextlib.suppress(asyncio.CancelledError):
            await (stage := asyncio.create_task(server.drain()))
        log("stopped", calls_cut=server.gate.open.total())
    finally:
        await server.stop()
