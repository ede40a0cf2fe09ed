import itertools
import math
import random

import numpy as np
import pytest

from phonodex.errors import ModelError
from phonodex.lexicon.letter_to_sound import guessing
from phonodex.lexicon.letter_to_sound.guessing import MAX_GUESSES, SHIPPED, Model, guess, letter_numbers, shipped_model
from phonodex.lexicon.letter_to_sound.kernels import EMBEDDING_SCALE, Search, decode, letter_features, step, tag
from phonodex.lexicon.phones import format_phones, parse_phones
from phonodex.lexicon.spoken.dictionary import in_dictionary
from phonodex.training.letter_to_sound.recipe import Recipe, train_letter_to_sound


@pytest.mark.parametrize(
    ("word", "phones"),
    [("blick", "B L IH K"), ("phlake", "F L EY K"), ("snorfing", "S N AO R F IH NG")],
)
def test_made_up_words_follow_english_spelling(word, phones):
    assert format_phones(guess(word)[0][0]) == phones


def test_an_unclear_spelling_gets_several_guesses_best_first():
    assert not in_dictionary("zough")
    costs = [cost for _, cost in guess("zough")]
    assert 1 < len(costs) <= MAX_GUESSES and costs[0] == 0 and costs == sorted(costs)


def test_every_word_gets_a_guess_of_at_most_two_phones_a_letter():
    letters = "abcdefghijklmnopqrstuvwxyz"
    for word in [*letters, *map("".join, itertools.product(letters, repeat=2)), *(c * 40 for c in letters)]:
        assert guess(word) and all(0 < len(phones) <= 2 * len(word) for phones, _ in guess(word))


def test_a_word_found_silent_is_sounded_out(monkeypatch):
    monkeypatch.setattr(guessing, "decode", lambda *_: (np.zeros((1, 4), np.uint8), np.zeros(1)))
    assert guess("bh") == [(parse_phones("B HH"), 0.0)]


def slow_tag(model, letters, at):
    tagger, graphones = model.tagger, slice(*model.first_graphone[letters[at] : letters[at] + 2])
    lower = np.maximum(tagger.embeddings[letter_features(letters)[at]].sum(axis=0) / EMBEDDING_SCALE, 0)
    upper = np.maximum(lower @ tagger.hidden + tagger.hidden_bias, 0)
    scores = tagger.output[graphones] @ upper + tagger.output_bias[graphones]
    return dict(enumerate(scores.max() - scores, graphones.start))


def test_the_tagger_kernel_matches_plain_matrix_products():
    model, seeded = shipped_model(), random.Random(1)
    for _ in range(30):
        letters = letter_numbers("".join(seeded.choices("'abcdeghilnorstuy", k=seeded.randint(1, 15))))
        at = seeded.randrange(len(letters))
        first, end = model.first_graphone[letters[at] : letters[at] + 2]
        tag(model.tagger, letter_features(letters)[at], first, costs := np.empty(end - first, np.float32))
        assert costs == pytest.approx(list(slow_tag(model, letters, at).values()), abs=1e-3)


def test_the_search_finds_the_cheapest_of_all_paths():
    model, seeded = shipped_model(), random.Random(2)
    search = Search(tagger_beam=1e6, beam=1e6, width=2000)
    for _ in range(5):
        letters = letter_numbers(seeded.choice("bcgst") + seeded.choice("aeiou") + seeded.choice("dnrx"))
        tagged = [slow_tag(model, letters, at) for at in range(3)]
        paths = []
        for path in itertools.product(*tagged):
            cost = search.tagger_weight * sum(tagged[at][graphone] for at, graphone in enumerate(path))
            cost += search.stress_cost * abs(int(model.stressed[list(path)].sum()) - 1)
            state = step(model.ngram, 0, 0)[1]
            for graphone in (*path[::-1], 0):
                surprise, state = step(model.ngram, state, graphone)
                cost += search.ngram_weight * surprise
            paths.append((cost, model.phones[list(path)].tobytes()))
        paths.sort()
        said, costs = decode(
            letters, model.first_graphone, model.phones, model.stressed, model.ngram, model.tagger, search
        )
        assert costs[:10] == pytest.approx([cost for cost, _ in paths[:10]], abs=1e-3)
        assert said[0].tobytes() == paths[0][1]


def test_the_ngram_is_a_distribution_in_every_state():
    model = shipped_model()
    for state in [0, *random.Random(3).sample(range(len(model.ngram.fallbacks)), 30)]:
        total = sum(math.exp(-step(model.ngram, state, graphone)[0]) for graphone in range(len(model.phones)))
        assert total == pytest.approx(1, abs=0.1)


def test_the_recipe_learns_rules_that_depend_on_context(tmp_path):
    def sound(word):
        names = {"a": "AA", "i": "IY", "b": "B", "t": "T", "x": "K S", "h": ""}
        spoken = (
            names.get(c) or ("" if c == "h" else "S" if word[at + 1] == "i" else "K") for at, c in enumerate(word)
        )
        return " ".join(spoken).split()

    syllables = [consonant + vowel for consonant in "bctxh" for vowel in "ai"]
    words = ["".join(parts) for parts in itertools.product(syllables, repeat=3)]
    random.Random(4).shuffle(words)
    recipe = Recipe(order=4, most_arcs=500, units=(32, 16), epochs=10)
    train_letter_to_sound(tmp_path / "model.npz", [(word, sound(word)) for word in words[50:]], recipe)
    model = Model.load(tmp_path / "model.npz")
    assert len(model.ngram.arcs) <= 500
    assert [format_phones(model.guess(word)[0][0]).split() for word in words[:50]] == list(map(sound, words[:50]))


def test_the_shipped_model_is_small_and_a_damaged_one_is_reported(tmp_path):
    assert SHIPPED.stat().st_size < 7_000_000
    (tmp_path / "cut.npz").write_bytes(SHIPPED.read_bytes()[:1000])
    for name in ("cut.npz", "missing.npz"):
        with pytest.raises(ModelError, match="Reinstall"):
            Model.load(tmp_path / name)
