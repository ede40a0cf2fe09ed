"""The generated catalogues, and which of their entries a request means. Nothing here asks the search."""

import functools
import random
import re
import zlib
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from nicknames import NickNamer

from phonodex import Entry, build_catalogue
from phonodex.index.store.folder import is_catalogue
from phonodex.training.corpus import sets
from phonodex.training.corpus.requests.domains import DOMAINS, Domain, Slots
from phonodex.training.corpus.requests.words import words

SIZES = {"fit": (20, 70, 300, 2000, 15_000), "tune": (30, 400, 5000), "test": (25, 200, 2000, 20_000)}


class Listing:
    """A catalogue's entries with their slots. Its name is its part, domain and size: "fit-staff-300"."""

    def __init__(self, name: str) -> None:
        part, domain, size = name.split("-")
        maker = next(one for one in DOMAINS if one.name == domain)
        self.name, self.part = name, part
        self.domain: Domain = maker(words(part), int(size), random.Random(name))
        distinct: dict[tuple[str, ...], Slots] = {}
        for slots in self.domain.items():
            distinct[tuple(value for _, value in sorted(slots.items()))] = slots
            if len(distinct) == int(size):
                break
        self.items = list(distinct.values())
        self._postings: defaultdict[str, set[int]] = defaultdict(set)
        for number, slots in enumerate(self.items):
            for word in _words(slots.values()):
                self._postings[word].add(number)

    @functools.cached_property
    def entries(self) -> list[Entry]:
        return [self.domain.entry(slots, str(number)) for number, slots in enumerate(self.items)]

    @functools.cached_property
    def vocabulary(self) -> list[str]:
        return sorted(self._postings)

    def holding(self, said: Slots) -> set[int]:
        """Return the entries that have all these words in any slots, a forename counting for its nicknames."""
        found = [self._postings.get(word, set()) for word in _words(v for k, v in said.items() if k != "forename")]
        if forename := said.get("forename", "").lower():
            found.append(set().union(*(self._postings.get(name, ()) for name in _related(forename))))
        return set.intersection(*sorted(found, key=len))

    def meant(self, said: Slots) -> list[int]:
        """Return the entries that a listener would offer, or none if listeners could disagree.

        They agree in every slot that was said. One that was said whole beats one that was said in part.
        """
        holding, text_slots = self.holding(said), self.domain.text_slots
        agreeing = [at for at in sorted(holding) if all(self.items[at][slot] == said[slot] for slot in said)]
        whole = [at for at in agreeing if all(slot in said or not self.items[at][slot] for slot in text_slots)]
        if not whole:
            return agreeing if len(agreeing) == len(holding) else []
        length = len(_words(self.items[whole[0]][slot] for slot in text_slots))
        rivals = (self.items[at] for at in holding.difference(agreeing))
        is_unclear = any(len(_words(rival[slot] for slot in text_slots)) <= length for rival in rivals)
        return [] if is_unclear else whole


def catalogue_names(part: str) -> list[str]:
    return [f"{part}-{domain.name}-{size}" for domain in DOMAINS for size in SIZES[part]]


@functools.cache
def listing(name: str) -> Listing:
    return Listing(name)


@functools.cache
def catalogue_path(name: str) -> Path:
    """Return the catalogue's folder, building it first if it is missing."""
    found = listing(name)
    folder = sets.WORK / "requests" / f"{name}-{zlib.crc32(repr(found.entries).encode()):08x}"
    if not is_catalogue(folder):
        folder.parent.mkdir(parents=True, exist_ok=True)
        build_catalogue(found.entries, folder, search_fields=found.domain.search_fields)
    return folder


def _words(values: Iterable[str]) -> set[str]:
    """A plural counts as its singular, since a listener would not refuse a request for that."""
    return {word.removesuffix("s") for value in values for word in re.findall(r"[\w.']+", value.lower())} - {"the"}


@functools.cache
def _related(forename: str) -> set[str]:
    namer = _namer()
    return _words({forename, *namer.nicknames_of(forename), *namer.canonicals_of(forename)})


_namer = functools.cache(NickNamer)
