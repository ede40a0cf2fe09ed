import numpy as np
import pytest

from phonodex import Entry, Options, Recognizer, StreamOptions, build_catalogue
from phonodex.phonetic_pass.audio import prepare, read_audio

LINE = {"encoding": "pcm16", "rate": 16000}
PACKET = 640


@pytest.fixture(scope="module")
def spoken(clips):
    """Names by their files, and pauses in seconds, as the bytes of a stream that ends with two silent seconds."""

    def spoken(*parts):
        samples = [
            prepare(read_audio(clips / f"{part}.wav")).samples if isinstance(part, str) else np.zeros(int(16000 * part))
            for part in (0.5, *parts, 2)
        ]
        return (np.concatenate(samples).clip(-1, 1) * 32767).astype("<i2").tobytes()

    return spoken


def finals(folder, entries, data, options=None, size=PACKET, search_fields=(), **settings):
    """Each final's first entry, and the seconds of audio that it took after its speech."""
    build_catalogue(entries, folder, search_fields=search_fields)
    taken = 0

    def packets():
        nonlocal taken
        for at in range(0, len(data), size):
            taken = (at + size) / 32000
            yield data[at : at + size]

    results = Recognizer(folder).stream(packets(), options or Options(), StreamOptions(**LINE, **settings))
    return [(one.matches[0].id, taken - one.end_s) for one in results if one.final]


def test_a_sure_and_complete_name_ends_at_the_start_of_the_pause(tmp_path, spoken):
    ((name, wait_s),) = finals(tmp_path, ["Amsterdam", "Leeds"], spoken("amsterdam"), interim=True)
    assert name == "Amsterdam" and wait_s < 0.35


@pytest.mark.parametrize("silence_ms", [700, 1200])
def test_a_silence_that_is_given_is_waited_out(tmp_path, spoken, silence_ms):
    ((_, wait_s),) = finals(tmp_path, ["Amsterdam", "Leeds"], spoken("amsterdam"), end_silence_ms=silence_ms)
    assert wait_s == pytest.approx(silence_ms / 1000, abs=0.1)


@pytest.mark.parametrize(
    ("entries", "options"),
    [
        (["Leeds", "York"], Options(threshold=0)),
        (["Amsterdam", "Amsterdam Central"], None),
        (["Amsterdam", "New Amsterdam"], None),
        (["Amsterdam Central", "Leeds"], None),
        (["Amsterdam"], Options(extra=[Entry("Amsterdam Central")])),
    ],
    ids=["unsure", "longer", "other order", "part", "extra"],
)
def test_it_waits_where_more_may_come(tmp_path, spoken, entries, options):
    ((_, wait_s),) = finals(tmp_path, entries, spoken("amsterdam"), options)
    assert wait_s > 0.65


@pytest.mark.parametrize("search_fields", [(), ("country",)])
def test_namesakes_cause_a_wait_only_if_a_field_may_yet_tell_them_apart(tmp_path, spoken, search_fields):
    entries = [Entry("Amsterdam", id=name, fields={"country": name}) for name in ("Holland", "America")]
    ((_, wait_s),) = finals(tmp_path, entries, spoken("amsterdam"), search_fields=search_fields)
    assert (wait_s > 0.65) == bool(search_fields)


def test_a_longer_entry_that_is_unlikely_or_filtered_out_causes_no_wait(tmp_path, spoken):
    entries = [
        Entry("Amsterdam", weight=1000, fields={"kind": "city"}),
        Entry("Amsterdam Central", weight=1000, fields={"kind": "station"}),
        Entry("New Amsterdam", weight=1, fields={"kind": "city"}),
    ]
    ((_, wait_s),) = finals(tmp_path, entries, spoken("amsterdam"), Options(where={"kind": "city"}))
    assert wait_s < 0.35


def test_a_name_with_a_pause_in_it_is_not_cut_in_two(tmp_path, spoken):
    found = finals(tmp_path, ["Philadelphia", "Philadelphia Umbrella"], spoken("philadelphia", 0.3, "umbrella"))
    assert [name for name, _ in found] == ["Philadelphia Umbrella"]


@pytest.mark.parametrize("size", [PACKET, 4097, 1 << 20])
def test_speech_soon_after_an_early_final_gets_its_own(tmp_path, spoken, size):
    found = finals(tmp_path, ["Amsterdam", "Philadelphia"], spoken("amsterdam", 0.3, "philadelphia"), size=size)
    assert [name for name, _ in found] == ["Amsterdam", "Philadelphia"]


HALVES = ["Philadelphia Umbrella", "Philadelphia Central", "Amsterdam"]


@pytest.mark.parametrize("size", [PACKET, 4097, 1 << 20])
def test_half_a_name_waits_longer_for_the_rest(tmp_path, spoken, size):
    found = finals(tmp_path, HALVES, spoken("philadelphia", 0.7, "umbrella"), size=size)
    assert [name for name, _ in found] == ["Philadelphia Umbrella"]


def test_a_silence_that_is_given_cuts_half_a_name_off(tmp_path, spoken):
    found = finals(tmp_path, HALVES, spoken("philadelphia", 0.7, "umbrella"), end_silence_ms=700)
    assert len(found) == 2


def test_half_a_name_gets_its_final_when_nothing_follows(tmp_path, spoken):
    ((name, wait_s),) = finals(tmp_path, HALVES, spoken("philadelphia"))
    assert name.startswith("Philadelphia") and wait_s == pytest.approx(1.2, abs=0.1)


def test_half_a_name_gets_its_final_when_the_stream_ends(tmp_path, spoken):
    ((name, wait_s),) = finals(tmp_path, HALVES, spoken("philadelphia")[: -int(1.2 * 32000)])
    assert name.startswith("Philadelphia") and 0.7 < wait_s < 1.15


def test_half_a_name_and_then_another_name_get_a_final_each(tmp_path, spoken):
    found = finals(tmp_path, HALVES, spoken("philadelphia", 0.7, "amsterdam"))
    assert [name.split()[0] for name, _ in found] == ["Philadelphia", "Amsterdam"]


def test_half_a_name_gets_its_final_before_a_no_input(tmp_path, spoken):
    build_catalogue(HALVES, tmp_path)
    results = Recognizer(tmp_path).stream(spoken("philadelphia"), settings=StreamOptions(**LINE, no_input_ms=200))
    assert [one.reason for one in results] == ["no_input", "silence", "no_input"]
