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
