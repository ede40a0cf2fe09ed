"""The factored search of Pieraccini and Lee, "Factorization of Language Constraints in Speech Recognition".

Speech is decoded under a small covering grammar. The templates nearest to those words are found by edit distance,
and they alone are verified: by their phones, and then on the speech itself.
"""

import heapq
import itertools
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

from phonodex.errors import UsageError
from phonodex.features.grammars.chart import Chart, Graph
from phonodex.features.grammars.frames import Frames, sentence_frames
from phonodex.features.grammars.sentences import Label, Sentence, Words
from phonodex.features.grammars.syntax.automaton import FINAL, Automaton, Symbol
from phonodex.features.grammars.syntax.expressions import Close, Hole, Intent, Open
from phonodex.second_pass.typed import typed_scores

MOST_NEAREST = 32  # templates that are verified by their phones
MOST_ACOUSTIC = 8  # and on the speech
_SLACK = 1  # edits more than the nearest template needs
_MOST_PAIRS = 2_000_000
_MOST_VISITS = 500_000
_SOME_SLOT = Hole("")  # to the covering grammar, all open slots are one word

Word = str | Hole
GoOn = Callable[[], None]


class Nearest(NamedTuple):
    start: int  # of its template
    edits: int
    labels: tuple[Label, ...]
    slots_hold: bool  # the slot check: no edit touches a slot's words


def _word(symbol: Symbol | Label, words: Words) -> Word | None:
    if isinstance(symbol, Hole):
        return _SOME_SLOT
    return symbol if isinstance(symbol, str) and symbol in words.ways else None


def covering_graph(automaton: Automaton, words: Words, check_cancelled: GoOn) -> Graph:
    """The word-pair grammar: a word may follow any word that it follows somewhere."""
    sources = defaultdict(list)
    firsts: list[set[Word | None]] = [set() for _ in automaton.states]  # None is the end of the sentence
    firsts[FINAL].add(None)
    for state, arcs in enumerate(automaton.states):
        for symbol, target in arcs:
            if word := _word(symbol, words):
                firsts[state].add(word)
            else:
                sources[target].append(state)
    pairs, waiting = 0, list(range(len(firsts)))[::-1]
    while waiting:
        check_cancelled()
        target = waiting.pop()
        for state in sources[target]:
            if new := firsts[target] - firsts[state]:
                firsts[state] |= new
                waiting.append(state)
                pairs = _within_limit(pairs + len(new))
    following: defaultdict[Word, set[Word | None]] = defaultdict(set)
    for symbol, target in itertools.chain.from_iterable(automaton.states):
        if word := _word(symbol, words):
            pairs = _within_limit(pairs + len(firsts[target]))
            following[word] |= firsts[target]
    # A word has two states: before it and after it.
    before = {word: 2 + 2 * number for number, word in enumerate(following)} | {None: FINAL}

    def choice(among: set[Word | None]) -> list[tuple[Symbol, int]]:
        return [(None, state) for state in sorted(before[word] for word in among)]

    states = [[], choice(set().union(*(firsts[start] for start in automaton.starts)))]
    for word, after in following.items():
        states += [[(word, len(states) + 1)], choice(after)]
    return Graph(states, [1], words)


def _within_limit(pairs: int) -> int:
    if pairs > _MOST_PAIRS:
        raise UsageError('the grammar has too many pairs of words for the method "factored"; use "full"')
    return pairs


def nearest_templates(automaton: Automaton, words: Words, heard: Sentence, check_cancelled: GoOn) -> list[Nearest]:
    """Nearest first, by Levenshtein distance in words to any sentence that a template can make."""
    said = [word for one in heard.said if (word := _word(one.label, words))]
    found: list[Nearest] = []
    ties, visits = itertools.count(), 0
    # Edits, a tie-breaker, the template, its state, the words used, how deep in slots, their check, and the way here.
    queue: list[tuple[int, int, int, int, int, int, bool, tuple]] = [
        (0, next(ties), start, start, 0, 0, True, ()) for start in dict.fromkeys(automaton.starts)
    ]
    seen = set()
    while queue and len(found) < MOST_NEAREST and visits < _MOST_VISITS:
        edits, _, start, state, used, depth, holds, way = heapq.heappop(queue)
        if found and edits > found[0].edits + _SLACK:
            break
        if (start, state, used) in seen:
            continue
        seen.add((start, state, used))
        check_cancelled()
        if state == FINAL and used == len(said):
            found.append(Nearest(start, edits, _unwound(way), holds))
        moves = [(1, state, used + 1, depth, way)] if used < len(said) else []
        for symbol, target in automaton.states[state]:
            if word := _word(symbol, words):
                moves.append((1, target, used, depth, (symbol, way)))
                if used < len(said):
                    moves.append((int(word != said[used]), target, used + 1, depth, (symbol, way)))
            else:
                deeper = depth + isinstance(symbol, Open) - isinstance(symbol, Close)
                moves.append(
                    (0, target, used, deeper, way if isinstance(symbol, str | Intent | None) else (symbol, way))
                )
        visits += len(moves)
        for cost, target, now_used, deeper, longer in moves:
            checked = holds and not (cost and depth)
            heapq.heappush(queue, (edits + cost, next(ties), start, target, now_used, deeper, checked, longer))
    return found


def _unwound(way: tuple) -> tuple[Label, ...]:
    labels = []
    while way:
        label, way = way
        labels.append(label)
    return tuple(labels[::-1])


def typed_chart(graph: Graph, heard: Sentence, check_cancelled: GoOn) -> Chart:
    """The grammar against the phones of the words that were heard, in place of the speech."""
    # An open slot has no phones yet. Three of the rarest stand for it, which only an open slot explains.
    phones = b"".join(b"\x27\x1a\x27" if isinstance(one.label, Hole) else one.phones for one in heard.said)
    return Chart(graph, sentence_frames(typed_scores(phones)), check_cancelled)


def chosen_starts(
    automaton: Automaton, graph: Graph, covering: Graph, frames: Frames, check_cancelled: GoOn
) -> Sequence[int]:
    """Of the templates that are to be verified on the speech."""
    heard = Chart(covering, frames, check_cancelled).sentences(1)
    starts = (
        [one.start for one in nearest_templates(automaton, graph.words, heard[0], check_cancelled)] if heard else []
    )
    if len(starts) <= MOST_ACOUSTIC:
        return starts
    fits = typed_chart(graph, heard[0], check_cancelled).rests[:, 0]
    return sorted(starts, key=lambda start: -fits[start])[:MOST_ACOUSTIC]
