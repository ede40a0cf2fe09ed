"""This module finds what may be an "uh" or "um" at either end of a clip."""

from phonodex.lexicon.phones import parse_phones
from phonodex.phonetic_pass.scores import Run, Scores, best_phones

_PAUSE_FRAMES = 10
# A hesitation is often heard with a stray consonant at an end, so only its length and its vowel are tested.
_MOST_PHONES = 3
_OTHER_VOWELS = frozenset(parse_phones("AW AY IY OY UW"))


def without_hesitation(scores: Scores) -> slice | None:
    """Return the frames that are left once a short sound, set off by a pause, is taken from an end.

    The result is None if there is no such sound.
    """
    runs = best_phones(scores)
    gaps = [(runs[n - 1].first_frame + runs[n - 1].frames, runs[n].first_frame, n) for n in range(1, len(runs))]
    pauses = [((start + end) // 2, n) for start, end, n in gaps if end - start >= _PAUSE_FRAMES]
    if pauses and _may_be_one(runs[: pauses[0][1]]):
        return slice(pauses[0][0], len(scores))
    if pauses and _may_be_one(runs[pauses[-1][1] :]):
        return slice(0, pauses[-1][0])
    return None


def _may_be_one(runs: list[Run]) -> bool:
    return len(runs) <= _MOST_PHONES and _OTHER_VOWELS.isdisjoint(run.phone for run in runs)
