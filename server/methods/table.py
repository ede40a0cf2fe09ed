"""The behaviour of each method of the contract."""

from collections.abc import Callable
from typing import Any

from phonodex.server.methods import entries, searches, streams, upkeep

# These need a worker, so they are refused at once when the queue is full.
HEARING: dict[str, Callable[..., Any]] = {
    "Recognize": searches.recognize,
    "Query": searches.query,
    "Transcribe": searches.transcribe,
    "Link": searches.link,
    "Understand": searches.understand,
    "Spell": searches.spell,
    "Enroll": searches.enroll,
    "StreamingRecognize": streams.recognize,
    "StreamingTranscribe": streams.transcribe,
}
_KEEPING: dict[str, Callable[..., Any]] = {
    "Audit": upkeep.audit,
    "Confirm": upkeep.confirm,
    "ListLessons": upkeep.list_lessons,
    "UndoLesson": upkeep.undo_lesson,
    "Upsert": entries.upsert,
    "Delete": entries.delete,
    "GetEntry": entries.get_entry,
    "ListEntries": entries.list_entries,
    "GetCatalogue": entries.get_catalogue,
    "ListCatalogues": entries.list_catalogues,
    "CreateCatalogue": entries.create_catalogue,
    "DropCatalogue": entries.drop_catalogue,
}
BEHAVIOURS = HEARING | _KEEPING
