import http.client
import ssl
from pathlib import Path
from urllib.parse import urlsplit

import pytest
import trustme
from command import phonodex

from phonodex.errors import ServerError, UsageError
from phonodex.server import phonodex_pb2 as pb
from phonodex.server.access import Tls, Tokens
from phonodex.server.run import Settings, listening_ip

READ, WRITE = "r" * 16, "w" * 16
CAT = b'{"text": "cat"}'
WRITES = {"Upsert", "Delete", "Enroll", "Confirm", "UndoLesson", "CreateCatalogue", "DropCatalogue"}


@pytest.fixture
def tokens(tmp_path):
    (tmp_path / "tokens").write_text(f"# the phone line\nread {READ}\n\nwrite {WRITE}\n")
    return tmp_path / "tokens"


@pytest.fixture
def pem(tmp_path):
    for name in ("ours", "theirs"):
        authority = trustme.CA()
        authority.cert_pem.write_to_path(tmp_path / f"{name}.ca")
        issued = authority.issue_cert("127.0.0.1")
        issued.cert_chain_pems[0].write_to_path(tmp_path / f"{name}.cert")
        issued.private_key_pem.write_to_path(tmp_path / f"{name}.key")
    return tmp_path


def fetch(running, path, body=None, *, site="web", context=None, **headers):
    url = urlsplit(running.server.addresses[site])
    if context:
        connection = http.client.HTTPSConnection(url.netloc, context=context)
    else:
        connection = http.client.HTTPConnection(url.netloc)
    headers = {"Origin": f"{url.scheme}://{url.netloc}"} | headers
    try:
        sent = {name.replace("_", "-"): value for name, value in headers.items() if value}
        connection.request("GET" if body is None else "POST", path, body, sent)
        response = connection.getresponse()
        response.read()
        return response
    finally:
        connection.close()


def test_every_method_checks_the_token(serve, tokens):
    running = serve(tokens=tokens)
    for method in pb.DESCRIPTOR.services_by_name["PhonodexService"].methods:
        request = [b"\xff"] if method.client_streaming else b"\xff"
        found = [
            running.refusal(method.name, request, metadata=[("authorization", value)] if value else [])[0]
            for value in ("", f"Bearer {READ}x", f"Basic {WRITE}", f"Bearer {READ}", f"bearer {WRITE}")
        ]
        reading = "PERMISSION_DENIED" if method.name in WRITES else "INVALID_ARGUMENT"
        assert found == ["UNAUTHENTICATED"] * 3 + [reading, "INVALID_ARGUMENT"], method.name


def test_the_command_line_takes_a_token(serve, tokens, monkeypatch):
    add = ("add", "--text", "cat", "--server", serve(tokens=tokens).address)
    assert "needs a token" in phonodex(*add, code=2).err
    assert "only read" in phonodex(*add, "--token", READ, code=2).err
    monkeypatch.setenv("PHONODEX_TOKEN", WRITE)
    assert phonodex(*add).out == "Stored: 1\n"


@pytest.mark.parametrize("text", ["", "# none", READ, "read short", f"admin {READ}", f"read {READ}\nwrite {READ}"])
def test_a_bad_file_of_tokens_is_refused_without_quoting_it(tmp_path, text):
    (tmp_path / "tokens").write_text(text)
    with pytest.raises(UsageError) as raised:
        Tokens(tmp_path / "tokens")
    assert READ not in str(raised.value)


def test_tls_and_client_certificates(serve, pem):
    running = serve(tls=Tls(pem / "ours.cert", pem / "ours.key", pem / "ours.ca"), web_port=0)
    trusting = {"tls_ca": pem / "ours.ca"}
    ours, theirs = ({"tls_cert": pem / f"{name}.cert", "tls_key": pem / f"{name}.key"} for name in ("ours", "theirs"))
    assert running.client(**trusting, **ours).info().entries == 5
    for refused in ({}, trusting, trusting | theirs, ours | {"tls_ca": pem / "theirs.ca"}):
        with pytest.raises(ServerError, match="agree on TLS"):
            running.client(**refused).info()
    context = ssl.create_default_context(cafile=pem / "ours.ca")
    for without in (None, context):
        with pytest.raises(OSError):
            fetch(running, "/", context=without)
    context.load_cert_chain(pem / "ours.cert", pem / "ours.key")
    assert fetch(running, "/catalogues", b"", context=context).status == 200


def test_bad_tls_files_are_named(serve, pem):
    for files, words in (
        (("ours.cert", "theirs.key"), "not a PEM certificate and its"),
        (("ours.cert", "missing"), "missing: No such file"),
        (("ours.cert", "ours.key", "ours.key"), "holds no PEM certificate"),
    ):
        with pytest.raises(UsageError, match=words):
            serve(tls=Tls(*(pem / name for name in files)))


def test_beyond_loopback_needs_both_guards_or_the_flag():
    file = Path("unread")
    for guards in ({}, {"tokens": file}, {"tls": Tls(file, file)}):
        for listen in ("0.0.0.0:0", "[::]:0"):
            with pytest.raises(UsageError, match="--insecure"):
                listening_ip(Settings(listen=listen, **guards))
    for guards in ({"insecure": True}, {"tls": Tls(file, file), "tokens": file}, {"tls": Tls(file, file, file)}):
        assert listening_ip(Settings(listen="0.0.0.0:0", **guards)) == "0.0.0.0"


def test_another_site_cannot_use_the_page(serve):
    running = serve(web_port=0)
    for headers in (
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Origin": None},
        {"Origin": "http://[oops"},
        {"Origin": "http://rebound.example:80", "Host": "rebound.example:80"},
    ):
        assert fetch(running, "/add", CAT, **headers).status == 403
    assert fetch(running, "/", Host="rebound.example").status == 403
    assert fetch(running, "/add").status == 405
    assert running.client().get("cat") is None
    assert fetch(running, "/add", CAT).status == 200
    assert running.client().get("cat")
    policy = fetch(running, "/").headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and "frame-ancestors 'none'" in policy and "unsafe" not in policy


def test_the_page_and_the_metrics_need_the_tokens(serve, tokens):
    running = serve(tokens=tokens, web_port=0, metrics_port=0)
    for token, statuses in ((None, [401, 401, 401]), (READ, [200, 403, 200]), (WRITE, [200, 200, 200])):
        header = {"Authorization": token and f"Bearer {token}"}
        assert statuses == [
            fetch(running, "/catalogues", b"", **header).status,
            fetch(running, "/add", CAT, **header).status,
            fetch(running, "/metrics", site="metrics", **header).status,
        ]


def test_the_page_has_the_servers_limits_and_capacity(serve, hold, leeds):
    running = serve(web_port=0, limits={"workers": 1, "queue": 0, "idle_timeout_s": 1})
    assert fetch(running, "/recognize", b"", Content_Length=str(17 << 20)).status == 400
    assert fetch(running, "/recognize", b"", Content_Length="10").status == 408
    assert fetch(running, "/add", b"", Content_Length=str(3 << 20)).status == 400
    for path, text in (("/find", b""), ("/find?where.nothing=1", CAT), ("/find?where={", CAT)):
        assert fetch(running, path, text).status == 400
    assert fetch(running, "/check?catalogue=%ff%ed%a0%80", CAT).status == 400
    hold()
    held = running.rpc("Recognize").future(pb.RecognizeRequest(audio=leeds))
    running.until(lambda server: server.service.searches.jobs)
    assert fetch(running, "/recognize", leeds).status == 429
    held.cancel()
