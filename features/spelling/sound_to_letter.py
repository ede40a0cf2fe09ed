"""The joint model of spelling and sound, used for a name that was both said and spelt."""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.features.spelling.alphabet import Variants
from phonodex.lexicon.letter_to_sound.guessing import shipped_model
from phonodex.lexicon.letter_to_sound.kernels import ALPHABET, Search, steps
from phonodex.lexicon.spoken.dictionary import look_up, other_readings

# Far wider than for the index: here the speaker chooses among them, and a name's owner may say it in any way.
_WIDE = Search(tagger_beam=9.0, beam=8.0, width=48)
_MOST_WAYS, _WAYS_BEAM = 24, 7.0
_WIDTH = 40  # of the search from sound to letter
_MOST_SILENT = 2  # letters in a row


class _Paths(NamedTuple):
    """Spellings of the last so many phones."""

    costs: NDArray[np.float64]
    states: NDArray[np.int64]
    spellings: list[str]


@lru_cache(maxsize=4096)
def ways_to_say(word: str) -> Variants:
    """Every likely pronunciation of a word in lower case, the dictionary's first."""
    ways = dict.fromkeys(look_up(word), 0.0)
    ways |= {phones: max(cost, 0.0) for phones, cost in other_readings(word)}
    for phones, cost in shipped_model().guess(word, _WIDE, _MOST_WAYS, _WAYS_BEAM):
        ways[phones] = min(cost, ways.get(phones, cost))
    return tuple(ways.items())


def ways_to_spell(phones: bytes, count: int) -> list[str]:
    """The likeliest spellings of a word with exactly these phones, best first."""
    ngram, edge = shipped_model().ngram, np.zeros(1, np.int64)
    reached = {len(phones): _with_silent(_Paths(np.zeros(1), steps(ngram, edge, edge)[1], [""]))}
    for at in reversed(range(len(phones))):
        ends = range(at + 1, min(at + 2, len(phones)) + 1)
        reached[at] = _with_silent(_best([_extended(reached[end], phones[at:end]) for end in ends]))
    costs, states, spellings = reached[0]
    order = np.argsort(costs + steps(ngram, states, np.zeros_like(states))[0], kind="stable")
    return [spelling for spelling in dict.fromkeys(spellings[rank] for rank in order) if spelling][:count]


@cache
def _graphones() -> dict[bytes, list[tuple[int, str]]]:
    """By their phones, each with its letter. Nobody can hear an apostrophe, so those are left out."""
    model, found = shipped_model(), {}  # type: ignore[var-annotated]
    for number, letter in enumerate(ALPHABET[1:], 2):
        for graphone in range(model.first_graphone[number], model.first_graphone[number + 1]):
            found.setdefault(model.phones[graphone].tobytes().rstrip(b"\0"), []).append((graphone, letter))
    return found


def _extended(paths: _Paths, phones: bytes) -> _Paths:
    """The best of the paths with one more letter in front, which stands for these phones."""
    choices = _graphones().get(phones, [])
    parents, chosen = np.divmod(np.arange(len(paths.costs) * len(choices)), max(len(choices), 1))
    graphones = np.array([graphone for graphone, _ in choices], np.int64)
    costs, states = steps(shipped_model().ngram, paths.states[parents], graphones[chosen])
    costs += paths.costs[parents]
    best = np.argsort(costs, kind="stable")[:_WIDTH]
    return _Paths(costs[best], states[best], [choices[chosen[n]][1] + paths.spellings[parents[n]] for n in best])


def _with_silent(paths: _Paths) -> _Paths:
    longer = [paths]
    for _ in range(_MOST_SILENT):
        longer.append(_extended(longer[-1], b""))
    return _best(longer)


def _best(parts: list[_Paths]) -> _Paths:
    costs, states = np.concatenate([part.costs for part in parts]), np.concatenate([part.states for part in parts])
    spellings = [spelling for part in parts for spelling in part.spellings]
    best = np.argsort(costs, kind="stable")[:_WIDTH]
    return _Paths(costs[best], states[best], [spellings[n] for n in best])
