"""Speak and spell, on frame scores that are made from phones."""

import numpy as np
import pytest

from phonodex import Entry, Options, Recognizer, SpellOptions, build_catalogue
from phonodex.errors import EntryError, UsageError
from phonodex.features.spelling.alphabet import LETTERS, NAMES
from phonodex.features.spelling.listening import listen, match
from phonodex.features.spelling.opinion import BestHypothesis
from phonodex.index.store.catalogue import Catalogue
from phonodex.lexicon.phones import format_phones, parse_phones
from phonodex.lexicon.spoken.dictionary import look_up
from phonodex.phonetic_pass.scores import Heard
from phonodex.search.clock import Clock
from phonodex.second_pass.typed import typed_scores

PAUSE = b"\0" * 8


def phones_of(word):
    if word == ",":
        return PAUSE
    return parse_phones(word.replace("_", " ")) if word.isupper() else (NAMES.get(word) or [look_up(word)])[0][0]


def heard(*texts):
    """Words, letters and P_H_O_N_E_S, clearly said. Where several texts differ, they are equally likely."""
    scores = np.max([2.5 * typed_scores(b"".join(map(phones_of, text.split()))) for text in texts], axis=0)
    return Heard(scores, np.empty(0), 0.0)


def spell(*texts, said=None, catalogue=None, options=None, **settings):
    settings = SpellOptions(**settings)
    speech = listen(heard(*texts), BestHypothesis(), said and heard(said), settings.keypad)
    return match(catalogue and Catalogue(catalogue), speech, options or Options(), settings, Clock())


def ids(result):
    return [one.id for one in result.matches]


@pytest.mark.parametrize(
    ("text", "spelling"),
    [
        ("k o w a l", "kowal"),
        ("b", "b"),
        ("b e double l", "bell"),
        ("double a r o n", "aaron"),
        ("d e w", "dew"),
        ("s t e e l e", "steele"),
        ("kilo oscar whiskey alpha lima", "kowal"),
        ("m a double tango", "matt"),
        ("b as in boy , e , n for nancy", "ben"),
        ("k as in knife , i , p as in phone", "kip"),
        ("t as in tommy , o , m", "tom"),
        ("b as in B_L_AO_R_G_AH_N_Z , o , b", "bob"),
        ("zed a HH_EY_CH n", "zahn"),
        ("o apostrophe n e i l", "o'neil"),
        ("a n n hyphen m a r i e", "ann-marie"),
        ("d e space l a", "de la"),
        ("capital m c capital k a y", "mckay"),
        ("j o um h n", "john"),
        ("smith , s m i t h", "smith"),
        ("lee , l e e", "lee"),
        ("my name is smith spelled s m y t h", "smyth"),
    ],
)
def test_the_ways_to_spell(text, spelling):
    result = spell(text)
    assert (result.status, result.spelling, ids(result)[0]) == ("match", spelling, spelling)


def test_the_nato_alphabet_as_the_dictionary_says_it():
    words = (
        "alpha bravo charlie delta echo foxtrot golf hotel india juliet kilo lima mike november oscar papa quebec "
        "romeo sierra tango uniform victor whiskey x-ray yankee zulu"
    )
    assert spell(words).spelling == LETTERS


@pytest.mark.parametrize("seed", range(15))
def test_the_ngram_does_not_overrule_clear_letters(seed):
    letters = np.random.default_rng(seed).choice(list(LETTERS), 1 + seed)
    assert spell(" ".join(letters)).spelling == "".join(letters)


def test_the_ngram_settles_an_unclear_letter():
    assert spell("s m i t h", "s n i t h").spelling == "smith"


@pytest.mark.parametrize(("word", "spelling"), [("boy", "ban"), ("dog", "dan"), ("D_R_UW_P_AH_L_Z", "dan")])
def test_an_example_settles_an_unclear_letter(word, spelling):
    assert spell(*(f"{letter} as in {word} , a n" for letter in "bd")).spelling == spelling


@pytest.mark.parametrize("name", ["barton", "darton"])
def test_the_name_settles_an_unclear_letter(name):
    spoken, letters = f"{name[0].upper()}_AA_R_T_AH_N", ["b a r t o n", "d a r t o n"]
    for result in spell(*letters, said=spoken), spell(*(f"{spoken} , {some}" for some in letters)):
        assert (result.spelling, result.pronunciation) == (name, spoken.replace("_", " "))


def test_the_name_restores_a_letter_that_was_lost():
    assert spell("j n a t h a n").spelling == "jnathan"
    result = spell("j n a t h a n", said="jonathan", options=Options(top=3))
    assert "jonathan" in ids(result)


def test_a_name_unlike_its_spelling_keeps_both():
    result = spell("c h o l m o n d e l e y", said="F_AE_N_SH_AO")
    assert (result.spelling, result.pronunciation) == ("cholmondeley", "F AE N SH AO")


def test_with_no_name_the_pronunciation_is_the_dictionarys():
    assert spell("l e e d s").pronunciation == format_phones(look_up("leeds")[0])


def test_other_speech_is_no_match():
    assert spell("good morning everybody").status == "no_match"


def test_the_keypad_constrains_every_match():
    result = spell("d a n", keypad="226", options=Options(top=20))
    assert result.spelling in ("ban", "can")
    assert all(len(id) == 3 and set(id[:2]) <= set("abc") and id[2] in "mno" for id in ids(result))
    assert spell("o apostrophe d e a", keypad="6332").spelling == "o'dea"


def test_keys_may_stop_before_the_letters_do():
    assert spell("k o w a l s k i", keypad="56925").spelling == "kowalski"


@pytest.mark.parametrize("settings", [{"keypad": "5691"}, {"keypad": 56}, {"keypad": "2" * 65}, {"id": "7"}])
def test_bad_settings_are_refused(settings):
    with pytest.raises(UsageError):
        SpellOptions(**settings)


@pytest.fixture
def people(tmp_path):
    entries = [
        Entry("Kowalski", id="1", fields={"city": "Leeds"}),
        Entry("Kowalczyk", id="2", weight=5, fields={"city": "York"}),
        Entry("José O'Neill-Smith", id="3", aliases=["Pepe"]),
        Entry("Ann", id="4", weight=0),
        Entry("Anna", id="5", weight=1e7),
        Entry("The International Business Machines Corporation of Leeds", id="6"),
        Entry("The International Business Machines Corporation of York", id="7"),
    ]
    build_catalogue(entries, tmp_path / "people")
    return tmp_path / "people"


@pytest.mark.parametrize(
    ("text", "id"),
    [
        ("k o w a l s k i", "1"),
        ("k o w a l s", "1"),
        ("k o w", "2"),
        ("k o v a l s k y", "1"),
        ("j o s e space o apostrophe n e i double l", "3"),
        ("s m i t h", "3"),
        ("p e p e", "3"),
        ("a n n", "4"),
        ("a n n a", "5"),
        (" ".join("theinternationalbusinessmachinescorporationofyork"), "7"),
    ],
)
def test_entries_are_found_by_their_letters(people, text, id):
    assert ids(spell(text, catalogue=people))[0] == id


def test_confidence_tells_whole_from_ambiguous_from_unlisted(people):
    whole, start, unlisted = (spell(text, catalogue=people) for text in ("k o w a l s k i", "k o w", "b r o w n"))
    assert whole.matches[0].confidence > 0.9 > start.matches[0].confidence > start.matches[1].confidence > 0.1
    assert (whole.status, unlisted.status, unlisted.spelling) == ("match", "no_match", "brown")


def test_filters_extra_entries_boosts_and_keys_apply(people):
    def first(**given):
        return ids(spell("k o w", catalogue=people, options=Options(**given)))[:1]

    assert first(where={"city": "Leeds"}) == first(boost={"1": 100}) == first(boost={"2": 0.01}) == ["1"]
    assert first(where={"city": "Hull"}) == []
    assert first(where={"city": "Hull"}, extra=[Entry("Kowal")]) == ["Kowal"]
    assert first(extra=[Entry("Brown", id="2")]) == ["1"]
    assert ids(spell("k o w a l s", "k o w a l c", catalogue=people, keypad="569257")) == ["1"]
    assert ids(spell("k o w", catalogue=people, lookup=False))[0] == "kow"


def test_the_name_chooses_among_many_with_one_first_letter(tmp_path):
    others = [Entry(f"K{a}{b}{c}", weight=1000) for a in "aeiou" for b in "bdlmnrst" for c in "aeiou"]
    build_catalogue([*others, "Kowalski", "Walski"], tmp_path / "c")
    assert ids(spell("k", said="kowalski", catalogue=tmp_path / "c"))[0] == "Kowalski"


def test_writes_are_seen_at_once(people):
    assert ids(spell("k o w a l s k i", catalogue=people))[0] == "1"
    with Recognizer(people) as recognizer:
        recognizer.upsert([Entry("Brown", id="1")])
        assert "1" not in ids(spell("k o w a l s k i", catalogue=people))
        assert ids(spell("b r o w n", catalogue=people))[0] == "1"
        recognizer.delete(list("1234567"))
        assert spell("b r o w n", catalogue=people).matches == ()


def test_an_added_name_is_found_as_it_was_said(people):
    assert (
        spell("s i o b h a n", said="CH_EY_V_UW_N_Z", catalogue=people, add=True, fields={"a": "b"}).added == "Siobhan"
    )
    assert spell("o apostrophe d e a apostrophe s", catalogue=people, add=True, id="9").added == "9"
    with Recognizer(people) as recognizer:
        found = recognizer.query(phones="CH EY V UW N Z").matches[0]
        assert (found.text, found.phones, found.fields) == ("Siobhan", "CH EY V UW N Z", {"a": "b"})
        assert recognizer.get("9").text == "O'Dea's"


def test_adding_loses_nothing_and_stores_no_guess(people):
    with Recognizer(people) as recognizer:
        before = list(recognizer.entries())
        with pytest.raises(EntryError, match='"1" belongs to "Kowalski"'):
            spell("b r o w n", catalogue=people, add=True, id="1")
        assert spell("good morning everybody", catalogue=people, add=True).added is None
        assert list(recognizer.entries()) == before
        for _ in range(2):
            spell("k o w a l s k i", said="K_OW_V_AA_L_S_K_IY", catalogue=people, add=True, id="1")
        entry = recognizer.get("1")
        assert entry.fields == {"city": "Leeds"}
        assert [(way.phones, way.enrolled) for way in entry.pronunciations] == [("K OW V AA L S K IY", True)]
