"""Home Assistant's English grammar, the sentences of its tests, and a large made-up home."""

import functools
import hashlib
import itertools
import random
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import yaml
from hassil import Intents, TextSlotList, merge_dict, recognize_best

from phonodex import Entry, Grammar
from phonodex.index.store.catalogue import Catalogue
from phonodex.lexicon.spoken.dictionary import all_pronunciations
from phonodex.training.corpus import sets

FOLDER = sets.SHARED / "home-assistant"
PARTS = (FOLDER / "sentences" / "en", FOLDER / "rules" / "en", FOLDER / "lists")
DEVICES, MUSIC = 2000, 100_000
_MUSIC_LIST = "lists: {search_query: {catalogue: true, where: {type: [artist, track]}}}"
_ROOMS = (
    "Kitchen,Living Room,Dining Room,Master Bedroom,Guest Bedroom,Nursery,Office,Study,Hallway,Landing,Garage,Cellar,"
    "Attic,Bathroom,Laundry,Pantry,Porch,Patio,Garden,Workshop,Library,Gym,Playroom,Conservatory,Lobby"
)
_THINGS = {
    "light": "Ceiling Light,Reading Light,Floor Lamp,Desk Lamp,Wall Light,Night Light,Spotlight,Chandelier,Lantern",
    "switch": "Socket,Heater,Kettle,Charger,Printer,Humidifier,Pump",
    "fan": "Ceiling Fan,Extractor,Air Purifier",
    "cover": "Blind,Skylight,Roller Shutter",
    "media_player": "Speaker,Projector,Radio",
}
_ORDERS = {
    "light": ("HassTurnOn", "turn on the {}"),
    "switch": ("HassTurnOff", "switch the {} off"),
    "fan": ("HassTurnOff", "turn off the {}"),
    "cover": ("HassTurnOn", "open the {}"),
    "media_player": ("HassMediaPause", "pause the {}"),
}
_OUT_OF_RANGE = ("set a timer for {} minutes", "set the volume to {} percent", "add {} seconds to the timer")

Home = tuple[Entry, ...]


class Command(NamedTuple):
    text: str
    intent: str | None  # None for a near miss
    slots: Mapping[str, Any]
    home: Home = ()


def _read(path: Path) -> Any:
    return yaml.load(path.read_text(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))


@functools.cache
def grammar(*, music: bool = False) -> Grammar:
    whole = Grammar.load(*PARTS)
    return Grammar(dict(whole.files) | {"music": _MUSIC_LIST}) if music else whole


@functools.cache
def tested(part: str) -> list[Command]:
    """Every third file is for tuning. Each has a home of its own."""
    commands = []
    for number, path in enumerate(sorted((FOLDER / "tests" / "en").glob("*/*.yaml"))):
        if (number % 3 == 0) == (part == "tune"):
            given = _read(path)
            home = [
                Entry(one["name"], fields={"type": kind})
                for kind in ("area", "floor")
                for one in given.get(f"{kind}s", [])
            ]
            for one in given.get("entities", []):
                fields = {key: one[key] for key in ("domain", "area") if key in one}
                home.append(Entry(one["name"], id=f"{one['domain']}.{one['name']}", fields=fields))
            for test in given["tests"]:
                commands += [
                    Command(text, path.parent.name, test.get("slots", {}), tuple(home)) for text in test["sentences"]
                ]
    return commands


_catalogues: dict[str, Catalogue] = {}


def catalogue_of(home: Home) -> Catalogue:
    name = "home-" + hashlib.sha256(repr(home).encode()).hexdigest()[:12]
    if name not in _catalogues:
        _catalogues[name] = sets.catalogue(f"homes/{name}", lambda: home or [Entry("Attic", fields={"type": "area"})])
    return _catalogues[name]


@functools.cache
def dictionary_words() -> list[str]:
    """Most are names. The synthesiser has them too, so it says them as they are indexed."""
    return sorted({word for word, phones in all_pronunciations() if word.isalpha() and 4 <= len(phones) <= 10})


@functools.cache
def _devices() -> list[Entry]:
    """Shuffled; those after the first `DEVICES` are not in the home. A name differs from many others in one word."""
    things = [(domain, thing) for domain, names in _THINGS.items() for thing in names.split(",")]
    devices = [
        Entry(f"{room} {thing} {number}".strip(), fields={"domain": domain, "area": room})
        for room, (domain, thing), number in itertools.product(_ROOMS.split(","), things, ("", "2", "3", "4"))
    ]
    random.Random(0).shuffle(devices)
    return devices


def _music(seed: str, count: int) -> Iterator[Entry]:
    rng = random.Random(seed)
    for number in range(count):
        text = " ".join(rng.sample(dictionary_words(), 2 + (number % 5 == 0))).title()
        yield Entry(text, id=f"music-{number}", fields={"type": ("artist", "track")[number % 2]})


def large_home() -> Catalogue:
    areas = (Entry(room, fields={"type": "area"}) for room in _ROOMS.split(","))
    return sets.catalogue("large-home", lambda: [*_devices()[:DEVICES], *areas, *_music("", MUSIC)])


@functools.cache
def in_large_home(part: str) -> list[Command]:
    """Devices, music and numbers: each listed, and then not."""
    rng, commands = random.Random(part), list[Command]()
    for devices in (_devices()[:DEVICES], _devices()[DEVICES:]):
        for device in rng.sample(devices, 40):
            intent, text = _ORDERS[device.fields["domain"]]
            listed = len(devices) == DEVICES
            commands.append(Command(text.format(device.text), intent if listed else None, {"name": device.text}))
    for seed in ("", "unlisted"):
        for entry in rng.sample(list(_music(seed, 500)), 20):
            intent = "" if seed else "HassMediaSearchAndPlay"
            commands.append(Command(f"play {entry.text}", intent or None, {"search_query": entry.text}))
    for number in rng.sample(range(1, 101), 20):
        commands.append(Command(_OUT_OF_RANGE[0].format(number), "HassStartTimer", {"minutes": number}))
    for place, number in enumerate([*rng.choices(range(200, 1000, 100), k=15), *rng.sample(range(101, 1000), 15)]):
        commands.append(Command(_OUT_OF_RANGE[place % 3].format(number), None, {"number": number}))
    return commands


@functools.cache
def hassil_intents() -> Intents:
    """As Home Assistant's own tests put the files together."""
    whole: dict[str, Any] = {"intents": {}}
    combinations = _read(FOLDER / "intents.yaml")
    for path in (path for folder in PARTS for path in sorted(folder.rglob("*.yaml"))):
        given = _read(path)
        for block in given.pop("data", []):
            if domains := block.get("name_domains"):
                groups = combinations[path.parent.name]["slot_combinations"][path.stem].get("name_domain_groups")
                block["requires_context"] = {"domain": groups[domains] if isinstance(domains, str) else domains}
            elif "inferred_domain" in block:
                block["slots"] = {"domain": block["inferred_domain"]}
            whole["intents"].setdefault(path.parent.name, {"data": []})["data"].append(block)
        merge_dict(whole, given)
    return Intents.from_dict(whole)


def by_hassil(text: str, home: Home) -> Command:
    """What Home Assistant's own matcher makes of the text."""
    lists: dict[str, Any] = {
        kind: TextSlotList.from_tuples(
            [(one.text, one.text, dict(one.fields)) for one in home if one.fields.get("type", "name") == kind]
        )
        for kind in ("name", "area", "floor")
    }
    found = recognize_best(text, hassil_intents(), lists, best_slot_name="name")
    slots = {name: one.value for name, one in found.entities.items()} if found else {}
    return Command(text, found.intent.name if found else None, slots, home)
