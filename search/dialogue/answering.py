"""From all that has been heard to a result: a match, or the next question."""

from collections import Counter

from phonodex.errors import UsageError
from phonodex.index.store.snapshot import Snapshot
from phonodex.index.store.values import TEXT
from phonodex.lexicon.phones import format_phones
from phonodex.lexicon.values.kind import Grade
from phonodex.search.clock import Clock
from phonodex.search.dialogue import factors
from phonodex.search.dialogue.asking import next_question
from phonodex.search.dialogue.lookup import Lookup
from phonodex.search.dialogue.parts import Part, part_named, parts_of
from phonodex.search.dialogue.state import State
from phonodex.search.dialogue.statements import statements
from phonodex.search.dialogue.weighing import Hypothesis, Weighed, weigh
from phonodex.search.options import Options
from phonodex.search.results import Match, Result
from phonodex.search.vocabulary import Vocabulary, check_filter


def checked_parts(snapshot: Snapshot, state: State, options: Options) -> list[Part]:
    """Return the parts that the dialogue is about, or raise UsageError if the options do not suit the catalogue."""
    parts = parts_of(snapshot.settings, [*(reply.field for reply in state.replies), options.field or ""])
    searched = [part.name for part in parts if part.is_searched]
    names = ", ".join(f'"{name[:40]}"' for name in searched)
    if (asked := part_named(parts, options.field or TEXT)) and not asked.is_searched:
        try:
            snapshot.check_fields([asked.name])
        except UsageError:
            raise UsageError(f'no entry has the field "{asked.name[:80]}". Ask for one of {names}.') from None
    if (options.require or 1) > len(searched):
        raise UsageError(
            f"require is {options.require}, but an entry has only these parts to say: {names}. "
            "Require fewer, or index the catalogue with more of --search-field."
        )
    return parts


def evidence(
    snapshot: Snapshot, state: State, parts: list[Part], options: Options, clock: Clock
) -> tuple[Weighed, Counter[Part]]:
    """Return the entries that the caller may be, and how often each part has been tried."""
    check_filter(snapshot, options, clock.check_cancelled)
    vocabulary = Vocabulary(snapshot, options, clock.check_cancelled)
    lookup, said, tries = Lookup(vocabulary), [], Counter[Part]()
    for reply in state.replies:
        clock.check_cancelled()
        own = statements(reply, parts, lookup)
        said += own
        asked = part_named(parts, reply.field)
        tries.update([asked] if asked else {one.part for one in own} or parts[:1] * (len(state.replies) > 1))
    return weigh(said, parts, vocabulary, options.require or 1, options.top, clock.check_cancelled), tries


def answer(snapshot: Snapshot, state: State, parts: list[Part], options: Options, clock: Clock) -> Result:
    weighed, tries = evidence(snapshot, state, parts, options, clock)
    require, threshold = options.require or 1, factors.THRESHOLD if options.threshold is None else options.threshold
    ranked = weighed.hypotheses
    is_match = bool(ranked) and _is_match(ranked, require, threshold)
    ask = None if is_match else next_question(weighed, parts, tries, require, snapshot.settings)
    clock.lap("second_pass")
    return Result(
        status="match" if is_match else "no_input" if state.replies[-1].is_empty else "no_match",
        matches=tuple(_match(one, parts) for one in ranked[: options.top] if one.fits),
        ask=ask,
        timing_ms=clock.timing(),
    )


def _is_match(ranked: list[Hypothesis], require: int, threshold: float) -> bool:
    """However low the threshold, a match is one entry."""
    best = ranked[0]
    is_alone = len(ranked) == 1 or ranked[1].confidence < best.confidence * 0.99
    count = sum(part.is_searched or require == 1 for part in best.agreeing)
    return is_alone and not best.is_barred and count >= require and round(best.confidence, 4) >= threshold


def _match(one: Hypothesis, parts: list[Part]) -> Match:
    entry, spoken = one.candidate.record
    name = one.fits.get(parts[0])
    said = dict(name.said) if name else {}
    words = " ".join(term for term in name.wording if term in said) if name else ""
    return Match(
        id=entry.id,
        text=entry.text,
        confidence=round(one.confidence, 4),
        phones=format_phones(spoken[0].phones),
        fields=entry.fields,
        said=words.replace("a.", "a") or (entry.text.lower() if parts[0] in one.agreeing else ""),
        unexplained=tuple(dict.fromkeys(word for fit in one.fits.values() for word in fit.unexplained)),
        agreement={part.name: _agreement(one, part) for part in parts},
    )


def _agreement(one: Hypothesis, part: Part) -> str:
    """A part that was only begun, or that the entry lacks, counts as unsaid."""
    if part in one.agreeing:
        return "agrees"
    is_against = part in one.fits and one.fits[part].grade <= Grade.UNCLEAR
    return "differs" if is_against and one.candidate.has(part) else "unsaid"
