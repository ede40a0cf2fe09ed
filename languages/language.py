"""What the search knows of a language, as one value."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

Words = frozenset[str]
LONGEST_PHRASE = 3  # words, of a carrier phrase or a correction


def word_set(text: str) -> Words:
    """Return the words of a text. An underscore joins the words of a phrase."""
    return frozenset(word.replace("_", " ") for word in text.split())


@dataclass(frozen=True, kw_only=True, eq=False)
class Carriers:
    """Carriers are what people say around a name. They say nothing about which entry is meant."""

    words: Words
    common: Words
    """These few are listened for where there is no transcript, or where it may be wrong."""
    hesitations: Words
    phrases: Words
    """The words of these are carriers only together, as in "one moment"."""
    frames: frozenset[tuple[str, str]]
    """The second word of each is a carrier when the first comes before the name, as in "the Leeds one"."""
    lead_ins: Words
    """A name may follow one of these."""
    trailers: Words
    """A name may be followed by one of these."""
    links: Words
    """These tie more words to a name, as in "with almonds"."""
    field_links: Words
    """These come before a field's value, as in "by Queen"."""
    field_nouns: Words
    """These come after one, as in "the marketing team"."""
    articles: Words
    """These may stand between a link and what it links."""
    corrections: Words
    """These take back what came before."""
    weak_corrections: Words
    """These do so only between two names."""
    negations: Words
    homophones: Mapping[str, str]
    """A transcript may write each key for the carrier that sounds like it."""
    is_verbal: Callable[[str | None, str, str | None], bool] = lambda *_: False
    """This tells an unlisted verb or adverb by its neighbours. Each is a carrier, "" at an end, or else None."""
    bound_articles: Words = frozenset()
    """These are listened for before a name that is otherwise said alone."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Language:
    code: str
    carriers: Carriers
    cardinals: Words
    ordinals: Words
    numbers: Words
    within_numbers: Words
    """These may stand inside a number: "point", "and"."""
    before_a_number: Words
    """These may be left out before a number: "volume"."""
    little: Words
    """These may be left out of any name: "the", "of"."""
    units: Words
    letters: Words
    """A letter whose name is also a word has a full stop: "a."."""
    repeats: Words
    """These come before a letter or a digit that is there several times: "double"."""
    alphabet: Words
    """The words of the spelling alphabet."""
    titles: Words
    common_titles: Words
    """These are listened for where there is no transcript."""
    endings: Words
    contrasts: tuple[tuple[Words, ...], ...]
    """Each contrast is some groups of words. A word of one group rules out those of the others: "junior", "senior"."""
    qualifiers: Words
    """These tell one variety of a thing from another: "diet", "large", "north"."""
    possessive: str
    other_numbers: Callable[[str], tuple[str, ...]]
    """This gives what may be the plural of a noun, or its singular."""
