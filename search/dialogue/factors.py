"""The factors of a dialogue, in nats. `python -m phonodex.training.factors.dialogue` fits the costs among FACTORS."""

from dataclasses import dataclass


@dataclass
class Factors:
    alternative: float = 0.45  # the cost of a recogniser's second alternative, which grows as the logarithm of the rank
    garbled: float = 3.0  # the most that one reply counts against an entry
    repeat: float = 0.26  # the weight of each reply about a part but the best, since its errors recur
    word: float = 6.5  # what a word of a name tells
    respelt: float = 0.7  # for a word that is spelt otherwise than the entry's
    phone_distance: float = 0.22
    letter_distance: float = 0.6
    nickname: float = 2.5
    unsaid_word: float = 1.0
    unexplained_word: float = 1.0
    letter: float = 1.6  # what each letter of a spelling tells
    spelling_distance: float = 0.7


FACTORS = Factors()

# These are set by judgement.
THRESHOLD = 0.9
UNLISTED = 0.1  # the odds that the caller is not in the catalogue
NAMESAKE = 0.03  # the odds of a caller who is not an entry, but shares one part with it
BARRED = 4.0  # the cost to an entry's confidence of a part that keeps it from being a match
FIELD_WORD = 4.0  # what a word of a field such as a department tells
RARE_WORD = 7.0  # a word tells more by as much as its share of the entries is under e to minus this
REORDERED = 1.0
NEAR_WORD, NEAR_PHONE = 3.0, 5.0  # a word is not taken for the entry's if it costs more, and its phones do too
DOUBTFUL = 4.0  # an alternative that costs more is evidence, but is not taken for what was said
BACKING = 2.0  # the least that a part which does not quite agree must tell, to back another such
MOST_TRIES = 3  # at one question
# The share of first replies that agree with the caller's entry, and what each further try keeps of it.
RELIABILITY = {"name": 0.9, "date": 0.8, "words": 0.75, "time": 0.8, "phone": 0.7, "code": 0.6, "email": 0.4}
RETRY = 0.8
# Audio is checked against each entry's own values, which helps codes most. A name that fails once tends to fail again.
SPOKEN_RELIABILITY, SPOKEN_RETRY = RELIABILITY | {"date": 0.88, "code": 0.85, "phone": 0.85, "email": 0.6}, 0.6
# For a name's sound: the cost of each nat by which it fits worse than it might, and how many make it another name.
SOUND_DISTANCE, NEAR_SOUND, USUAL_COST_PER_PHONE = 0.45, 7.0, 1.0
# For a value's sound: the same cost, that of not being what the verifier wrote, and the most that is worth keeping.
VALUE_DISTANCE, UNWRITTEN, FAINTEST_VALUE = 0.45, 1.5, 12.0
POOR_COST_PER_PHONE = 2.0  # speech that no value fits better than this is none
