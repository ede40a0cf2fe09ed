"""Written to spoken: the usual ways to read a text aloud.

Costs are in nats. They are judgements of how often each form is said, not estimates from data.
"""

import math
import re
from collections.abc import Iterator

from phonodex.errors import EntryError
from phonodex.languages.characters import fold, foreign_letter, script_name
from phonodex.languages.en.abbreviations import (
    ACCENTED_SOUNDS,
    DAY_RANGE,
    DOMAINS,
    EDITIONS,
    NAME_ENDINGS,
    REGIONS,
    WEEKDAYS,
)
from phonodex.languages.en.normalization.number_rules import is_rate, read_number, read_symbol
from phonodex.languages.en.normalization.postcodes import read_postcode
from phonodex.languages.en.normalization.rewritings import rewritings
from phonodex.languages.en.normalization.tokens import Context, Token, tokenize
from phonodex.languages.en.normalization.word_rules import is_plain, read_word
from phonodex.languages.readings import MAX_READINGS, Choices, Reading, best_choices, penalized

_PLAIN_WORD = r"[A-Z]?[a-z]+(?:'[a-z]+)*"
_PLAIN_TEXT = re.compile(f"{_PLAIN_WORD}(?:[ -]{_PLAIN_WORD})*")
_BRACKETED = r"[(\[{][^(\[{]*?(?:[)\]}]+|$)"
_BRACKETS = re.compile(_BRACKETED)
_LAST_BRACKETS = re.compile(rf"{_BRACKETED}\s*$")
_ASIDES = re.compile(rf"{_BRACKETED}|\s[-/|]\s[^-/|(\[]*")
_TAIL = re.compile(r"\s(?:[-|/]|feat\.|ft\.|featuring)\s.*", re.IGNORECASE | re.DOTALL)
_DOTTED_ACRONYM = re.compile(r"\b[A-Z](?:[.*][A-Z]){3,}\b")
_ENTITY = re.compile(r"&(?:[A-Za-z]{2,8}\d{0,2}|#\d{2,6}|#[Xx][\dA-Fa-f]{2,5});")
_LETTERS = re.compile(r"[^\W\d_²³]+")
_NAME = r"[A-Za-z][A-Za-z'.-]*(?: [A-Za-z][A-Za-z'.-]*){0,3}"
_SURNAME_FIRST = re.compile(rf"({_NAME}), ?({_NAME})(?:, ?([A-Za-z.]+))?")
_WAY_OUT = "Give it an alias in Latin letters, or a pronunciation."


def readings(text: str) -> list[Reading]:
    """Return the likeliest readings, best first, of which the first costs 0. Raise EntryError if there are none."""
    if _PLAIN_TEXT.fullmatch(text):
        words = text.lower().replace("-", " ")
        if all(map(is_plain, words.split())):
            return [Reading(words, 0.0)]
    return readings_by_rule(text)


def readings_by_rule(text: str) -> list[Reading]:
    """Return what `readings` does, without its short cut for plain words."""
    by_form = [found for form, cost in _forms(text).items() if (found := penalized(_read(form), cost))]
    if not by_form:
        raise EntryError(f"{_quoted(text)} has no letters or digits to say. {_WAY_OUT}")
    # Each form keeps its best reading, however many ways there are to say the numbers of another.
    firsts = dict(best_choices(found[0] for found in by_form))
    others = [
        choice for choice in best_choices(choice for found in by_form for choice in found) if choice[0] not in firsts
    ]
    kept = best_choices([*firsts.items(), *others[: MAX_READINGS - len(firsts)]])
    return [Reading(words, round(cost - kept[0][1], 6)) for words, cost in kept]


def _quoted(text: str) -> str:
    shown = "".join(c if c.isprintable() else " " for c in text[:40])
    return f'"{shown}{"..." if len(text) > 40 else ""}"'


def _forms(text: str) -> dict[str, float]:
    """Return the text as written, and as people shorten or turn it, with the cost of each."""
    text = _without_entities(text)
    plain = _sayable_part(fold(text))
    if letter := foreign_letter(plain):
        raise EntryError(
            f'{_quoted(text)} has {script_name(letter)} letters ("{letter}"), which cannot be said. {_WAY_OUT}'
        )
    forms: dict[str, float] = {}
    for spelling, accent_cost in {_sayable_part(fold(text, by_sound)): 1.0, plain: 0.0}.items():
        for form, cost in _rearranged(spelling):
            for rewritten, own in ((form, 0.0), *rewritings(form)):
                forms[rewritten] = min(cost + own + accent_cost, forms.get(rewritten, math.inf))
    return forms


def by_sound(letter: str, following: str) -> str | None:
    """Respell an accented letter as an English speaker who knows its sound would, for `fold`."""
    return "ay" if letter == "é" and not following.isalpha() else ACCENTED_SOUNDS.get(letter)


def _without_entities(text: str) -> str:
    """Decode "&amp;" and "&#8217;", which web shops leave in their exports."""
    if "&" not in text or ";" not in text:
        return text
    from html import unescape

    return _ENTITY.sub(lambda entity: unescape(entity[0]), text)


def _sayable_part(folded: str) -> str:
    """Drop what is in another script, as in "Tokyo (東京)" and "王伟 Wang Wei", provided that a name is left."""
    if foreign_letter(folded):
        shortened = _ASIDES.sub(lambda aside: " " if foreign_letter(aside[0]) else aside[0], folded)
        if re.search("[A-Za-z]", _ASIDES.split(folded)[0]):
            folded = shortened
    if foreign_letter(folded):
        latin = _LETTERS.sub(lambda word: _latin_part(word[0]), folded)
        names = re.findall("[A-Za-z][a-z]+|[A-Z]{3,}", latin)
        if names and EDITIONS.isdisjoint(map(str.lower, names)):
            folded = latin.strip(" ,-/|")
    return " ".join(folded.split())


def _latin_part(word: str) -> str:
    """Return the Latin letters that Chinese or Japanese joins to a word. In a script with capitals, none are kept."""
    letter = foreign_letter(word)
    return " " if letter.lower() != letter.upper() else re.sub("[^A-Za-z]", " ", word)


def _rearranged(text: str) -> Iterator[tuple[str, float]]:
    yield text, 0.0
    yield _DOTTED_ACRONYM.sub(lambda letters: re.sub("[.*]", "", letters[0]), text), 0.7
    # Shorter forms cost something, so that "Help" is found before "Help (Remastered)".
    bare = " ".join(_BRACKETS.sub(" ", text).split())
    if re.search("[A-Za-z0-9]", bare):
        yield bare, 0.5
        yield _LAST_BRACKETS.sub("", text).strip(), 0.7
        yield _TAIL.sub("", bare), 1.2
    name = _SURNAME_FIRST.fullmatch(bare)
    is_place = name and name[2].isupper() and name[2].lower() in REGIONS and not name[1].isupper()
    if name and not is_place and not _is_name_ending(name[2]) and (name[3] is None or _is_name_ending(name[3])):
        forenames, _, last = name[2].rpartition(" ")
        turned = (forenames, name[1], last) if _is_name_ending(last) else (name[2], name[1], name[3] or "")
        yield " ".join(turned).strip(), 0.3


def _is_name_ending(word: str) -> bool:
    return word.replace(".", "").lower() in NAME_ENDINGS


def _read(form: str) -> Choices:
    tokens = tokenize(form)
    context = Context.of(tokens)
    heads = [("", 0.0)]
    for token in tokens:
        for choices in (_read_gap(token), _read_token(token, context)):
            if choices:
                tails = best_choices(choices)
                least = tails[0][1]
                heads = best_choices(
                    (f"{head} {tail}".strip(), one + two - least) for head, one in heads for tail, two in tails
                )
    # Marks that are mostly silent, like "*", are not enough to say a text by.
    return [choice for choice in heads if choice[0]] if heads[0][0] else []


def _read_token(token: Token, context: Context) -> Choices:
    if token.kind == "word":
        return read_word(token, context)
    if token.kind == "postcode":
        return read_postcode(token.text)
    return read_symbol(token) if token.kind == "symbol" else read_number(token)


def _read_gap(token: Token) -> Choices:
    """Read the marks between two tokens, where they may be spoken."""
    gap, previous = token.gap_before, token.previous
    if gap == "." and token.key in DOMAINS and not previous.is_letter:
        return [("dot", 0.0), ("", 1.5)]
    if gap in ("-", ":") and previous.is_amount and token.is_amount:
        return [("", 0.0), ("to", 0.7), *([("dash", 2.0)] if gap == "-" else [])]
    if gap.strip(" .") == "-" and previous.key in WEEKDAYS and token.key in WEEKDAYS:
        return DAY_RANGE
    if is_rate(token):
        return [("per", 0.0), ("", 1.0), *([("in", 1.0)] if token.is_amount else [])]
    if gap == "/":
        return [("", 0.0), ("slash", 2.0)]
    return []
