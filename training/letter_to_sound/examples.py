"""What letter to sound learns from. The mixture sets how likely it finds each origin's reading of a spelling."""

import random
import re
from collections import defaultdict

from phonodex.lexicon.letter_to_sound.origins import PINYIN, by_origin
from phonodex.lexicon.phones import format_phones, parse_phones
from phonodex.lexicon.spoken.dictionary import all_pronunciations, in_dictionary, look_up
from phonodex.training.letter_to_sound.ear import numbers
from phonodex.training.letter_to_sound.lexicons import ENGLISH, WIKTIONARY, Row
from phonodex.training.letter_to_sound.stress import Stresser

Example = tuple[str, list[str]]  # a word, and its phones with their stress digits

_RARE_WORDS = 18_000
# Wiktionary's share of a language says little of how often its names are met, or said as they are at home.
_FOREIGN_NAMES = {"spa": 4000, "fra": 3000, "ita": 2500, "deu": 2000, "pol": 1500}
_OTHER_NAMES = 1000
_TWICE = ("wikipron-uk", "cym", "gle", "gla")
_PINYIN_NAMES = 1200


def cmudict_examples() -> list[Example]:
    return [(word, phones) for word, phones in all_pronunciations() if re.fullmatch(r"[a-z]+(?:'[a-z]+)*", word)]


def all_examples(rows: list[Row]) -> list[Example]:
    """An example that should count for more is repeated."""
    seeded, cmudict = random.Random(0), cmudict_examples()
    english = {row.word for row in rows if row.source in WIKTIONARY and not row.name}
    groups: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        if row.source in WIKTIONARY and row.name:
            groups[row.source][row.word].append(row.said)
        elif row.source in WIKTIONARY and not in_dictionary(row.word):
            groups["words"][row.word].append(row.said)
        elif row.source not in ENGLISH and row.plain and row.word not in english:
            groups[row.source][row.word].append(row.said)
    chosen = []
    for source, by_word in groups.items():
        most = {"words": _RARE_WORDS, **_FOREIGN_NAMES}.get(source, len(rows) if source in ENGLISH else _OTHER_NAMES)
        for word in seeded.sample(sorted(by_word), min(most, len(by_word))):
            ways = by_word[word]
            if source == "wikipron-us":
                ways = [said for said in ways if said not in groups["wikipron-uk"].get(word, ())]
            ways = ways if source in ENGLISH else [seeded.choice(ways)]
            chosen += [(word, said) for said in ways for _ in range(1 + _counts_twice(source, word, said))]
    stresser = Stresser(cmudict)
    chosen += _by_rule(sorted(groups["wikipron-uk"].keys() | groups["wikipron-us"].keys()), seeded)
    return cmudict + [(word, names) for word, said in chosen if (names := stresser.stressed(word, said))]


def _counts_twice(source: str, word: str, said: str) -> bool:
    return source in _TWICE and numbers(said) not in look_up(word)


def _by_rule(names: list[str], seeded: random.Random) -> list[tuple[str, str]]:
    """Chinese and Indian names, which no lexicon here gives as they are said at home."""
    made_up = ["".join(seeded.choices(sorted(PINYIN), k=2)) for _ in range(_PINYIN_NAMES)]
    found = [(word, phones) for word in names + made_up for phones, _ in by_origin(word, parse_phones("AH"))]
    return [(word, format_phones(phones).replace("AH", "AX")) for word, phones in found]
