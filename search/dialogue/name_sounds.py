"""How entries' names fit the phone scores that a state keeps of a spoken name."""

from collections.abc import Sequence

import numpy as np

from phonodex.lexicon.values.kind import Grade
from phonodex.phonetic_pass.scores import Scores, phone_string
from phonodex.search.dialogue import factors
from phonodex.search.dialogue.parts import Candidate, Fit, Part
from phonodex.second_pass.emissions import emissions
from phonodex.second_pass.tree_scores import score_pronunciations

_PHONES_A_WORD = 5


def sound_fits(scores: Scores, transcript: bytes, candidates: Sequence[Candidate], name: Part) -> list[Fit]:
    """Grade each name by how much worse it fits than the transcript's phones do, or than a right name usually does."""
    ways = [candidate.record.spoken for candidate in candidates]
    strings = [*(way.phones for own in ways for way in own), *([transcript] if transcript else [])]
    if not candidates:
        return []
    phones, lengths = np.frombuffer(bytearray().join(strings), np.uint8), np.array(list(map(len, strings)), np.int64)
    found = score_pronunciations(emissions(scores), phones, lengths).tolist()
    count = len(phone_string(scores))
    usual = max([-factors.USUAL_COST_PER_PHONE * count, *found[-1:] * bool(transcript)])
    worth = factors.FACTORS.word * min(count / _PHONES_A_WORD, 2.5)
    each, fits = iter(found), []
    for candidate, own in zip(candidates, ways, strict=True):
        regret = usual - max(next(each) - way.cost for way in own)
        wording = next(iter(candidate.wordings(name)), ())
        log_ratio = worth - factors.SOUND_DISTANCE * max(regret, -factors.NEAR_SOUND)
        if regret <= factors.NEAR_SOUND * min(1.0, count / (2 * _PHONES_A_WORD)):
            fits.append(Fit(Grade.NEAR, log_ratio, wording, tuple((term, Grade.NEAR) for term in wording)))
        else:
            fits.append(Fit(Grade.UNCLEAR, log_ratio, wording))
    return fits
