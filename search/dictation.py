"""The model that writes down running speech.

A head's updates tune the encoder and the decoder to names said alone. That nearly doubles their errors on sentences,
so sentences are read with the weights as their makers left them. Not Whisper's: untuned, it repeats itself on clips
much shorter than the 30 s that it was trained on.
"""

import threading
from functools import cache

import numpy as np

from phonodex.phonetic_pass.audio import RATE, Samples
from phonodex.phonetic_pass.models.choice import DEFAULT
from phonodex.phonetic_pass.models.encoder import Encoder
from phonodex.phonetic_pass.scores import Heard
from phonodex.search.models import Models
from phonodex.second_pass.verifier.text_decoder import Reading, TextDecoder

_NAME_S = 1.2  # speech that is no longer is a word or a name, which the tuned verifier reads better
_PADDING, _DITHER = RATE // 10, np.float32(1e-4)  # an encoder mishears a clip that is cut tight, or ends in zeros
_loading = threading.Lock()


@cache
def _untuned(models: Models) -> tuple[Encoder, TextDecoder]:
    model = models.chosen.with_head(None)
    return Encoder(model), TextDecoder(model)


def dictated(models: Models, speech: Samples, heard: Heard) -> tuple[TextDecoder, Reading]:
    """Return the decoder that suits some speech, and its reading of it. `heard` is the speech's first pass."""
    if len(speech) <= _NAME_S * RATE or models.chosen.family is not DEFAULT:
        return models.verifier, models.verifier.read(heard.state)
    with _loading:
        encoder, decoder = _untuned(models)
    padded = np.pad(speech, _PADDING)
    padded += np.random.default_rng(0).standard_normal(len(padded), np.float32) * _DITHER
    return decoder, decoder.read(encoder.encode(padded).state)
