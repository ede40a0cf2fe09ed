"""Whisper base for a language other than English: another head, another prompt, and tokens with accents."""

import json
from contextlib import suppress
from dataclasses import replace
from functools import cache

from phonodex.languages.phonology import Phonology
from phonodex.phonetic_pass.models.family import SPACE, Family, Find
from phonodex.phonetic_pass.models.whisper.family import VOCABULARY, WHISPER

# The makers' tokens for languages, in order from English's on, as far as Croatian's.
_LANGUAGES = "en zh de es ru ko fr ja pt tr pl ca nl ar sv it id hi fi vi he uk el ms cs ro da hu ta no th ur hr"


@cache
def whisper_in(phonology: Phonology) -> Family:
    start, english, task = WHISPER.prompt
    return replace(
        WHISPER,
        head=phonology.head,
        read_tokens=_read_tokens,
        prompt=(start, english + _LANGUAGES.split().index(phonology.code), task),
    )


def _read_tokens(find: Find) -> list[str]:
    """Return each token's text, or none for a token that holds only part of a character.

    The file writes a printable byte as its Latin-1 character, and the other bytes, in order, from U+0100 on.
    """
    printable = [*range(ord("!"), ord("~") + 1), *range(ord("¡"), ord("¬") + 1), *range(ord("®"), 256)]
    as_latin_1 = dict(enumerate(sorted(set(range(256)) - set(printable)), 256))
    pieces = [""] * WHISPER.special_tokens[-1]
    for piece, number in json.loads(find(VOCABULARY).read_text("utf-8")).items():
        if number < len(pieces):
            with suppress(UnicodeDecodeError):
                pieces[number] = piece.translate(as_latin_1).encode("latin-1").decode().replace(" ", SPACE)
    return pieces
