"""The query of continuous speech: the phone triples that were heard, each with a weight and a time.

Time is counted in moments, one for each phone of the best string. Any phone may start or end a word, so the padded
triples are asked for everywhere.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.index.store.blocks import BASE

FULL_VOTE = 32  # of a certain triple

# Set by judgement. `python -m phonodex.training.factors.transcription graph` compares other values.
TEMPERATURE = 2.0  # flattens the scores, so that the second-best phones count too
FAINTEST = 0.001  # the chance at which a triple's vote reaches 0
_FAINTEST_PEAK = 0.03  # of a phone that the best string lacks
_CHOICES = 6  # phones for each place in a triple


class TimedTriples(NamedTuple):
    frames: NDArray[np.int64]  # by moment: where its phone begins
    firsts: NDArray[np.int64]  # by moment, and one more: where its triples begin
    triples: NDArray[np.uint16]  # at the moment of their middle phone
    votes: NDArray[np.uint16]


def timed_triples(scores: NDArray[np.float32]) -> TimedTriples:
    """`scores` is frame × phone, in logarithms that need not be normalised."""
    frames, peak_frames, peaks = _peaks(scores[:, :BASE])
    if not len(frames):
        return TimedTriples(frames, np.zeros(1, np.int64), *np.zeros((2, 0), np.uint16))
    before, after = _neighbours(peaks), _neighbours(peaks[::-1])[::-1]
    peaks[:, 0] = 0
    (a, of_a), (b, of_b), (c, of_c) = (_likeliest(posteriors) for posteriors in (before, peaks, after))
    triples = (a[:, :, None, None] * BASE + b[:, None, :, None]) * BASE + c[:, None, None, :]
    posteriors = of_a[:, :, None, None] * of_b[:, None, :, None] * of_c[:, None, None, :]
    kept = posteriors > FAINTEST
    moments = np.searchsorted((frames[:-1] + frames[1:]) / 2, peak_frames)[kept.nonzero()[0]]
    votes = np.ceil(FULL_VOTE * (1 - np.log(posteriors[kept]) / np.log(FAINTEST)))
    firsts = np.searchsorted(moments, np.arange(len(frames) + 1))
    return TimedTriples(frames, firsts, triples[kept].astype(np.uint16), votes.astype(np.uint16))


def _peaks(scores: NDArray[np.float32]) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.float32]]:
    """The frames of the best string's phones; those of every likely phone; and for each of these, every phone's chance.

    Column 0 is the chance that there is none.
    """
    posteriors = np.exp((scores - scores.max(axis=1, keepdims=True)) / np.float32(TEMPERATURE))
    posteriors /= posteriors.sum(axis=1, keepdims=True)
    best = scores.argmax(axis=1)
    frames = np.flatnonzero((best > 0) & (best != np.r_[0, best[:-1]]))
    likeliest = np.where(posteriors[:, 1:].max(axis=1) > _FAINTEST_PEAK, 1 + scores[:, 1:].argmax(axis=1), 0)
    is_start = likeliest != np.r_[-1, likeliest[:-1]]
    # The same phone twice has a blank between, in which it may still be the likeliest phone.
    is_start[frames[1:][best[frames[1:]] == best[frames[:-1]]]] = True
    starts = np.flatnonzero(is_start)
    peaks = np.maximum.reduceat(posteriors, starts)
    peaks[:, 0] = np.minimum.reduceat(posteriors[:, 0], starts)
    sounding = likeliest[starts] > 0
    return frames, starts[sounding], peaks[sounding]


def _neighbours(peaks: NDArray[np.float32]) -> NDArray[np.float32]:
    """For each peak, the chance of each phone to be the one before it. Column 0, the edge of a word, is always open."""
    found = np.zeros_like(peaks)
    for at in range(1, len(peaks)):
        # A peak may be no phone, or more of its neighbour's.
        absent = max(peaks[at - 1, 0], peaks[at - 1, 1 + peaks[at, 1:].argmax()], _FAINTEST_PEAK / 3)
        found[at] = np.maximum(peaks[at - 1], absent * found[at - 1])
    found[:, 0] = 1
    return found


def _likeliest(posteriors: NDArray[np.float32]) -> tuple[NDArray[np.int64], NDArray[np.float32]]:
    phones = np.argsort(-posteriors, axis=1, kind="stable")[:, : _CHOICES + 1]
    return phones, np.take_along_axis(posteriors, phones, axis=1)
