"""Catalogue files: reading them as people have them, and writing entries out."""

from phonodex.formats.catalogues.entries import read_entries, read_files
from phonodex.formats.catalogues.json_form import entry_from_json, entry_to_json
from phonodex.formats.catalogues.read import read_rows
from phonodex.formats.export import write_entries
from phonodex.formats.options import EXPORT_FORMATS, FORMATS, ReadOptions
from phonodex.formats.rows import BadRow, Row

__all__ = [
    "EXPORT_FORMATS",
    "FORMATS",
    "BadRow",
    "ReadOptions",
    "Row",
    "entry_from_json",
    "entry_to_json",
    "read_entries",
    "read_files",
    "read_rows",
    "write_entries",
]
