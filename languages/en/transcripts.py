"""Words that matter in reading an English transcript, and in writing a name into it."""

SENTENCE_START = "<s>"  # in the bigram model
POSSESSIVE = "'s"
# A full stop after one of these ends no sentence.
ABBREVIATIONS = frozenset(
    ["mr", "mrs", "ms", "mx", "dr", "prof", "st", "mt", "ft", "rev", "gen", "sen", "gov", "capt", "lt", "sgt", "vs"]
)
# A name has these in lower case, except at its start.
UNCAPITALISED = frozenset(
    [
        "a",
        "an",
        "the",
        "of",
        "and",
        "at",
        "in",
        "on",
        "to",
        "for",
        "by",
        "from",
        "with",
        "upon",
        "de",
        "la",
        "del",
        "von",
        "der",
    ]
)
