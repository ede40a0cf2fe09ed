"""The verifier's own transcript of an utterance, and its log likelihoods for others."""

import itertools
import re
from collections.abc import Callable, Sequence
from difflib import SequenceMatcher
from functools import cached_property
from typing import NamedTuple

from phonodex.errors import EntryError
from phonodex.lexicon.pronounce import readings
from phonodex.phonetic_pass.scores import Heard
from phonodex.search.models import Models
from phonodex.second_pass.verifier.text_decoder import Reading, TextDecoder, Tokens
from phonodex.second_pass.verifier.tokens import END, MAX_TOKENS, Tokenizer

MARKS = '.,;:!?"()-¿¡'
_LONGEST_WORD = 40  # characters: past this the decoder is repeating itself
_AFTER_DIFFERENCE = 2  # tokens
_MOST_READINGS = 6  # of one written word

Choose = Callable[[Sequence[str]], str]  # among the readings of a written word, likeliest first


class OwnWord(NamedTuple):
    spoken: str  # "1990," is two: "nineteen" and "ninety"
    written: str  # "1990," for the first of those, and empty for the second
    log_probability: float


class OwnTranscript:
    """This is the verifier's best hypothesis for one utterance."""

    def __init__(self, text_decoder: TextDecoder, reading: Reading, choose: Choose | None = None) -> None:
        self._tokenizer, self._reading = text_decoder.tokenizer, reading
        self.tokens = tokens = reading.greedy()
        self.words: list[OwnWord] = []
        self.places: list[tuple[int, int]] = []  # for each word: the tokens of its written word, less any final mark
        pieces, before = self._tokenizer.pieces, ""
        starts = [at for at, token in enumerate(tokens) if not at or pieces[token].startswith("▁")]
        for start, end in zip(starts, [*starts[1:], len(tokens)], strict=False):
            written = self._tokenizer.decode(tokens[start:end])
            lettered = [at for at in range(start, end) if pieces[tokens[at]].strip(MARKS + "▁")]
            score = sum(float(reading.following(tokens[:at])[tokens[at]]) for at in lettered)
            spoken, before = as_spoken(written, before, choose, text_decoder.language), written
            self.words += (OwnWord(word, "" if at else written, score / len(spoken)) for at, word in enumerate(spoken))
            self.places += [(start, max(lettered, default=start) + 1)] * len(spoken)

    def scores(self, transcripts: Sequence[list[str]]) -> list[float]:
        """Return the log probability of each list of words."""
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
        """Return the log probability of its last `count` tokens, and of its ending there."""
        whole = self._reading.score(path) + float(self._reading.following(path)[END])
        return whole - self._reading.score(path[: len(path) - count])


class DecoderCache:
    """This holds the verifier's work on one utterance. It is done when first needed, and a request's steps share it."""

    def __init__(self, models: Models, heard: Heard) -> None:
        self.models, self.heard = models, heard
        self._transcript: OwnTranscript | None = None

    @property
    def tokenizer(self) -> Tokenizer:
        return self.models.verifier.tokenizer

    @cached_property
    def reading(self) -> Reading:
        return self.models.verifier.read(self.heard.state)

    def transcript(self, likely: str = "", choose: Choose | None = None) -> OwnTranscript:
        """As far as the transcript starts with the `likely` words, it takes one call, and not one for each token."""
        if self._transcript is None:
            self.reading.extend([tuple(self.tokenizer.encode(likely[:1].upper() + likely[1:]))[:MAX_TOKENS]])
            self._transcript = OwnTranscript(self.models.verifier, self.reading, choose)
        return self._transcript


def _common_ending(one: Tokens, other: Tokens) -> int:
    same = itertools.takewhile(lambda pair: pair[0] == pair[1], zip(one[::-1], other[::-1], strict=False))
    return len(list(same))


def as_spoken(written: str, before: str = "", choose: Choose | None = None, language: str = "en") -> list[str]:
    """Return the words for a written one. `before` is the one before it, since "mg" is a unit only after a number."""
    bare = written.strip(MARKS)
    follows_a_number = before[-1:].isdigit() and bare.isalpha()
    found = _readings(bare.lower() if len(bare) == 1 else bare, language)
    if follows_a_number:
        two = _readings("2", language)[0] + " "
        found = [words.removeprefix(two) for words in _readings(f"2 {bare}", language) if words.startswith(two)] + found
    found = list(dict.fromkeys(found))[:_MOST_READINGS]
    return (choose(found) if choose and found[1:] else "".join(found[:1])).split()


def _readings(text: str, language: str) -> list[str]:
    try:
        return [one.words for one in readings(text, language)] if len(text) <= _LONGEST_WORD else []
    except EntryError:
        return []


def in_style(words: list[str], own: Sequence[OwnWord], starts_sentence: bool = True) -> str:
    """Return them with the capitals and marks of the verifier's transcript, or it would count those as mistakes."""
    parts: list[str] = []
    for kind, first, last, start, end in SequenceMatcher(None, [one.spoken for one in own], words, False).get_opcodes():
        if kind == "equal":
            # A written word such as "1990" is used only if all of its spoken words are here.
            edges = [at for at in range(first, last + 1) if at == len(own) or own[at].written] or [last]
            parts += [own[at].written if edges[0] <= at < edges[-1] else own[at].spoken for at in range(first, last)]
            continue
        plain = re.sub(r"\bi\b", "I", " ".join(words[start:end]))
        had_capital = first < last and own[first].written[:1].isupper() and own[first].spoken.split("'")[0] != "i"
        if had_capital or (starts_sentence and not parts):
            plain = plain[:1].upper() + plain[1:]
        written = own[last - 1].written if first < last else ""
        parts.append(plain and plain + written[len(written.rstrip(MARKS)) :])
    return " ".join(" ".join(parts).split())
