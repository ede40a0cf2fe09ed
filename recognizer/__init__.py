"""Recognise a spoken name, place or product among millions of catalogue entries.

The names here, those of `phonodex.errors` and the plug-ins' two classes are the public API. The other modules may
change with any release.
"""

import importlib
from typing import TYPE_CHECKING

from phonodex.phonetic_pass import runtime as _runtime

if TYPE_CHECKING:
    from phonodex.building import build_catalogue
    from phonodex.errors import PhonodexError
    from phonodex.features.audit.results import Audit, AuditedEntry, Finding
    from phonodex.features.enrolment.options import Enrolment, EnrolmentOptions
    from phonodex.features.feedback.results import Confirmation, Lesson
    from phonodex.features.grammars.grammar import Grammar
    from phonodex.features.grammars.results import Slot, Understanding
    from phonodex.features.linking.results import Linked, Mention
    from phonodex.features.rule_learning.learning import learn_rules
    from phonodex.features.spelling.options import SpellOptions, SpellResult
    from phonodex.features.transcription.options import LanguageModel, TranscribeOptions, Transcript, Word
    from phonodex.formats.catalogues.entries import read_entries
    from phonodex.formats.rules import Rules
    from phonodex.lexicon.entry import Entry, Pronunciation
    from phonodex.local import Recognizer
    from phonodex.search.options import Options
    from phonodex.search.results import Info, Match, Result
    from phonodex.search.stream import StreamOptions, StreamResult
    from phonodex.server.clients.async_client import AsyncClient
    from phonodex.server.clients.client import Client
    from phonodex.server.data_folder import DataFolder

__all__ = [
    "AsyncClient",
    "Audit",
    "AuditedEntry",
    "Client",
    "Confirmation",
    "DataFolder",
    "Enrolment",
    "EnrolmentOptions",
    "Entry",
    "Finding",
    "Grammar",
    "Info",
    "LanguageModel",
    "Lesson",
    "Linked",
    "Match",
    "Mention",
    "Options",
    "PhonodexError",
    "Pronunciation",
    "Recognizer",
    "Result",
    "Rules",
    "Slot",
    "SpellOptions",
    "SpellResult",
    "StreamOptions",
    "StreamResult",
    "TranscribeOptions",
    "Transcript",
    "Understanding",
    "Word",
    "build_catalogue",
    "learn_rules",
    "read_entries",
]

# Imported on first use: numpy and onnxruntime take a while, and `--help` needs neither.
_HOMES = {
    "AsyncClient": "server.clients.async_client",
    "Audit": "features.audit.results",
    "AuditedEntry": "features.audit.results",
    "Client": "server.clients.client",
    "Confirmation": "features.feedback.results",
    "DataFolder": "server.data_folder",
    "Enrolment": "features.enrolment.options",
    "EnrolmentOptions": "features.enrolment.options",
    "Entry": "lexicon.entry",
    "Finding": "features.audit.results",
    "Grammar": "features.grammars.grammar",
    "Info": "search.results",
    "LanguageModel": "features.transcription.options",
    "Lesson": "features.feedback.results",
    "Linked": "features.linking.results",
    "Match": "search.results",
    "Mention": "features.linking.results",
    "Options": "search.options",
    "PhonodexError": "errors",
    "Pronunciation": "lexicon.entry",
    "Recognizer": "local",
    "Result": "search.results",
    "Rules": "formats.rules",
    "Slot": "features.grammars.results",
    "SpellOptions": "features.spelling.options",
    "SpellResult": "features.spelling.options",
    "StreamOptions": "search.stream",
    "StreamResult": "search.stream",
    "TranscribeOptions": "features.transcription.options",
    "Transcript": "features.transcription.options",
    "Understanding": "features.grammars.results",
    "Word": "features.transcription.options",
    "build_catalogue": "building",
    "learn_rules": "features.rule_learning.learning",
    "read_entries": "formats.catalogues.entries",
}

# Here, because every process and worker passes here before it imports onnxruntime.
_runtime.switch_telemetry_off()


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'phonodex' has no attribute '{name}'")
    return getattr(importlib.import_module(f"phonodex.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
