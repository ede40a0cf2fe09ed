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

# Orders.
ORDERING = frozenset(
    [
        "add",
        "bring",
        "buy",
        "deliver",
        "fetch",
        "get",
        "give",
        "grab",
        "have",
        "like",
        "need",
        "order",
        "pick",
        "put",
        "reorder",
        "restock",
        "send",
        "take",
        "want",
    ]
)
SEPARATORS = frozenset(["and", "plus", "also", "then"])
ARTICLES = frozenset(["a", "an", "another"])
MULTIPLES = {"dozen": 12, "couple": 2, "pair": 2}
HALF, OF = "half", "of"
NUMBER_HOMOPHONES = {"to": 2, "too": 2, "for": 4, "won": 1, "ate": 8}
NO_NUMBERS = frozenset(["order for", "need for", "send for", "send to", "add to", "get to"])
CONTAINERS = frozenset(
    [
        "bag",
        "barrel",
        "bottle",
        "box",
        "bunch",
        "bundle",
        "can",
        "carton",
        "case",
        "crate",
        "cup",
        "flat",
        "glass",
        "jar",
        "jug",
        "keg",
        "pack",
        "package",
        "packet",
        "pallet",
        "piece",
        "pint",
        "pot",
        "roll",
        "sack",
        "six-pack",
        "slice",
        "tin",
        "tray",
        "tub",
        "tube",
        "unit",
    ]
)
