"""The constants of learning from callers. `python -m benchmarks.features.lessons tune` measures them."""

from phonodex.second_pass.baseforms.factors import TUNED

# Callers differ more than one person's takes do, so a baseform must fit all of the calls, and fewer are kept.
BASEFORMS = TUNED._replace(over_takes=8.0, kept=12)
# Distances are in nats a phone. Unrelated words lie about 3.5 apart.
AGREEMENT = 1.5  # the greatest distance between calls of one lesson
RIVALRY = 0.6  # a baseform this near to another entry would take its callers
RESEMBLANCE = 2.2  # the greatest distance from its entry at which what may be other words is taken for the name
# Two calls are enough only if their edit cost is under this, which is about two phones. They may otherwise be two names
# that share a word, of which one was confirmed wrongly.
SAME_NAME = 5.0
SURE_CALLS = 3

# These are set by judgement.
LEAST_PHONES = 3
LONGEST, SPARE_PHONES = 1.5, 4  # a name has at most so many times its entry's phones, and so many more
OTHER_WORDS = 0.5  # the share of a name's phones past which it may be carriers, or an ordinary word
WORD_PHONES, WORD_LOSS = 4, 0.6  # an ordinary word is heard if it is so long, and loses at most so many nats a phone
SHORTEST = 0.7  # with under this share of its entry's phones, only some of the entry's words may have been said
SAME_TEXT = 0.85  # the least likeness of a text to an earlier one, of which it is only a correction
MOST_CALLS = 6  # of one lesson. Later ones are counted, but change nothing.
MOST_USED, MOST_UNUSED = 3, 8  # lessons of one entry
