"""The page's calls for what is going wrong in a catalogue."""

from typing import Any

from aiohttp import web

from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.misses import forget_misses, recent_misses
from phonodex.server.calls import Call
from phonodex.server.methods.service import Service
from phonodex.server.web.page.browsing import listed
from phonodex.server.web.page.requests import catalogue_of, document_of, member

_KEPT_MISSES = 200


async def misses(service: Service, call: Call, request: web.Request) -> Any:
    """List the recent misses, after any change that is asked for: to `keep` them or not, or to `forget` one."""
    catalogue, given = await catalogue_of(service, call, request), await document_of(service, request)
    if (keep := member(given, "keep", bool)) is not None:
        await service.write(lambda: catalogue.configure(keep_misses=_KEPT_MISSES if keep else 0))
    if (serial := member(given, "forget", int)) is not None:
        await service.write(lambda: forget_misses(catalogue, [serial]))
    return await service.chores.run(lambda: _misses(catalogue))


def _misses(catalogue: Catalogue) -> dict[str, Any]:
    kept = recent_misses(catalogue)[:_KEPT_MISSES]
    ids = {guess["id"] for _, miss in kept for guess in miss["guesses"]}
    with catalogue.snapshot() as snapshot:
        settings, found = snapshot.settings, [entry for id in ids if (entry := snapshot.entry(id))]
    entries = {one["id"]: one for one in listed(catalogue, found)}
    shown = [
        # A field may have been made private since the words were kept.
        ({"time_s": miss["time_s"], "request_id": miss["request_id"]} if settings.private_fields else miss)
        | {"serial": serial, "guesses": [one | entries[one["id"]] for one in miss["guesses"] if one["id"] in entries]}
        for serial, miss in kept
    ]
    return {"limit": settings.keep_misses, "misses": shown}
