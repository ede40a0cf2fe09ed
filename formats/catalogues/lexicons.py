"""Lexicons with one pronunciation a line. CMUdict, Kaldi, MFA and HTK are dialects of one grammar:

WORD[(2)] [[OUTPUT]] [PROBABILITY [SILENCE PROBABILITIES]] PHONES [# COMMENT]
"""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from phonodex.errors import EntryError
from phonodex.formats.catalogues.lexicon_words import Words
from phonodex.formats.rows import BadRow, FileFault, Note, Row, shown
from phonodex.lexicon.entry import Pronunciation
from phonodex.lexicon.ipa import ipa_to_arpabet, to_arpabet
from phonodex.lexicon.phones import PHONES

_COMMENT_LINE = re.compile(r";;;|##|[#;](?:\s|$)|//\s")
_COMMENT = re.compile(r"\s(?:#|;;).*")
_VARIANT = re.compile(r"(?<=.)\(\d+\)$")
_NUMBER = re.compile(r"-?(?:\d++(?:[.,]\d*+)?|[.,]\d++)(?:[eE][+-]?\d++)?", re.ASCII)
_OUTPUT = re.compile(r"\[([^\]]*)\](?:\s+|$)")
# Not possessive: Python 3.11.2 mismatches a possessive group that holds a lookahead.
_HTK_QUOTED = re.compile(r"""(["'])((?:\\.|(?!\1)[^\\])+)\1\s+""")
_HTK_WORD = re.compile(r'".+"$|\\\W|.*\\[0-3][0-7]{2}')
_HTK_ESCAPE = re.compile(rb"\\([0-3][0-7]{2}|.)", re.DOTALL)
_POSITION = re.compile(r"_[BIES]\b")  # Kaldi's word-position-dependent phones
_MARKER = re.compile(r"<.*>|\[.*\]|\{.*\}|\+\+.*\+\+|!.+|SENT-(?:START|END)")
_NOT_SPEECH = {"sil", "sp", "spn", "nsn", "lau", "pau", "noise", "laughter", "oov", "unk", "brh", "cgh", "smk"}
# The TIMIT and BEEP phones of HTK dictionaries, which write them in lower case.
_HTK_PHONES = {
    **{"ax": "ah", "axr": "er", "ix": "ih", "ux": "uw", "dx": "t", "nx": "n", "hv": "hh", "oh": "aa"},
    **{"el": "ah l", "em": "ah m", "en": "ah n", "ia": "ih r", "ea": "eh r", "ua": "uh r"},
}
_ARPABET = {*PHONES[1:], *map(str.upper, _HTK_PHONES)}
_ONLY_IN_IPA = re.compile("[ɑɒʌəɐɔɛɝɚɜɪʊʃʒɹɾɡŋθˈˌː]")
_IPA_VARIANTS = re.compile(r"(?<=/),? +(?=/)")
_EITHER = "Give --format list or --format kaldi."
_FROM_CSV = re.compile(r"[,;|]\"?[A-Za-z]{1,2}\d?$")


class _Line(NamedTuple):
    word: str
    output: str
    numbers: list[str]
    phones: list[str]  # without silences and noises; none at all if the line is not speech


def lexicon_rows(
    lines: Iterable[str], head: list[str], format: str, note: Note, language: str
) -> Iterator[Row | BadRow]:
    words = Words()
    sample = _sample(head, format)
    ipa = 2 * sum(not "".join(line.phones).isascii() for line in sample) >= max(len(sample), 1)
    skipped, example = 0, ""
    for number, line in enumerate(lines, 1):
        try:
            if (parsed := _parse(line, format)) is None:
                continue
            if parsed.phones:
                words.add(number, parsed.word, _pronunciations(parsed, ipa, language), output=parsed.output)
            else:
                skipped, example = skipped + 1, example or f"{shown(parsed.word)} on line {number}"
        except EntryError as error:
            yield BadRow(number, str(error), line.rstrip("\r\n"))
    if skipped:
        note(f"lines for silence or noise are left out: {skipped:,}, such as {example}.")
    yield from words.rows()


def lexicon_format(head: list[str]) -> str | None:
    """Return the dialect to read these lines in, or None if they are no lexicon, as "VITAMIN D" is not."""
    lines = [line for line in head[:500] if line.strip() and not _COMMENT_LINE.match(line.lstrip())]
    sample = _sample(lines, "kaldi")
    spoken = [line for line in sample if line.phones]
    count = len(lines) - (len(sample) - len(spoken))
    if not spoken or 2 * sum(bool(_FROM_CSV.search(line.word)) for line in spoken) > count:
        return None
    arpabet = [line.phones for line in spoken if _is_mostly_arpabet(line.phones)]
    sayable = [phones for phones in arpabet if any(phone[0] in "AEIOUaeiou" for phone in phones)]
    sure = sum(len(phones) > 1 or phones[0][-1].isdigit() for phones in sayable)
    sure += sum(_is_ipa(line.phones) for line in spoken)
    if 2 * sure >= count:
        htk = any(line.output or _HTK_WORD.match(line.word) for line in sample)
        return "htk" if htk else "kaldi"
    if len(arpabet) == count and 2 * len(sayable) > count:
        raise FileFault(f"{shown(lines[0].strip())} may be a name, or a word and its phones. {_EITHER}")
    spelt = [line for line in spoken if _is_spelt_out(line.phones)]
    if count > 2 and len(spelt) > 0.7 * count:
        raise FileFault(f"this looks like a lexicon, but its phones are neither ARPAbet nor IPA. {_EITHER}")
    return None


def opens_as_lexicon(lines: list[str]) -> bool:
    """Tell whether the first line is a word and its phones, as "name<tab>N EY M" is, and so no header."""
    first = [line for line in lines if not _COMMENT_LINE.match(line.lstrip())][:1]
    return any(_is_mostly_arpabet(one.phones) or _is_ipa(one.phones) for one in _sample(first, "kaldi"))


def _is_mostly_arpabet(phones: list[str]) -> bool:
    known = sum(phone.upper().rstrip("012") in _ARPABET and (phone.isupper() or phone.islower()) for phone in phones)
    return known >= 0.66 * len(phones) and all(len(phone) <= 4 for phone in phones)


def _is_ipa(phones: list[str]) -> bool:
    joined = " ".join(phones)
    return bool(_ONLY_IN_IPA.search(joined)) and not re.search(r"[A-Z\d]", joined)


def _is_spelt_out(phones: list[str]) -> bool:
    """Tell whether these look like phones, as X-SAMPA's "h @ l oU" does and the model "BMW X 5 M" does not."""
    short = all(len(phone) <= 2 or (len(phone) == 3 and not phone.isalnum()) for phone in phones)
    return short and len(phones) > 2 and not "".join(phones).isupper() and not "".join(phones).isdigit()


def _sample(head: list[str], format: str) -> list[_Line]:
    sample = []
    for line in head[:500]:
        try:
            sample.append(_parse(line, format))
        except EntryError:
            continue
    return [line for line in sample if line]


def _parse(line: str, format: str) -> _Line | None:
    line = line.strip()
    if not line or _COMMENT_LINE.match(line):
        return None
    if "#" in line or ";;" in line:
        line = _COMMENT.sub("", line).rstrip()
    word, rest = _word(line, format)
    output = ""
    # Brackets round all the rest hold IPA, unless they are empty.
    if (bracket := _OUTPUT.match(rest)) and (bracket.end() < len(rest) or not bracket[1]):
        output, rest = bracket[1], rest[bracket.end() :]
    tokens = (_POSITION.sub("", rest) if "_" in rest else rest).split()
    count = next((at for at, token in enumerate(tokens) if not _NUMBER.fullmatch(token)), len(tokens))
    phones = [token for token in tokens[count:] if token.lower().strip("+<>[]") not in _NOT_SPEECH]
    if _MARKER.fullmatch(word) and len(phones) <= 1 and not (phones and _is_mostly_arpabet(phones)):
        phones = []
    elif count == len(tokens):
        raise EntryError(f"{shown(word)} has no phones. Add them, or read a list of words with --format list.")
    return _Line(_VARIANT.sub("", word), output, tokens[:count], phones)


def _word(line: str, format: str) -> tuple[str, str]:
    if format == "htk" and (quoted := _HTK_QUOTED.match(line)):
        word, rest = quoted[2], line[quoted.end() :]
    else:
        word, _, rest = line.partition("\t")  # before a tab, a word may hold spaces
        if not rest or " [" in word or "  " in word:
            word, rest = (*line.split(None, 1), "")[:2]
    if format == "htk" and "\\" in word:
        escaped = word.encode(errors="surrogateescape")
        data = _HTK_ESCAPE.sub(lambda found: bytes([int(found[1], 8)]) if len(found[1]) == 3 else found[1], escaped)
        try:
            word = data.decode()
        except UnicodeError:
            word = data.decode("latin-1")
    return word.strip(), rest.strip()


def _pronunciations(line: _Line, ipa: bool, language: str) -> list[Pronunciation]:
    if len(line.numbers) not in (0, 1, 4):
        raise EntryError(f"{len(line.numbers)} numbers stand before the phones. Give one probability, or MFA's four.")
    probability = float(line.numbers[0].replace(",", ".")) if line.numbers else 1.0
    written = " ".join(line.phones)
    if ipa and not re.search("[A-Z]", written):
        return [Pronunciation(ipa_to_arpabet(one, language), probability) for one in _IPA_VARIANTS.split(written)]
    try:
        return [Pronunciation(written, probability)]
    except EntryError:
        written = " ".join([_HTK_PHONES.get(phone.rstrip("012"), phone) for phone in line.phones])
        return [Pronunciation(to_arpabet(written, language), probability)]
