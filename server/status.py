"""Errors on the wire: each has a gRPC code, and a kind from which a client raises the class that the server did."""

from grpc import StatusCode

from phonodex.errors import (
    AudioError,
    CatalogueError,
    EntryError,
    ModelError,
    PhonodexError,
    ServerError,
    UsageError,
)

KIND_KEY = "phonodex-error"
KINDS: dict[str, tuple[type[PhonodexError], StatusCode]] = {
    "audio": (AudioError, StatusCode.INVALID_ARGUMENT),
    "entry": (EntryError, StatusCode.INVALID_ARGUMENT),
    "usage": (UsageError, StatusCode.INVALID_ARGUMENT),
    "catalogue": (CatalogueError, StatusCode.FAILED_PRECONDITION),
    "model": (ModelError, StatusCode.INTERNAL),
    "server": (ServerError, StatusCode.INTERNAL),
}
_MESSAGE_BYTES = 2000  # a byte can take three on the wire, and clients refuse more than 8 KiB of metadata


class Refusal(Exception):
    """How a call fails."""

    def __init__(self, code: StatusCode, message: str, kind: str = "server") -> None:
        data = " ".join(message.splitlines()).encode(errors="replace")
        if len(data) > _MESSAGE_BYTES:  # what is long is a quoted value, and the way out comes after it
            data = data[: _MESSAGE_BYTES // 2] + b" ... " + data[-_MESSAGE_BYTES // 2 :]
        super().__init__(data.decode(errors="ignore"))
        self.code, self.kind = code, kind


def refusal_for(error: PhonodexError, code: StatusCode | None = None) -> Refusal:
    kind = next((kind for kind, (cls, _) in KINDS.items() if isinstance(error, cls)), "server")
    return Refusal(code or KINDS[kind][1], str(error), kind)


def busy(what: str) -> Refusal:
    return Refusal(StatusCode.RESOURCE_EXHAUSTED, f"the server is at its limit of {what}. Try again shortly.")


def cut_off() -> Refusal:
    return Refusal(StatusCode.CANCELLED, "the call was cut off")


def late() -> Refusal:
    return Refusal(StatusCode.DEADLINE_EXCEEDED, "the call's deadline passed")


def stopping() -> Refusal:
    return Refusal(StatusCode.UNAVAILABLE, "the server is stopping. Try again, or use another.")
