"""A confirmation: its call joins the lesson that it agrees with, and a lesson that has enough calls is put to use."""

import itertools
import secrets
import time
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from phonodex.errors import UsageError
from phonodex.features.feedback import factors, stored
from phonodex.features.feedback.hearing import heard_name
from phonodex.features.feedback.results import Confirmation
from phonodex.features.feedback.rivals import permitted
from phonodex.features.feedback.stored import Call, StoredLesson
from phonodex.formats.rows import shown
from phonodex.index.store.amendments import no_such_entry
from phonodex.index.store.catalogue import Catalogue, pronounced
from phonodex.index.store.records import Record
from phonodex.index.store.snapshot import Snapshot
from phonodex.index.store.writes import Edit, needs_migration
from phonodex.languages.registry import require_english
from phonodex.lexicon.entry import MAX_PRONUNCIATIONS, Entry, Pronunciation
from phonodex.lexicon.phones import format_phones
from phonodex.search.clock import Clock
from phonodex.search.dialogue.state import Reply, State, decode
from phonodex.search.glossary import Glossary
from phonodex.search.likeness import likeness
from phonodex.search.main_path import glossary_of
from phonodex.search.options import Options
from phonodex.second_pass.baseforms.choice import Hearing, by_alignment
from phonodex.second_pass.baseforms.distance import distances, edit_costs
from phonodex.second_pass.baseforms.phone_loop import transcriptions
from phonodex.second_pass.emissions import emissions

_SERIAL_BITS = 48
_MESSAGES = {
    "used": "Separate calls agree, so the lesson is in use.",
    "waiting": "The lesson waits for another call that agrees with it.",
}


def confirm(
    catalogue: Catalogue, state: str, id: str, check_cancelled: Callable[[], None] = lambda: None
) -> Confirmation:
    """Learn from a call, whose last result gave `state`, that the caller meant the entry `id`."""
    if not isinstance(state, str) or not state or not isinstance(id, str):
        raise UsageError("a confirmation needs the `state` of a result, and the id of an entry, both as strings")
    call, outcomes = decode(state), []

    def plan(snapshot: Snapshot) -> Edit:
        outcome, edit = _planned(snapshot, call, id, Clock(check_cancelled))
        outcomes.append(outcome)
        return edit

    catalogue.transact(plan, check_cancelled)
    return outcomes[0]


def _planned(snapshot: Snapshot, state: State, id: str, clock: Clock) -> tuple[Confirmation, Edit]:
    require_english(snapshot.settings.language, "confirm")
    if snapshot.store.format < 3:
        raise needs_migration(snapshot.store, "learning from callers")
    if (entry := snapshot.entry(id)) is None:
        raise no_such_entry(id)
    lessons, calls = list(stored.read_lessons(snapshot, id)), stored.read_calls(snapshot, id)
    (record,), glossary = pronounced([stored.without(entry, lessons)]), glossary_of(snapshot, Options(), clock)
    sound, objection = heard_name(state, record, glossary, clock)
    # One recording that is sent twice is one call, though its two states differ.
    if any(one.call == state.call or one.sound == sound for one in itertools.chain(*calls.values())):
        objection = "this call was confirmed before"
    if objection:
        return _ignored(entry, objection), Edit()

    call = Call(state.call, sound)
    current = [one for one in lessons if not _is_renamed(entry, one)]
    lesson = _agreeing(call, current, calls) or StoredLesson(id, secrets.randbits(_SERIAL_BITS), entry.text)
    own = [*calls.get(lesson.serial, ()), call][: factors.MOST_CALLS]
    lesson = lesson._replace(calls=lesson.calls + 1, updated_s=time.time())
    others = [one for one in lessons if one.serial != lesson.serial]
    lesson, edit = judged(entry, record, lesson, own, others, glossary, clock)
    unused = sorted((one for one in others if not one.is_used), key=lambda one: (-one.calls, -one.updated_s))
    forgotten = [note for one in unused[factors.MOST_UNUSED - 1 :] for note in stored.removed(entry, one).notes]
    public = lesson.public(entry.text)
    message = _MESSAGES.get(public.status, f"The lesson is withheld, because {lesson.reason}.")
    outcome = Confirmation(status=public.status, id=id, text=entry.text, message=message, lesson=public)
    return outcome, edit._replace(notes=[*edit.notes, *forgotten])


def _ignored(entry: Entry, objection: str) -> Confirmation:
    message = f"Nothing was learnt, because {objection}."
    return Confirmation(status="ignored", id=entry.id, text=entry.text, message=message)


def _is_renamed(entry: Entry, lesson: StoredLesson) -> bool:
    """An id, such as an extension, may pass to someone else."""
    return likeness(entry.text.casefold(), lesson.text.casefold()) < factors.SAME_TEXT


def _hearing(call: Call) -> Hearing:
    scores = Reply("", (), call.sound).name_scores()
    assert scores is not None
    frames = emissions(scores)
    return Hearing(frames, transcriptions(frames, factors.BASEFORMS))


def _agreeing(call: Call, lessons: Sequence[StoredLesson], calls: Mapping[int, list[Call]]) -> StoredLesson | None:
    """Return the lesson whose calls are nearest to this one, if they are near enough."""
    phones = _hearing(call).transcriptions[0]
    apart = {
        serial: float(np.median(distances(phones, [_hearing(one).transcriptions[0] for one in own])))
        for serial, own in calls.items()
    }
    near = [one for one in lessons if apart.get(one.serial, np.inf) <= factors.AGREEMENT]
    return min(near, key=lambda one: apart[one.serial], default=None)


def judged(
    entry: Entry,
    record: Record,
    lesson: StoredLesson,
    calls: Sequence[Call],
    others: Sequence[StoredLesson],
    glossary: Glossary,
    clock: Clock,
) -> tuple[StoredLesson, Edit]:
    """Decide whether a lesson is used, and return it with its edit. `record` is the entry without any lesson."""
    hearings = [_hearing(one) for one in calls]
    first, *rest = (one.transcriptions[0] for one in hearings)
    baseforms = by_alignment([[one] for one in hearings], factors.BASEFORMS, clock.check_cancelled)
    is_agreed = len(calls) >= factors.SURE_CALLS or (bool(rest) and edit_costs(first, rest)[0] <= factors.SAME_NAME)
    kept: list[Pronunciation]
    kept, reason = permitted(baseforms if is_agreed else baseforms[:1], record, glossary, clock)
    is_full = len(stored.without(entry, [lesson]).pronunciations) >= MAX_PRONUNCIATIONS
    if is_full or sum(one.is_used for one in others) >= factors.MOST_USED:
        kept, reason = [], "the entry has no room for another lesson"
    if _is_renamed(entry, lesson):
        kept, reason = [], f"it was learnt for {shown(lesson.text, 80)}, and the entry has another name now"
    lesson = lesson._replace(phones=baseforms[0].phones if rest else format_phones(first), reason=reason)
    return stored.written(entry, lesson, calls, kept if is_agreed else [])
