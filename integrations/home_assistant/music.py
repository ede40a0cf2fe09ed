"""This module reads Music Assistant's libraries through Home Assistant."""

import itertools
import logging
from typing import Any

from phonodex.integrations.home_assistant.api import Api, Refused
from phonodex.integrations.home_assistant.things import Inventory, Thing, thing

MUSIC = ("artist", "album", "track", "playlist", "radio")
_PAGE_ITEMS = 500  # the most that Music Assistant gives
_logger = logging.getLogger(__name__)


async def read_music(api: Api) -> Inventory:
    """Read every library that answers.

    An item does not say which library it came from, so nothing is deleted while any of them is offline.
    """
    things: dict[str, Thing] = {}
    is_partial = False
    for server in await api.call("config_entries/get", domain="music_assistant"):
        if server["disabled_by"] or server["source"] == "ignore":
            continue
        try:
            things |= {one.id: one for one in await _library(api, server)}
        except Refused as error:
            _logger.warning("The library %r cannot be read, so no music is deleted. %s", server["title"], error)
            is_partial = True
    return Inventory(list(things.values()), lambda _: is_partial)


async def _library(api: Api, server: dict[str, Any]) -> list[Thing]:
    things = []
    for kind in MUSIC:
        for offset in itertools.count(0, _PAGE_ITEMS):
            wanted = {"config_entry_id": server["entry_id"], "media_type": kind, "limit": _PAGE_ITEMS, "offset": offset}
            action = {"domain": "music_assistant", "service": "get_library", "service_data": wanted}
            items = (await api.call("call_service", **action, return_response=True))["response"]["items"]
            for item in items:
                artist = next((one["name"] for one in item.get("artists") or ()), None)
                things.append(thing(item["uri"], [item["name"]], type=kind, artist=artist))
            if len(items) < _PAGE_ITEMS:
                break
    return things
