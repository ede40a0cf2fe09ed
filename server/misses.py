"""A server keeps the searches that found nothing, in the catalogues whose operators have asked for that."""

import logging
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.misses import keep_miss
from phonodex.search.results import Result
from phonodex.server.logs import log, whereabouts

_MOST_WAITING = 64
_GUESSES = 3


class MissKeeper:
    """It writes on a thread of its own, and drops what it cannot keep up with, so that no caller waits for a disk."""

    def __init__(self) -> None:
        self._writer = ThreadPoolExecutor(1, "misses")
        self._room = threading.BoundedSemaphore(_MOST_WAITING)
        self._closed = False

    def note(self, catalogue: Catalogue, result: Result, request_id: str, typed: str) -> None:
        """Keep a result that is no match, unless it has a question, with which its call goes on."""
        if result.ask or self._closed:
            return
        with catalogue.snapshot() as snapshot:
            settings = snapshot.settings
        if not settings.keep_misses or not self._room.acquire(blocking=False):
            return
        miss: dict[str, Any] = {
            "time_s": time.time(),
            "request_id": request_id,
            "guesses": [{"id": one.id, "confidence": one.confidence} for one in result.matches[:_GUESSES]],
        }
        if not settings.private_fields:  # any of the words might be a private value
            miss |= {"typed": typed, "phones": result.phones, "state": "" if typed else result.state}
        self._writer.submit(self._write, catalogue, miss)

    def _write(self, catalogue: Catalogue, miss: dict[str, Any]) -> None:
        try:
            keep_miss(catalogue, miss)
        except Exception as error:
            log("a miss was not kept", logging.WARNING, request_id=miss["request_id"], **whereabouts(error))
        finally:
            self._room.release()

    def close(self) -> None:
        self._closed = True
        self._writer.shutdown(wait=False, cancel_futures=True)
