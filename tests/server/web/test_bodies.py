"""Requests that would lose or change something are refused, and store nothing."""

import aiohttp
import pytest
from yarl import URL


@pytest.fixture
def running(serve, tmp_path):
    running = serve(data=tmp_path / "data", web_port=0)
    assert running.http("/v1/create-catalogue?catalogue=c").status == 200
    return running


def refusal(answer):
    assert answer.status == 400
    return answer.body["error"]["message"]


def stored(running):
    return [entry["text"] for entry in running.http("/v1/list-entries?catalogue=c").body["entries"]]


def test_a_file_is_not_taken_for_one_entry_or_one_id(running):
    table = "name,ext\nAnn,12\nBo,34\n"
    for part in (("entries", table.encode(), "staff.csv"), ("entries", table), ("entries", b"Ann", "one.txt")):
        assert "phonodex add" in refusal(running.http("/v1/upsert?catalogue=c", form=[part]))
    assert running.http("/v1/upsert?catalogue=c", form=[("entries", b'[{"text": "Cy"}]', "a.json")]).status == 200
    assert "not a file" in refusal(running.http("/v1/delete?catalogue=c", form=[("ids", b"Cy\nBo\n", "ids.txt")]))
    assert stored(running) == ["Cy"]


def test_text_that_is_not_utf8(running):
    def part(content_type):
        head = f'--b\r\nContent-Disposition: form-data; name="entries"\r\nContent-Type: {content_type}\r\n\r\n'
        headers = {"Content-Type": "multipart/form-data; boundary=b"}
        return running.http("/v1/upsert?catalogue=c", data=head.encode() + b"Jos\xe9\r\n--b--\r\n", headers=headers)

    async def in_url(text):
        url = URL(running.url(f"/v1/upsert?catalogue=c&entries={text}"), encoded=True)
        async with aiohttp.request("POST", url) as response:
            return response.status, await response.text()

    status, body = running.run(in_url("Zo%EB"))
    assert (status, "not UTF-8" in body) == (400, True)
    assert "in UTF-8" in refusal(running.http("/v1/upsert?catalogue=c", data=b"entries=Zo%EB"))
    assert "not UTF-8" in refusal(part("text/plain"))
    assert (part("text/plain; charset=iso-8859-1").status, running.run(in_url("Zo%C3%AB"))[0]) == (200, 200)
    assert stored(running) == ["José", "Zoë"]


def test_a_second_value_never_replaces_the_first(running, leeds):
    for path in ("/v1/recognize", "/v1/transcribe", "/v1/audio/transcriptions"):
        assert "file is given twice" in refusal(running.http(path, form=[("file", leeds), ("file", leeds)]))
    assert "both given" in refusal(running.http("/v1/recognize", form=[("file", leeds), ("audio", leeds)]))
    assert "twice" in refusal(running.http("/v1/upsert?catalogue=other", form=[("catalogue", "c"), ("entries", "Al")]))
    assert running.http("/v1/upsert?catalogue=c", form=[("catalogue", "c"), ("entries", "Bo")]).status == 200
    assert stored(running) == ["Bo"]
