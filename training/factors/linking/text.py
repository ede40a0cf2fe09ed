"""Fitting the two networks that weigh text."""

import dataclasses
import itertools
import math
import random
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from phonodex.features.linking.context import SUPPORT, context_evidence, survivors
from phonodex.features.linking.model import Network
from phonodex.training.factors.linking.examples import Example
from phonodex.training.factors.linking.labels import BEST, RIGHT, UNKNOWN
from phonodex.training.factors.linking.networks import fitted_network

Examples = Mapping[str, Sequence[Example]]  # by setting
UNITS, DECAY, STEPS = 24, 3e-5, 5000
# The sentences are few, but they are the only short texts with names in them.
_WEIGHTS = {"audiobooks": 2.5, "mentions": 2.0, "mentions in lower case": 2.0}
_EASY_SHARE = 0.15  # of the plainly wrong candidates that are kept, each with the weight of the rest


def _damped(example: Example) -> np.ndarray:
    """Return weights under which a firm that one call names a hundred times does not count as a hundred names."""
    keys = [(one.words, example.sample.heard[one.start : one.end].lower()) for one in example.candidates]
    _, which, counts = np.unique([hash(key) for key in keys], return_inverse=True, return_counts=True)
    return counts[which] ** -0.5


def fitted_local(examples: Examples) -> Network:
    every = [(one, _WEIGHTS.get(name, 1.0)) for name, some in examples.items() for one in some]
    rows, labels = (np.concatenate([getattr(one, column) for one, _ in every]) for column in ("rows", "labels"))
    weights = np.concatenate([weight * _damped(one) for one, weight in every]) * (labels != UNKNOWN)
    rough = fitted_network(rows, labels == BEST, weights, 4, DECAY, STEPS // 8)
    is_easy = (labels != BEST) & (rough.log_odds(rows) < -6)
    kept = (weights > 0) & (~is_easy | (np.random.default_rng(0).random(len(rows)) < _EASY_SHARE))
    weights = np.where(is_easy, weights / _EASY_SHARE, weights)
    return fitted_network(rows[kept], labels[kept] == BEST, weights[kept], UNITS, DECAY, STEPS)


def in_context(example: Example, local: Network, cuts: Sequence[int] = ()) -> Iterator[tuple[list[int], np.ndarray]]:
    """Yield the survivors' numbers and their rows, for each piece of a transcript that is cut at those words."""
    pairs = zip(example.candidates, local.log_odds(example.rows).tolist(), strict=True)
    candidates = [dataclasses.replace(one, log_odds=log_odds) for one, log_odds in pairs]
    kept = survivors(candidates)
    edges = [0, *cuts, example.length]
    places = np.searchsorted([candidates[at].first for at in kept], edges).tolist()
    for (first, past), (start, end) in zip(itertools.pairwise(places), itertools.pairwise(edges), strict=True):
        some = kept[first:past]
        context = context_evidence([candidates[at] for at in some], example.sample.heard, end - start)
        yield some, np.hstack([example.rows[some], context])


def fitted_document(examples: Examples, local: Network) -> Network:
    """Fit on whole transcripts, and on long ones cut into pieces of all lengths."""
    rng, rows, labels, weights = random.Random(0), [], [], []
    for name, example in ((name, one) for name, some in examples.items() for one in some):
        lengths = (round(math.exp(rng.uniform(math.log(10), math.log(800)))) for _ in itertools.count())
        cuts = list(itertools.takewhile(example.length.__gt__, itertools.accumulate(lengths)))
        damped = _WEIGHTS.get(name, 1.0) * _damped(example)
        for way in ([], cuts) if example.length > 1000 else ([],):
            for some, piece in in_context(example, local, way):
                rows.append(piece)
                labels.append(example.labels[some])
                weights.append(damped[some] * (0.5 if way else 1))
    label = np.concatenate(labels)
    known = label != UNKNOWN
    return fitted_network(
        np.concatenate(rows)[known],
        label[known] >= RIGHT,
        np.concatenate(weights)[known],
        UNITS,
        3 * DECAY,
        STEPS,
        SUPPORT,
    )
