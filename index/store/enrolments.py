"""What was learnt from a voice is in no source file, so it outlives the replacement of its entry."""

import logging
from collections.abc import Sequence
from dataclasses import replace

from phonodex.lexicon.entry import MAX_PRONUNCIATIONS, Entry, Pronunciation


def enrolled(entry: Entry | None) -> list[Pronunciation]:
    return [one for one in entry.pronunciations if one.enrolled] if entry else []


def with_enrolments(entry: Entry, earlier: Sequence[Pronunciation]) -> Entry:
    if not earlier:
        return entry
    given = {one.phones for one in enrolled(entry)}
    kept = [one for one in earlier if one.phones not in given]
    if len(kept) > (room := MAX_PRONUNCIATIONS - len(entry.pronunciations)):
        logging.getLogger("phonodex").warning(
            "The entry %r is full, so its %d least likely enrolled pronunciations go.", entry.id, len(kept) - room
        )
        kept = sorted(kept, key=lambda one: -one.probability)[:room]
    return replace(entry, pronunciations=(*entry.pronunciations, *kept))
