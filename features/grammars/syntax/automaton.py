"""From templates to an automaton of words and marks.

It is built from the end backwards, and states with the same arcs are one state. So a list is there once for each
different way in which a sentence can go on after it, and its size adds to the others' and never multiplies them.
"""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from phonodex.features.grammars.syntax.expressions import (
    MAX_DEPTH,
    AnyOrder,
    Budget,
    Choice,
    Close,
    Expression,
    Fragment,
    Hole,
    Intent,
    Mark,
    Open,
    Place,
    Repeat,
    Rule,
    Series,
    Template,
    Templates,
    Text,
    too_large,
)

FINAL = 0
MAX_RECURSION = 8  # how often a rule may be within itself, other than at its very end
MAX_ARCS = 150_000
MAX_WORDS = 30_000
_MAX_WORD_CHARACTERS = 500
POSSESSIVE, PLURAL = "'s", "-s"  # words that end the slot before them
_ENDINGS = {"'s": POSSESSIVE, "’s": POSSESSIVE, "s": PLURAL}
_LOOSE_HYPHEN = re.compile(r"^-(?=[^\W\d])|(?<=\w)-$")  # where a slot was joined to the word

Symbol = str | Mark | None  # a word as it is written, a mark, or nothing
Arcs = tuple[tuple[Symbol, int], ...]
# The ways to go on: the end of a word that may have begun earlier, or "", and the state after it.
_Heads = tuple[tuple[str, int], ...]


@dataclass(frozen=True, eq=False)
class Automaton:
    states: list[Arcs]
    starts: list[int]  # one for each template
    places: dict[str, Place]  # where each word is written
    skip_words: tuple[str, ...]
    catalogue_slots: tuple[Hole, ...]
    intents: tuple[Intent, ...]
    verbatim: frozenset[str]  # the intents whose meaning lies in their words
    language: str


class _Entered(NamedTuple):
    rule: Rule
    after: _Heads


def compile_templates(read: Templates, budget: Budget) -> Automaton:
    compiler = _Compiler(budget, read.templates[0].place)
    begun = [(template, *compiler.template(template)) for template in read.templates]
    live = _reaching_the_end(compiler.states) if compiler.has_dead_ends else range(len(compiler.states))
    for template, start, switched_off in begun:
        if start not in live and not switched_off:
            raise template.place.error("this sentence can never end: a rule in it always refers to itself")
    starts = [start for _, start, _ in begun if start in live]
    if not starts:
        raise read.templates[0].place.error("no sentence of the grammar can be said: each needs an empty list or rule")
    states, marks = compiler.states, compiler.marks
    if len(live) < len(states):
        states = [tuple(arc for arc in arcs if arc[1] in live) for arcs in states]
        marks = {symbol: None for arcs in states for symbol, _ in arcs if isinstance(symbol, Mark)}
    slots = [mark for mark in marks if isinstance(mark, Open | Hole)]
    names = {slot.name for slot in slots} | {name for template in read.templates for name in template.intent.slots}
    for link, place in read.links:
        if link.slot not in names:
            raise place.error(f'the filter refers to the slot "{link.slot}", which no sentence has')
    places = compiler.places | {skipped.text: skipped.place for skipped in read.skip_words}
    holes = tuple(slot for slot in slots if isinstance(slot, Hole) and not slot.free)
    intents = tuple(mark for mark in marks if isinstance(mark, Intent))
    only_words = {intents[0].name} if not names and len({intent.name for intent in intents}) == 1 else set()
    skip_words = tuple(skipped.text for skipped in read.skip_words)
    verbatim = frozenset(read.verbatim | only_words)
    return Automaton(states, starts, places, skip_words, holes, intents, verbatim, read.language)


def _reaching_the_end(states: list[Arcs]) -> set[int]:
    sources = defaultdict(list)
    for state, arcs in enumerate(states):
        for _, target in arcs:
            sources[target].append(state)
    live, waiting = {FINAL}, [FINAL]
    while waiting:
        new = set(sources[waiting.pop()]) - live
        live |= new
        waiting += new
    return live


class _Compiler:
    def __init__(self, budget: Budget, place: Place) -> None:
        self.states: list[Arcs] = [()]
        self.places: dict[str, Place] = {}
        self.marks: dict[Mark, None] = {}
        self.has_dead_ends = False  # or may have
        self._fragments: dict[Fragment, tuple[list[Arcs], int]] = {}
        self._budget, self._place = budget, place
        self._written: dict[str, Place] = {}
        self._numbers: dict[Arcs, int] = {}
        self._arc_count = 0
        self._done: dict[tuple[Expression, _Heads, int], _Heads] = {}
        self._loops: dict[_Entered, int | None] = {}
        self._within: Counter[Rule] = Counter()
        self._recursions = 0
        self._switched_off = False

    def template(self, template: Template) -> tuple[int, bool]:
        """Its first state, and whether any part so far is meant to be unsayable."""
        self._place = template.place
        start = self._settled(self._before(Series((template.intent, template.body)), (("", FINAL),), 0))
        return start, self._switched_off

    def _before(self, part: Expression, after: _Heads, depth: int) -> _Heads:
        self._budget.spend(self._place, 1 + len(after) // 8)
        if not after:
            return ()
        if isinstance(part, Text):
            return self._text(part, after)
        key = (part, after, self._recursions)
        if (heads := self._done.get(key)) is None:
            if depth > 2 * MAX_DEPTH:
                raise self._place.error("groups and rules lie too deep within each other here")
            heads = self._done[key] = self._group(part, after, depth + 1)
        return heads

    def _group(
        self, part: Series | Choice | AnyOrder | Repeat | Fragment | Rule | Mark, after: _Heads, depth: int
    ) -> _Heads:
        if isinstance(part, Series):
            for one in reversed(part.parts):
                after = self._before(one, after, depth)
            return after
        if isinstance(part, Choice):
            self._switched_off |= not part.parts
            return self._merged([head for one in part.parts for head in self._before(one, after, depth)])
        if isinstance(part, AnyOrder):
            return self._any_order(part.parts, after, depth)
        if isinstance(part, Rule):
            return self._rule(part, after, depth)
        if isinstance(part, Fragment):
            return self._copy(part, self._settled(after))
        if not isinstance(part, Repeat):
            self.marks[part] = None
            if isinstance(part, Close | Hole):
                after = tuple((_ENDINGS.get(end, end), state) for end, state in after)
            return (("", self._state([(part, self._settled(after))])),)
        again = self._open_state()
        first = self._settled(self._before(part.body, (("", again),), depth))
        self.states[again] = ((None, first), (None, self._settled(after)))
        return (("", first),)

    def _copy(self, fragment: Fragment, following: int) -> _Heads:
        if fragment not in self._fragments:
            own = _Compiler(self._budget, self._place)
            own.places = self.places
            self._fragments[fragment] = own.states, own._settled(own._before(fragment.body, (("", FINAL),), 0))
            self.has_dead_ends |= own.has_dead_ends
        (_, *states), start = self._fragments[fragment]
        self._count_arcs(sum(map(len, states)))
        numbers = [following, *range(len(self.states), len(self.states) + len(states))]
        self.states += [tuple([(symbol, numbers[target]) for symbol, target in arcs]) for arcs in states]
        return (("", numbers[start]),)

    def _any_order(self, parts: tuple[Expression, ...], after: _Heads, depth: int) -> _Heads:
        """One state for each set of parts that is still to come, in place of one path for each order."""
        to_come = [self._settled(after)]
        for left in range(1, 1 << len(parts)):
            heads: list[tuple[str, int]] = []
            for number, part in enumerate(parts):
                if left >> number & 1:
                    heads += self._before(part, (("", to_come[left ^ 1 << number]),), depth)
            to_come.append(self._settled(self._merged(heads)))
        return (("", to_come[-1]),)

    def _rule(self, rule: Rule, after: _Heads, depth: int) -> _Heads:
        entered = _Entered(rule, after)
        if entered in self._loops:  # the rule is the last thing within itself, which is a loop
            loop = self._loops[entered] = self._loops[entered] or self._open_state()
            return (("", loop),)
        if self._within[rule] > MAX_RECURSION:
            return ()
        recursive = self._within[rule] > 0
        self._loops[entered] = None
        self._within[rule] += 1
        self._recursions += recursive
        heads = self._before(rule.body, after, depth)
        self._recursions -= recursive
        self._within[rule] -= 1
        if again := self._loops.pop(entered):
            self.states[again] = ((None, self._settled(heads)),)
        return heads

    def _text(self, part: Text, after: _Heads) -> _Heads:
        text = part.text
        if part.whole:
            self._written[text] = part.place
            return ((text, self._settled(after)),)
        if not text:
            return after
        if text[-1].isspace():
            after = (("", self._settled(after)),)
        if text.isspace():
            return after
        heads = []
        for end, state in after:
            pieces = (text + end).split()
            for piece in pieces:
                self._written[piece] = part.place
            first = "" if text[0].isspace() else pieces.pop(0)
            self._budget.spend(self._place, len(pieces) + len(first) // 20)
            for word in reversed(pieces):
                state = self._state([(self._word(word), state)])
            heads.append((first, state))
        return tuple(heads) if len(heads) == 1 else self._merged(heads)

    def _word(self, written: str) -> str:
        if written in self.places:
            return written
        word = written if written == PLURAL else _LOOSE_HYPHEN.sub("", written)
        place = self.places.setdefault(word, self._written.get(written, self._place))
        if len(word) > _MAX_WORD_CHARACTERS:
            raise place.error(f"a word or value has {len(word)} characters; the limit is {_MAX_WORD_CHARACTERS}")
        if len(self.places) > MAX_WORDS:
            raise place.error(f"the grammar has over {MAX_WORDS} different words. Keep long lists in a catalogue.")
        return word

    def _merged(self, heads: list[tuple[str, int]]) -> _Heads:
        self._budget.spend(self._place, len(heads) // 2)
        if len(dict(heads)) == len(heads):
            return tuple(heads)
        by_end: defaultdict[str, list[tuple[Symbol, int]]] = defaultdict(list)
        for end, state in heads:
            by_end[end].append((None, state))
        return tuple((end, self._state(arcs)) for end, arcs in by_end.items())

    def _settled(self, heads: _Heads) -> int:
        """The state from which they are whole words."""
        if len(heads) == 1 and not heads[0][0]:
            return heads[0][1]
        return self._state([(self._word(end) if end else None, state) for end, state in heads])

    def _state(self, given: list[tuple[Symbol, int]]) -> int:
        arcs = tuple(dict.fromkeys(given) if len(given) > 1 else given)
        if len(arcs) == 1 and arcs[0][0] is None:
            return arcs[0][1]
        number = self._numbers.setdefault(arcs, len(self.states))
        if number == len(self.states):
            self._count_arcs(len(arcs))
            self.has_dead_ends |= not arcs
            self.states.append(arcs)
        return number

    def _count_arcs(self, more: int) -> None:
        self._arc_count += more
        if self._arc_count > MAX_ARCS:
            raise too_large(self._place)

    def _open_state(self) -> int:
        """One whose arcs are not known yet."""
        self.has_dead_ends = True
        self.states.append(())
        return len(self.states) - 1
