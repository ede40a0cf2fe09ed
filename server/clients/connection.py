"""A client's channel to a server: its credentials, retries and deadlines, and its errors as Phonodex's."""

import json
import threading
from collections.abc import Iterator
from typing import Any

import grpc

from phonodex.errors import PhonodexError, ServerError, UsageError
from phonodex.search.stream import Chunks, pieces
from phonodex.server import addresses
from phonodex.server import phonodex_pb2 as pb
from phonodex.server.access import TOKEN, Tls
from phonodex.server.clients.plans import Answer, Plan
from phonodex.server.limits import MAX_MESSAGE_BYTES
from phonodex.server.status import KIND_KEY, KINDS

_SERVICE = pb.DESCRIPTOR.services_by_name["PhonodexService"]
_REPEATABLE = (
    *("Recognize", "Query", "Link", "Understand"),
    *("GetEntry", "ListEntries", "ListLessons", "GetCatalogue", "ListCatalogues"),
)
_TRIED_AGAIN = (
    (_REPEATABLE, ["UNAVAILABLE", "RESOURCE_EXHAUSTED"]),
    (("Spell",), ["RESOURCE_EXHAUSTED"]),  # it may write, and only this code says that it has not
)
# A name with several addresses is a set of replicas. A call that only reads is tried again on the next.
_SERVICE_CONFIG = {
    "loadBalancingConfig": [{"round_robin": {}}],
    "methodConfig": [
        {
            "name": [{"service": _SERVICE.full_name, "method": method} for method in methods],
            "retryPolicy": {
                "maxAttempts": 4,
                "initialBackoff": "0.05s",
                "maxBackoff": "1s",
                "backoffMultiplier": 3,
                "retryableStatusCodes": codes,
            },
        }
        for methods, codes in _TRIED_AGAIN
    ],
}
_OPTIONS = [
    ("grpc.service_config", json.dumps(_SERVICE_CONFIG)),
    ("grpc.per_rpc_retry_buffer_size", MAX_MESSAGE_BYTES),
    ("grpc.max_receive_message_length", -1),
    ("grpc.keepalive_time_ms", 30_000),
    ("grpc.max_reconnect_backoff_ms", 5000),
]


class Channel:
    """It is opened by its first call, so that one of asyncio's belongs to the loop that uses it."""

    _grpc: Any

    def __init__(self, address: str, token: str | None, tls: Tls | None, timeout_s: float | None) -> None:
        host, _ = addresses.split(address)
        if token and not TOKEN.fullmatch(token := token.strip()):
            raise UsageError("the token has spaces or characters beyond ASCII. Copy it again.")
        self._address, self._timeout_s = address, timeout_s
        self._metadata = (("authorization", f"Bearer {token}"),) if token else ()
        self._options = [*_OPTIONS, ("grpc.enable_http_proxy", int(not addresses.is_loopback(host)))]
        self._credentials = tls and tls.channel_credentials()
        self._channel: Any = None
        self._methods: dict[str, Any] = {}
        self._opening = threading.Lock()
        self._closed = False

    def _start(self, plan: Plan[Any]) -> Any:
        if not isinstance(plan.request, Iterator):
            check_size(plan.request)
        return self._method(plan.method)(plan.request, timeout=self._timeout_s, metadata=self._metadata)

    def _method(self, name: str) -> Any:
        with self._opening:
            if self._closed:
                raise UsageError("this client is closed. Make another.")
            if self._channel is None:
                target = f"dns:///{self._address}"
                if self._credentials:
                    self._channel = self._grpc.secure_channel(target, self._credentials, self._options)
                else:
                    self._channel = self._grpc.insecure_channel(target, self._options)
                self._methods = {method.name: _callable(self._channel, method) for method in _SERVICE.methods}
        return self._methods[name]

    def _closing(self) -> Any:
        """Return the channel, if there is one to close."""
        with self._opening:
            self._closed = True
            return self._channel

    def _error(self, error: Any) -> PhonodexError:
        # Not by dict(), which fails on asyncio's metadata in older releases of gRPC.
        kind = next((value for key, value in error.trailing_metadata() or () if key == KIND_KEY), None)
        details = " ".join((error.details() or "").split())
        if kind in KINDS:
            return KINDS[kind][0](details)
        if error.code() == grpc.StatusCode.UNAVAILABLE:
            cause = details.rpartition("last error: ")[2].rpartition(f"{self._address}: ")[2]
            return ServerError(
                f"cannot reach the server at {self._address} ({cause}). "
                "Check that it runs, and that both sides agree on TLS and certificates."
            )
        return ServerError(f"the call to {self._address} failed with {error.code().name}: {details}")


class Connection(Channel):
    _grpc = grpc

    def call(self, plan: Plan[Answer]) -> Answer:
        try:
            return plan.read(self._start(plan))
        except grpc.RpcError as error:
            raise self._error(error) from None

    def stream(self, plan: Plan[Answer], chunks: Chunks, *, live: bool = True) -> Iterator[Answer]:
        """Send the config and then the audio, and give the answers. A live stream has no deadline."""
        method, config, read = plan
        check_size(config)
        failures: list[Exception] = []

        def requests() -> Iterator[Any]:
            yield config
            try:
                yield from (type(config)(audio=piece) for piece in pieces(chunks))
            except Exception as error:  # gRPC would log it and give the caller only UNKNOWN
                failures.append(error)

        responses = self._method(method)(requests(), timeout=None if live else self._timeout_s, metadata=self._metadata)
        try:
            for response in responses:
                if failures and response.reason == pb.END_REASON_END_OF_STREAM:
                    break
                yield read(response)
        except grpc.RpcError as error:
            if not failures:
                raise self._error(error) from None
        finally:
            responses.cancel()
        if failures:
            raise failures[0]

    def close(self) -> None:
        if channel := self._closing():
            channel.close()


def _callable(channel: grpc.Channel, method: Any) -> Any:
    sides = ("stream" if streams else "unary" for streams in (method.client_streaming, method.server_streaming))
    return getattr(channel, "_".join(sides))(
        f"/{_SERVICE.full_name}/{method.name}",
        request_serializer=getattr(pb, method.input_type.name).SerializeToString,
        response_deserializer=getattr(pb, method.output_type.name).FromString,
    )


def check_size(request: Any) -> None:
    if request.ByteSize() > MAX_MESSAGE_BYTES:
        raise UsageError(f"the request is larger than a server's limit of {MAX_MESSAGE_BYTES >> 20} MiB. Split it.")
