"""Text normalisation for a language other than English, driven by the tables in its folder.

A reading's words keep their accents. A letter that is said by its name has a full stop, as in "b.", and an elided word
keeps its apostrophe, as in "l' église". Costs are in nats, and are judgements of how often each form is said.
"""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache
from importlib import import_module
from string import ascii_lowercase
from typing import Any

from phonodex.errors import EntryError
from phonodex.languages.characters import fold, foreign_letter, script_name
from phonodex.languages.phonology import phonology_of
from phonodex.languages.readings import Choices, Reading, best_choices, joined, penalized, ranked, roman_value

LETTERS = frozenset(f"{letter}." for letter in ascii_lowercase)

_LETTER = r"[^\W\d_]"
_DATE = r"\d{1,2}[./-]\d{1,2}[./-]\d{4}|\d{4}-\d\d-\d\d"
_NUMBER = r"[1-9]\d{0,2}(?:\.\d{3})+(?!\d)(?:,\d+)?|\d+(?:[.,]\d+)?"
_ASIDE = re.compile(r"[(\[][^(\[]*?(?:[)\]]|$)")
_SURNAME_FIRST = re.compile(r"([^,\d]+), ?([^,\d]+)")
_VOWEL = re.compile("[aeiouy]")
_MOST_DIGITS = 12  # a longer number is said digit by digit
_WAY_OUT = "Give it an alias in Latin letters, or a pronunciation."


@dataclass(frozen=True, kw_only=True, eq=False)
class Orthography:
    code: str
    abbreviations: Mapping[str, str]  # in lower case with no full stop: the words for each, several between bars
    units: Mapping[str, str]  # the same, for those that are expanded only after a number
    symbols: Mapping[str, str]
    months: tuple[str, ...]
    date: str  # a format with {day}, {month} and {year}
    decimal_mark: str  # the words for it, between bars
    minus: str
    and_a_half: str
    cardinals: tuple[str, ...]  # the rule sets of Unicode CLDR for each form, commonest first
    ordinals: tuple[str, ...]
    ordinal_mark: str  # a regular expression for what follows the digits of an ordinal
    elisions: frozenset[str] = frozenset()  # each with its apostrophe
    other_numbers: Mapping[str, int] = field(default_factory=dict)  # words for numbers that CLDR lacks
    endings: Mapping[str, str] = field(default_factory=dict)  # abbreviations that end a compound

    def readings(self, text: str) -> list[Reading]:
        """Return the likeliest readings, best first, of which the first costs 0. Raise EntryError if there are none."""
        text = _in_latin(text)
        found = best_choices(one for form, cost in _forms(text) for one in penalized(self._read(form), cost) if one[0])
        if not found:
            raise EntryError(f'"{" ".join(text[:40].split())}" has no letters or digits to say. {_WAY_OUT}')
        return [Reading(words, round(cost - found[0][1], 6)) for words, cost in found]

    def spelt_out(self, number: int, rules: str) -> str:
        """Return a number's words. A compound is split, so that all numbers are made of a few words."""
        from unicode_rbnf import FormatOptions

        options = FormatOptions.PRESERVE_SOFT_HYPENS
        text = _engine(self.code).format_number(number, ruleset_names=[rules], options=options).text
        return " ".join(re.findall(f"{_LETTER}+", text.lower()))

    def number_ways(self, number: Decimal) -> list[str]:
        """Return the ways to say a number that has at most one decimal place."""
        whole, tenth = divmod(int(abs(number) * 10), 10)
        ends = [f"{mark} {self._cardinal(tenth)[0][0]}" for mark in self.decimal_mark.split("|")] if tenth else [""]
        ends += [self.and_a_half] * (tenth == 5)
        sign = self.minus * (number < 0)
        return [f"{sign} {words} {end}".strip() for words, _ in self._cardinal(whole) for end in ends]

    def number_words(self, rule_sets: tuple[str, ...]) -> frozenset[str]:
        numbers = (*range(32), *range(40, 100, 10), *range(100, 1001, 100), 1_000_000, 2_000_000)
        return frozenset(word for rules in rule_sets for one in numbers for word in self.spelt_out(one, rules).split())

    def unit_words(self) -> frozenset[str]:
        return frozenset(word for said in self.units.values() for word in said.split("|"))

    def _read(self, text: str) -> Choices:
        heads, after_number = [("", 0.0)], False
        for token in _tokens(self).finditer(text):
            if token["date"]:
                tails = self._date(token["date"])
            elif token["ordinal"]:
                tails = self._ordinal(int(token["ordinal"])) + penalized(self._number(token["ordinal"]), 1.0)
            elif token["number"]:
                tails = self._number(token["number"])
            elif token["word"]:
                tails = self._word(token["word"], after_number, text.isupper(), bool(heads[0][0]))
            else:
                tails = [*ranked(said.split("|"), 0), ("", 1.5)] if (said := self.symbols.get(token[0])) else []
            heads, after_number = best_choices(joined(heads, tails)) if tails else heads, bool(token["number"])
        return heads

    def _word(self, written: str, after_number: bool, in_capitals: bool, follows: bool) -> Choices:
        word = written.lower()
        head, mark, rest = word.partition("'")
        if head + mark in self.elisions:
            tails = self._word(written[len(head) + 1 :], False, in_capitals, False) if rest else [("", 0.0)]
            return joined([(head + mark, 0.0)], tails)
        word = word.removesuffix("'")
        if said := (after_number and self.units.get(word)) or self.abbreviations.get(word):
            literal = [(word, 1.5)] if len(word) > 2 and _VOWEL.search(word) else []
            return [*ranked(said.split("|"), 0), *literal]
        for short, full in self.endings.items():
            word = word.removesuffix(short) + full if word.endswith(short) else word
        letters = " ".join(f"{letter}." for letter in fold(word).replace("'", ""))
        choices = [(word, 0.0)]
        if not _VOWEL.search(fold(word)):
            choices = [(letters, 0.0)]
        elif written.isupper() and len(word) <= 4:
            choices = [(word, 0.0), (letters, 1.5 if in_capitals and len(word) > 3 else 0.3)]
        if follows and set(written) <= set("IVX") and (value := roman_value(written)):
            choices = [*penalized(choices, 0.7), *self._ordinal(value)[:2], *self._number(str(value))[:1]]
        return choices

    def _number(self, digits: str) -> Choices:
        if re.fullmatch(r"[1-9]\d{0,2}(?:\.\d{3})+(?:,\d+)?", digits):
            digits = digits.replace(".", "")
        whole, *fraction = re.split("[.,]", digits)
        if fraction:
            return joined(
                joined(self._number(whole)[:1], ranked(self.decimal_mark.split("|"), 0)), self._number(*fraction)
            )
        one_by_one = " ".join(self._cardinal(int(digit))[0][0] for digit in whole)
        if len(whole) > _MOST_DIGITS:
            return [(one_by_one, 0.0)]
        is_code = whole[0] == "0" or len(whole) > 4
        choices = [(one_by_one, 0.0 if is_code else 1.5)] if len(whole) > 2 or is_code else []
        if whole[0] != "0" or len(whole) == 1:
            choices += self._cardinal(int(whole))
        if len(whole) == 4 and not is_code:
            choices.append((self.spelt_out(int(whole), "spellout-numbering-year"), 0.3))
        if len(whole) > 2 and len(whole) % 2 == 0:
            pairs = (self._number(whole[at : at + 2])[0][0] for at in range(0, len(whole), 2))
            choices.append((" ".join(pairs), 0.7 if is_code else 1.5))
        return best_choices(choices)

    def _cardinal(self, number: int) -> Choices:
        return ranked(list(dict.fromkeys(self.spelt_out(number, rules) for rules in self.cardinals)), 0)

    def _ordinal(self, number: int) -> Choices:
        return ranked(list(dict.fromkeys(self.spelt_out(number, rules) for rules in self.ordinals)), 0)

    def _date(self, written: str) -> Choices:
        parts = re.split("[./-]", written)
        day, month, year = map(int, reversed(parts) if len(parts[0]) == 4 else parts)
        if not (1 <= day <= 31 and 1 <= month <= 12):
            return self._read(" ".join(parts))
        said = self._read(self.date.format(day=day, month=self.months[month - 1], year=year))
        return said + penalized(self._read(f"{day} {month} {year}")[:2], 1.0)


@cache
def orthography_of(code: str) -> Orthography:
    found: Orthography = import_module(f"phonodex.languages.{phonology_of(code).code}.orthography").ORTHOGRAPHY
    return found


@cache
def _engine(code: str) -> Any:
    from unicode_rbnf import RbnfEngine

    return RbnfEngine.for_language(code)


@cache
def _tokens(orthography: Orthography) -> re.Pattern[str]:
    ordinal = rf"(?P<ordinal>[1-9]\d{{0,2}})(?:{orthography.ordinal_mark})"
    return re.compile(rf"(?P<date>{_DATE})|{ordinal}|(?P<number>{_NUMBER})|(?P<word>{_LETTER}+(?:'{_LETTER}+)*'?)|\S")


def _in_latin(text: str) -> str:
    """Return the text with plain marks and digits, and its Latin letters as they are."""
    kept = "".join(one if _is_latin(one) else fold(one) for one in unicodedata.normalize("NFC", text))
    kept = _ASIDE.sub(lambda aside: " " if foreign_letter(fold(aside[0])) else aside[0], kept)
    if letter := foreign_letter(fold(kept)):
        shown = " ".join(text[:40].split())
        raise EntryError(f'"{shown}" has {script_name(letter)} letters ("{letter}"), which cannot be said. {_WAY_OUT}')
    return kept.replace("²", "2").replace("³", "3").replace("İ", "I")


def _is_latin(character: str) -> bool:
    return character in "ºª" or ("À" <= character <= "ſ" and character.isalpha())


def _forms(text: str) -> Iterator[tuple[str, float]]:
    """Yield the text as written, and as people shorten or turn it, with the cost of each."""
    yield text, 0.0
    if (bare := _ASIDE.sub(" ", text)) != text:
        yield bare, 0.5
    if name := _SURNAME_FIRST.fullmatch(bare):
        yield f"{name[2]} {name[1]}", 0.3
