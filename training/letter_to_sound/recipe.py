"""Remake the shipped readings and letter-to-sound model: `python -m phonodex.training.letter_to_sound.recipe LEXICONS`.

LEXICONS is a folder of the files that `lexicons.py` names.
"""

import sys
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from phonodex.lexicon.letter_to_sound.guessing import SHIPPED, Model, letter_numbers
from phonodex.lexicon.letter_to_sound.kernels import SYMBOLS
from phonodex.lexicon.phones import parse_phones
from phonodex.lexicon.spoken.dictionary import READINGS
from phonodex.training.letter_to_sound.align import align
from phonodex.training.letter_to_sound.examples import Example, all_examples
from phonodex.training.letter_to_sound.lexicons import read_lexicons
from phonodex.training.letter_to_sound.ngram import estimate
from phonodex.training.letter_to_sound.readings import write_readings
from phonodex.training.letter_to_sound.tagger import fit_tagger

_Graphone = tuple[int, tuple[str, ...]]


@dataclass(frozen=True)
class Recipe:
    order: int = 8
    most_arcs: int = 600_000  # keeps the file under 7 MB
    fewest_uses: int = 6  # rarer graphones come from abbreviations and slips, so their words are left out
    units: tuple[int, int] = (320, 160)
    epochs: int = 7


_SHIPPED_RECIPE = Recipe()


def train_letter_to_sound(out: Path, examples: Iterable[Example], recipe: Recipe = _SHIPPED_RECIPE) -> None:
    spelt = _as_graphones(list(examples))
    uses = Counter(graphone for word in set(map(tuple, spelt)) for graphone in word)
    spelt = [word for word in spelt if all(uses[graphone] >= recipe.fewest_uses for graphone in word)]
    # Every letter may be silent, so that one that the examples lack cannot stop a search. Letter 0 is the word's end.
    inventory = sorted({graphone for word in spelt for graphone in word} | {(letter, ()) for letter in range(SYMBOLS)})
    numbers = {graphone: number for number, graphone in enumerate(inventory)}
    sequences = [np.array([numbers[graphone] for graphone in word]) for word in spelt]
    letters = np.array([letter for letter, _ in inventory], np.uint8)
    first_graphone = np.searchsorted(letters, np.arange(SYMBOLS + 1))
    silent = [np.array([numbers[letter, ()]]) for letter in range(1, SYMBOLS)]
    # Kneser-Ney takes its discounts from what is seen once, so only the tagger is given the repeats.
    distinct = list({sequence.tobytes(): sequence for sequence in sequences}.values())
    Model(
        first_graphone=first_graphone,
        phones=np.array([[*_phone_numbers(names), 0, 0][:2] for _, names in inventory], np.uint8),
        stressed=np.array([any(name.endswith("1") for name in names) for _, names in inventory], np.uint8),
        ngram=estimate([sequence[::-1] for sequence in distinct + silent], recipe.order, recipe.most_arcs),
        tagger=fit_tagger([letters[s] for s in sequences], sequences, first_graphone, recipe.units, recipe.epochs),
    ).save(out)


def _phone_numbers(names: Iterable[str]) -> bytes:
    return parse_phones(" ".join(names)) if names else b""


def _as_graphones(examples: list[Example]) -> list[list[_Graphone]]:
    words = [letter_numbers(word) for word, _ in examples]
    shares = align(words, [np.frombuffer(_phone_numbers(names), np.uint8) for _, names in examples])
    spelt = []
    for word, (_, names), share in zip(words, examples, shares, strict=True):
        if share is not None:
            spans = zip(word.tolist(), share.tolist(), share.cumsum().tolist(), strict=True)
            spelt.append([(letter, tuple(names[end - count : end])) for letter, count, end in spans])
    return spelt


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    rows = read_lexicons(Path(sys.argv[1]))
    write_readings(READINGS, rows)
    train_letter_to_sound(SHIPPED, all_examples(rows))
