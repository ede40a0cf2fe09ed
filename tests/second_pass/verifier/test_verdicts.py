import pytest

from phonodex import Entry, Options, build_catalogue
from phonodex.index.store.catalogue import Catalogue
from phonodex.lexicon.phones import parse_phones
from phonodex.phonetic_pass.audio import prepare, read_audio
from phonodex.search.models import shared_models
from phonodex.search.opinion import Consultation
from phonodex.search.second_look import second_look
from phonodex.search.verifying import verified
from phonodex.search.vocabulary import Vocabulary
from phonodex.second_pass.rescore import Candidate, homophones_by_weight
from phonodex.second_pass.verifier.priors import familiarity, surprise

MODELS = shared_models(None)


@pytest.fixture(scope="module")
def heard(clips):
    return MODELS.phones.hear(prepare(read_audio(clips / "amsterdam.wav")).samples)


def rescore(heard, *others):
    return MODELS.verifier.rescore(heard.scores, lambda: Consultation(MODELS, heard).reading, *others)


def candidate(text, phones, words=None):
    return Candidate(Entry(text), parse_phones(phones), words or text.lower(), -40.0, 0.0, 0.0, 0.0)


AMSTERDAM = candidate("Amsterdam", "AE M S T ER D AE M")
OTHERS = [candidate("Rotterdam", "R AA T ER D AE M"), candidate("Hamster", "HH AE M S T ER")]


def test_the_index_is_asked_again_only_when_the_candidates_read_poorly(heard):
    asked = []

    def more(beginnings, known):
        asked.append((next(iter(beginnings)), known))
        return [AMSTERDAM]

    for given in ([*OTHERS, AMSTERDAM], OTHERS):
        found = rescore(heard, given, 1000, more)
        assert max(found, key=lambda one: one.score).entry.text == "Amsterdam"
    ((letters, known),) = asked
    assert "amsterdam".startswith(letters)
    assert known == {"Rotterdam", "Hamster"}


def test_a_second_look_goes_by_the_beginning_and_leaves_out_what_is_known(heard, tmp_path):
    build_catalogue(["Amsterdam", *(f"{letter}amsterdam" for letter in "BDFHKLMNPST")], tmp_path)
    with Catalogue(tmp_path).snapshot() as snapshot:
        vocabulary = Vocabulary(snapshot, Options())

        def proposed(beginnings):
            return {one.entry.id for one in second_look(heard.scores, vocabulary, beginnings, frozenset({"Amsterdam"}))}

        plain = proposed({"am": -0.1})
        assert "Amsterdam" not in plain
        passed_over = {entry.id for entry, _ in snapshot.records()} - plain - {"Amsterdam"}
        assert passed_over
        for name in passed_over:
            assert name in proposed({name[:4].lower(): -0.1})


def test_with_no_weights_a_common_word_does_not_beat_a_name_that_was_heard_better(clips):
    heard = MODELS.phones.hear(prepare(read_audio(clips / "leeds.wav")).samples)
    rivals = [candidate("needs", "N IY D Z"), candidate("least", "L IY S T"), candidate("Leedes", "L IY D Z")]
    assert max(rescore(heard, rivals, 10**6), key=lambda one: one.score).entry.text == "Leedes"


def test_being_common_counts_in_a_long_list_alone():
    assert familiarity("viding", 10**6) == 0
    assert familiarity("providing", 1000) < 0.1 < 1 < familiarity("providing", 10**6)


def test_unusual_sounds_surprise_more():
    assert surprise(parse_phones("ZH OY NG")) > surprise(parse_phones("DH AE T")) + 5


def test_of_homophones_with_one_weight_the_one_written_as_said_comes_first():
    same = [candidate(text, "TH R IY", "three") for text in ("III", "three")]
    assert [one.entry.text for one in homophones_by_weight(same)] == ["three", "III"]


def test_a_hopeless_candidate_gains_nothing_by_going_unverified(heard, tmp_path):
    build_catalogue(["Amsterdam"], tmp_path)
    with Catalogue(tmp_path).snapshot() as snapshot:
        given = [AMSTERDAM, OTHERS[0]._replace(score=-60.0)]
        best, hopeless = verified(Consultation(MODELS, heard), given, Vocabulary(snapshot, Options()), Options())
    assert hopeless.verifier_score is None
    assert best.score - hopeless.score == pytest.approx(60)
