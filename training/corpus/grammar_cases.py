"""Clips with a grammar and the right answer under it, for fitting and for measuring."""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from phonodex import Entry, Grammar, Slot
from phonodex.errors import EntryError
from phonodex.features.grammars.meaning import Value, joined, written
from phonodex.features.grammars.ranking import Hypothesis
from phonodex.features.grammars.syntax.expressions import Hole
from phonodex.features.grammars.wording import wildcard_texts
from phonodex.index.store.catalogue import Catalogue
from phonodex.lexicon.pronounce import pronounce
from phonodex.phonetic_pass.scores import Heard
from phonodex.second_pass.typed import typed_scores
from phonodex.training.corpus import grammar_samples, homes, sets
from phonodex.training.corpus.grammar_clips import COFFEE, in_words, made
from phonodex.training.corpus.heard import HeardClip

DIGITS = "public <pin> = (oh | zero | one | two | three | four | five | six | seven | eight | nine)+;"
_DRINKS = ("americano", "cappuccino", "espresso", "latte")  # each is in one value only
_SHARPNESS = 1.5  # typed phones are then about as sure as clear speech

Slots = Mapping[str, Slot | Value]
Judge = Callable[[str | None, Slots, str], bool]  # of an intent, its slots and its text


class Case(NamedTuple):
    clip: HeardClip
    grammar: Grammar
    catalogue: Catalogue | None
    judge: Judge | None  # None if the speech is outside the grammar


def _bare(value: object) -> str:
    return re.sub(r"[^\w-]", "", str(value).lower().removesuffix(".0").replace(".5", "_5"))


def means(command: homes.Command) -> Judge | None:
    """A test's file may leave out the domain. A wildcard counts but for its case, spaces and punctuation."""

    def judge(intent: str | None, slots: Slots, _: str) -> bool:
        return (
            intent == command.intent
            and slots.keys() - {"domain"} <= command.slots.keys() <= slots.keys()
            and all(
                _bare(value) in map(_bare, (slots[name].id, slots[name].text)) for name, value in command.slots.items()
            )
        )

    return judge if command.intent else None


def says(text: str) -> Judge:
    return lambda _, slots, __: any(sets.same(slot.text, text) for slot in slots.values())


def orders(clips: Sequence[HeardClip]) -> Iterator[Case]:
    def judge(clip: HeardClip) -> Judge:
        return lambda _, slots, __: {name: slot.text for name, slot in slots.items()} == json.loads(clip.text)

    coffee = Grammar.load(COFFEE)
    return (Case(clip, coffee, None, judge(clip)) for clip in clips)


def unlisted_drinks(clips: Sequence[HeardClip]) -> Iterator[Case]:
    lacking = {drink: Grammar(COFFEE.read_text().replace(drink, "tea")) for drink in _DRINKS}
    drinks = ((clip, json.loads(clip.text)["coffeeDrink"]) for clip in clips)
    return (Case(clip, lacking[drink], None, None) for clip, drink in drinks if drink in lacking)


def digit_strings(part: str, count: int | None = None) -> Iterator[Case]:
    def judge(clip: HeardClip) -> Judge:
        return lambda _, __, text: text == clip.text

    grammar = Grammar(DIGITS)
    return (Case(clip, grammar, None, judge(clip)) for clip in made("digit-strings", part, count))


def home_tests(part: str) -> Iterator[Case]:
    for clip, command in zip(made("home-tests", part), homes.tested(part), strict=True):
        yield Case(clip, homes.grammar(), homes.catalogue_of(command.home), means(command))


def home_samples(part: str) -> Iterator[Case]:
    for clip, command in zip(made("home-samples", part), grammar_samples.sampled(part), strict=False):
        yield Case(clip, homes.grammar(), homes.catalogue_of(command.home), means(command))


def typed(commands: Iterable[homes.Command]) -> Iterator[Case]:
    """With the phones of the texts in place of speech."""
    for command in commands:
        (ways,) = pronounce([Entry(in_words(command.text), id="-")])
        assert not isinstance(ways, EntryError)
        heard = Heard(_SHARPNESS * typed_scores(ways[0].phones), np.empty(0, np.float32), 0)
        clip = HeardClip("typed", command.text, heard)
        yield Case(clip, homes.grammar(), homes.catalogue_of(command.home), means(command))


def is_right(case: Case, one: Hypothesis) -> bool:
    """Its wildcards are taken to have the right words."""
    if case.judge is None or one.meaning is None:
        return case.judge is None and one.meaning is None
    texts = iter(wildcard_texts(case.clip.text, one.sentence.labels) if one.wildcard_phones else ())
    slots = {own.name: own._replace(text=next(texts)) if isinstance(own.source, Hole) else own for own in one.values}
    return case.judge(one.sentence.intent.name, slots, joined(map(written, one.sentence.labels)))


def unlisted_names(part: str) -> Iterator[Case]:
    """The tests' sentences in a home that has other devices and areas, where hassil matches nothing."""
    every = {entry.text: entry for one in ("tune", "test") for command in homes.tested(one) for entry in command.home}
    for clip, command in list(zip(made("home-tests", part), homes.tested(part), strict=True))[::2]:
        if name := next(
            (command.slots[slot] for slot in ("name", "area", "floor") if command.slots.get(slot) in every), None
        ):
            home = tuple(entry for text, entry in every.items() if text != name)
            if homes.by_hassil(command.text, home).intent is None:
                yield Case(clip, homes.grammar(), homes.catalogue_of(home), None)


def no_commands(clips: Iterable[HeardClip]) -> Iterator[Case]:
    """Those in whose text hassil finds no command."""
    home = grammar_samples.HOME
    others = (clip for clip in clips if homes.by_hassil(clip.text, home).intent is None)
    return (Case(clip, homes.grammar(), homes.catalogue_of(home), None) for clip in others)


def large_home(part: str) -> Iterator[Case]:
    catalogue = homes.large_home()
    for clip, command in zip(made("large-home", part), homes.in_large_home(part), strict=True):
        # "Switch the Kettle 2 off" sounds the same as "switch the Kettle to off".
        if command.intent or not command.text.endswith("2 off"):
            yield Case(clip, homes.grammar(music=True), catalogue, means(command))


def recordings() -> Iterator[Case]:
    """hassil's reading of a file's name is its right answer."""
    rows = map(json.loads, (homes.FOLDER / "home.jsonl").read_text().splitlines())
    home = tuple(Entry(row.pop("text"), fields=row) for row in rows)
    for clip in made("recordings", "test"):
        yield Case(clip, homes.grammar(), homes.catalogue_of(home), means(homes.by_hassil(clip.text, home)))
