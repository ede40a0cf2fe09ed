"""This package turns audio into what the acoustic model takes: float32 mono at 16 kHz, cut to the speech."""

from phonodex.phonetic_pass.audio.endpointer import (
    Endpointer,
    EndpointSettings,
    Event,
    NoInput,
    SpeechStarted,
    Utterance,
)
from phonodex.phonetic_pass.audio.files import MAX_BYTES, read_audio
from phonodex.phonetic_pass.audio.raw import ENCODINGS, decode_raw
from phonodex.phonetic_pass.audio.samples import MAX_SECONDS, RATE, Samples, from_samples
from phonodex.phonetic_pass.audio.speech import Speech, prepare

__all__ = [
    "ENCODINGS",
    "MAX_BYTES",
    "MAX_SECONDS",
    "RATE",
    "EndpointSettings",
    "Endpointer",
    "Event",
    "NoInput",
    "Samples",
    "Speech",
    "SpeechStarted",
    "Utterance",
    "decode_raw",
    "from_samples",
    "prepare",
    "read_audio",
]
