from hypothesis import given, settings
from hypothesis import strategies as st

from phonodex.languages.en.dictionary import in_dictionary
from phonodex.languages.en.normalization.readings import readings
from phonodex.languages.en.numbers import as_ordinal, cardinal
from phonodex.languages.readings import roman_value

seeded = settings(derandomize=True, deadline=None, max_examples=200)

ONES = "zero one two three four five six seven eight nine"
TEENS = "ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen"
TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
VALUES = dict(zip(f"{ONES} {TEENS} {TENS}".split(), [*range(20), *range(20, 100, 10)], strict=True)) | {"and": 0}
SCALES = {"thousand": 10**3, "million": 10**6, "billion": 10**9, "trillion": 10**12}


def value_of(words):
    total = group = 0
    for word in words.split():
        if word in SCALES:
            total, group = total + group * SCALES[word], 0
        else:
            group = group * 100 if word == "hundred" else group + VALUES[word]
    return total + group


@seeded
@given(st.integers(0, 10**15 - 1), st.booleans())
def test_a_cardinal_means_its_number(number, british):
    assert value_of(cardinal(number, british=british)) == number


@seeded
@given(st.integers(0, 999_999))
def test_a_number_is_always_read_both_whole_and_digit_by_digit(number):
    found = {reading.words for reading in readings(str(number))}
    assert {cardinal(number), cardinal(number, british=True)} <= found
    assert " ".join(ONES.split()[int(digit)] for digit in str(number)) in found


def test_ordinals_are_real_words():
    assert all(in_dictionary(as_ordinal(cardinal(number)).split()[-1]) for number in [*range(1, 101), 1000])


def test_every_roman_numeral_has_its_value():
    letters = [(1000, "M"), (900, "CM"), (500, "D"), (400, "CD"), (100, "C"), (90, "XC"), (50, "L"), (40, "XL")]
    letters += [(10, "X"), (9, "IX"), (5, "V"), (4, "IV"), (1, "I")]
    for number in range(1, 4000):
        numeral, rest = "", number
        for value, letter in letters:
            numeral, rest = numeral + letter * (rest // value), rest % value
        assert roman_value(numeral) == number
    assert [roman_value(bad) for bad in ("", "IIII", "VX", "CIVIL")] == [0, 0, 0, 0]
