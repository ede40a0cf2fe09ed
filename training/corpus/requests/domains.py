"""The four kinds of catalogue: what their entries are made of, how callers say them, and how a twin differs."""

import random
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import ClassVar, NamedTuple

from phonodex import Entry
from phonodex.training.corpus.requests.words import Category, Words

Slots = dict[str, str]  # such as {"forename": "Hazel", "surname": "Brandt"}

# For each unit: what is said, then how shops write it.
UNITS = {
    **{"oz": ("ounce", "oz", "OZ"), "l": ("liter", "L", "liter"), "lb": ("pound", "lb"), "g": ("gram", "g")},
    **{"kg": ("kilogram", "kg"), "ct": ("count", "ct"), "gal": ("gallon", "gal"), "pt": ("pint", "pint")},
    **{"mg": ("milligram", "mg"), "mcg": ("microgram", "mcg"), "ml": ("milliliter", "ml", "mL")},
    **{"pk": ("pack", "pk", "Pack"), "qt": ("quart", "qt"), "ft": ("foot", "ft"), "m": ("meter", "m")},
}
_SAME_UNITS = {"count", "pack"}
_TITLES = {"doctor": "Dr.", "professor": "Prof."}
_ROADS = {"Street": "St", "Road": "Rd", "Avenue": "Ave", "Lane": "Ln", "Drive": "Dr", "Boulevard": "Blvd"}
_DIRECTIONS = ("North", "South", "East", "West")
_RELEASES = (" - Remastered 2011", " (Radio Edit)", " - 2009 Remaster", " - Single Version")


class Form(NamedTuple):
    """A way to say an entry. `<slot>` is that slot after a linking phrase, and `[slot]` may be empty."""

    name: str
    pattern: str
    share: float


class Change(NamedTuple):
    """What makes a twin: one slot has another value."""

    kind: str
    slot: str
    value: str


class Domain(ABC):
    """A seeded maker of one catalogue's entries, and of the changes that contradict them."""

    name: ClassVar[str]
    search_fields: ClassVar[tuple[str, ...]] = ()
    text_slots: ClassVar[tuple[str, ...]]
    """The slots that one must say to have said the entry's whole text."""
    forms: ClassVar[tuple[Form, ...]]

    def __init__(self, words: Words, size: int, rng: random.Random) -> None:
        self.words, self.size, self.rng = words, size, rng

    @abstractmethod
    def items(self) -> Iterator[Slots]:
        """Yield the slots of entries without end. Neighbours often differ in one slot."""

    @abstractmethod
    def entry(self, slots: Slots, id: str) -> Entry:
        """Return the entry as its owner would write it."""

    @abstractmethod
    def changes(self, slots: Slots, rng: random.Random) -> list[Change]:
        """Return changes to an entry's slots. The caller drops those that give a listed entry."""


class Staff(Domain):
    name, search_fields, text_slots = "staff", ("Department",), ("forename", "surname")
    forms = (
        Form("whole", "{forename} {surname}", 4),
        Form("whole", "{title} {forename} {surname}", 2),
        Form("with a field", "{forename} {surname} <department>", 6),
        Form("with a field", "{surname} <department>", 1),
        Form("with a field", "{forename} <department>", 1),
        Form("with a field", "{department}, {forename} {surname}", 0.4),
        Form("part", "[forename] {surname}", 1),
        Form("part", "{title} [forename] {surname}", 3),
        Form("part", "{courtesy} [forename] {surname}", 0.7),
        Form("reordered", "{surname}, {forename}", 1.2),
        Form("nickname", "{nickname} {surname}", 12),
        Form("nickname", "{nickname} {surname} <department>", 3),
        Form("with a field", "{forename} {surname}, uh, <department>", 0.4),
    )

    def __init__(self, words: Words, size: int, rng: random.Random) -> None:
        super().__init__(words, size, rng)
        self.departments = rng.sample(words.departments, min(4 + size // 20, len(words.departments) * 2 // 3))
        self.surname_first = 100 < size < 1000 and rng.random() < 0.5

    def items(self) -> Iterator[Slots]:
        rng, words = self.rng, self.words
        while True:
            # The square favours the common surnames, as a real list does.
            surname = words.surnames[int(min(len(words.surnames), 100 + self.size) * rng.random() ** 2)]
            forename = rng.choice(words.forenames)
            for _ in range(rng.choice((1, 1, 1, 1, 2, 3))):
                forename = forename if rng.random() < 0.3 else rng.choice(words.forenames)
                title = rng.choice(list(_TITLES)) if rng.random() < 0.15 else ""
                yield {
                    **{"title": title, "forename": forename, "surname": surname},
                    "department": rng.choice(self.departments),
                }

    def entry(self, slots: Slots, id: str) -> Entry:
        name = "{surname}, {forename}" if self.surname_first and not slots["title"] else "{forename} {surname}"
        text = f"{_TITLES.get(slots['title'], '')} {name.format(**slots)}".strip()
        return Entry(text, id=id, fields={"Department": slots["department"]})

    def changes(self, slots: Slots, rng: random.Random) -> list[Change]:
        words, is_woman = self.words, slots["forename"] in self.words.women
        alike = [name for name in words.forenames if (name in words.women) == is_woman]
        unused = [one for one in words.departments if one not in self.departments]
        return [
            *[Change("field, another's", "department", rng.choice(self.departments))] * 2,
            *[Change("field, nobody's", "department", rng.choice(unused))] * 2,
            Change("forename", "forename", rng.choice(alike)),
            *(Change("forename, near", "forename", name) for name in words.near_forenames[slots["forename"]][:1]),
        ]


class Products(Domain):
    name, text_slots = "products", ("brand", "variety", "product", "amount", "unit")
    forms = (
        Form("whole", "{brand} (variety) {product} {amount} {unit}", 4),
        Form("part", "{brand} (variety) {product}", 3),
        Form("whole", "{brand} (variety) {product}, um, the {amount} {unit} one", 0.4),
        Form("part", "{variety} {product}", 1),
        Form("part", "(variety) {product} {amount} {unit}", 0.7),
        Form("reordered", "{amount} {unit} {brand} (variety) {product}", 2),
        Form("reordered", "{variety} {brand} {product}", 1),
        Form("reordered", "(variety) {product} from {brand}", 0.5),
    )

    def items(self) -> Iterator[Slots]:
        rng = self.rng
        while True:
            category = rng.choice(self.words.categories)
            brands = (*category.brands, *self.words.surnames[200 : 200 + self.size // 40])
            slots = {"brand": rng.choice(brands), "product": rng.choice(category.products)}
            slots |= {slot: self._value(category, slot, rng) for slot in ("variety", "amount", "unit")}
            for _ in range(rng.choice((1, 1, 2, 3))):
                yield slots
                slot = rng.choice(("variety", "variety", "amount", "amount", "unit"))
                slots = slots | {slot: self._value(category, slot, rng)}

    @staticmethod
    def _value(category: Category, slot: str, rng: random.Random) -> str:
        if slot == "variety":
            return rng.choice(category.varieties) if rng.random() < 0.7 else ""
        return rng.choice(category.amounts) if slot == "amount" else UNITS[rng.choice(category.units)][0]

    def entry(self, slots: Slots, id: str) -> Entry:
        rng = self.rng
        unit = rng.choice(next(written for said, *written in UNITS.values() if said == slots["unit"]))
        pattern = rng.choice((
            *["{brand} {variety} {product} {size}"] * 3,
            *("{brand} {variety} {product}, {size}", "{brand} {product} {variety} {size}"),
            "{brand} {product} - {variety} ({size})" if slots["variety"] else "{brand} {product} ({size})",
        ))  # fmt: skip
        return Entry(
            " ".join(pattern.format(size=slots["amount"] + rng.choice(("", " ")) + unit, **slots).split()), id=id
        )

    def changes(self, slots: Slots, rng: random.Random) -> list[Change]:
        category = next(one for one in self.words.categories if slots["product"] in one.products)
        units = [UNITS[one][0] for one in category.units if {UNITS[one][0], slots["unit"]} != _SAME_UNITS]
        return [
            Change(
                f"modifier, {'swapped' if slots['variety'] else 'added'}", "variety", rng.choice(category.varieties)
            ),
            Change("number", "amount", rng.choice(category.amounts)),
            Change("unit", "unit", rng.choice(units)),
        ]


class Songs(Domain):
    name, search_fields, text_slots = "songs", ("artist",), ("song", "sequel")
    forms = (
        Form("whole", "{song} (sequel) [<artist>]", 3),
        Form("with a field", "{song} (sequel) <artist>", 6),
        Form("reordered", "{artist}, {song} (sequel)", 1.5),
        Form("field alone", "something by {artist}", 0.5),
    )

    def __init__(self, words: Words, size: int, rng: random.Random) -> None:
        super().__init__(words, size, rng)
        self.artists = [self._artist(rng) for _ in range(4 + size // 12)]

    def _artist(self, rng: random.Random) -> str:
        words, draw = self.words, rng.random()
        if draw < 0.6:
            return f"{rng.choice(words.forenames)} {rng.choice(words.surnames[: 100 + self.size // 10])}"
        if draw < 0.85:
            return f"The {rng.choice(words.adjectives)} {_plural(rng.choice(words.nouns))}"
        return rng.choice(words.surnames[100:])

    def _song(self) -> str:
        rng, words = self.rng, self.words
        pattern = rng.choice((
            *("{a} {n}", "{a} {n}", "{a} {n}", "{n}", "{v} the {n}", "{n} of the {m}", "{v} My {a} {n}"),
            *("{n} in the {m}", "Your {a} {n}", "Like the {a} {n}", "No {n} for the {m}"),
        ))  # fmt: skip
        noun, other = rng.sample(words.nouns, 2)
        return pattern.format(a=rng.choice(words.adjectives), v=rng.choice(words.verbs), n=noun, m=other)

    def items(self) -> Iterator[Slots]:
        rng = self.rng
        while True:
            slots = {"song": self._song(), "sequel": "", "artist": rng.choice(self.artists)}
            if (draw := rng.random()) < 0.06:
                yield from (slots | {"sequel": f"Part {number}"} for number in rng.sample(range(1, 5), 2))
                continue
            yield slots
            if draw > 0.88:
                yield slots | {"artist": rng.choice(self.artists)}

    def entry(self, slots: Slots, id: str) -> Entry:
        rng = self.rng
        text = ", ".join(filter(None, (slots["song"], slots["sequel"])))
        text += rng.choice(_RELEASES) if rng.random() < 0.08 else ""
        weight = rng.randint(20, 80) if self.size > 500 else 1
        return Entry(text, id=id, weight=weight, fields={"artist": slots["artist"]})

    def changes(self, slots: Slots, rng: random.Random) -> list[Change]:
        nobody = self._artist(rng)
        return [
            Change("field, another's", "artist", rng.choice(self.artists)),
            *([] if nobody in self.artists else [Change("field, nobody's", "artist", nobody)]),
            *([Change("number", "sequel", f"Part {rng.randint(1, 6)}")] * 3 if slots["sequel"] else []),
        ]


class Addresses(Domain):
    name, search_fields = "addresses", ("town",)
    text_slots = ("house", "direction", "street", "road", "cross", "cross_road")
    forms = (
        Form("whole", "{house} (direction) {street} {road}", 4),
        Form("with a field", "{house} (direction) {street} {road} in {town}", 2),
        Form("with a field", "{house} (direction) {street} {road}, {town}", 1),
        Form("part", "{house} (direction) {street}", 1.5),
        Form("reordered", "(direction) {street} {road}, number {house}", 0.7),
        Form("whole", "(direction) {street} {road} <cross> {cross_road}", 4),
        Form("part", "{street} <cross>", 4),
        Form("reordered", "{cross} <street>", 2),
    )

    def __init__(self, words: Words, size: int, rng: random.Random) -> None:
        super().__init__(words, size, rng)
        self.towns = rng.sample(words.towns, min(2 + size // 100, len(words.towns) * 2 // 3))
        self.streets = (*words.streets, *words.surnames[100 : 100 + size // 15])

    def items(self) -> Iterator[Slots]:
        rng = self.rng
        while True:
            street = dict.fromkeys(self.text_slots, "") | {
                **{
                    "street": rng.choice(self.streets),
                    "road": rng.choice(list(_ROADS)),
                    "town": rng.choice(self.towns),
                },
                "direction": rng.choice(_DIRECTIONS) if rng.random() < 0.25 else "",
            }
            for _ in range(rng.randint(1, 4)):
                if rng.random() < 0.6:
                    yield street | {"house": str(rng.randint(1, rng.choice((30, 99, 99, 999))))}
                else:
                    yield street | {
                        "cross": _ordinal(rng.randint(1, 60)),
                        "cross_road": rng.choice(("Avenue", "Street")),
                    }

    def entry(self, slots: Slots, id: str) -> Entry:
        rng, written = self.rng, dict(slots)
        if rng.random() < 0.7:
            written |= {slot: _ROADS.get(slots[slot], "") for slot in ("road", "cross_road")}
            written["direction"] = slots["direction"][:1]
        corner = f"{rng.choice('&&/@')} {{cross}} {{cross_road}}" if slots["cross"] else ""
        text = f"{{house}} {{direction}} {{street}} {{road}} {corner}".format(**written)
        return Entry(" ".join(text.split()), id=id, fields={"town": slots["town"]})

    def changes(self, slots: Slots, rng: random.Random) -> list[Change]:
        number = _near_number(int(slots["house"] or slots["cross"][:-2]), rng)
        unused = [town for town in self.words.towns if town not in self.towns]
        return [
            *[Change("number", *(("house", str(number)) if slots["house"] else ("cross", _ordinal(number))))] * 3,
            Change("modifier, swapped", "road", rng.choice(list(_ROADS))),
            *([Change("modifier, swapped", "direction", rng.choice(_DIRECTIONS))] * 2 if slots["direction"] else []),
            *[Change("field, another's", "town", rng.choice(self.towns))] * 2,
            *[Change("field, nobody's", "town", rng.choice(unused))] * 2,
        ]


DOMAINS: Sequence[type[Domain]] = (Staff, Products, Songs, Addresses)


def _plural(noun: str) -> str:
    return f"{noun}es" if noun.endswith(("s", "o")) else f"{noun}s"


def _ordinal(number: int) -> str:
    return f"{number}{'th' if 10 < number % 100 < 14 else {1: 'st', 2: 'nd', 3: 'rd'}.get(number % 10, 'th')}"


def _near_number(number: int, rng: random.Random) -> int:
    """Return a number that is often like this one: a neighbour, ten or twenty away, or its digits reversed."""
    near = (number + 1, number - 2, number + 10, number - 10, number + 20, int(str(number)[::-1]), rng.randint(1, 99))
    return rng.choice([one for one in near if one > 0 and one != number])
