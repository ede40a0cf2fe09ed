"""Who may call: bearer tokens, TLS and client certificates."""

import hashlib
import os
import re
import ssl
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import grpc

from phonodex.errors import UsageError
from phonodex.formats.tokens import token_lines
from phonodex.server.status import Refusal

TOKEN = re.compile(r"[!-~]+")  # what metadata can carry
MIN_TOKEN_CHARACTERS = 16


class Tokens:
    """From a file with lines of `read TOKEN` or `write TOKEN`. With no file, anyone may do anything."""

    def __init__(self, file: Path | None) -> None:
        self.needed = file is not None
        # Kept and looked up as digests, so the time that a look-up takes says nothing of any token.
        self._may_write: dict[bytes, bool] = {}
        if file is None:
            return
        for number, role, token in token_lines(file):
            if role not in ("read", "write") or not TOKEN.fullmatch(token) or len(token) < MIN_TOKEN_CHARACTERS:
                raise UsageError(
                    f'{file}, line {number}: write "read TOKEN" or "write TOKEN", '
                    f"with a token of {MIN_TOKEN_CHARACTERS} or more ASCII characters"
                )
            if self._may_write.setdefault(_digest(token), role == "write") != (role == "write"):
                raise UsageError(f"{file}, line {number}: one token has two roles. Give each its own.")
        if not self._may_write:
            raise UsageError(f'{file} holds no token. Add a line "read TOKEN" or "write TOKEN".')

    def check(self, authorization: str, *, writes: bool) -> bool:
        """Refuse a call that the caller may not make. Return whether the caller may write."""
        if not self.needed:
            return True
        scheme, _, token = authorization.partition(" ")
        may_write = self._may_write.get(_digest(token.strip())) if scheme.lower() == "bearer" else None
        if may_write is None:
            cause = "does not know this token" if authorization else "needs a token"
            raise Refusal(grpc.StatusCode.UNAUTHENTICATED, f"the server {cause}. Ask its operator for one.")
        if writes and not may_write:
            raise only_reads()
        return may_write


def only_reads() -> Refusal:
    return Refusal(grpc.StatusCode.PERMISSION_DENIED, "this token may only read. Use one that may write.")


def _digest(token: str) -> bytes:
    return hashlib.sha256(token.encode(errors="replace")).digest()


def read_file(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise UsageError(f"{path}: {error.strerror}") from None


@dataclass(frozen=True)
class Tls:
    """PEM files: one's own certificate and key, and the authority that the other side's must come from."""

    cert: Path | None = None
    key: Path | None = None
    ca: Path | None = None

    def __post_init__(self) -> None:
        if (self.cert is None) != (self.key is None):
            raise UsageError("a TLS certificate and its key go together; give both")

    @classmethod
    def of_client(cls, wanted: bool, *files: str | os.PathLike[str] | None) -> Self | None:
        """Any file implies it."""
        tls = cls(*(None if file is None else Path(file) for file in files))
        return tls if wanted or tls != cls() else None

    def context(self) -> ssl.SSLContext:
        """For HTTPS. Making it also checks the files, of which gRPC would only say that it cannot bind or connect."""
        self._contents()
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        if self.cert:
            try:
                context.load_cert_chain(self.cert, self.key, password="")
            except ssl.SSLError:
                raise UsageError(
                    f"{self.cert} and {self.key} are not a PEM certificate and its unencrypted key. Check both."
                ) from None
        if self.ca:
            try:
                context.load_verify_locations(self.ca)
            except ssl.SSLError:
                raise UsageError(f"{self.ca} holds no PEM certificate. Give the authority's.") from None
            context.verify_mode = ssl.CERT_REQUIRED
        return context

    def server_credentials(self) -> grpc.ServerCredentials:
        self.context()
        ca, key, cert = self._contents()
        return grpc.ssl_server_credentials([(key, cert)], ca, require_client_auth=ca is not None)

    def channel_credentials(self) -> grpc.ChannelCredentials:
        self.context()
        return grpc.ssl_channel_credentials(*self._contents())

    def _contents(self) -> list[bytes | None]:
        return [None if path is None else read_file(path) for path in (self.ca, self.key, self.cert)]
