"""The page's calls that read a catalogue: its overview, a page of its entries, and one entry."""

import itertools
from dataclasses import replace
from typing import Any

from aiohttp import web

from phonodex.errors import CatalogueError, EntryError
from phonodex.index.store.browsing import browse
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.folder import FORMAT
from phonodex.index.store.settings import Settings
from phonodex.lexicon.entry import Entry
from phonodex.search.clock import Clock
from phonodex.search.options import Options
from phonodex.searching import typed_search
from phonodex.server.calls import Call
from phonodex.server.messages.recognition import pack_entry
from phonodex.server.methods.service import Service
from phonodex.server.web import json_form
from phonodex.server.web.page.requests import catalogue_of, document_of, member

_SAMPLED_ENTRIES = 200  # whose fields stand for the catalogue's
_MOST_FIELDS = 40
_EXAMPLES, _LONGEST_EXAMPLE = 3, 40
_PAGE_ENTRIES = 50
_SOUNDS_ALIKE = 0.1  # a confidence


async def overview(service: Service, call: Call, request: web.Request) -> Any:
    """Name the catalogues, and describe the one that was asked for, or else the first."""

    def work() -> dict[str, Any]:
        served, wanted = service.served, request.query.get("catalogue", "")
        names, writable = served.names(), served.writable and call.may_write
        chosen = wanted if wanted in names else next(iter([*served.given, *names]), None)
        about = {"names": names, "chosen": chosen, "writable": writable, "creatable": writable and served.has_data}
        try:
            return about | (_description(service.catalogue(call, chosen)) if chosen else {})
        except CatalogueError as error:  # the other catalogues must still be reachable
            return about | {"fault": str(error)}

    return await service.chores.run(work)


def _description(catalogue: Catalogue) -> dict[str, Any]:
    with catalogue.snapshot() as snapshot:
        settings, size, format = snapshot.settings, snapshot.totals.entries, snapshot.store.format
        sample = [record.entry for record in itertools.islice(snapshot.records(), _SAMPLED_ENTRIES)]
    fields = {name.casefold(): name for name in settings.search_fields}
    fields = {name.casefold(): name for entry in sample for name in entry.fields} | fields
    texts = [*dict.fromkeys(entry.text for entry in sample if len(entry.text) <= _LONGEST_EXAMPLE)]
    return {
        "entries": size,
        "outdated": format < FORMAT,
        "fields": [*fields.values()][:_MOST_FIELDS],
        "search_fields": settings.search_fields,
        "private_fields": [name for name in fields.values() if settings.is_private(name)],
        "examples": [] if settings.private_fields else texts[:: max(1, len(texts) // _EXAMPLES)][:_EXAMPLES],
    }


async def page(service: Service, call: Call, request: web.Request) -> Any:
    """Give the next entries that hold a text. The first page also has those that sound like it."""
    catalogue, given = await catalogue_of(service, call, request), await document_of(service, request)
    text, after = member(given, "text", str, ""), member(given, "after", str, "")

    def work() -> dict[str, Any]:
        alike = sounding_like(catalogue, text, _SOUNDS_ALIKE, call) if text and not after else []
        found = browse(catalogue, text, after, _PAGE_ENTRIES, call.check_cancelled)
        return {"entries": listed(catalogue, [*alike, *found.entries]), "after": found.after}

    return await service.search(call, work)


async def entry(service: Service, call: Call, request: web.Request) -> Any:
    """Give one entry for the editor. Its private fields are only for one who may write."""
    catalogue, id = (
        await catalogue_of(service, call, request),
        member(await document_of(service, request), "id", str, ""),
    )

    def work() -> dict[str, Any]:
        with catalogue.snapshot() as snapshot:
            found, settings = snapshot.entry(id), snapshot.settings
        return {"entry": found and as_json(found if call.may_write else _public(found, settings))}

    return await service.chores.run(work)


def sounding_like(catalogue: Catalogue, text: str, least_confidence: float, call: Call) -> list[Entry]:
    """Return up to a page of the entries that a typed search finds. There are none if the text cannot be said."""
    try:
        result = typed_search(catalogue, text, None, Options(top=_PAGE_ENTRIES), Clock(call.check_cancelled))
    except EntryError:
        return []
    likely = [one.id for one in result.matches if one.confidence >= least_confidence]
    ids = [*dict.fromkeys([*likely, *(result.ask.ids if result.ask else ())])][:_PAGE_ENTRIES]
    with catalogue.snapshot() as snapshot:
        return [found for id in ids if (found := snapshot.entry(id))]


def listed(catalogue: Catalogue, entries: list[Entry]) -> list[dict[str, Any]]:
    """Return the entries as a list shows them, which is without their private fields."""
    with catalogue.snapshot() as snapshot:
        return [as_json(_public(one, snapshot.settings)) for one in entries]


def _public(entry: Entry, settings: Settings) -> Entry:
    return replace(entry, fields={name: one for name, one in entry.fields.items() if not settings.is_private(name)})


def as_json(entry: Entry) -> dict[str, Any]:
    return json_form.to_json(pack_entry(entry))
