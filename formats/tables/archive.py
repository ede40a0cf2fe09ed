"""The zip archive of an .xlsx or .ods workbook, unpacked within limits."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from itertools import islice
from typing import IO, TypeVar

from phonodex.formats.limits import BOMB, is_bomb
from phonodex.formats.rows import FileFault, shown
from phonodex.formats.safe_xml import XmlReader

T = TypeVar("T")

_PART_CHUNK_BYTES = 1 << 16
_MAX_ELEMENTS = 200_000  # of styles or sheets; Excel stops at 65,490 styles
# What zipfile and expat raise for a damaged archive, a password, or an unknown packing or encoding.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, LookupError, OSError)


class Archive:
    def __init__(self, file: IO[bytes], size: int) -> None:
        try:
            self._archive = zipfile.ZipFile(file)
        except _DAMAGE:
            raise FileFault("this is not a whole workbook. Save it again, or check --format.") from None
        self._size = size
        self._unpacked: dict[str, int] = {}  # by part, since one may be read twice
        self._parts = {info.filename.replace("\\", "/").lower(): info for info in self._archive.infolist()}

    def __contains__(self, path: object) -> bool:
        return path in self._parts

    def __iter__(self) -> Iterator[str]:
        return iter(self._parts)

    def few(self, path: str, reader: XmlReader[T]) -> list[T]:
        elements = list(islice(self.read(path, reader), _MAX_ELEMENTS + 1))
        if len(elements) > _MAX_ELEMENTS:
            raise FileFault(
                f"there are more than {_MAX_ELEMENTS:,} styles or sheets, the limit. Save the sheet as CSV."
            )
        return elements

    def read(self, path: str, reader: XmlReader[T]) -> Iterator[T]:
        try:
            yield from reader.read(self._chunks(path))
        except _DAMAGE as error:
            raise _damaged(error) from None

    def search(self, path: str, pattern: re.Pattern[bytes]) -> Iterator[re.Match[bytes]]:
        """Yield the matches that lie within one tag of an XML part. This is many times quicker than parsing it."""
        rest = b""
        try:
            for chunk in self._chunks(path):
                whole, opening, last = (rest + chunk).rpartition(b"<")
                yield from pattern.finditer(whole)
                rest = opening + last[:_PART_CHUNK_BYTES]
        except _DAMAGE as error:
            raise _damaged(error) from None

    def start(self, path: str) -> bytes:
        try:
            return next(self._chunks(path), b"")
        except _DAMAGE as error:
            raise _damaged(error) from None

    def _chunks(self, path: str) -> Iterator[bytes]:
        if (info := self._parts.get(path)) is None:
            raise FileFault(f"the workbook is damaged: {shown(path)} is missing. Save it again.")
        # zipfile gives no more than the size that is declared, and only deflate is unpacked a piece at a time.
        others = sum(size for other, size in self._unpacked.items() if other != path)
        if is_bomb(min(info.compress_size, self._size), info.file_size) or is_bomb(self._size, others):
            raise FileFault(f"{BOMB}. Save the sheet as CSV.")
        if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise FileFault("the workbook is packed in a way that its format does not allow. Save it again.")
        with self._archive.open(info) as part:
            while chunk := part.read(_PART_CHUNK_BYTES):
                self._unpacked[path] = max(self._unpacked.get(path, 0), part.tell())
                yield chunk


def _damaged(error: Exception) -> FileFault:
    return FileFault(f"the workbook is damaged: {shown(str(error), 80)}. Save it again.")
