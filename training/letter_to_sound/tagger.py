"""Fit the tagger, which scores a letter's graphones from the letters around it, with AdamW and dropout."""

from typing import Any

import numpy as np
from numba import njit

from phonodex.lexicon.letter_to_sound.kernels import EMBEDDING_SCALE, FEATURES, SYMBOLS, Tagger, letter_features

_BATCH = 512
_RATE = 0.005
_DECAY = 0.05
_DROPOUT = 0.1


def fit_tagger(
    words: list[np.ndarray],
    graphones: list[np.ndarray],
    first_graphone: np.ndarray,
    units: tuple[int, int],
    epochs: int,
) -> Tagger:
    rows = np.concatenate([letter_features(word) for word in words])
    letters, targets = np.concatenate(words), np.concatenate(graphones)
    random = np.random.default_rng(0)
    lower, upper = units
    kinds = int(first_graphone[-1])
    shapes = [(FEATURES * SYMBOLS, lower), (lower, upper), (upper,), (kinds, upper), (kinds,)]
    scales = [0.1, lower**-0.5, 0.0, 0.02, 0.0]
    # Its embeddings are floats until the end.
    tagger: Any = Tagger._make(random.normal(0, s, shape).astype("f4") for s, shape in zip(scales, shapes, strict=True))
    slopes, means, squares = (tagger._make(map(np.zeros_like, tagger)) for _ in range(3))
    # Drawing a fresh mask for each batch would take longer than the batch, so masks are windows on one draw.
    masks = ((random.random((16 * _BATCH, lower)) > _DROPOUT) / (1 - _DROPOUT)).astype(np.float32)
    steps, done = epochs * -(-len(rows) // _BATCH), 0
    for _ in range(epochs):
        order = random.permutation(len(rows))
        for start in range(0, len(rows), _BATCH):
            batch = order[start : start + _BATCH]
            mask = masks[random.integers(len(masks) - _BATCH) :][: len(batch)]
            below = _embed(tagger.embeddings, rows[batch], mask)
            above = np.maximum(below @ tagger.hidden + tagger.hidden_bias, 0)
            above_slope = _output_slopes(tagger, slopes, above, letters[batch], targets[batch], first_graphone)
            slopes.hidden[:] = below.T @ above_slope
            slopes.hidden_bias[:] = above_slope.sum(axis=0)
            _embedding_slopes(slopes.embeddings, rows[batch], below, above_slope @ tagger.hidden.T)
            done += 1
            rate = _RATE * min(done / (0.03 * steps), 1 - done / (steps + 1))
            for arrays in zip(tagger, slopes, means, squares, strict=True):
                _adam(*(array.reshape(-1) for array in arrays), np.float32(rate))
    return tagger._replace(embeddings=np.rint(tagger.embeddings * EMBEDDING_SCALE).astype(np.int16))


@njit(fastmath=True)
def _embed(embeddings: np.ndarray, rows: np.ndarray, mask: np.ndarray) -> np.ndarray:
    levels = np.zeros(mask.shape, np.float32)
    for sample in range(len(rows)):
        level = levels[sample]
        for row in rows[sample]:
            for unit in range(len(level)):
                level[unit] += embeddings[row, unit]
        for unit in range(len(level)):
            level[unit] = max(level[unit], np.float32(0)) * mask[sample, unit]
    return levels


@njit(fastmath=True)
def _embedding_slopes(slopes: np.ndarray, rows: np.ndarray, levels: np.ndarray, level_slopes: np.ndarray) -> None:
    for sample in range(len(rows)):
        slope = level_slopes[sample]
        for unit in range(len(slope)):
            slope[unit] *= np.float32(levels[sample, unit] > 0)
        for row in rows[sample]:
            for unit in range(len(slope)):
                slopes[row, unit] += slope[unit]


@njit(fastmath=True)
def _output_slopes(
    tagger: Tagger, slopes: Tagger, levels: np.ndarray, letters: np.ndarray, targets: np.ndarray, firsts: np.ndarray
) -> np.ndarray:
    """Add the output layer's slopes, for a softmax over each letter's own graphones; return those of its input."""
    level_slopes = np.zeros_like(levels)
    for sample in range(len(levels)):
        level, level_slope = levels[sample], level_slopes[sample]
        first, end = firsts[letters[sample]], firsts[letters[sample] + 1]
        scores = tagger.output_bias[first:end].copy()
        for graphone in range(first, end):
            score, weights = np.float32(0), tagger.output[graphone]
            for unit in range(len(level)):
                score += level[unit] * weights[unit]
            scores[graphone - first] += score
        errors = np.exp(scores - scores.max())
        errors /= errors.sum()
        errors[targets[sample] - first] -= 1
        for graphone in range(first, end):
            error, weights, slope = errors[graphone - first], tagger.output[graphone], slopes.output[graphone]
            if abs(error) > 1e-3:
                slopes.output_bias[graphone] += error
                for unit in range(len(level)):
                    slope[unit] += error * level[unit]
                    level_slope[unit] += error * weights[unit]
        for unit in range(len(level)):
            level_slope[unit] *= np.float32(level[unit] > 0)
    return level_slopes


@njit(fastmath=True, error_model="numpy")
def _adam(weights: np.ndarray, slopes: np.ndarray, means: np.ndarray, squares: np.ndarray, rate: np.float32) -> None:
    """One update, which also clears the slopes."""
    for at in range(len(weights)):
        # The offset keeps unused weights' moments from decaying into denormal numbers, which are very slow.
        slope = slopes[at] + np.float32(1e-12)
        means[at] += np.float32(0.1) * (slope - means[at])
        squares[at] += np.float32(0.01) * (slope * slope - squares[at])
        change = means[at] / (np.sqrt(squares[at]) + np.float32(1e-4))
        weights[at] -= rate * (change + np.float32(_DECAY) * weights[at])
        slopes[at] = 0
