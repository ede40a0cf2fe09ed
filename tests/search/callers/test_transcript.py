"""A stand-in for the verifier gives the transcript, and typed phones the sound, so no acoustic model is involved."""

import pytest

from phonodex import Options, build_catalogue
from phonodex.index.store.catalogue import Catalogue
from phonodex.lexicon.phones import parse_phones
from phonodex.search import main_path
from phonodex.search.callers.mentions import hides_carriers, mentions
from phonodex.search.callers.speech import Speech
from phonodex.search.callers.written import as_written
from phonodex.search.clock import Clock
from phonodex.search.opinion import OwnWord
from phonodex.second_pass.factors import BY_PHONES
from phonodex.second_pass.typed import typed_scores


class Sure:
    """Of its transcript, and of nothing else."""

    def __init__(self, text):
        self.words = [OwnWord(word.lower(), word, 0.0) for word in text.split()]

    def scores(self, transcripts):
        return [0.0 if [word.lower() for word in one] == transcripts[0] else -15.0 for one in transcripts]


def speech(phones, text):
    return Speech(typed_scores(parse_phones(phones)), lambda _: Sure(text))


@pytest.mark.parametrize("name", ["Basel", "Bazell"])
def test_an_entry_that_the_phones_miss_is_found_by_its_spelling(tmp_path, name):
    build_catalogue(["Basel", "Bazell", "Leeds"], tmp_path)
    with Catalogue(tmp_path).snapshot() as snapshot:
        glossary = main_path.glossary_of(snapshot, Options(), Clock())
        search = main_path.searcher(glossary, BY_PHONES, Clock())

        def only_leeds(stretch, with_parts):
            return [one for one in search(stretch, with_parts) if one.entry.text == "Leeds"]

        found = mentions(speech("P L IY Z K AO L B EY Z AH L", f"Please call {name}"), glossary, only_leeds, [])
    assert found[0].candidate.entry.text == name


@pytest.fixture
def glossary(tmp_path):
    build_catalogue(["Idalike Hall", "Dr. Victor Hale", "Ibuprofen 10 mg", "Aspirin 100 mg"], tmp_path)
    with Catalogue(tmp_path).snapshot() as snapshot:
        yield main_path.glossary_of(snapshot, Options(), Clock())


@pytest.mark.parametrize(
    ("text", "hidden"), [("Eidlikeleeds", True), ("I'd like Leeds", False), ("Idalike Leeds", False)]
)
def test_carriers_that_a_transcript_runs_into_an_unknown_word_are_noticed(glossary, text, hidden):
    said = speech("AY D L AY K L IY D Z", text)
    assert hides_carriers(said, Speech(said.whole.scores), glossary) == hidden


def test_a_part_that_the_phones_miss_is_found_by_the_transcript(glossary):
    said = speech("M EY L", "Hale")
    known = main_path.searcher(glossary, BY_PHONES, Clock())(speech("HH AO L", "Hall").whole, True)[:1]
    assert [one.words for one in known] == ["hall"]
    assert as_written(said, glossary, known, lambda: None)[0].words == "hale"
