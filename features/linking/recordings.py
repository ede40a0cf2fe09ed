"""Linking with audio: going through a recording's utterances, beside a transcript or writing one."""

import dataclasses
import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from phonodex.features.linking.frequency import surprisal
from phonodex.features.linking.items import Item, Splitter
from phonodex.features.linking.listening import Hearing, PlacedUtterance, doubtful_words, listen
from phonodex.features.linking.locating import Cursor, placed
from phonodex.features.linking.model import Model
from phonodex.features.linking.names import Names
from phonodex.features.linking.ordering import is_doubtful, listened_to, search_text
from phonodex.features.linking.propose import Candidate
from phonodex.features.linking.weighing import by_own_words
from phonodex.features.linking.words import Word, words_of
from phonodex.formats.transcripts.document import Document
from phonodex.formats.transcripts.passages import Times
from phonodex.languages.en.bigrams import UNKNOWN
from phonodex.phonetic_pass.audio import prepare
from phonodex.phonetic_pass.scores import best_phones, phone_string
from phonodex.search.clock import Clock
from phonodex.search.dictation import dictated
from phonodex.search.long_audio import as_stream
from phonodex.search.models import Models
from phonodex.search.stream import Cut, StreamOptions, cuts
from phonodex.second_pass.alignment import aligned
from phonodex.second_pass.emissions import emissions
from phonodex.second_pass.verifier.text_decoder import TextDecoder

_STRANGE = 10.0  # nats, set by judgement


class Timed(NamedTuple):
    """This is a word's place in the text and in the recording."""

    start: int
    end: int
    times: Times


def utterances_of(stream: Iterable[bytes]) -> Iterator[Cut]:
    for cut in cuts(stream, StreamOptions(), continuous=True):
        yield from utterances_of(as_stream(cut.samples)) if isinstance(cut.samples, bytes) else [cut]


@dataclasses.dataclass
class Listener:
    """A listener gathers the audio's evidence for one request. It holds one utterance at a time."""

    models: Models
    names: Names
    model: Model
    clock: Clock
    timed: list[Timed] = dataclasses.field(default_factory=list)  # every word that has been placed, in order
    items: list[Item] = dataclasses.field(default_factory=list)

    @cached_property
    def _splitter(self) -> Splitter:
        return Splitter(self.names)

    def read(self, text: str) -> tuple[list[Candidate], int]:
        """Return a text's candidates and its number of words, and add its items."""
        candidates, length = by_own_words(text, self.names, self.model, self.clock.check_cancelled)
        self.clock.lap("retrieve")
        for item in self._splitter.items(text, candidates):
            search_text(item, text, self.names, self.clock)
            self.items.append(item)
        return candidates, length

    def beside(self, document: Document, candidates: list[Candidate], utterances: Iterable[Cut]) -> list[Candidate]:
        """Listen to a transcript's doubtful places, and return its candidates with those that the audio adds.

        Where the transcript has times, an utterance with no doubtful word is not heard at all.
        """
        cursor, starts, new = (
            Cursor(words_of(document.text, self.names.language), document.times),
            [one.start for one in candidates],
            [],
        )

        def among(words: list[Word]) -> list[Candidate]:
            return candidates[bisect_left(starts, words[0].start) : bisect_left(starts, words[-1].end)] if words else []

        for cut in utterances:
            self.clock.check_cancelled()
            near = cursor.by_time(cut.start_s, cut.end_s) if cursor.is_timed else []
            is_settled = (
                cursor.is_timed
                and not any(doubtful_words(near, among(near), self.names))
                and not any(map(is_doubtful, self.items[self._items_among(near)]))
            )
            if is_settled or not (found := self._hear(cut)):
                continue
            runs = best_phones(found.heard.scores)
            if places := placed(near, runs)[1] if cursor.is_timed else cursor.by_sound(runs):
                utterance = PlacedUtterance(found, places, self._decoder)
                new += self._listen(utterance, among([place.word for place in places]), document.text, 0)
        return sorted([*candidates, *new], key=lambda one: one.start)

    def alone(self, utterances: Iterable[Cut]) -> tuple[str, list[Candidate]]:
        """Return the model's own transcript of a recording, and its candidates."""
        texts, candidates, offset = [], [], 0
        for audio in filter(None, map(self._hear, utterances)):
            text = self._dictate(audio)
            if places := placed(list(words_of(text, self.names.language)), best_phones(audio.heard.scores))[1]:
                earlier, self.items = self.items, []
                found, utterance = self.read(text)[0], PlacedUtterance(audio, places, self._decoder)
                found += self._listen(utterance, found, text, offset)
                for one in found:
                    one.start, one.end = one.start + offset, one.end + offset
                for item in self.items:
                    item.words = [
                        word._replace(start=word.start + offset, end=word.end + offset) for word in item.words
                    ]
                earlier += self.items
                self.items = earlier
                texts.append(text)
                candidates += sorted(found, key=lambda one: one.start)
                offset += len(text) + 1
        return " ".join(texts), candidates

    @property
    def _decoder(self) -> TextDecoder | None:
        return None if self.names.options.fast else self.models.verifier

    def _hear(self, cut: Cut) -> Hearing | None:
        assert not isinstance(cut.samples, bytes)
        speech = prepare(cut.samples)
        heard = None if speech is None else self.models.phones.hear(speech.samples)
        self.clock.lap("first_pass")
        if speech is None or heard is None or not phone_string(heard.scores):
            return None
        return Hearing(heard, cut.offset_s + speech.start_s - heard.lead_s, speech.samples)

    def _items_among(self, words: list[Word]) -> slice:
        edges = (words[0].start, words[-1].end) if words else (0, 0)
        return slice(*(bisect_left(self.items, at, key=lambda item: item.start) for at in edges))

    def _dictate(self, audio: Hearing) -> str:
        """Return an utterance's transcript. Where that has a word that is none, the verifier may have a better one."""
        decoder, reading = dictated(self.models, audio.samples, audio.heard)
        texts = [decoder.tokenizer.decode(reading.greedy())]
        if decoder is not self.models.verifier and self._misfit(texts[0], audio)[1]:
            texts.append(self.models.verifier.tokenizer.decode(self.models.verifier.read(audio.heard.state).greedy()))
        self.clock.lap("verify")
        return min(texts, key=lambda text: sum(self._misfit(text, audio))) if texts[1:] else texts[0]

    def _misfit(self, text: str, audio: Hearing) -> tuple[float, float]:
        """Return a transcript's cost by the phones, and by its words that neither the language nor an entry has."""
        words = [word.sound for word in words_of(text, self.names.language) if word.sound.ways and not word.is_suffix]
        unknown = (word.spoken for word in words if surprisal(word.spoken, self.names.language) >= UNKNOWN)
        strange = sum(spoken.isalpha() and not len(self.names.holders(spoken)) for spoken in unknown)
        phones = b"".join(word.ways[0] for word in words)
        return -float(aligned(emissions(audio.heard.scores), [phones])[0]) if phones else math.inf, _STRANGE * strange

    def _listen(self, utterance: PlacedUtterance, known: list[Candidate], text: str, offset: int) -> list[Candidate]:
        for at, (word, *_) in enumerate(utterance.places):
            if not self.timed or self.timed[-1].end <= offset + word.start:
                self.timed.append(Timed(offset + word.start, offset + word.end, utterance.times(at, at + 1)))
        new = listen(utterance, known, text, self.names, self.model, self.clock.check_cancelled)
        self.clock.lap("verify" if utterance.decoder else "second_pass")
        some = self._items_among([place.word for place in utterance.places])
        self.items[some] = listened_to(self.items[some], utterance, self.models, self.names, self.clock)
        return new

    def times(self, start: int, end: int) -> Times | None:
        """Return when a stretch of the text was said, if it has been placed."""
        first, past = (bisect_left(self.timed, at, key=lambda word: word.start) for at in (start, end))
        return (self.timed[first].times[0], self.timed[past - 1].times[1]) if first < past else None
