"""Makes the phone bigram and the confusion table of enrolment: `python -m phonodex.training.phone_tables MANIFEST...`.

The confusions belong to one phone head, so run it again when the shipped head changes. It needs scipy.
"""

import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from phonodex.formats.manifests import read_manifest
from phonodex.lexicon.phones import PHONES, parse_phones
from phonodex.lexicon.spoken.dictionary import all_pronunciations, look_up
from phonodex.phonetic_pass.audio import RATE, read_audio
from phonodex.phonetic_pass.models.choice import choose
from phonodex.phonetic_pass.models.phone_model import PhoneModel
from phonodex.phonetic_pass.scores import Scores
from phonodex.second_pass.phone_tables import SHIPPED_TABLES, Tables
from phonodex.training.acoustic.align import align

SECONDS = 200  # of speech from each manifest
JOINS = 0.2  # between words, for each word: many names have two
# The head is surer of the speech that it was trained on than of a caller's, so its scores are flattened.
TEMPERATURE = 1.6


def bigram(pronunciations: Iterable[bytes]) -> NDArray[np.float32]:
    phones = np.frombuffer(b"\0" + b"\0".join(pronunciations) + b"\0", np.uint8)
    counts = np.zeros((len(PHONES), len(PHONES)))
    np.add.at(counts, (phones[:-1], phones[1:]), 1)
    counts[1:, 1:] += JOINS * np.outer(counts[1:, 0], counts[0, 1:]) / counts[0].sum()
    return _log_shares(counts + 1)


def confusions(heard: Iterable[tuple[Scores, bytes]]) -> NDArray[np.float32]:
    """From frame scores and the phones that were said. Each phone adds the posteriors of its best frame.

    Counting only what was heard best would take hours of speech to fill the table.
    """
    counts = np.eye(len(PHONES)) + 1e-3
    for scores, said in heard:
        posteriors = np.exp(scores / TEMPERATURE)
        posteriors /= posteriors.sum(axis=1, keepdims=True)
        for phone, aligned in zip(said, align(scores, [[bytes([phone])] for phone in said]) or (), strict=False):
            frames = posteriors[aligned.first_frame : aligned.last_frame + 1]
            counts[phone] += frames[frames[:, phone].argmax()]
    return _log_shares(counts)


def _log_shares(counts: NDArray[np.float64]) -> NDArray[np.float32]:
    return np.log(counts / counts.sum(axis=1, keepdims=True)).astype(np.float32)


def _heard(manifests: Sequence[Path]) -> Iterator[tuple[Scores, bytes]]:
    from phonodex.training.augment import augment

    model, rng = PhoneModel(choose()), np.random.default_rng(0)
    for manifest in manifests:
        recordings, seconds = read_manifest(manifest), 0.0
        for number in rng.permutation(len(recordings)):
            words = [look_up(word) for word in recordings[number].text.lower().split()]
            if seconds < SECONDS and words and all(words):
                samples = augment(read_audio(recordings[number].path), [], rng)
                seconds += len(samples) / RATE
                scores = model.hear(samples).scores
                if aligned := align(scores, words):
                    yield scores, b"".join(word.phones for word in aligned)


if __name__ == "__main__":
    if not sys.argv[1:]:
        sys.exit(__doc__)
    dictionary = (parse_phones(" ".join(phones)) for _, phones in all_pronunciations())
    made = Tables(bigram(dictionary), confusions(_heard([Path(name) for name in sys.argv[1:]])))
    np.savez(SHIPPED_TABLES, **made._asdict())
