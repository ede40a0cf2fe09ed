"""Catalogue files: reading them as people have them, and writing entries out."""

from phonodex.lexicon.files.export import write_entries
from phonodex.lexicon.files.json_form import entry_from_json, entry_to_json
from phonodex.lexicon.files.options import EXPORT_FORMATS, FORMATS, ReadOptions
from phonodex.lexicon.files.read import read_rows
from phonodex.lexicon.files.rows import BadRow, Row

__all__ = [
    "EXPORT_FORMATS",
    "FORMATS",
    "BadRow",
    "ReadOptions",
    "Row",
    "entry_from_json",
    "entry_to_json",
    "read_rows",
    "write_entries",
]
