import numpy as np

from phonodex.lexicon.phones import PHONES, parse_phones
from phonodex.second_pass.phone_tables import tables
from phonodex.training.phone_tables import bigram, confusions

K, AE, T, D = parse_phones("K AE T D")


def test_the_bigram_counts_both_ends():
    assert bigram([bytes([K, AE, T])] * 50)[[0, K, AE, T]].argmax(axis=1).tolist() == [K, AE, T, 0]


def test_confusions_are_what_was_heard_for_each_phone():
    scores = np.full((7, len(PHONES)), -20, np.float32)
    scores[range(7), [0, K, 0, AE, 0, D, 0]] = 0
    scores[5, T] = -3
    assert confusions([(scores, bytes([K, AE, T]))] * 20)[[K, AE, T]].argmax(axis=1).tolist() == [K, AE, D]


def test_the_shipped_tables_are_probabilities():
    for table in tables():
        assert table.shape == (len(PHONES), len(PHONES))
        assert np.allclose(np.exp(table).sum(axis=1), 1, atol=1e-4)
