"""Written to spoken: the usual ways to read a text aloud.

Costs are in nats. They are judgements of how often each form is said, not estimates from data.
"""

import math
import re
from collections.abc import Iterable, Iterator
from operator import itemgetter
from typing import NamedTuple

from phonodex.errors import EntryError
from phonodex.languages.en.abbreviations import DAY_RANGE, DOMAINS, EDITIONS, NAME_ENDINGS, REGIONS, WEEKDAYS
from phonodex.lexicon.spoken.characters import fold, foreign_letter, script_name
from phonodex.lexicon.spoken.number_rules import is_rate, read_number, read_symbol
from phonodex.lexicon.spoken.numbers import Choices, dearer
from phonodex.lexicon.spoken.rewritings import rewritings
from phonodex.lexicon.spoken.tokens import Setting, Token, tokenize
from phonodex.lexicon.spoken.word_rules import is_plain, read_word

MAX_READINGS = 12
READING_BEAM = 2.9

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


class Reading(NamedTuple):
    """Lower-case words between single spaces. A letter is said by its name, and the letter A is written "a."."""

    words: str
    cost: float


def readings(text: str) -> list[Reading]:
    """The likeliest readings, best first; the first costs 0. Raises EntryError if there are none."""
    if _PLAIN_TEXT.fullmatch(text):
        words = text.lower().replace("-", " ")
        if all(map(is_plain, words.split())):
            return [Reading(words, 0.0)]
    return readings_by_rule(text)


def readings_by_rule(text: str) -> list[Reading]:
    """The same as `readings`, without its short cut for plain words."""
    by_form = [found for form, cost in _forms(text).items() if (found := dearer(_read(form), cost))]
    if not by_form:
        raise EntryError(f"{_quoted(text)} has no letters or digits to say. {_WAY_OUT}")
    # Each form keeps its best reading, however many ways there are to say the numbers of another.
    firsts = dict(_best(found[0] for found in by_form))
    others = [choice for choice in _best(choice for found in by_form for choice in found) if choice[0] not in firsts]
    kept = _best([*firsts.items(), *others[: MAX_READINGS - len(firsts)]])
    return [Reading(words, round(cost - kept[0][1], 6)) for words, cost in kept]


def _quoted(text: str) -> str:
    shown = "".join(c if c.isprintable() else " " for c in text[:40])
    return f'"{shown}{"..." if len(text) > 40 else ""}"'


def _forms(text: str) -> dict[str, float]:
    """The text as written, and as people shorten or turn it, with the cost of each."""
    text = _without_entities(text)
    plain = _sayable_part(fold(text))
    if letter := foreign_letter(plain):
        raise EntryError(
            f'{_quoted(text)} has {script_name(letter)} letters ("{letter}"), which cannot be said. {_WAY_OUT}'
        )
    forms: dict[str, float] = {}
    for spelling, accent_cost in {_sayable_part(fold(text, sounded=True)): 1.0, plain: 0.0}.items():
        for form, cost in _rearranged(spelling):
            for rewritten, own in ((form, 0.0), *rewritings(form)):
                forms[rewritten] = min(cost + own + accent_cost, forms.get(rewritten, math.inf))
    return forms


def _without_entities(text: str) -> str:
    """Decode "&amp;" and "&#8217;", which web shops leave in their exports."""
    if "&" not in text or ";" not in text:
        return text
    from html import unescape

    return _ENTITY.sub(lambda entity: unescape(entity[0]), text)


def _sayable_part(folded: str) -> str:
    """Without what is in another script, as in "Tokyo (東京)" and "王伟 Wang Wei", provided that a name is left."""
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
    """Chinese and Japanese put no space before a Latin word. In a script with capitals, the word is one."""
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
    setting = Setting.of(tokens)
    heads = [("", 0.0)]
    for token in tokens:
        for choices in (_read_gap(token), _read_token(token, setting)):
            if choices:
                tails = _best(choices)
                least = tails[0][1]
                heads = _best(
                    (f"{head} {tail}".strip(), one + two - least) for head, one in heads for tail, two in tails
                )
    # Marks that are mostly silent, like "*", are not enough to say a text by.
    return [choice for choice in heads if choice[0]] if heads[0][0] else []


def _read_token(token: Token, setting: Setting) -> Choices:
    if token.kind == "word":
        return read_word(token, setting)
    return read_symbol(token) if token.kind == "symbol" else read_number(token)


def _read_gap(token: Token) -> Choices:
    """The marks between two tokens, where they may be spoken."""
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


def _best(choices: Iterable[tuple[str, float]]) -> Choices:
    """The distinct choices within the beam, cheapest first."""
    ranked = sorted(choices, key=itemgetter(1))
    kept: dict[str, float] = {}
    for words, cost in ranked:
        if cost > ranked[0][1] + READING_BEAM or len(kept) == MAX_READINGS:
            break
        kept.setdefault(words, cost)
    return list(kept.items())
