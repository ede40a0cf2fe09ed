"""The verifier's own transcript of an utterance, and its scores for others."""

import itertools
import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from functools import cached_property
from typing import NamedTuple

from phonodex.errors import EntryError
from phonodex.lexicon.pronounce import readings
from phonodex.phonetic_pass.scores import Heard
from phonodex.search.models import Models
from phonodex.second_pass.verifier.text_decoder import Reading, TextDecoder, Tokens
from phonodex.second_pass.verifier.tokens import END, MAX_TOKENS

MARKS = '.,;:!?"()-'
_LONGEST_WORD = 40  # characters: past this the decoder is repeating itself
_AFTER_DIFFERENCE = 2  # tokens


class OwnWord(NamedTuple):
    spoken: str  # "1990," is two: "nineteen" and "ninety"
    written: str  # "1990," for the first of those, and empty for the second
    log_probability: float


class Opinion:
    """What the verifier makes of one utterance."""

    def __init__(self, text_decoder: TextDecoder, reading: Reading) -> None:
        self._tokenizer, self._reading = text_decoder.tokenizer, reading
        self.words = list(self._own_words())

    def _own_words(self) -> Iterator[OwnWord]:
        tokens, pieces = self._reading.greedy(), self._tokenizer.pieces
        starts = [at for at, token in enumerate(tokens) if not at or pieces[token].startswith("▁")]
        for start, end in zip(starts, [*starts[1:], len(tokens)], strict=False):
            written = self._tokenizer.decode(tokens[start:end])
            lettered = [at for at in range(start, end) if any(map(str.isalnum, pieces[tokens[at]]))]
            score = sum(float(self._reading.following(tokens[:at])[tokens[at]]) for at in lettered)
            spoken = as_spoken(written)
            yield from (OwnWord(word, "" if at else written, score / len(spoken)) for at, word in enumerate(spoken))

    def scores(self, transcripts: Sequence[list[str]]) -> list[float]:
        """The log probability of each list of words."""
        paths = [tuple(self._tokenizer.encode(in_style(words, self.words)))[:MAX_TOKENS] for words in transcripts]
        # Soon after its last difference from the first, a path is taken to go on as well as that one does.
        shared = [max(_common_ending(paths[0], path) - _AFTER_DIFFERENCE, 0) for path in paths]
        starts = [path[: len(path) - count] for path, count in zip(paths, shared, strict=True)]
        self._reading.extend([paths[0], *starts])
        return [
            self._reading.score(start) + self._rest(paths[0] if count else start, count)
            for start, count in zip(starts, shared, strict=True)
        ]

    def _rest(self, path: Tokens, count: int) -> float:
        """The log probability of its last `count` tokens, and of its ending there."""
        whole = self._reading.score(path) + float(self._reading.following(path)[END])
        return whole - self._reading.score(path[: len(path) - count])


class Consultation:
    """The verifier's work on one utterance. It is done when first needed, and the steps of a request share it."""

    def __init__(self, models: Models, heard: Heard) -> None:
        self.models, self.heard = models, heard

    @cached_property
    def reading(self) -> Reading:
        return self.models.verifier.text_decoder.read(self.heard.state)

    @property
    def has_read(self) -> bool:
        return "reading" in vars(self)

    def __call__(self, likely: str = "") -> Opinion:
        """As far as the transcript starts with the `likely` words, it takes one call, and not one for each token."""
        text_decoder = self.models.verifier.text_decoder
        self.reading.extend([tuple(text_decoder.tokenizer.encode(likely[:1].upper() + likely[1:]))[:MAX_TOKENS]])
        return Opinion(text_decoder, self.reading)


def _common_ending(one: Tokens, other: Tokens) -> int:
    same = itertools.takewhile(lambda pair: pair[0] == pair[1], zip(one[::-1], other[::-1], strict=False))
    return len(list(same))


def as_spoken(written: str) -> list[str]:
    bare = written.strip(MARKS)
    try:
        words = readings(bare.lower() if len(bare) == 1 else bare)[0].words if len(bare) <= _LONGEST_WORD else ""
    except EntryError:
        return []
    return words.split()


def in_style(words: list[str], own: Sequence[OwnWord]) -> str:
    """With the capitals and punctuation of the verifier's transcript, which it would otherwise count as mistakes."""
    parts: list[str] = []
    for kind, first, last, start, end in SequenceMatcher(None, [one.spoken for one in own], words, False).get_opcodes():
        if kind == "equal":
            # A written word such as "1990" is used only if all of its spoken words are here.
            edges = [at for at in range(first, last + 1) if at == len(own) or own[at].written] or [last]
            parts += [own[at].written if edges[0] <= at < edges[-1] else own[at].spoken for at in range(first, last)]
            continue
        plain = re.sub(r"\bi\b", "I", " ".join(words[start:end]))
        if not parts or (first < last and own[first].written[:1].isupper() and own[first].spoken.split("'")[0] != "i"):
            plain = plain[:1].upper() + plain[1:]
        written = own[last - 1].written if first < last else ""
        parts.append(plain and plain + written[len(written.rstrip(MARKS)) :])
    return " ".join(" ".join(parts).split())
