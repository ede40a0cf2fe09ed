"""The JSON API, as curl, a browser or a program in any language uses it."""

import base64
import json
import shutil
import subprocess

import aiohttp
import pytest

from phonodex import Entry, Options
from phonodex.errors import UsageError
from phonodex.server import phonodex_pb2 as pb
from phonodex.server.methods.dispatch import SERVICE
from phonodex.server.web.api import path_of

READ, WRITE = "r" * 16, "w" * 16
ODD = '</script>"\\ ${x} Zoë'
GRAMMAR = "{language: en, intents: {fly: {data: [{sentences: ['{city}']}]}}, lists: {city: {catalogue: true}}}"


def untimed(result):
    varying = ("timing_ms", "request_id")
    return {name: value for name, value in json.loads(json.dumps(result)).items() if name not in varying}


def test_curl_gets_a_match(serve, clips):
    if not shutil.which("curl"):
        pytest.skip("curl is not on PATH")
    curl = ["curl", "-q", "--silent", "--noproxy", "*"]
    running, clip = serve(web_port=0), clips / "leeds.wav"
    for path, *how in (
        ("v1/recognize", "-F", f"file=@{clip}"),
        ("v1/recognize", "--data-binary", f"@{clip}"),
        ("v1/query", "-d", '{"text": "leeds"}'),
        ("v1/query", "-d", "text=leeds"),
    ):
        result = json.loads(subprocess.check_output([*curl, *how, running.url(path)]))
        assert (result["status"], result["matches"][0]["id"]) == ("match", "2644688")


def test_each_way_to_ask_gives_what_the_command_line_prints(serve, leeds):
    running = serve(web_port=0)
    options = {"top": 2, "where": {"country": ["GB", "NL"]}, "boost": {"Amsterdam": 2.5}, "explain": True}
    wanted = untimed(running.client().recognize(leeds, Options(**options, extra=[Entry(ODD)])).to_json())
    flat = [("top", "2"), ("where", "country=GB"), ("where.country", "NL"), ("boost", "Amsterdam=2.5")]
    flat += [("explain", "true"), ("extra", ODD)]
    options["extra"] = [{"text": ODD}]
    for given in (
        {"json": {"audio": base64.b64encode(leeds).decode(), "options": options}},
        {"form": [("file", leeds), *flat]},
        {"form": [("audio", leeds), ("options", json.dumps(options))]},
        {"data": leeds, "params": flat},
    ):
        assert untimed(running.http("/v1/recognize", **given).body) == wanted
    bare = running.http("/v1/recognize?encoding=pcm16&rate=16000", data=leeds[44:])
    assert bare.body["matches"][0]["text"] == "Leeds"


def test_a_catalogues_life(serve, tmp_path):
    http = serve(web_port=0, data=tmp_path / "data").http
    name = {"catalogue": "staff"}
    assert [http("/v1/create-catalogue", json=name).status for _ in range(2)] == [200, 409]
    entries = [{"id": ODD, "text": ODD, "fields": {ODD: ODD}}, {"text": "Ida Marsh", "weight": 2}]
    assert http("/v1/upsert", json=name | {"entries": entries}).body == {"stored": 2}
    entry = http("/v1/get-entry", "GET", params=name | {"id": ODD}).body["entry"]
    assert (entry["text"], entry["fields"]) == (ODD, {ODD: ODD})
    assert http("/v1/upsert", json=name | {"entries": [entry]}).body == {"stored": 1}
    page = http("/v1/list-entries?catalogue=staff&page_size=1", "GET").body
    assert page == {"entries": [entry], "more": True}
    assert http("/v1/delete", json=name | {"ids": [ODD]}).body == {"deleted": 1}
    assert http("/v1/get-entry", json=name | {"id": ODD}).body == {}
    assert http("/v1/get-catalogue", json=name).body["catalogue"]["entries"] == 1
    assert http("/v1/drop-catalogue?catalogue=staff", "GET").status == 405
    assert http("/v1/drop-catalogue", json=name).status == 200
    assert http("/v1/list-catalogues", "GET").body == {"names": ["places"]}


def test_the_other_searches_take_forms(serve, leeds, clips):
    running = serve(web_port=0)
    assert running.http("/v1/transcribe", form=[("file", leeds)]).body["words"][0]["id"] == "2644688"
    found = running.http("/v1/understand", form=[("file", leeds), ("grammar", GRAMMAR.encode("utf-16"), "a.yaml")]).body
    assert (found["intent"], found["slots"]["city"]["id"]) == ("fly", "2644688")
    letters = (clips.parent / "spelling" / "letters.opus").read_bytes()
    spelt = running.http("/v1/spell?lookup=false", form=[("file", letters)]).body
    assert spelt["spelling"] == running.client().spell(letters).spelling
    taught = running.http("/v1/enroll", form=[("file", leeds), ("file", leeds), ("text", "Xq")]).body
    assert (taught["status"], len(taught["takes"])) == ("stored", 2)


def test_bad_requests_are_told_why(serve):
    running = serve(web_port=0)
    multipart = {"Content-Type": "multipart/form-data; boundary=b"}

    async def endless():
        yield b'--b\r\nContent-Disposition: form-data; name="file"\r\n\r\n'
        for _ in range(17):
            yield bytes(1 << 20)

    for path, given, status, words in (
        ("recognize", {}, 400, "empty"),
        ("recognize", {"form": [("file", b"no audio")]}, 400, "not audio in a known format"),
        ("recognize", {"form": [("file", "call.wav")]}, 400, "file=@call.wav"),
        ("recognize?encoding=g729", {}, 400, "pcm16, mulaw, alaw"),
        ("recognize?catalogue=other", {}, 404, '"other"'),
        ("recognize?topp=1", {}, 400, 'no parameter "topp"'),
        ("recognize?top=many", {}, 400, "top must be a whole number"),
        ("recognize?top=-1", {}, 400, "top is out of range"),
        ("recognize?where=GB", {}, 400, "NAME=VALUE"),
        ("recognize?timeout_s=nan", {}, 400, "timeout_s"),
        ("recognize", {"json": {"audio": "é"}}, 400, "not base64"),
        ("recognize", {"data": b"", "headers": {"Content-Length": str(17 << 20)}}, 400, "16 MiB"),
        ("recognize", {"data": endless(), "headers": multipart}, 400, "16 MiB"),
        ("recognize", {"data": b"--b\r\nbroken", "headers": multipart}, 400, "multipart"),
        ("recognize", {"data": b"a", "headers": {"Content-Type": "multipart/form-data"}}, 400, "multipart"),
        ("recognize", {"data": b"a", "headers": {"Content-Encoding": "gzip"}}, 400, "Content-Encoding"),
        ("query", {"data": '{"text": '}, 400, "not JSON"),
        ("query", {"data": '{"text": ' + "[" * 100_000}, 400, "too deeply"),
        ("query", {"data": '{"text": [' + "{}," * (1 << 20)}, 400, "objects and lists"),
        ("query", {"data": b"\xff"}, 400, "neither"),
        ("query", {"json": []}, 400, "must be a JSON object"),
        ("query", {"json": {"text": "\ud800"}}, 400, "Unicode"),
        ("query", {"json": {"\ud800": 1}}, 400, "has no field"),
        ("query", {"json": {"text": "a", "phones": "AH"}}, 400, "not both"),
        ("query", {"json": {"text": "a", "options": {"top": True}}}, 400, "options.top must be"),
        ("query", {"json": {"text": "a", "options": {"threshold": 10**400}}}, 400, "out of range"),
        ("query", {"json": {"text": "a", "options": {"where": ["a"]}}}, 400, "options.where must be an object"),
        ("upsert", {"json": {"entries": [{"text": "a"}, {"text": 1}]}}, 400, "entries[1].text must be a string"),
        ("streaming-recognize", {"method": "GET"}, 400, "is a websocket"),
        ("nothing", {}, 404, "/openapi.json"),
    ):
        answer = running.http(f"/v1/{path}", **given)
        assert answer.status == status and words in answer.body["error"]["message"], (path, words, answer.body)
    assert running.client().info().entries == 5


def test_every_method_checks_the_token(serve, tmp_path):
    (tmp_path / "tokens").write_text(f"read {READ}\nwrite {WRITE}")
    running = serve(web_port=0, tokens=tmp_path / "tokens")
    for method in SERVICE.methods:
        verb, path = "GET" if method.server_streaming else "POST", f"{path_of(method)}?nothing=1"
        found = [
            running.http(path, verb, headers={"Authorization": f"Bearer {one}"}).status for one in ("", READ, WRITE)
        ]
        writes = method.name in (
            "Upsert",
            "Delete",
            "Enroll",
            "Confirm",
            "UndoLesson",
            "CreateCatalogue",
            "DropCatalogue",
        )
        assert found == [401, 403 if writes else 400, 400], path
    assert running.http("/v1/spell?add=true", headers={"Authorization": f"Bearer {READ}"}).status == 403
    assert running.http("/v1/audio/transcriptions").status == 401
    assert (
        running.socket(f"/v1/streaming-recognize?token={READ}", sending('{"end": true}'))[0][0]["error"]["type"]
        == "audio"
    )


def test_deadlines_idleness_and_capacity(serve, hold, leeds):
    running = serve(web_port=0, limits={"workers": 1, "queue": 0, "idle_timeout_s": 1})
    assert running.http("/v1/recognize", data=b"", headers={"Content-Length": "10"}).status == 408
    hold()
    late = running.http("/v1/recognize?timeout_s=0.3", data=leeds)
    assert late.body["error"]["code"] == "deadline_exceeded" and running.calls("Recognize", "DEADLINE_EXCEEDED") == 2
    running.until(lambda server: not server.gate.open.total())
    held = running.rpc("Recognize").future(pb.RecognizeRequest(audio=leeds))
    running.until(lambda server: server.service.searches.jobs)
    for path in ("/v1/recognize", "/v1/audio/transcriptions"):
        busy = running.http(path, data=leeds)
        assert (busy.status, busy.headers["Retry-After"]) == (429, "1")
    held.cancel()


def test_another_origin_gets_nothing_unless_it_is_allowed(serve):
    running = serve(web_port=0, allowed_origins=["https://App.example:443/"])
    ours, upsert = {"Origin": "https://app.example"}, {"entries": [{"text": "cat"}]}
    for headers in (
        *({"Origin": one} for one in ("https://other.example", "http://app.example", "null", "")),
        {"Origin": "http://rebound.example", "Host": "rebound.example"},
    ):
        for verb in ("POST", "OPTIONS"):
            refused = running.http("/v1/upsert", verb, json=upsert, headers=headers)
            assert refused.status == 403 and "Access-Control-Allow-Origin" not in refused.headers
        with pytest.raises(aiohttp.WSServerHandshakeError, match="403"):
            running.socket("/v1/streaming-recognize", sending(), headers=headers)
    for headers in ({"Sec-Fetch-Site": "cross-site"}, {"Host": "rebound.example"}):
        assert running.http("/v1/list-entries", "GET", headers=headers).status == 403
    assert running.http("/add", data="cat", headers=ours).status == 403
    assert running.client().get("cat") is None

    for verb, status in (("OPTIONS", 204), ("POST", 200)):
        allowed = running.http("/v1/upsert", verb, json=upsert, headers=ours)
        assert (allowed.status, allowed.headers["Access-Control-Allow-Origin"]) == (status, ours["Origin"])
    assert running.http("/v1/list-entries", headers={"Host": "a-container"}).status == 200


@pytest.mark.parametrize("origin", ["*", "app.example", "https://app.example/page", "https://*.example", "http://a:b"])
def test_an_origin_is_one_site(serve, origin):
    with pytest.raises(UsageError, match="one site"):
        serve(web_port=0, allowed_origins=[origin], warm=False)


def sending(*messages):
    async def talk(socket):
        for message in messages:
            await (socket.send_bytes if isinstance(message, bytes) else socket.send_str)(message)
        return [answer.json() async for answer in socket], socket.close_code

    return talk


def test_streams_over_a_websocket(serve, leeds, clips):
    running, end = serve(web_port=0), '{"end": true}'
    audio = leeds[44:] + bytes(32000) + (clips / "amsterdam.wav").read_bytes()[44:]
    chunks = [audio[at : at + 3001] for at in range(0, len(audio), 3001)]
    config = json.dumps({"config": {"format": {"encoding": "pcm16", "rate": 16000}, "options": {"top": 1}}})
    results, code = running.socket("/v1/streaming-recognize", sending(config, *chunks, end))
    assert [(one["matches"][0]["text"], one["reason"]) for one in results] == [
        ("Leeds", "silence"),
        ("Amsterdam", "end_of_stream"),
    ]
    assert code == 1000
    by_url, _ = running.socket("/v1/streaming-recognize?encoding=pcm16&rate=16000&top=1", sending(*chunks, end))
    assert list(map(untimed, by_url)) == list(map(untimed, results))
    (transcript,), _ = running.socket("/v1/streaming-transcribe", sending(leeds, end))
    assert transcript["final"] and transcript["words"][0]["id"] == "2644688"


def test_a_bad_or_silent_websocket_is_told_why(serve):
    running, path = serve(web_port=0, limits={"idle_timeout_s": 1}), "/v1/streaming-recognize"
    for messages, words in (
        (["hello"], "not JSON"),
        (["[]"], '{"end": true}'),
        (['{"config": {"format": {"encoding": "opus"}}}'], "pcm16, mulaw, alaw"),
        (['{"config": {}}'] * 2, "one config"),
        ([bytes(20000)], "not audio in a known format"),
        ([], "idle for 1 s"),
    ):
        (answer,), code = running.socket(path, sending(*messages))
        assert words in answer["error"]["message"] and code == 1008

    async def oversized(socket):
        socket._writer.transport.write(b"\x82\xff" + (17 << 20).to_bytes(8) + bytes(100))
        return await sending()(socket)

    async def vanish(socket):
        await socket.send_str('{"config": {}}')
        socket._writer.transport.abort()

    assert running.socket(path, oversized) == ([], 1009)
    running.socket(path, vanish)
    running.until(lambda server: not server.gate.open.total())
    assert not running.calls("StreamingRecognize", "INTERNAL")
