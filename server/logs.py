"""The server's log is one JSON object a line, on standard error."""

import contextlib
import json
import logging
import os
import queue
import threading
import traceback
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path

_logger = logging.getLogger("phonodex.server")
_BACKLOG_LINES = 10_000


def log(event: str, level: int = logging.INFO, **facts: object) -> None:
    _logger.log(level, event, extra={"facts": facts})


def whereabouts(error: BaseException) -> dict[str, object]:
    """Describe an exception without its message, which could quote an entry."""
    stack = [f"{Path(frame.filename).name}:{frame.lineno}" for frame in traceback.extract_tb(error.__traceback__)]
    return {"exception": type(error).__name__, "stack": stack}


def as_json(record: logging.LogRecord) -> str:
    line = {
        "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
        "level": record.levelname.lower(),
        "event": record.getMessage(),
        **getattr(record, "facts", {}),
    }
    if record.exc_info and record.exc_info[1]:
        line |= whereabouts(record.exc_info[1])
    return json.dumps(line)


class _Background(logging.Handler):
    """This handler writes on its own thread, and drops lines that nobody reads, so that a full pipe stops no call."""

    def __init__(self) -> None:
        super().__init__()
        self._lines: queue.Queue[str | None] = queue.Queue(_BACKLOG_LINES)
        self._writer = threading.Thread(target=self._write, name="log", daemon=True)
        self._writer.start()

    def emit(self, record: logging.LogRecord) -> None:
        with contextlib.suppress(queue.Full):
            self._lines.put_nowait(as_json(record))

    def _write(self) -> None:
        for line in iter(self._lines.get, None):
            with contextlib.suppress(OSError):
                os.write(2, f"{line}\n".encode())

    def finish(self) -> None:
        with contextlib.suppress(queue.Full):
            self._lines.put_nowait(None)
        self._writer.join(1)


@contextlib.contextmanager
def structured_logging() -> Iterator[None]:
    """Make the whole process log JSON, libraries included. This is for a process that is only a server."""
    handler, ours = _Background(), logging.getLogger("phonodex")
    ours.handlers.clear()
    ours.setLevel(logging.INFO)
    logging.captureWarnings(True)
    logging.root.addHandler(handler)
    try:
        yield
    finally:
        logging.root.removeHandler(handler)
        handler.finish()
