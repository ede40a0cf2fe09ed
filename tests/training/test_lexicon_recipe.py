import gzip

import pytest

from phonodex.lexicon.phones import format_phones
from phonodex.training.letter_to_sound import readings
from phonodex.training.letter_to_sound.ear import from_english, from_foreign, with_r
from phonodex.training.letter_to_sound.lexicons import read_lexicons
from phonodex.training.letter_to_sound.stress import Stresser


def test_a_dropped_r_is_put_back_where_it_is_written():
    british = {
        "darby": ("d ɑː b i", "D AA R B IY"),
        "dorby": ("d ɔː b i", "D AO R B IY"),
        "dawby": ("d ɔː b i", "D AO B IY"),
        "badder": ("b æ d ə", "B AE D AXR"),
        "badda": ("b æ d ə", "B AE D AX"),
        "dorry": ("d ɒ ɹ ɪ", "D AO R IY"),
        "beard": ("b ɪ ə d", "B IH R D"),
        "bare": ("b ɛː", "B EH R"),
    }
    said = with_r(list(british), [from_english(word, ipa) for word, (ipa, _) in british.items()])
    assert said == [phones for _, phones in british.values()]


@pytest.mark.parametrize(
    ("language", "word", "ipa", "phones"),
    [
        ("spa", "javier", "x a b j e ɾ", "HH AA V Y EH R"),
        ("ita", "lucca", "l u k k a", "L UW K AX"),
        ("deu", "kaiser", "k a ɪ̯ z ɐ", "K AY Z AXR"),
        ("fra", "caen", "k ɑ̃", "K AA N"),
        ("gle", "sile", "ʃ iː lʲ ə", "SH IY L AX"),
        ("fra", "odd", "o ǂ", ""),
    ],
)
def test_a_foreign_name_gets_the_nearest_english_phones(language, word, ipa, phones):
    assert from_foreign(language, word, ipa) == phones


def test_stress_avoids_the_weak_vowel():
    stresser = Stresser([("sofa", ["S", "OW1", "F", "AH0"]), ("ago", ["AH0", "G", "OW1"])] * 5)
    assert stresser.stressed("alone", "AX L OW N") == ["AH0", "L", "OW1", "N"]
    assert stresser.stressed("cola", "K OW L AX") == ["K", "OW1", "L", "AH0"]


def test_only_readings_of_substance_are_added(tmp_path, monkeypatch):
    files = {
        "wikipron-uk.tsv": "Derby\td ɑː b i\nhand\th æ n d\nBBQ\tb iː b iː k j uː\nZorby\tz ɑː b i\nbarb\tb ɑː b\n",
        "wikipron-us.tsv": "hand\th ɛ ə n d\n",
        "wikipron-foreign-names.tsv": "deu\tHand\th a n t\nspa\tJuanjo\tx w a n x o\n",
        "mfa-uk.dict": "zorby\tz ɒː bʲ i\n",
        "mfa-india.dict": "bolva\tb oː l ʋ ə\n",
        "britfone.csv": "HAND, h ˈæ n d\nAFTER, ˈɑː f t ə\n",
    }
    for name, text in files.items():
        (tmp_path / f"{name}.gz").write_bytes(gzip.compress(text.encode()))
    monkeypatch.setattr(readings, "all_pronunciations", list)
    chosen = {(word, format_phones(phones)) for word, phones, _ in readings.choose_readings(read_lexicons(tmp_path))}
    assert chosen == {
        ("derby", "D AA R B IY"),
        ("zorby", "Z AA R B IY"),
        ("juanjo", "HH W AA N HH OW"),
        ("bolva", "B OW L V AH"),
    }
