import re

import pytest

openai = pytest.importorskip("openai", reason="openai is not installed")


@pytest.fixture
def create(serve, leeds):
    url, direct = serve(web_port=0).url("/v1"), openai.DefaultHttpxClient(trust_env=False)
    with openai.OpenAI(base_url=url, api_key="unused", max_retries=0, http_client=direct) as client:
        yield lambda **given: client.audio.transcriptions.create(**{"file": leeds, "model": "places"} | given)


def test_the_text_is_the_entrys(create):
    result = create(language="en", prompt="A place", keywords=["Hull"], temperature=0)
    assert (result.text, result.matches[0]["id"], result.matches[0]["fields"]["country"]) == ("Leeds", "2644688", "GB")
    assert create(model="whisper-1", response_format="text") == "Leeds\n"
    verbose = create(response_format="verbose_json", timestamp_granularities=["segment"])
    assert verbose.segments[0].text == "Leeds" and 0.5 < verbose.duration < 3 and verbose.matches
    assert [(event.type, event.to_dict().get("text")) for event in create(stream=True)] == [
        ("transcript.text.delta", None),
        ("transcript.text.done", "Leeds"),
    ]


def test_options_come_as_extra_fields_and_a_guess_is_no_text(create):
    result = create(extra_body={"where": {"country": ["US", "NL"]}, "top": 2, "fast": True})
    assert (result.text, result.status, len(result.matches)) == ("", "no_match", 2)


@pytest.mark.parametrize(
    ("given", "error", "words"),
    [
        ({"model": "plases"}, openai.NotFoundError, '"plases"'),
        ({"file": b"no audio"}, openai.BadRequestError, "not audio"),
        ({"response_format": "diarized_json"}, openai.BadRequestError, "json, verbose_json, text"),
    ],
)
def test_errors_are_the_clients_own(create, given, error, words):
    with pytest.raises(error) as raised:
        create(**given)
    assert words in raised.value.body["message"] and raised.value.code


def test_subtitles_hold_the_entry(create):
    assert re.fullmatch(r"1\n00:00:00,\d{3} --> 00:00:0\d,\d{3}\nLeeds\n\n", create(response_format="srt"))


@pytest.mark.parametrize("base", ["/link/v1", "/link/places/v1"])
def test_another_address_gives_the_whole_transcript(serve, clips, base):
    url, direct = serve(web_port=0).url(base), openai.DefaultHttpxClient(trust_env=False)
    with openai.OpenAI(base_url=url, api_key="unused", max_retries=0, http_client=direct) as client:
        assert "places" in [model.id for model in client.models.list()]
        assert client.models.retrieve("whisper-1").id == "whisper-1"
        given = {"file": clips / "fly-to-amsterdam.wav", "model": "whisper-1"}
        result = client.audio.transcriptions.create(**given, response_format="verbose_json")
        vtt = client.audio.transcriptions.create(**given, response_format="vtt")
    assert "fly to amsterdam" in result.text.lower() and result.mentions[0]["text"] == "Amsterdam"
    assert " ".join(word.word for word in result.words) == result.segments[0].text == result.text
    assert vtt.startswith("WEBVTT\n\n00:00:00.") and vtt.endswith(f"\n{result.text}\n\n")
