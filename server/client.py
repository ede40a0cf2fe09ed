"""A catalogue on a server, behind the methods of `Recognizer`. It loads no model and no kernel."""

import contextlib
import json
import os
import struct
from collections.abc import Iterable, Iterator
from pathlib import Path, PurePath
from typing import Any, Self

import grpc
import numpy as np

from phonodex.errors import AudioError, PhonodexError, ServerError, UsageError
from phonodex.inputs import Audio, as_entry, samples_of, several
from phonodex.lexicon.entry import Entry
from phonodex.options import Options
from phonodex.phonetic_pass.audio import RATE, Samples
from phonodex.results import Info, Result
from phonodex.server import addresses, messages
from phonodex.server import phonodex_pb2 as pb
from phonodex.server.access import TOKEN, Tls
from phonodex.server.limits import MAX_MESSAGE_BYTES, check_write
from phonodex.server.status import KIND_KEY, KINDS
from phonodex.stream import Chunks, StreamOptions, StreamResult, pieces

File = str | os.PathLike[str]

_SERVICE = pb.DESCRIPTOR.services_by_name["PhonodexService"]
_BATCH_BYTES = 1 << 18
_DEFAULTS, _STREAM_DEFAULTS = Options(), StreamOptions()
_REPEATABLE = ("Recognize", "Query", "GetEntry", "ListEntries", "GetCatalogue", "ListCatalogues")
# A name with several addresses is a set of replicas. A call that only reads is tried again on the next.
_SERVICE_CONFIG = {
    "loadBalancingConfig": [{"round_robin": {}}],
    "methodConfig": [
        {
            "name": [{"service": _SERVICE.full_name, "method": method} for method in _REPEATABLE],
            "retryPolicy": {
                "maxAttempts": 4,
                "initialBackoff": "0.05s",
                "maxBackoff": "1s",
                "backoffMultiplier": 3,
                "retryableStatusCodes": ["UNAVAILABLE", "RESOURCE_EXHAUSTED"],
            },
        }
    ],
}
_OPTIONS = [
    ("grpc.service_config", json.dumps(_SERVICE_CONFIG)),
    ("grpc.per_rpc_retry_buffer_size", MAX_MESSAGE_BYTES),
    ("grpc.max_receive_message_length", -1),
    ("grpc.keepalive_time_ms", 30_000),
    ("grpc.max_reconnect_backoff_ms", 5000),
]


class Client:
    """One catalogue of the server at `address`, HOST:PORT. Threads may share it. It connects at its first call.

    `catalogue` is the name there, and is not needed if the server has one. `tls` trusts the public authorities, and
    `tls_ca` the one in a PEM file; `tls_cert` and `tls_key` are the client's own. `timeout_s` is the deadline of
    each call but `stream`.
    """

    def __init__(
        self,
        address: str,
        catalogue: str | None = None,
        *,
        token: str | None = None,
        tls: bool = False,
        tls_ca: File | None = None,
        tls_cert: File | None = None,
        tls_key: File | None = None,
        timeout_s: float | None = None,
    ) -> None:
        host, _ = addresses.split(address)
        if token and not TOKEN.fullmatch(token := token.strip()):
            raise UsageError("the token has spaces or characters beyond ASCII. Copy it again.")
        self._address, self._name, self._timeout_s = address, _valid(catalogue or ""), timeout_s
        self._metadata = (("authorization", f"Bearer {token}"),) if token else ()
        files = Tls(*(None if file is None else Path(file) for file in (tls_cert, tls_key, tls_ca)))
        options = [*_OPTIONS, ("grpc.enable_http_proxy", int(not addresses.is_loopback(host)))]
        target = f"dns:///{address}"
        if tls or files != Tls():
            self._channel = grpc.secure_channel(target, files.channel_credentials(), options)
        else:
            self._channel = grpc.insecure_channel(target, options)
        self._methods = {method.name: _callable(self._channel, method) for method in _SERVICE.methods}
        self._closed = False

    def recognize(self, audio: Audio, options: Options = _DEFAULTS, *, rate: int | None = None) -> Result:
        """`audio` is a file (its path, its bytes, or open for reading), or an array of samples with its `rate`."""
        with _encodable():
            request = pb.RecognizeRequest(catalogue=self._name, options=messages.pack_options(options))
        if rate is None and not isinstance(audio, np.ndarray | list):
            request.audio, request.file_extension = _file(audio)
        elif len(samples := samples_of(audio, rate)):
            request.audio = _as_wav(samples)
        else:
            request.format.CopyFrom(pb.AudioFormat(encoding=pb.ENCODING_PCM16, rate=RATE))
        if len(request.audio) > MAX_MESSAGE_BYTES - 1024:
            raise AudioError(f"the audio is larger than a server's limit of {MAX_MESSAGE_BYTES >> 20} MiB. Cut it.")
        return messages.unpack_result(self._call("Recognize", request).result)

    def stream(
        self, chunks: Chunks, options: Options = _DEFAULTS, settings: StreamOptions = _STREAM_DEFAULTS
    ) -> Iterator[StreamResult]:
        """Results as the audio comes. `chunks` is read on another thread."""
        with _encodable():
            config = pb.StreamingRecognizeRequest(config=messages.pack_config(self._name, options, settings))
        _check_size(config)
        failures: list[Exception] = []

        def requests() -> Iterator[pb.StreamingRecognizeRequest]:
            yield config
            try:
                yield from (pb.StreamingRecognizeRequest(audio=piece) for piece in pieces(chunks))
            except Exception as error:  # gRPC would log it and give the caller only UNKNOWN
                failures.append(error)

        responses = self._method("StreamingRecognize")(requests(), metadata=self._metadata)
        try:
            for response in responses:
                if failures and response.reason == pb.END_REASON_END_OF_STREAM:
                    break
                yield messages.unpack_stream_result(response)
        except grpc.RpcError as error:
            if not failures:
                raise self._error(error) from None
        finally:
            responses.cancel()
        if failures:
            raise failures[0]

    def query(self, text: str | None = None, options: Options = _DEFAULTS, *, phones: str | None = None) -> Result:
        """Entries that sound like a text, or like ARPAbet phones."""
        if (text is None) == (phones is None):
            raise UsageError("a query needs either a text or phones")
        with _encodable():
            request = pb.QueryRequest(
                catalogue=self._name,
                text=None if text is None else Entry(text).text,
                phones=phones and _valid(phones),
                options=messages.pack_options(options),
            )
        return messages.unpack_result(self._call("Query", request).result)

    def info(self) -> Info:
        return messages.unpack_info(self._call("GetCatalogue", pb.GetCatalogueRequest(catalogue=self._name)).catalogue)

    def get(self, id: str) -> Entry | None:
        response = self._call("GetEntry", pb.GetEntryRequest(catalogue=self._name, id=id if id == _valid(id) else ""))
        return messages.unpack_entry(response.entry) if response.HasField("entry") else None

    def entries(self, *, after: str = "") -> Iterator[Entry]:
        """In the order of their ids, from the first past `after`. Changes made meanwhile may or may not be seen."""
        while True:
            page = self._call("ListEntries", pb.ListEntriesRequest(catalogue=self._name, after=_valid(after)))
            yield from map(messages.unpack_entry, page.entries)
            if not page.more:
                return
            after = page.entries[-1].id

    def upsert(self, entries: Iterable[Entry | str]) -> int:
        """Add entries, or replace those with their ids, and return how many. All or none are on disk afterwards."""
        batches = [pb.UpsertRequest(catalogue=self._name)]
        size = 0
        for count, entry in enumerate(several(entries), 1):
            packed = messages.pack_entry(as_entry(entry))
            size += packed.ByteSize()
            check_write(count, size)
            if size > len(batches) * _BATCH_BYTES:
                batches.append(pb.UpsertRequest())
            batches[-1].entries.append(packed)
        return self._send("Upsert", iter(batches)).stored

    def delete(self, ids: Iterable[str]) -> int:
        """Return how many of the ids were there."""
        possible = [id for id in several(ids) if id == _valid(id)]
        return self._call("Delete", pb.DeleteRequest(catalogue=self._name, ids=possible)).deleted

    def list_catalogues(self) -> list[str]:
        return list(self._call("ListCatalogues", pb.ListCataloguesRequest()).names)

    def create_catalogue(self, name: str) -> None:
        """Make an empty one in the server's data folder."""
        self._call("CreateCatalogue", pb.CreateCatalogueRequest(catalogue=_valid(name)))

    def drop_catalogue(self, name: str) -> None:
        self._call("DropCatalogue", pb.DropCatalogueRequest(catalogue=_valid(name)))

    def close(self) -> None:
        self._closed = True
        self._channel.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _method(self, name: str) -> Any:
        if self._closed:
            raise UsageError("this client is closed. Make another.")
        return self._methods[name]

    def _call(self, method: str, request: Any) -> Any:
        _check_size(request)
        return self._send(method, request)

    def _send(self, method: str, requests: Any) -> Any:
        try:
            return self._method(method)(requests, timeout=self._timeout_s, metadata=self._metadata)
        except grpc.RpcError as error:
            raise self._error(error) from None

    def _error(self, error: Any) -> PhonodexError:
        kind, details = dict(error.trailing_metadata() or ()).get(KIND_KEY), " ".join((error.details() or "").split())
        if kind in KINDS:
            return KINDS[kind][0](details)
        if error.code() == grpc.StatusCode.UNAVAILABLE:
            cause = details.rpartition("last error: ")[2].rpartition(f"{self._address}: ")[2]
            return ServerError(
                f"cannot reach the server at {self._address} ({cause}). "
                "Check that it runs, and that both sides agree on TLS and certificates."
            )
        return ServerError(f"the call to {self._address} failed with {error.code().name}: {details}")


def _callable(channel: grpc.Channel, method: Any) -> Any:
    sides = ("stream" if streams else "unary" for streams in (method.client_streaming, method.server_streaming))
    return getattr(channel, "_".join(sides))(
        f"/{_SERVICE.full_name}/{method.name}",
        request_serializer=getattr(pb, method.input_type.name).SerializeToString,
        response_deserializer=getattr(pb, method.output_type.name).FromString,
    )


def _valid(text: str) -> str:
    """A command line can hold bytes that are not Unicode, and a message cannot."""
    return text.encode(errors="replace").decode()


@contextlib.contextmanager
def _encodable() -> Iterator[None]:
    try:
        yield
    except (ValueError, TypeError) as error:
        raise UsageError(f"an option cannot be sent to a server: {error}") from None


def _check_size(request: Any) -> None:
    if request.ByteSize() > MAX_MESSAGE_BYTES:
        raise UsageError(f"the request is larger than a server's limit of {MAX_MESSAGE_BYTES >> 20} MiB. Split it.")


def _file(audio: Any) -> tuple[bytes, str]:
    """A file's bytes, of which no more are read than show that it is too large, and its extension."""
    if isinstance(audio, bytes | bytearray | memoryview):
        return bytes(audio), ""
    is_path = isinstance(audio, str | os.PathLike)
    data = bytearray()
    try:
        with Path(audio).open("rb") if is_path else contextlib.nullcontext(audio) as file:
            while len(data) <= MAX_MESSAGE_BYTES and (part := file.read(_BATCH_BYTES)):
                data += part
    except (OSError, ValueError, TypeError) as error:
        samples_of(audio, None)  # it fails likewise, in the words that a local recogniser has for it
        raise AudioError(f"the file cannot be read ({error}). Check that it is open in binary mode.") from None
    return bytes(data), _valid(PurePath(str(audio if is_path else getattr(audio, "name", ""))).suffix)


def _as_wav(samples: Samples) -> bytes:
    """As floats, so that the server hears exactly what a local recogniser would."""
    body = samples.astype("<f4").tobytes()
    layout = struct.pack("<4sIHHIIHH", b"fmt ", 16, 3, 1, RATE, 4 * RATE, 4, 32)
    return struct.pack("<4sI4s24s4sI", b"RIFF", 36 + len(body), b"WAVE", layout, b"data", len(body)) + body
