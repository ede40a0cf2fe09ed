"""The covering pass: every stretch of the speech that each of some pronunciations may fill, under no grammar."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.features.grammars import factors
from phonodex.features.grammars.frames import Frames
from phonodex.native.kernel import kernel
from phonodex.native.kinds import Matrix
from phonodex.second_pass import factors as search_factors
from phonodex.second_pass.emissions import Emissions

# A pronunciation is given up once it falls this far under free phones, in nats.
SLACK, SLACK_A_PHONE = 14.0, 2.5
MOST_SPANS = 200_000  # past this the slack is cut

Way = tuple[bytes, float]  # phones, and what they add to a sentence's score


class Spans(NamedTuple):
    """As columns, by way."""

    ways: NDArray[np.int32]
    firsts: NDArray[np.int32]
    ends: NDArray[np.int32]  # the frame after the last
    fits: NDArray[np.float32]  # of the phones alone: free phones would score 0
    scores: NDArray[np.float32]

    def where(self, chosen: NDArray) -> "Spans":
        return Spans(*(column[chosen] for column in self))


def phone_bonus() -> float:
    """What each phone adds. The first pass drops phones more often than it invents them, so short words would win."""
    return search_factors.BY_PHONES.length / search_factors.BY_PHONES.phones


class Spotter:
    def __init__(self, ways: Sequence[Way]) -> None:
        order = sorted(range(len(ways)), key=ways.__getitem__)
        strings = [ways[number][0] for number in order]
        self._order, self._gains = np.array(order, np.int32), np.array([gain for _, gain in ways], np.float32)
        self._phones = np.frombuffer(bytearray().join(strings), np.uint8)
        self._lengths = np.array([*map(len, strings)], np.int32)

    def spot(self, frames: Frames) -> Spans:
        free = frames.emissions.argmax(axis=1).astype(np.uint8)
        heard = frames.emissions, frames.gaps, free, np.float32(phone_bonus() + factors.SHARED_PHONE_COST)
        cells, cell_fits = np.empty((2, MOST_SPANS), np.int32), np.empty(MOST_SPANS, np.float32)
        found, fits = np.empty((3, MOST_SPANS), np.int32), np.empty(MOST_SPANS, np.float32)
        scratch = np.zeros(self._lengths.max(initial=0) + 2, np.int32), cells, cell_fits, found, fits
        count = 0
        for share in (1, 0.6, 0.3, 0.1):
            slack = np.float32(share * SLACK), np.float32(share * SLACK_A_PHONE)
            if (count := _spot(self._phones, self._lengths, *heard, *slack, *scratch)) >= 0:
                break
        count = max(count, 0)
        ways, fits = self._order[found[0, :count]], fits[:count]
        spans = Spans(ways, found[1, :count], found[2, :count], fits, fits + self._gains[ways])
        return spans.where(np.argsort(ways, kind="stable"))


def any_phones(frames: Frames, cost: float, cost_a_phone: float) -> Spans:
    """Every run of the free phones. A span's way is their number."""
    first, last = np.triu_indices(len(frames.runs))
    firsts, lengths = (np.array([run[column] for run in frames.runs], np.int32) for column in (1, 2))
    counts = (last - first + 1).astype(np.int32)
    scores = (-cost - cost_a_phone * counts).astype(np.float32)
    return Spans(counts, firsts[first], (firsts + lengths)[last], np.zeros_like(scores), scores)


@kernel
def _spot(
    phones: NDArray[np.uint8],
    lengths: NDArray[np.int32],
    emissions: Emissions,
    gaps: NDArray[np.float32],
    free: NDArray[np.uint8],
    sharing_cost: np.float32,
    slack: np.float32,
    slack_a_phone: np.float32,
    tops: NDArray[np.int32],
    cells: Matrix[np.int32],
    cell_fits: NDArray[np.float32],
    found: Matrix[np.int32],
    fits: NDArray[np.float32],
) -> int:
    """Returns how many spans it found, or -1 if there is no room. The HMM is the decoder's.

    The strings are sorted, and each goes on from what it shares with the one before. For each of its phones,
    `cells` has from `tops` on the first frame of the string, and the frame after one in which that phone sounds.
    """
    count, start, frames, never = 0, 0, len(emissions), np.float32(-np.inf)
    for number in range(len(lengths)):
        shared, earlier = 0, lengths[number - 1] if number else 0
        while shared < min(earlier, lengths[number]) and phones[start + shared] == phones[start - earlier + shared]:
            shared += 1
        for depth in range(shared, lengths[number]):
            phone, top, bar = phones[start + depth], tops[depth], -slack - slack_a_phone * np.float32(depth + 1)
            cell, past = (tops[depth - 1], top) if depth else (0, frames)
            repeated = depth > 0 and phone == phones[start + depth - 1]
            while cell < past:
                if top + frames + 1 > len(cell_fits):
                    return -1
                if depth == 0:
                    first, fit, cell = cell, np.float32(0), cell + 1
                    # Two words cannot split a sound, but the second may have it too, as in "some more".
                    if first and free[first - 1] == phone:
                        if free[first] != phone:
                            cells[0, top], cells[1, top], cell_fits[top], top = first, first, -sharing_cost, top + 1
                        continue
                    for frame in range(first, frames):
                        fit += emissions[frame, phone]
                        if fit < bar:
                            break
                        cells[0, top], cells[1, top], cell_fits[top], top = first, frame + 1, fit, top + 1
                        if emissions[first, phone] <= gaps[first]:  # a later start does as well
                            break
                    continue
                first, frame, rested, sounding = cells[0, cell], cells[1, cell], never, never
                while frame < frames:
                    before, more = never, cell < past and cells[0, cell] == first
                    if more and cells[1, cell] == frame:
                        before, cell = cell_fits[cell], cell + 1
                    elif not more and max(rested, sounding) < bar:
                        break
                    sounding = max(sounding, rested, never if repeated else before) + emissions[frame, phone]
                    rested, frame = max(rested, before) + emissions[frame, 0], frame + 1
                    if sounding >= bar:
                        cells[0, top], cells[1, top], cell_fits[top], top = first, frame, sounding, top + 1
                while cell < past and cells[0, cell] == first:
                    cell += 1
            tops[depth + 1] = top
        start += lengths[number]
        first, end, fit = -1, 0, never
        for cell in range(tops[lengths[number] - 1], tops[lengths[number]]):
            if cells[0, cell] != first:
                first, end, fit = cells[0, cell], cells[1, cell], never
            while end < cells[1, cell]:
                fit, end = fit + gaps[end], end + 1
            if end > first and cell_fits[cell] > fit:  # or else an earlier end does as well
                if count == len(fits):
                    return -1
                fit = cell_fits[cell]
                found[0, count], found[1, count], found[2, count], fits[count] = number, first, end, fit
                count += 1
    return count
