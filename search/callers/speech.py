"""One utterance: stretches of its frames, and its words in time."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.lexicon.pronounce import Spoken
from phonodex.lexicon.wordings import tables
from phonodex.lexicon.wordings.terms import term_ways
from phonodex.phonetic_pass.scores import Scores, best_phones
from phonodex.search.opinion import Opinion, OwnWord
from phonodex.second_pass.decoder import Step, decode
from phonodex.second_pass.emissions import FILLER, Emissions, timed_emissions
from phonodex.second_pass.networks.network import END, JUNCTION, START, Builder, Network
from phonodex.second_pass.spotting import Spots, spot
from phonodex.second_pass.typed import typed_scores

# In nats, set by judgement.
_UNSAID_WORD = 12.0  # one that the transcript has and the phones lack
_CARRIER_WORD, _OTHER_PHONE = 3.5, 2.2  # with no transcript
_BEAM = 60.0
_EDGE_FRAMES = 3
_END_FRAMES = 16
_LEAST_PHONES = 2  # of speech outside the words, to count as a word itself

Ways = Sequence[tuple[bytes, float]]


class Table(NamedTuple):
    """Pronunciations, end to end, and the term of each."""

    terms: list[str]
    strings: list[bytes]
    phones: NDArray[np.uint8]
    lengths: NDArray[np.int64]
    costs: NDArray[np.float32]


def table(ways: Iterable[tuple[str, Ways]]) -> Table:
    rows = [(term, phones, cost) for term, own in ways for phones, cost in own]
    terms, strings, costs = (list(column) for column in zip(*rows, strict=True)) if rows else ([], [], [])
    phones, lengths = np.frombuffer(bytearray().join(strings), np.uint8), np.array(list(map(len, strings)), np.int64)
    return Table(terms, strings, phones, lengths, np.array(costs, np.float32))


@cache
def table_of(terms: frozenset[str]) -> Table:
    return table((term, term_ways(term)) for term in sorted(terms))


class Stretch:
    """Some of an utterance's frames. Places in it are frames of its `emissions`."""

    def __init__(self, scores: Scores, offset: int | None = None) -> None:
        self.scores, self._offset = scores, offset or 0
        self.is_all = offset is None  # and not cut from a sentence
        self.emissions, self._starts = timed_emissions(scores)
        self.speech = -self.emissions[:, FILLER]  # what it costs to leave each frame to the filler
        self._before = np.r_[0, np.cumsum(self.speech)].tolist()

    def speech_in(self, first: int, end: int) -> float:
        return self._before[max(first, end)] - self._before[first]

    def frames(self, first: int, end: int) -> tuple[int, int]:
        """Those of the utterance."""
        last = len(self._starts) - 1
        return self._offset + self._starts.item(min(first, last)), self._offset + self._starts.item(min(end, last))

    def place(self, frame: int) -> int:
        return min(int(self._starts.searchsorted(frame - self._offset)), len(self._starts) - 1)

    def fits(self, words: Table, first: int = 0, end: int | None = None) -> Spots:
        """Each gain is the score of that pronunciation as all that is said between the two places."""
        end = len(self.emissions) if end is None else end
        found = spot(self.emissions[first:end], self.speech[first:end], words.phones, words.lengths)
        gains = found.gains - np.float32(self.speech_in(first, end))
        return Spots(found.rows, found.firsts + first, found.ends + first, gains)

    def at_an_end(self, words: Table, start: bool) -> Spots:
        """Each gain is the score of that pronunciation as the first, or the last, thing that is said."""
        frames = len(self.speech)
        first, end = (0, min(frames, _END_FRAMES)) if start else (max(0, frames - _END_FRAMES), frames)
        found = spot(self.emissions[first:end], np.zeros(end - first, np.float32), words.phones, words.lengths)
        before = np.array(self._before, np.float32)
        passed = before[first + found.firsts] if start else before[-1] - before[first + found.ends]
        return found._replace(gains=found.gains - passed)


def aligned(emissions: Emissions, words: Sequence[Ways]) -> list[Step]:
    """A step for each word that is heard, labelled with its number."""
    builder = Builder()
    junctions = builder.nodes(np.full(len(words) + 1, JUNCTION))
    gaps = builder.nodes(np.full(len(junctions), FILLER))
    rows = table((str(number), ways) for number, ways in enumerate(words))
    owners = np.array(rows.terms, np.int64)
    sounds, lasts = builder.nodes(rows.phones), np.cumsum(rows.lengths) - 1
    inner = np.delete(sounds, lasts)
    builder.arcs([START, junctions[-1]], [junctions[0], END])
    builder.arcs(np.r_[junctions, gaps], np.r_[gaps, junctions])
    builder.arcs(junctions[:-1], junctions[1:], -_UNSAID_WORD)
    builder.arcs(junctions[owners], sounds[lasts - rows.lengths + 1], -rows.costs)
    builder.arcs(inner, inner + 1)
    builder.arcs(sounds[lasts], junctions[owners + 1], 0.0, owners)
    return _best_steps(builder.finish(), emissions)


def _best_steps(network: Network, emissions: Emissions) -> list[Step]:
    paths = decode(network, emissions, 1, _BEAM) or decode(network, emissions, 1, math.inf)
    return list(paths[0].steps) if paths else []


class Word(NamedTuple):
    text: str  # empty for speech that has no spelling
    first: int  # frames of the utterance
    end: int
    capital: bool = False  # and not for coming first
    number: int = -1  # in the transcript


class Speech:
    """`transcript` is typed words, or the way to the verifier's. With neither, only carriers and numbers are heard."""

    def __init__(self, scores: Scores, transcript: Callable[[str], Opinion] | Sequence[OwnWord] | None = None) -> None:
        self.whole, self._transcript = Stretch(scores), transcript
        self.has_verifier = callable(transcript)
        self.is_typed = transcript is not None and not self.has_verifier
        self.has_transcript = bool(transcript)
        self.likely = ""  # words that the verifier's transcript may well be, which makes it sooner
        self._phones = np.array([run.first_frame for run in best_phones(scores)], np.int64)

    def phones_in(self, first: int = 0, end: int = 1 << 30) -> int:
        return max(0, int(self._phones.searchsorted(end) - self._phones.searchsorted(first)))

    def stretch(self, first: int, end: int) -> Stretch:
        """A few more frames at each end are as likely to be silent as not: a neighbour may have taken a phone."""
        begin = max(0, first - _EDGE_FRAMES)
        scores = self.whole.scores[begin : end + _EDGE_FRAMES].copy()
        for edge in (scores[: first - begin], scores[end - begin :]):
            edge[:, 0] = edge.max(axis=1)
        return Stretch(scores, begin)

    @cached_property
    def _opinion(self) -> Opinion:
        assert callable(self._transcript)
        return self._transcript(self.likely)

    def transcript_words(self) -> list[str]:
        """The verifier's, as they are spoken."""
        return [word.spoken for word in self._opinion.words]

    @cached_property
    def words(self) -> list[Word]:
        own = self._opinion.words if callable(self._transcript) else self._transcript
        found = self._timed(own) if own else self._carriers()
        # Whatever lies between them was said too.
        edges = [0, *(frame for word in found for frame in (word.first, word.end)), len(self.whole.scores)]
        for first, end in zip(edges[::2], edges[1::2], strict=True):
            inside = self._phones[(first <= self._phones) & (self._phones < end)].tolist()
            if len(inside) >= _LEAST_PHONES + bool(own):
                found.append(Word("", inside[0], min(end, inside[-1] + 2)))
        return sorted(found, key=lambda word: word.first)

    def _timed(self, own: Sequence[OwnWord]) -> list[Word]:
        words: list[tuple[str, Ways, bool, int]] = []
        for number, (spoken, written, _) in enumerate(own):
            capital = (
                written.lstrip('"')[:1].isupper() and bool(number) and own[number - 1].written[-1:] not in (".", "?")
            )
            stem = spoken.removesuffix("'s")
            if stem and stem != spoken and spoken not in tables.CARRIERS:
                ending = term_ways(spoken)[0][0][-1:]
                words += [(stem, term_ways(stem), capital, number), ("'s", [(ending, 0.0)], False, number)]
            else:
                words.append((spoken, term_ways(spoken), capital, number))
        steps = aligned(self.whole.emissions, [ways for _, ways, *_ in words])
        return [Word(words[step.label][0], *self._frames(step), *words[step.label][2:]) for step in steps]

    def _carriers(self) -> list[Word]:
        emissions = self.whole.emissions.copy()
        best = emissions[:, :FILLER].argmax(axis=1)
        emissions[:, FILLER] = -_OTHER_PHONE * ((best > 0) & (best != np.r_[0, best[:-1]]))
        network, terms = _carrier_loop()
        return [Word(terms[step.label], *self._frames(step)) for step in _best_steps(network, emissions)]

    def _frames(self, step: Step) -> tuple[int, int]:
        return self.whole.frames(step.first_frame, step.last_frame + 1)

    def within(self, first: int, end: int) -> list[Word]:
        """The words that lie mostly between two frames."""
        return [word for word in self.words if first <= (word.first + word.end - 1) / 2 < end]

    def verdicts(self, changes: Sequence[tuple[int, int, str]]) -> list[float]:
        """For other words between two frames: the verifier's log probability, less that of its own transcript."""
        own = self.transcript_words()
        transcripts = [own]
        for first, end, words in changes:
            inside = [word.number for word in self.within(first, end) if word.number >= 0]
            before = [word.number + 1 for word in self.within(0, first) if word.number >= 0]
            start, stop = (inside[0], inside[-1] + 1) if inside else (max(before, default=0),) * 2
            new = words.split()
            if new and own[start:stop][-1:] == [f"{new[-1]}'s"]:
                new[-1] += "'s"
            plain = {*own[start:stop], *tables.NUMBERS, *tables.UNITS, *tables.LITTLE}
            for style in (new, [word if word in plain else word.capitalize() for word in new]):
                transcripts.append([*own[:start], *style, *own[stop:]])
        base, *scores = self._opinion.scores(transcripts)
        return [max(pair) - base for pair in zip(scores[::2], scores[1::2], strict=True)]


def typed_speech(text: str, way: Spoken) -> Speech:
    """As if an ear had heard it. A way with no words is of typed phones."""
    capitals = {word.lower() for word in re.findall(r"\b[A-Z][\w']*", text)}
    words = [OwnWord(word, word.capitalize() if word in capitals else word, 0.0) for word in way.words.split()]
    return Speech(typed_scores(way.phones), words)


@cache
def _carrier_loop() -> tuple[Network, list[str]]:
    words = table_of(tables.CARRIERS | tables.CARDINALS | tables.ADDED_TITLES)
    builder = Builder()
    between, other = builder.node(), builder.node(FILLER)
    builder.arcs([START, between, between, other], [between, END, other, between])
    labels = np.arange(len(words.terms))
    builder.words(between, between, words.phones, words.lengths, -_CARRIER_WORD - words.costs, labels)
    return builder.finish(), words.terms
