"""Cuts sentences into words and short phrases, which is what people say to a catalogue."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import ndimage

from phonodex.lexicon.phones import format_phones
from phonodex.phonetic_pass.models.family import FRAME_SAMPLES, FRAME_SPAN_SAMPLES
from phonodex.training.acoustic.align import AlignedWord
from phonodex.training.acoustic.features import Utterance
from phonodex.training.augment import RATE, Samples

PAUSE_S = 0.18
SHORTEST_S = 0.3
QUIET_DB = 22  # under a piece's peak
WORST_REGRET = 3.0  # nats a phone; past it the transcript or the alignment is likely wrong


def cut(
    samples: Samples, words: Sequence[AlignedWord], written: Sequence[str], frames: int, rng: np.random.Generator
) -> Iterator[Utterance]:
    """`frames` is the length of the aligned copy, which may have been played at another speed."""
    speed = len(samples) / ((frames - 0.5) * FRAME_SAMPLES + FRAME_SPAN_SAMPLES)
    spans = np.array([(word.first_frame, word.last_frame) for word in words])
    starts, ends = ((spans * FRAME_SAMPLES + FRAME_SPAN_SAMPLES // 2) * speed).astype(int).T
    level = 10 * np.log10(np.maximum(ndimage.uniform_filter1d(np.square(samples), RATE // 50), 1e-10))
    # Joint n lies before word n, somewhere between the peaks of the two phones beside it.
    gaps = np.stack([np.r_[0, ends], np.r_[starts, len(samples)]], axis=1).clip(0, len(samples) - 1)
    joints = [_quietest(level, left, right) for left, right in gaps]
    paused = np.r_[True, np.diff(gaps[1:-1])[:, 0] > PAUSE_S * RATE, True]
    merit = 30 * paused - level[joints] + rng.normal(0, 4, len(joints))

    def split(first: int, last: int) -> Iterator[tuple[int, int]]:
        inner = [
            joint
            for joint in range(first + 1, last)
            if min(ends[joint - 1] - starts[first], ends[last - 1] - starts[joint]) > SHORTEST_S * RATE * 0.7
        ]
        if inner and ends[last - 1] - starts[first] > RATE * rng.lognormal(-0.35, 0.6):
            best = max(inner, key=lambda joint: merit[joint])
            yield from split(first, best)
            yield from split(best, last)
        else:
            yield first, last

    for first, last in split(0, len(words)):
        phones = b"".join(word.phones for word in words[first:last])
        # Before a pause a word has its full length and its last consonant, as it has when said alone.
        # A cut through sound leaves some of the next word in, or some of this one out.
        quiet = level[joints[first] : joints[last] + 1].max(initial=-100) - QUIET_DB
        chance = (1 if paused[last] else 0.5) * 0.3 ** sum(level[joints[end]] > quiet for end in (first, last))
        if rng.random() < chance and sum(word.regret for word in words[first:last]) < WORST_REGRET * len(phones):
            start = max(joints[first], starts[first] - int(0.2 * RATE))
            end = min(joints[last], ends[last - 1] + int(0.3 * RATE))
            if end - start > SHORTEST_S * RATE:
                yield Utterance(_faded(samples[start:end]), " ".join(written[first:last]), format_phones(phones))


def _quietest(level: Samples, left: int, right: int) -> int:
    first, last = left + int(0.2 * (right - left)), left + int(0.68 * (right - left))
    return first + int(np.argmin(level[first : last + 1]))


def _faded(samples: Samples) -> Samples:
    distance = np.arange(len(samples), dtype=np.float32)
    return samples * np.minimum(1, np.minimum(distance / 100, distance[::-1] / 240))
