"""A dialogue, request ids and private fields are the same through every door."""

import json
import logging

import pytest
from command import phonodex

from phonodex import Entry, Options, Recognizer, build_catalogue
from phonodex.errors import UsageError

PATIENTS = [
    Entry("Ida Marsh", id="1", fields={"dob": "1979-09-27", "ward": "Elm"}),
    Entry("Ida Marsh", id="2", fields={"dob": "1983-01-15", "ward": "Elm"}),
    Entry("Tom Kowalski", id="3", fields={"dob": "1990-12-31", "ward": "Oak"}),
    Entry("Ann Kowalski", id="4", fields={"dob": "1961-05-20", "ward": "Oak"}),
]
REPLY = ["the fifteenth of January 1983", "the fifteen of January 1983"]


@pytest.fixture
def clinic(tmp_path):
    build_catalogue(PATIENTS, tmp_path / "clinic", search_fields=["dob"], private_fields=["dob"])
    return tmp_path / "clinic"


def doors(clinic, running):
    """Return, for each door, a function from alternatives and options to the result's JSON."""

    def command(*target):
        def ask(texts, **options):
            flags = [part for name, value in options.items() for part in (f"--{name}", str(value))]
            others = [part for text in texts[1:] for part in ("--alternative", text)]
            return phonodex("query", texts[0], *others, *flags, *target, "--json").json[0]

        return ask

    return [
        lambda texts, **options: Recognizer(clinic).query(texts, Options(**options)).to_json(),
        lambda texts, **options: running.client().query(texts, Options(**options)).to_json(),
        lambda texts, **options: running.http("/v1/query", json={"alternatives": texts, "options": options}).body,
        command("--catalogue", clinic),
        command("--server", running.address),
    ]


def steady(results):
    """Return the results without what differs from call to call."""
    varying = ("timing_ms", "request_id", "state", "query")
    return [
        {name: part for name, part in one.items() if name not in varying} for one in json.loads(json.dumps(results))
    ]


def test_a_call_begun_at_one_door_ends_at_any_other(serve, clinic):
    every = doors(clinic, serve(folders=[clinic], web_port=0))
    firsts = [door(["ida marsh"], require=2) for door in every]
    first = steady(firsts)[0]
    assert steady(firsts) == [first] * len(every)
    assert (first["status"], first["ask"]["field"], first["ask"]["choices"]) == ("no_match", "dob", [])
    assert all(match["fields"].keys() == {"ward"} for match in first["matches"])
    thens = steady(
        [door(REPLY, require=2, field="dob", after=firsts[at - 1]["state"]) for at, door in enumerate(every)]
    )
    best = thens[0]["matches"][0]
    assert thens == [thens[0]] * len(every)
    assert (thens[0]["status"], best["id"], best["fields"]["dob"]) == ("match", "2", "1983-01-15")
    assert best["agreement"] == {"text": "agrees", "dob": "agrees"}
    assert not any("state" in door(["tom kowalski"]) for door in every)


def test_a_result_has_the_id_of_its_log_line(serve, leeds, caplog):
    caplog.set_level(logging.INFO, "phonodex")
    running = serve(web_port=0)
    client = running.client()
    ids = [
        client.query("leeds").request_id,
        client.recognize(leeds).request_id,
        *(one.request_id for one in client.stream([leeds])),
        client.link("to leeds").request_id,
        client.transcribe(leeds).request_id,
        running.http("/v1/recognize", data=leeds).body["request_id"],
        running.http("/v1/audio/transcriptions", form=[("file", leeds)]).body["request_id"],
    ]
    running.until(lambda server: not server.gate.open.total())
    logged = [record.facts["request_id"] for record in caplog.records if record.getMessage() == "call"]
    assert sorted(ids) == sorted(logged) and len(set(ids)) == len(ids)


def test_spelling_hides_private_fields_and_refuses_a_dialogues_options(serve, clinic, clips):
    letters = clips.parent / "spelling" / "letters.opus"
    for door in (Recognizer(clinic), serve(folders=[clinic]).client()):
        result = door.spell(letters, Options(threshold=1))
        assert result.matches and all(match.fields.keys() == {"ward"} for match in result.matches)
        with pytest.raises(UsageError, match="spell takes no require"):
            door.spell(letters, Options(require=2))
