"""The word graph on made-up frame scores, so that no trained model decides the outcome."""

import itertools
from types import SimpleNamespace

import numpy as np
import pytest

from phonodex import Entry, build_catalogue
from phonodex.errors import UsageError
from phonodex.features.transcription import transcribing
from phonodex.features.transcription.ctm import ctm_lines
from phonodex.features.transcription.factors import FACTORS
from phonodex.features.transcription.options import (
    Alternative,
    LanguageModel,
    TranscribeOptions,
    Transcript,
    Word,
    joined,
)
from phonodex.features.transcription.terms import Terms
from phonodex.formats.transcripts.subtitles import cues, srt_cue
from phonodex.index.store.catalogue import Catalogue
from phonodex.lexicon.phones import PHONES, parse_phones
from phonodex.phonetic_pass.scores import FRAME_S
from phonodex.search.clock import Clock
from phonodex.search.transcript import OwnWord, as_spoken, in_style

WEIGHTS = {"turn": 500, "right": 900, "write": 300, "a": 9000, "i": 5000, "to": 8000, "letter": 100, "go": 700}
TURN_RIGHT, WRITE_A_LETTER = "T ER N R AY T", "R AY T AH L EH T ER"
ARPA = b"""\\data\\
ngram 1=8
ngram 2=2
\\1-grams:
-99 <s> 0
-1 </s>
-1 turn -2
-1 right -2
-1.2 write -2
-1 a 0
-1 letter 0
-3 <unk>
\\2-grams:
-0.1 turn right
-0.1 write a
\\end\\
"""


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory):
    folder = tmp_path_factory.mktemp("graph") / "catalogue"
    names = [Entry("Kathy Kowalski", id="7", weight=10, fields={"kind": "person"}), Entry("R2D2", id="8", weight=10)]
    build_catalogue([*(Entry(text, weight=weight) for text, weight in WEIGHTS.items()), *names], folder)
    return Catalogue(folder)


def scores_of(phones):
    """A phone every fourth frame, from frame 2."""
    numbers = list(parse_phones(phones))
    scores = np.full((4 * len(numbers) + 4, len(PHONES)), -12, np.float32)
    frames = 2 + 4 * np.arange(len(numbers))
    scores[:, 0] = 0
    scores[frames, 0], scores[frames, numbers] = -12, 0
    return scores


def own(text):
    return [
        OwnWord(word, "" if at else written, -0.1)
        for written in text.split()
        for at, word in enumerate(as_spoken(written))
    ]


def opinion(text, prefers=""):
    return SimpleNamespace(words=own(text), scores=lambda lists: [-9.0 * (one != prefers.split()) for one in lists])


def transcribed(catalogue, phones, verifier=None, **given):
    options, scores = TranscribeOptions(**given), scores_of(phones)
    with catalogue.snapshot() as snapshot:
        terms = Terms(snapshot, snapshot.select(options.where), options.language_model, FACTORS)
        voted = transcribing.retrieve(scores, 100, terms, options, Clock())
        return transcribing.decide(voted, terms, verifier, options, Clock(), (100, 100 + len(scores) * FRAME_S))


def test_words_of_one_and_two_phones_are_kept_with_their_times(catalogue):
    found = transcribed(catalogue, "AY G OW T UW AH L EH T ER")
    assert [word.id for word in found.words] == ["i", "go", "to", "a", "letter"]
    for word, first_phone in zip(found.words, (0, 1, 3, 5, 6), strict=True):
        assert word.start_s < 100 + (2 + 4 * first_phone) * FRAME_S < word.end_s
    assert all(word.end_s <= after.start_s for word, after in itertools.pairwise(found.words))


def test_weights_settle_homophones_and_the_n_best_hold_the_other(catalogue):
    found = transcribed(catalogue, WRITE_A_LETTER, top=3)
    assert [one.text for one in found.alternatives[:2]] == ["right a letter", "write a letter"]
    assert found.alternatives[0].score == 0 > found.alternatives[1].score
    assert found.words[0].confidence < found.words[2].confidence


def test_with_no_language_model_homophones_tie(catalogue):
    found = transcribed(catalogue, TURN_RIGHT, top=2, language_model="none")
    assert {(one.text, one.score) for one in found.alternatives} == {("turn right", 0), ("turn write", 0)}


@pytest.mark.parametrize(("phones", "text"), [(TURN_RIGHT, "turn right"), (WRITE_A_LETTER, "write a letter")])
def test_an_ngram_model_settles_homophones_by_their_neighbours(catalogue, phones, text):
    assert transcribed(catalogue, phones, language_model=LanguageModel(ARPA)).text == text


def test_an_entry_that_the_ngram_model_lacks_can_be_said(catalogue):
    found = transcribed(catalogue, "T ER N K AE TH IY K AH W AA L S K IY", language_model=LanguageModel(ARPA))
    assert found.text == "turn Kathy Kowalski"


def test_the_verifier_rescores(catalogue):
    verifier = opinion("Something else.", prefers="write a letter")
    assert transcribed(catalogue, WRITE_A_LETTER, verifier, own_words=False).text == "write a letter"


def test_the_verifiers_words_fill_in_around_an_entry_that_it_misspells(catalogue):
    verifier = opinion("Call Cathy Kovalsky to help.")
    found = transcribed(catalogue, "K AO L K AE TH IY K AH W AA L S K IY T UW HH EH L P", verifier)
    assert [(word.id, word.text) for word in found.words] == [
        *((None, "Call"), ("7", "Kathy Kowalski"), ("to", "to"), (None, "help"))
    ]
    assert found.words[1].fields == {"kind": "person"}


def test_words_that_the_verifier_makes_up_are_dropped(catalogue):
    assert transcribed(catalogue, TURN_RIGHT, opinion("Turn right, thank you very much.")).text == "turn right"


def test_an_entry_is_found_by_its_reading(catalogue):
    assert transcribed(catalogue, "G OW AA R T UW D IY T UW", opinion("Go R2D2!")).text == "go R2D2"


@pytest.mark.parametrize("model", ["weights", "none", LanguageModel(ARPA)])
def test_speech_with_no_entry_is_no_match(catalogue, model):
    found = transcribed(catalogue, "SH OY ZH V F", language_model=model, where={"kind": "none"})
    assert (found.status, found.text, found.words) == ("no_match", "", ())


def test_rivals_take_the_style_of_the_verifiers_transcript():
    words = own("Well, Mr. Smith won in 1990.")
    assert in_style([word.spoken for word in words], words) == "Well, Mr. Smith won in 1990."
    assert (
        in_style(["well", "mister", "smit", "won", "in", "nineteen", "nine"], words)
        == "Well, Mr. Smit won in nineteen nine"
    )


@pytest.mark.parametrize("given", [{"top": 0}, {"alive": 10**6}, {"language_model": "a.arpa"}, {"where": {"a": 1}}])
def test_bad_options_are_refused(given):
    with pytest.raises(UsageError):
        TranscribeOptions(**given)


def test_the_n_best_of_a_recording_mix_those_of_its_utterances():
    def utterance(**scores):
        choices = tuple(Alternative(text=text, ids=(text,), score=score) for text, score in scores.items())
        return Transcript(status="match", alternatives=choices)

    parts = [utterance(a=0, b=-3), Transcript(status="no_input"), utterance(c=0, d=-1, e=-9)]
    best = [(one.text, one.score) for one in joined(parts, 4).alternatives]
    assert best == [("a c", 0), ("a d", -1), ("b c", -3), ("b d", -4)]


def word(text, start_s, end_s):
    return Word(id=text, text=text, start_s=start_s, end_s=end_s, confidence=0.5, fields={})


def test_ctm_has_a_line_for_each_word_of_an_entry():
    assert list(ctm_lines("calls/my call.wav", [word("San Francisco", 1, 2)])) == [
        "my_call 1 1.000 0.500 San 0.5000",
        "my_call 1 1.500 0.500 Francisco 0.5000",
    ]


def test_srt_cues_end_at_a_pause_or_when_full():
    words = [word("hello", 3599.9996, 3600.5), *(word("again", 3602 + at / 4, 3602.25 + at / 4) for at in range(20))]
    found = cues(((one.start_s, one.end_s), one.text) for one in words)
    assert [len(text.split()) for _, text in found] == [1, 12, 8]
    assert srt_cue(1, *found[0]) == "1\n01:00:00,000 --> 01:00:00,500\nhello\n"
