"""Guess the phones of a word that is not in the dictionary.

A graphone is one letter with none, one or two phones. A beam search reads the word from its last letter to its
first, since endings decide the stress, and adds two costs: that of an n-gram over graphones, which keeps the
sounds consistent, and that of a tagger, which sees the letters still to come.

The n-gram is a joint model of spelling and sound, so `sound_to_letter.py` walks it too. Graphone 0 starts and ends
a word.
"""

import math
from dataclasses import dataclass
from functools import cache
from operator import itemgetter
from pathlib import Path
from zipfile import BadZipFile

import numpy as np

from phonodex.errors import ModelError
from phonodex.lexicon.letter_to_sound.kernels import ALPHABET, Ngram, Search, Tagger, decode
from phonodex.lexicon.letter_to_sound.origins import by_origin, from_gaelic
from phonodex.lexicon.phones import in_substance

SHIPPED = Path(__file__).parent / "data" / "letter_to_sound.npz"

# These set the size of the index: `benchmarks/lexicon/letter_to_sound.py --catalogue FILE` measures it.
MAX_GUESSES = 4
GUESS_BEAM = 1.2
# A guess that is a likelier one in another accent would be found anyway, so it has only this share of the beam.
_ACCENT_SHARE = 0.3

SEARCH = Search(tagger_beam=5.0, beam=4.0)  # a wider one takes longer, for 0.4 points
_NUMBERS = bytes(ALPHABET.find(chr(code)) + 1 for code in range(256))


def letter_numbers(word: str) -> np.ndarray:
    """The word's letters as numbers from 1, without any that are not in the alphabet."""
    return np.frombuffer(word.encode().translate(_NUMBERS).replace(b"\0", b""), np.uint8)


@dataclass(frozen=True)
class Model:
    first_graphone: np.ndarray  # of each letter number, and one past the last: graphones are sorted by letter
    phones: np.ndarray  # two for each graphone, 0 for none
    stressed: np.ndarray  # 1 for a graphone that bears the main stress
    ngram: Ngram
    tagger: Tagger

    @classmethod
    def load(cls, path: Path) -> "Model":
        try:
            with np.load(path) as arrays:
                ngram = Ngram(*(arrays[name] for name in Ngram._fields))
                tagger = Tagger(*(arrays[name] for name in Tagger._fields))
                return cls(arrays["first_graphone"], arrays["phones"], arrays["stressed"], ngram, tagger)
        except (OSError, EOFError, KeyError, ValueError, BadZipFile):
            raise ModelError(f"{path}: the letter-to-sound model is missing or damaged. Reinstall Phonodex.") from None

    def save(self, path: Path) -> None:
        arrays = {"first_graphone": self.first_graphone, "phones": self.phones, "stressed": self.stressed}
        arrays |= self.ngram._asdict() | self.tagger._asdict()
        with path.open("wb") as file:
            np.savez(file, allow_pickle=False, **arrays)

    def guess(
        self, word: str, search: Search = SEARCH, most: int = MAX_GUESSES, beam: float = GUESS_BEAM
    ) -> list[tuple[bytes, float]]:
        """Likely phones of a lower-case word, best first, with costs relative to the best.

        A word with a letter gets at least one guess, and no guess has over two phones for each letter.
        """
        letters = letter_numbers(word)
        said, costs = decode(letters, self.first_graphone, self.phones, self.stressed, self.ngram, self.tagger, search)
        rows, row_size, path_costs = said.tobytes(), said.shape[1], costs.tolist()
        # Paths that differ only in stress or alignment are one guess.
        posteriors: dict[bytes, float] = {}
        for rank, cost in enumerate(path_costs):
            if phones := rows[rank * row_size : (rank + 1) * row_size].replace(b"\0", b""):
                posteriors[phones] = posteriors.get(phones, 0.0) + math.exp(path_costs[0] - cost)
        if not posteriors:
            return self._sounded_out(letters)
        ranked = sorted(posteriors.items(), key=itemgetter(1), reverse=True)
        guesses, seen = [], set()
        for phones, chance in ranked:
            cost, substance = math.log(ranked[0][1] / chance), in_substance(phones)
            if cost > beam:
                break
            if substance not in seen or cost <= _ACCENT_SHARE * beam:
                guesses.append((phones, cost))
                seen.add(substance)
        return guesses[:most]

    def _sounded_out(self, letters: np.ndarray) -> list[tuple[bytes, float]]:
        """For a word that the search found wholly silent: each letter's likeliest sound out of context."""
        said = b""
        for letter in letters:
            graphones = range(self.first_graphone[letter], self.first_graphone[letter + 1])
            sounding = (graphone for graphone in graphones if self.phones[graphone, 0])
            said += self.phones[min(sounding, key=self.ngram.arc_costs.__getitem__, default=0)].tobytes()
        return [(said.replace(b"\0", b""), 0.0)] if said else []


@cache
def shipped_model() -> Model:
    return Model.load(SHIPPED)


def guess(word: str, model: Model | None = None) -> list[tuple[bytes, float]]:
    """The model's guesses, and the readings that follow from the word's origin; best first, at a cost of 0."""
    model = model or shipped_model()
    guesses = model.guess(word)
    ruled = list(by_origin(word, guesses[0][0])) if guesses else []
    if respelt := from_gaelic(word):
        ruled += [(phones, 0.3) for phones, _ in model.guess(respelt, most=1) if len(phones) <= 2 * len(word)]
    if not ruled:
        return guesses
    costs = dict(sorted(guesses + ruled, key=itemgetter(1), reverse=True))  # the cheapest of each comes last
    ranked = sorted(costs.items(), key=itemgetter(1))[:MAX_GUESSES]
    return [(phones, cost - ranked[0][1]) for phones, cost in ranked]
