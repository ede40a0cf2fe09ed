"""Pairs of entries that callers will confuse, and what would tell each pair apart."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from phonodex.features.audit.neighbours import FURTHEST, Nearest
from phonodex.features.audit.results import AuditedEntry, Finding
from phonodex.formats.rows import shown
from phonodex.index.store.field_cases import folded
from phonodex.index.store.records import Record
from phonodex.index.store.settings import Settings
from phonodex.index.store.snapshot import Snapshot
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.phones import format_phones
from phonodex.lexicon.pronounce import Spoken
from phonodex.search.decide import question
from phonodex.second_pass.baseforms.distance import edit_costs

_MOST_FIELDS = 5


class Suspect(NamedTuple):
    """A suspect is a finding before its entries are read."""

    severity: float
    numbers: tuple[int, ...]


def suspect_pairs(nearest: Nearest) -> Iterator[Suspect]:
    """Yield each entry with its nearest neighbour, worst first, and each pair once."""
    costs, others = nearest
    numbers = np.flatnonzero(costs < FURTHEST)
    is_mutual = (others[others[numbers]] == numbers) & (others[numbers] < numbers)
    numbers = numbers[~is_mutual]
    for number in numbers[np.argsort(costs[numbers], kind="stable")].tolist():
        yield Suspect(1 - costs.item(number) / FURTHEST, tuple(sorted((number, others.item(number)))))


def pair_finding(suspect: Suspect, snapshot: Snapshot) -> Finding:
    one, other = map(snapshot.record, suspect.numbers)
    ways = _closest(one, other)
    fields = _distinguishing_fields(one.entry, other.entry, snapshot.settings)
    entries = tuple(
        AuditedEntry(id=entry.id, text=entry.text, phones=format_phones(way.phones))
        for (entry, _), way in zip((one, other), ways, strict=True)
    )
    advice = f"{_cause(one.entry, other.entry, *ways)} {_remedy(one.entry, other.entry, fields, snapshot.settings)}"
    return Finding(kind="pair", entries=entries, severity=round(suspect.severity, 2), fields=fields, advice=advice)


def _closest(one: Record, other: Record) -> tuple[Spoken, Spoken]:
    theirs = {way.phones: way for way in other.spoken}
    if same := next((way for way in one.spoken if way.phones in theirs), None):
        return same, theirs[same.phones]
    priors = np.array([way.cost for way in other.spoken])
    costs = np.array([edit_costs(way.phones, list(theirs)) + way.cost + priors for way in one.spoken])
    row, column = divmod(int(costs.argmin()), len(theirs))
    return one.spoken[row], other.spoken[column]


def _distinguishing_fields(one: Entry, other: Entry, settings: Settings) -> tuple[str, ...]:
    """Return the fields in which both have a value and the values differ, led by the one that a search would ask."""
    mine, theirs = ({folded(name): folded(value.strip()) for name, value in own.fields.items()} for own in (one, other))
    names = [
        name
        for name in one.fields
        if mine[folded(name)] and theirs.get(folded(name)) not in (None, "", mine[folded(name)])
    ]
    asked = question([one, other], False, False, settings).field if names else ""
    return tuple(sorted(names, key=lambda name: name != asked)[:_MOST_FIELDS])


def _cause(one: Entry, other: Entry, mine: Spoken, theirs: Spoken) -> str:
    if folded(one.text) == folded(other.text):
        return "They have the same name."
    how = "the same" if mine.phones == theirs.phones else "alike"
    for entry, way in ((one, mine), (other, theirs)):
        if any(own.enrolled and own.phones == format_phones(way.phones) for own in entry.pronunciations):
            return f"They sound {how} by a pronunciation that {shown(entry.text, 80)} learnt from a voice."
    return f"They sound {how}."


def _remedy(one: Entry, other: Entry, fields: tuple[str, ...], settings: Settings) -> str:
    if not fields and folded(one.text) == folded(other.text):
        return "Nothing tells them apart: remove one if it is a duplicate, or give both a field that differs."
    if not fields:
        return "Ask for the spelling, or give both a field that differs."
    is_searched = folded(fields[0]) in map(folded, settings.search_fields)
    return f"Ask for {shown(fields[0], 80)}" + ("." if is_searched else ", and make it a search field.")
