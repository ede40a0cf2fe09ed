"""What a sentence means: its slots' values, and whether they agree with each other."""

import itertools
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from phonodex.features.grammars.sentences import Filled, Label, Skipped
from phonodex.features.grammars.syntax.expressions import Close, Hole, Link, Open
from phonodex.features.grammars.syntax.ranges import number_said

_MOST_COMBINATIONS = 2000  # of entries that sound the same


class Value(NamedTuple):
    name: str
    text: str
    id: str
    fields: Mapping[str, str]
    source: Filled | Hole | None = None


def slot_choices(labels: Iterable[Label]) -> list[list[Value]]:
    """For each slot that was said, its value, or several of one sound. An open slot's value is empty."""
    slots: list[list[Value]] = []
    begun: list[tuple[str, int]] = []
    words: list[str] = []
    for label in labels:
        if isinstance(label, Open):
            begun.append((label.name, len(words)))
        elif isinstance(label, Close):
            name, first = begun.pop()
            if words[first:] or label.id is not None:
                slots.append([_listed(name, words[first:], label)])
        elif isinstance(label, Filled):
            entries = (candidate.entry for candidate in label.candidates)
            slots.append([Value(label.hole.name, one.text, one.id, one.fields, label) for one in entries])
            words.append(slots[-1][0].text)
        elif isinstance(label, Hole):
            slots.append([Value(label.name, "", "", {}, label)])
        elif isinstance(label, str):
            words.append(label)
    return slots


def _listed(name: str, words: list[str], close: Close) -> Value:
    if close.multiplier is None:
        text = " ".join(words)
        return Value(name, text, text if close.id is None else close.id, dict(close.fields))
    number = number_said(words)
    return Value(name, _digits(number), _digits(number * Decimal(str(close.multiplier))), {})


def _digits(number: Decimal) -> str:
    return f"{number.normalize() + 0:f}"


def wanted(link: Link, other: Value) -> list[str]:
    """What the linked field may be, given the other slot's value."""
    if not link.its_field:
        return [other.id, other.text]
    return [other.fields[link.its_field]] if link.its_field in other.fields else []


def agreeing(choices: Sequence[Sequence[Value]], fixed: Mapping[str, str]) -> list[Value] | None:
    """The likeliest values that meet every constraint between slots, and then those that the intent fixes."""
    said = {values[0].name for values in choices}
    assumed = [Value(name, value, value, {}) for name, value in fixed.items() if name not in said]
    for chosen in itertools.islice(itertools.product(*choices), _MOST_COMBINATIONS):
        values = [*chosen, *assumed]
        if all(
            value.fields.get(link.field) in wanted(link, other)
            for value in chosen
            if isinstance(value.source, Filled)
            for link in value.source.hole.links
            for other in values
            if other.name == link.slot and other is not value and not isinstance(other.source, Hole)
        ):
            return values
    return None


def written(label: Label) -> str:
    """Empty for a mark, and for a slot that is still open."""
    if isinstance(label, Filled):
        return label.candidates[0].entry.text
    return label.word if isinstance(label, Skipped) else label if isinstance(label, str) else ""
