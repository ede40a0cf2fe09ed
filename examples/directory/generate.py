"""Builds a made-up telephone directory. A listing's text is a name, and its id is the number."""

import argparse
import itertools
import random
from collections.abc import Iterator, Sequence
from pathlib import Path

import names

from phonodex import Entry, Info, build_catalogue

LISTINGS_FOR_EACH_SURNAME = 57  # which gives 5 million listings the paper's 88,000 surnames
DISTRICTS = [start + end for end in names.DISTRICT_ENDS for start in names.DISTRICT_STARTS]
# Every directory has this listing, so that the clips in clips/ always find someone.
SAMPLE = Entry("Maria Kowalski", id="000-000-0000", fields={"district": "Ashfield", "city": "Leeds"})


def listings(count: int, seed: int) -> Iterator[Entry]:
    rng = random.Random(seed)
    parts = (names.ONSETS, names.VOWELS, names.CODAS, names.ENDINGS)
    possible = sorted({"".join(chosen).title() for chosen in itertools.product(*parts)} - set(names.SURNAMES))
    surnames = [*names.SURNAMES, *rng.sample(possible, min(len(possible), count // LISTINGS_FOR_EACH_SURNAME))]

    def drawn(ranked: Sequence[str], flatness: int) -> list[str]:
        return rng.choices(ranked, [1 / (rank + flatness) for rank in range(len(ranked))], k=count - 1)

    yield SAMPLE
    people = zip(sorted(drawn(surnames, 10)), drawn(names.FORENAMES, 20), drawn(names.CITIES, 3), strict=True)
    for number, (surname, forename, city) in enumerate(people, 1):
        fields = {"district": rng.choice(DISTRICTS), "city": city}
        yield Entry(f"{forename} {surname}", id=telephone_number(number), fields=fields)


def telephone_number(count: int) -> str:
    return f"000-{count // 10_000:03}-{count % 10_000:04}"  # no real number starts so


def generate(folder: Path, count: int, seed: int = 0) -> Info:
    return build_catalogue(listings(count, seed), folder, search_fields=["district", "city"])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Build a made-up telephone directory.")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--count", type=int, default=5_000_000, help="of listings; by default, 5 million")
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    if given.count < 1:
        parser.error("--count must be 1 or more")
    info = generate(given.folder, given.count, given.seed)
    print(f"{info.entries:,} listings, {info.size_bytes / 1e6:.1f} MB")
