"""Sentences drawn from all of Home Assistant's templates by hassil's own parser, with its matcher's answers."""

import functools
import pickle
import random

from hassil import expression as parts
from hassil.intents import IntentData, RangeSlotList, TextSlotList

from phonodex import Entry
from phonodex.training.corpus import homes, sets

_DEVICES = {
    "light": ("Overhead Light", "Reading Lamp", "Play Corner"),
    "switch": ("Coffee Maker",),
    "fan": ("Ceiling Fan",),
    "media_player": ("TV", "Bookshelf Speaker"),
    "input_boolean": ("Guest Mode",),
    "climate": ("Thermostat",),
    "cover": ("Garage Door", "Left Curtain"),
    "valve": ("Main Valve",),
    "lock": ("Front Door",),
    "scene": ("Movie Night",),
    "script": ("Good Morning",),
    "sensor": ("Outside Temperature",),
    "binary_sensor": ("Motion Sensor",),
    "person": ("Jane",),
    "todo": ("Chores", "Groceries"),
    "vacuum": ("Rover",),
    "lawn_mower": ("Goat",),
    "weather": ("London",),
}
_PLACES = {"area": ("Kitchen", "Living Room", "Bedroom", "Office"), "floor": ("Upstairs", "First Floor", "Basement")}
HOME = (
    *(Entry(text, fields={"domain": domain}) for domain, texts in _DEVICES.items() for text in texts),
    *(Entry(text, fields={"type": kind}) for kind, texts in _PLACES.items() for text in texts),
)
_FREE = {
    "timer_name": ("pizza", "laundry", "pasta", "homework", "boiled eggs"),
    "timer_command": ("open the garage door", "turn off the kitchen lights"),
    "search_query": ("yellow submarine", "Bob Dylan", "something cheerful", "bridge over troubled water"),
    "message": ("dinner is ready", "we are leaving very soon so find your shoes and coats"),
    "zone": ("work", "school"),
}
_ANY_DOMAIN = 0.3  # how often a device is drawn that the sentence may not suit
_THINGS = ("apples", "orange juice", "water the plants", "a large bag of brown rice")


def _said(part: parts.Expression, block: IntentData, rng: random.Random) -> str:
    intents = homes.hassil_intents()
    if isinstance(part, parts.TextChunk):
        return part.text
    if isinstance(part, parts.Alternative):
        return _said(rng.choice(part.items), block, rng)
    if isinstance(part, parts.Group):
        items = rng.sample(part.items, len(part.items)) if isinstance(part, parts.Permutation) else part.items
        return "".join(_said(one, block, rng) for one in items)
    if isinstance(part, parts.RuleReference):
        return _said((intents.expansion_rules | block.expansion_rules)[part.rule_name].expression, block, rng)
    assert isinstance(part, parts.ListReference)
    name, listed = part.list_name, (intents.slot_lists | block.slot_lists).get(part.list_name)
    if inline := part.get_inline_range():
        return str(rng.randrange(inline[0], inline[1] + 1, inline[2]))
    if isinstance(listed, TextSlotList):
        return _said(rng.choice(listed.values).text_in, block, rng)
    if isinstance(listed, RangeSlotList):
        return f"{rng.choice(list(listed.get_numbers())):g}"
    if name == "name":
        domains = block.requires_context.get("domain") if rng.random() > _ANY_DOMAIN else None
        return rng.choice(_DEVICES.get(rng.choice(domains or list(_DEVICES)), ("Gadget",)))
    return rng.choice(_PLACES.get(name) or _FREE.get(name, _THINGS))


@functools.cache
def sampled(part: str) -> list[homes.Command]:
    """One for each item of `data`, shuffled. Stored, since the matcher is slow."""
    stored = sets.WORK / f"templates-sampled-{part}.texts"
    if not stored.exists():
        rng = random.Random(part)
        blocks = [block for intent in homes.hassil_intents().intents.values() for block in intent.data]
        rng.shuffle(blocks)
        texts = (" ".join(_said(rng.choice(block.sentences).expression, block, rng).split()) for block in blocks)
        sets.WORK.mkdir(parents=True, exist_ok=True)
        stored.write_bytes(pickle.dumps([homes.by_hassil(text, HOME)[:3] for text in texts]))
    return [homes.Command(text, intent, slots, HOME) for text, intent, slots in pickle.loads(stored.read_bytes())]
