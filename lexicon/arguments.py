"""Arguments that come from numpy or pandas are turned into Python's own types before they are checked."""

from collections.abc import Mapping
from typing import Any


def as_builtin(value: Any) -> Any:
    """Return `value` with each numpy scalar or array in it, at any depth, as a Python scalar or list."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {as_builtin(key): as_builtin(item) for key, item in value.items()}
    return type(value)(map(as_builtin, value)) if type(value) in (list, tuple) else value


def store_builtins(settings: Any) -> None:
    """Apply `as_builtin` to every field of a frozen dataclass, from its `__post_init__`."""
    for name in settings.__dataclass_fields__:
        object.__setattr__(settings, name, as_builtin(getattr(settings, name)))
