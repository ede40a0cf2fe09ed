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


def pack_record(entry: Entry, spoken: list[Spoken]) -> bytes:
    ways = [(way.phones, cost_steps(way.cost), None if way.words == entry.text else way.words) for way in spoken]
    return msgpack.packb([*entry_to_list(entry), ways])


def unpack_record(packed: bytes | memoryview) -> Record:
    stored = msgpack.unpackb(packed)
    entry = entry_from_list(stored)
    spoken = [
        Spoken(phones, cost / COST_STEPS, entry.text if words is None else words) for phones, cost, words in stored[6]
    ]
    return Record(entry, spoken)
