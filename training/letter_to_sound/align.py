"""Share each word's phones among its letters, none to two each, by expectation maximisation."""

import numpy as np
from numba import njit

from phonodex.lexicon.letter_to_sound.kernels import SYMBOLS
from phonodex.lexicon.phones import PHONES

_ROUNDS = 6
# Without a handicap at the start, "silent, then two phones" explains the data as well as "one phone each".
_FIRST_CHANCES = {"silent": 0.3, "one": 1.0, "two": 0.02}


def align(words: list[np.ndarray], sounds: list[np.ndarray]) -> list[np.ndarray | None]:
    """For each word, how many of its phones each letter takes; None if it has too many phones."""
    letters, phones = np.concatenate(words), np.concatenate(sounds)
    word_starts = np.cumsum([0, *map(len, words)])
    sound_starts = np.cumsum([0, *map(len, sounds)])
    posteriors = np.full((SYMBOLS, len(PHONES), len(PHONES)), _FIRST_CHANCES["two"])
    posteriors[:, :, 0] = _FIRST_CHANCES["one"]
    posteriors[:, 0, 0] = _FIRST_CHANCES["silent"]
    for _ in range(_ROUNDS):
        counts, taken = _expect(letters, word_starts, phones, sound_starts, posteriors)
        posteriors = (counts + 1e-9) / (counts + 1e-9).sum(axis=(1, 2), keepdims=True)
    shares = np.split(taken, word_starts[1:-1])
    return [share if len(sound) <= 2 * len(share) else None for share, sound in zip(shares, sounds, strict=True)]


@njit
def _pair(sound: np.ndarray, start: int, count: int) -> tuple[int, int]:
    return (int(sound[start]) if count else 0), (int(sound[start + 1]) if count == 2 else 0)


@njit
def _expect(
    letters: np.ndarray, word_starts: np.ndarray, phones: np.ndarray, sound_starts: np.ndarray, posteriors: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Expected counts of graphones by forward-backward, and the phones that each letter takes on the best path."""
    counts, taken = np.zeros_like(posteriors), np.zeros(len(letters), np.int64)
    for number in range(len(word_starts) - 1):
        word = letters[word_starts[number] : word_starts[number + 1]]
        sound = phones[sound_starts[number] : sound_starts[number + 1]]
        if len(sound) > 2 * len(word):
            continue
        shape = (len(word) + 1, len(sound) + 1)
        forward, backward, best, choice = np.zeros(shape), np.zeros(shape), np.zeros(shape), np.zeros(shape, np.int64)
        forward[0, 0] = best[0, 0] = backward[-1, -1] = 1.0
        for at in range(len(word)):
            for start in range(len(sound) + 1):
                for count in range(min(2, len(sound) - start) + 1):
                    one, two = _pair(sound, start, count)
                    chance = posteriors[word[at], one, two]
                    forward[at + 1, start + count] += forward[at, start] * chance
                    # The margin settles ties, as in "ll", the same way in every word.
                    if best[at, start] * chance > best[at + 1, start + count] * (1 + 1e-9):
                        best[at + 1, start + count], choice[at + 1, start + count] = best[at, start] * chance, count
        end = len(sound)
        for at in range(len(word) - 1, -1, -1):
            taken[word_starts[number] + at] = choice[at + 1, end]
            end -= choice[at + 1, end]
            for start in range(len(sound) + 1):
                for count in range(min(2, len(sound) - start) + 1):
                    one, two = _pair(sound, start, count)
                    onward = posteriors[word[at], one, two] * backward[at + 1, start + count]
                    backward[at, start] += onward
                    counts[word[at], one, two] += forward[at, start] * onward / forward[-1, -1]
    return counts, taken
