"""What a Home Assistant has that people may name."""

import itertools
from collections.abc import Iterable
from typing import Any, NamedTuple

from phonodex.integrations.home_assistant.api import Api, Refused

MUSIC = ("artist", "album", "track", "playlist", "radio")
_PAGE_ITEMS = 500  # the most that Music Assistant gives


class Thing(NamedTuple):
    id: str
    names: list[str]
    fields: dict[str, str]


def _thing(id: str, names: Iterable[object], **fields: object) -> Thing:
    """A registry has null for what is not set, even among aliases."""
    texts = dict.fromkeys(name.strip() for name in names if isinstance(name, str) and name.strip())
    return Thing(id, list(texts), {name: str(value) for name, value in fields.items() if value})


async def home(api: Api) -> list[Thing]:
    """The floors, the areas, and the entities that are exposed to Assist."""
    floors = {one["floor_id"]: one for one in await _registry(api, "floor")}
    areas = {one["area_id"]: one for one in await _registry(api, "area")}
    device_areas = {one["id"]: one.get("area_id") for one in await _registry(api, "device")}
    exposed = (await api.call("homeassistant/expose_entity/list"))["exposed_entities"]
    ids = [id for id, assistants in exposed.items() if assistants.get("conversation")]
    states = {one["entity_id"]: one["attributes"] for one in await api.call("get_states")}
    registered = await api.call("config/entity_registry/get_entries", entity_ids=ids)

    def floor_of(area: dict[str, Any]) -> str | None:
        return floors.get(area.get("floor_id"), {}).get("name")

    things = [_thing(f"floor:{id}", _names(floor), type="floor") for id, floor in floors.items()]
    things += [_thing(f"area:{id}", _names(area), type="area", floor=floor_of(area)) for id, area in areas.items()]
    for id in ids:
        entity, state = registered.get(id) or {}, states.get(id, {})
        if entity.get("disabled_by") or not (entity or id in states):
            continue
        area = areas.get(entity.get("area_id") or device_areas.get(entity.get("device_id")), {})
        domain, _, own = id.partition(".")
        name = state.get("friendly_name") or entity.get("name") or entity.get("original_name") or own.replace("_", " ")
        fields = {"domain": domain, "device_class": state.get("device_class"), "area": area.get("name")}
        things.append(_thing(id, _names(entity | {"name": str(name)}), type="entity", **fields, floor=floor_of(area)))
    return things


def _names(registered: dict[str, Any]) -> list[object]:
    return [registered["name"], *(registered.get("aliases") or ())]


async def _registry(api: Api, name: str) -> list[dict[str, Any]]:
    try:
        return await api.call(f"config/{name}_registry/list")
    except Refused as error:
        if error.code != "unknown_command":  # floors came in 2024.4
            raise
        return []


async def music(api: Api) -> list[Thing]:
    """The libraries of Music Assistant, if that is there."""
    servers = [one for one in await api.call("config_entries/get", domain="music_assistant") if not one["disabled_by"]]
    things: dict[str, Thing] = {}
    for server, kind in itertools.product(servers, MUSIC):
        for offset in itertools.count(0, _PAGE_ITEMS):
            wanted = {"config_entry_id": server["entry_id"], "media_type": kind, "limit": _PAGE_ITEMS, "offset": offset}
            action = {"domain": "music_assistant", "service": "get_library", "service_data": wanted}
            items = (await api.call("call_service", **action, return_response=True))["response"]["items"]
            for item in items:
                artist = next((one["name"] for one in item.get("artists") or ()), None)
                things[item["uri"]] = _thing(item["uri"], [item["name"]], type=kind, artist=artist)
            if len(items) < _PAGE_ITEMS:
                break
    return list(things.values())
