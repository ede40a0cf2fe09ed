"""The bytes of a file or of standard input, unpacked if they are gzipped."""

import sys
import zlib
from collections.abc import Generator, Iterator
from contextlib import nullcontext
from itertools import chain
from pathlib import Path

from phonodex.formats.limits import BOMB, is_bomb
from phonodex.formats.rows import FileFault

CHUNK_BYTES = 1 << 18
XLS_START = b"\xd0\xcf\x11\xe0"

_GZIP = b"\x1f\x8b"
_UNPACK = "Unpack it first; only gzip is read directly."
_REFUSED = {
    b"%PDF-": "this is a PDF. Export the data as CSV or .xlsx.",
    b"{\\rtf": "this is rich text (RTF). Save it as plain text.",
    b"SQLite format 3\0": "this is an SQLite database. Export a table as CSV.",
    b"PAR1\x15": "this is a Parquet file. Export it as CSV or JSON Lines.",
    b"\xfd7zXZ\0": f"this is packed with xz. {_UNPACK}",
    b"\x28\xb5\x2f\xfd": f"this is packed with zstd. {_UNPACK}",
    b"7z\xbc\xaf": f"this is packed with 7-Zip. {_UNPACK}",
    **{b"BZh%d1AY&SY" % level: f"this is packed with bzip2. {_UNPACK}" for level in range(1, 10)},
}


def file_chunks(source: str | Path) -> Generator[bytes, None, None]:
    """Yield full chunks, however a pipe delivers them, so that detection sees the same start every time."""
    with nullcontext(sys.stdin.buffer) if source == "-" else Path(source).open("rb") as file:
        while chunk := file.read(CHUNK_BYTES):
            yield chunk


def unpacked(chunks: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """Return the start of the content, and all of it."""
    head = next(chunks, b"")
    if head.startswith(_GZIP):
        chunks = _gunzip(chain([head], chunks))
        head = b""
        while len(head) < CHUNK_BYTES and (more := next(chunks, b"")):
            head += more
        if head.startswith(_GZIP):
            raise FileFault("this is gzipped twice. Unpack it once.")
    for magic, reason in _REFUSED.items():
        if head.startswith(magic):
            raise FileFault(reason)
    if head[257:263] == b"ustar\0" or head[257:265] == b"ustar  \0":
        raise FileFault(f"this is a tar archive. {_UNPACK}")
    return head, chain([head], chunks)


def is_workbook(head: bytes) -> bool:
    return head.startswith((b"PK\3\4", b"PK\5\6", XLS_START))


def _gunzip(chunks: Iterator[bytes]) -> Iterator[bytes]:
    # zlib rather than the gzip module, which does not tell how much it has consumed.
    member = zlib.decompressobj(31)
    packed = size = 0
    for data in chunks:
        packed += len(data)
        while True:
            if member.eof:
                if not (data := data.lstrip(b"\0")):
                    break
                member = zlib.decompressobj(31)
            try:
                piece = member.decompress(data, CHUNK_BYTES)
            except zlib.error as error:
                raise FileFault(f"the gzip data is damaged ({error}). Fetch or pack it again.") from None
            data = member.unused_data if member.eof else member.unconsumed_tail
            size += len(piece)
            if is_bomb(packed - len(data), size):
                raise FileFault(f"{BOMB}. If you trust it, unpack it first.")
            if piece:
                yield piece
            elif not data:
                break
    if not member.eof:
        raise FileFault("the gzip data is cut short. Fetch or pack it again.")
