"""The page's calls that add an entry without doubling another, and change one without undoing another's change."""

import itertools
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from aiohttp import web

from phonodex.errors import EntryError
from phonodex.features.feedback.review import review
from phonodex.index.store.amendments import Amendment
from phonodex.index.store.browsing import browse
from phonodex.index.store.catalogue import Catalogue
from phonodex.lexicon.entry import Entry
from phonodex.server.calls import Call
from phonodex.server.methods.service import Service
from phonodex.server.web.page.browsing import listed, sounding_like
from phonodex.server.web.page.requests import catalogue_of, document_of, entry_of, member

_NAMESAKES_SHOWN = 10


class _Place(NamedTuple):
    """This says where a new entry would stand in a catalogue."""

    id: str
    namesakes: list[Entry]
    distinct: bool  # a field tells it from each of them

    def to_json(self, catalogue: Catalogue, *, added: bool) -> dict[str, Any]:
        shown = listed(catalogue, self.namesakes[:_NAMESAKES_SHOWN])
        return {"added": added, "id": self.id, "namesakes": shown, "distinct": self.distinct}


async def check(service: Service, call: Call, request: web.Request) -> Any:
    """Say what `add` would find, and change nothing."""
    catalogue, new = await catalogue_of(service, call, request), entry_of(await document_of(service, request))
    return await service.search(call, lambda: _place(catalogue, new, call).to_json(catalogue, added=False))


async def add(service: Service, call: Call, request: web.Request) -> Any:
    """Add an entry. If its text is there already, the URL must say `namesake`, and a field must tell them apart."""
    service.served.check_writable()
    catalogue, new = await catalogue_of(service, call, request), entry_of(await document_of(service, request))

    def work() -> dict[str, Any]:
        place = _place(catalogue, new, call)

        def unless_taken(old: Entry | None) -> Entry:
            if old is not None:
                raise _taken(old)
            return replace(new, id=place.id)

        if added := not place.namesakes or (place.distinct and request.query.get("namesake") == "true"):
            catalogue.update(place.id, unless_taken, call.check_cancelled)
            review(catalogue, [place.id])
        return place.to_json(catalogue, added=added)

    return await service.search_and_write(call, work)


def _place(catalogue: Catalogue, new: Entry, call: Call) -> _Place:
    # A search finds namesakes among millions, and a scan finds those whose own pronunciations hide them from it.
    near = sounding_like(catalogue, new.text, 0, call)
    near += browse(catalogue, new.text, check_cancelled=call.check_cancelled).entries
    with catalogue.snapshot() as snapshot:
        if holder := snapshot.entry(new.id):
            near.append(holder)
        if holder and new.id != new.text and _folded(holder.text) != _folded(new.text):
            raise _taken(holder)
        ids = itertools.chain([new.id], (f"{new.id} ({number})" for number in itertools.count(2)))
        id = next(id for id in ids if snapshot.number_of(id) is None)
    namesakes = [*{one.id: one for one in near if _folded(one.text) == _folded(new.text)}.values()]
    return _Place(id, namesakes, all(_details(new.fields) - _details(one.fields) for one in namesakes))


def _taken(holder: Entry) -> EntryError:
    return EntryError(f'the id "{holder.id}" belongs to "{holder.text}". Give another, or leave it empty.')


def _folded(text: str) -> str:
    return " ".join(text.casefold().split())


def _details(fields: Mapping[str, str]) -> set[tuple[str, str]]:
    return {(_folded(name), _folded(value)) for name, value in fields.items()}


async def edit(service: Service, call: Call, request: web.Request) -> Any:
    """Apply the difference between an entry as the editor was given it, and as the user left it."""
    service.served.check_writable()
    catalogue, given = await catalogue_of(service, call, request), await document_of(service, request)
    before, after = (entry_of(member(given, name, dict)) for name in ("before", "after"))
    if (amendment := _amendment(before, after)) != _amendment(before, before):
        await service.write(lambda: catalogue.edit(before.id, amendment, call.check_cancelled))
        await service.write(lambda: review(catalogue, [before.id]))
    return {}


def _amendment(before: Entry, after: Entry) -> Amendment:
    old, new = ([one.phones for one in entry.pronunciations] for entry in (before, after))
    return Amendment(
        text=None if after.text == before.text else after.text,
        weight=None if after.weight == before.weight else after.weight,
        add_aliases=[alias for alias in after.aliases if alias not in before.aliases],
        remove_aliases=[alias for alias in before.aliases if alias not in after.aliases],
        add_pronunciations=[phones for phones in new if phones not in old],
        remove_pronunciations=[phones for phones in old if phones not in new],
        set_fields={name: value for name, value in after.fields.items() if value != before.fields.get(name)},
        remove_fields=[name for name, value in before.fields.items() if value and name not in after.fields],
    )
