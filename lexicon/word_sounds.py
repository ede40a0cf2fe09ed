"""The phones of one word in a language other than English: its lexicon's, or else the letter-to-sound model's."""

from functools import cache, lru_cache
from string import ascii_lowercase
from typing import TYPE_CHECKING

from phonodex.errors import ModelError
from phonodex.languages.en.dictionary import cmudict_phones
from phonodex.languages.phonology import Phonology, phonology_of
from phonodex.lexicon.ipa import borrowed, ipa_to_slots
from phonodex.lexicon.phones import parse_phones
from phonodex.lexicon.spoken.words import LATER_VARIANT_COST, WordPronunciation

if TYPE_CHECKING:
    from phonodex.lexicon.letter_to_sound.guessing import Model

LEXICON, LETTER_TO_SOUND = "lexicon.tsv", "letter_to_sound.npz"  # `training/languages/pronunciations.py` makes both
_ENGLISH_COST = 1.0  # of saying a name as English does, beside the language's own reading
SHORTEST_BORROWED = 4  # letters. CMUdict has most shorter strings, as acronyms.


@lru_cache(maxsize=1 << 15)
def word_sounds(word: str, language: str) -> tuple[WordPronunciation, ...]:
    """Return the pronunciation variants of a lower-case word, best first."""
    phonology = phonology_of(language)
    if given := _given(phonology).get(word):
        said = enumerate(parse_phones(ipa_to_slots(ipa, phonology)) for ipa in given.split("|"))
        return tuple(WordPronunciation(phones, LATER_VARIANT_COST * bool(rank), "dictionary") for rank, phones in said)
    plain = phonology.plain(word.replace("'", ""))
    if listed := _lexicon(phonology).get(plain):
        variants = (variant.split(" ", 1) for variant in listed.split("\t"))
        return tuple(WordPronunciation(parse_phones(slots), float(cost), "dictionary") for cost, slots in variants)
    costs = dict(guesser(phonology).guess(plain))
    for english in cmudict_phones(word)[:1] if len(word) >= SHORTEST_BORROWED else ():
        costs.setdefault(parse_phones(borrowed(english, phonology)), _ENGLISH_COST)
    return tuple(WordPronunciation(phones, costs[phones], "guessed") for phones in sorted(costs, key=costs.__getitem__))


@cache
def _given(phonology: Phonology) -> dict[str, str]:
    names = zip(ascii_lowercase, phonology.letter_names.split(), strict=True)
    return {f"{letter}.": ipa for letter, ipa in names} | dict(phonology.words)


@cache
def _lexicon(phonology: Phonology) -> dict[str, str]:
    """Return the words for which guesses will not do, each with its variants: a cost and slots, between tabs."""
    path = phonology.data / LEXICON
    try:
        return dict(line.split("\t", 1) for line in path.read_text("utf-8").splitlines())
    except (OSError, ValueError):
        raise ModelError(f"{path}: the lexicon is missing or damaged. Reinstall Phonodex.") from None


@cache
def guesser(phonology: Phonology) -> "Model":
    from phonodex.lexicon.letter_to_sound.guessing import Model

    return Model.load(phonology.data / LETTER_TO_SOUND)
