"""Which entries a manifest's row refers to, though it may write their text or id in another form."""

import itertools
import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache

from phonodex.errors import EntryError
from phonodex.formats.manifests import Recording
from phonodex.search.batches import Searchable
from phonodex.search.options import Options
from phonodex.search.results import Match

_TITLES = frozenset(["mr", "mrs", "ms", "miss", "mx", "dr", "doctor", "prof", "professor", "sir", "the"])
_LOOKED_AT = 50


def right_ids(recognizer: Searchable, recording: Recording, matches: Sequence[Match], options: Options) -> set[str]:
    """The ids that are right answers; none if the catalogue lacks the reference.

    A looser form counts only where no entry has the reference itself, since James John is not John James.
    """
    if matches and is_right(matches[0], recording):
        return {matches[0].id}
    extra = {entry.id: entry for entry in options.extra}
    if recording.id and (recording.id in extra or recognizer.get(recording.id)):
        return {recording.id}
    found = {match.id: match for match in (*matches, *_alike(recognizer, recording.text, options))}
    if recording.id:
        return {id for id in found if _plain_id(id) == _plain_id(recording.id)}
    if not recording.text:
        return set()
    entries = (extra.get(id) or recognizer.get(id) for id in found)
    forms = {entry.id: (entry.text, *entry.aliases) for entry in entries if entry}
    same = {id for id in forms if any(_sound_alike(form, recording.text) for form in forms[id])}
    words = _words(recording.text)
    return same or {id for id in forms if words and words in map(_words, forms[id])}


def is_right(match: Match, recording: Recording) -> bool:
    """By id where the manifest has one. Else by the words, or by what the dictionary says they sound like."""
    if recording.id:
        return match.id == recording.id
    return bool(recording.text) and _sound_alike(match.text, recording.text)


def _alike(recognizer: Searchable, text: str, options: Options) -> list[Match]:
    asked = Options(top=_LOOKED_AT, where=options.where, extra=options.extra)
    last, comma, first = text.partition(",")
    if not comma:
        last, _, first = text.partition(" ")
    found: list[Match] = []
    for form in dict.fromkeys([text, f"{first} {last}".strip()]):
        with suppress(EntryError):  # an empty text, or one that no entry could have
            found += recognizer.query(form, asked).matches
    return found


def _plain_id(id: str) -> str:
    """Without what a spreadsheet changes: 007 and 7.0 are 7."""
    id = " ".join(id.casefold().split())
    return (number[1].lstrip("0") or "0") if (number := re.fullmatch(r"(\d+)(?:\.0+)?", id)) else id


def _words(text: str) -> list[str]:
    """In any order, and without titles or accents. None for a text with digits, where 2 to 1 is not 1 to 2."""
    plain = re.sub("[\u0300-\u036f'’]", "", unicodedata.normalize("NFKD", text.casefold()))
    words = [] if re.search(r"\d", plain) else re.findall(r"[^\W_]+", plain)
    return sorted(word for word in words if word not in _TITLES)


def _sound_alike(one: str, other: str) -> bool:
    return not _sounds(one).isdisjoint(_sounds(other))


@lru_cache(100_000)
def _sounds(text: str) -> frozenset[bytes]:
    from phonodex.lexicon.pronounce import readings
    from phonodex.lexicon.spoken.dictionary import look_up

    def ways(word: str) -> list[bytes]:
        return look_up(word) or [f"<{word}>".encode()]

    written = " ".join(re.findall(r"[\w']+", text.casefold())).encode()
    try:
        words = readings(text)[0].words.split()
    except EntryError:
        return frozenset([written])
    return frozenset([written, *map(b"".join, itertools.islice(itertools.product(*map(ways, words)), 256))])
