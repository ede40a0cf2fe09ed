"""The real speech of a language, and the catalogues in which it is sought, for fitting and for measuring."""

import gzip
import random
import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import NamedTuple

from phonodex import Entry, build_catalogue
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.folder import is_catalogue
from phonodex.training.corpus import sets
from phonodex.training.corpus.sets import Clip

FEW = 1000


class Trial(NamedTuple):
    condition: str  # "large", "listed", "unlisted" or "sentences"
    clip: Clip
    catalogue: Catalogue
    right: frozenset[str]  # the word and its homophones, or none if the clip is to be refused


@cache
def words(code: str) -> list[str]:
    return gzip.decompress((sets.SHARED / "catalogues" / f"{code}.txt.gz").read_bytes()).decode().splitlines()


_open: dict[str, Catalogue] = {}


def catalogue(code: str, name: str, entries: Callable[[], Iterable[Entry]]) -> Catalogue:
    folder = sets.WORK / f"{code}-catalogues" / name
    if not is_catalogue(folder):
        build_catalogue(entries(), folder, language=code)
    return _open.get(str(folder)) or _open.setdefault(str(folder), Catalogue(folder))


def large(code: str) -> Catalogue:
    return catalogue(code, "large", lambda: map(Entry, words(code)))


def meant(clip: Clip) -> frozenset[str]:
    return frozenset(clip.text.split(" | "))


def trials(code: str, part: str) -> Iterator[Trial]:
    """Yield each word among all, among 1,000 that list it and among 1,000 that do not, and then each sentence."""
    clips = sets.clips(f"{code}-words", part)
    yield from (Trial("large", clip, large(code), meant(clip)) for clip in clips)
    tested = sorted({clip.text.split(" | ")[0] for clip in clips})
    others = sorted(set(words(code)).difference(*map(meant, clips)))
    for half in (0, 1):
        listed = tested[half::2] + random.Random(half).sample(others, FEW - len(tested[half::2]))
        few = catalogue(code, f"{part}-{half}", lambda listed=listed: map(Entry, listed))  # type: ignore[misc]
        for clip in clips:
            if clip.text.split(" | ")[0] in listed:
                yield Trial("listed", clip, few, meant(clip))
            elif meant(clip).isdisjoint(listed):
                yield Trial("unlisted", clip, few, frozenset())
        for clip in sets.clips(f"{code}-sentences", part):
            if set(listed).isdisjoint(re.findall(r"\w+", clip.text.lower())):
                yield Trial("sentences", clip, few, frozenset())
