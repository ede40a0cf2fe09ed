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
from phonodex.search.dialogue.parts import Candidate, Part, part_named, parts_of
from phonodex.search.dialogue.state import Reply, State
from phonodex.search.dialogue.statements import Statement, divide, statements
from phonodex.search.dialogue.weighing import Hypothesis, propose, weigh
from phonodex.search.glossary import Glossary
from phonodex.search.options import Options
from phonodex.search.results import Match, Result


def _checked_parts(snapshot: Snapshot, state: State, options: Options) -> list[Part]:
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


class Dialogue:
    """A dialogue as it stands before a reply, on one snapshot of its catalogue."""

    def __init__(self, glossary: Glossary, before: State, clock: Clock) -> None:
        self.before, self._options, self._clock = before, glossary.options, clock
        self._vocabulary, self.lookup = glossary.vocabulary, Lookup(glossary)
        self.parts = _checked_parts(self._vocabulary.snapshot, before, self._options)
        self._said: list[Statement] = []
        self._tries = Counter[Part]()
        for reply in before.replies:
            clock.check_cancelled()
            own = statements(reply, self.parts, self.lookup)
            self._said += own
            self._tries.update(self._tried(reply, own))

    def _tried(self, reply: Reply, said: list[Statement]) -> set[Part]:
        asked = part_named(self.parts, reply.field)
        return {asked} if asked else {one.part for one in said} or set(self.parts[: len(self.before.replies) > 0])

    def has_a_value(self, reply: Reply) -> bool:
        """Say whether the best alternative of a reply holds a value, as it must where the text is one."""
        if not reply.alternatives:
            return False
        return bool(self.parts[0].kind or divide(reply.alternatives[0].text, self.parts, None).values)

    def candidates(self, reply: Reply) -> list[Candidate]:
        """Return the entries that the caller may be if this is the reply, roughly best first."""
        return propose([*self._said, *statements(reply, self.parts, self.lookup)], self.lookup, 1)[0]

    def answer(self, reply: Reply) -> Result:
        options, own = self._options, statements(reply, self.parts, self.lookup)
        said, require = [*self._said, *own], options.require or 1
        candidates, unread = propose(said, self.lookup, options.top)
        self._clock.lap("retrieve")
        weighed = weigh(said, candidates, unread, self.parts, self._vocabulary, require, self._clock.check_cancelled)
        ranked, threshold = weighed.hypotheses, factors.THRESHOLD if options.threshold is None else options.threshold
        is_match = bool(ranked) and _is_match(ranked, require, threshold)
        tries, settings = self._tries + Counter(self._tried(reply, own)), self._vocabulary.snapshot.settings
        ask = None if is_match else next_question(weighed, self.parts, tries, require, settings, reply.is_spoken)
        self._clock.lap("second_pass")
        return Result(
            status="match" if is_match else "no_input" if reply.is_empty else "no_match",
            matches=tuple(_match(one, self.parts) for one in ranked[: options.top] if one.fits),
            ask=ask,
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
