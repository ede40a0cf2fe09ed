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
from phonodex.features.grammars.frames import Frames, sentence_frames
from phonodex.features.grammars.ranking import phones_of
from phonodex.features.grammars.sentences import Label, Sentence, SentenceNetwork, Words
from phonodex.features.grammars.syntax.automaton import FINAL, Automaton, Symbol
from phonodex.features.grammars.syntax.expressions import Close, Hole, Open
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
    return symbol if isinstance(symbol, str) and words.ways[symbol] else None


def covering_network(automaton: Automaton, words: Words, go_on: GoOn) -> SentenceNetwork:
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
        go_on()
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
    return words.network(states, [1], go_on)


def _within_limit(pairs: int) -> int:
    if pairs > _MOST_PAIRS:
        raise UsageError('the grammar has too many pairs of words for the method "factored"; use "full"')
    return pairs


def nearest_templates(automaton: Automaton, words: Words, heard: Sentence, go_on: GoOn) -> list[Nearest]:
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
        go_on()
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
                moves.append((0, target, used, deeper, way if isinstance(symbol, str | None) else (symbol, way)))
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


def by_phones(automaton: Automaton, words: Words, heard: Sentence, start: int, go_on: GoOn) -> list[Sentence]:
    """The template's sentence, if any, whose phones are nearest to those of the words that were heard."""
    phones = b"".join(_phones_heard(one.label, words) for one in heard.said)
    return words.network(automaton.states, [start], go_on).decode(sentence_frames(typed_scores(phones)).emissions, 1)


def _phones_heard(label: Label, words: Words) -> bytes:
    # An open slot has no phones yet. Three of the rarest stand for it, which only an open slot explains.
    return b"\x27\x1a\x27" if isinstance(label, Hole) else phones_of(label, words)


def factored_sentences(
    automaton: Automaton, words: Words, covering: SentenceNetwork, frames: Frames, go_on: GoOn
) -> list[Sentence]:
    heard = covering.decode(frames.emissions, 1)
    starts: Sequence[int] = [one.start for one in nearest_templates(automaton, words, heard[0], go_on)] if heard else []
    if len(starts) > MOST_ACOUSTIC:
        fits = {
            start: found[0].score for start in starts if (found := by_phones(automaton, words, heard[0], start, go_on))
        }
        starts = sorted(fits, key=lambda start: -fits[start])[:MOST_ACOUSTIC]
    return words.network(automaton.states, starts, go_on).decode(frames.emissions) if starts else []
