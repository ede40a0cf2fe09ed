"""Writes the shipped lists of English verbs and adverbs: `python -m phonodex.training.verbs /usr/share/wordnet`.

The folder is that of the Debian packages wordnet-base and wordnet-sense-index.
"""

import gzip
import sys
from collections import Counter, defaultdict
from pathlib import Path

from phonodex.languages.en.verbs import LISTS
from phonodex.lexicon.wordings.rarity import UNLISTED, rarity

VERB, ADVERB = "2", "4"  # WordNet's classes
LEAST_SHARE = 0.7  # of a word's uses
UNTAGGED_USE = 0.3  # is counted for each sense, so that words which its corpus lacks go by their senses


def uses(folder: Path) -> dict[str, Counter[str]]:
    """Return how often each word is of each class."""
    found: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for key, _, _, count in map(str.split, (folder / "index.sense").read_text().splitlines()):
        word, _, sense = key.partition("%")
        found[word][sense[0]] += int(count) + UNTAGGED_USE  # type: ignore[assignment]
    return found


def regular_forms(verb: str) -> set[str]:
    stem = verb.removesuffix("e")
    return {f"{verb}s", f"{verb}es", f"{verb[:-1]}ies", f"{stem}ed", f"{stem}ing", f"{verb}ing"}


def main(folder: Path) -> None:
    every = uses(folder)
    verbs, adverbs = (
        {word for word, own in every.items() if own[kind] >= LEAST_SHARE * own.total()} for kind in (VERB, ADVERB)
    )
    adverbs = {word for word in adverbs if word.endswith("ly")}  # those of place tell entries apart: "upstairs"
    irregular = (line.split() for line in (folder / "verb.exc").read_text().splitlines())
    forms = {form for form, verb, *_ in irregular if verb in verbs}.union(*map(regular_forms, verbs))
    lists = (
        sorted(word for word in words if word.isalpha() and rarity(word) < UNLISTED)
        for words in (verbs, forms, adverbs)
    )
    LISTS.resolve().write_bytes(gzip.compress("".join(" ".join(one) + "\n" for one in lists).encode(), mtime=0))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
