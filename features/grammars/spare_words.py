"""A word that a sentence's template lacks, but that a sister template has.

People mix the wordings of one command: "set kitchen lights to green", where the grammar has "set {area} to {color}" and
"set the lights in {area} to {color}". Templates of one block mean the same, so such a word changes no meaning.
"""

from collections.abc import Sequence
from functools import lru_cache

from phonodex.features.grammars.chart import Chart, Graph
from phonodex.features.grammars.frames import Frames
from phonodex.features.grammars.sentences import Label, Sentence, Skipped, Words
from phonodex.features.grammars.spotting import Way
from phonodex.features.grammars.syntax.automaton import Automaton
from phonodex.features.grammars.syntax.expressions import Close, Intent, Open

_LEAST_GAP = 12.0  # nats
_MOST_LEFT = 0.5  # the share of the gap's cost that may remain
_LEAST_PHONES = 3  # a shorter word fits anywhere


def with_a_spare_word(sentence: Sentence, automaton: Automaton, words: Words, frames: Frames) -> Sentence:
    """Return the sentence with a sister template's word in its widest gap, if one accounts for that speech."""
    said = sentence.said
    at = min(range(len(said)), key=lambda place: said[place].gap)
    after, first = said[at], max((one.end_frame for one in said[:at] if one.phones), default=0)
    if after.gap > -_LEAST_GAP or sentence.intent.name in automaton.verbatim:
        return sentence
    own = {one.label for one in said if isinstance(one.label, str)}
    sisters = _sister_words(automaton, sentence.intent)
    # A noun in the singular may be the end of an unlisted name: "bedroom lamp" is not all the bedroom's lamps.
    spare = sorted(word for word in sisters - own if f"{word}s" not in sisters)
    spares: dict[Label, Sequence[Way]] = {
        Skipped(word): long
        for word in spare
        if (long := [way for way in words.ways.get(word, ()) if len(way[0]) >= _LEAST_PHONES])
    }
    # The next word is placed afresh, since the two may share a phone.
    is_word = isinstance(after.label, str)
    end = after.end_frame if is_word else after.first_frame if after.label is not None else len(frames.gaps)
    if not spares or end <= first:
        return sentence
    ways = spares | ({after.label: words.ways[after.label]} if is_word else {})
    graph = Graph([[], [(after.label if is_word else None, 0)], [(label, 1) for label in spares]], [2], Words(ways))
    for found in Chart(graph, frames.part(first, end)).sentences(1):
        if sum(one.fit + one.gap for one in found.said) - after.fit * is_word > _MOST_LEFT * after.gap:
            placed = [
                one._replace(first_frame=first + one.first_frame, end_frame=first + one.end_frame)
                for one in found.said
                if one.phones
            ]
            following = [] if is_word else [after._replace(gap=found.said[-1].gap)]
            return sentence._replace(said=(*said[:at], *placed, *following, *said[at + 1 :]))
    return sentence


@lru_cache(64)
def _sister_words(automaton: Automaton, intent: Intent) -> frozenset[str]:
    """Return the words of the templates that begin with this intent, outside their slots."""
    waiting = [(state, 0) for start in automaton.starts for label, state in automaton.states[start] if label is intent]
    seen, found = set(waiting), set()
    while waiting:
        state, depth = waiting.pop()
        for label, target in automaton.states[state]:
            if isinstance(label, str) and not depth:
                found.add(label)
            following = target, depth + isinstance(label, Open) - isinstance(label, Close)
            if following not in seen:
                seen.add(following)
                waiting.append(following)
    return frozenset(found)
