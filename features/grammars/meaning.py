"""What a sentence means: its slots' values, and whether they agree with each other."""

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from phonodex.features.grammars.sentences import Filled, Label, Skipped
from phonodex.features.grammars.syntax.automaton import PLURAL, POSSESSIVE
from phonodex.features.grammars.syntax.expressions import Close, Hole, Link, Open
from phonodex.features.grammars.syntax.ranges import number_said
from phonodex.index.store.field_cases import folded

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
            slots.append([Value(label.hole.name, one.text, one.id, one.fields, label) for one in label.entries])
            words.append(slots[-1][0].text)
        elif isinstance(label, Hole):
            slots.append([Value(label.name, "", "", {}, label)])
        elif isinstance(label, str):
            words.append(label)
    return slots


def _listed(name: str, words: list[str], close: Close) -> Value:
    if close.multiplier is None:
        text = joined(words)
        return Value(name, text, text if close.id is None else close.id, dict(close.fields))
    number = number_said(words, close)
    return Value(name, _digits(number), _digits(number * Decimal(str(close.multiplier))), {})


def as_written(labels: Iterable[Label]) -> list[Label]:
    """Put digits for the words of numbers that are not English, since those words are only the parts of compounds."""
    found: list[Label] = []
    begun = 0
    for label in labels:
        if isinstance(label, Open):
            begun = len(found)
        elif isinstance(label, Close) and label.numbers is not None and label.language != "en":
            found[begun:] = [_digits(number_said([one for one in found[begun:] if isinstance(one, str)], label))]
        found.append(label)
    return found


def _digits(number: Decimal) -> str:
    return f"{number.normalize() + 0:f}"


def field_of(fields: Mapping[str, str], name: str) -> str | None:
    """In lower case, since filters ignore letter case."""
    return next((folded(value) for own, value in fields.items() if folded(own) == folded(name)), None)


def wanted(link: Link, other: Value) -> list[str]:
    """What the linked field may be, given the other slot's value."""
    if not link.its_field:
        return [folded(other.id), folded(other.text)]
    return [] if (value := field_of(other.fields, link.its_field)) is None else [value]


def agreements(choices: Sequence[Sequence[Value]], fixed: Mapping[str, str]) -> Iterator[list[Value]]:
    """Likeliest first: values that meet every constraint between slots, and then those that the intent fixes."""
    choices = [_in_place(values, choices) for values in choices]
    said = {value.name for values in choices for value in values[:1]}
    assumed = [Value(name, value, value, {}) for name, value in fixed.items() if name not in said]
    for chosen in itertools.islice(itertools.product(*choices), _MOST_COMBINATIONS):
        values = [*chosen, *assumed]
        if all(
            field_of(value.fields, link.field) in wanted(link, other)
            for value in chosen
            if isinstance(value.source, Filled) and not value.source.hole.implied_at
            for link in value.source.hole.links
            for other in values
            if other.name == link.slot and other is not value and not isinstance(other.source, Hole)
        ):
            yield values


def _in_place(namesakes: Sequence[Value], choices: Sequence[Sequence[Value]]) -> Sequence[Value]:
    """Of devices with one name, those in the area or on the floor that was said, or else those that may be."""
    filled = namesakes[0].source
    for link in filled.hole.links if isinstance(filled, Filled) and filled.hole.implied_at else ():
        others = (one for values in choices for one in values if one.name == link.slot and one.text)
        if namesakes[1:] and (places := {_bare(text) for other in others for text in wanted(link, other)}):
            own = [_bare(field_of(one.fields, link.field) or "") for one in namesakes]
            pairs = list(zip(namesakes, own, strict=True))
            namesakes = [one for one, place in pairs if place in places] or [one for one, place in pairs if not place]
    return namesakes


def _bare(text: str) -> str:
    return "".join(filter(str.isalnum, text))


def joined(words: Iterable[str]) -> str:
    """An ending is written on to the slot before it."""
    return "".join(
        word.removeprefix("-") if word in (POSSESSIVE, PLURAL) else f" {word}" for word in words if word
    ).lstrip()


def written(label: Label) -> str:
    """Empty for a mark, and for a slot that is still open."""
    if isinstance(label, Filled):
        return label.entries[0].text
    return label.word if isinstance(label, Skipped) else label if isinstance(label, str) else ""
