import pytest

from phonodex import Entry, Options, build_catalogue
from phonodex.index.store.catalogue import Catalogue
from phonodex.lexicon.phones import parse_phones
from phonodex.phonetic_pass.audio import prepare, read_audio
from phonodex.search.align import as_wholes
from phonodex.search.clock import Clock
from phonodex.search.main_path import glossary_of
from phonodex.search.models import shared_models
from phonodex.search.propose import Proposal
from phonodex.search.rank import grouped
from phonodex.search.second_look import second_look
from phonodex.search.support import as_hypotheses
from phonodex.search.transcript import DecoderCache
from phonodex.search.utterance import Utterance
from phonodex.search.verify import verified
from phonodex.second_pass.rescore import Candidate
from phonodex.second_pass.verifier.priors import familiarity, surprise

MODELS = shared_models(None)
AMSTERDAM = "Amsterdam", "AE M S T ER D AE M"
OTHERS = [("Rotterdam", "R AA T ER D AE M"), ("Hamster", "HH AE M S T ER")]


@pytest.fixture(scope="module")
def heard(clips):
    return MODELS.phones.hear(prepare(read_audio(clips / "amsterdam.wav")).samples)


@pytest.fixture
def glossary(tmp_path):
    build_catalogue(["Amsterdam", *(f"{letter}amsterdam" for letter in "BDFHKLMNPST")], tmp_path)
    with Catalogue(tmp_path).snapshot() as snapshot:
        yield glossary_of(snapshot, Options(), Clock())


def hypotheses(heard, glossary, pairs, words=None):
    """They all have the score 0."""
    utterance = Utterance(heard.scores, glossary.language, model=MODELS.chosen.family.name)
    whole = [
        Candidate(Entry(text), parse_phones(phones), words or text.lower(), -40, 0, 0, 0) for text, phones in pairs
    ]
    return as_hypotheses(as_wholes(utterance, Proposal((0, utterance.frames), whole), glossary), glossary)


def test_the_index_is_asked_again_only_when_the_hypotheses_read_poorly(heard, glossary):
    asked = []

    def more(beginnings, known):
        asked.append((next(iter(beginnings)), known))
        return hypotheses(heard, glossary, [AMSTERDAM])

    for given in ([*OTHERS, AMSTERDAM], OTHERS):
        found = verified(hypotheses(heard, glossary, given), DecoderCache(MODELS, heard), glossary, more)
        assert found[0].alignment.entry.text == "Amsterdam"
    ((letters, known),) = asked
    assert "amsterdam".startswith(letters)
    assert known == {"Rotterdam", "Hamster"}


def test_a_second_look_goes_by_the_beginning_and_leaves_out_what_is_known(heard, glossary):
    def proposed(beginnings):
        found = second_look(heard.scores, glossary.vocabulary, beginnings, frozenset({"Amsterdam"}))
        return {one.entry.id for one in found}

    plain = proposed({"am": -0.1})
    assert "Amsterdam" not in plain
    passed_over = {entry.id for entry, _ in glossary.vocabulary.snapshot.records()} - plain - {"Amsterdam"}
    assert passed_over
    for name in passed_over:
        assert name in proposed({name[:4].lower(): -0.1})


def test_with_no_weights_a_common_word_does_not_beat_a_name_that_was_heard_better(clips, glossary):
    heard = MODELS.phones.hear(prepare(read_audio(clips / "leeds.wav")).samples)
    glossary.vocabulary.size = 10**6
    rivals = hypotheses(heard, glossary, [("needs", "N IY D Z"), ("least", "L IY S T"), ("Leedes", "L IY D Z")])
    assert verified(rivals, DecoderCache(MODELS, heard), glossary)[0].alignment.entry.text == "Leedes"


def test_being_common_counts_in_a_long_list_alone():
    assert familiarity("viding", 10**6) == 0
    assert familiarity("providing", 1000) < 0.1 < 1 < familiarity("providing", 10**6)


def test_unusual_sounds_surprise_more():
    assert surprise(parse_phones("ZH OY NG")) > surprise(parse_phones("DH AE T")) + 5


def test_of_homophones_with_one_weight_the_one_written_as_said_comes_first(heard, glossary):
    (group,) = grouped(hypotheses(heard, glossary, [("III", "TH R IY"), ("three", "TH R IY")], "three"), glossary)
    assert [one.alignment.entry.text for one in group] == ["three", "III"]


def test_a_hopeless_hypothesis_gains_nothing_by_going_unverified(heard, glossary):
    first, second = hypotheses(heard, glossary, [AMSTERDAM, OTHERS[0]])
    best, hopeless = verified([first, second._replace(score=-60.0)], DecoderCache(MODELS, heard), glossary)
    assert hopeless.likelihood is None
    assert best.score - hopeless.score == pytest.approx(60)
