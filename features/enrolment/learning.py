"""Enrolment by voice: from a few takes to stored pronunciations. Nothing is kept between calls.

Beyond the paper, a short take is also heard slower, faster and clipped, and more than two pronunciations are kept.
"""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from phonodex.errors import AudioError, EntryError, UsageError
from phonodex.features.enrolment.options import MAX_TAKE_S, Enrolment, EnrolmentOptions, Rival, Take, check_takes
from phonodex.features.enrolment.perturbations import perturbed
from phonodex.features.enrolment.sentences import name_alone
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.field_cases import folded
from phonodex.lexicon.entry import MAX_PRONUNCIATIONS, Entry, Pronunciation
from phonodex.lexicon.phones import format_phones
from phonodex.phonetic_pass.audio import RATE, Samples, prepare
from phonodex.phonetic_pass.scores import Heard, phone_string
from phonodex.search import rank
from phonodex.search.align import as_wholes
from phonodex.search.clock import Clock
from phonodex.search.decide import THRESHOLD
from phonodex.search.glossary import Glossary
from phonodex.search.main_path import glossary_of
from phonodex.search.models import Models
from phonodex.search.options import Options
from phonodex.search.propose import Proposal, by_triples
from phonodex.search.support import as_hypotheses
from phonodex.search.utterance import Utterance
from phonodex.search.vocabulary import Vocabulary, taught_weight
from phonodex.second_pass.baseforms.choice import Hearing, Hearings, agreeing, by_alignment
from phonodex.second_pass.baseforms.distance import distances
from phonodex.second_pass.baseforms.factors import TUNED, Settings
from phonodex.second_pass.baseforms.phone_loop import transcriptions
from phonodex.second_pass.emissions import emissions

MOST_RIVALS = 3


class HeardTake(NamedTuple):
    heard: Heard  # the first pass of the take as it was said
    hearings: Hearings


class Lesson(NamedTuple):
    """This is what was learnt, before it is stored."""

    enrolment: Enrolment
    new: Entry | None  # to be made if the id is not there; None if no text was given
    options: EnrolmentOptions


def learn(
    models: Models,
    catalogue: Catalogue,
    takes: Sequence[Samples],
    id: str | None,
    text: str | None,
    options: EnrolmentOptions,
    clock: Clock,
) -> Lesson:
    """Return what the takes teach. This only reads the catalogue."""
    models = models.in_language(catalogue.language)
    check_takes(len(takes))
    entry = _subject(catalogue, id, text, options)
    with catalogue.snapshot() as snapshot:
        language, stored = glossary_of(snapshot, Options(), clock).language, snapshot.entry(entry.id)
    heard, notes = [], []
    for number, samples in enumerate(takes, 1):
        try:
            take = hear(models, samples, clock)
            if take and (name := name_alone(models, samples, take.heard, stored or entry, language)) is not None:
                take = hear(models, name, clock)
                notes.append(f"take {number} has other words around the name, so only the name's part was used")
            heard.append(take)
        except AudioError as error:
            raise AudioError(f"take {number}: {error}") from None
    outcome = choose(catalogue, heard, entry, options, clock)
    return Lesson(replace(outcome, warnings=(*notes, *outcome.warnings)), None if text is None else entry, options)


def _subject(catalogue: Catalogue, id: str | None, text: str | None, options: EnrolmentOptions) -> Entry:
    with catalogue.snapshot() as snapshot:
        if text is not None:
            weight = taught_weight(snapshot) if options.weight is None else options.weight
            return Entry(text, id=id, weight=weight, fields=options.fields)
        if id is None:
            raise UsageError("an enrolment needs the text of a new entry, or the id of an old one")
        number = snapshot.number_of(id)
        if number is None:
            raise _unknown(id)
        return snapshot.record(number).entry


def _unknown(id: str) -> EntryError:
    return EntryError(f'no entry has the id "{id[:80]}". To make one, give its text too.')


def hear(models: Models, samples: Samples, clock: Clock, settings: Settings = TUNED) -> HeardTake | None:
    """Return the take's hearings, or None if it has no speech."""
    speech = prepare(samples)
    if speech is None:
        return None
    if (seconds := len(speech.samples) / RATE) > MAX_TAKE_S:
        raise AudioError(
            f"the speech lasts {seconds:.1f} s; the limit is {MAX_TAKE_S}. Say the name once in each take."
        )
    every = []
    for version in (speech.samples, *itertools.islice(perturbed(speech.samples), settings.hearings - 1)):
        clock.check_cancelled()
        every.append(models.phones.hear(version))
    return transcribed(every, settings)


def transcribed(every: Sequence[Heard], settings: Settings) -> HeardTake | None:
    """Return the hearings of a take, given the first pass of it and then of its perturbations."""
    frames = [emissions(one.scores) for one in every if phone_string(one.scores)]
    hearings = [Hearing(one, found) for one in frames if (found := transcriptions(one, settings))]
    return HeardTake(every[0], hearings) if hearings and phone_string(every[0].scores) else None


def choose(
    catalogue: Catalogue,
    heard: Sequence[HeardTake | None],
    entry: Entry,
    options: EnrolmentOptions,
    clock: Clock,
    settings: Settings = TUNED,
) -> Enrolment:
    spoken = {number: take for number, take in enumerate(heard) if take}
    agreed = [list(spoken)[n] for n in agreeing([take.hearings for take in spoken.values()], settings)]
    adaptive = options.method == "adaptive"
    asking = len(heard) < options.ask_up_to and not (adaptive and agreed)
    if not spoken and not asking:
        raise AudioError("no take holds speech, so nothing was stored. Record the name again.")
    used = {} if asking else {n: spoken[n] for n in (agreed if adaptive and agreed else spoken)}
    takes = tuple(
        Take(phones=format_phones(take.hearings[0].transcriptions[0]) if take else "", used=number in used)
        for number, take in enumerate(heard)
    )
    outcome = Enrolment(status="another_take", id=entry.id, text=entry.text, agreed=bool(agreed), takes=takes)
    if not asking:
        learnt = by_alignment([take.hearings for take in used.values()], settings, clock.check_cancelled)
        rivals = _rivals(catalogue, list(used.values()), entry.id, options, clock, settings)
        outcome = replace(outcome, status="stored", pronunciations=tuple(learnt), confused_with=rivals)
    return replace(outcome, warnings=(*_warnings(outcome), *_filter_warnings(catalogue, options, clock)))


def _filter_warnings(catalogue: Catalogue, options: EnrolmentOptions, clock: Clock) -> Iterator[str]:
    """The filter only narrows the search for rivals, so a wrong one is no reason to lose the takes."""
    given = set(map(folded, options.fields))
    try:
        with catalogue.snapshot() as snapshot:
            snapshot.check_fields([name for name in options.where if folded(name) not in given], clock.check_cancelled)
    except UsageError as error:
        yield _one_line(f"no rivals were looked for: {error}")


def _rivals(
    catalogue: Catalogue, takes: list[HeardTake], id: str, asked: EnrolmentOptions, clock: Clock, settings: Settings
) -> tuple[Rival, ...]:
    """Return the other entries that a take matches, or that are as near to it as another take might be."""
    near: list[tuple[float, Rival]] = []
    options = Options(where=asked.where)
    with catalogue.snapshot() as snapshot:
        glossary = Glossary(Vocabulary(snapshot, options, clock.check_cancelled), options)
        for take in takes:
            best = [hearing.transcriptions[0] for hearing in take.hearings]
            utterance = Utterance(take.heard.scores, glossary.language)
            found = by_triples(utterance, span := (0, utterance.frames), glossary, clock).candidates
            others = as_wholes(utterance, Proposal(span, [one for one in found if one.entry.id != id]), glossary)
            for one in rank.with_confidence(rank.scored(as_hypotheses(others, glossary), glossary), glossary):
                entry, phones = one.alignment.entry, one.alignment.phones
                distance = float(distances(phones, best).min())
                if distance <= settings.rivalry or one.confidence >= THRESHOLD:
                    near.append((distance, Rival(id=entry.id, text=entry.text, phones=format_phones(phones))))
    nearest: dict[str, Rival] = {}
    for _, rival in sorted(near, key=lambda pair: pair[0]):
        nearest.setdefault(rival.id, rival)
    return tuple(nearest.values())[:MOST_RIVALS]


def _warnings(outcome: Enrolment) -> Iterator[str]:
    stored = outcome.status == "stored"
    for number, take in enumerate(outcome.takes, 1):
        if not take.phones:
            yield f"take {number} holds no speech"
        elif stored and not take.used:
            yield f"take {number} is unlike the others, and was left out"
    if stored and not outcome.agreed:
        cause = "no two takes agree" if sum(take.used for take in outcome.takes) > 1 else "there is only one take"
        yield f"{cause}, so the best guess was stored. Enrol it again with more takes if it is missed."
    for rival in outcome.confused_with:
        named = f'"{rival.text}"' + ("" if rival.id == rival.text else f' (id "{rival.id}")')
        yield _one_line(f"it may be confused with {named}. A longer or different name would be safer.")


def _one_line(warning: str) -> str:
    """An entry's text must not move a terminal's cursor."""
    return "".join(character if character.isprintable() else " " for character in warning)


def store(catalogue: Catalogue, lesson: Lesson, check_cancelled: Callable[[], None] = lambda: None) -> Enrolment:
    """The entry is read and written in one transaction, so no other writer's change to it is lost."""
    enrolment, new, options = lesson
    if enrolment.status != "stored":
        return enrolment

    def taught(old: Entry | None) -> Entry:
        if (entry := old or new) is None:
            raise _unknown(enrolment.id)
        return replace(entry, pronunciations=_merged(entry, enrolment.pronunciations))

    old, entry = catalogue.update(enrolment.id, taught, check_cancelled)
    own = {one.phones: one for one in entry.pronunciations if one.enrolled}
    stored = tuple(own[one.phones] for one in enrolment.pronunciations if one.phones in own)
    warnings = list(enrolment.warnings)
    if left_out := len(enrolment.pronunciations) - len(stored):
        warnings.append(f"the entry is full, so the {left_out} least likely pronunciations were left out")
    differences = {
        "text": enrolment.text != entry.text,
        "weight": options.weight not in (None, entry.weight),
        "fields": not options.fields.items() <= entry.fields.items(),
    }
    if kept := [name for name, differs in differences.items() if differs]:
        warnings.append(f"the entry was there already, and keeps its own {' and '.join(kept)}")
    return replace(enrolment, text=entry.text, created=old is None, pronunciations=stored, warnings=tuple(warnings))


def _merged(entry: Entry, learnt: Sequence[Pronunciation]) -> tuple[Pronunciation, ...]:
    """Return all of the old ones, and as many new as fit. One that is learnt again keeps the higher probability."""
    merged = list(entry.pronunciations)
    places = {one.phones: place for place, one in enumerate(merged) if one.enrolled}
    if len(merged) == MAX_PRONUNCIATIONS and learnt[0].phones not in places:
        raise EntryError(
            f'entry "{entry.id}" has {MAX_PRONUNCIATIONS} pronunciations, the limit, so nothing was stored. '
            "Replace it with `add --drop-enrolments`, and enrol it again."
        )
    for one in learnt:
        if (place := places.get(one.phones)) is not None:
            merged[place] = max(merged[place], one, key=lambda own: own.probability)
        elif len(merged) < MAX_PRONUNCIATIONS:
            merged.append(one)
    return tuple(merged)
