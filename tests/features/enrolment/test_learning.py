from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from phonodex import EnrolmentOptions, Entry, Options, Pronunciation, Recognizer, build_catalogue
from phonodex.errors import AudioError, EntryError, UsageError
from phonodex.features.enrolment import learning
from phonodex.index.store.catalogue import Catalogue
from phonodex.lexicon.phones import PHONES
from phonodex.phonetic_pass.audio import RATE, read_audio
from phonodex.search.clock import Clock
from phonodex.search.models import shared_models

OLD = Entry("Hull", id="7", aliases=["Kingston"], pronunciations=["HH UH L"], weight=3, fields={"user": "ann"})
SILENCE = np.zeros(RATE, np.float32)


@pytest.fixture
def book(tmp_path):
    build_catalogue([OLD, Entry("Amsterdam", id="8", fields={"user": "bob"}), "York"], tmp_path / "book")
    return Recognizer(tmp_path / "book")


@pytest.fixture
def said(clips):
    return lambda *names: [read_audio(clips / f"{name}.wav") for name in names]


def lesson(tmp_path, takes, id, text=None):
    catalogue = Catalogue(tmp_path / "book")
    models = shared_models(None)
    return catalogue, learning.learn(models, catalogue, takes, id, text, EnrolmentOptions(), Clock())


@pytest.mark.parametrize(("method", "text"), [("adaptive", "contact 17"), ("forced", "雨傘")])
def test_a_name_is_recognised_at_once_whatever_its_text(book, said, method, text):
    options = EnrolmentOptions(method=method, weight=2, fields={"user": "cy"})
    done = book.enroll(said("umbrella", "umbrella"), options, id="9", text=text, rate=RATE)
    assert (done.status, done.created, done.agreed, done.warnings) == ("stored", True, True, ())
    assert book.get("9") == Entry(text, id="9", weight=2, fields={"user": "cy"}, pronunciations=done.pronunciations)
    result = book.recognize(said("umbrella")[0], rate=RATE)
    assert (result.status, result.matches[0].id) == ("match", "9")
    assert book.recognize(said("amsterdam")[0], rate=RATE).matches[0].id == "8"
    assert book.recognize(said("san-francisco")[0], rate=RATE).status == "no_match"


def test_a_new_name_weighs_enough_to_stand_among_common_words(book, said):
    book.enroll(said("umbrella"), text="among equals", rate=RATE)
    book.upsert([Entry("the", weight=5e7)])
    book.enroll(said("leeds"), text="among words", rate=RATE)
    assert [book.get(id).weight for id in ("among equals", "among words")] == [1, 5e4]


def test_recognition_pools_the_enrolled_pronunciations(book, said):
    done = book.enroll(said("umbrella"), text="!", rate=RATE)
    strays = [Pronunciation(f"Z {phone}", enrolled=True) for phone in PHONES[1:]]
    book.upsert([Entry("?", pronunciations=[done.pronunciations[0], *strays], weight=2)])
    scores = book.recognize(said("umbrella")[0], Options(explain=True), rate=RATE).explanation.scores
    by_id = {one.id: one.score for one in scores}
    assert by_id["!"] > by_id["?"]  # by its best pronunciation alone, the heavier would win


def test_an_old_entry_keeps_all_that_it_had(book, said):
    done = book.enroll(said("leeds", "leeds"), EnrolmentOptions(weight=9), id="7", text="Other", rate=RATE)
    assert (done.created, done.text) == (False, "Hull")
    assert done.warnings == ("the entry was there already, and keeps its own text and weight",)
    assert book.get("7") == replace(OLD, pronunciations=OLD.pronunciations + done.pronunciations)
    again = book.enroll(said("leeds", "leeds"), id="7", rate=RATE)
    assert (again.warnings, book.get("7").pronunciations) == ((), OLD.pronunciations + done.pronunciations)


def test_it_asks_until_two_agree_and_stores_nothing_meanwhile(book, said):
    takes, asking = [*said("umbrella", "leeds"), SILENCE, *said("umbrella")], EnrolmentOptions(ask_up_to=6)
    for count in (1, 2, 3):
        asked = book.enroll(takes[:count], asking, text="x", rate=RATE)
        assert (asked.status, asked.pronunciations, book.get("x")) == ("another_take", (), None)
    done = book.enroll(takes, asking, text="x", rate=RATE)
    assert (done.status, [take.used for take in done.takes]) == ("stored", [True, False, False, True])
    assert done.warnings == ("take 2 is unlike the others, and was left out", "take 3 holds no speech")


def test_forced_alignment_asks_for_a_fixed_number_and_uses_all(book, said):
    takes, asking = said("umbrella", "umbrella", "leeds"), EnrolmentOptions(method="forced", ask_up_to=3)
    assert book.enroll(takes[:2], asking, text="x", rate=RATE).status == "another_take"
    assert all(take.used for take in book.enroll(takes, asking, text="x", rate=RATE).takes)


def test_takes_that_never_agree_are_stored_with_a_warning(book, said):
    done = book.enroll(said("umbrella", "leeds"), EnrolmentOptions(ask_up_to=2), text="x", rate=RATE)
    assert (done.status, done.agreed) == ("stored", False)
    assert "no two takes agree" in done.warnings[0]
    assert book.get("x").pronunciations


def test_a_rival_is_named_unless_it_is_the_entry_or_is_filtered_out(book, said):
    takes = said("amsterdam", "amsterdam")
    assert book.enroll(takes, id="8", rate=RATE).confused_with == ()
    assert book.enroll(takes, EnrolmentOptions(where={"user": "ann"}), text="x", rate=RATE).confused_with == ()
    done = book.enroll(takes, text="x", rate=RATE)
    assert [rival.id for rival in done.confused_with] == ["8"]
    assert '"Amsterdam"' in done.warnings[0]


def test_writes_made_while_it_listens_are_kept(book, said, tmp_path):
    lessons = [lesson(tmp_path, said(name), "7") for name in ("leeds", "umbrella", "philadelphia")]
    book.upsert([replace(OLD, weight=5)])
    with ThreadPoolExecutor(3) as pool:
        learnt = {one for done in pool.map(lambda pair: learning.store(*pair), lessons) for one in done.pronunciations}
    assert (book.get("7").weight, set(book.get("7").pronunciations)) == (5, {*OLD.pronunciations, *learnt})
    book.delete("7")
    with pytest.raises(EntryError, match="no entry has the id"):
        learning.store(*lessons[0])
    assert book.get("7") is None


def test_a_full_entry_loses_nothing(book, said):
    own = [Pronunciation(" ".join(["Z"] * count)) for count in range(1, 99)]
    book.upsert([Entry("x", pronunciations=own)])
    done = book.enroll(said("leeds", "leeds"), id="x", rate=RATE)
    assert len(done.pronunciations) == 2
    assert "full" in done.warnings[0]
    with pytest.raises(EntryError, match="the limit"):
        book.enroll(said("umbrella"), id="x", rate=RATE)
    assert book.get("x").pronunciations == (*own, *done.pronunciations)


def test_bad_input_stores_nothing(book, said):
    (leeds,) = said("leeds")
    for takes, names, error, message in (
        ([], {"text": "x"}, UsageError, "no takes"),
        ([leeds] * 11, {"text": "x"}, UsageError, "too many"),
        ([leeds], {}, UsageError, "text"),
        ([leeds], {"id": "x"}, EntryError, "give its text"),
        ([leeds], {"text": " "}, EntryError, "empty"),
        ([SILENCE], {"text": "x"}, AudioError, "no take holds speech"),
        ([SILENCE, np.resize(leeds, 12 * RATE)], {"text": "x"}, AudioError, "take 2: the speech lasts"),
    ):
        with pytest.raises(error, match=message):
            book.enroll(takes, rate=RATE, **names)
    assert book.info().entries == 3
    for bad in ({"method": "best"}, {"ask_up_to": 11}, {"where": {"user": 1}}):
        with pytest.raises(UsageError):
            EnrolmentOptions(**bad)


def test_only_the_name_is_learnt_from_a_sentence(speech, tmp_path):
    case = speech.parents[1] / "cases" / "learning"
    build_catalogue(case / "staff.csv", tmp_path / "staff")
    staff = Recognizer(tmp_path / "staff")
    done = staff.enroll(case / "confirm-siobhan.flac", id="1")
    assert max(len(one.phones.split()) for one in done.pronunciations) < 14
    assert "only the name's part was used" in done.warnings[0]
    assert staff.recognize(case / "the-manager.flac").status == "no_match"
    assert staff.recognize(case / "confirm-siobhan.flac").matches[0].id == "1"
