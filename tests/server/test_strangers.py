"""What a caller with no token can hold."""

import contextlib
import queue
import socket
import urllib.request
from urllib.parse import urlsplit

import grpc
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection_pb2, reflection_pb2_grpc

from phonodex.server import limits, run
from phonodex.server.web import connections

CHECK, WATCH = "/grpc.health.v1.Health/Check", "/grpc.health.v1.Health/Watch"
REFLECT = "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo"
ASK, ANSWER = health_pb2.HealthCheckRequest, health_pb2.HealthCheckResponse


@pytest.fixture
def silent():
    """Opens a call that sends nothing."""
    nothing, calls = queue.Queue(), []

    def start(running, method):
        calls.append(running.channel.stream_stream(method)(iter(nothing.get, None)))
        return calls[-1]

    yield start
    for _ in calls:
        nothing.put(None)


def held(server):
    return sum(hosts.total() for hosts in server.standard.open.values())


def test_health_keeps_its_protocol(serve):
    running = serve(warm=False)
    health = health_pb2_grpc.HealthStub(running.channel)
    watch, unknown = health.Watch(ASK()), health.Watch(ASK(service="other"))
    assert (next(watch).status, next(unknown).status) == (ANSWER.NOT_SERVING, ANSWER.SERVICE_UNKNOWN)
    running.run(running.server.warm_up())
    assert next(watch).status == health.Check(ASK(service="phonodex.v1.PhonodexService")).status == ANSWER.SERVING
    assert health.Check.future(ASK(service="other")).code().name == "NOT_FOUND"
    watch.cancel(), unknown.cancel()
    running.until(lambda server: not held(server))


@pytest.mark.parametrize("method", [CHECK, WATCH, REFLECT])
@pytest.mark.parametrize("messages", [[ASK(service="x" * 5000).SerializeToString()], [b"\xff"]])
def test_a_large_or_broken_request_is_refused(serve, method, messages):
    running = serve(warm=False)
    assert running.channel.stream_stream(method)(iter(messages), 30).code().name == "INVALID_ARGUMENT"
    running.until(lambda server: not held(server))


@pytest.mark.parametrize("limit", ["MAX_TOKENLESS_CALLS", "MAX_TOKENLESS_CALLS_A_HOST"])
def test_watchers_are_limited_and_leave_room_for_a_probe(serve, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 3)
    running = serve(warm=False)
    health = health_pb2_grpc.HealthStub(running.channel)
    watches = [health.Watch(ASK()) for _ in range(3)]
    assert [next(watch).status for watch in watches] == [ANSWER.NOT_SERVING] * 3
    assert health.Watch(ASK(), 30).code().name == "RESOURCE_EXHAUSTED"
    assert health.Check(ASK()).status == ANSWER.NOT_SERVING
    watches[0].cancel()
    running.until(lambda server: held(server) == 2)
    assert next(health.Watch(ASK())).status == ANSWER.NOT_SERVING


@pytest.mark.parametrize("method", [CHECK, WATCH, REFLECT])
def test_a_silent_call_is_timed_out(serve, silent, method):
    call = silent(serve(warm=False, limits={"idle_timeout_s": 0.1}), method)
    assert call.code().name == "DEADLINE_EXCEEDED"


def test_slow_calls_give_way_to_a_probe(serve, silent):
    running = serve(warm=False, limits={"idle_timeout_s": 600})
    slow = [silent(running, REFLECT) for _ in range(limits.MAX_TOKENLESS_READS)]
    running.until(lambda server: held(server) == len(slow))
    assert health_pb2_grpc.HealthStub(running.channel).Check(ASK(), 30).status == ANSWER.NOT_SERVING
    running.until(lambda _: any(call.done() for call in slow))
    assert {call.code().name for call in slow if call.done()} == {"RESOURCE_EXHAUSTED"}


def test_one_reflection_call_answers_many_questions(serve):
    stub = reflection_pb2_grpc.ServerReflectionStub(serve(warm=False).channel)
    answers = stub.ServerReflectionInfo(iter([reflection_pb2.ServerReflectionRequest(list_services="")] * 20))
    assert [len(answer.list_services_response.service) for answer in answers] == [3] * 20


def test_grpc_connections_are_limited(serve, monkeypatch):
    monkeypatch.setattr(run, "MAX_CONNECTIONS", 2)
    address = serve(warm=False, limits={"max_streams": 0}).address
    with contextlib.ExitStack() as stack:
        own = [("grpc.use_local_subchannel_pool", 1)]
        channels = [stack.enter_context(grpc.insecure_channel(address, own)) for _ in range(3)]
        codes = [health_pb2_grpc.HealthStub(one).Check.future(ASK(), 30).code().name for one in channels]
    assert codes == ["OK", "OK", "UNAVAILABLE"]


def connected(url):
    return socket.create_connection((urlsplit(url).hostname, urlsplit(url).port), 30)


def until_closed(client):
    with client, client.makefile("rb") as file, contextlib.suppress(ConnectionResetError):
        return file.read()
    return b""


@pytest.mark.parametrize("port", ["web", "metrics"])
def test_quiet_http_connections_make_room(serve, monkeypatch, port):
    monkeypatch.setattr(connections, "MAX_HTTP_CONNECTIONS", 2)
    url = serve(warm=False, limits={"idle_timeout_s": 600}, **{f"{port}_port": 0}).server.addresses[port]
    oldest = connected(url)
    with connected(url), urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url) as page:
        assert page.status == 200 and until_closed(oldest) == b""


@pytest.mark.parametrize("sent", [b"", b"GET / HT", b"GET / HTTP/1.1\r\nHost: localhost\r\n\r\nGET / HT"])
def test_a_quiet_http_connection_is_cut(serve, sent):
    client = connected(serve(warm=False, web_port=0, limits={"idle_timeout_s": 0.5}).server.addresses["web"])
    client.sendall(sent)
    assert until_closed(client).count(b"HTTP/1.1 200") == sent.count(b"Host")


@pytest.mark.parametrize("path", ["/", "/nothing"])
def test_without_a_token_a_connection_takes_one_request(serve, tmp_path, path):
    (tmp_path / "tokens").write_text(f"read {'a' * 16}")
    url = serve(warm=False, web_port=0, tokens=tmp_path / "tokens").server.addresses["web"]
    for token, answers in (("a" * 16, 2), ("wrong", 1)):
        request, client = f"GET {path} HTTP/1.1\r\nHost: a\r\nAuthorization: Bearer {token}\r\n", connected(url)
        client.sendall(f"{request}\r\n{request}Connection: close\r\n\r\n".encode())
        assert until_closed(client).count(b"HTTP/1.1 ") == answers


def test_an_http_client_that_reads_no_answer_is_cut(serve):
    client = connected(serve(warm=False, web_port=0, limits={"idle_timeout_s": 0.2}).server.addresses["web"])
    with client, pytest.raises(ConnectionError):
        while True:
            client.sendall(b"GET / HTTP/1.1\r\nHost: localhost\r\n\r\n" * 1000)
