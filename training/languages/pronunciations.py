"""Makes a language's letter-to-sound model, and a lexicon of the words that it gets wrong, from WikiPron's list."""

import gzip
import re
from contextlib import suppress
from difflib import SequenceMatcher
from pathlib import Path

from phonodex.errors import EntryError
from phonodex.languages.characters import fold
from phonodex.languages.en.dictionary import in_dictionary
from phonodex.languages.phonology import Phonology
from phonodex.lexicon.ipa import ipa_to_slots
from phonodex.lexicon.letter_to_sound.guessing import Model
from phonodex.lexicon.phones import format_phones, parse_phones
from phonodex.lexicon.word_sounds import LETTER_TO_SOUND, LEXICON, SHORTEST_BORROWED
from phonodex.training.letter_to_sound.recipe import Recipe, train_letter_to_sound

# These spellings are far more regular than English, so a small model does, and leaves room for the head.
_RECIPE = Recipe(order=6, most_arcs=100_000, units=(96, 64), epochs=2)
_LATER_VARIANT_COST, _MOST_VARIANTS = 0.7, 3
_LIAISON = "‿"


def read_wikipron(lexicons: Path, phonology: Phonology) -> dict[str, list[str]]:
    """Return each word as it is written, with its distinct pronunciations in slots. Forms of liaison are left out."""
    words: dict[str, list[str]] = {}
    with gzip.open(lexicons / f"wikipron-{phonology.code}.tsv.gz", "rt", encoding="utf-8") as rows:
        for word, ipa in (row.rstrip("\n").split("\t") for row in rows):
            if re.fullmatch(r"[^\W\d_]{2,}", word) and word[1:].islower() and not ipa.endswith(_LIAISON):
                with suppress(EntryError):
                    if (slots := ipa_to_slots(ipa, phonology)) not in words.setdefault(word, []):
                        words[word].append(slots)
    return {word: ways for word, ways in words.items() if ways and phonology.plain(word.lower()).isascii()}


def write_letter_to_sound(phonology: Phonology, words: dict[str, list[str]]) -> None:
    examples = [(phonology.plain(word.lower()), way.split()) for word, ways in words.items() for way in ways]
    train_letter_to_sound(phonology.data / LETTER_TO_SOUND, examples, _RECIPE)


def write_lexicon(phonology: Phonology, words: dict[str, list[str]]) -> None:
    """List the words that are guessed wrongly, also with no accents, and those that would be taken for English."""
    model = Model.load(phonology.data / LETTER_TO_SOUND)
    known: dict[str, dict[bytes, None]] = {}
    for word, ways in words.items():
        known.setdefault(phonology.plain(word.lower()), {}).update(dict.fromkeys(map(parse_phones, ways)))
    for word, ways in words.items():
        known.setdefault(fold(word.lower()), dict.fromkeys(map(parse_phones, ways)))
    lines = []
    for plain, variants in sorted(known.items()):
        guesses = [phones for phones, _ in model.guess(plain)]
        looks_english = len(plain) >= SHORTEST_BORROWED and in_dictionary(plain)
        if looks_english or guesses[0] not in variants or not set(variants) <= set(guesses):
            # WikiPron lists dialects and slurred forms in no order, so the most regular one is taken for the usual one.
            ranked = sorted(variants, key=lambda one: -SequenceMatcher(None, one, guesses[0]).ratio())[:_MOST_VARIANTS]
            ways = [f"{_LATER_VARIANT_COST * bool(rank):g} {format_phones(one)}" for rank, one in enumerate(ranked)]
            lines.append("\t".join([plain, *ways]) + "\n")
    (phonology.data / LEXICON).write_text("".join(lines), "utf-8")
