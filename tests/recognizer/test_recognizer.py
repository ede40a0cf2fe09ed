from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import soundfile

from phonodex import Entry, Options, Pronunciation, Recognizer, build_catalogue
from phonodex.errors import AudioError, UsageError
from phonodex.features.evaluation.trials import calibration_error, is_right, share
from phonodex.formats.manifests import read_manifest


@pytest.fixture(scope="module")
def builtin():
    return Recognizer()


def having(tmp_path, *entries):
    build_catalogue(entries, tmp_path)
    return Recognizer(tmp_path)


def ids(result):
    return [match.id for match in result.matches]


@pytest.mark.parametrize("text", ["Leeds", "Amsterdam", "Philadelphia", "San Francisco", "umbrella"])
@pytest.mark.parametrize("options", [Options(), Options(fast=True), Options(exhaustive=True)])
def test_the_sample_clips_are_recognised(builtin, clips, text, options):
    result = builtin.recognize(clips / f"{text.lower().replace(' ', '-')}.wav", options)
    if not options.fast:  # without the verifier, a short word among so many is right but not sure
        assert result.status == "match"
    assert text in [match.text for match in result.matches if match.phones == result.matches[0].phones]


def test_every_form_of_audio_gives_the_same_matches(builtin, clips):
    path = clips / "leeds.wav"
    samples, rate = soundfile.read(path, dtype="int16")
    with path.open("rb") as file:
        results = [builtin.recognize(audio) for audio in (path, str(path), path.read_bytes(), file)]
    assert {result.matches[0].id for result in results} == {builtin.recognize(samples, rate=rate).matches[0].id}
    with pytest.raises(UsageError, match="rate"):
        builtin.recognize(samples)


def test_an_answer_never_depends_on_other_requests(builtin, clips):
    files = sorted(clips.glob("*.wav"))
    alone = [builtin.recognize(file).matches for file in files]
    with ThreadPoolExecutor(3) as pool:
        assert [result.matches for result in pool.map(builtin.recognize, files[::-1] * 2)] == alone[::-1] * 2


@pytest.mark.parametrize(
    "change",
    [
        lambda x: np.pad(x, 48000),
        lambda x: np.pad(x, 48000) + np.random.default_rng(0).normal(0, 0.002, len(x) + 96000),
        lambda x: x / 300,
        lambda x: np.clip(x * 8, -1, 1),
        lambda x: x / 2 + 0.3,
        lambda x: np.stack([x, -x], axis=1),
    ],
    ids=["silence", "noise", "quiet", "clipped", "offset", "inverted"],
)
@pytest.mark.parametrize("name", ["amsterdam", "san-francisco"])
def test_the_state_of_the_recording_does_not_change_the_entry(builtin, clips, name, change):
    samples, rate = soundfile.read(clips / f"{name}.wav")
    assert ids(builtin.recognize(change(samples), rate=rate))[0] == ids(builtin.recognize(samples, rate=rate))[0]


@pytest.mark.parametrize("name", ["leeds", "umbrella", "amsterdam"])
def test_a_hesitation_does_not_change_the_entry(builtin, clips, name):
    samples, rate = soundfile.read(clips / f"{name}.wav")
    hesitant = np.concatenate([soundfile.read(Path(__file__).with_name("uh.wav"))[0], samples])
    assert ids(builtin.recognize(hesitant, rate=rate))[0] == ids(builtin.recognize(samples, rate=rate))[0]


@pytest.mark.parametrize("samples", [np.zeros(16000), np.zeros(1), np.random.default_rng(0).normal(0, 0.1, 32000)])
def test_silence_and_noise_are_no_input(builtin, samples):
    result = builtin.recognize(samples, rate=16000)
    assert (result.status, result.matches) == ("no_input", ())


def test_speech_past_the_limit_is_refused(builtin, clips):
    samples, rate = soundfile.read(clips / "amsterdam.wav")
    with pytest.raises(AudioError, match="limit"):
        builtin.recognize(np.resize(samples, 45 * rate), rate=rate)


def test_unlisted_speech_is_no_match_but_has_guesses(tmp_path, clips):
    recognizer = having(tmp_path, "Rotterdam", "Leeds", "York")
    result = recognizer.recognize(clips / "umbrella.wav")
    assert (result.status, len(result.matches)) == ("no_match", 3)
    assert recognizer.recognize(clips / "umbrella.wav", Options(threshold=0)).status == "match"


def test_any_number_of_homophones_come_back_by_weight(tmp_path, clips):
    recognizer = having(
        tmp_path, "York", *(Entry(["Leeds", "leads"][n % 2], id=str(n), weight=n + 1) for n in range(900))
    )
    result = recognizer.recognize(clips / "leeds.wav", Options(top=900))
    assert sorted(ids(result)) == sorted(str(n) for n in range(900))
    leeds = [int(match.id) for match in result.matches if match.text == "Leeds"]
    assert leeds == sorted(leeds, reverse=True)
    assert result.status == "match"


@pytest.mark.parametrize("phones", ["OW", "AY", "T UW", "IY T"])
@pytest.mark.parametrize("retrieval", ["weighted", "plain"])
def test_entries_of_one_or_two_phones_are_found(builtin, phones, retrieval):
    assert builtin.query(phones=phones, options=Options(retrieval=retrieval)).matches[0].phones == phones


def test_a_query_puts_its_own_spelling_first(builtin):
    assert [builtin.query(word).matches[0].text for word in ("write", "right")] == ["write", "right"]


@pytest.mark.parametrize("enrolled", [False, True])
def test_a_pronunciation_unlike_its_text_is_not_held_against_an_entry(tmp_path, clips, enrolled):
    own = Entry("contact 17", pronunciations=[Pronunciation("AH M B R EH L AH", enrolled=enrolled)])
    result = having(tmp_path, own, "Umbria", "umbrellas", "Cinderella").recognize(clips / "umbrella.wav")
    assert (result.status, ids(result)[0]) == ("match", "contact 17")


def test_a_filter_is_a_catalogue_of_its_own(builtin, tmp_path, clips):
    irish = [entry for entry in builtin.entries() if entry.fields.get("country") == "IE"]
    filtered = builtin.recognize(clips / "leeds.wav", Options(where={"country": "IE"}))
    assert len(filtered.matches) == 5
    assert filtered.matches == having(tmp_path, *irish).recognize(clips / "leeds.wav").matches
    assert builtin.recognize(clips / "leeds.wav", Options(where={"country": "nowhere"})).matches == ()


def test_extra_entries_last_for_one_request_and_hide_their_ids(builtin, clips):
    extra = [Entry("Maria Kowalski", id="m"), Entry("Bradford", id="2644688")]
    assert ids(builtin.recognize(clips / "maria-kowalski.wav", Options(extra=extra)))[0] == "m"
    assert "2644688" not in ids(builtin.recognize(clips / "leeds.wav", Options(extra=extra)))
    assert "m" not in ids(builtin.recognize(clips / "maria-kowalski.wav"))


def test_a_boost_raises_an_entry_but_not_past_a_filter(builtin, clips):
    boost = {"4562407": 1e6, "absent": 2}
    assert ids(builtin.query("York"))[0] != "4562407"
    assert ids(builtin.query("York", Options(boost=boost)))[0] == "4562407"
    assert "4562407" not in ids(builtin.query("York", Options(boost=boost, where={"country": "GB"})))


def test_explained_phones_are_timed_in_the_recording(builtin, clips):
    samples, rate = soundfile.read(clips / "amsterdam.wav")
    result = builtin.recognize(np.pad(samples, (2 * rate, 0)), Options(explain=True), rate=rate)
    phones = result.explanation.phones
    assert " ".join(phone.phone for phone in phones) == result.phones
    times = [2, *(time for phone in phones for time in (phone.start_s, phone.end_s)), 2 + len(samples) / rate]
    assert times == sorted(times)


def test_real_words_are_recognised(speech, tmp_path):
    recordings = read_manifest(speech / "words" / "manifest.tsv", "tune")
    recognizer = having(tmp_path, *{recording.text for recording in recordings})
    right = [is_right(recognizer.recognize(one.path).matches[0], one) for one in recordings[:60]]
    assert sum(right) >= 57


def test_real_noise_is_never_a_match(speech, builtin):
    noises = read_manifest(speech / "noise" / "manifest.tsv", "tune")
    assert {builtin.recognize(noise.path).status for noise in noises} <= {"no_input", "no_match"}


def test_wilson_interval_and_calibration_error():
    interval = share([True] * 81 + [False] * 182)
    assert (interval.percent, interval.low, interval.high) == (30.8, 25.5, 36.6)
    assert calibration_error([(0.95, True), (0.95, False), (0.25, False), (0.25, False)]) == pytest.approx(0.35)


def test_a_boost_reaches_an_entry_that_the_beam_would_lose(tmp_path, clips):
    near = [Entry(f"near {n}", pronunciations=["L IY D Z"]) for n in range(20)]
    build_catalogue([*near, "Amsterdam"], tmp_path)
    options = Options(boost={"Amsterdam": 1e300}, fast=True)
    assert Recognizer(tmp_path).recognize(clips / "leeds.wav", options).matches[0].id == "Amsterdam"
