"""From an automaton of words to the decoder's network, and from its paths back to sentences."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from phonodex.errors import EntryError
from phonodex.features.grammars.frames import ANY_NAME, ANY_WORDS, HESITATION
from phonodex.features.grammars.syntax.automaton import FINAL, Automaton, Symbol
from phonodex.features.grammars.syntax.expressions import Cost, Hole, Intent
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.pronounce import pronounce
from phonodex.second_pass import factors
from phonodex.second_pass.decoder import decode
from phonodex.second_pass.emissions import Emissions
from phonodex.second_pass.networks.network import END, JUNCTION, NO_LABEL, START, Builder, Network
from phonodex.second_pass.rescore import Candidate

COUNT = 32
BEAM = 40.0
SKIP_COST = 2.0  # of a hesitation or a skipped word, so that the grammar's own words come first
_PLEASE = "please"

Ways = Sequence[tuple[bytes, float]]  # phones, and what they add to a path's score


@dataclass(frozen=True)
class Skipped:
    word: str


@dataclass(eq=False)
class Filled:
    """A catalogue slot with entries of one sound, the likeliest first."""

    hole: Hole
    candidates: tuple[Candidate, ...]
    prior: float  # in the decoder's nats, less what any word gets for its length
    choices: int  # how many entries it could have been


class Offer(NamedTuple):
    """An arc with phones of its own."""

    ways: Ways
    label: Filled | Hole


Label = Symbol | Skipped | Filled
States = Sequence[Sequence[tuple[Symbol | Skipped | Offer, int]]]


class Said(NamedTuple):
    """The frames are the emissions', and -1 where no phone of the grammar sounded."""

    label: Label
    first_frame: int
    last_frame: int
    score: float  # what it added to the sentence's


class Sentence(NamedTuple):
    score: float
    said: tuple[Said, ...]

    @property
    def intent(self) -> Intent:
        return next(one.label for one in reversed(self.said) if isinstance(one.label, Intent))


class SentenceNetwork(NamedTuple):
    network: Network
    labels: list[Label]

    def decode(self, emissions: Emissions, count: int = COUNT, beam: float = BEAM) -> list[Sentence]:
        sentences = []
        for path in decode(self.network, emissions, count, beam):
            reached = [0.0, *(step.score for step in path.steps[:-1]), path.score]
            said = [
                Said(self.labels[step.label], step.first_frame, step.last_frame, reached[n + 1] - reached[n])
                for n, step in enumerate(path.steps)
            ]
            sentences.append(Sentence(path.score, tuple(said)))
        return sentences


def phone_bonus() -> float:
    """What each phone adds. The first pass drops phones more often than it invents them, so short words would win."""
    return factors.BY_PHONES.length / factors.BY_PHONES.phones


class Words:
    """The pronunciations of one grammar's words, and the networks that are made of them."""

    def __init__(self, automaton: Automaton, go_on: Callable[[], None]) -> None:
        self._skip_words = automaton.skip_words
        self.ways: dict[str, Ways] = {}
        for word in (*automaton.places, _PLEASE):
            go_on()
            try:
                self.ways[word] = _ways(word)
            except EntryError as error:
                reason = str(error).partition(". ")[0]
                raise automaton.places[word].error(f"{reason}. Write it as it is said in English.") from None

    def network(self, states: States, starts: Sequence[int], go_on: Callable[[], None]) -> SentenceNetwork:
        """Of the states that can be reached. A hesitation or a "please" may follow any word."""
        builder = Builder()
        junctions = builder.nodes(np.full(len(states), JUNCTION)).tolist()
        labels: dict[Label, int] = {}
        plain: list[tuple[int, int, float, int]] = []
        opening, closing = builder.node(), junctions[FINAL]
        gaps = {opening, closing}

        def number(label: Label) -> int:
            return labels.setdefault(label, len(labels))

        def add_words(source: int, words: list[tuple[Ways, int, int, float]]) -> None:
            rows = [(way, target, gain - cost, label) for ways, target, label, cost in words for way, gain in ways]
            if rows:
                strings, targets, weights, numbers = zip(*rows, strict=True)
                phones, lengths = np.frombuffer(bytearray().join(strings), np.uint8), np.array([*map(len, strings)])
                builder.words(source, np.array(targets), phones, lengths, np.array(weights), np.array(numbers))

        waiting, seen = list(dict.fromkeys(starts)), set(starts)
        plain += [(START, opening, 0.0, NO_LABEL), (closing, END, 0.0, NO_LABEL)]
        plain += [(opening, junctions[start], 0.0, NO_LABEL) for start in waiting]
        for state in waiting:
            go_on()
            source, words = junctions[state], []
            for symbol, following in states[state]:
                if following not in seen:
                    seen.add(following)
                    waiting.append(following)
                target = junctions[following]
                if isinstance(symbol, Offer):
                    words.append((symbol.ways, target, number(symbol.label), 0.0))
                elif isinstance(symbol, Skipped):
                    words.append((self.ways[symbol.word], target, number(symbol), SKIP_COST))
                elif isinstance(symbol, str) and self.ways[symbol]:
                    words.append((self.ways[symbol], target, number(symbol), 0.0))
                elif isinstance(symbol, Hole):
                    node = builder.node(ANY_WORDS if symbol.free else ANY_NAME)
                    plain += [(source, node, 0.0, NO_LABEL), (node, node, 0.0, NO_LABEL)]
                    plain.append((node, target, 0.0, number(symbol)))
                    gaps.add(target)
                elif isinstance(symbol, str | None):
                    plain.append((source, target, 0.0, NO_LABEL))
                else:
                    plain.append((source, target, -symbol.nats if isinstance(symbol, Cost) else 0.0, number(symbol)))
            gaps.update(target for _, target, _, _ in words)
            add_words(source, words)
        for end in (opening, closing):
            add_words(end, [(self.ways[word], end, number(Skipped(word)), SKIP_COST) for word in self._skip_words])
        builder.arcs(*(np.array(column) for column in zip(*plain, strict=True)))
        between = np.array(sorted(gaps))
        _add_loops(builder, between, bytes([HESITATION]), -SKIP_COST, NO_LABEL)
        please, gain = self.ways[_PLEASE][0]
        _add_loops(builder, between, please, gain - SKIP_COST, number(Skipped(_PLEASE)))
        return SentenceNetwork(builder.finish(), list(labels))


def _ways(word: str) -> Ways:
    """No way at all, for punctuation."""
    (spoken,) = pronounce([Entry(word, id="-")]) if word.strip() else [[]]
    if not isinstance(spoken, EntryError):
        return [(way.phones, phone_bonus() * len(way.phones) - way.cost) for way in spoken]
    if any(map(str.isalnum, word)):
        raise spoken
    return []


def _add_loops(builder: Builder, junctions: np.ndarray, phones: bytes, weight: float, label: int) -> None:
    before = junctions
    for phone in phones:
        nodes = builder.nodes(np.full(len(junctions), phone))
        builder.arcs(before, nodes)
        before = nodes
    builder.arcs(before, junctions, weight, label)
