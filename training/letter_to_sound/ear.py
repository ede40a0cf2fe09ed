"""From a lexicon's IPA to the phones that the recogniser would give such a speaker.

The recogniser learnt every accent with CMUdict's labels. So it calls the vowel of a British "lot" AA, and it hears the
r of "Derby" in the vowel's length. An accent is therefore written as CMUdict would write it, and only what differs in
substance is left. AX is the weak vowel, kept apart from AH until the stress is placed.
"""

import re
import unicodedata

import numpy as np

from phonodex.lexicon.letter_to_sound.guessing import letter_numbers
from phonodex.lexicon.phones import parse_phones
from phonodex.training.letter_to_sound.align import align


def _table(text: str) -> dict[str, str]:
    """From "AA: ɑ ɒ; AE: æ" to the phones of each symbol."""
    rows = (row.split(":") for row in text.split(";"))
    return {symbol: phones.strip() for phones, symbols in rows for symbol in symbols.split()}


_CONSONANTS = _table("""
    B: b β; CH: tʃ tʂ tɕ; D: d ɖ; DH: ð; F: f; G: ɡ g ɟ ɣ; HH: h ɦ ç; JH: dʒ dʐ dʑ; K: k c x χ q; L: l ɫ ʎ ɬ; M: m ɱ;
    N: n ɲ; NG: ŋ; P: p; R: ɹ r ɾ ʁ ʀ ˞; S: s; SH: ʃ ʂ ɕ; T: t ʈ; TH: θ; V: v ʋ; W: w ʍ ɥ; Y: j ʝ; Z: z; ZH: ʒ ʐ ʑ;
    T S: ts; D Z: dz; F: pf; : ʔ ‿ ¹ ² ː
""")
_ENGLISH = {symbol: phones for symbol, phones in _CONSONANTS.items() if symbol not in ("pf", "ts", "dz")} | _table("""
    AA: ɑ ɒ aː ɐː; AE: æ a; AH: ʌ ɐ; AX: ə ɵ; AO: ɔ oː ɒː; AW: aʊ æʊ ɑʊ; AY: aɪ ʌɪ ɑɪ; EH: ɛ e; ER: ɝ ɜ əː; AXR: ɚ;
    EY: eɪ eː ɛɪ; IH: ɪ ɨ; IY: i ɪː; OW: oʊ əʊ o ɔʊ; OY: ɔɪ oɪ; UH: ʊ; UW: u ʉ y; EH R: ɛə eə ɛː ɛɚ eɚ; T: ɾ; AO R: oɹ
""")
_ENGLISH_SYMBOL = re.compile("|".join(sorted(_ENGLISH, key=len, reverse=True)) + "|.")
_ALIGNER = {"aj": "aɪ", "ej": "eɪ", "ɔj": "ɔɪ", "aw": "aʊ", "əw": "əʊ", "ow": "oʊ", "oː": "oʊ", "ɾ": "ɹ", "ʔ": "t"}
_ALIGNER |= {"t̪": "θ", "d̪": "ð", "spn": "?"}

_FOREIGN = _CONSONANTS | _table("""
    AA: a ɑ ɒ ɐ; EH: ɛ e æ; EY: eː; IY: i; IH: ɪ ɨ; OW: o; AO: ɔ; UW: u y ʉ; UH: ʊ ʏ ɵ; ER: ø œ; AX: ə ɯ; Y: i̯ ɪ̯ ʏ̯ y̯;
    W: u̯ ʊ̯ o̯; R: ɐ̯; R ZH: r̝; AE N: ɛ̃ œ̃; AA N: ɑ̃ ã ɐ̃; OW N: ɔ̃ õ; EH N: ẽ; IY N: ĩ; UW N: ũ; N: w̃ j̃
""")
_FOREIGN = {unicodedata.normalize("NFD", symbol): phones for symbol, phones in _FOREIGN.items()}
_BY_LANGUAGE = {
    "ces": _table("T Y: c; D Y: ɟ"),
    "deu": _table("AXR: ɐ"),
    "gla": _table("AE: a; AA: aː; L: ʎ"),
    "gle": _table("AE: a æ; AA: aː ɔ; AO: ɑː"),
    "cym": _table("AE: a; AA: aː ɔ"),
    "hun": _table("T Y: c; JH: ɟ"),
    "ita": _table("L Y: ʎ"),
    "nld": _table("G: x; AH: ʏ"),
    "por": _table("L Y: ʎ; AX: ɨ"),
    "spa": _table("HH: x; S: θ; Y: ʎ ʃ"),
}
# These lie between two English sounds, and a speaker of English goes by the letter.
_BY_LETTER = {"spa": {"B": "v"}, "por": {"B": "v"}, "gla": {"P": "b", "T": "d", "K": "g"}}
_V = r"(?:[AEIOU][A-Z]+)"
_END = rf"(?! {_V})"  # of a syllable
_WEAK_R = [(r"\bAXR? R\b", "AXR"), (r"\b(?:ER|AH) R\b", "ER"), (r"\b(\w+)(?: \1\b)+", r"\1")]
_ENGLISH_HABITS = [
    (r"\b(IH|UH) (?:AX R|AXR)\b(?= )", r"\1 R"),
    (rf"\bIH(?= {_V}|$)", "IY"),
    (rf"\bUH(?= {_V}|$)", "UW"),
    (rf"\bAE R\b{_END}", "AA R"),
    (rf"\bOW R\b{_END}", "AO R"),
    *_WEAK_R,
]
_FOREIGN_HABITS = [
    (rf"\b(?:AA|AE) (?:Y{_END}|IY\b|IH\b)", "AY"),
    (rf"\b(?:AA|AE) (?:W{_END}|UW\b|UH\b)", "AW"),
    (rf"\bE[HY] (?:Y{_END}|IY\b)", "EY"),
    (rf"\b(?:AO|OW) Y{_END}", "OY"),
    (rf"\b(?:AO|OW) W{_END}", "OW"),
    (rf"\bER Y{_END}", "AW"),
    (rf"\bEH(?= {_V}|$)", "EY"),
    (r"\bAO$", "OW"),
    (r"\bOW R\b", "AO R"),
    (r"\bIH$", "IY"),
    (rf"({_V} .*)\b(?:AA|AE)$", r"\1AX"),
    (rf" Y(?= IY| IH|{_END})", ""),
    (rf" HH{_END}", ""),
    (r"\bN (?=M|NG)|\bT (?=CH)|\bD (?=JH)|(?<=IY )Y ", ""),
    *_WEAK_R,
]


def _changed(said: str, habits: list[tuple[str, str]]) -> str:
    for pattern, replacement in habits:
        said = re.sub(pattern, replacement, said)
    return said


def from_english(word: str, ipa: str, *, aligner: bool = False) -> str:
    """Nothing if a symbol is unknown. The Montreal Forced Aligner writes finer detail, in symbols of its own."""
    if aligner:
        ipa = " ".join(_ALIGNER.get(symbol, symbol) for symbol in ipa.split()).replace("ʷ", "w")
        ipa = re.sub("([ʲɲʎcɟç]ʰ?) (?=ʉ)", r"\1j", ipa).replace("ʋ", "w" if "w" in word else "v")
    ipa = re.sub("(.)[\u0329\u030d]", r"ə\1", unicodedata.normalize("NFD", ipa.replace("ç", "h")))
    ipa = re.sub("[ ˈˌʰʲ\u0300-\u036f]", "", re.sub("\u0303ː?(?! [nmŋ])", "n", ipa))
    ipa = re.sub("ɒ(?=ɹ)", "ɔ", ipa)
    try:
        return " ".join(" ".join(_ENGLISH[symbol] for symbol in _ENGLISH_SYMBOL.findall(ipa)).split())
    except KeyError:
        return ""


def with_r(words: list[str], said: list[str]) -> list[str]:
    """Put back each r that is written after a vowel and was dropped, then write the rest as CMUdict does."""
    shares = align([letter_numbers(word) for word in words], [np.frombuffer(numbers(one), np.uint8) for one in said])
    rhotic = []
    for word, one, share in zip(words, said, shares, strict=True):
        phones = one.split()
        if share is not None and "r" in word:
            ends = [0, *share.cumsum().tolist()]
            for r in reversed(list(re.finditer("r+", word))):
                _restore(phones, ends[r.start()], ends[r.end()], word[: r.end()])
        rhotic.append(_changed(" ".join(phones), _ENGLISH_HABITS))
    return rhotic


def _restore(phones: list[str], start: int, end: int, spelt: str) -> None:
    """The r that ends `spelt` was aligned with `phones[start:end]`."""
    at = end - 1
    if at < 0 or {"R", "ER"} & set(phones[max(start - 1, 0) : end + 1]):
        return
    if phones[end : end + 1] == ["AX"] and phones[at] != "AX":
        at = end  # as in "centre" and "fire"
    if phones[at] in ("AX", "AXR"):
        two_syllables = re.search("[aeiouy].*[iy][aeo]r$", spelt)  # "Collier", but not "Greer"
        glide = at and phones[at - 1] in ("IH", "UH") and not two_syllables
        phones[at] = "R" if glide else "AXR"
    elif phones[at] in ("AA", "AO"):
        phones.insert(at + 1, "R")


def from_foreign(language: str, word: str, ipa: str) -> str:
    """The nearest English phones to a name as it is said at home, or nothing if a symbol is unknown."""
    table, phones = _FOREIGN | _BY_LANGUAGE.get(language, {}), []
    for symbol in ipa.replace("ç", "k" if language == "deu" else "h").split():
        symbol = unicodedata.normalize("NFD", symbol)
        bare = re.sub("[ːʰʲˠ\u0300-\u036f]", "", symbol)
        found = next((table[form] for form in (symbol, symbol.rstrip("ː\u030a"), bare) if form in table), None)
        if found is None:
            return ""
        phones.append("AX " * ("\u0329" in symbol) + found + " Y" * (bare == "ɲ" and language != "gle"))
    said = _changed(" ".join(" ".join(phones).split()), _FOREIGN_HABITS)
    for heard, letter in _BY_LETTER.get(language, {}).items():
        if letter in word and not re.search("[ck]" if heard == "K" else heard.lower(), word):
            said = re.sub(rf"\b{heard}\b", letter.upper(), said)
    return said


def numbers(said: str) -> bytes:
    return parse_phones(said.replace("AXR", "ER").replace("AX", "AH"))
