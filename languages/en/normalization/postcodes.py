"""British and Canadian postcodes, whose parts look like units and ordinals: "1BN", "9HR", "2ND", "5V"."""

import re

from phonodex.languages.en.abbreviations import MEMORY_UNITS, ORDINAL_ENDINGS, SCALES, STREETS, UNITS
from phonodex.languages.en.numbers import as_label, spelt
from phonodex.languages.readings import Choices, best_choices, joined

POSTCODE = re.compile(
    r"\b(?:[A-Z]{1,2}\d[A-Z\d]?(?P<gap> ?)\d(?P<letters>[A-Z]{2})|[A-Z]\d[A-Z] \d[A-Z]\d)\b", re.IGNORECASE | re.ASCII
)
_NEVER_LAST = frozenset("cikmov")  # Royal Mail leaves these out of a postcode's last two letters


def is_postcode(found: re.Match[str]) -> bool:
    """Tell a match of POSTCODE from a model with its capacity or dose, such as "Galaxy S9 4GB" or "B12 1MG"."""
    letters, before = (found["letters"] or "").lower(), found.string[: found.start()]
    if not letters or letters in SCALES or not STREETS.isdisjoint(re.findall("[a-z]+", before.lower())[1:]):
        return True
    if not found["gap"] or (letters in ("am", "pm") and before.strip()):
        return False
    if letters not in UNITS and letters not in ORDINAL_ENDINGS:
        return True
    set_apart = before.rstrip().endswith(",") or found.string.strip() == found[0]
    return set_apart and letters not in MEMORY_UNITS and _NEVER_LAST.isdisjoint(letters)


def read_postcode(text: str) -> Choices:
    """Read a postcode's letters by their names, and each of its numbers whole or digit by digit."""
    heads = [("", 0.0)]
    for run in re.findall(r"\d+|[a-z]+", re.sub(r"(?<=\d)(?=\d[a-z]{2}$)", " ", text.lower())):
        if run.isalpha():
            doubled = [(f"double {spelt(run[0])}", 0.5)] if run == run[0] * 2 else []
            heads = joined(heads, [(spelt(run), 0.0), *doubled])
        else:
            heads = joined(heads, [(words, min(cost, 1.0)) for words, cost in as_label(run)])
    return best_choices(heads)
