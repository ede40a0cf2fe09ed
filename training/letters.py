"""The recipe for the letter model: `python -m phonodex.training.letters OUT.npz [MANIFEST...]`.

It learns from CMUdict, most of whose words are names, and leaves out the strings that are spelt in the manifests.
"""

import re
import sys
from collections.abc import Iterable
from itertools import islice, pairwise
from pathlib import Path

import numpy as np

from phonodex.builtin import ENTRIES
from phonodex.features.spelling.alphabet import LETTERS, NATO, NUMBERS, letters_of
from phonodex.features.spelling.letter_model import RANDOM_SHARE, Costs, LetterModel
from phonodex.formats.catalogues.read import read_rows
from phonodex.formats.manifests import read_manifest
from phonodex.formats.rows import Row
from phonodex.lexicon.phones import PHONES, parse_phones
from phonodex.lexicon.spoken.dictionary import all_pronunciations, look_up
from phonodex.training.letter_to_sound.ngram import estimate

ORDER, MOST_ARCS = 5, 80_000
EXAMPLE_WORDS = 12_000
_SYMBOLS = len(LETTERS) + 1


def train_letter_model(words: dict[str, bytes], examples: Iterable[str]) -> LetterModel:
    """`words` gives each one's phones, and `examples` are words of the dictionary."""
    spellings = [word.encode().translate(NUMBERS) for word in words]
    letter_pairs = (pair for spelling in spellings for pair in pairwise(b"\0" + spelling + b"\0"))
    onsets = ((spelling[0], phones[0]) for spelling, phones in zip(spellings, words.values(), strict=True))
    said = {(word[0], phones) for word in examples for phones in look_up(word)}
    said |= {(letter, phones) for letter, ways in NATO.items() for phones, _ in ways}
    rows = [letter.encode().translate(NUMBERS) + phones for letter, phones in sorted(said)]
    width = max(map(len, rows))
    return LetterModel(
        ngram=estimate([np.frombuffer(spelling, np.uint8) for spelling in spellings], ORDER, MOST_ARCS),
        letter_bigram=_costs(letter_pairs, _SYMBOLS, _SYMBOLS, RANDOM_SHARE),
        onsets=_costs(onsets, _SYMBOLS, len(PHONES), 0.001),
        examples=np.array([list(row.ljust(width, b"\0")) for row in rows], np.uint8),
    )


def _costs(pairs: Iterable[tuple[int, int]], rows: int, columns: int, uniform_share: float) -> Costs:
    counts = np.bincount([row * columns + column for row, column in pairs], minlength=rows * columns)
    table = counts.reshape(rows, columns)
    posteriors = table / np.maximum(table.sum(axis=1, keepdims=True), 1)
    return -np.log((1 - uniform_share) * posteriors + uniform_share / columns).astype(np.float32)


def _common_words() -> Iterable[str]:
    """The built-in catalogue starts with its words, the most frequent first."""
    texts = (row.entry.text for row in read_rows(ENTRIES) if isinstance(row, Row))
    return islice((text for text in texts if re.fullmatch("[a-z]{3,12}", text)), EXAMPLE_WORDS)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    held_out = {letters_of(one.text) for manifest in sys.argv[2:] for one in read_manifest(Path(manifest))}
    dictionary = {
        word: parse_phones(" ".join(names))
        for word, names in all_pronunciations()
        if re.fullmatch("[a-z]+", word) and word not in held_out
    }
    train_letter_model(dictionary, _common_words()).save(Path(sys.argv[1]))
