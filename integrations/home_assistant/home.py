"""This module reads a home's floors, areas and exposed entities, under the names that Assist accepts for them.

Its rules are those of Home Assistant's `helpers/entity_registry.py`, `helpers/device_registry.py` and
`helpers/intent.py`, since Assist refuses a sentence that has any other name.
"""

import asyncio
import logging
import re
from typing import Any

from phonodex.errors import ServerError
from phonodex.index.store.enrolments import enrolled
from phonodex.integrations.home_assistant.api import Api, Refused
from phonodex.integrations.home_assistant.things import Inventory, thing

_Record = dict[str, Any]
_Release = tuple[int, ...]  # a year and a month

_ALIASES_ALONE = (2026, 4)  # From this release on, Assist knows a registered entity only by its list of aliases.
_DEVICE_ALWAYS_NAMED = (2026, 11)  # From this one on, the device's name also goes before a name that the user gave.
_STARTING_POLL_S = 1.0
_logger = logging.getLogger(__name__)


async def read_home(api: Api) -> Inventory:
    """Read the home once Home Assistant is running. While it starts or stops, entities lack their states."""
    while True:
        inventory = await _read(api, await _running_release(api))
        if (await api.call("get_config"))["state"] == "RUNNING":
            return inventory


async def _running_release(api: Api) -> _Release:
    """Wait until Home Assistant has started, and return its release."""
    if (config := await api.call("get_config"))["state"] != "RUNNING":
        _logger.warning("Waiting for Home Assistant to finish starting.")
    while config["state"] != "RUNNING":
        await asyncio.sleep(_STARTING_POLL_S)
        config = await api.call("get_config")
    if config.get("recovery_mode") or config.get("safe_mode"):
        raise ServerError("Home Assistant is in safe or recovery mode, which hides devices. Restart it normally.")
    return tuple(map(int, re.findall(r"\d+", config["version"])[:2]))


async def _read(api: Api, release: _Release) -> Inventory:
    floors = {one["floor_id"]: one for one in await _registry(api, "floor")}
    areas = {one["area_id"]: one for one in await _registry(api, "area")}
    devices = {one["id"]: one for one in await _registry(api, "device")}
    exposed = (await api.call("homeassistant/expose_entity/list"))["exposed_entities"]
    ids = [id for id, assistants in exposed.items() if assistants.get("conversation")]
    states = {one["entity_id"]: one["attributes"] for one in await api.call("get_states")}
    registered = await api.call("config/entity_registry/get_entries", entity_ids=ids)

    def floor_of(area: _Record) -> str | None:
        return floors.get(area.get("floor_id"), {}).get("name")

    things = [thing(f"floor:{id}", _place_names(floor), type="floor") for id, floor in floors.items()]
    things += [thing(f"area:{id}", _place_names(area), type="area", floor=floor_of(area)) for id, area in areas.items()]
    stateless = set()
    for id in ids:
        entity, state = registered.get(id) or {}, states.get(id, {})
        if not entity and id not in states:
            stateless.add(id)
        elif not entity.get("disabled_by"):
            device = devices.get(entity.get("device_id"), {})
            parent = devices.get(device.get("parent_device_id"), {})
            area = areas.get(entity.get("area_id") or device.get("area_id") or parent.get("area_id"), {})
            names = _entity_names(id, entity, state, device, parent, release)
            kind = {"type": "entity", "domain": id.partition(".")[0], "device_class": state.get("device_class")}
            things.append(thing(id, names, **kind, area=area.get("name"), floor=floor_of(area)))
    # An entity outside the registry has no state while its integration reloads, and none after it is removed. The two
    # look alike, so its entry stays only if it holds enrolments, which could not be copied again.
    return Inventory(things, lambda entry: entry.id in stateless and bool(enrolled(entry)))


def _place_names(place: _Record) -> list[object]:
    return [place["name"], *(place.get("aliases") or ())]


def _entity_names(
    id: str, entity: _Record, state: _Record, device: _Record, parent: _Record, release: _Release
) -> list[str]:
    """Return the names that Assist accepts for an entity. `entity` is empty for one that is not in the registry."""
    aliases = entity.get("aliases") or []
    if not entity or release < _ALIASES_ALONE:
        name = state.get("friendly_name") or entity.get("name") or entity.get("original_name")
        return [str(name or id.partition(".")[2].replace("_", " ")), *aliases]
    return [_computed_name(entity, device, parent, release) if alias is None else alias for alias in aliases]


def _computed_name(entity: _Record, device: _Record, parent: _Record, release: _Release) -> str:
    """Return the name that null stands for among an entity's aliases. The API does not give it.

    It is the names of the parent device, the device and the entity. One of those that has an area of its own says so
    in `next_name_part`, and the names before it are then left out.
    """
    given = entity.get("name")
    if given is not None and release < _DEVICE_ALWAYS_NAMED:
        return str(given)
    parts = [entity.get("original_name") if given is None else given]  # which comes without the device's name
    if entity.get("next_name_part", "device") == "device":
        parts.append(device.get("name_by_user") or device.get("name"))
        if device.get("next_name_part") == "parent_device":
            parts.append(parent.get("name_by_user") or parent.get("name"))
    return " ".join(filter(None, reversed(parts)))


async def _registry(api: Api, name: str) -> list[_Record]:
    try:
        return await api.call(f"config/{name}_registry/list")
    except Refused as error:
        if error.code != "unknown_command":  # floors came in 2024.4
            raise
        return []
