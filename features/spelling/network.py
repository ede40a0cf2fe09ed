"""From a graph of letters to a network of phones, in which each letter may be said in any of its ways."""

from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.features.spelling import factors
from phonodex.features.spelling.alphabet import KEYS, LETTERS, MARKS, Variants, numbered
from phonodex.features.spelling.alphabets import alphabet_of
from phonodex.features.spelling.letter_model import letter_model
from phonodex.lexicon.pronounce import word_pronunciations
from phonodex.second_pass.emissions import FILLER
from phonodex.second_pass.networks.network import END, JUNCTION, NO_LABEL, SILENCE, START, Builder, Network

# Labels. Those from 1 to 26 are the letters, and from OWN on they are the numbers of examples or of strings.
MARK_LABELS = dict(enumerate(MARKS, len(LETTERS) + 1))
NAMED, UNKNOWN_EXAMPLE, OWN = 30, 31, 32

_BIGRAM_SCALE = 0.7
_DOUBLE_COST = 2.0  # so "double u" is w, unless other evidence asks for uu
_OTHER_WAY_COST = 1.5  # of a NATO word, a mark or "capital"
_EXAMPLE_COST = 2.0
_LIKELY_ONSET = 5.0

# The first nodes of a letter's part of the network.
_IN, _OUT, _GAP, _DOUBLED, _ASIDE, _CUED, _EXAMPLE = range(7)

Examples = tuple[int, ...] | None  # rows of the letter model's examples; None if not even an unknown one is wanted


class Graph(NamedTuple):
    """Each state stands for a letter. State 0 is both the start and the end."""

    letters: NDArray[np.int64]
    sources: NDArray[np.int64]
    targets: NDArray[np.int64]
    weights: NDArray[np.float32]
    labels: NDArray[np.int64]


class _Part:
    """Nodes and arcs that are copied for each state with one letter."""

    def __init__(self, phones: Sequence[int]) -> None:
        self.phones = list(phones)
        self.arcs: list[tuple[int, int, float, int]] = []
        self._children: dict[tuple[int, int], int] = {}

    def say(self, source: int, target: int, ways: Variants, cost: float = 0.0, label: int = NO_LABEL) -> None:
        for phones, own_cost in ways:
            node = source
            for phone in phones:
                if (node, phone) not in self._children:
                    self._children[node, phone] = len(self.phones)
                    self.arcs.append((node, len(self.phones), 0.0, NO_LABEL))
                    self.phones.append(phone)
                node = self._children[node, phone]
            self.arcs.append((node, target, -cost - own_cost, label))

    def finish(self) -> "_Columns":
        return _Columns(np.array(self.phones, np.uint8), *map(np.array, zip(*self.arcs, strict=True)))


class _Columns(NamedTuple):
    phones: NDArray[np.uint8]
    sources: NDArray[np.int64]
    targets: NDArray[np.int64]
    weights: NDArray[np.float64]
    labels: NDArray[np.int64]

    def copied(self, builder: Builder, count: int) -> NDArray[np.int64]:
        """The first node of each copy."""
        firsts = builder.nodes(np.tile(self.phones, count))[:: len(self.phones), None]
        sources, targets = (firsts + self.sources).ravel(), (firsts + self.targets).ravel()
        builder.arcs(sources, targets, np.tile(self.weights, count), np.tile(self.labels, count))
        return firsts[:, 0]


_AT_ONCE: Variants = ((b"", 0.0),)


@cache
def letter_loop(language: str = "en") -> Network:
    """Any letters, under the bigram. A path's labels are its letters, marks and examples."""
    every = np.arange(len(LETTERS) + 1)
    return _free_network(language, every, *np.divmod(np.arange(1, len(every) ** 2), len(every)))


def keyed_letters(keypad: str, more: bool, language: str = "en") -> Network:
    """As `letter_loop`, with one letter of each key. With `more`, any letters may follow them."""
    groups = [KEYS[key] for key in keypad] + [LETTERS] * more
    letters = np.r_[0, numbered(["".join(groups)])[0, :-1]]
    places = np.r_[0, np.repeat(np.arange(1, len(groups) + 1), [len(group) for group in groups])]
    source, target = places[:, None], places[None, :]
    follows = (target == source + 1) | ((target == 0) & (source >= len(keypad)))
    return _free_network(language, letters, *np.nonzero(follows | ((source == target) & (source > len(keypad)))))


def _free_network(
    language: str, letters: NDArray[np.int64], sources: NDArray[np.int64], targets: NDArray[np.int64]
) -> Network:
    weights = -_BIGRAM_SCALE * letter_model().letter_bigram[letters[sources], letters[targets]]
    graph = Graph(letters.astype(np.int64), sources, targets, weights, np.where(targets, letters[targets], NO_LABEL))
    return _expand(graph, {letter: _reporting_part(letter, language) for letter in set(letters[1:].tolist())}, language)


def listed_strings(strings: Sequence[str], examples: Examples, language: str = "en") -> Network:
    """One of these strings of letters, as a prefix tree. A path's last label is OWN plus the string's number."""
    states: dict[str, int] = {"": 0}
    for string in strings:
        for end in range(1, len(string) + 1):
            states.setdefault(string[:end], len(states))
    prefixes = list(states)[1:]
    letters = np.array([0] + [LETTERS.index(prefix[-1]) + 1 for prefix in prefixes])
    sources = np.array([states[prefix[:-1]] for prefix in prefixes] + [states[string] for string in strings])
    targets = np.r_[1 : len(states), np.zeros(len(strings), np.int64)]
    labels = np.r_[np.full(len(prefixes), NO_LABEL), OWN + np.arange(len(strings))]
    graph = Graph(letters, sources, targets, np.zeros(len(sources), np.float32), labels)
    firsts = letter_model().examples[:, 0]
    own = {n: examples and tuple(row for row in examples if firsts[row] == n) for n in set(letters[1:].tolist())}
    return _expand(graph, {letter: _part(letter, rows, False, language) for letter, rows in own.items()}, language)


@cache
def _reporting_part(letter: int, language: str) -> _Columns:
    examples = np.flatnonzero(letter_model().examples[:, 0] == letter).tolist() if language == "en" else ()
    return _part(letter, tuple(examples), True, language)


@lru_cache(maxsize=256)
def _part(letter: int, examples: Examples, reports: bool, language: str) -> _Columns:
    part = _Part([JUNCTION, JUNCTION, SILENCE, JUNCTION, FILLER, JUNCTION, FILLER])
    name, alphabet = LETTERS[letter - 1], alphabet_of(language)
    part.say(_GAP, _IN, _AT_ONCE)
    part.say(_IN, _IN, alphabet.capital, _OTHER_WAY_COST)
    part.say(_IN, _OUT, alphabet.names[name])
    part.say(_IN, _OUT, alphabet.code_words[name], _OTHER_WAY_COST)
    part.say(_IN, _DOUBLED, alphabet.double, _DOUBLE_COST)
    part.say(_OUT, _ASIDE, _AT_ONCE, factors.ASIDE_COST)
    part.say(_ASIDE, _OUT, _AT_ONCE)
    for label, mark in MARK_LABELS.items():
        part.say(_OUT, _OUT, alphabet.marks[mark], _OTHER_WAY_COST, label if reports else NO_LABEL)
    if examples is not None:
        model = letter_model()
        cued = ((way + cue, cost + more) for way, cost in alphabet.names[name] for cue, more in alphabet.as_in)
        part.say(_IN, _CUED, tuple(cued))
        for row in examples:
            way = model.examples[row, 1:].tobytes().rstrip(b"\0"), _EXAMPLE_COST
            part.say(_CUED, _OUT, (way,), label=OWN + row if reports else NO_LABEL)
        # Of any other word only the first phone is known, and that is what tells b from d.
        costs = model.onsets[letter].tolist()
        onsets = tuple((bytes([phone]), cost) for phone, cost in enumerate(costs) if cost < _LIKELY_ONSET)
        if language != "en":
            starts = {word_pronunciations(f"{name}{vowel}la", language)[0].phones[:1] for vowel in "ai"}
            onsets = tuple((start, 0.0) for start in sorted(starts))
        part.say(_CUED, _EXAMPLE, onsets, _EXAMPLE_COST)
        part.say(_EXAMPLE, _OUT, _AT_ONCE, label=UNKNOWN_EXAMPLE if reports else NO_LABEL)
    return part.finish()


def _expand(graph: Graph, parts: Mapping[int, _Columns], language: str) -> Network:
    builder = Builder()
    firsts = np.zeros(len(graph.letters), np.int64)
    for letter, part in parts.items():
        states = np.flatnonzero(graph.letters == letter)
        firsts[states] = part.copied(builder, len(states))
    before, after = graph.letters[graph.sources], graph.letters[graph.targets]
    sources = np.where(before, firsts[graph.sources] + _OUT, _opening(builder, language))
    # A junction lets two letters share a phone, which would turn any long "t" into "t e". So a blank must part them.
    entries = np.where(_run_together(language)[before, after], _GAP, _IN)
    targets = np.where(after, firsts[graph.targets] + entries, END)
    builder.arcs(sources, targets, graph.weights, graph.labels)
    twice = before == after
    doubled, again = firsts[graph.sources[twice]] + _DOUBLED, firsts[graph.targets[twice]] + _IN
    builder.arcs(doubled, again, graph.weights[twice], graph.labels[twice])
    return builder.finish()


def _opening(builder: Builder, language: str) -> int:
    """Silence, or an unknown word and perhaps "spelled". Returns the junction after it."""
    silence, word, after_word, opened = range(4)
    part = _Part([SILENCE, FILLER, JUNCTION, JUNCTION])
    part.say(silence, opened, _AT_ONCE)
    part.say(word, after_word, _AT_ONCE)
    part.say(after_word, opened, _AT_ONCE + alphabet_of(language).spelled, label=NAMED)
    first = int(part.finish().copied(builder, 1)[0])
    builder.arcs(START, first + np.array([silence, opened, word]), [0, 0, -factors.NAME_COST])
    return first + opened


@cache
def _run_together(language: str) -> NDArray[np.bool_]:
    usual = [b"\0", *(alphabet_of(language).names[letter][0][0] for letter in LETTERS)]
    return np.array([[first[-1] == second[0] for second in usual] for first in usual])
