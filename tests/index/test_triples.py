import itertools
from collections import Counter

import numpy as np
import pytest

from phonodex.index.retrieval.triples import (
    FULL_WEIGHT,
    expected_counts,
    format_triple,
    plain_triples,
    weighted_triples,
)
from phonodex.lexicon.phones import PHONES, parse_phones
from phonodex.second_pass.typed import typed_scores


@pytest.mark.parametrize("seed", range(5))
def test_expected_counts_are_the_sum_over_every_path(seed):
    posteriors = np.zeros((6, len(PHONES)), np.float32)
    posteriors[:, :4] = np.random.default_rng(seed).dirichlet(np.ones(4), 6)
    counts = Counter()
    for path in itertools.product(range(4), repeat=6):
        padded = [0, *(phone for phone, _ in itertools.groupby(path) if phone), 0]
        for a, b, c in zip(padded, padded[1:], padded[2:], strict=False):
            counts[c, a, b] += np.prod(posteriors[range(6), path])
    expected = np.zeros((len(PHONES),) * 3)
    for place, count in counts.items():
        expected[place] = count
    np.testing.assert_allclose(expected_counts(posteriors, 0.0), expected, atol=1e-5)


def names(query):
    return {format_triple(triple) for triple in query.triples}


def test_plain_triples_are_the_papers():
    assert names(plain_triples(parse_phones("L IY D Z"))) == {"L IY D", "IY D Z"}


def test_a_short_string_still_has_plain_triples():
    assert names(plain_triples(parse_phones("OW"))) == {"- OW -"}


def test_sure_phones_give_their_padded_triples_at_full_weight():
    query = weighted_triples(10 * typed_scores(parse_phones("K AE T")))
    assert names(query) == {"- K AE", "K AE T", "AE T -"}
    assert set(query.weights) == {FULL_WEIGHT}
    assert query.length == 3
