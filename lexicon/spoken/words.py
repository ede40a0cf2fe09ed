"""The phones of one spoken word: CMUdict's if it has the word, else guesses, and beside either the other lexicons'."""

import math
from functools import lru_cache
from operator import itemgetter
from typing import Literal, NamedTuple

from phonodex.lexicon.phones import parse_phones
from phonodex.lexicon.spoken.dictionary import look_up, other_readings

# CMUdict lists the commoner form first more often than not, but gives no frequencies.
LATER_VARIANT_COST = 0.3
# A guess is kept beside a listed reading if it costs at most this much more.
_GUESS_MARGIN = 1.5
_CACHED_WORDS = 1 << 15

_HISSING = parse_phones("S Z SH ZH CH JH")
_VOICELESS = parse_phones("P T K F TH")
_IZ, _S, _Z = parse_phones("IH Z"), parse_phones("S"), parse_phones("Z")


class WordPronunciation(NamedTuple):
    phones: bytes
    cost: float
    source: Literal["dictionary", "guessed"]


@lru_cache(maxsize=_CACHED_WORDS)
def word_pronunciations(word: str) -> tuple[WordPronunciation, ...]:
    """Return the pronunciation variants of a reading's word, best first. "a." is the letter A."""
    if known := look_up(word):
        listed = [(phones, LATER_VARIANT_COST if rank else 0.0) for rank, phones in enumerate(known)]
        return _ranked(listed + other_readings(word), [])
    if stem := _possessor(word):
        return tuple(one._replace(phones=one.phones + _s_after(one.phones[-1])) for one in word_pronunciations(stem))
    listed = other_readings(word)
    limit = min((cost for _, cost in listed), default=math.inf) + _GUESS_MARGIN
    if limit < 0:
        return _ranked(listed, [])
    # Imported late, so that dictionary words never wait for the model.
    from phonodex.lexicon.letter_to_sound.guessing import guess

    if not listed:
        return tuple([WordPronunciation(phones, cost, "guessed") for phones, cost in guess(word)])
    return _ranked(listed, [one for one in guess(word) if one[1] <= limit])


def _ranked(listed: list[tuple[bytes, float]], guessed: list[tuple[bytes, float]]) -> tuple[WordPronunciation, ...]:
    costs = dict(listed)
    known = set(costs)
    for phones, cost in guessed:
        costs[phones] = -math.log(math.exp(-cost) + math.exp(-costs[phones])) if phones in known else cost
    ranked = sorted(costs.items(), key=itemgetter(1))
    return tuple(
        WordPronunciation(phones, cost - ranked[0][1], "dictionary" if phones in known else "guessed")
        for phones, cost in ranked
    )


def most_phones(word: str) -> int:
    """Return a bound on the length of `word_pronunciations(word)` that needs no guessing."""
    listed = [len(phones) for phones, _ in other_readings(word)]
    if known := look_up(word):
        return max([*map(len, known), *listed])
    stem = _possessor(word)
    return most_phones(stem) + len(_IZ) if stem else max([2 * len(word), *listed])


def _possessor(word: str) -> str:
    return word[:-2] if word.endswith("'s") and not word.endswith("'s's") else ""


def _s_after(phone: int) -> bytes:
    return _IZ if phone in _HISSING else _S if phone in _VOICELESS else _Z
