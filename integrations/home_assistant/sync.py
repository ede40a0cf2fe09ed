"""A sync keeps a catalogue in step with a Home Assistant. Entries that came from elsewhere are left alone."""

import asyncio
import logging
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from yarl import URL

from phonodex.errors import EntryError, ServerError
from phonodex.integrations.home_assistant.api import Api, Refused, connected
from phonodex.integrations.home_assistant.home import read_home
from phonodex.integrations.home_assistant.music import MUSIC, read_music
from phonodex.integrations.home_assistant.things import Inventory, Thing
from phonodex.lexicon.entry import MAX_ALIASES, Entry
from phonodex.lexicon.pronounce import check_sayable

if TYPE_CHECKING:
    from phonodex import Client, Recognizer

_logger = logging.getLogger(__name__)

_SOURCE = {"source": "home-assistant"}
_EVENTS = [f"{name}_registry_updated" for name in ("entity", "device", "area", "floor")]
_SETTLING_S = 1.0  # changes come in bursts
_FIRST_RETRY_S, _LAST_RETRY_S = 1.0, 60.0
_BATCH_ENTRIES = 5000


class Change(NamedTuple):
    what: str
    entries: int
    stored: int
    deleted: int


class Sync:
    def __init__(self, catalogue: "Recognizer | Client", report: Callable[[Change], None], *, music: bool) -> None:
        self._catalogue, self._report, self._music = catalogue, report, music
        self._reported: set[str] = set()
        self._left_out: set[tuple[str, str]] = set()

    async def once(self, url: URL, token: str) -> None:
        async with connected(url, token) as api:
            await self._copy_home(api)
            await self._copy_music(api)

    async def forever(self, url: URL, token: str, every_s: float) -> None:
        """Copy, and follow changes for ever. Once a copy has worked, the sync outlasts a restart of either side."""
        retry_s = _FIRST_RETRY_S
        while True:
            try:
                async with connected(url, token) as api:
                    for event in _EVENTS:
                        await api.call("subscribe_events", event_type=event)
                    while True:
                        await self._copy_home(api)
                        retry_s = _FIRST_RETRY_S
                        await self._follow(api, every_s)
            except ServerError as error:
                if not self._reported:
                    raise
                _logger.warning("%s Trying again in %g s.", error, retry_s)
            await asyncio.sleep(retry_s)
            retry_s = min(2 * retry_s, _LAST_RETRY_S)

    async def _follow(self, api: Api, seconds: float) -> None:
        """Copy the music, and then the home at each event, for this long.

        The caller then starts again, since no event tells of new music, or of exposing an unregistered entity.
        """
        try:
            await self._copy_music(api)
        except Refused as error:
            _logger.warning("%s. The music stays as it was.", error)
        until = time.monotonic() + seconds
        while (left_s := until - time.monotonic()) > 0 and await api.had_event(left_s):
            await asyncio.sleep(_SETTLING_S)
            await self._copy_home(api)

    async def _copy_home(self, api: Api) -> None:
        await asyncio.to_thread(self._store, "home", await read_home(api))

    async def _copy_music(self, api: Api) -> None:
        if self._music:
            await asyncio.to_thread(self._store, "music", await read_music(api))

    def _store(self, what: str, inventory: Inventory) -> None:
        had = {
            entry.id: entry
            for entry in self._catalogue.entries()
            if _SOURCE.items() <= entry.fields.items() and (entry.fields.get("type") in MUSIC) == (what == "music")
        }
        wanted = {thing.id: entry for thing in inventory.things if (entry := self._entry(thing, had.get(thing.id)))}
        changed = [entry for id, entry in wanted.items() if entry is not had.get(id)]
        gone = [id for id, entry in had.items() if id not in wanted and not inventory.keeps(entry)]
        for at in range(0, len(changed), _BATCH_ENTRIES):
            self._catalogue.upsert(changed[at : at + _BATCH_ENTRIES])
        for at in range(0, len(gone), _BATCH_ENTRIES):
            self._catalogue.delete(gone[at : at + _BATCH_ENTRIES])
        if changed or gone or what not in self._reported:
            self._reported.add(what)
            self._report(Change(what, len(had | wanted) - len(gone), len(changed), len(gone)))

    def _entry(self, thing: Thing, stored: Entry | None) -> Entry | None:
        """Return a thing's entry, which is `stored` if nothing has changed. Names that cannot be said are left out."""
        fields = thing.fields | _SOURCE
        known = (stored.text, *stored.aliases) if stored else ()
        usable = tuple(name for name in thing.names if name in known or self._can_say(thing.id, name))
        if not (usable := usable[: 1 + MAX_ALIASES]):
            return None
        if stored and usable == known and fields == stored.fields:
            return stored
        return Entry(usable[0], id=thing.id, aliases=usable[1:], fields=fields)

    def _can_say(self, id: str, name: str) -> bool:
        if (id, name) in self._left_out:
            return False
        try:
            check_sayable(Entry(name, id=id))
        except EntryError as error:
            self._left_out.add((id, name))
            _logger.warning("Left out a name of %r: %s", id, error)
            return False
        return True
