"""Entries as they are stored: in msgpack, with the pronunciations that were indexed for them."""

import math
from typing import Any, NamedTuple

import msgpack

from phonodex.lexicon.entry import Entry, Pronunciation
from phonodex.lexicon.pronounce import Spoken

COST_STEPS = 16  # to a nat
WEIGHT_STEPS = 32  # to a nat of log weight: every positive float fits 16 bits


class Record(NamedTuple):
    entry: Entry
    spoken: list[Spoken]


def cost_steps(cost: float) -> int:
    return min(255, round(cost * COST_STEPS))


def weight_steps(weight: float) -> int:
    return round(math.log(weight) * WEIGHT_STEPS) if weight else -32768


def entry_to_list(entry: Entry) -> list[Any]:
    return [
        entry.text,
        None if entry.id == entry.text else entry.id,
        int(entry.weight) if entry.weight.is_integer() and entry.weight < 2**53 else entry.weight,
        entry.aliases,
        [(own.phones, own.probability, own.enrolled) for own in entry.pronunciations],
        entry.fields,
    ]


def entry_from_list(stored: list[Any]) -> Entry:
    text, id, weight, aliases, own, fields = stored[:6]
    pronunciations = [Pronunciation(*one) for one in own]
    return Entry(text, id=id, weight=weight, aliases=aliases, pronunciations=pronunciations, fields=fields)


def unpack_entry(packed: bytes | memoryview) -> Entry:
    """Return the entry of a packed record, or of a packed `entry_to_list`."""
    return entry_from_list(msgpack.unpackb(packed))


def pack_record(entry: Entry, spoken: list[Spoken], format: int = 2) -> bytes:
    """Return a record as it is stored.

    From format 2, a reading that is the text in lower case is `True`, and a repeated one is its first place.
    """
    known: dict[str, bool | int | None] = {entry.text.lower(): True} if format > 1 else {}
    known[entry.text] = None
    variants = []
    for place, (phones, cost, words) in enumerate(spoken):
        variants.append((phones, cost_steps(cost), known.get(words, words)))
        if format > 1:
            known.setdefault(words, place)
    return msgpack.packb([*entry_to_list(entry), variants])


def unpack_record(packed: bytes | memoryview) -> Record:
    stored = msgpack.unpackb(packed)
    entry = entry_from_list(stored)
    spoken: list[Spoken] = []
    for phones, cost, words in stored[6]:
        if type(words) is not str:
            words = entry.text if words is None else entry.text.lower() if words is True else spoken[words].words
        spoken.append(Spoken(phones, cost / COST_STEPS, words))
    return Record(entry, spoken)
