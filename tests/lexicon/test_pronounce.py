import math
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from phonodex.errors import EntryError
from phonodex.lexicon.entry import Entry, Pronunciation
from phonodex.lexicon.phones import MAX_PHONES, PHONES, format_phones, parse_phones
from phonodex.lexicon.pronounce import (
    GUESSED_COST,
    MAX_WAYS,
    Spoken,
    check_sayable,
    explain,
    pronounce,
)
from phonodex.lexicon.spoken import words as english_words
from phonodex.lexicon.spoken.dictionary import all_pronunciations, look_up


def phones_of(entry):
    return [format_phones(way.phones) for way in pronounce([entry])[0]]


def test_words_come_from_the_dictionary_with_their_reading():
    assert pronounce([Entry("St John's Rd")])[0][0] == Spoken(
        parse_phones("S EY N T JH AA N Z R OW D"), 0.0, "saint john's road"
    )
    assert phones_of(Entry("read")) == ["R EH D", "R IY D"]
    assert phones_of(Entry("Plan A")) == ["P L AE N EY"]


def test_searching_the_dictionary_finds_what_reading_it_through_does():
    whole = {}
    for word, names in all_pronunciations():
        whole.setdefault(word, []).append(names)
    words = list(whole)
    assert len(words) > 120_000
    for word in [*words[::23], words[-1], "a", "a.", "aalborg"]:
        assert look_up(word) == list(dict.fromkeys(parse_phones(" ".join(names)) for names in whole[word]))
    assert look_up("") == look_up("zzzzzz") == look_up("aardvar") == []


@pytest.mark.parametrize(("stem", "ending"), [("leeds", "IH Z"), ("kumquat", "S"), ("zorblan", "Z")])
def test_a_possessive_is_its_stem_with_the_right_ending(stem, ending):
    assert phones_of(Entry(f"{stem}'s")) == [f"{phones} {ending}" for phones in phones_of(Entry(stem))]


def test_own_pronunciations_replace_the_text_but_not_the_aliases():
    assert phones_of(Entry("cat", pronunciations=["D AO1 G"], aliases=["fish"])) == ["D AO G", "F IH SH"]


def test_enrolled_pronunciations_stand_beside_the_rest():
    enrolled = Pronunciation("K AA T", enrolled=True)
    assert set(phones_of(Entry("cat", pronunciations=[enrolled]))) == {"K AA T", "K AE T"}
    assert set(phones_of(Entry("cat", pronunciations=[enrolled, "K IH T"]))) == {"K AA T", "K IH T"}


def test_probabilities_become_costs_relative_to_the_likeliest():
    own = [Pronunciation("K AA T", 0.1), Pronunciation("K AE T", 0.4), Pronunciation("K AE T", 0.2)]
    best, other = pronounce([Entry("cat", pronunciations=own)])[0]
    assert best == Spoken(parse_phones("K AE T"), 0.0, "")
    assert other.cost == pytest.approx(math.log(4))


def test_an_alias_or_a_pronunciation_rescues_a_text_that_cannot_be_said():
    for entry in (
        Entry("猫", aliases=["кот", "cat"]),
        Entry("猫", pronunciations=["K AE T"]),
        Entry("猫", pronunciations=[Pronunciation("K AE T", enrolled=True)]),
        Entry("cat", aliases=["猫"]),
    ):
        check_sayable(entry)
        assert phones_of(entry) == ["K AE T"]


@pytest.mark.parametrize(("text", "cause"), [("Москва", "Cyrillic"), ("?!", "no letters"), ("W " * 250, "1000 phones")])
def test_an_unsayable_entry_gets_an_error_and_the_batch_goes_on(text, cause):
    before, error, after = pronounce([Entry("cat"), Entry(text), Entry("cat")])
    assert before == after == pronounce([Entry("cat")])[0]
    assert isinstance(error, EntryError) and cause in str(error) and "alias" in str(error)
    with pytest.raises(EntryError) as raised:
        check_sayable(Entry(text))
    assert str(raised.value) == str(error)


def check_result(entry):
    (ways,) = pronounce([entry])
    if isinstance(ways, EntryError):
        with pytest.raises(EntryError) as raised:
            check_sayable(entry)
        assert str(raised.value) == str(ways)
        return
    check_sayable(entry)
    costs = [way.cost for way in ways]
    assert 0 <= costs[0] <= GUESSED_COST and costs == sorted(costs)
    assert len({way.phones for way in ways}) == len(ways) <= MAX_WAYS
    assert all(0 < len(way.phones) <= MAX_PHONES for way in ways)
    assert all(0 < phone < len(PHONES) for way in ways for phone in way.phones)


@settings(derandomize=True, deadline=None, max_examples=300)
@given((st.text("abehxwAIVX 0179'$&(.,é", max_size=30) | st.text(max_size=10)).filter(str.strip))
def test_any_entry_gets_bounded_distinct_ways_or_the_error_that_the_check_raises(text):
    check_result(Entry(text))


REPEATED = ["a", "x", "h", "W", "7", "1 ", "101 ", "(", "(a)", "St ", "aB", "a's", "'s", "$1.50", "1,", "1.", "the "]


@pytest.mark.parametrize("piece", [*REPEATED, "½", "ﬃ", "a - ", "a, ", "e\u0301", "1-", "zq ", "㎏"])
def test_the_longest_texts_stay_bounded(piece):
    check_result(Entry((piece * 500)[:500], id="long"))


def test_results_depend_on_neither_the_batch_nor_the_thread():
    entries = [Entry(f"{a}{b}{c} {len(a + c)}") for a in ("zor", "kli", "chau") for b in "bdgvx" for c in ("a", "ough")]
    alone = [pronounce([entry])[0] for entry in entries]
    english_words.word_pronunciations.cache_clear()
    with ThreadPoolExecutor(4) as pool:
        assert all(result[::-1] == alone for result in pool.map(pronounce, [entries[::-1]] * 8))


def test_explain_shows_each_word_s_source_and_what_is_kept():
    text = "Zorblan St (Old)"
    found = explain(text)
    assert [reading.words for reading in found][:1] == ["zorblan street old"]
    assert [(word, ways[0].source) for word, ways in found[0].parts[:2]] == [
        ("zorblan", "guessed"),
        ("street", "dictionary"),
    ]
    assert sorted(way for reading in found for way in reading.kept) == sorted(pronounce([Entry(text)])[0])
    with pytest.raises(EntryError, match="Cyrillic"):
        explain("Москва")


def test_checking_and_dictionary_words_do_not_load_the_model():
    program = """
import sys
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.pronounce import GUESSED_COST, check_sayable, pronounce
check_sayable(Entry("zorblan " * 60))
pronounce([Entry("10 Downing St")])
sys.exit("phonodex.lexicon.letter_to_sound.guessing" in sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0


def test_a_guess_costs_more_than_a_known_word():
    assert [ways[0].cost for ways in pronounce([Entry("cat"), Entry("zorblatt")])] == [0, GUESSED_COST]
