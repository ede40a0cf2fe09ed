"""The columns of an uploaded table as the page shows them, and the reading that the user's changes amount to."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from phonodex.errors import EntryError, UsageError
from phonodex.formats.catalogues.layout import Layout, table_layout
from phonodex.formats.options import ReadOptions
from phonodex.formats.tables.columns import FIELD_PREFIX
from phonodex.index.store.field_cases import folded
from phonodex.index.store.settings import Settings

OF_THE_FILE = {"sheet": str, "header": bool, "encoding": str, "separator": str, "format": str, "decimal": str}
_EXAMPLES, _LONGEST_EXAMPLE = 3, 30
_SINGLE_ROLES = ("id", "weight", "pronunciation")


def described(path: Path, given: dict[str, Any], remembered: ReadOptions, settings: Settings) -> dict[str, Any]:
    """Describe the file as it was read last time if that suits it, and otherwise as detection finds it."""
    layout, reading = None, replace(remembered, **given)
    with contextlib.suppress(EntryError):
        layout = table_layout(path, reading)
    if layout is None or "text" not in layout.roles:
        reading = ReadOptions(**given)
        layout = table_layout(path, reading)
    return {
        "reading": {name: getattr(reading, name) for name in OF_THE_FILE},
        "layout": layout and {"sheets": layout.sheets, "sheet": layout.sheet, "columns": _columns(layout, settings)},
    }


def _columns(layout: Layout, settings: Settings) -> list[dict[str, Any]]:
    searched, columns = {*map(folded, settings.search_fields)}, []
    for at, (name, role) in enumerate(zip(layout.names, layout.roles, strict=True)):
        field = name.removeprefix(FIELD_PREFIX) or str(at + 1)
        examples = [row[at][:_LONGEST_EXAMPLE] for row in layout.rows if row[at]][:_EXAMPLES]
        about = {"title": name or f"Column {at + 1}", "field": field, "examples": examples, "role": role}
        columns.append(about | {"searched": folded(field) in searched, "hidden": settings.is_private(field)})
    return columns


def reading_for(path: Path, plain: ReadOptions, roles: Sequence[str]) -> ReadOptions:
    """Return the options that give the columns these roles.

    As much as can be is left to detection, which also knows such things as that a forename goes before a surname.
    """
    layout = table_layout(path, plain)
    if layout is None or len(layout.roles) != len(roles):
        raise UsageError("the file's columns have changed. Choose the file again.")
    if "text" not in roles:
        raise UsageError("no column holds the name. Choose at least one, since that is what callers say.")
    if layout.roles == tuple(roles):
        return plain

    def holding(wanted: str) -> tuple[str, ...]:
        names = [name if name and layout.names.count(name) == 1 else str(at) for at, name in enumerate(layout.names, 1)]
        return tuple(name for name, role in zip(names, roles, strict=True) if role == wanted)

    if doubled := [role for role in _SINGLE_ROLES if roles.count(role) > 1]:
        raise UsageError(f"two columns hold the {doubled[0]}. Make one of them a detail.")
    singles: dict[str, Any] = {f"{role}_column": "".join(holding(role)) for role in _SINGLE_ROLES}
    reading = replace(plain, header=layout.has_header, **singles)
    if [role == "alias" for role in roles] != [role == "alias" for role in layout.roles]:
        reading = replace(reading, alias_columns=(*holding("alias"), ""))
    if (detected := table_layout(path, reading)) and detected.roles == tuple(roles):
        return reading
    return replace(reading, text_columns=holding("text"), alias_columns=(*holding("alias"), ""))
