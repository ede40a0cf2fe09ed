import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from phonodex.errors import EntryError
from phonodex.lexicon.ipa import ipa_to_arpabet, to_arpabet
from phonodex.lexicon.phones import parse_phones


@pytest.mark.parametrize(
    ("ipa", "arpabet"),
    [
        ("/həˈloʊ/", "HH AH L OW"),
        ("[ˈt͡ʃɝt͡ʃ]", "CH ER CH"),
        ("dʒʌdʒ", "JH AH JH"),
        ("ˈθɪŋkɪŋ", "TH IH NG K IH NG"),
        ("ˈbʌtn̩", "B AH T AH N"),
        ("ˈbɛtəɹ", "B EH T ER"),
        ("əˈɹaʊnd", "AH R AW N D"),
        ("əwɛɹ", "AH W EH R"),
        ("skwɛə", "S K W EH R"),
        ("bɜːd", "B ER D"),
        ("tʰ aj m", "T AY M"),
        ("n ʌ t ʃ ɛ l", "N AH T SH EH L"),
        ("ˈnʌtˌʃɛl", "N AH T SH EH L"),
        ("ɪç", "IH HH"),
        ("bɔ̃", "B AO"),
    ],
)
def test_ipa(ipa, arpabet):
    assert ipa_to_arpabet(ipa) == to_arpabet(ipa) == arpabet


@pytest.mark.parametrize(
    ("written", "arpabet"), [("k ae1 t", "K AE T"), ("/bit/", "B IY T"), ("j u", "Y UW"), ("y uw", "Y UW")]
)
def test_alphabet_is_detected(written, arpabet):
    assert to_arpabet(written) == arpabet


@pytest.mark.parametrize(("written", "named"), [("AX B AW T", '"AX"'), ("shivawn", '"SHIVAWN"'), ("ǃʊŋ", '"ǃ"')])
def test_bad_phone_is_named(written, named):
    with pytest.raises(EntryError, match=named):
        to_arpabet(written)


@settings(derandomize=True, deadline=None)
@given(st.lists(st.sampled_from([*"pbtdkɡθðʃʒŋɹjwɪɛæʌʊəɝ", "aɪ", "oʊ", "tʃ"]), min_size=1), st.sampled_from("ˈˌ."))
def test_each_spaced_symbol_is_one_phone_whatever_the_stress(symbols, mark):
    plain = ipa_to_arpabet(" ".join(symbols))
    assert len(parse_phones(plain)) == len(symbols)
    assert ipa_to_arpabet(mark.join(symbols) + "ː") == plain
