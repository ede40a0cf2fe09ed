"""How entries' names, or their fields' words, fit the phone scores that a state keeps of a spoken reply."""

from collections.abc import Sequence

import numpy as np

from phonodex.index.store.values import TEXT
from phonodex.lexicon.values.kind import Grade
from phonodex.phonetic_pass.scores import Scores, phone_string
from phonodex.search.dialogue import factors
from phonodex.search.dialogue.lookup import Lookup
from phonodex.search.dialogue.parts import Candidate, Fit, Part
from phonodex.second_pass.emissions import emissions
from phonodex.second_pass.tree_scores import score_pronunciations

_PHONES_A_WORD = 5


def sound_fits(
    scores: Scores, transcript: bytes, candidates: Sequence[Candidate], part: Part, lookup: Lookup
) -> list[Fit]:
    """Grade each by how much worse it fits than the transcript's phones do, or than the right words usually do."""
    ways = [_pronunciations(candidate, part, lookup) for candidate in candidates]
    strings = [*(phones for own in ways for phones, _ in own), *([transcript] if transcript else [])]
    phones, lengths = np.frombuffer(bytearray().join(strings), np.uint8), np.array(list(map(len, strings)), np.int64)
    found = score_pronunciations(emissions(scores), phones, lengths).tolist() if strings else []
    count = len(phone_string(scores))
    usual = max([-factors.USUAL_COST_PER_PHONE * count, *found[-1:] * bool(transcript)])
    worth = (factors.FACTORS.word if part.name == TEXT else factors.FIELD_WORD) * min(count / _PHONES_A_WORD, 2.5)
    each, fits = iter(found), []
    for candidate, own in zip(candidates, ways, strict=True):
        regret = usual - max((next(each) - cost for _, cost in own), default=-np.inf)
        wording = next(iter(candidate.wordings(part)), ())
        log_ratio = worth - factors.SOUND_DISTANCE * max(regret, -factors.NEAR_SOUND)
        if regret <= factors.NEAR_SOUND * min(1.0, count / (2 * _PHONES_A_WORD)):
            fits.append(Fit(Grade.NEAR, log_ratio, wording, tuple((term, Grade.NEAR) for term in wording)))
        else:
            fits.append(Fit(Grade.UNCLEAR, log_ratio, wording))
    return fits


def _pronunciations(candidate: Candidate, part: Part, lookup: Lookup) -> list[tuple[bytes, float]]:
    if part.name == TEXT:
        return [(way.phones, way.cost) for way in candidate.record.spoken]
    wordings = filter(None, candidate.wordings(part))
    return [(b"".join(lookup.pronunciations(term)[0] for term in wording), 0.0) for wording in wordings]
