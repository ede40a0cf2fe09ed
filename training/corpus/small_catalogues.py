"""Small catalogues that list a clip's text, and others that do not. They are filters on one stored catalogue."""

import functools
import random
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from phonodex import Entry, read_entries
from phonodex.index.store.catalogue import Catalogue
from phonodex.training.corpus import sets


class Small(NamedTuple):
    catalogue: Catalogue
    listing: dict[str, dict[str, str]]  # for each text, the filter of a catalogue that has it
    lacking: dict[str, dict[str, str]]  # and of one that has nothing that sounds the same, if there is one


@functools.cache
def _texts(source: Path) -> list[str]:
    return [entry.text for entry in read_entries(source)]


def small(kind: str, part: str, size: int) -> Small:
    """Up to half of each catalogue is texts of the set, and the rest is drawn from its large list. No weights."""
    rng = random.Random(size)
    texts = sorted({clip.text for clip in sets.clips(kind, part)})
    rng.shuffle(texts)
    count = max(2, -(-len(texts) // (size // 2)))
    groups = [texts[number::count] for number in range(count)]

    def entries() -> Iterator[Entry]:
        said = sets.test_texts().union(texts)
        others = [text for text in _texts(sets.source(kind)) if text not in said]
        for number, group in enumerate(groups):
            for text in group + rng.sample(others, size - len(group)):
                yield Entry(text, id=f"{number} {text}", fields={"group": str(number)})

    catalogue = sets.catalogue(f"small-{kind}-{part}-{size}", entries)
    heard_in: list[set[str]] = [set() for _ in groups]
    with catalogue.snapshot() as snapshot:
        for entry, _ in snapshot.records():
            heard_in[int(entry.fields["group"])] |= sets.sounds(entry.text)
    listing, lacking = {}, {}
    for number, group in enumerate(groups):
        for text in group:
            listing[text] = {"group": str(number)}
            if heard_in[other := (number + 1) % count].isdisjoint(sets.sounds(text)):
                lacking[text] = {"group": str(other)}
    return Small(catalogue, listing, lacking)
