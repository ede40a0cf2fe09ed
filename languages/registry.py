"""From a catalogue's settings to its `Language`."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from importlib import import_module

from phonodex.errors import UsageError
from phonodex.languages.en.language import ENGLISH
from phonodex.languages.language import LONGEST_PHRASE, Language
from phonodex.languages.phonology import language_name, phonology_of

KINDS_IN_ANY_LANGUAGE = ("date", "phone", "code")  # of value. `replies.py` has the words for these.


@cache
def language_of(code: str) -> Language:
    if code == ENGLISH.code:
        return ENGLISH
    found: Language = import_module(f"phonodex.languages.{phonology_of(code).code}.language").LANGUAGE
    return found


def with_carriers(language: Language, phrases: Iterable[list[str]]) -> Language:
    """Return the language with more carriers. The words of a phrase are carriers only together."""
    own, given = language.carriers, list(filter(None, phrases))
    words = {phrase[0] for phrase in given if len(phrase) == 1}
    # The search looks for short phrases only, so a long one is given as its overlapping parts.
    parts = (
        phrase[at : at + LONGEST_PHRASE] for phrase in given for at in range(max(1, len(phrase) - LONGEST_PHRASE + 1))
    )
    carriers = replace(
        own,
        words=own.words | words,
        common=own.common | words,
        phrases=own.phrases | {" ".join(part) for part in parts if len(part) > 1},
        lead_ins=own.lead_ins | {phrase[-1] for phrase in given},
        trailers=own.trailers | {phrase[0] for phrase in given},
    )
    return replace(language, carriers=carriers)


def joined_elisions(text: str, code: str) -> str:
    """Return a text as it is written, where a reading has "l' église"."""
    return text if code == ENGLISH.code else text.replace("' ", "'")


def require_english(code: str, what: str) -> None:
    """Refuse what has English words or rules in it, since its answer in another language would be a wrong one."""
    if code != ENGLISH.code:
        raise UsageError(
            f"{what} works only in English, and this catalogue is in {language_name(code)}. "
            "docs/languages.md lists what works in it."
        )
