"""A view reads a file's bytes only where they are asked for, so that an hour of audio is never in memory."""

import io
import os
from typing import Any, BinaryIO


class View(io.RawIOBase):
    """A view shows `file` from `offset` on, to be sliced like bytes or read by a decoder.

    `head` stands in for its first bytes.
    """

    def __init__(self, file: BinaryIO, offset: int = 0, head: bytes = b"", size: int | None = None) -> None:
        self._file, self._offset, self._head = file, offset, head
        self._size = max(file.seek(0, os.SEEK_END) - offset if size is None else size, 0)
        self._at = 0

    def after(self, count: int, end: int | None = None) -> "View":
        return View(self._file, self._offset + count, size=(self._size if end is None else end) - count)

    def with_head(self, head: bytes) -> "View":
        return View(self._file, self._offset, head, self._size)

    def __len__(self) -> int:
        return self._size

    def __getitem__(self, part: slice) -> bytes:
        start, stop, _ = part.indices(self._size)
        head = self._head[start:stop]
        self._file.seek(self._offset + start + len(head))
        return head + self._file.read(max(stop - start - len(head), 0))

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self[self._at : self._at + len(buffer)]
        buffer[: len(data)] = data
        self._at += len(data)
        return len(data)

    def tell(self) -> int:
        return self._at

    def seek(self, offset: int, whence: int = os.SEEK_SET, /) -> int:
        # A damaged file makes a decoder seek out of bounds, and an exception in its callback is printed, not raised.
        at = offset + (0, self._at, self._size)[whence]
        if not 0 <= at < 2**63:
            return -1
        self._at = at
        return at


Sliceable = bytes | bytearray | View
