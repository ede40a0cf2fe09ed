"""examples/directory, driven by its synthetic clips against a small directory on a loopback server."""

import importlib
import sys
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest

from phonodex import Entry

EXAMPLE = Path(__file__).parents[2] / "examples" / "directory"
NUMBER = "000-000-0000"


@pytest.fixture(scope="module")
def example():
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(EXAMPLE)
        yield SimpleNamespace(**{name: importlib.import_module(name) for name in ("generate", "enquire")})
    for name in ("generate", "enquire", "names"):
        del sys.modules[name]


@pytest.fixture
def directory(example, serve, tmp_path):
    example.generate.generate(tmp_path / "listings", 1000)
    return serve(folders=[tmp_path / "listings"])


@pytest.fixture
def listings(directory):
    """With one Kowalski."""
    client = directory.client()
    client.delete([one.id for one in client.entries() if "Kowal" in one.text and one.id != NUMBER])
    return client


@pytest.fixture
def call(example, listings):
    def call():
        asked = []

        def reply(prompt):
            asked.append({own: field for field, own in example.enquire.PROMPTS.items()}.get(prompt, "opening"))
            return (EXAMPLE / "clips" / f"{asked[-1]}.opus").read_bytes()

        found = example.enquire.enquire(listings, reply)
        return found and found.id, asked

    return call


def test_it_asks_only_what_tells_the_listings_apart(call, listings, example):
    maria = example.generate.SAMPLE
    listings.upsert(replace(maria, text="Peter Kowalski", id="1"))
    assert call() == (NUMBER, ["opening", "text"])
    listings.upsert(replace(maria, id="1", fields={"district": "Ashfield", "city": "Boston"}))
    assert call() == (NUMBER, ["opening", "city"])
    listings.upsert(replace(maria, id="1"))
    assert call()[0] is None


def test_a_common_surname_takes_one_more_question(call, listings):
    listings.upsert(Entry("Peter Kowalski", id=str(n), fields={"city": "Boston"}) for n in range(150))
    found, asked = call()
    assert found == NUMBER and len(asked) == 2


def test_someone_who_is_not_listed_is_left_to_an_operator(call, listings):
    listings.delete(NUMBER)
    assert call()[0] is None


def test_the_command_says_the_number(example, directory, monkeypatch, capsys):
    monkeypatch.setattr("sys.argv", ["enquire.py", "--server", directory.address, "--answers", str(EXAMPLE / "clips")])
    example.enquire.main()
    assert capsys.readouterr().out.endswith(f"The number of Maria Kowalski, Ashfield, Leeds, is {NUMBER}.\n")


def test_a_seed_gives_one_directory(example):
    made = [list(example.generate.listings(200, seed)) for seed in (1, 1, 2)]
    assert made[0] == made[1] != made[2] and len(made[0]) == 200
