"""A language's words in the voices of SVOX Pico and espeak-ng, which bring the vocabulary that its recordings lack."""

import subprocess
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
import soxr

from phonodex.languages.phonology import Phonology
from phonodex.lexicon.phones import format_phones
from phonodex.lexicon.word_sounds import word_sounds
from phonodex.phonetic_pass.audio import RATE, Samples
from phonodex.training.acoustic.features import Utterance
from phonodex.training.voices import programs

_PICO_SHARE = 0.6  # its one voice is modelled on a real speaker, and espeak-ng's many are not
_FREQUENCY_POWER = 0.3  # flat, so that the decoder is not taught a liking for common words
_FUNCTION_WORDS = 16  # the commonest words, which are articles and prepositions in any of these languages
_VOWELS = "aeiouyh"  # a word that starts so may change the one before it, which the labels would not show


class Vocabulary(NamedTuple):
    words: Sequence[str]  # as they are written, commonest first
    frequencies: Sequence[float]


def synthesise(count: int, vocabulary: Vocabulary, phonology: Phonology, seed: int) -> Iterator[Utterance]:
    """Yield words alone, words after a function word, and runs of words. A run means nothing, so it has no text."""
    rng = np.random.default_rng([7, seed])
    frequencies = np.array(vocabulary.frequencies)
    flat, natural = (weights / weights.sum() for weights in (frequencies**_FREQUENCY_POWER, frequencies**0.8))
    for kind, first in zip(rng.random(count), rng.choice(len(flat), count, replace=False, p=flat), strict=True):
        words, is_run = [vocabulary.words[first]], kind < 0.1
        if is_run:
            others = (vocabulary.words[number] for number in rng.choice(len(flat), 5, p=natural))
            words += [word for word in others if phonology.plain(word.lower())[0] not in _VOWELS]
        elif kind < 0.25 and phonology.plain(words[0].lower())[0] not in _VOWELS:
            words.insert(0, vocabulary.words[int(rng.integers(_FUNCTION_WORDS))])
        text, phones = " ".join(words), b"".join(word_sounds(word.lower(), phonology.code)[0].phones for word in words)
        yield Utterance(
            programs.trimmed(_said(text, phonology.code, rng)), "" if is_run else text, format_phones(phones)
        )


def _said(text: str, code: str, rng: np.random.Generator) -> Samples:
    from py_nanotts import NanoTTS, Voice

    voice = next((one for one in Voice if one.value.startswith(code)), None)
    if voice is None or rng.random() > _PICO_SHARE:
        return programs.espeak(text, str(rng.choice(_espeak_accents(code))), rng)
    # Half of the time the woman's voice is lowered and played more slowly, which makes it a man's.
    playback, pitch = (
        (rng.uniform(0.8, 0.9), rng.uniform(0.6, 0.9)) if rng.random() < 0.5 else (1, rng.uniform(0.8, 1.3))
    )
    pcm = NanoTTS().speak(text + rng.choice([".", ".", "?", "!"]), voice, rng.uniform(0.75, 1.1) / playback, pitch, 0.5)
    return soxr.resample(np.frombuffer(pcm, np.int16).astype(np.float32) / 32768, RATE * playback, RATE)


@cache
def _espeak_accents(code: str) -> list[str]:
    rows = [line.split() for line in subprocess.check_output(["espeak-ng", f"--voices={code}"], text=True).splitlines()]
    return [row[4] for row in rows[1:] if not row[4].startswith(("mb/", "!v/"))]
