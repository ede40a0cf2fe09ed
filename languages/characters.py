"""Reduce any text to plain Latin letters, digits and the symbols that are spoken."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache

_PLAIN = {
    **{"ß": "ss", "æ": "ae", "œ": "oe", "þ": "th", "ð": "d", "ı": "i", "ŋ": "ng", "ə": "a", "ǝ": "e", "ʒ": "zh"},
    **{"ʃ": "sh", "ɣ": "gh", "ɑ": "a", "ɩ": "i", "ʊ": "u", "ĸ": "k", "ẟ": "d", "ʔ": "'"},
    **{"№": " No. ", "℃": "°C", "℉": "°F"},
    **dict.fromkeys("‘’‚‛`´′ʹʻʼʽʾʿˈ", "'"),
    **dict.fromkeys("“”„‟″«»", '"'),
    **dict.fromkeys("‐‑‒–−", "-"),
    **dict.fromkeys("—―", " - "),
    **dict.fromkeys("™®©℠", " "),
    **dict.fromkeys("⁄∕", "/"),
    **dict.fromkeys("【〔「『", "("),
    **dict.fromkeys("】〕」』", ")"),
    **{symbol: symbol for symbol in "£€¥₹¢°×÷±§²³♯♭"},
    "º": "°",
}
_GREEK = "Ͱ-Ͽἀ-῿"
_LONE_GREEK = re.compile(f"(?<![{_GREEK}])[Α-Ωα-ω](?![{_GREEK}])")
_LATIN_NAME = re.compile(r"LATIN (?:SMALL |CAPITAL )?LETTER (?:\w+ )*?([A-Z]{1,2})(?: WITH .*| BAR)?")
_BY_CONTEXT = [
    (re.compile(r"(?<=\d) ?kΩ"), " kohm"),
    (re.compile(r"(?<=\d) ?Ω"), " ohm"),
    (re.compile(r"(?<=\d) ?[µμ](?=[gmlLF]\b)"), " u"),
    (re.compile(r"\b[Nn][º°](?=\.? ?\d)"), "No"),
]


def fold(text: str, respell: Callable[[str, str], str | None] | None = None) -> str:
    """Return the text without its accents. Letters of other scripts stay as they are.

    `respell` is given each character in lower case and the one after it, and may return the letters to put for it.
    """
    if text.isascii():
        return text.replace("`", "'")
    text = unicodedata.normalize("NFC", text)
    for pattern, replacement in _BY_CONTEXT:
        text = pattern.sub(replacement, text)
    text = _LONE_GREEK.sub(lambda letter: f" {_greek_name(letter[0])} ", text.replace("µ", "μ"))
    pieces = []
    for at, character in enumerate(text):
        small, following = character.lower(), text[at + 1 : at + 2]
        piece = _fold_character(character)
        if respell and (respelt := respell(small, following)) is not None:
            piece = respelt
        if piece.isalpha() and piece != character:
            # One letter may become two, whose case must not look like the start of a new word.
            among_capitals = following.isupper() or (not following.isalpha() and text[at - 1 : at].isupper())
            if character.isupper():
                piece = piece.upper() if among_capitals else piece.capitalize()
            elif character == "ß" and text[at - 1 : at].isupper():
                piece = "SS"
        pieces.append(piece)
    return "".join(pieces)


def foreign_letter(folded: str) -> str:
    """Return the first letter that cannot be said, or an empty string."""
    return "" if folded.isascii() else next((c for c in folded if c.isalpha() and not c.isascii()), "")


def script_name(letter: str) -> str:
    first = re.split("[ -]", unicodedata.name(letter, "unknown"))[0].title()
    return {"Cjk": "Chinese or Japanese", "Latin": "phonetic"}.get(first, first)


def _greek_name(letter: str) -> str:
    return unicodedata.name(letter, " ").rpartition(" ")[2].lower().replace("lamda", "lambda")


@lru_cache(maxsize=4096)
def _fold_character(character: str) -> str:
    if character.isascii():
        return "'" if character == "`" else character
    if (plain := _PLAIN.get(character.lower())) is not None:
        return plain
    category = unicodedata.category(character)
    if category in ("Mn", "Mc", "Me", "Cf"):
        return " " if character == "\N{ZERO WIDTH SPACE}" else ""
    if category == "Nd":
        return str(unicodedata.digit(character))
    if (parts := unicodedata.normalize("NFKD", character)) != character:
        folded = "".join(map(_fold_character, parts))
        return character if foreign_letter(folded) else f" {folded} " if "/" in folded else folded
    if latin := _LATIN_NAME.fullmatch(unicodedata.name(character, "")):
        return latin[1].lower()
    return "" if category == "Lm" else character if character.isalpha() else " "
