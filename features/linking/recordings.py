"""Linking with audio: going through a recording's utterances, beside a transcript or writing one."""

import dataclasses
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from phonodex.features.linking.listening import Utterance, doubtful_words, listen
from phonodex.features.linking.locating import Cursor, placed
from phonodex.features.linking.model import Model
from phonodex.features.linking.names import Names
from phonodex.features.linking.propose import Candidate
from phonodex.features.linking.weighing import by_own_words
from phonodex.features.linking.words import Word, words_of
from phonodex.formats.transcripts.document import Document
from phonodex.formats.transcripts.passages import Times
from phonodex.phonetic_pass.audio import prepare
from phonodex.phonetic_pass.scores import Heard, best_phones, phone_string
from phonodex.search.clock import Clock
from phonodex.search.long_audio import as_stream
from phonodex.search.models import Models
from phonodex.search.stream import Cut, StreamOptions, cuts
from phonodex.second_pass.verifier.text_decoder import TextDecoder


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

    def beside(self, document: Document, candidates: list[Candidate], utterances: Iterable[Cut]) -> list[Candidate]:
        """Listen to a transcript's doubtful places, and return its candidates with those that the audio adds.

        Where the transcript has times, an utterance with no doubtful word is not heard at all.
        """
        cursor, starts, new = Cursor(words_of(document.text), document.times), [one.start for one in candidates], []

        def among(words: list[Word]) -> list[Candidate]:
            return candidates[bisect_left(starts, words[0].start) : bisect_left(starts, words[-1].end)] if words else []

        for cut in utterances:
            self.clock.check_cancelled()
            near = cursor.by_time(cut.start_s, cut.end_s) if cursor.is_timed else []
            if (cursor.is_timed and not any(doubtful_words(near, among(near)))) or not (found := self._hear(cut)):
                continue
            runs = best_phones(found[0].scores)
            if places := placed(near, runs)[1] if cursor.is_timed else cursor.by_sound(runs):
                utterance = Utterance(*found, places, self._decoder)
                new += self._listen(utterance, among([place.word for place in places]), document.text, 0)
        return sorted([*candidates, *new], key=lambda one: one.start)

    def alone(self, utterances: Iterable[Cut]) -> tuple[str, list[Candidate]]:
        """Return the model's own transcript of a recording, and its candidates."""
        texts, candidates, offset = [], [], 0
        for heard, start_s in filter(None, map(self._hear, utterances)):
            decoder = self.models.verifier
            reading = decoder.read(heard.state)
            text = decoder.tokenizer.decode(reading.greedy())
            self.clock.lap("verify")
            found = by_own_words(text, self.names, self.model, self.clock.check_cancelled)[0]
            self.clock.lap("retrieve")
            if places := placed(list(words_of(text)), best_phones(heard.scores))[1]:
                utterance = Utterance(heard, start_s, places, self._decoder)
                utterance.reading = reading
                found += self._listen(utterance, found, text, offset)
                for one in found:
                    one.start, one.end = one.start + offset, one.end + offset
                texts.append(text)
                candidates += sorted(found, key=lambda one: one.start)
                offset += len(text) + 1
        return " ".join(texts), candidates

    @property
    def _decoder(self) -> TextDecoder | None:
        return None if self.names.options.fast else self.models.verifier

    def _hear(self, cut: Cut) -> tuple[Heard, float] | None:
        """Return an utterance's first pass, and the time of its first frame."""
        assert not isinstance(cut.samples, bytes)
        speech = prepare(cut.samples)
        heard = None if speech is None else self.models.phones.hear(speech.samples)
        self.clock.lap("first_pass")
        if speech is None or heard is None or not phone_string(heard.scores):
            return None
        return heard, cut.offset_s + speech.start_s - heard.lead_s

    def _listen(self, utterance: Utterance, known: list[Candidate], text: str, offset: int) -> list[Candidate]:
        for at, (word, *_) in enumerate(utterance.places):
            if not self.timed or self.timed[-1].end <= offset + word.start:
                self.timed.append(Timed(offset + word.start, offset + word.end, utterance.times(at, at + 1)))
        new = listen(utterance, known, text, self.names, self.model, self.clock.check_cancelled)
        self.clock.lap("verify" if utterance.decoder else "second_pass")
        return new

    def times(self, start: int, end: int) -> Times | None:
        """Return when a stretch of the text was said, if it has been placed."""
        first, past = (bisect_left(self.timed, at, key=lambda word: word.start) for at in (start, end))
        return (self.timed[first].times[0], self.timed[past - 1].times[1]) if first < past else None
