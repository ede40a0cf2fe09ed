"""The rival in other languages: Whisper-base is told the language, and the nearest spelling to its transcript wins.

It has its makers' weights, their steps of 10 ms and their 30 s of context. It runs on Phonodex's 8-bit graphs.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from phonodex.languages.phonology import phonology_of
from phonodex.phonetic_pass.audio import RATE, Samples
from phonodex.phonetic_pass.models.encoder import Encoder
from phonodex.phonetic_pass.models.model import Model
from phonodex.phonetic_pass.models.whisper.family import front_end
from phonodex.phonetic_pass.models.whisper.languages import whisper_in
from phonodex.second_pass.verifier.text_decoder import TextDecoder
from phonodex.second_pass.verifier.tokens import END

_CONTEXT_S, _HOP, _MOST_TOKENS = 30, RATE // 100, 24


class WhisperRival:
    def __init__(self, language: str, texts: Sequence[str]) -> None:
        family = whisper_in(phonology_of(language))
        family = replace(family, name=f"rival-{language}", front_end=partial(front_end, hop=_HOP))
        model = Model(family, None, language=language)
        self._encoder, self._decoder, self._texts = Encoder(model), TextDecoder(model), texts

    def find(self, samples: Samples) -> str:
        reading = self._decoder.read(self._encoder.encode(np.pad(samples, (0, _CONTEXT_S * RATE - len(samples)))).state)
        path: tuple[int, ...] = ()
        while len(path) < _MOST_TOKENS and END not in path:
            reading.extend([path])
            first = END if path else END + 1  # there is speech, so an empty transcript is never the best guess
            path += (first + int(reading.following(path)[first:].argmax()),)
        written = " ".join(re.findall(r"[\w']+", self._decoder.tokenizer.decode(path).lower()))
        return process.extractOne(written, self._texts, scorer=Levenshtein.normalized_similarity)[0]
