import itertools
import random

import pytest

from phonodex import Entry, build_catalogue
from phonodex.index.retrieval.prefixes import Prefixes
from phonodex.index.store.catalogue import Catalogue
from phonodex.lexicon.phones import format_phones

PHONES = (1, 2, 20, 39)


def some_entries(rng, numbers):
    def entry(number):
        ways = {format_phones(bytes(rng.choices(PHONES, k=rng.randint(1, 5)))) for _ in range(2)}
        fields = {"side": rng.choice("ab")}
        return Entry("name", id=str(number), pronunciations=sorted(ways), weight=1.1 ** (number % 97), fields=fields)

    return [entry(number) for number in numbers]


@pytest.mark.parametrize("where", [{}, {"side": "a"}])
def test_prefixes_are_those_of_the_live_entries(tmp_path, where):
    rng = random.Random(0)
    build_catalogue(some_entries(rng, range(900)), tmp_path / "names")
    catalogue = Catalogue(tmp_path / "names")
    catalogue.upsert(some_entries(rng, range(890, 920)))
    catalogue.delete(map(str, range(0, 900, 11)))
    with catalogue.snapshot() as snapshot:
        stored = {row.tobytes() for rows, _ in snapshot.blocks() for row in rows.phones}
        beginnings = {phones[:n] for phones in stored for n in range(len(phones) + 1)}
        wanted = {}
        for entry, spoken in snapshot.records():
            for way in spoken if where.items() <= entry.fields.items() else ():
                wanted.setdefault(way.phones, []).append(entry)
        prefixes = Prefixes(snapshot, snapshot.select(where))
        strings = [bytes(one) for length in range(1, 6) for one in itertools.product((*PHONES, 7), repeat=length)]
        for phones in rng.sample(strings, len(strings)):
            assert prefixes.has(phones) == (phones in beginnings or len(phones) == 1)
            found = [snapshot.record(number).entry for number in prefixes.owners(phones, 3)]
            assert all(entry in wanted[phones] for entry in found)
            heaviest = sorted((entry.weight for entry in wanted.get(phones, ())), reverse=True)
            assert [entry.weight for entry in found] == heaviest[:3]
    catalogue.close()
