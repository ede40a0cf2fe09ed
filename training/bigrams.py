"""Writes the shipped bigram model of English: `python -m phonodex.training.bigrams`.

It is PocketSphinx's general trigram model, cut down to its words and their most informative pairs.
"""

import math
import struct
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from phonodex.languages.en.bigrams import SHIPPED, STEPS

WORDS, PAIRS = 65_535, 500_000
_MAGIC = b"Trie Language Model"
_NATS = math.log(1.0001)  # in one of Sphinx's units
_LEVELS = 1 << 16  # of each quantised value
_UNIGRAM = np.dtype([("log_probability", "<f4"), ("backoff", "<f4"), ("first", "<u4")])


def _bits(data: NDArray[np.uint8], offsets: NDArray[np.int64], width: int) -> NDArray[np.int64]:
    value = sum(data[(offsets >> 3) + byte].astype(np.int64) << 8 * byte for byte in range(4))
    return np.asarray(value >> (offsets & 7) & (1 << width) - 1)


def read_trie(path: Path) -> tuple[list[str], NDArray[np.float64], NDArray[np.int64], NDArray[np.float64]]:
    """Return the words, their log probabilities, the pairs as two rows, and each second word's after the first."""
    data = path.read_bytes()
    order, words, pairs, triples = struct.unpack_from("<B3I", data, len(_MAGIC))
    if not data.startswith(_MAGIC) or order != 3:
        raise ValueError(f"{path} is not a Sphinx trigram trie")
    at = len(_MAGIC) + 17
    levels = np.frombuffer(data, "<f4", _LEVELS, at)
    unigrams = np.frombuffer(data, _UNIGRAM, words + 1, at := at + 3 * 4 * _LEVELS)
    packed = np.frombuffer(data, np.uint8, offset=at + unigrams.nbytes)
    # The trie is reversed: under each word lie those that come before it.
    seconds = np.repeat(np.arange(words), np.diff(unigrams["first"]))
    offsets = np.arange(len(seconds)) * (words.bit_length() + 32 + triples.bit_length())
    firsts, level = _bits(packed, offsets, words.bit_length()), _bits(packed, offsets + words.bit_length() + 16, 16)
    texts = [word.decode() for word in data.rsplit(b"\0", words + 1)[1:-1]]
    assert len(seconds) <= pairs
    return texts, _NATS * unigrams["log_probability"][:-1], np.array([firsts, seconds]), _NATS * levels[level]


def main() -> None:
    import pocketsphinx

    words, single, pairs, paired = read_trie(Path(pocketsphinx.get_model_path()) / "en-us" / "en-us.lm.bin")
    single[words.index("<s>")] = single[words.index("</s>")]
    kept = np.sort(np.argsort(-single, kind="stable")[:WORDS])
    numbers = np.full(len(words), -1)
    numbers[kept] = np.arange(WORDS)
    gain = np.exp(single[pairs[0]] + paired) * np.abs(paired - single[pairs[1]]) * (numbers[pairs] >= 0).all(axis=0)
    best = np.argsort(-gain, kind="stable")[:PAIRS]
    best = best[np.lexsort(pairs[::-1, best])]
    (firsts, seconds), paired, single = numbers[pairs[:, best]], paired[best], single[kept]
    left, unseen = (1 - np.bincount(firsts, np.exp(one), WORDS) for one in (paired, single[seconds]))

    def steps(log_probabilities: NDArray[np.float64]) -> NDArray[np.uint8]:
        return np.round(-STEPS * log_probabilities).clip(0, 255).astype(np.uint8)

    np.savez_compressed(
        SHIPPED,
        words=np.frombuffer(" ".join(words[at] for at in kept).encode(), np.uint8),
        single=steps(single),
        backoffs=steps(np.log(left.clip(0.01) / unseen.clip(0.01))),
        counts=np.bincount(firsts, minlength=WORDS).astype(np.uint16),
        seconds=seconds.astype(np.uint16),
        paired=steps(paired),
    )


if __name__ == "__main__":
    main()
