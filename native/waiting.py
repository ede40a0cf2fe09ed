"""This module shows a sign of life during work that has no steps to count."""

import contextlib
import logging
import sys
import threading
import time
from collections.abc import Iterator

_DELAY_S, _TICK_S = 0.5, 0.25


@contextlib.contextmanager
def waiting(what: str) -> Iterator[None]:
    """Count the seconds on a terminal, and then clear the line. A program sees the count only if it logs INFO."""
    if not (logging.getLogger("phonodex").isEnabledFor(logging.INFO) and sys.stderr and sys.stderr.isatty()):
        yield
        return
    started, done = time.monotonic(), threading.Event()

    def tick() -> None:
        line = ""
        while not done.wait(_TICK_S if line else _DELAY_S):
            line = f"{what}: {time.monotonic() - started:.0f} s"
            print(line, end="\r", file=sys.stderr, flush=True)  # so a warning is written over it
        if line:
            print(" " * len(line), end="\r", file=sys.stderr, flush=True)

    ticker = threading.Thread(target=tick, daemon=True)
    ticker.start()
    try:
        yield
    finally:
        done.set()
        ticker.join()
