"""A name that was spelt, in whole or in part."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from phonodex.index.retrieval.triples import plain_triples
from phonodex.lexicon.values.characters import SAME_COST, Lattice
from phonodex.lexicon.values.kind import Grade
from phonodex.search.dialogue.factors import DOUBTFUL, FACTORS
from phonodex.search.dialogue.lookup import Lookup
from phonodex.search.dialogue.parts import Candidate, Fit, Part, wording_grade

_MOST_LATTICES, _SHORTEST, _LONGEST = 6, 2, 40
_NEAR_COST = 0.75  # for each letter


class SpeltWords:
    def __init__(self, lattices: list[tuple[Lattice, float]], part: Part, is_unsure: bool, lookup: Lookup) -> None:
        self._lattices = list(dict(reversed([one for one in lattices if one[1] < DOUBTFUL][:_MOST_LATTICES])).items())
        self.part, self._is_unsure, self._lookup = part, is_unsure, lookup
        self._letters, self._cost = lattices[0][0].paths()[0]

    def _known_words(self) -> list[str]:
        """Return the one or two words of the catalogue that the likeliest letters make, if they make any."""
        letters = self._letters
        splits = ([letters[:at], letters[at:]] for at in range(_SHORTEST, min(len(letters), _LONGEST) - _SHORTEST + 1))
        return next((words for words in ([letters], *splits) if all(map(self._lookup.is_known, words))), [])

    def proposals(self) -> Iterator[tuple[NDArray[np.integer], float]]:
        words = self._known_words()
        if len(words) == 2:
            yield np.intersect1d(self._lookup.postings(words[0]), self._lookup.postings(words[1])), 2 * FACTORS.word
        yield from ((self._lookup.postings(word), FACTORS.word) for word in words)
        if not words and self._letters.isalpha() and len(self._letters) <= _LONGEST:
            phones = self._lookup.pronunciations(self._letters)[0]
            yield self._lookup.sounding_like(plain_triples(phones)), FACTORS.word

    def fits(self, candidates: Sequence[Candidate]) -> list[dict[Part, Fit]]:
        options = [
            [(wording, some) for wording in candidate.wordings(self.part) for some in selections(wording)]
            for candidate in candidates
        ]
        keys = {some: "".join(filter(str.isalpha, "".join(some))) for own in options for _, some in own}
        if not keys:
            return [{} for _ in candidates]
        each = np.array([lattice.costs(list(keys.values())) for lattice, _ in self._lattices])
        ranked = (FACTORS.spelling_distance * each + np.array([[cost] for _, cost in self._lattices])).min(axis=0)
        costs = dict(zip(keys, zip(each.min(axis=0).tolist(), ranked.tolist(), strict=True), strict=True))
        known = self._known_words() if self._cost <= SAME_COST else []

        def fit(wording: tuple[str, ...], some: tuple[str, ...]) -> Fit:
            distance, cost = costs[some]
            log_ratio = FACTORS.letter * len(keys[some]) - cost
            if distance <= SAME_COST:
                said = dict.fromkeys(some, Grade.SAME)
            elif self._is_unsure and not known and distance <= _NEAR_COST * len(keys[some]):
                said = dict.fromkeys(some, Grade.NEAR)
            else:
                is_other = len(self._letters) > 3 and known and (log_ratio < 0 or not self._is_unsure)
                return Fit(Grade.OTHER if is_other else Grade.UNCLEAR, log_ratio, wording)
            return Fit(wording_grade(self.part, wording, said), log_ratio, wording, tuple(said.items()))

        best = (max((fit(*one) for one in own), key=lambda one: one[:2], default=None) for own in options)
        return [{self.part: one} if one else {} for one in best]


def selections(wording: tuple[str, ...]) -> list[tuple[str, ...]]:
    """Return what a caller may spell of a name: one word, all of them, or the first and the last in either order."""
    ends = [(wording[0], wording[-1]), (wording[-1], wording[0])] if len(wording) > 1 else []
    return list(dict.fromkeys([*((term,) for term in wording), wording, *ends])) if wording else []
