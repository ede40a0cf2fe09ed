"""From the cuts of a stream to its results: one final for each utterance."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from phonodex.index.store.catalogue import Catalogue
from phonodex.phonetic_pass.audio import MAX_SECONDS, RATE, read_audio
from phonodex.search.clock import Clock
from phonodex.search.early_end import is_complete
from phonodex.search.main_path import recognize
from phonodex.search.models import Models
from phonodex.search.options import Options
from phonodex.search.results import Result
from phonodex.search.stream import Cut, StreamResult, Turn

# Each try at a pause costs a recognition, and longer speech is hardly one entry.
_MOST_TRIES, _LONGEST_TRIED_S = 3, 5.0


def answer(
    models: Models, catalogue: Catalogue, cut: Cut, options: Options, clock: Clock, max_file_s: float = MAX_SECONDS
) -> StreamResult | None:
    """None for a cut with nothing to say yet, or nothing that an early final has not said."""
    turn, final = cut.turn or Turn(), cut.reason is not None
    samples, start_s, end_s, offset_s = cut.samples, cut.start_s, cut.end_s, cut.offset_s
    if isinstance(samples, bytes):
        samples = read_audio(samples, max_seconds=max_file_s)
        end_s = len(samples) / RATE
    if turn.answered_s:
        if not (later := [one for one in cut.resumed_s if round(one, 3) >= round(turn.answered_s, 3)]):
            return None
        samples, start_s, offset_s = samples[round((turn.answered_s - offset_s) * RATE) :], later[0], turn.answered_s
    if cut.at_pause:
        turn.tries += 1
        if turn.tries > _MOST_TRIES or end_s - start_s > _LONGEST_TRIED_S:
            return None
    result = recognize(
        models, catalogue, samples, options if final else replace(options, fast=True, explain=False), clock
    )
    if result.status == "no_input" and (not final or turn.answered_s):
        return None
    if cut.at_pause:
        if not is_complete(result, catalogue, options, clock):
            return None
        turn.answered_s, turn.tries = offset_s + len(samples) / RATE, 0
    parts: dict[str, Any] = vars(_in_stream_time(result, offset_s))
    return StreamResult(**parts, final=final, start_s=round(start_s, 3), end_s=round(end_s, 3), reason=cut.reason)


def _in_stream_time(result: Result, offset_s: float) -> Result:
    def shifted(timed: Iterable[Any]) -> tuple[Any, ...]:
        return tuple(
            replace(one, start_s=round(one.start_s + offset_s, 3), end_s=round(one.end_s + offset_s, 3))
            for one in timed
        )

    why = result.explanation and replace(result.explanation, phones=shifted(result.explanation.phones))
    return replace(result, matches=shifted(result.matches), explanation=why)
