"""Linking through the public door, on text and on the shipped clips."""

import numpy as np
import pytest

from phonodex import Entry, Options, Recognizer, build_catalogue
from phonodex.errors import UsageError
from phonodex.features.linking import words
from phonodex.phonetic_pass.audio import RATE, read_audio
from phonodex.phonetic_pass.models.phone_model import PhoneModel

NAMES = [
    *("DOUG TERRESON", "IBM", "O'MALLEY AND SONS", "Arran", "Manori Island", "Amsterdam", "Philadelphia", "Zyloxa"),
    *("Bill", "Mark", "Reading", "Wright", "Thank You", "Will Smith", "Mark Johnson", "Kowalski, Maria"),
    *("Lyft", "Flickr", "Rob Banks", "Airbus 320", "PHASE II"),
    *("Teresa Okafor", "Theresa Okafor"),
    Entry("Ada Quillfeather", id="ada-1", fields={"team": "Sales", "pin": "4711"}),
    Entry("Ada Quillfeather", id="ada-2", fields={"team": "Legal", "pin": "4712"}),
    Entry("Northgate Veterinary Hospital", aliases=["Norvet"]),
]
SHOP = [
    *("Fanta 12oz can", "Fanta 2liter bottle", "Red Bull 12oz can", "Corona 12oz can", "Corona 24oz can"),
    *("Pepsi 2liter", "Muscle Milk 16oz bottle", "Utz Salt and Vinegar Chips 8oz", "Bananas"),
]


@pytest.fixture(scope="module")
def names(tmp_path_factory):
    folder = tmp_path_factory.mktemp("linking") / "names"
    build_catalogue(NAMES, folder, private_fields=["pin"])
    with Recognizer(folder) as recognizer:
        yield recognizer


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    folder = tmp_path_factory.mktemp("linking") / "shop"
    build_catalogue(SHOP, folder)
    with Recognizer(folder) as recognizer:
        yield recognizer


@pytest.mark.parametrize(
    ("heard", "right"),
    [
        ("we met doug tear us in", "we met Doug Terreson"),
        ("😀 Ask Doug Terrison's team.", "😀 Ask Doug Terreson's team."),
        ("Thanks, Mr. Terrison.", "Thanks, Mr. Terreson."),
        ("WE MET DOUG TERRISON", "WE MET DOUG TERRESON"),
        ("It was built by O'Mally and Sons for IBM.", "It was built by O'Malley and Sons for IBM."),
        ("I saw Maria Kovalski there.", "I saw Maria Kowalski there."),
        ("It is in Phaze II now.", "It is in Phase II now."),
        ("We took the dog to Nor Vet.", "We took the dog to Norvet."),
    ],
)
def test_names_are_put_right_and_nothing_else_changes(names, heard, right):
    linked = names.link(heard)
    assert linked.text == right
    for mention in reversed(linked.mentions):
        assert heard[mention.start : mention.end] == mention.heard and 0.5 <= mention.confidence <= 1
        heard = heard[: mention.start] + mention.written + heard[mention.end :]
    assert heard == right


@pytest.mark.parametrize(
    "text",
    [
        "i will mark the bill when reading it",
        "You are right, and thank you for the bill.",
        "Please ask Mike Johnston or June Quillfeather.",
        "Can you send the bill to me?",
        "We need a lift, because the lights flicker.",
        "We saw Wally Smith and Walt Smith.",
        "They rob banks, and fly an Airbus 380.",
        "The ferry passes close to the island.",
        "Please ring Mary Johnson and Peter Terreson.",
        "Write to doug.terrison@example.org or see https://example.org/zyloxa.",
        *("", " \n", "... 42 ...", "Привет, 世界"),
    ],
)
def test_ordinary_words_other_people_and_addresses_are_left_alone(names, text):
    linked = names.link(text)
    assert (linked.text, linked.mentions) == (text, ())


def test_a_name_that_is_sure_once_makes_its_other_occurrences_likelier(names):
    def confidences(first):
        linked = names.link(f"{first} Sales at xylo suh grew.", Options(threshold=0))
        return [one.confidence for one in linked.mentions if one.start > len(first) and one.id == "Zyloxa"]

    assert max(confidences("We now own Zyloxa.")) > max([0, *confidences("We now own a firm.")])


def test_namesakes_and_homophones_are_asked_about(names):
    linked = names.link("I spoke to Ada Quilfeather and Teresa Okafor.")
    ada, teresa = linked.mentions
    assert linked.text == "I spoke to Ada Quillfeather and Teresa Okafor."
    assert (ada.ask.field, set(ada.ask.ids), ada.confidence <= 0.5) == ("team", {"ada-1", "ada-2"}, True)
    assert teresa.ask.ids == ("Teresa Okafor", "Theresa Okafor")
    assert list(ada.fields) == ["team"]


def test_options_choose_the_entries(names):
    def ids(**given):
        linked = names.link("I spoke to Ada Quilfeather, Mr. Terreson and Ngozi Adeyemi.", Options(**given))
        assert not any(one.ask for one in linked.mentions)
        return [one.id for one in linked.mentions]

    assert ids(where={"team": "Legal"}) == ["ada-2"]
    assert ids(among=["ada-1", "DOUG TERRESON"], whole=True) == ["ada-1"]
    assert ids(extra=[Entry("Ngozi Adeyemi", id="ada-1")]) == ["ada-2", "DOUG TERRESON", "ada-1"]


def test_chunks_do_not_change_the_answer(names, monkeypatch):
    def places():
        text = "After that we all went to see Doug Terrison in Philadelfia, which took a while. " * 5
        return [(one.start, one.written) for one in names.link(text).mentions]

    whole = places()
    monkeypatch.setattr(words, "CHUNK_WORDS", 17)
    assert len(whole) == 10 and places() == whole


def test_a_file_gives_its_times_and_offsets(names):
    srt = "1\n00:00:01,000 --> 00:00:02,500\n<i>We flew to Philadelfia.</i>\n"
    linked = names.link(srt)
    (mention,) = linked.mentions
    assert linked.text == srt.replace("Philadelfia", "Philadelphia")
    assert (srt[mention.start : mention.end], mention.start_s, mention.end_s) == ("Philadelfia", 1, 2.5)


@pytest.mark.parametrize(("given", "cause"), [(None, "audio"), (b"text", "string"), ('{"rows": []}', "rows")])
def test_bad_input_is_refused(names, given, cause):
    with pytest.raises(UsageError, match=cause):
        names.link(given)


@pytest.mark.parametrize(
    ("text", "items"),
    [
        ("a Red Bull and six Corona twelve ounce cans", [("Red Bull 12oz can", 1), ("Corona 12oz can", 6)]),
        ("I need two two liter bottles of Fanta, please", [("Fanta 2liter bottle", 2)]),
        ("send twenty four ounce Corona, 3 cases of Red Bull", [("Corona 24oz can", None), ("Red Bull 12oz can", 3)]),
        ("Get 612 ounce Fanta cans.", [("Fanta 12oz can", 6)]),
        (
            "two salt and vinegar chips and half a dozen bananas",
            [("Utz Salt and Vinegar Chips 8oz", 2), ("Bananas", 6)],
        ),
        ("I'd like to Corona twelve ounce cans", [("Corona 12oz can", 2)]),
        ("I want my order for Corona twelve ounce cans", [("Corona 12oz can", None)]),
        ("Diet Pepsi, two liter.", []),
        ("a diet Pepsi, two almond milk and a Corona sixteen ounce can", []),
    ],
)
def test_each_item_has_its_quantity(shop, text, items):
    assert [(one.text, one.quantity) for one in shop.link(text).mentions] == items


def test_an_item_that_fits_several_entries_is_asked_about(shop):
    linked = shop.link("can I have three fanta")
    (mention,) = linked.mentions
    assert (linked.text, mention.quantity) == ("can I have three Fanta", 3)
    assert set(mention.ask.choices) == {"Fanta 12oz can", "Fanta 2liter bottle"}


def test_audio_alone_is_written_down_and_linked(names, clips):
    linked = names.link(audio=clips / "fly-to-amsterdam.wav")
    (mention,) = linked.mentions
    assert linked.text[mention.start : mention.end] == mention.id == "Amsterdam"
    assert 0.2 < mention.start_s < mention.end_s < 3


def test_with_times_only_the_doubtful_places_are_heard(names, clips, monkeypatch):
    first, second = (read_audio(clips / name) for name in ("umbrella.wav", "philadelphia.wav"))
    audio = np.concatenate([first, np.zeros(5 * RATE - len(first)), second]).astype(np.float32)
    srt = "1\n00:00:00,000 --> 00:00:01,000\numbrella\n\n2\n00:00:05,000 --> 00:00:06,000\nFull of Delfy\n"
    heard, hear = [], PhoneModel.hear
    monkeypatch.setattr(PhoneModel, "hear", lambda self, samples: heard.append(len(samples)) or hear(self, samples))
    assert not names.link(srt).mentions
    assert [one.id for one in names.link(srt, audio=audio, rate=RATE).mentions] == ["Philadelphia"]
    assert len(heard) == 1


def test_a_spoken_order_whose_transcript_runs_two_items_together_gives_both(tmp_path, speech):
    case = speech.parents[1] / "cases" / "contradictions"
    build_catalogue(case / "shop.txt", tmp_path)
    with Recognizer(tmp_path) as shop:
        items = [(one.text, one.quantity) for one in shop.link(audio=case / "two-products.flac").mentions]
        assert items == [("Red Bull 12oz can", 1), ("Gatorade 20oz bottle", 1)]
        assert not shop.link(audio=case / "diet-pepsi.flac").mentions
