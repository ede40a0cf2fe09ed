"""From the cuts of a stream to its results: one final for each utterance."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, Protocol

import numpy as np

from phonodex.index.store.catalogue import Catalogue
from phonodex.phonetic_pass.audio import MAX_SECONDS, RATE, read_audio
from phonodex.search.clock import Clock
from phonodex.search.completeness import is_complete, is_unfinished
from phonodex.search.dialogue.turns import is_a_turn, recognize
from phonodex.search.models import Models
from phonodex.search.options import Options
from phonodex.search.stream import Cut, Held, StreamResult, Turn

# Each try at a pause costs a recognition, and longer speech is hardly one entry.
_MOST_TRIES, _LONGEST_TRIED_S = 3, 5.0


class Hear(Protocol):
    def __call__(self, cut: Cut, earlier: StreamResult | None = None) -> StreamResult:
        """Recognise a cut. `earlier` is a final that comes before it, and that has not been given out yet."""


def answers(
    models: Models, catalogue: Catalogue, cut: Cut, options: Options, clock: Clock, max_file_s: float = MAX_SECONDS
) -> list[StreamResult]:
    """Return a cut's results: none while there is nothing new, and two if a final that was held back stands after all.

    With `require`, each final is a turn of one dialogue, and the next utterance is the reply to its question.
    """
    turn = cut.turn or Turn()

    def heard(cut: Cut, earlier: StreamResult | None = None) -> StreamResult:
        after, field = _next_turn(earlier) if earlier else (turn.after, turn.field)
        own = options if after is None or options.require is None else replace(options, after=after, field=field)
        return _recognised(models, catalogue, cut, own, clock)

    def is_sure(result: StreamResult) -> bool:
        if is_a_turn(options) or any(one.agreement for one in result.matches):
            return (bool(options.require) and result.status == "match") or _is_answered(
                result, turn.field if turn.after is not None else options.field
            )
        return not _has_values(catalogue) and is_complete(result, catalogue, options, clock)

    def may_go_on(result: StreamResult) -> bool:
        if is_a_turn(options) or any(one.agreement for one in result.matches):
            return result.status == "no_match" and not is_sure(result)
        return is_unfinished(result, catalogue, options, clock)

    results = _results(cut, turn, heard, is_sure, may_go_on, max_file_s)
    for result in results:
        if result.final and result.reason != "no_input" and options.require is not None:
            turn.after, turn.field = _next_turn(result)
    return results


def _next_turn(result: StreamResult) -> tuple[str, str | None]:
    return (str(result.state), result.ask.field) if result.ask else ("", None)


def _has_values(catalogue: Catalogue) -> bool:
    """Say whether a date or a code may yet follow a name, and contradict it."""
    with catalogue.snapshot() as snapshot:
        return bool(snapshot.settings.kinds)


def _is_answered(result: StreamResult, field: str | None) -> bool:
    """Say whether what was asked for has been said in full. With no question, every part must have been."""
    agreement = {name.casefold(): how for one in result.matches[:1] for name, how in one.agreement.items()}
    if field:
        return agreement.get(field.casefold()) == "agrees"
    # In a list of values, one may be the beginning of another.
    return len(agreement) > 1 and set(agreement.values()) == {"agrees"}


def _results(
    cut: Cut,
    turn: Turn,
    heard: Hear,
    is_sure: Callable[[StreamResult], bool],
    may_go_on: Callable[[StreamResult], bool],
    max_file_s: float,
) -> list[StreamResult]:
    if isinstance(cut.samples, bytes):
        samples = read_audio(cut.samples, max_seconds=max_file_s)
        return [heard(cut._replace(samples=samples, end_s=len(samples) / RATE))]
    if cut.lapses:
        held, turn.held = turn.held, None
        return [held.result] if held else []
    rest, was_answered = _unanswered(cut, turn.answered_s), bool(turn.answered_s)
    if cut.reason and not cut.at_pause:
        turn.answered_s, turn.tries = 0.0, 0
    if rest is None:
        return []
    if cut.reason is None:
        return [one for one in [heard(rest)] if one.status != "no_input"]
    if cut.at_pause:
        turn.tries += 1
        if turn.tries > _MOST_TRIES or rest.end_s - rest.start_s > _LONGEST_TRIED_S:
            return []
    earlier, rest, result = _after(turn.held, rest, heard) if turn.held else ([], rest, heard(rest))
    if cut.at_pause:
        if not is_sure(result):
            return []
        turn.answered_s, turn.tries = cut.offset_s + len(cut.samples) / RATE, 0
    turn.held = None
    is_brief = rest.end_s - rest.start_s <= _LONGEST_TRIED_S
    if cut.may_wait and is_brief and may_go_on(result):
        turn.held = Held(rest, result)
        return earlier
    return earlier if result.status == "no_input" and was_answered else [*earlier, result]


def _unanswered(cut: Cut, answered_s: float) -> Cut | None:
    """The speech after an early final."""
    if not answered_s:
        return cut
    if not (later := [one for one in cut.resumed_s if round(one, 3) >= round(answered_s, 3)]):
        return None
    samples = cut.samples[round((answered_s - cut.offset_s) * RATE) :]
    return cut._replace(samples=samples, start_s=later[0], offset_s=answered_s)


def _after(held: Held, cut: Cut, heard: Hear) -> tuple[list[StreamResult], Cut, StreamResult]:
    """The two as one utterance, if a name runs across the pause. Otherwise the first is final, and the second alone."""
    first = held.cut
    if cut.end_s - cut.start_s > _LONGEST_TRIED_S:
        return [held.result], cut, heard(cut, held.result)
    count = round((cut.offset_s - first.offset_s) * RATE)
    samples = np.concatenate([np.pad(first.samples[:count], (0, max(0, count - len(first.samples)))), cut.samples])
    both = cut._replace(samples=samples, start_s=first.start_s, offset_s=first.offset_s)
    joined = heard(both)
    middle_s = (first.end_s + cut.start_s) / 2
    runs_across = any((one.start_s or 0) < middle_s < (one.end_s or 0) for one in joined.matches[:1])
    if runs_across and (joined.status == "match" or joined.ask):
        return [], both, joined
    alone = heard(cut, held.result)
    return ([], both, joined) if runs_across and alone.status != "match" else ([held.result], cut, alone)


def _recognised(models: Models, catalogue: Catalogue, cut: Cut, options: Options, clock: Clock) -> StreamResult:
    def shifted(timed: Iterable[Any]) -> tuple[Any, ...]:
        return tuple(
            replace(one, start_s=round(one.start_s + cut.offset_s, 3), end_s=round(one.end_s + cut.offset_s, 3))
            for one in timed
        )

    final = cut.reason is not None
    options = options if final else replace(options, fast=True, explain=False)
    result = recognize(models, catalogue, np.asarray(cut.samples), options, clock)
    why = result.explanation and replace(result.explanation, phones=shifted(result.explanation.phones))
    parts: dict[str, Any] = vars(result) | {"matches": shifted(result.matches), "explanation": why}
    start_s, end_s = round(cut.start_s, 3), round(cut.end_s, 3)
    return StreamResult(**parts, final=final, start_s=start_s, end_s=end_s, reason=cut.reason)
