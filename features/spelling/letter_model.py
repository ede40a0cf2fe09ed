"""What is known of spellings before any is heard. `python -m phonodex.training.letters` makes the file."""

import math
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from zipfile import BadZipFile

import numpy as np
from numpy.typing import NDArray

from phonodex.errors import ModelError
from phonodex.features.spelling.alphabet import LETTERS, numbered
from phonodex.lexicon.letter_to_sound.kernels import Ngram, steps

SHIPPED = Path(__file__).parent / "data" / "letters.npz"

# The share of spellings taken to be codes or initials, in which all letters are alike. It bounds what the n-gram
# can hold against a string that was clearly said.
RANDOM_SHARE = 0.2
_RANDOM_END = 0.2  # the chance that such a string ends after a letter

Costs = NDArray[np.float32]  # in nats


@dataclass(frozen=True)
class LetterModel:
    ngram: Ngram  # over letter numbers, from the first letter on
    letter_bigram: Costs  # letter × next letter
    onsets: Costs  # letter × the first phone of a word that starts with it
    examples: NDArray[np.uint8]  # common words, for "b as in boy": a first letter, then phones, then zeros

    @classmethod
    def load(cls, path: Path) -> "LetterModel":
        try:
            with np.load(path) as arrays:
                tables = (arrays[name] for name in ("letter_bigram", "onsets", "examples"))
                return cls(Ngram(*(arrays[name] for name in Ngram._fields)), *tables)
        except (OSError, EOFError, KeyError, ValueError, BadZipFile):
            raise ModelError(f"{path}: the letter model is missing or damaged. Reinstall Phonodex.") from None

    def save(self, path: Path) -> None:
        tables = {name: table for name, table in vars(self).items() if name != "ngram"}
        with path.open("wb") as file:
            np.savez_compressed(file, allow_pickle=False, **tables, **self.ngram._asdict())

    def log_probabilities(self, spellings: list[str]) -> NDArray[np.float64]:
        """Of each whole spelling. A hyphen or a space starts a new word."""
        words = [re.findall("[a-z]+", spelling.replace("'", "")) for spelling in spellings]
        owners = np.repeat(np.arange(len(words)), [len(some) for some in words])
        letters = numbered([word for some in words for word in some])
        lengths = np.count_nonzero(letters, axis=1)
        edges = np.zeros(len(letters), np.int64)
        costs, states = np.zeros(len(letters)), steps(self.ngram, edges, edges)[1]
        for place, column in enumerate(letters.T):
            cost, states = steps(self.ngram, states, column.astype(np.int64))
            costs += cost * (place <= lengths)
        at_random = math.log(_RANDOM_END / (1 - _RANDOM_END)) + lengths * math.log((1 - _RANDOM_END) / len(LETTERS))
        mixed = np.logaddexp(math.log(1 - RANDOM_SHARE) - costs, math.log(RANDOM_SHARE) + at_random)
        return np.bincount(owners, mixed, len(words)).astype(np.float64)


@cache
def letter_model() -> LetterModel:
    return LetterModel.load(SHIPPED)
