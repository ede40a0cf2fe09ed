from pathlib import Path

import numpy as np
import pytest

from phonodex import Options, Recognizer, StreamOptions, build_catalogue
from phonodex.phonetic_pass.audio import RATE, read_audio

CALLS = Path(__file__).parents[2] / "examples" / "calls"


@pytest.fixture(scope="module")
def people(tmp_path_factory):
    build_catalogue(["Dr. Maria Kowalski", "John Smith", "Priya Raman"], folder := tmp_path_factory.mktemp("people"))
    return Recognizer(folder)


@pytest.mark.parametrize("fast", [False, True])
def test_a_name_is_found_in_its_place_in_a_sentence(people, fast):
    result = people.recognize(CALLS / "maria.opus", Options(fast=fast))
    best, seconds = result.matches[0], len(read_audio(CALLS / "maria.opus")) / RATE
    assert (result.status, best.text, best.said) == ("match", "Dr. Maria Kowalski", "maria kowalski")
    assert 0.6 < best.start_s < best.end_s - 0.7 and best.end_s < seconds - 0.3
    assert people.recognize(CALLS / "maria.opus", Options(fast=fast, whole=True)).status == "no_match"


@pytest.mark.parametrize("fast", [False, True])
def test_a_title_may_be_added_and_another_forename_may_not(people, fast):
    assert people.recognize(CALLS / "smith.opus", Options(fast=fast)).status == "match"
    assert people.recognize(CALLS / "peter-smith.opus", Options(fast=fast)).status == "no_match"


def test_a_stream_gives_the_place_in_its_own_time(people):
    alone = people.recognize(CALLS / "maria.opus").matches[0]
    samples = np.r_[np.zeros(2 * RATE), read_audio(CALLS / "maria.opus"), np.zeros(RATE)]
    settings = StreamOptions(encoding="pcm16", rate=RATE)
    (result,) = people.stream((samples * 32767).astype("<i2").tobytes(), settings=settings)
    assert result.matches[0].start_s == pytest.approx(alone.start_s + 2, abs=0.15)


def test_an_explanation_shows_the_wording(people):
    why = people.recognize(CALLS / "smith.opus", Options(explain=True)).explanation
    assert why.scores[0].id == "John Smith" and "Smith" in why.scores[0].text
