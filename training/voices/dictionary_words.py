"""Rare words and names in synthetic voices. Read speech has few of them, and hardly any word said alone."""

import re
import zlib
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

import numpy as np

from phonodex.errors import ModelError
from phonodex.formats.manifests import read_manifest
from phonodex.lexicon.spoken.dictionary import all_pronunciations
from phonodex.phonetic_pass.audio import Samples
from phonodex.training.voices import neural, programs

_LONGEST_PHRASE = 11  # words
_PIPER_SHARES = (0.48, 0.48, 0.04)  # the third voice takes seven times as long


def is_held_out(word: str) -> bool:
    """A quarter of all words are never synthesised for training, so that the factors can be fitted on them."""
    return zlib.crc32(word.lower().encode()) % 4 == 0


def words_of(manifests: Sequence[Path]) -> frozenset[str]:
    texts = (recording.text.lower() for manifest in manifests for recording in read_manifest(manifest))
    return frozenset(word for text in texts for word in re.findall("[a-z]+", text))


@cache
def common_words() -> frozenset[str]:
    """Those that SCOWL's lists have in lower case."""
    try:
        lists = [Path(f"/usr/share/dict/{kind}-english-huge").read_text() for kind in ("american", "british")]
    except OSError as error:
        raise ModelError(
            f"{error.filename} is missing. Install the packages wamerican-huge and wbritish-huge."
        ) from None
    return frozenset(word for words in lists for word in words.split() if word.islower())


@cache
def _first_pronunciations() -> dict[str, list[str]]:
    first: dict[str, list[str]] = {}
    for word, phones in all_pronunciations():
        first.setdefault(word, phones)
    return first


@cache
def dictionary() -> dict[str, list[str]]:
    return {word: phones for word, phones in _first_pronunciations().items() if re.fullmatch("[a-z]{2,}", word)}


def synthesise(
    count: int, excluded: frozenset[str], neural_share: float, rng: np.random.Generator
) -> Iterator[tuple[Samples, str, str]]:
    """Clips of one or two of CMUdict's words, most of which are names, each with its text and phones."""
    vocabulary = [word for word in dictionary() if word not in excluded and not is_held_out(word)]
    for _ in range(count):
        words = [vocabulary[pick] for pick in rng.integers(len(vocabulary), size=1 + (rng.random() < 0.2))]
        yield _clip(words, neural_share, rng)


def synthesise_phrases(
    count: int, texts: Sequence[str], neural_share: float, rng: np.random.Generator
) -> Iterator[tuple[Samples, str, str]]:
    """Runs of words from the texts. Without these, the verifier takes all that such a voice says for a rare name."""
    sentences = [re.findall("[a-z']+", text.lower()) for text in texts]
    sayable = [words for words in sentences if words and all(word in _first_pronunciations() for word in words)]
    for pick in rng.integers(len(sayable), size=count) if sayable else ():
        words, size = sayable[pick], int(rng.integers(2, _LONGEST_PHRASE + 1))
        start = int(rng.integers(max(1, len(words) - size + 1)))
        yield _clip(words[start : start + size], neural_share, rng)


def _clip(words: Sequence[str], neural_share: float, rng: np.random.Generator) -> tuple[Samples, str, str]:
    samples, phones = _said(words, rng.random() < neural_share, rng)
    return programs.trimmed(samples), " ".join(words), phones


def _said(words: Sequence[str], by_neural_voice: bool, rng: np.random.Generator) -> tuple[Samples, str]:
    if not by_neural_voice and rng.random() < 0.65:
        return programs.flite(" ".join(words), str(rng.choice(programs.FLITE_VOICES)), rng)
    # An English accent drops the r after a vowel while the label keeps it, so the model learns to hear it there.
    known = _first_pronunciations()
    phones = " ".join(phone.rstrip("012") for word in words for phone in known[word])
    accent = str(rng.choice(("en-gb", "en-us") if by_neural_voice else programs.ACCENTS))
    text = " ".join(programs.for_espeak(word, known[word], accent) for word in words)
    if not by_neural_voice:
        return programs.espeak(text, accent, rng), phones
    voice = str(rng.choice(neural.PIPER_VOICES, p=_PIPER_SHARES))
    return neural.piper(programs.ipa(text, accent), voice, rng), phones
