"""Cut folded text into words, numbers and symbols that know their neighbours."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from phonodex.languages.en.abbreviations import CLOTHING, COMPASS, CURRENCIES, STREETS, SYMBOLS, UNITS
from phonodex.languages.en.dictionary import in_dictionary
from phonodex.languages.en.normalization.postcodes import POSTCODE, is_postcode

_WHOLE = r"(?:[1-9]\d{0,2}(?:,\d{3})+(?!\d)|\d+)"
_TOKEN = re.compile(
    rf"""
      (?P<date>      \b[12]\d{{3}}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])\b )
    | (?P<telephone> \b(?:(?:1[- ])?\d{{3}}(?:[-. ]|\)\ ?)\d{{3}}[-. ]\d{{4}}
                      | (?<=\+)\d{{1,3}}(?:[-. ]\d{{1,8}}){{2,5}}
                      | \d{{3}}-\d{{4}} | 0\d{{1,4}}(?:[- ]\d{{2,6}}){{2,4}})\b )
    | (?P<time>      \b[012]?\d:[0-5]\d(?![\d:]) )
    | (?P<ordinal>   {_WHOLE}(?:st|nd|rd|th|ST|ND|RD|TH)(?![a-z]) )
    | (?P<decade>    \d{{1,3}}0'?[sS]\b )
    | (?P<fraction>  (?<![\d/])[1-9]\d?/[1-9]\d?(?![\d/]) )
    | (?P<version>   \d+(?:\.\d+){{2,}} )
    | (?P<decimal>   (?:{_WHOLE}|(?<![\w.]))\.\d+ | (?<![\d,])\d+,\d\d?(?![\d,]) )
    | (?P<integer>   {_WHOLE} )
    | (?P<word>      [A-Za-z]+(?:'[A-Za-z]+)* )
    | (?P<symbol>    [{re.escape("".join([*SYMBOLS, *CURRENCIES]))}] )
    """,
    re.VERBOSE | re.ASCII,
)
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z](?!s\b)[a-z])")
_SURNAME = re.compile(r"(?:Mc|Mac|Fitz|D[aeiu]|L[ae])[A-Z][a-z']{2,}|Ma?c[A-Z']{3,}")


def _with_i(found: re.Match[str]) -> str:
    """Put back the i that "!" stands for in "Wh!te" and "P!NK", but not in "Wham!" or "Yahoo!mail"."""
    written = found[0]
    inner = written.rstrip("!")
    parts = inner.split("!")
    letter = "I" if written.isupper() and len(inner) > 1 else "i"
    if len(parts) == 1:  # "Nikk!" ends in a letter only if it is no word without one
        is_name = len(inner) > 3 and not in_dictionary(inner.lower()) and in_dictionary(f"{inner.lower()}i")
        return inner + letter if is_name and written == f"{inner}!" else written
    word = letter.join(parts)
    new_word = letter == "i" and any(part[:1].isupper() for part in parts[1:])
    apart = not all(parts) or all(len(part) > 2 and in_dictionary(part.lower()) for part in parts)
    return written if new_word or (apart and not in_dictionary(word.lower())) else word + written[len(inner) :]


_STYLISED: list[tuple[re.Pattern[str], str | Callable[[re.Match[str]], str]]] = [
    (re.compile(r"(?<=[a-z])\$(?=[a-z])"), "s"),
    (re.compile(r"(?<=[A-Z])\$(?=[A-Z])"), "S"),
    (re.compile(r"(?<![\w$])\$(?=[a-z]{2})|(?<=[a-z]{2})\$(?![\w$]| ?\d)"), "s"),
    (re.compile(r"(?<![\w$])\$(?=[A-Z]{4})|(?<=\bM)\$(?= [A-Za-z])|(?<=[A-Z]{4})\$(?![\w$]| ?\d)"), "S"),
    (re.compile(r"(?<![A-Za-z!])[A-Za-z]*+![A-Za-z!]*"), _with_i),
    (re.compile(r"\b[Ww]/[Oo]\b"), "without"),
    (re.compile(r"\b[Ww]/(?= |[a-z]{2})"), "with "),
    (re.compile(r"\b[Oo]/[Ss]\b(?= [A-Za-z\d])"), "outside"),
    (re.compile(r"\b([NSEW])[-/ ]?bound\b"), lambda bound: COMPASS[bound[1].lower()][0] + "bound"),
    (re.compile(r"(?<=[a-z] )P ?[&+] ?R\b"), "park and ride"),
    (re.compile(r"\bInd\.? Est\b\.?", re.IGNORECASE), "industrial estate"),
    (re.compile(r"(?<=\d) ?km/h\b", re.IGNORECASE), " kph"),
    (re.compile(r"\bsq\.? ?(ft|m)\b", re.IGNORECASE), r"sq\1"),
    (re.compile(r"(?<=\d) ?(ft|m)²"), r" sq\1"),
    (re.compile(r"\bfl\.? ?oz\b", re.IGNORECASE), "floz"),
]


@dataclass(slots=True, eq=False)
class Token:
    kind: str  # a group of _TOKEN, "postcode", or empty beyond the ends of the text
    text: str
    gap_before: str = " "  # the spaces and unspoken marks on each side
    gap_after: str = " "
    key: str = field(init=False)
    previous: "Token" = field(init=False, repr=False)
    next: "Token" = field(init=False, repr=False)

    def __post_init__(self) -> None:
        self.key = self.text.lower()
        self.previous = self.next = self

    @property
    def is_number(self) -> bool:
        return self.kind not in ("", "word", "symbol", "postcode")

    @property
    def is_amount(self) -> bool:
        return self.kind in ("integer", "decimal", "fraction")

    @property
    def is_letter(self) -> bool:
        return self.kind == "word" and len(self.text) == 1


@dataclass(frozen=True, slots=True)
class Context:
    """A context is what the whole text says about how to read each of its tokens."""

    all_capitals: bool  # several words, all in capitals, so capitals do not mark an initialism
    address: bool
    clothing: bool

    @classmethod
    def of(cls, tokens: list[Token]) -> "Context":
        words = [token.text for token in tokens if token.kind == "word" and len(token.text) > 1]
        return cls(
            all_capitals=len(words) > 1 and all(word.isupper() for word in words),
            address=any(token.key in STREETS for token in tokens[1:]),
            clothing=any(token.key in CLOTHING for token in tokens),
        )


def tokenize(folded: str) -> list[Token]:
    for pattern, replacement in _STYLISED:
        folded = pattern.sub(replacement, folded)
    tokens, end = [Token("", "")], 0
    for kind, match in _matches(folded):
        gap, end = folded[end : match.start()], match.end()
        for piece in _humps(match[0], tokens[-1]) if kind == "word" else [match[0]]:
            _append(tokens, Token(kind, piece, gap))
            gap = ""
    _append(tokens, Token("", "", folded[end:] + " "))
    tokens[1].gap_before = " " + tokens[1].gap_before
    return tokens[1:-1]


def _matches(folded: str) -> Iterator[tuple[str, re.Match[str]]]:
    """Yield each token's kind and match. Postcodes are found first, since their parts look like other tokens."""
    start = 0
    for postcode in (*filter(is_postcode, POSTCODE.finditer(folded)), None):
        for match in _TOKEN.finditer(folded, start, postcode.start() if postcode else len(folded)):
            yield match.lastgroup or "", match
        if postcode:
            yield "postcode", postcode
            start = postcode.end()


def _append(tokens: list[Token], token: Token) -> None:
    token.previous, tokens[-1].next, tokens[-1].gap_after = tokens[-1], token, token.gap_before
    tokens.append(token)


def _humps(word: str, previous: Token) -> list[str]:
    """Split CamelCase into words, unless it is known as one: "McDonald", "eBay", "5 kHz"."""
    pieces = _HUMP.split(word)
    if (
        len(pieces) == 1
        or _SURNAME.fullmatch(word)
        or ((previous.is_amount or previous.key in UNITS) and word.lower() in UNITS)
    ):
        return [word]
    return [word] if len(word) > 3 and in_dictionary(word.lower()) else pieces
