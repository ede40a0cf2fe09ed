"""Recognise a spoken name, place or product among millions of catalogue entries.

The names here, and those of `phonodex.errors`, are the public API. The other modules may change with any release.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from phonodex.errors import PhonodexError
    from phonodex.lexicon.entry import Entry, Pronunciation
    from phonodex.local import Recognizer, build_catalogue
    from phonodex.options import Options
    from phonodex.results import Info, Match, Result
    from phonodex.server.client import Client
    from phonodex.server.data_folder import DataFolder
    from phonodex.stream import StreamOptions, StreamResult

__all__ = [
    "Client",
    "DataFolder",
    "Entry",
    "Info",
    "Match",
    "Options",
    "PhonodexError",
    "Pronunciation",
    "Recognizer",
    "Result",
    "StreamOptions",
    "StreamResult",
    "build_catalogue",
]

# Imported on first use: the kernels and onnxruntime take half a second, and `--help` needs neither.
_HOMES = {
    "Client": "server.client",
    "DataFolder": "server.data_folder",
    "Entry": "lexicon.entry",
    "Info": "results",
    "Match": "results",
    "Options": "options",
    "PhonodexError": "errors",
    "Pronunciation": "lexicon.entry",
    "Recognizer": "local",
    "Result": "results",
    "StreamOptions": "stream",
    "StreamResult": "stream",
    "build_catalogue": "local",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'phonodex' has no attribute '{name}'")
    return getattr(importlib.import_module(f"phonodex.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
