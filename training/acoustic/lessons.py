"""Batches of audio for tuning the encoder. They are cut and distorted as they are needed, so no clip comes twice."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from phonodex.training.acoustic.align import AlignedWord
from phonodex.training.acoustic.features import Utterance
from phonodex.training.acoustic.pieces import cut
from phonodex.training.augment import RATE, Samples, as_if_alone, augment

BATCH_S = 12
ROUND_S = 360  # so much is made at once, to be sorted into batches of like length
# Of the time. Whole recordings keep the verifier's ear for sentences.
SYNTHETIC_SHARE, WHOLE_SHARE = 0.18, 0.12
_LONGEST_WHOLE_S = 15
_PIECES_EACH = 6  # from one recording in a round, so that a round has many speakers
# A piece whose rarest word comes more often than this is passed over more often too. That weans the decoder from
# its liking for common words, which would drown a name.
_RARE_COUNT, _LEAST_CHANCE = 10, 0.25
_DITHER = np.float32(1e-4)
_Item = TypeVar("_Item")


class Aligned(NamedTuple):
    whole: Utterance
    words: Sequence[AlignedWord]
    frames: int


class Material(NamedTuple):
    sources: Sequence[Sequence[Aligned]]  # the recordings of each manifest
    synthetic: Sequence[Utterance]
    noises: Sequence[Samples]
    counts: Mapping[str, int]  # of the words in the recordings
    synthetic_share: float = SYNTHETIC_SHARE
    round_s: float = ROUND_S  # its share of the time, beside other languages


class Batch(NamedTuple):
    clips: NDArray[np.float32]  # clip × sample
    utterances: Sequence[Utterance]
    language: int = 0  # the place of its material, where several languages are tuned together


def round_of_batches(material: Material, rng: np.random.Generator) -> list[Batch]:
    # By the root of its length, so that a small source still brings its speakers and microphones.
    shares = np.sqrt([sum(one.frames for one in recordings) for recordings in material.sources])
    shares *= (1 - WHOLE_SHARE - material.synthetic_share) / shares.sum()
    kinds = [
        (_pieces(recordings, material.counts, rng), share)
        for recordings, share in zip(material.sources, shares, strict=True)
    ]
    kinds.append((_whole(material, rng), WHOLE_SHARE))
    if material.synthetic:
        kinds.append((_synthetic(material, rng), material.synthetic_share))
    made = []
    for utterances, share in kinds:
        room = share * material.round_s * RATE
        while room > 0:
            one = next(utterances)
            made.append(one._replace(samples=augment(one.samples, material.noises, rng)))
            room -= len(made[-1].samples)
    groups: list[list[Utterance]] = []
    for one in sorted(made, key=lambda one: -len(one.samples) * rng.uniform(1, 1.1)):
        if not groups or (len(groups[-1]) + 0.5) * len(groups[-1][0].samples) > BATCH_S * RATE:
            groups.append([])
        groups[-1].append(one)
    return [_padded(groups[number], rng) for number in rng.permutation(len(groups))]


def _pieces(recordings: Sequence[Aligned], counts: Mapping[str, int], rng: np.random.Generator) -> Iterator[Utterance]:
    while True:
        whole, words, frames = _any(recordings, rng)
        samples = whole.samples.astype(np.float32)
        pieces = list(cut(samples, words, whole.text.split(), frames, rng))
        if not pieces and (len(words) < 3 or rng.random() < 0.02):  # some recordings never give a piece
            pieces = [whole._replace(samples=samples)]
        for number in rng.permutation(len(pieces))[:_PIECES_EACH]:
            rarest = min(counts[word] for word in pieces[number].text.split())
            if len(words) < 3 or rng.random() < max(_LEAST_CHANCE, (_RARE_COUNT / rarest) ** 0.5):
                yield pieces[number]._replace(samples=as_if_alone(pieces[number].samples, 0.4, rng))


def _whole(material: Material, rng: np.random.Generator) -> Iterator[Utterance]:
    every = [one.whole for recordings in material.sources for one in recordings]
    short = [one for one in every if len(one.samples) < _LONGEST_WHOLE_S * RATE] or every
    while True:
        one = _any(short, rng)
        yield one._replace(samples=one.samples.astype(np.float32))


def _synthetic(material: Material, rng: np.random.Generator) -> Iterator[Utterance]:
    while True:
        one = _any(material.synthetic, rng)
        yield one._replace(samples=as_if_alone(one.samples.astype(np.float32), 0, rng))


def _padded(utterances: Sequence[Utterance], rng: np.random.Generator) -> Batch:
    """With faint noise, as `PhoneModel` pads a clip. So the clips are of one length, and nothing has to be masked."""
    length = max(len(one.samples) for one in utterances) + int(rng.uniform(0, 0.15) * RATE)
    clips = rng.standard_normal((len(utterances), max(length, int(rng.uniform(0.6, 1) * RATE))), np.float32) * _DITHER
    for clip, one in zip(clips, utterances, strict=True):
        start = int((len(clip) - len(one.samples)) * rng.uniform(0.2, 0.7))
        clip[start : start + len(one.samples)] += one.samples
    return Batch(clips, utterances)


def _any(items: Sequence[_Item], rng: np.random.Generator) -> _Item:
    return items[int(rng.integers(len(items)))]
