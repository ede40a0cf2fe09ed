"""Scores a spelling against the audio, summed over every way in which its letters may be said.

A name's stored pronunciations are a few guesses. Where its bearer says it otherwise, this still gives it its due. It
knows letters and sounds, but no words, so a rare name stands level with a common word.
"""

from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from phonodex.languages.phonology import phonology_of
from phonodex.lexicon.letter_to_sound.guessing import letter_numbers, shipped_model
from phonodex.lexicon.letter_to_sound.kernels import FEATURES, Tagger, describe_letters, tag
from phonodex.native.kernel import kernel
from phonodex.native.kinds import Matrix
from phonodex.native.primitives import local
from phonodex.second_pass.emissions import FILLER, Emissions

# The search's weights are fitted with these.
TEMPERATURE = 1.5  # of the phones' scores
LETTER_TEMPERATURE = 1.2
_LEAST_SHARE = 2e-4  # of a letter's sound
_FAINTEST = 1e-300

Posteriors = Matrix[np.float64]  # (phones and filler) × frame


def posteriors(emissions: Emissions) -> Posteriors:
    return np.ascontiguousarray(np.exp(emissions.T / TEMPERATURE), np.float64)


def by_phones(heard: Posteriors, phones: bytes) -> float:
    """One pronunciation, on the scale of `by_letters`."""
    pairs = np.zeros((len(phones), 2), np.uint8)
    pairs[:, 0] = np.frombuffer(phones, np.uint8)
    return _forward(heard, np.arange(len(phones) + 1), pairs, np.ones(len(phones)))


def by_letters(heard: Posteriors, words: str, language: str = "en") -> float:
    if language == "en":
        model = shipped_model()
    else:
        from phonodex.lexicon.word_sounds import guesser  # late, so that English starts no slower

        phonology = phonology_of(language)
        model, words = guesser(phonology), phonology.plain(words.replace("'", ""))
    spelt = [letter_numbers(word) for word in words.split()]
    letters, ends = np.concatenate(spelt), np.array([*accumulate(map(len, spelt))])
    room = (model.first_graphone[letters + 1] - model.first_graphone[letters]).sum()
    steps = np.zeros(len(letters) + 1, np.int64), np.empty((room, 2), np.uint8), np.zeros(room)
    rows = np.empty((len(letters), FEATURES), np.int16)
    _sounds(letters, ends, model.first_graphone, model.phones, model.tagger, LETTER_TEMPERATURE, rows, *steps)
    return _forward(heard, *steps)


@kernel
def _sounds(
    letters: NDArray[np.uint8],
    word_ends: NDArray[np.int64],
    first_graphone: NDArray[np.int64],
    phones: Matrix[np.uint8],
    tagger: Tagger,
    temperature: float,
    rows: Matrix[np.int16],
    starts: NDArray[np.int64],
    pairs: Matrix[np.uint8],
    shares: NDArray[np.float64],
) -> None:
    """Fills the last three with a step for each letter, as `_forward` takes them."""
    count, word_start, room = 0, 0, local(len(phones), np.float32)
    for word_end in word_ends:
        describe_letters(letters[word_start:word_end], rows)
        for at in range(word_start, word_end):
            first, total = first_graphone[letters[at]], 0.0
            odds = room[: first_graphone[letters[at] + 1] - first]
            tag(tagger, rows[at - word_start], first, odds)
            for which in range(len(odds)):
                odds[which] = np.exp(-odds[which] / temperature)
                total += odds[which]
            for which in range(len(odds)):
                if odds[which] > _LEAST_SHARE * total:
                    one, two = phones[first + which, 0], phones[first + which, 1]
                    place = starts[at]  # graphones that differ only in stress are one sound
                    while place < count and (pairs[place, 0] != one or pairs[place, 1] != two):
                        place += 1
                    pairs[place, 0], pairs[place, 1] = one, two
                    shares[place] += odds[which] / total
                    count = max(count, place + 1)
            starts[at + 1] = count
        word_start = word_end


@kernel(fastmath=True)
def _forward(
    heard: Posteriors, starts: NDArray[np.int64], pairs: Matrix[np.uint8], shares: NDArray[np.float64]
) -> float:
    """The log of the sum over all paths. Step n is one of `pairs[starts[n]:starts[n + 1]]`: none, one or two phones."""
    frames = heard.shape[1]
    done = local(frames + 1, np.float64)  # that the steps so far have taken exactly this many frames
    done[0] = 1
    for frame in range(frames):
        done[frame + 1] = done[frame] * heard[FILLER, frame]
    way, after = local(frames + 1, np.float64), local(frames + 1, np.float64)
    for step in range(len(starts) - 1):
        after[:] = 0
        for choice in range(starts[step], starts[step + 1]):
            for frame in range(frames + 1):
                way[frame] = done[frame]
            for phone in pairs[choice]:
                if phone:
                    sounding, before, way[0] = 0.0, way[0], 0.0
                    for frame in range(frames):
                        sounding = (sounding + before) * heard[phone, frame]
                        before, way[frame + 1] = way[frame + 1], sounding + way[frame] * heard[0, frame]
            for frame in range(frames + 1):
                after[frame] += shares[choice] * way[frame]
        done, after = after, done
    total = 0.0
    for frame in range(frames):
        total = max(total * heard[FILLER, frame], done[frame + 1])
    return np.log(max(total, _FAINTEST))
