"""An entry as a JSON object. Our own form loses nothing; other people's objects are read like a table's rows."""

import json
import math
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import Any

from phonodex.errors import EntryError
from phonodex.formats.limits import MAX_COLUMNS, MAX_NESTING
from phonodex.formats.options import ReadOptions
from phonodex.formats.rows import FileFault, Note, shown
from phonodex.formats.tables.columns import Columns, choose_columns, several, tell_text
from phonodex.formats.tables.text_column import Ambiguous
from phonodex.formats.tables.weights import Exact, Weights
from phonodex.lexicon.entry import Entry, Pronunciation
from phonodex.lexicon.ipa import to_arpabet

TOO_DEEP = f"the JSON is nested more than {MAX_NESTING} deep, the limit. Flatten it."
_DETECT = ReadOptions()


def entry_to_json(entry: Entry) -> dict[str, Any]:
    return {
        "id": entry.id,
        "text": entry.text,
        "aliases": list(entry.aliases),
        "pronunciations": [
            {"phones": one.phones, "probability": one.probability, "enrolled": one.enrolled}
            for one in entry.pronunciations
        ],
        "weight": entry.weight,
        "fields": dict(entry.fields),
    }


def entry_from_json(obj: object) -> Entry:
    """Return the entry that `entry_to_json` wrote. Only the text is needed, and unknown keys become fields."""
    try:
        return json_entry(obj, _DETECT, Weights("."), 0)
    except FileFault as fault:
        raise EntryError(str(fault)) from None


def json_entry(obj: object, options: ReadOptions, weights: Weights, line: int) -> Entry:
    if isinstance(obj, str):
        return Entry(str(obj).strip())
    if not isinstance(obj, dict):
        raise EntryError(f'an entry is a string, or an object such as {{"text": "Leeds"}}, not {shown(_written(obj))}')
    own_fields = obj.get("fields")
    if isinstance(own_fields, dict):
        obj = {key: value for key, value in obj.items() if key != "fields"}
    columns = _columns(tuple(obj), options)
    values = list(obj.values())
    for at in (*columns.text, columns.id):
        if at is not None and _is_no_text(values[at]):
            raise EntryError(f"{shown(list(obj)[at])} is {shown(_written(values[at]))}; make it a string")
    cells = {at: json_cell(values[at]) for at in (*columns.text, columns.spare_text, columns.id) if at is not None}
    fields = {name: json_cell(values[at]) for name, at in columns.fields if values[at] is not None}
    if isinstance(own_fields, dict):
        fields.update({name: json_cell(value) for name, value in own_fields.items() if value is not None})
    row = [*map(_flat, values)] if columns.contact else [cells.get(at, "") for at in range(len(values))]
    said = [] if columns.pronunciation is None else _list(values[columns.pronunciation])
    return Entry(
        columns.text_of(row),
        id=None if columns.id is None else cells[columns.id] or None,
        aliases=columns.with_contact([_alias(alias) for at in columns.aliases for alias in _list(values[at])], row),
        pronunciations=(_said(one, columns.language) for one in said),
        weight=1.0 if columns.weight is None else _number(values[columns.weight], weights, line),
        fields=fields,
    )


def described_entry(
    text: str, id: str, aliases: list[str], fields: dict[str, str], options: ReadOptions, line: int
) -> Entry:
    """Return the entry that a reader has made out. Flags such as --id-column may name any of its fields."""
    aliases = [alias for alias in dict.fromkeys(aliases) if alias and alias != text]
    fields = {name: value for name, value in fields.items() if value}
    if not options.columns:
        return Entry(text, id=id or None, aliases=aliases, fields=fields)
    made = {"text": None if options.text_columns else text, "id": None if options.id_column else id, "aliases": aliases}
    return json_entry(fields | made, options, Weights(options.decimal, point_is_decimal=True), line)


def with_text_key(objects: list[dict[str, Any]], options: ReadOptions, note: Note) -> ReadOptions:
    """Judge the first objects as a table. If that finds a text that keys alone would not, name it in the options."""
    objects = [{key: one[key] for key in one if key != "fields"} for one in objects]
    keys = list(dict.fromkeys(key for one in objects for key in one))[:MAX_COLUMNS]
    try:
        columns = choose_columns(
            keys, options, [[_flat(one.get(key)) for key in keys] for one in objects], optional=True
        )
    except Ambiguous as error:
        raise FileFault(str(error)) from None
    except EntryError:  # each object will tell its own fault
        return options
    tell_text(keys, columns, options, note)
    with suppress(EntryError):
        if _columns(tuple(keys), options).text == columns.text:
            return options
    return replace(options, text_columns=tuple(keys[at] for at in columns.text))


@lru_cache(maxsize=64)
def _columns(keys: tuple[str, ...], options: ReadOptions) -> Columns:
    return choose_columns(keys, options, optional=True)


def _is_no_text(value: object) -> bool:
    return isinstance(value, dict | list | bool) or (isinstance(value, float) and not math.isfinite(value))


def _list(value: object) -> list[Any]:
    if isinstance(value, list):
        return [one for one in value if one is not None and one != ""]
    return several(value) if isinstance(value, str) else [] if value is None else [value]


def _flat(value: object) -> str:
    """Return a value as a table's cell, in which a list is parted by bars."""
    if isinstance(value, list):
        return "|".join([json_cell(one) for one in value if not _is_no_text(one)])
    return "" if _is_no_text(value) else json_cell(value)


def _alias(value: object) -> str:
    if _is_no_text(value):
        raise EntryError(f"the alias {shown(_written(value))} is not a string")
    return json_cell(value)


def _said(value: object, language: str) -> Pronunciation:
    if isinstance(value, str):
        return Pronunciation(to_arpabet(value, language))
    if isinstance(value, dict) and set(value) <= {"phones", "probability", "enrolled"}:
        phones, enrolled = value.get("phones"), value.get("enrolled") or False
        if isinstance(phones, str) and isinstance(enrolled, bool):
            return Pronunciation(
                to_arpabet(phones, language), _number(value.get("probability"), Weights("."), 0), enrolled
            )
    raise EntryError(
        f'the pronunciation {shown(_written(value))} is neither "K AE T" nor '
        '{"phones": "K AE T", "probability": 1, "enrolled": false}'
    )


def _number(value: object, weights: Weights, line: int) -> float:
    return weights.parse(value if isinstance(value, Exact) else json_cell(value).strip(), line)


def json_cell(value: object) -> str:
    return "" if value is None else str(value) if isinstance(value, str) else _written(value)


def _written(value: object, depth: int = 1) -> str:
    """Return a value as JSON again, with its numbers as they were written."""
    if depth > MAX_NESTING:
        raise EntryError(TOO_DEEP)
    if isinstance(value, Exact):
        return str(value)
    if isinstance(value, list):
        return "[" + ", ".join([_written(one, depth + 1) for one in value]) + "]"
    if isinstance(value, dict):
        return "{" + ", ".join([f"{_written(key)}: {_written(one, depth + 1)}" for key, one in value.items()]) + "}"
    return json.dumps(value, ensure_ascii=False)
