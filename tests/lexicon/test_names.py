import json

import pytest
from click.testing import CliRunner

from phonodex.cli.pronounce import pronounce as pronounce_command
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.letter_to_sound.guessing import guess
from phonodex.lexicon.letter_to_sound.origins import by_origin, from_gaelic
from phonodex.lexicon.phones import format_phones, parse_phones
from phonodex.lexicon.pronounce import VARIANT_BEAM, pronounce, word_pronunciations
from phonodex.lexicon.spoken.dictionary import CMUDICT, READINGS, look_up, other_readings
from phonodex.lexicon.spoken.words import most_phones


def costs_of(text):
    return {format_phones(way.phones): way.cost for way in pronounce([Entry(text)])[0]}


@pytest.mark.parametrize(
    ("name", "phones"),
    [
        ("Derby", "D AA R B IY"),
        ("Bicester", "B IH S T ER"),
        ("Edinburgh", "EH D IH N B R AH"),
        ("Norwich", "N AO R IH JH"),
        ("Niamh", "N IY V"),
        ("Nguyen", "W IH N"),
        ("Jesús", "HH EY S UW S"),
        ("Zhou", "JH OW"),
    ],
)
def test_a_name_has_its_bearers_reading_cheaply(name, phones):
    assert costs_of(name)[phones] <= 1.2


@pytest.mark.parametrize(
    ("word", "phones"),
    [
        ("qiuxiang", "CH Y OW SH Y AA NG"),
        ("zhicong", "JH ER T S UH NG"),
        ("dhanapuram", "D AH N AH P UH R AH M"),
        ("caoilte", "K IY L T AH"),
        ("blenwich", "B L EH N IH JH"),
        ("skelburgh", "S K EH L B R AH"),
        ("flodnes", "F L AA D N IH S"),
        ("glenloch", "G L EH N L AO K"),
    ],
)
def test_an_unlisted_name_is_read_by_its_origin(word, phones):
    assert not look_up(word) and not other_readings(word)
    assert phones in [format_phones(way) for way, _ in guess(word)]


@pytest.mark.parametrize("word", ["banana", "tomasino", "takahashi", "kindliness", "wellington"])
def test_a_spelling_that_shows_no_origin_gets_no_rule(word):
    assert not list(by_origin(word, guess(word)[0][0])) and not from_gaelic(word)


def test_common_words_take_no_cheap_odd_reading():
    for word in ("the", "has", "said", "more", "long", "she", "hand", "gift", "taxi", "after", "new", "ostrich"):
        assert all(cost > VARIANT_BEAM for _, cost in other_readings(word)), word


def test_a_listed_name_keeps_the_reading_that_a_stranger_would_guess():
    assert {way.source for way in word_pronunciations("keighley")} == {"dictionary", "guessed"}


def test_added_readings_leave_cmudict_s_first_and_within_the_bound():
    for line in READINGS.read_text().splitlines()[::97]:
        word, _, names = line.split(" ", 2)
        ways = [way.phones for way in word_pronunciations(word)]
        assert max(map(len, ways)) <= most_phones(word)
        if known := look_up(word):
            assert ways[0] == known[0] and {*known, parse_phones(names)} <= set(ways)


@pytest.mark.parametrize("path", [CMUDICT, READINGS])
def test_each_dictionary_is_sorted_and_has_its_licence(path):
    lines = path.read_bytes().splitlines()
    assert lines == sorted(lines) and "Copyright" in path.with_suffix(".LICENSE").read_text()


def test_the_command_gives_each_way_its_probability():
    (reading,) = json.loads(CliRunner().invoke(pronounce_command, ["Derby", "--json"]).output)["readings"]
    assert len(reading["probabilities"]) == len(reading["phones"]) > 1
    assert sum(reading["probabilities"]) == pytest.approx(1, abs=0.01)
