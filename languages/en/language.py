"""English, as a `Language`."""

from phonodex.languages.en import words
from phonodex.languages.en.carriers import CARRIERS
from phonodex.languages.language import Language

ENGLISH = Language(
    code="en",
    carriers=CARRIERS,
    cardinals=words.CARDINALS,
    ordinals=words.ORDINALS,
    numbers=words.NUMBERS,
    within_numbers=words.WITHIN_NUMBERS,
    before_a_number=words.BEFORE_A_NUMBER,
    little=words.LITTLE,
    units=words.UNITS,
    letters=words.LETTERS,
    repeats=words.REPEATS,
    alphabet=words.ALPHABET_WORDS,
    titles=words.TITLES,
    common_titles=words.COMMON_TITLES,
    endings=words.ENDINGS,
    contrasts=words.CONTRASTS,
    qualifiers=words.QUALIFIERS,
    possessive="'s",
    other_numbers=words.other_numbers,
)
