"""The time that a request takes, step by step."""

import time
from collections.abc import Callable

from phonodex.search.results import Timing


class Clock:
    """A clock times a request's steps. After each it calls `check_cancelled`, which raises to stop the request."""

    def __init__(self, check_cancelled: Callable[[], None] = lambda: None) -> None:
        self.check_cancelled = check_cancelled
        self._spent_ms: dict[str, float] = {}
        self._start = self._last = time.perf_counter()

    def lap(self, step: str) -> None:
        now = time.perf_counter()
        self._spent_ms[step] = self._spent_ms.get(step, 0) + 1000 * (now - self._last)
        self._last = now
        self.check_cancelled()

    def timing(self) -> Timing:
        spent = self._spent_ms | {"total": 1000 * (time.perf_counter() - self._start)}
        return Timing(**{step: round(ms, 2) for step, ms in spent.items()})
