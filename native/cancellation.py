"""This module holds the check for cancellation of the request that this thread works for.

A search is handed its check. Parsers and decoders are reached through public constructors, such as `Grammar(text)`,
which take none, so their loops call `check_cancelled` from here. Outside a request it does nothing.
"""

import contextlib
from collections.abc import Callable, Iterator
from contextvars import ContextVar

_check: ContextVar[Callable[[], None]] = ContextVar("check_cancelled", default=lambda: None)


def check_cancelled() -> None:
    """Raise if nobody waits any more for the work that this thread is doing."""
    _check.get()()


@contextlib.contextmanager
def cancellable(check: Callable[[], None]) -> Iterator[None]:
    """Make `check_cancelled` call `check` on this thread, until the block ends."""
    token = _check.set(check)
    try:
        yield
    finally:
        _check.reset(token)
