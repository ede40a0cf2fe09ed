import json

import pytest

from phonodex import Entry, Options, Recognizer
from phonodex.errors import EntryError, UsageError


def as_printed(result):
    return json.loads(json.dumps(result.to_json()))


def test_an_audit_is_the_same_through_every_door(serve, staff):
    running, wanted = serve(folders=[staff], web_port=0), Recognizer(staff).audit()
    assert {entry.id for entry in wanted.pairs[0].entries} == {"4", "5,6"}
    assert running.client().audit() == wanted and running.http("/v1/audit").body == as_printed(wanted)


def test_a_call_is_confirmed_listed_and_undone_through_every_door(serve, staff, clips):
    running, local = serve(folders=[staff], web_port=0), Recognizer(staff)
    client, clip = running.client(), clips / "umbrella.wav"
    client.upsert(Entry("Xq"))
    with pytest.raises(UsageError, match="state=True"):
        client.confirm(client.recognize(clip).state, "Xq")
    state = client.recognize(clip, Options(state=True)).state
    with pytest.raises(EntryError, match="nobody"):
        client.confirm(state, "nobody")
    confirmed = client.confirm(state, "Xq")
    assert confirmed.status == "waiting" and local.lessons() == client.lessons("Xq") == [confirmed.lesson]
    assert running.http("/v1/list-lessons", "GET").body == {"lessons": [as_printed(confirmed.lesson)]}
    again = running.http("/v1/confirm", json={"state": state, "id": "Xq"}).body
    assert again.keys() == as_printed(local.confirm(state, "Xq")).keys() and local.lessons()[0].calls == 1
    assert client.undo_lesson(confirmed.lesson.lesson).id == "Xq" and local.lessons() == []
