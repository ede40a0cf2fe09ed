"""The upkeep of lessons: listing them, undoing one, and judging them again when the catalogue has changed."""

from collections.abc import Callable

from phonodex.errors import UsageError
from phonodex.features.feedback import stored
from phonodex.features.feedback.results import Lesson
from phonodex.formats.rows import shown
from phonodex.index.store.amendments import no_such_entry
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.snapshot import Snapshot
from phonodex.index.store.writes import Edit


def lessons(
    catalogue: Catalogue, id: str | None = None, check_cancelled: Callable[[], None] = lambda: None
) -> list[Lesson]:
    """Return every lesson, or those of one entry, newest first."""
    with catalogue.snapshot() as snapshot:
        if id is not None and snapshot.number_of(id) is None:
            raise no_such_entry(id)
        found = []
        for one in sorted(stored.read_lessons(snapshot, id), key=lambda one: -one.updated_s):
            check_cancelled()
            if (number := snapshot.number_of(one.id)) is not None:
                found.append(one.public(snapshot.text(number)))
    return found


def undo(catalogue: Catalogue, lesson: str, check_cancelled: Callable[[], None] = lambda: None) -> Lesson:
    """Remove a lesson with its calls and its pronunciations, and return it as it was."""
    undone = []

    def plan(snapshot: Snapshot) -> Edit:
        found = next((one for one in stored.read_lessons(snapshot) if one.name == lesson), None)
        if found is None or (entry := snapshot.entry(found.id)) is None:
            raise UsageError(f"there is no lesson {shown(str(lesson), 40)}. List the lessons to see their names.")
        undone.append(found.public(entry.text))
        return stored.removed(entry, found)

    catalogue.transact(plan, check_cancelled)
    return undone[0]
