"""Real recordings: one has a word more than its template, and in the other a name is heard poorly."""

import pytest

from phonodex import Grammar, Recognizer, build_catalogue, read_entries


@pytest.fixture(scope="module")
def shared(speech):
    return speech.parents[1]


@pytest.mark.parametrize(
    ("words", "slot", "text"),
    [("set Kitchen lights to green", "area", "Kitchen"), ("what's the temperature of the EcoBee", "name", "EcoBee")],
)
def test_a_command_to_a_home(shared, tmp_path, words, slot, text):
    home = shared / "home-assistant"
    build_catalogue(read_entries(home / "home.jsonl"), tmp_path)
    grammar = Grammar.load(home / "sentences" / "en", home / "rules" / "en", home / "lists")
    found = Recognizer(tmp_path).understand(shared / "cases" / "commands" / f"{words}.flac", grammar)
    assert (found.status, found.slots[slot].text) == ("match", text)
