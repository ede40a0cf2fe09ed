"""The English words for a string of digits, and for letters that stand among digits."""

from itertools import groupby

from phonodex.languages.readings import Choices, penalized

_SMALL = (
    *("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve"),
    *("thirteen", "fourteen", "fifteen", "sixteen", "seventeen", "eighteen", "nineteen"),
)
_TENS = ("", "", "twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety")
_SCALES = ((10**12, "trillion"), (10**9, "billion"), (10**6, "million"), (1000, "thousand"), (100, "hundred"))
_ORDINALS = {
    **{"one": "first", "two": "second", "three": "third", "five": "fifth", "eight": "eighth", "nine": "ninth"},
    "twelve": "twelfth",
}
_MOST_DIGITS = 15


def cardinal(number: int, *, british: bool = False) -> str:
    if number < 20:
        return _SMALL[number]
    if number < 100:
        return _TENS[number // 10] + (f" {_SMALL[number % 10]}" if number % 10 else "")
    size, name = next(scale for scale in _SCALES if scale[0] <= number)
    head, rest = f"{cardinal(number // size, british=british)} {name}", number % size
    return f"{head} {'and ' if british and rest < 100 else ''}{cardinal(rest, british=british)}" if rest else head


def as_ordinal(words: str) -> str:
    head, space, last = words.rpartition(" ")
    return head + space + _ORDINALS.get(last, f"{last[:-1]}ieth" if last.endswith("y") else f"{last}th")


def as_plural(words: str) -> str:
    return f"{words[:-1]}ies" if words.endswith("y") else f"{words}es" if words.endswith("x") else f"{words}s"


def one_by_one(digits: str, zero: str = "zero", *, doubled: bool = False) -> str:
    words = []
    for digit, run in groupby(digits):
        name, count = zero if digit == "0" else _SMALL[int(digit)], len(list(run))
        if doubled and count == 3:
            words += ["triple", name]
        elif doubled:
            words += ["double", name] * (count // 2) + [name] * (count % 2)
        else:
            words += [name] * count
    return " ".join(words)


def spelt(word: str) -> str:
    """Name each letter. The dictionary writes the letter A as "a.", to keep it apart from the article."""
    return " ".join("a." if letter == "a" else letter for letter in word if letter != "'")


def in_pairs(digits: str) -> str:
    """Say digits as years and house numbers are said: "nineteen oh five", "two twenty one", "eight hundred"."""
    odd = len(digits) % 2
    words = [one_by_one(digits[0], "oh")] if odd else []
    for at in range(odd, len(digits), 2):
        pair = digits[at : at + 2]
        if pair == "00" and at and at + 2 == len(digits):
            words.append("hundred")
        else:
            words.append(one_by_one(pair, "oh") if pair[0] == "0" else cardinal(int(pair)))
    return " ".join(words)


def as_digits(digits: str) -> Choices:
    return [
        (one_by_one(digits, "oh"), 0.0),
        (one_by_one(digits), 0.2),
        (one_by_one(digits, "oh", doubled=True), 0.5),
        (one_by_one(digits, doubled=True), 1.2),
    ]


def as_amount(digits: str) -> Choices:
    """Read a number that counts or measures something."""
    if len(digits) > _MOST_DIGITS:
        return as_digits(digits)
    number = int(digits)
    choices = [(cardinal(number), 0.0), (cardinal(number, british=True), 0.3)]
    if number >= 100:
        choices += [(f"a {words[4:]}", cost + 0.6) for words, cost in choices if words.startswith("one ")]
    if 1000 < number < 10_000 and number // 100 % 10:
        hundreds = f"{cardinal(number // 100)} hundred"
        choices.append((f"{hundreds} and {cardinal(number % 100)}", 2.0) if number % 100 else (hundreds, 0.3))
    if 100 < number < 1000:
        choices.append((in_pairs(str(number)), 1.0))
    return choices


def as_label(digits: str) -> Choices:
    """Read a number that may be a year, a house, a model or a code as well as an amount."""
    size = len(digits)
    if digits == "0":
        return [("zero", 0.0), ("oh", 0.7), ("nought", 2.0)]
    if digits[0] == "0":
        unpadded = [(cardinal(int(digits)), 1.0 if size == 2 else 2.0)] if size <= 4 and int(digits) else []
        return as_digits(digits) + unpadded + ([(in_pairs(digits), 1.0)] if size <= 4 else [])
    if size <= 2:
        return [(cardinal(int(digits)), 0.0), *(penalized(as_digits(digits)[:3], 2.0) if size == 2 else [])]
    if digits.endswith("000"):
        return as_amount(digits) + penalized(as_digits(digits), 2.0)
    if size <= 4:
        said_whole = digits.endswith("00") or digits[1:3] == "00"
        pairs = (in_pairs(digits), 0.7 if said_whole else 0.0)
        whole_cost = 0.0 if said_whole else 1.0 if 1100 < int(digits) < 2000 else 0.5
        return [pairs, *penalized(as_amount(digits), whole_cost), *penalized(as_digits(digits), 0.9)]
    whole = penalized(as_amount(digits)[:2], 0.7 if size <= 6 else 2.0) if size <= 9 else []
    return [*as_digits(digits), *whole, (in_pairs(digits), 1.5)]


def as_decimal(whole: str, fraction: str) -> Choices:
    tails = [(one_by_one(fraction), 0.0), (one_by_one(fraction, "oh"), 0.3)]
    if len(fraction) == 2 and fraction[0] != "0":
        tails.append((cardinal(int(fraction)), 1.0))
    if not whole.strip("0"):
        heads = [("zero", 0.0 if whole else 0.7), ("", 0.3 if whole else 0.0), ("oh", 1.2), ("nought", 1.2)]
    else:
        heads = as_amount(whole)
    choices = [(f"{head} point {tail}".lstrip(), one + two) for head, one in heads for tail, two in tails]
    if whole.strip("0"):
        head = heads[0][0]
        if fraction == "5":
            choices.append((f"{head} and a half", 1.5))
        elif not fraction.strip("0"):
            choices.append((head, 1.5))
        elif len(fraction) == 2:
            choices.append((f"{head} {in_pairs(fraction)}", 1.5))
    elif len(fraction) == 2:
        choices.append((in_pairs(fraction), 2.0))
    return choices


def as_fraction(top: int, bottom: int) -> Choices:
    names = {2: ["half"], 4: ["quarter", "fourth"]}.get(bottom, [as_ordinal(cardinal(bottom))])
    choices: Choices = []
    for rank, name in enumerate(names):
        if top == 1:
            article = "an" if name.startswith("e") else "a"
            choices += [(f"{start}{name}", rank + 0.2 * at) for at, start in enumerate(("one ", f"{article} ", ""))]
        else:
            choices += [(f"{cardinal(top)} {name}s", rank), (f"{cardinal(top)} {name}", rank + 0.7)]
    return choices
