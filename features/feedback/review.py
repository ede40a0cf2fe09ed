"""An entry that comes later may sound like a lesson, or share its name. So a change has the lessons judged again."""

import re
from collections.abc import Sequence
from functools import partial

from phonodex.features.feedback import factors, stored
from phonodex.features.feedback.confirming import judged
from phonodex.features.feedback.stored import StoredLesson
from phonodex.index.store.catalogue import Catalogue, pronounced
from phonodex.index.store.snapshot import Snapshot
from phonodex.index.store.writes import Edit
from phonodex.lexicon.phones import parse_phones
from phonodex.search.clock import Clock
from phonodex.search.main_path import glossary_of
from phonodex.search.options import Options
from phonodex.second_pass.baseforms.distance import distances

_FEW_WRITTEN = 200  # entries. After more, it is quicker to judge every lesson than to find those that they touch.
_WORD = re.compile(r"\w+")


def review(catalogue: Catalogue, written: Sequence[str] | None = None) -> None:
    """Withhold the lessons that now would take another entry's callers, and use those that no longer would.

    `written` has the ids that were just added or changed, if nothing else was. The change itself is on disk by now,
    so nothing cancels this.
    """
    with catalogue.snapshot() as snapshot:
        lessons = [one for one in stored.read_lessons(snapshot) if one.calls > 1]
        if lessons and written is not None and len(written) <= _FEW_WRITTEN:
            lessons = _touched(lessons, written, snapshot)
        if snapshot.settings.language != "en":
            return
    for lesson in lessons:
        catalogue.transact(partial(_judged_again, lesson.id, lesson.serial))


def _touched(lessons: list[StoredLesson], written: Sequence[str], snapshot: Snapshot) -> list[StoredLesson]:
    """Return the lessons that sound roughly like one of these entries, or whose own entry shares a word with one."""
    records = [snapshot.record(number) for id in written if (number := snapshot.number_of(id)) is not None]
    strings = [way.phones for record in records for way in record.spoken]
    words = {word for record in records for way in record.spoken for word in _WORD.findall(way.words)}

    def is_touched(lesson: StoredLesson) -> bool:
        if (number := snapshot.number_of(lesson.id)) is None:
            return False
        if any(not words.isdisjoint(_WORD.findall(way.words)) for way in snapshot.record(number).spoken):
            return True
        return bool(distances(parse_phones(lesson.phones), strings).min() <= factors.AGREEMENT)

    return list(filter(is_touched, lessons)) if strings else []


def _judged_again(id: str, serial: int, snapshot: Snapshot) -> Edit:
    lessons, entry = list(stored.read_lessons(snapshot, id)), snapshot.entry(id)
    if (old := next((one for one in lessons if one.serial == serial), None)) is None or entry is None:
        return Edit()
    clock = Clock()
    (record,), others = pronounced([stored.without(entry, lessons)]), [one for one in lessons if one is not old]
    calls, glossary = stored.read_calls(snapshot, id)[serial], glossary_of(snapshot, Options(), clock)
    new, edit = judged(entry, record, old, calls, others, glossary, clock)
    return Edit() if new == old else edit
