"""Keeps a process's transactions apart from the growing of its map, which moves every address."""

import contextlib
import threading
from collections.abc import Callable, Iterator


class Gate:
    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._inside: list[int] = []  # a thread for each transaction
        self._closing = 0

    def is_inside(self) -> bool:
        return threading.get_ident() in self._inside

    @contextlib.contextmanager
    def shared(self) -> Iterator[None]:
        thread = threading.get_ident()
        with self._changed:
            self._changed.wait_for(lambda: not self._closing or thread in self._inside)
            self._inside.append(thread)
        try:
            yield
        finally:
            with self._changed:
                self._inside.remove(thread)
                self._changed.notify_all()

    @contextlib.contextmanager
    def alone(self, check_cancelled: Callable[[], None]) -> Iterator[None]:
        with self._changed:
            self._closing += 1
            try:
                while not self._changed.wait_for(lambda: not self._inside, 0.1):
                    check_cancelled()
                yield
            finally:
                self._closing -= 1
                self._changed.notify_all()
