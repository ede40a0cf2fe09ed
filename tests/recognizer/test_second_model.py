"""Every feature on Whisper, and what passes between the models."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from mock_hub import MockHub

from phonodex import Entry, Recognizer, build_catalogue
from phonodex.phonetic_pass.audio import read_audio
from phonodex.phonetic_pass.models.choice import DEFAULT, STAND_IN

EXAMPLES = Path(__file__).parents[2] / "examples"
TEXTS = ["Leeds", "Leek", "Amsterdam", "San Francisco", "San Fernando", "Dr. Maria Kowalski", "Mario Kovacs"]


@pytest.fixture
def whisper(tmp_path, at_hand):
    at_hand(STAND_IN.name)
    build_catalogue([Entry(text, fields={"kind": "city"}) for text in TEXTS], tmp_path / "names")
    with Recognizer(tmp_path / "names", model=STAND_IN.name) as recognizer:
        yield recognizer


@pytest.mark.parametrize(
    ("clip", "text"),
    [("leeds", "Leeds"), ("maria-kowalski", "Dr. Maria Kowalski"), ("fly-to-amsterdam", "Amsterdam")],
)
def test_it_finds_a_name_alone_in_part_and_in_a_sentence(whisper, clips, clip, text):
    assert whisper.recognize(clips / f"{clip}.wav").matches[0].text == text


def test_it_refuses_what_is_not_listed(whisper, clips):
    assert whisper.recognize(clips / "philadelphia.wav").status == "no_match"


def test_it_streams(whisper, clips):
    with (clips / "san-francisco.wav").open("rb") as file:
        assert [one.matches[0].text for one in whisper.stream(file) if one.final] == ["San Francisco"]


def test_it_transcribes_understands_and_spells(whisper, clips):
    clip = clips / "fly-to-amsterdam.wav"
    assert whisper.transcribe(clip).text.lower().startswith("fly to amsterdam for two people")
    assert "Amsterdam" in [one.text for one in whisper.understand(clip, EXAMPLES / "travel.yaml").slots.values()]

    assert whisper.spell(EXAMPLES / "spelling" / "letters.opus").spelling == "kowalski"


def test_it_hears_the_longest_speech(whisper, clips):
    speech = np.resize(read_audio(clips / "fly-to-amsterdam.wav"), 39 * 16000)
    assert whisper.recognize(speech, rate=16000).phones.count("P IY P AH L") > 10


@pytest.mark.parametrize("order", [1, -1])
def test_a_name_enrolled_under_one_model_is_heard_by_the_other(whisper, tmp_path, clips, order):
    one, other = (whisper, Recognizer(tmp_path / "names", model=DEFAULT.name))[::order]
    one.enroll([clips / "philadelphia.wav"] * 2, text="Home")
    assert other.recognize(clips / "philadelphia.wav").matches[0].text == "Home"


def test_an_install_with_no_copy_of_moonshine_gets_it_from_the_hub(tmp_path, clips, at_hand):
    files = {name: at_hand(DEFAULT.name).file(name).read_bytes() for name in DEFAULT.source.hashes}
    build_catalogue(TEXTS, tmp_path / "names")
    program = "import sys; sys.modules['moonshine_cpp'] = None; from phonodex.cli.main import main; main()"
    command = [sys.executable, "-P", "-c", program, "recognize", clips / "leeds.wav", "--catalogue", tmp_path / "names"]
    with MockHub() as hub:
        hub.add(DEFAULT.source, files)
        own = {"HF_ENDPOINT": hub.url, "HF_HUB_OFFLINE": "0", "HF_HOME": str(tmp_path), "PHONODEX_CACHE": str(tmp_path)}
        assert "Leeds" in subprocess.check_output(command, env=os.environ | own, text=True)
    assert {request.path for request in hub.requests} == hub.files.keys()
