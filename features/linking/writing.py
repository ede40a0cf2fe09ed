"""How a mention is written: the words that were said, as the entry spells them, in a case that suits the text."""

import re
from functools import lru_cache
from typing import NamedTuple

from phonodex.errors import EntryError
from phonodex.languages.en.transcripts import POSSESSIVE, UNCAPITALISED
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.pronounce import readings
from phonodex.lexicon.wordings.rarity import UNLISTED, rarity

_PIECE = re.compile(r"[$#]?[^\W_](?:[^\s/,()\[\]-]*[^\W_])?[%+]*|[&+]")
_LETTERS = re.compile(r"[^\W\d_]+(?:['’][^\W\d_]+)*")
_ROMAN = re.compile(r"X{0,3}(?:I{1,3}|I[VX]|VI{1,3})")
_JOINT = re.compile(r"\.? |[-/]|")


class _Piece(NamedTuple):
    start: int
    end: int
    readings: list[list[str]]  # longest first


def _readings(text: str, language: str = "en") -> list[str]:
    try:
        return [reading.words for reading in readings(text, language)]
    except EntryError:
        return []


@lru_cache(1 << 12)
def _pieces(name: str, language: str) -> list[_Piece]:
    pieces = []
    for found in _PIECE.finditer(name):
        forms = found[0], found[0].title(), found[0].lower()
        ways = {found[0].casefold(), *(way for form in forms for way in _readings(form, language))}
        pieces.append(_Piece(*found.span(), sorted((way.split() for way in sorted(ways)), key=len, reverse=True)))
    return pieces


def spelling(entry: Entry, words: str, language: str = "en") -> str:
    """Return spoken words as the entry's text or an alias writes them. Nothing that was not said is added."""
    names = (entry.text, *entry.aliases)
    text, missed = min((_spelt(name, words.split(), language) for name in names), key=lambda pair: pair[1])
    if missed and (whole := next((name for name in names if words in _readings(name, language)[:1]), None)):
        text = whole  # its words are read together, as those of a date are
    return " ".join("".join(one if one.isprintable() else " " for one in text).split())


def _spelt(name: str, words: list[str], language: str) -> tuple[str, int]:
    """Return the text, and the number of words that no piece of the name accounts for."""
    pieces, text, missed, at, last = _pieces(name, language), "", 0, 0, -2
    while at < len(words):
        fitting = (
            (len(way), number == last + 1, -number)
            for number, piece in enumerate(pieces)
            for way in piece.readings
            if words[at : at + len(way)] == way
        )
        size, follows, number = max(fitting, default=(0, False, 0))
        if not size:
            text, missed, at, last = f"{text} {words[at].rstrip('.')}", missed + 1, at + 1, -2
            continue
        joint = name[pieces[last].end : pieces[-number].start] if follows else " "
        last, at = -number, at + size
        text += (joint if _JOINT.fullmatch(joint) else " ") + name[pieces[last].start : pieces[last].end]
    return text.strip(), missed


def in_case(spelt: str, listed: str, heard: str, shouts: bool) -> str:
    """Return a spelling in the case to write. `listed` is the entry's text, and `shouts` is of the transcript.

    An entry that is all in one case says nothing about case, so the transcript's capitals stay.
    """
    if shouts:
        return spelt.upper()
    had = {word.casefold(): word for word in _LETTERS.findall(heard) if not word.islower()}

    def cased(found: re.Match[str]) -> str:
        word = found[0]
        if listed.isupper():
            return had.get(word.casefold()) or _unshouted(word, spelt, found.start())
        return had.get(word, word) if word.islower() and (listed.islower() or word not in listed) else word

    text = _LETTERS.sub(cased, spelt)
    return text[0].upper() + text[1:] if heard[0].isupper() and text.split()[0].islower() else text


def _unshouted(word: str, text: str, at: int) -> str:
    lower = word.lower()
    if at and text[at - 1].isdigit():
        return lower if word[1:] else word
    if at and lower in UNCAPITALISED and len(lower) > 1:
        return lower
    stem = lower.removesuffix(POSSESSIVE)
    is_spelt_out = " " in "".join(_readings(word[: len(stem)].upper())[:1]) and rarity(stem) == UNLISTED
    if is_spelt_out or _ROMAN.fullmatch(word) or "&" in text[max(0, at - 1) : at + len(word) + 1]:
        return word[: len(stem)].upper() + lower[len(stem) :]
    return re.sub(r"^(?:mc|[od]['’](?=..))?.", lambda found: found[0][:-1].title() + found[0][-1].upper(), lower)
