"""Read the British, American, Indian and foreign lexicons as rows of plain words and the recogniser's phones."""

import gzip
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from phonodex.languages.characters import fold
from phonodex.languages.en.normalization.readings import by_sound
from phonodex.lexicon.spoken.dictionary import in_dictionary
from phonodex.training.letter_to_sound.ear import from_english, from_foreign, with_r

WIKTIONARY = ("wikipron-uk", "wikipron-us")
# Many of the aligner's rare words were themselves guessed by a model. Its non-native list adds only accent.
ALIGNER = ("mfa-uk", "mfa-india")
ENGLISH = (*WIKTIONARY, *ALIGNER, "britfone")

_WORD = re.compile(r"(?=.*[aeiouy])(?=...)[a-z]+(?:'[a-z]+)*")
_GERMAN_SURNAME = re.compile("sch|z|ei|ie|eu|mann|pf|ch|^w|^v|berg|burg|[aeiou]h")
_GERMAN_PLACE = re.compile("(?:b[eu]rg|dorf|heim|hausen|stadt|bach|ingen|felde?|hofen|itz|au|ow|stedt|rode|stein)$")


class Row(NamedTuple):
    word: str
    said: str  # as `ear.py` writes phones
    source: str  # one of ENGLISH, or a language
    name: bool  # written with a capital; only Wiktionary shows that
    plain: bool = True  # no accent that changes a consonant was lost from the word


def read_lexicons(folder: Path) -> list[Row]:
    english = [row for row in dict.fromkeys(_english(folder)) if _is_whole(row)]
    said = with_r([row.word for row in english], [row.said for row in english])
    english = [row._replace(said=one) for row, one in zip(english, said, strict=True)]
    return list(dict.fromkeys([*english, *filter(_is_whole, _foreign(folder, english))]))


def _is_whole(row: Row) -> bool:
    """Not an abbreviation's expansion, nor the part of a word in which a variant differs."""
    return 0.4 * len(row.word) <= len(row.said.split()) <= len(row.word) + 2


def _lines(path: Path, separator: str = "\t") -> Iterator[list[str]]:
    with gzip.open(path, "rt", encoding="utf-8") as file:
        yield from (line.rstrip("\n").split(separator) for line in file)


def _key(written: str) -> str:
    word = fold(written).lower()
    return word if _WORD.fullmatch(word) and not written[-1].isupper() else ""


def _english(folder: Path) -> Iterator[Row]:
    for source in WIKTIONARY:
        for written, ipa in _lines(folder / f"{source}.tsv.gz"):
            if word := _key(written):
                yield Row(word, from_english(word, ipa), source, written[0].isupper())
    for source in ALIGNER:
        for written, *_, ipa in _lines(folder / f"{source}.dict.gz"):
            if (word := _key(written)) and not in_dictionary(word):
                yield Row(word, from_english(word, ipa, aligner=True), source, False)
    for written, ipa in _lines(folder / "britfone.csv.gz", ", "):
        if word := _key(written.partition("(")[0].lower()):
            yield Row(word, from_english(word, ipa), "britfone", False)


def _foreign(folder: Path, english: list[Row]) -> Iterator[Row]:
    names = {row.word for row in english if row.name}
    words = {row.word for row in english if not row.name}
    for language, written, ipa in _lines(folder / "wikipron-foreign-names.tsv.gz"):
        word = _key(written)
        # German gives every noun a capital.
        if word and language == "deu" and word not in names:
            word *= word not in words and bool((_GERMAN_SURNAME if in_dictionary(word) else _GERMAN_PLACE).search(word))
        if word:
            plain = fold(written.replace("é", "e"), by_sound).lower() == word
            yield Row(word, from_foreign(language, word, ipa), language, True, plain)
