"""From the audio of a turn to its reply: the verifier's transcript, and other values that the phones make likely.

The other values are the likeliest of their kind, and those of the entries that the caller may be. Each becomes an
alternative, at the cost by which it fits worse than the best, so later turns need neither the audio nor those entries.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from phonodex.languages.en import sayings
from phonodex.lexicon.values.kind import Kind
from phonodex.search.dialogue import factors
from phonodex.search.dialogue.lookup import Lookup
from phonodex.search.dialogue.parts import Candidate, Part, asked_part
from phonodex.search.dialogue.said_words import is_content
from phonodex.search.dialogue.spelt_words import selections
from phonodex.search.dialogue.state import LONGEST_TEXT, MOST_ALTERNATIVES, Alternative, Reply, packed_sound
from phonodex.search.dialogue.statements import divide, names_among, spelling
from phonodex.search.dialogue.value_sounds import graph_scores, likeliest
from phonodex.search.transcript import DecoderCache
from phonodex.search.utterance import Utterance
from phonodex.search.words import best_reading, transcribed
from phonodex.second_pass.emissions import Emissions, emissions

# These bound the time. They are set by judgement.
_LIKELIEST, _MOST_GRAPHS, _MOST_SEGMENTS = 5, 40, 3


class _Segment(NamedTuple):
    """Some written words of the transcript, which are a value or a spelling."""

    first: int
    end: int
    parts: tuple[Part, ...]


class Hearing:
    """One spoken turn. With no `decoder` there is no transcript, and only what was asked for can be heard."""

    def __init__(
        self, utterance: Utterance, decoder: DecoderCache | None, field: str, parts: list[Part], lookup: Lookup
    ) -> None:
        own = decoder.transcript("", partial(best_reading, utterance)).words if decoder else []
        self._utterance, self._field, self._lookup = transcribed(utterance, own) if own else utterance, field, lookup
        self._written = [word.written for word in own if word.written]
        self._owners = [sum(bool(word.written) for word in own[: at + 1]) - 1 for at in range(len(own))]
        self._text = " ".join(self._written)[:LONGEST_TEXT]
        asked = asked_part(parts, field)
        tokens, values, rest = divide(self._text, parts, asked)
        letters = [] if asked and asked.kind else spelling(tokens, rest)
        named = [tokens[at] for at in rest if at not in letters and is_content(tokens[at].text, lookup)]
        self._segments = [_Segment(tokens[start].start, tokens[end - 1].end, about) for start, end, about in values]
        self._is_clear = bool(values or (tokens and all(token.is_number for token in tokens)))
        if letters:
            self._segments.append(_Segment(tokens[letters[0]].start, tokens[letters[-1]].end, (asked or parts[0],)))
        # Words that are nobody's name, beside a value or in place of one, are a piece of it that was misheard.
        is_named = bool(
            names_among(tokens, rest, asked.kind, lookup)
            if asked and asked.kind
            else [one for one in named if lookup.is_known(one.text)]
        )
        if asked and asked.kind and not is_named and all(asked in about for _, _, about in values):
            self._segments, named = [_Segment(0, len(self._written), (asked,))], []
        elif len(values) == 1 and not letters and not is_named and lookup.vocabulary.selection.numbers is not None:
            self._segments, named = [_Segment(0, len(self._written), values[0].parts)], []
        self._name = (named[0].start, named[-1].end) if named else None if self._segments else (0, len(self._written))
        if self._name and any(self._name[0] < one.end and one.first < self._name[1] for one in self._segments):
            self._name = named[0].start, min(one.first for one in self._segments if one.first > named[0].start)

    def _frames(self, first: int, end: int) -> tuple[int, int]:
        """Return the frames that lie between the written words on either side of these."""
        words = [(self._owners[word.number], word) for word in self._utterance.words if word.number >= 0]
        start = max((word.end for place, word in words if place < first), default=0)
        stop = min((word.first for place, word in words if place >= end), default=self._utterance.frames)
        return start, max(start + 1, stop)

    def _emissions(self, segment: _Segment) -> Emissions:
        return emissions(self._utterance.segment(*self._frames(segment.first, segment.end)))

    def transcribed(self) -> Reply:
        """Return the reply as the transcript has it."""
        sound = packed_sound(self._utterance.segment(*self._frames(*self._name))) if self._name else b""
        return Reply(self._field, (Alternative(self._text),) if self._text else (), sound, True)

    def reply(self, propose: Callable[[Reply], Sequence[Candidate]]) -> Reply:
        """Return the reply with its alternatives. `propose` gives the entries that a first try at it leads to."""
        segments = self._segments[:_MOST_SEGMENTS]
        sounds = [self._emissions(segment) for segment in segments]
        found = [
            [one for kind in _kinds(segment) for one in likeliest(sound, kind, _LIKELIEST)]
            for segment, sound in zip(segments, sounds, strict=True)
        ]
        first = self._with(segments, sounds, found)
        candidates = propose(first) if segments else []
        for segment, sound, scored in zip(segments, sounds, found, strict=True):
            graphs = dict(
                one for candidate in candidates for part in segment.parts for one in _sayings(candidate, part)
            )
            texts = list(graphs)[:_MOST_GRAPHS]
            scored += zip(texts, graph_scores(sound, [graphs[text]() for text in texts]), strict=True)
            if texts and any(not kind.any_saying() for kind in _kinds(segment)):
                # With no other value of its kind to lose to, a long one would pass with a wrong letter or word in it.
                best, _ = max(scored[-len(texts) :], key=lambda pair: pair[1])
                (score,) = graph_scores(sound, [sayings.with_slips(graphs[best](), self._said(segment))])
                scored.append(("", score))
        return self._with(segments, sounds, found)

    def _with(self, segments: list[_Segment], sounds: list[Emissions], found: list[list[tuple[str, float]]]) -> Reply:
        reply, others = self.transcribed(), list[Alternative]()
        for segment, sound, scored in zip(segments, sounds, found, strict=True):
            own = self._own_score(segment, sound)
            best = max([own, *(score for _, score in scored)])
            # Where the verifier and the phones agree on a clear value, any other needs to fit nearly as well.
            unwritten = factors.UNWRITTEN * (bool(self._text) + (self._is_clear and own > best - factors.UNWRITTEN))
            for text, score in sorted(scored, key=lambda pair: -pair[1])[: (MOST_ALTERNATIVES - 1) // len(segments)]:
                cost = unwritten + factors.VALUE_DISTANCE * (best - score)
                words = " ".join([*self._written[: segment.first], text, *self._written[segment.end :]])
                if cost < factors.FAINTEST_VALUE and text and len(words) <= LONGEST_TEXT:
                    others.append(Alternative(words, round(cost, 2)))
        return reply._replace(alternatives=(*reply.alternatives, *others))

    def _said(self, segment: _Segment) -> list[str]:
        words = (one for one in self._utterance.words if one.number >= 0 and one.text != "'s")
        return [one.text for one in words if segment.first <= self._owners[one.number] < segment.end]

    def _own_score(self, segment: _Segment, sound: Emissions) -> float:
        """Return the score of the transcript's words, but no less than that of a value which was heard as most are."""
        chain = [sayings.Arc(at, at + 1, (word,)) for at, word in enumerate(self._said(segment))]
        phones = self._utterance.phones_in(*self._frames(segment.first, segment.end))
        return max([-factors.POOR_COST_PER_PHONE * phones, *graph_scores(sound, [chain] if chain else [])])


def _kinds(segment: _Segment) -> list[Kind]:
    return list(dict.fromkeys(part.kind for part in segment.parts if part.kind))


def _sayings(candidate: Candidate, part: Part) -> list[tuple[str, Callable[[], sayings.Graph]]]:
    """Return how each of an entry's values would be written, with the maker of its graph."""
    if kind := part.kind:
        return [(kind.written(key), partial(kind.saying, key)) for key in candidate.keys(part)]
    spelt = (
        ["".join(filter(str.isalpha, term)) for term in some]
        for one in candidate.wordings(part)[:1]
        for some in selections(one)
    )
    return [
        (
            " ".join("".join(words).upper()),
            partial(sayings.characters, "".join(words), [len(words[0])] * (len(words) > 1)),
        )
        for words in spelt
        if "".join(words).isascii() and all(words)
    ]
