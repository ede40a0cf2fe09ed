"""The verbs and adverbs of a request. No list of carriers holds them all, so they are told by their class and place."""

import gzip
from functools import cache
from pathlib import Path

from phonodex.languages.language import Words, word_set

LISTS = Path(__file__).parent / "data" / "verbs.txt.gz"  # a line each for plain verbs, their other forms, and adverbs
_SUBJECTS = word_set("i i'm i've i'd we we're we've you you're he she they who am was were been keep kept")
_OBJECTS = word_set("me my us our you your it him her them the a an to that about back good great fine")
_BEFORE_A_VERB = _SUBJECTS | word_set(
    "to please just and then now ok okay so uh um er erm hey let's can could would will don't"
)
_BEFORE_A_NOUN = word_set("the a an some any my our your more of with without in at from by on")


@cache
def _lists() -> list[Words]:
    return [frozenset(line.split()) for line in gzip.decompress(LISTS.read_bytes()).decode().splitlines()]


def is_verbal(before: str | None, word: str, after: str | None) -> bool:
    """Return whether it is a verb or an adverb here. A neighbour is "" if there is none, and None if it is no carrier.

    A verb that stands where an adjective or a noun may is not taken for one: "the wash", "in catering".
    """
    plain, inflected, adverbs = _lists()
    if before in _BEFORE_A_NOUN:
        return False
    if word in plain and (before == "" or before in _BEFORE_A_VERB):
        return True
    if word in plain or word in inflected:
        return before in _SUBJECTS or (after in _OBJECTS and not word.endswith("ing"))
    return word in adverbs and after is not None
