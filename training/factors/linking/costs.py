"""How recognisers mistake phones and letters, from their errors on all words, by Viterbi training."""

import random
from collections.abc import Iterator, Sequence

import numpy as np
from rapidfuzz.distance import Levenshtein

from phonodex.features.linking.model import Costs, letters_of
from phonodex.features.linking.words import sound_of
from phonodex.lexicon.phones import PHONES
from phonodex.native.kinds import Matrix
from phonodex.training.corpus.transcripts import Sample, scorer

_PAIRS, _ROUNDS = 8000, 3
_LEAST_SYMBOLS, _LEAST_LIKENESS = 4, 0.45


def _mistakes(samples: Sequence[Sample]) -> Iterator[tuple[list[str], list[str]]]:
    for sample in samples:
        right, heard = scorer().words(sample.reference), scorer().words(sample.heard)
        wrong = [[0, 0, 0, 0]]
        for block in Levenshtein.opcodes(right, heard):
            if block.tag == "equal":
                wrong.append([block.src_end, block.src_end, block.dest_end, block.dest_end])
            else:
                wrong[-1][1], wrong[-1][3] = block.src_end, block.dest_end
        yield from ((right[a:b], heard[c:d]) for a, b, c, d in wrong if 0 < b - a <= 2 and 0 < d - c <= 3)


def _alignment(meant: bytes, heard: bytes, costs: list[list[float]]) -> Iterator[tuple[int, int]]:
    table = {(0, 0): (0.0, 0, 0)}
    for row in range(len(meant) + 1):
        for column in range(not row, len(heard) + 1):
            a, b = meant[row - 1] if row else 0, heard[column - 1] if column else 0
            steps = {(a, b), (a, 0), (0, b)} - {(0, 0)}
            table[row, column] = min((table[row - (x > 0), column - (y > 0)][0] + costs[x][y], x, y) for x, y in steps)
    row, column = len(meant), len(heard)
    while row or column:
        _, a, b = table[row, column]
        yield a, b
        row, column = row - (a > 0), column - (b > 0)


def _fitted(pairs: list[tuple[bytes, bytes]], symbols: int) -> Matrix[np.float32]:
    near = {pair for pair in pairs if Levenshtein.normalized_similarity(*pair) >= _LEAST_LIKENESS}
    long = sorted(pair for pair in near if len(pair[0]) >= _LEAST_SYMBOLS)
    chosen = random.Random(0).sample(long, min(len(long), _PAIRS))
    costs = 4 * (1 - np.eye(symbols))
    for _ in range(_ROUNDS):
        counts, table = np.full((symbols, symbols), 0.3) + 3 * np.eye(symbols), costs.tolist()
        for pair in chosen:
            for step in _alignment(*pair, table):
                counts[step] += 1
        counts[0, 0] = counts[1:].sum()
        costs = np.log(np.diag(counts))[:, None] - np.log(counts)
        costs = np.where(np.eye(symbols, dtype=bool), 0, costs.clip(1, 8))
    return costs.astype(np.float32)


def fitted_costs(samples: Sequence[Sample]) -> Costs:
    pairs = [pair for pair in _mistakes(samples) if all(sound_of(word).ways for word in (*pair[0], *pair[1]))]

    def phones(words: list[str]) -> bytes:
        return b"".join(sound_of(word).ways[0] for word in words)

    def letters(words: list[str]) -> bytes:
        return letters_of("".join(sound_of(word).spoken for word in words))

    by_phones = _fitted([(phones(right), phones(heard)) for right, heard in pairs], len(PHONES))
    return Costs(by_phones, _fitted([(letters(right), letters(heard)) for right, heard in pairs], 27))
