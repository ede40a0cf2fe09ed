"""A take as it might have come out another time. The head's mistakes on these foretell those on later takes."""

from collections.abc import Iterator

import soxr

from phonodex.phonetic_pass.audio import RATE, Samples

SPEEDS = (0.92, 1.08)
LATE_START = 900  # samples
LONGEST_S = 3  # a longer name has phones enough to spare a few mistakes


def perturbed(speech: Samples) -> Iterator[Samples]:
    if len(speech) <= LONGEST_S * RATE:
        yield speech[min(LATE_START, len(speech) // 5) :]
        for speed in SPEEDS:
            yield soxr.resample(speech, RATE * speed, RATE)
