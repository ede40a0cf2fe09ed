"""The phone set: CMUdict's ARPAbet without stress. Inside Phonodex a phone string is `bytes` of phone numbers."""

from phonodex.errors import EntryError

# Stored catalogues hold these numbers, so the order is part of their format.
# Number 0 is no phone: the blank in frame scores, and the padding in triples.
PHONES = (
    *("-", "AA", "AE", "AH", "AO", "AW", "AY", "B", "CH", "D", "DH", "EH", "ER", "EY", "F", "G", "HH", "IH", "IY"),
    *("JH", "K", "L", "M", "N", "NG", "OW", "OY", "P", "R", "S", "SH", "T", "TH", "UH", "UW", "V", "W", "Y", "Z", "ZH"),
)
MAX_PHONES = 1000

_NUMBERS = {name + stress: n for n, name in enumerate(PHONES) if n for stress in ("", "0", "1", "2")}
_NEAREST = {"AX": "AH", "AXR": "ER", "IX": "IH", "UX": "UW", "DX": "T or D", "EL": "AH L", "EM": "AH M", "EN": "AH N"}


def parse_phones(text: str) -> bytes:
    """Read ARPAbet in either case, with or without stress digits."""
    names = text.upper().split()
    if not names:
        raise EntryError("a pronunciation needs at least one phone")
    if len(names) > MAX_PHONES:
        raise EntryError(f"a pronunciation has {len(names)} phones; the limit is {MAX_PHONES}")
    try:
        return bytes([_NUMBERS[name] for name in names])
    except KeyError as error:
        unknown = error.args[0]
        hint = _NEAREST.get(unknown.rstrip("012"), "such as K AE T")
        raise EntryError(f'unknown phone "{unknown}" in "{" ".join(names)}". Use ARPAbet ({hint}).') from None


def format_phones(phones: bytes) -> str:
    return " ".join([PHONES[phone] for phone in phones])


_ACCENT = bytes.maketrans(parse_phones("IH AO"), parse_phones("AH AA"))


def in_substance(phones: bytes) -> bytes:
    """The same for pronunciations that differ only in vowels that accents and dictionaries do not keep apart."""
    return phones.translate(_ACCENT)
