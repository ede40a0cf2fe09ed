import itertools

import numpy as np
import pytest

from phonodex.errors import ModelError
from phonodex.features.spelling.alphabet import LETTERS, keys_of, spelt_words
from phonodex.features.spelling.letter_model import LetterModel, letter_model
from phonodex.features.spelling.sound_to_letter import ways_to_say, ways_to_spell
from phonodex.lexicon.phones import parse_phones
from phonodex.training.letters import train_letter_model


def test_a_text_is_spelt_without_accents_marks_or_digits():
    assert spelt_words("Łódź O’Neill-Straße 12") == ["lodz", "oneill", "strasse"]
    assert keys_of("kowal") == "56925"


def test_names_are_likelier_than_codes_but_no_code_is_ruled_out():
    name, code, both = letter_model().log_probabilities(["barton", "qxzjvk", "barton-qxzjvk"])
    assert name > code > 6 * np.log(1 / len(LETTERS)) - 5
    assert both == pytest.approx(name + code)


def test_the_recipe_gives_a_distribution(tmp_path):
    words = {word: parse_phones("B AE D") for word in ("ab", "ba", "aa", LETTERS)}
    train_letter_model(words, ["boy"]).save(tmp_path / "letters.npz")
    model = LetterModel.load(tmp_path / "letters.npz")
    strings = ["".join(letters) for size in (1, 2, 3) for letters in itertools.product(LETTERS, repeat=size)]
    assert 0.3 < np.exp(model.log_probabilities(strings)).sum() <= 1
    assert bytes([2]) + parse_phones("B OY") in [row.tobytes().rstrip(b"\0") for row in model.examples]
    (tmp_path / "letters.npz").write_bytes(b"PK")
    with pytest.raises(ModelError, match="damaged"):
        LetterModel.load(tmp_path / "letters.npz")


@pytest.mark.parametrize(
    ("phones", "word"), [("N AY T", "knight"), ("F AA K S", "fox"), ("B L IH M T AH N", "blimton")]
)
def test_the_joint_model_runs_both_ways(phones, word):
    assert word in ways_to_spell(parse_phones(phones), 10)
    assert parse_phones(phones) in dict(ways_to_say(word))
