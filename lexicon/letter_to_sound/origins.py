"""Readings that follow from where a name comes from, where the lexicons are too thin to teach them.

Costs are in nats, against the word's usual reading. They are judgements, not estimates from data.
"""

import re
from collections.abc import Iterator

from phonodex.lexicon.phones import format_phones, parse_phones


def _table(text: str) -> dict[str, str]:
    """From "a AA; ai AY" to a dictionary."""
    return {row.split()[0]: " ".join(row.split()[1:]) for row in text.split(";")}


_INITIALS = _table("""
    b B; p P; m M; f F; d D; t T; n N; l L; g G; k K; h HH; j JH; q CH; x SH; zh JH; ch CH; sh SH; r R; z Z; c T S; s S;
    y Y; w W
""")
_FINALS = _table("""
    a AA; ai AY; an AA N; ang AA NG; ao AW; e AH; ei EY; en AH N; eng AH NG; i IY; ia Y AA; ian Y EH N; iang Y AA NG;
    iao Y AW; ie Y EH; in IH N; ing IH NG; iong Y UH NG; iu Y OW; o AO; ong UH NG; ou OW; u UW; ua W AA; uai W AY;
    uan W AA N; uang W AA NG; ue W EH; ui W EY; un W AH N; uo W AO
""")
_FINALS_AFTER = {
    "b p m": "a ai an ang ao ei en eng i ian iao ie in ing o u",
    "f w": "a an ang ei en eng u",
    "d t n l": "a ai an ang ao e ei eng i ian iang iao ie in ing iu ong ou u uan ui un uo",
    "g k h": "a ai an ang ao e ei en eng ong ou u ua uai uan uang ui un uo",
    "j q x": "i ia ian iang iao ie in ing iong iu u uan ue un",
    "zh ch sh": "a ai an ang ao e en eng i ong ou u ua uai uan uang ui un uo",
    "r z c s": "ai an ang ao e en eng i ong ou u uan ui un uo",
    "y": "a an ang ao e i in ing ong ou u uan ue un",
}


def _syllable(initial: str, final: str) -> str:
    said = _FINALS[final]
    if final == "i" and initial in ("zh", "ch", "sh", "r", "z", "c", "s"):
        said = "ER" if initial[-1] in "hr" else "AH"
    elif initial in ("j", "q", "x", "y"):
        said = {"uan": "W EH N", "un": "UW N", "ue": "UW EH", "an": "EH N", "e": "EH"}.get(final, said)
    return f"{_INITIALS[initial]} {said}".replace("Y W", "Y UW")


PINYIN = {
    initial + final: _syllable(initial, final)
    for initials, finals in _FINALS_AFTER.items()
    for initial in initials.split()
    for final in finals.split()
}
_SYLLABLE = "|".join(
    f"(?:{initials.replace(' ', '|')})(?:{'|'.join(sorted(finals.split(), key=len, reverse=True))})"
    for initials, finals in _FINALS_AFTER.items()
)
_PINYIN_WORD = f"({_SYLLABLE})'?({_SYLLABLE})?'?({_SYLLABLE})?"
# Many Italian, Japanese and English words can be cut into such syllables, so one of these must be there too.
_SURELY_PINYIN = re.compile(r"zh|^x[iu]|[gn]x[iu]|xi[aoun]|xu|qi|^qu(?:n|an)?$|[iu]ang|iong|jia|^c(?:ai|ao|ui|eng)$")
_PERHAPS_PINYIN = re.compile(r"[aeo]ng(?![aeiou])|[^i]ao|[hgsr]u[io]|yu[ae]|[lj]iu|shan|[hmwfbl]ei|jin|xi|[lt]ian$")

# Hindi, Tamil and their neighbours, as they are romanised without accents.
_INDIAN = re.compile(
    r"^(?:bh|dh|jh|sri|shri|venk|lakshm|raj|chandr).|krishn|[aeiu](?:bh|dh|ddh|ksh)[aiur]"
    r"|(?:pur|pura|puram|abad|nagar|garh|pall[ie]|patti|halli|konda|ganj|gaon|kumar|swam[iy]|murth[iy]|nath|nathan"
    r"|endra|inder|preet|jeet|[ajmnr]deep|[ajmnr]jit|appa|raj|rajan|[hjnrkmt]esh|eshwar|[aeiu]kar|anth|ananda?|vath?i)$"
)
_INDIAN_LETTERS = _table("""
    a AH; aa AA; ai AY; au AW; e EY; ee IY; i IH; o OW; oo UW; ou AW; u UH; b B; bh B; c K; ch CH; chh CH; d D; dh D;
    f F; g G; gh G; h HH; j JH; jh JH; k K; kh K; l L; m M; n N; p P; ph F; q K; r R; rh R; s S; sh SH; t T; th T; v V;
    w W; x K S; y Y; z Z; zh L
""")
_INDIAN_LETTER = re.compile("|".join(sorted(_INDIAN_LETTERS, key=len, reverse=True)))

# The spelling; the phones that a stranger gives it; those heard in Britain and Ireland; and their cost.
_VOWEL = "[AEIOU][A-Z]"
_BRITISH = (
    (r"..[^cstpg]ham$", f"(?:HH {_VOWEL}|AE) M$", "AH M", 0.0),
    (r"..[st]ham$", f"([ST])H? (?:HH )?{_VOWEL} M$", r"\1 AH M", 0.5),
    (r".[lnrsm]wick$", "W IH K$", "IH K", 0.5),
    (r".[lnrm]wich$", "(?:W )?IH (?:CH|K)$", "IH JH", 0.3),
    (r".[lnrm]wich$", "(?:W IH (?:CH|K)|IH JH)$", "IH CH", 0.5),
    (r"..(?:burgh|borough|brough)$", f"B (?:ER|R|{_VOWEL} R)(?: {_VOWEL})?(?: [GF])?$", "B R AH", 0.3),
    (r"..(?:burgh|borough)$", f"B (?:ER|R|{_VOWEL} R)(?: {_VOWEL})?(?: G)?$", "B ER AH", 0.5),
    (r"...bury$", "B (?:EH R|ER) IY$", "B R IY", 0.5),
    (r"...shire$", "SH AY (?:R|ER)$", "SH ER", 0.0),
    (r"...shire$", "SH (?:AY R|AY ER|ER)$", "SH IH R", 0.7),
    (r"...mouth$", "M AW TH$", "M AH TH", 0.3),
    (r"...combe?$", "K (?:OW|AA|UW) M(?: B)?$", "K AH M", 0.3),
    (r"..[^s]ford$", "F AO R D$", "F ER D", 0.3),
    # A headland, where what comes before is too short or ill-formed for an adjective.
    (r"^.{2,6}(?<![iy])(?<!ed|al|ic|us|sh|ul|ve|le|ng|nt|ss)ness$", "N [AI]H S$", "N EH S", 0.5),
    (r"[aeiou][bdgkpt]nes$", "N (?:[AI]H |IY )?Z$", "N IH S", 0.3),
    (r"^a(?:u)?ch[aeilnt]..|(?:[lnrd]och|[aeo]ich|[ae]uch)(?:$|[^e]|end|ea)", f"({_VOWEL}) (?:CH|SH)", r"\1 K", 0.0),
)
_ANY_BRITISH = re.compile("|".join(spelling for spelling, *_ in _BRITISH))

# Irish and Scottish Gaelic names, and the English spellings of their sounds.
_GAELIC = re.compile("aoi|fh[aeiou]|dhbh|[aeiou]i?[bm]h(?:$|e$|[lnr]|in)|[aeu]idh|[aeiou]adh$|[au]igh$")
_FROM_GAELIC = (
    *(("^s(?=[ei])|(?<=i)s(?!h)", "sh"), ("c(?!h)", "k"), ("ch", "k"), ("(?<=[aeiou])[dg]h(?=.)|fh", "")),
    *(("[bm]h", "v"), ("(?<=.)th", "h"), ("e$|e?adh$", "a"), ("ea|ai(?![dg]h)", "a"), ("io", "i"), ("ia", "ee")),
    ("aoi?|[aeu]?i[dg]h$", "ee"),
)


def from_gaelic(word: str) -> str:
    """A Gaelic name as English would spell it; nothing for any other word."""
    if not _GAELIC.search(word):
        return ""
    for gaelic, english in _FROM_GAELIC:
        word = re.sub(gaelic, english, word)
    return word


def by_origin(word: str, usual: bytes) -> Iterator[tuple[bytes, float]]:
    """Other readings of a lower-case name whose likeliest phones are `usual`, each with its cost."""
    surely = _SURELY_PINYIN.search(word)
    if (surely or _PERHAPS_PINYIN.search(word)) and (syllables := re.fullmatch(_PINYIN_WORD, word)):
        yield parse_phones(" ".join(PINYIN[one] for one in syllables.groups() if one)), -0.3 if surely else 0.7
    elif _INDIAN.search(word):
        yield parse_phones(_indian(word)), 0.3
    elif _ANY_BRITISH.search(word):
        for spelling, foreign, local, cost in _BRITISH:
            if re.search(spelling, word):
                said, changes = re.subn(foreign, local, format_phones(usual), count=1)
                if changes:
                    yield parse_phones(said), cost


def _indian(word: str) -> str:
    said = " ".join(_INDIAN_LETTERS[letter] for letter in _INDIAN_LETTER.findall(re.sub(r"([^aeo])\1", r"\1", word)))
    # The spelling does not show which "a" is long, but in these parts of names it always is.
    said = re.sub(r"\b(^R(?= AH [JM])|R(?= AH JH)|S W|K UH M|N(?= AH T\b)|B(?= AH D$)) AH", r"\1 AA", said)
    said = re.sub(r"\b(?:IH|(?<![AEIOU][A-Z] )Y)$", "IY", re.sub("UH$", "UW", said))
    said = re.sub("EY(?= N [DGK])", "EH", said)
    return re.sub(f"AH R(?! {_VOWEL})", "ER", re.sub("N(?= [GK])", "NG", said))
