"""How ordinary words are. English has a bigram model; in another language, its lists of ordinary words stand in."""

from collections.abc import Sequence

import numpy as np

from phonodex.languages.en.bigrams import UNKNOWN, Surprisals, bigrams
from phonodex.languages.en.language import ENGLISH
from phonodex.languages.language import Language
from phonodex.lexicon.wordings.rarity import rarity

# These are about what English words of the same kinds have, in nats.
_BY_RARITY, _CARRIER, _BACKOFF = (8.5, 11.0, 13.0, UNKNOWN), 5.5, 0.75


def surprisal(word: str, language: Language) -> float:
    if language.code == ENGLISH.code:
        return bigrams().surprisal(word)
    return _CARRIER if word in language.carriers.words else _BY_RARITY[rarity(word, language)]


def surprisals(words: Sequence[str], language: Language) -> Surprisals:
    if language.code == ENGLISH.code:
        return bigrams().surprisals(words)
    alone = np.array([surprisal(word, language) for word in words])
    return Surprisals(alone, alone, np.full(len(words), _BACKOFF))
