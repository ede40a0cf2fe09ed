"""The name's own part of an utterance whose entry is known. Only that part may be learnt as a pronunciation.

The entry's pronunciations may be far from how it is said, which is why it is being learnt. So they are one clue, and
the carriers around the name are the other. Of the runs of words, the one with the least cost is chosen:

    cost(run) = edit cost from the entry to the run's phones + Σ share(word) × edit cost of each word outside the run

A run that is not close to the entry also pays for each long carrier in it, which might match the entry by chance.
"""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from phonodex.search.utterance import Kind, Span, Utterance
from phonodex.second_pass.baseforms.distance import confusion_costs, edit_costs
from phonodex.second_pass.emissions import FILLER

# These are set by judgement.
_ALONE = 5.0  # nats. An utterance within this edit cost of the entry has no room for another word.
_CARRIER_SHARE = 0.25
_OTHER_SHARES = 0.5, 1.1  # where the run is exactly the entry, and where it is no longer close
_CLOSE = 1.2  # nats a phone
_LEAST_CARRIER_PHONES = 4  # on one side. Fewer may be the ends of a name that is not close to its entry


class NamePart(NamedTuple):
    span: Span
    phones: bytes  # as the free phone recogniser heard them
    distance: float  # from the entry's nearest pronunciation, in nats a phone
    is_whole: bool  # nothing was said around it
    carriers: float  # the share of its phones that may be carriers


class _Segment(NamedTuple):
    span: Span
    phones: bytes
    is_carrier: bool
    cost: float  # of inserting its phones


def may_be_a_sentence(utterance: Utterance, pronunciations: Sequence[bytes]) -> bool:
    """Return whether the entry leaves enough of the phones unexplained to be another word."""
    return not pronunciations or bool(edit_costs(utterance.phones, pronunciations).min() > _ALONE)


def name_part(utterance: Utterance, pronunciations: Sequence[bytes]) -> NamePart:
    """Return where the name lies. The utterance comes with its words, transcribed or spotted."""
    segments = _segments(utterance)
    runs = list(itertools.combinations(range(len(segments) + 1), 2)) or [(0, 0)]
    strings = [b"".join(one.phones for one in segments[start:stop]) for start, stop in runs]
    edits = np.array([edit_costs(one, strings) for one in pronunciations or [b""]])
    lengths = np.array([len(one) for one in pronunciations or [b""]])
    is_a_sentence = may_be_a_sentence(utterance, pronunciations)
    found = []
    for (start, stop), phones, own in zip(runs, strings, edits.T, strict=True):
        inside, outside = segments[start:stop], [*segments[:start], *segments[stop:]]
        distance = float((2 * own / np.maximum(lengths + len(phones), 1)).min())
        is_carrier, is_close = all(one.is_carrier for one in inside), distance <= _CLOSE
        sides = segments[:start], segments[stop:]
        carried = max(sum(len(one.phones) for one in side if one.is_carrier) for side in sides)
        is_possible = is_close or (not is_carrier and len(phones) > 1)
        if outside and not (is_possible and carried >= (1 if is_close else _LEAST_CARRIER_PHONES) and is_a_sentence):
            continue
        penalty = sum(one.cost for one in inside if one.is_carrier and len(one.phones) >= _LEAST_CARRIER_PHONES)
        share = float(np.interp(distance, (0, _CLOSE), _OTHER_SHARES))
        cost = own.min() + sum(one.cost * (_CARRIER_SHARE if one.is_carrier else share) for one in outside)
        cost += 0 if is_close else penalty
        carriers = (len(phones) if is_carrier else _carried_phones(inside)) / max(1, len(phones))
        span = (inside[0].span[0], inside[-1].span[1]) if outside else (0, utterance.frames)
        found.append((cost, NamePart(span, phones, distance if pronunciations else math.inf, not outside, carriers)))
    return min(found)[1]


def _carried_phones(segments: Sequence[_Segment]) -> int:
    """Count the phones of long runs of carriers. Short ones, as "um" and "you" are in "computer", lie in many names."""
    runs = (run for is_carrier, run in itertools.groupby(segments, lambda one: one.is_carrier) if is_carrier)
    counts = (sum(len(one.phones) for one in run) for run in runs)
    return sum(count for count in counts if count >= _LEAST_CARRIER_PHONES)


def _segments(utterance: Utterance) -> list[_Segment]:
    """Return its words, and the speech between them, in order. Each segment has at least one phone."""
    best = utterance.emissions[:, :FILLER].argmax(axis=1)
    onsets = np.where(best != np.r_[0, best[:-1]], best, 0)
    kinds = dict(zip(utterance.tiles, (word.kind for word in utterance.words), strict=True))
    edges = sorted({0, utterance.frames, *itertools.chain.from_iterable(utterance.tiles)})
    found = []
    for first, end in itertools.pairwise(edges):
        if phones := [phone for phone in onsets[first:end].tolist() if phone]:
            is_carrier = kinds.get((first, end)) == Kind.CARRIER
            found.append(_Segment((first, end), bytes(phones), is_carrier, confusion_costs()[0, phones].sum()))
    return found
