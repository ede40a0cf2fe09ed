"""A text attribute of a frozen dataclass that is made only when it is read."""

from collections.abc import Callable
from typing import Any


class _Made(str):
    """This marks a text that was deferred, so that it still counts as such in a copy by `dataclasses.replace`."""


class DeferredText:
    """The attribute is given a string, or a function that makes one. It reads as the string."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __set__(self, holder: object, value: str | Callable[[], str]) -> None:
        vars(holder)[self._name] = "" if isinstance(value, DeferredText) else value  # the default is the descriptor

    def __get__(self, holder: object, owner: type | None = None) -> str:
        if holder is None:
            return ""
        if callable(value := vars(holder)[self._name]):
            value = vars(holder)[self._name] = _Made(value())
        return value


def unless_deferred(value: Any) -> str:
    """Return the stored value of such an attribute if it was given as a string, and otherwise "", making nothing."""
    return "" if callable(value) or isinstance(value, _Made) else value
