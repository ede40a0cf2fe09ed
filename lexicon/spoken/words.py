"""The phones of one spoken word: the dictionary's if it has the word, else guesses."""

from functools import lru_cache
from typing import Literal, NamedTuple

from phonodex.lexicon.phones import parse_phones
from phonodex.lexicon.spoken.dictionary import look_up

# CMUdict lists the commoner form first more often than not, but gives no frequencies.
LATER_VARIANT_COST = 0.3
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
    """The ways to say a word of a reading (a to z and apostrophes; "a." is the letter), best first."""
    if known := look_up(word):
        return tuple(
            WordPronunciation(phones, LATER_VARIANT_COST if rank else 0.0, "dictionary")
            for rank, phones in enumerate(known)
        )
    if stem := _possessor(word):
        return tuple(way._replace(phones=way.phones + _s_after(way.phones[-1])) for way in word_pronunciations(stem))
    # Imported late, so that dictionary words never wait for numba.
    from phonodex.lexicon.letter_to_sound.guessing import guess

    return tuple([WordPronunciation(phones, cost, "guessed") for phones, cost in guess(word)])


def most_phones(word: str) -> int:
    """A bound on the length of `word_pronunciations(word)` that needs no guessing."""
    if known := look_up(word):
        return max(map(len, known))
    stem = _possessor(word)
    return most_phones(stem) + len(_IZ) if stem else 2 * len(word)


def _possessor(word: str) -> str:
    return word[:-2] if word.endswith("'s") and not word.endswith("'s's") else ""


def _s_after(phone: int) -> bytes:
    return _IZ if phone in _HISSING else _S if phone in _VOICELESS else _Z
