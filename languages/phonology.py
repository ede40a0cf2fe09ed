"""The sounds of a language other than English, and how its letters are given to the letter-to-sound model."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from importlib import import_module
from pathlib import Path

from phonodex.errors import UsageError
from phonodex.languages.characters import fold

_LANGUAGES = Path(__file__).parent


@dataclass(frozen=True, kw_only=True)
class Spelling:
    """The words in which a name is spelt aloud. Several for one thing stand between bars."""

    code_words: str  # one for each letter from a to z
    accented: Mapping[str, str]  # the names of a letter's accented forms
    hyphen: str
    apostrophe: str
    space: str
    double: str
    capital: str
    as_in: str
    spelled: str  # these come between a name and its letters


@dataclass(frozen=True, kw_only=True, eq=False)
class Phonology:
    """A language keeps each of its phones in the slot of an ARPAbet phone, and goes by that name inside Phonodex.

    So every language has the same triples, kernels and stored format, and none can have a phone too many: it must merge
    its closest ones. A phone takes the slot of the nearest English sound where that is free, and else any free slot.
    """

    code: str  # ISO 639-1, which is also its folder's name
    name: str  # in English, for messages
    phones: Mapping[str, str]  # from a slot, or a run of slots, to its IPA symbols, of which the first is the usual one
    substitutes: Mapping[str, str]  # the slots that stand for each English phone that the language lacks
    letter_names: str  # in IPA, from a to z; several for one letter stand between bars
    spelling: Spelling
    words: Mapping[str, str]  # in IPA, in the same way: short words, and any that the lexicon's source has wrong
    rewrites: Mapping[str, str] = field(default_factory=dict)  # regular expressions over a word's slots, in order
    letters: Mapping[str, str] = field(default_factory=dict)  # a spelling in a-z and ' for accents that change a sound

    @property
    def data(self) -> Path:
        return _LANGUAGES / self.code / "data"

    @property
    def head(self) -> Path:
        return self.data / "head.onnx"

    @cached_property
    def symbols(self) -> dict[str, str]:
        """Return the usual IPA symbol of each slot that is in use."""
        return {slot: symbols.split()[0] for slot, symbols in self.phones.items() if " " not in slot}

    def plain(self, word: str) -> str:
        """Return a lower-case word in the letter-to-sound model's alphabet."""
        return word if word.isascii() else fold(word, lambda letter, _: self.letters.get(letter))


def phonology_codes() -> list[str]:
    return sorted(path.parent.name for path in _LANGUAGES.glob("??/phonology.py"))


def offered_codes() -> list[str]:
    """Return English's code, and those of the languages whose heads have been trained."""
    return ["en", *(code for code in phonology_codes() if phonology_of(code).head.exists())]


def language_name(code: str) -> str:
    return "English" if code == "en" else phonology_of(code).name


@cache
def phonology_of(code: str) -> Phonology:
    if code not in phonology_codes():
        raise UsageError(f"this release has no language {code!r:.40}; it has {', '.join(offered_codes())}")
    found: Phonology = import_module(f"phonodex.languages.{code}.phonology").PHONOLOGY
    return found
