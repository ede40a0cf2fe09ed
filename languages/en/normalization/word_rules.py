"""The readings of a run of letters, given its neighbours: a word, an initialism, an abbreviation or a numeral."""

import re

from phonodex.languages.en import abbreviations as tables
from phonodex.languages.en.dictionary import cmudict_phones
from phonodex.languages.en.normalization.number_rules import counted, is_numbered_street, is_price_scale, read_unit
from phonodex.languages.en.normalization.short_forms import read_region, read_size, read_weekday
from phonodex.languages.en.normalization.tokens import Context, Token
from phonodex.languages.en.numbers import as_label, as_ordinal, cardinal, spelt
from phonodex.languages.readings import Choices, penalized, ranked, roman_value

_LONGEST_INITIALISM = 5  # unless it is in capitals
_VOWEL = re.compile("[aeiouy]")
_WORD_SHAPED = re.compile(
    r"(?:s?[bcfgkp][lr]?|s?[dt][rw]?|s[chklmnqw]|s?ch[lr]?|[cgkprstwz]h|thr|[gk][nw]|wr|ts|[hjlmnqrsvwxz])?"
    r"[aeiouy]+(?:[^aeiouy]{1,3}[aeiouy]+)*"
    r"(?:[lmnrw]?(?:[cgst]h|ck|[^aeiouy])|([^aeiouy])\1|s[kpt]|[cfpx]t|ght|tch|tz)?s?"
)
_SMALL_NUMERALS = {
    tens + ones
    for tens in ("", "x", "xx", "xxx")
    for ones in ["", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"]
}
_NEEDS_RULES = frozenset().union(
    tables.BEFORE_A_NAME, tables.AFTER_A_NAME, tables.ANYWHERE, tables.COMPASS, tables.COMPANY_ENDINGS, _SMALL_NUMERALS
)
_NEEDS_RULES |= tables.SEQUELS | {f"{note}b{minor}" for note in "abcdefg" for minor in ("", "m")}
_NEEDS_RULES |= {*tables.WEEKDAYS, *tables.BATTERIES, *tables.SIZES}
_NUMBER_WORDS = frozenset(map(cardinal, range(1, 13)))
_NEVER = 9.0  # a cost outside every beam


def is_plain(word: str) -> bool:
    """Tell whether a lower-case word among other words has itself as its only reading."""
    return word not in _NEEDS_RULES and (len(word) > _LONGEST_INITIALISM or _word_shaped(word))


def read_word(token: Token, context: Context) -> Choices:
    if is_price_scale(token):
        return [("", 0.0)]
    literal = _literal(token, context)
    # Each rule gives its readings a cost above or, where it is sure, below that of the letters as they stand.
    found = literal + _beside_number(token, context) + _roman(token) + _road(token) + _note(token) + _battery(token)
    short = read_region(token, context) + read_size(token, context) + read_weekday(token)
    found += short
    if not any(cost < 0 for _, cost in short):  # "Hartford, CT" is no court, and "Size S" is not south
        found += _abbreviation(token, context) + _compass(token, context)
    if _numbers_a_sequel(token):
        found.append(("", min(cost for _, cost in found) + 1.0))
    return found + _left_out(token)


def _word_shaped(word: str) -> bool:
    return _WORD_SHAPED.fullmatch(word.replace("'", "")) is not None


def _literal(token: Token, context: Context) -> Choices:
    word = token.key
    if token.is_letter:
        article = token.gap_after.isspace() and token.next.kind and token.gap_before.isspace()
        article = article and not (token.text == "A" and token.previous.key in ("double", "triple"))
        return [(word if article or (token.text == "a" and not _in_code(token)) else spelt(word), 0.0)]
    if word in tables.UNSAID_UNITS and read_unit(token):
        return [(spelt(word), 0.0)]
    if plural := re.fullmatch(r"([A-Z]{2,})(?:'[sS]|s)", token.text):
        variants = _capitals(plural[1].lower(), token, context)
        return [(f"{words}'s" if " " in words else word, cost) for words, cost in variants]
    if token.text.isupper() and "'" not in word:
        return _capitals(word, token, context)
    if len(word) <= 2 and _in_code(token):
        return [(spelt(word), 0.0), *([(word, 0.5)] if _VOWEL.search(word) else [])]
    if len(word) > _LONGEST_INITIALISM or _word_shaped(word) or "'" in word:
        return [(word, 0.0)]
    if word in tables.AFTER_A_NAME or word in tables.BEFORE_A_NAME or word in tables.ANYWHERE:
        # The dictionary would expand these whatever their place.
        return [(word if _VOWEL.search(word) else spelt(word), 0.0)]
    if cmudict_phones(word):
        return [(word, 0.0)]
    if not _VOWEL.search(word):
        return [(spelt(word), 0.0)]
    return [(word, 0.0), (spelt(word), 1.0)] if len(word) <= 4 and token.text.islower() else [(word, 0.0)]


def _in_code(token: Token) -> bool:
    """Tell whether the letters touch a digit or an ampersand, as in "SW1A" and "AT&T"."""
    sides = ((token.previous, token.gap_before), (token.next, token.gap_after))
    return any(not gap and (other.is_number or other.text == "&") for other, gap in sides)


def _capitals(word: str, token: Token, context: Context) -> Choices:
    """Read an acronym, an initialism, or just a word from a system that writes everything in capitals."""
    letters, known, size = spelt(word), cmudict_phones(word), len(word)
    if known and known[0] == " ".join(cmudict_phones(letter)[0] for letter in letters.split()):
        return [(letters, 0.0), *([(word, 0.0)] if len(known) > 1 and _VOWEL.search(word) else [])]
    if not _VOWEL.search(word):
        return [(letters, 0.0), *([(word, 1.0)] if size > 3 or (known and word not in _NEEDS_RULES) else [])]
    if size <= 3 and (_in_code(token) or not token.gap_before):
        spelling_cost = -1.0
    elif size <= 4 and word[0] in "kw" and (token.next.key in ("fm", "am", "tv") or _is_frequency(token.next)):
        spelling_cost = 0.5 if known and size == 4 else -1.0  # call letters
    elif known:
        spelling_cost = {2: 0.3, 3: 0.7, 4: 2.5}.get(size, _NEVER) + 1.5 * context.all_capitals
    elif _word_shaped(word):
        spelling_cost = {2: -1.0, 3: -0.7, 4: 0.5, 5: 2.0}.get(size, _NEVER) + 0.7 * context.all_capitals
    else:
        spelling_cost = {2: -2.0, 3: -2.0, 4: -1.5, 5: -0.5, 6: 1.5}.get(size, _NEVER) + 0.7 * context.all_capitals
    choices = [(word, max(0.0, -spelling_cost)), (letters, max(0.0, spelling_cost))]
    if size > 2 and re.search("(?<!a)aa(?!a)", word) and spelling_cost <= 0:  # as in "NCAA"
        choices.append((letters.replace("a. a.", "double a."), 0.3))
    if size <= _LONGEST_INITIALISM and word not in tables.BATTERIES and (run := re.search(r"(.)\1\1", word)):
        parts = (spelt(word[: run.start()]), "triple", spelt(run[1] + word[run.end() :]))
        choices.append((" ".join(parts).strip(), 0.5))
    if size > 3 and not known and not _word_shaped(word) and _word_shaped(word[1:]):
        choices.append((f"{spelt(word[0])} {word[1:]}", 1.0 if size == 4 else _NEVER))  # as in "JPEG"
    return choices


def _battery(token: Token) -> Choices:
    """Read "AA" as "double A". In small letters and alone, it is a word."""
    among_others = token.previous.kind or token.next.kind
    return ranked(tables.BATTERIES.get(token.key, []), 0.3) if token.text.isupper() or among_others else []


def _is_frequency(token: Token) -> bool:
    return re.fullmatch(r"(?:[89]\d|10\d)\.\d", token.text) is not None or token.next.key in ("fm", "am")


def _beside_number(token: Token, context: Context) -> Choices:
    key, previous, following = token.key, token.previous, token.next
    if previous.text == "°" and key in tables.TEMPERATURES:
        return [*ranked(tables.TEMPERATURES[key], -0.7), ("", 0.5)]
    if key == "x" and following.is_amount and (previous.is_amount or previous.key in tables.UNITS):
        return [("by", -1.0), ("times", 0.0)]
    if key in ("am", "pm") and previous.is_number:
        return [(spelt(key), -2.0)]
    choices: Choices = []
    inside_code = token.is_letter and not token.gap_after and following.is_number
    if not inside_code and not (context.address and token.is_letter):
        doubtful = (token.text.isupper() and token.is_letter) or (key in tables.ALSO_WORDS and bool(token.gap_before))
        bottle = key == "l" and (previous.kind == "decimal" or previous.text in ("1", "2", "3", "5"))
        cost = -0.3 if doubtful and bottle else 0.7 if doubtful or key in ("a", "k", "s", "t") else -1.2
        choices += penalized(read_unit(token), cost)
    if previous.is_amount and (unit := re.sub("(?<=h)es$|s$", "", key)) in tables.FULL_UNITS:
        choices += [(words, 0.4) for words, _ in counted(unit, previous)]
    if following.is_number and key in tables.BEFORE_A_NUMBER and (token.gap_after or key == "v" or len(key) > 1):
        marked = key == "no" or "." in token.gap_after or context.address
        doubtful = token.is_letter or (key in tables.ALSO_WORDS and not marked)
        choices += ranked(tables.BEFORE_A_NUMBER[key], 0.5 if doubtful else -2.0)
    if key in tables.MONTH_NAMES and (following.is_number or previous.is_number):
        choices += ranked(tables.MONTH_NAMES[key], -1.0)
    return choices


def _abbreviation(token: Token, context: Context) -> Choices:
    key, previous, following = token.key, token.previous, token.next
    if key == "v" and previous.kind == following.kind == "word" and not following.is_letter and token.gap_after:
        return [("versus", 0.0 if token.text == "v" else 1.5)]
    if key == "n" and previous.kind == following.kind == "word" and ("'" in token.gap_before + token.gap_after):
        return [("'n", -2.0), ("and", -1.5)]
    if _in_code(token) or (key == "fm" and (token.text.isupper() or previous.is_number)):
        return []
    dotted = token.gap_after.startswith(".")
    cost = -3.0
    if key in tables.ALSO_WORDS and not dotted:
        cost = -1.0 if key in tables.STREETS else _NEVER if token.text.islower() else 1.5
    elif token.text.isupper() and not (context.all_capitals or dotted):
        cost = 0.5  # "CT" in "Hartford CT"
    elif _word_shaped(key):
        cost = -1.0
    choices = ranked(tables.ANYWHERE.get(key, []), cost + 2.0 * bool(previous.is_amount and key in tables.UNITS))
    if _is_avenue_first(token):
        return [("avenue", -2.0)]

    name_follows = following.kind == "word" and token.gap_after.strip(" ._") in ("", "-")
    name_follows &= following.key not in tables.COMPASS and following.key not in tables.BEFORE_A_NUMBER
    name_follows &= key != "st" or following.key not in tables.LINKS
    name_precedes = bool(previous.kind) and previous.key not in tables.LINKS
    name_precedes &= "," not in token.gap_before or key in tables.NAME_ENDINGS
    before = tables.BEFORE_A_NAME.get(key, []) if following.kind == "word" or following.text == "&" else []
    after = tables.AFTER_A_NAME.get(key, []) if previous.kind and (key != "is" or dotted) else []
    if before and after:
        # "Bury St Edmunds" and "Main St Station" look alike, so between two names both readings stay.
        surely_after = not name_follows or previous.kind == "ordinal" or is_numbered_street(token)
        surely_before = not surely_after and (not name_precedes or previous.is_number)
        before_cost = 3.5 if surely_after else 0.0
        after_cost = 3.5 if surely_before else 0.0 if surely_after else 0.3
        return choices + ranked(before, cost + before_cost) + ranked(after, cost + after_cost)
    if not (before or after or following.kind or previous.kind):
        alone = tables.BEFORE_A_NAME.get(key, []) + tables.AFTER_A_NAME.get(key, [])
        return choices + ranked(alone, max(cost, 1.0 if _VOWEL.search(key) else -1.0))
    return choices + ranked(before or after, cost + 2.0 * bool(previous.is_amount and key in tables.UNITS))


def _is_avenue_first(token: Token) -> bool:
    """Tell whether an avenue's name comes after the token, as in "Ave N" and "Ave of the Americas"."""
    starts = token.previous.kind in ("", "symbol") or token.previous.key in tables.LINKS or token.gap_before.strip()
    named = token.next.is_letter or token.next.is_number or token.next.key in ("of", "de", "del", "des", "du")
    return token.key in ("av", "ave", "avenue") and named and bool(starts or token.previous.key in tables.STREETS)


def _road(token: Token) -> Choices:
    numbered = token.next.kind == "integer" and len(token.next.text) <= 4 and token.gap_after in ("", " ", "-")
    if token.key not in tables.ROADS or not numbered or not token.text.isupper() or not token.gap_before:
        return []
    return ranked(tables.ROADS[token.key], 0.3 if token.gap_after == "-" else 1.0)


def _note(token: Token) -> Choices:
    """Read a flat that is written with the letter b."""
    note = re.fullmatch("([A-G])b(m?)", token.text)
    if not note or token.previous.is_amount:
        return []
    musical = token.previous.key == "in" or token.next.key in tables.AFTER_A_NOTE
    if not musical and _VOWEL.search(token.key):
        return []
    return [(f"{spelt(note[1].lower())} flat{' minor' * len(note[2])}", -2.0 if musical else 0.7)]


def _numbers_a_sequel(token: Token) -> bool:
    number = token.next.kind == "integer" or token.next.key in _NUMBER_WORDS or token.next.key in _SMALL_NUMERALS
    return token.key in tables.SEQUELS and bool(token.previous.kind and token.next.kind) and number


def _compass(token: Token, context: Context) -> Choices:
    if _is_avenue_first(token.previous):
        return []
    if token.key not in tables.COMPASS or not (token.previous.kind or token.next.kind):
        return []
    among_initials = token.previous.is_letter or token.next.is_letter
    if (among_initials and not context.address) or not token.gap_after or token.gap_after == "-":
        return []
    if context.address or token.previous.is_number or token.previous.text == "°":
        return ranked(tables.COMPASS[token.key], -1.0 if token.gap_before else 1.0)
    at_an_end = not token.previous.kind or not token.next.kind
    return ranked(tables.COMPASS[token.key], 1.0) if at_an_end and token.text.isupper() else []


def _roman(token: Token) -> Choices:
    numeral, _, ending = token.key.partition("'")
    value = roman_value(numeral.upper())
    if not value or ending not in ("", "s") or _in_code(token) or _is_avenue_first(token.previous):
        return []
    previous, capitals = token.previous, token.text[: len(numeral)].isupper()
    numbered, ruler = previous.key in tables.COUNTED, previous.key in tables.RULERS
    small = numeral in _SMALL_NUMERALS
    if len(numeral) == 1:
        initial = token.gap_after.startswith(".") and token.next.kind == "word"
        if not small or previous.kind != "word" or previous.is_letter:
            return []
        if numbered or ruler:
            cost = 1.0 if initial else -1.5
        elif capitals and token.next.kind != "word":
            cost = 0.0 if numeral == "v" else 0.5
        else:
            return []
    elif small and (numbered or ruler or numeral not in ("vi", "xi", "xx", "xxx")):
        cost = -2.5 if previous.kind or capitals else -0.5
    elif capitals and (numbered or (len(numeral) > 3 and not cmudict_phones(numeral))):
        cost = -2.0
    elif capitals and (small or len(numeral) > 2):
        cost = -0.5 if small else 1.5
    else:
        return []
    choices = [(cardinal(value), 1.0 if ruler else 0.0)] if value < 100 else as_label(str(value))[:3]
    if small and not numbered:
        nth = as_ordinal(cardinal(value))
        choices.append((f"the {nth}", 0.0 if ruler else 0.7) if previous.kind == "word" else (nth, 0.7))
    return [(f"{words}'s" if ending else words, cost + own) for words, own in choices]


def _left_out(token: Token) -> Choices:
    """Offer silence for a middle initial or a company's legal form, which people skip."""
    if token.previous.kind != "word":
        return []
    if token.key in tables.COMPANY_ENDINGS and not token.next.kind:
        return [("", -2.0 if token.key == "ltd" else 0.3)]
    between_names = len(token.previous.text) > 1 and token.next.kind == "word" and len(token.next.text) > 1
    initial = token.is_letter and token.text.isupper() and token.gap_after.startswith(".")
    return [("", 1.5)] if initial and between_names else []
