"""A file that the page sends is kept on disk for one call, and what its readers say is put in the page's terms."""

import asyncio
import contextlib
import logging
import re
import tempfile
from collections.abc import AsyncIterator, Iterator
from contextvars import ContextVar
from pathlib import Path

from aiohttp import web

from phonodex.errors import EntryError, UsageError
from phonodex.index.store.lmdb_file import storage_errors
from phonodex.server.limits import MAX_UPLOAD_BYTES
from phonodex.server.methods.service import Service, idle
from phonodex.server.status import cut_off

_MOST_NOTES = 20
_SUFFIX = re.compile(r"(\.[A-Za-z0-9]{1,8}(\.gz)?)?$")
_FLAG = re.compile(r"(?<![\w\"-])--(?:no-)?([a-z]+(?:-[a-z]+)*)")
_MORE = "under “More about the file”"
# These take the place of a sentence that names one of the command line's flags.
_WAYS_OUT = {
    **dict.fromkeys(("text-column", "id-column", "alias-column"), "Check what each column holds."),
    **dict.fromkeys(("weight-column", "pronunciation-column"), "Check what each column holds."),
    **dict.fromkeys(("search-field", "private"), "Check which details callers may say, and which are private."),
    **{flag: f"Choose the {flag} {_MORE}." for flag in ("sheet", "encoding", "separator", "format")},
    "header": f"Say what the first row is {_MORE}.",
    "decimal": f"Choose the decimal mark {_MORE}.",
    "date-order": f"Choose how dates are written {_MORE}.",
    "skip-bad": f"Mend the row, or choose to skip such rows {_MORE}.",
}


class Upload:
    def __init__(self, path: Path, name: str) -> None:
        self.path, self._name = path, name
        self.notes: list[str] = []

    def note(self, message: str) -> None:
        if len(self.notes) < _MOST_NOTES and (text := self._reworded(message)) not in self.notes:
            self.notes.append(text)

    @contextlib.contextmanager
    def being_read(self) -> Iterator[None]:
        """Turn the readers' warnings on this thread into notes, which keeps the file's contents out of the log."""
        token = _being_read.set(self)
        try:
            yield
        except (EntryError, UsageError) as error:
            raise type(error)(self._reworded(str(error))) from None
        finally:
            _being_read.reset(token)

    def _reworded(self, message: str) -> str:
        cause, *rest = re.split(r"(?<=\.) (?=[A-Z-])", message.replace(str(self.path), self._name))
        return " ".join([cause, *dict.fromkeys(map(_in_the_pages_terms, rest))])


def _in_the_pages_terms(sentence: str) -> str:
    return _WAYS_OUT.get(flag[1], sentence) if (flag := _FLAG.search(sentence)) else sentence


_being_read: ContextVar[Upload | None] = ContextVar("being_read", default=None)


def _is_for_the_log(record: logging.LogRecord) -> bool:
    if (upload := _being_read.get()) and record.levelno >= logging.WARNING:
        upload.note(record.getMessage())
    return upload is None


logging.getLogger("phonodex").addFilter(_is_for_the_log)


@contextlib.asynccontextmanager
async def uploaded(service: Service, request: web.Request) -> AsyncIterator[Upload]:
    """Write the body to a temporary file. Of the name that the page gives, only a plain suffix reaches the disk."""
    service.served.check_writable()
    name = request.query.get("name", "")[-200:] or "the file"
    with tempfile.TemporaryDirectory(prefix="phonodex-", ignore_cleanup_errors=True) as folder:
        path = Path(folder, "upload" + _SUFFIX.findall(name)[0][0])
        with storage_errors(path.parent), path.open("wb") as file:
            while chunk := await _next_chunk(service, request, file.tell()):
                await service.chores.run(lambda: file.write(chunk))
        yield Upload(path, name)


async def _next_chunk(service: Service, request: web.Request, size: int) -> bytes:
    if max(size, request.content_length or 0) > MAX_UPLOAD_BYTES:
        raise UsageError(f"the file is larger than the page's limit of {MAX_UPLOAD_BYTES >> 30} GiB. Gzip it.")
    try:
        async with asyncio.timeout_at(service.idle_until()):
            return await request.content.readany()
    except TimeoutError:
        raise idle(service.limits) from None
    except (ConnectionError, web.RequestPayloadError):
        raise cut_off() from None
