"""Numbers that a range lacks. They are rivals to the one that it has: "eight hundred" is very like "a hundred"."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import cache

from phonodex.features.grammars import factors
from phonodex.features.grammars.chart import BEAM, Chart, Graph
from phonodex.features.grammars.frames import Frames
from phonodex.features.grammars.sentences import Label, Said, Sentence, Skipped, Words, words_of
from phonodex.features.grammars.syntax.automaton import Automaton, compile_templates
from phonodex.features.grammars.syntax.expressions import Budget, Close, Intent, Open, Place, Template, Templates
from phonodex.features.grammars.syntax.listed_numbers import OUTSIDERS
from phonodex.features.grammars.syntax.ranges import in_range, number_said, number_slot

_LARGEST = 999_999
_MOST_SLOTS = 8
_MOST_TRIED = 4


@cache
def _any_number(language: str) -> tuple[Automaton, Words]:
    place, budget = Place("", 0), Budget()
    if language == "en":
        slot = number_slot("", -_LARGEST, _LARGEST, 1, range(1, 10), 1, place, budget)
    else:
        slot = number_slot("", OUTSIDERS[0], OUTSIDERS[-1], 1, (), 1, place, budget, language)
    automaton = compile_templates(Templates([Template(slot, Intent("", 0), place)], [], [], set(), language), budget)
    return automaton, words_of(automaton, lambda: None)


def with_other_numbers(sentences: Sequence[Sentence], words: Words, frames: Frames) -> Iterator[Sentence]:
    """For their numbers, the sentence with the likeliest that is out of range in that place, if one is near."""
    slots = [
        (one, at)
        for one in sentences
        for at, label in enumerate(one.labels)
        if isinstance(label, Close) and label.numbers
    ]
    heard: dict[tuple[Label, Label, int, int], list[Sentence]] = {}
    for sentence, end in slots:
        said, close = sentence.said, sentence.labels[end]
        assert isinstance(close, Close)
        first = max(at for at in range(end) if isinstance(said[at].label, Open))
        # The word on each side is placed afresh, since it may have taken some of the number.
        before, start = _beside(said[first::-1], lambda one: one.end_frame, 0)
        after, stop = _beside(said[end:], lambda one: one.first_frame, len(frames.gaps))
        if (key := (before, after, start, stop)) not in heard:
            if len(heard) == _MOST_SLOTS:
                return
            heard[key] = Chart(_between(before, after, words, close.language), frames.part(start, stop)).sentences(
                _MOST_TRIED
            )
        numbers = [(_number_in(one), one) for one in heard[key]]
        if other := next((one for number, one in numbers if not in_range(number, close)), None):
            own = (one.score for number, one in numbers if number == number_said(_words(said[first:end]), close))
            worst = heard[key][-1].score if len(numbers) == _MOST_TRIED else heard[key][0].score - BEAM
            lead = other.score - next(own, worst) - factors.OUTSIDE_COST
            yield Sentence(sentence.score + lead, (*said[: first + 1], *_in_slot(other.said), *said[end:]))


def _number_in(sentence: Sentence) -> Decimal:
    close = next(label for label in sentence.labels if isinstance(label, Close))
    return number_said(_words(_in_slot(sentence.said)), close)


def _beside(outwards: Sequence[Said], edge: Callable[[Said], int], last: int) -> tuple[Label, int]:
    """The nearest word, unless it is an open slot or an entry, and the frame at which what lies beyond it is met."""
    spoken = [one for one in outwards if one.phones and not isinstance(one.label, Skipped)]
    word = spoken.pop(0).label if spoken and isinstance(spoken[0].label, str) else None
    return word, edge(spoken[0]) if spoken else last


def _between(before: Label, after: Label, words: Words, language: str) -> Graph:
    automaton, own = _any_number(language)
    ways = {word: words.ways[word] for word in (before, after) if word} | own.ways
    states: list[list[tuple[Label, int]]] = [[], [(after, 0)]]
    states += [[(label, target + 1) for label, target in arcs] for arcs in automaton.states[1:]]
    return Graph([*states, [(before, automaton.starts[0] + 1)]], [len(states)], Words(ways))


def _in_slot(said: Sequence[Said]) -> Sequence[Said]:
    first, end = (at for at, one in enumerate(said) if isinstance(one.label, Open | Close))
    return said[first + 1 : end]


def _words(said: Sequence[Said]) -> list[str]:
    return [one.label for one in said if isinstance(one.label, str)]
