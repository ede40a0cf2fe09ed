"""The settings of a build: those that its user gives, over those of the catalogue that it replaces."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypedDict

from phonodex.errors import UsageError
from phonodex.index.store.field_cases import FieldCases, folded
from phonodex.index.store.lmdb_file import Store
from phonodex.index.store.settings import LIVE, MAX_NAMED_FIELDS, Settings
from phonodex.index.store.values import TEXT, written
from phonodex.languages.phonology import offered_codes
from phonodex.languages.registry import KINDS_IN_ANY_LANGUAGE
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.values.kinds import column_kind, date_orders

KINDS = ("words", "date", "time", "postcode", "code", "phone", "email")
_STORED_KINDS = {"words": "", "postcode": "code"}
_HELD = {
    **{"date": "dates", "date-dmy": "dates, with the day first", "date-mdy": "dates, with the month first"},
    **{"time": "times", "code": "codes", "phone": "telephone numbers", "email": "email addresses"},
}
_log = logging.getLogger("phonodex")


class Choices(TypedDict, total=False):
    """A setting that is left out, or None, stays as the catalogue has it."""

    search_fields: Sequence[str] | None  # each NAME or NAME:KIND
    private_fields: Sequence[str] | None
    date_order: str | None
    language: str | None
    carriers: Sequence[str] | None
    source: Mapping[str, Any] | None


def chosen(kept: Settings, choices: Choices) -> Settings:
    """Return the kept settings with the choices applied, or raise UsageError for a choice that makes no sense."""
    given: dict[str, Any] = {name: value for name, value in choices.items() if value is not None}
    if "search_fields" in given:
        named = [_name_and_kind(one) for one in Settings(search_fields=given["search_fields"]).search_fields]
        given["stated_kinds"] = {name: kind for name, kind in named if kind}
        given["search_fields"] = [name for name, kind in named if not (kind and name == "text")]
    if "language" in given and given["language"] not in (known := offered_codes()):
        raise UsageError(f"--language is {given['language']!r:.40}; use one of {', '.join(known)}")
    return replace(kept, **given)


def _name_and_kind(given: str) -> tuple[str, str]:
    name, _, kind = given.rpartition(":")
    return (name, kind) if name and kind in KINDS else (given, "")  # a field's own name may hold a colon


def settled(settings: Settings, sample: Iterable[Entry]) -> Settings:
    """Return the settings with the kinds of value that are in force. `sample` gives the build's first entries."""
    entries, kinds = list(sample), {}
    for part in dict.fromkeys((TEXT, *settings.search_fields)):
        column, stated = [written(entry, part) for entry in entries], settings.stated_kinds.get(part, "")
        kind = _STORED_KINDS.get(stated, stated) if stated else column_kind(column)
        if kind and settings.language != "en" and (part == TEXT or kind not in KINDS_IN_ANY_LANGUAGE):
            if stated:
                raise UsageError(
                    f'"{part}:{stated}" needs --language en. In another language only a searched field may have a '
                    f"kind, and only one of {', '.join(KINDS_IN_ANY_LANGUAGE)}."
                )
            kind = ""
        if kind == "date" and (order := settings.date_order or _date_order(part, column)):
            kind = f"date-{order}"
        if kind:
            kinds[part] = kind
        if kind and not stated:
            _log.warning('"%s" holds %s. To say otherwise, give --search-field "%s:KIND".', part, _HELD[kind], part)
    return replace(settings, kinds=kinds)


def _date_order(part: str, column: Sequence[str]) -> str:
    """Return the order of day and month that the dates prove, or "" if none of them depends on it."""
    orders = date_orders(column).keys()
    if len(proved := orders - {""}) == 1 or not orders:
        return proved.pop() if proved else ""
    cause = (
        "some have the day first and some the month" if proved else "the day and the month could be either way round"
    )
    raise UsageError(
        f'in the dates of "{part}", {cause}. Give --date-order dmy or --date-order mdy. Nothing was changed.'
    )


def changed_date_order(settings: Settings, sample: Sequence[Entry]) -> str:
    """Return a refusal if the sample's dates are not written as the catalogue's are, so that some would be misread."""
    for part, kind in settings.kinds.items():
        if kind.startswith("date"):
            orders, order = date_orders([written(entry, part) for entry in sample]).keys(), kind[len("date-") :]
            if (orders - {""} and order not in orders) or (orders and not order):
                return f'the source now writes the dates of "{part}" in another order. Give --date-order dmy or mdy.'
    return ""


def confirmed(settings: Settings, choices: Choices, store: Store) -> Settings:
    """Refuse a chosen field that no entry of the new store has, and drop such a search field if it was only kept."""
    with store.reading() as txn, FieldCases().current(store, txn, lambda: None) as cases:
        unknown = [name for name in settings.search_fields if not cases.has(name)]
        if unknown and choices.get("search_fields") is not None:
            raise unknown_field("search", unknown[0], cases.names())
        for name in settings.private_fields:
            if not cases.has(name):
                if choices.get("private_fields") is not None:
                    raise unknown_field("private", name, cases.names())
                _log.warning('No entry has the private field "%s" any more. If it was renamed, give --private.', name)
    for name in unknown:
        _log.warning('No entry has the search field "%s" any more, so it is dropped.', name)
    return replace(
        settings,
        search_fields=tuple(name for name in settings.search_fields if name not in unknown),
        kinds={name: kind for name, kind in settings.kinds.items() if name not in unknown},
        stated_kinds={name: kind for name, kind in settings.stated_kinds.items() if name not in unknown},
    )


def unknown_field(role: str, name: str, names: Sequence[str]) -> UsageError:
    known = ", ".join(f'"{one[:40]}"' for one in names[:MAX_NAMED_FIELDS])
    way_out = f"Name one of {known}" if known else "The entries have no fields, so name none"
    stem, _, kind = name.rpartition(":")
    if role == "search" and folded(stem) in map(folded, names):
        way_out = f'"{kind[:40]}" is not a kind of value; those are {", ".join(KINDS)}'
    return UsageError(f'no entry has the {role} field "{name[:80]}". {way_out}. Nothing was changed.')


def with_live_changes(settings: Settings, at_start: Settings, now: Settings) -> Settings:
    """Return the new settings with whatever was configured in the old catalogue during the build."""
    changed = {name: getattr(now, name) for name in LIVE if getattr(now, name) != getattr(at_start, name)}
    return replace(settings, **changed)
