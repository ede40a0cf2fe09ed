import json
import logging
import queue
import signal
import subprocess
import sys
import time
import urllib.request

import grpc
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc

from phonodex import Client, PhonodexError
from phonodex.errors import ServerError
from phonodex.phonetic_pass.models.phone_model import PhoneModel
from phonodex.search import cascade, main_path, propose
from phonodex.server import logs
from phonodex.server import phonodex_pb2 as pb

CONFIG = pb.StreamingRecognizeRequest(config={})


def health(channel):
    status = health_pb2_grpc.HealthStub(channel).Check(health_pb2.HealthCheckRequest()).status
    return health_pb2.HealthCheckResponse.ServingStatus.Name(status)


def open_stream(running):
    requests = queue.Queue()
    requests.put(CONFIG)
    return requests, running.rpc("StreamingRecognize")(iter(requests.get, None))


def counted(server, method, code):
    return f'phonodex_calls_total{{code="{code}",method="{method}"}} 1.0' in server.metrics.text().decode()


def test_health_waits_for_the_warm_up_and_so_do_calls(serve):
    running = serve(warm=False)
    early = running.rpc("Query").future(pb.QueryRequest(text="Leeds"))
    running.until(lambda server: server.gate.open["searches"])
    assert health(running.channel) == "NOT_SERVING" and not early.done()
    running.run(running.server.warm_up())
    assert health(running.channel) == "SERVING"
    assert early.result().result.matches[0].text == "Leeds"


def test_past_capacity_calls_are_refused_while_the_workers_are_still_busy(serve, hold, leeds):
    running = serve(limits={"workers": 1, "queue": 1})
    requests, stream = open_stream(running)
    running.until(lambda server: server.gate.open["streams"])
    release = hold()
    request = pb.RecognizeRequest(audio=leeds)
    admitted = [running.rpc("Recognize").future(request) for _ in range(2)]
    running.until(lambda server: server.service.searches.jobs == 2)
    assert running.refusal("Recognize", request)[0] == "RESOURCE_EXHAUSTED"
    assert running.refusal("StreamingRecognize", [CONFIG])[0] == "RESOURCE_EXHAUSTED"
    assert health(running.channel) == "SERVING" and running.client().upsert("cat") == 1
    for message in (pb.StreamingRecognizeRequest(audio=leeds), None):
        requests.put(message)
    running.until(lambda server: server.service.searches.jobs == 3)  # an open stream's final is not refused
    release.set()
    answers = [*(call.result() for call in admitted), *stream]
    assert [answer.result.matches[0].text for answer in answers] == ["Leeds"] * 3


def test_idle_streams_are_limited_and_take_no_worker(serve, leeds):
    running = serve(limits={"workers": 1, "queue": 0, "max_streams": 10})
    streams = [open_stream(running) for _ in range(10)]
    running.until(lambda server: server.gate.open["streams"] == 10)
    code, message = running.refusal("StreamingRecognize", [CONFIG])
    assert code == "RESOURCE_EXHAUSTED" and "10 streams" in message
    assert running.rpc("Recognize")(pb.RecognizeRequest(audio=leeds)).result.status == pb.STATUS_MATCH
    for requests, call in streams:
        call.cancel()
        requests.put(None)
    running.until(lambda server: not server.gate.open["streams"])


@pytest.mark.parametrize("method", ["StreamingRecognize", "Upsert", "Recognize"])
def test_a_silent_client_is_timed_out(serve, method):
    running, requests = serve(limits={"idle_timeout_s": 0.1}), queue.Queue()
    with pytest.raises(grpc.RpcError) as raised:
        list(running.channel.stream_stream(f"/phonodex.v1.PhonodexService/{method}")(iter(requests.get, None)))
    requests.put(None)
    assert raised.value.code().name == "DEADLINE_EXCEEDED" and "idle for 0.1 s" in raised.value.details()


@pytest.mark.parametrize("code", ["CANCELLED", "DEADLINE_EXCEEDED"])
def test_giving_up_stops_the_work(serve, hold, leeds, monkeypatch, code):
    running = serve(limits={"workers": 1})
    release, searched = hold(), []
    monkeypatch.setattr(propose, "search", lambda *given: searched.append(given))
    held, hear = [], PhoneModel.hear
    monkeypatch.setattr(PhoneModel, "hear", lambda *given: held.append(given) or hear(*given))
    timeout = 1 if code == "DEADLINE_EXCEEDED" else None
    calls = [running.rpc("Recognize").future(pb.RecognizeRequest(audio=leeds), timeout) for _ in range(3)]
    # A job that has not reached its first pass stops at once, so the first must be held there before the cancelling.
    running.until(lambda server: server.service.searches.jobs == 3 and (held or timeout))
    for call in calls:
        if timeout is None:
            call.cancel()
        assert call.code().name == code
    running.until(lambda server: server.service.searches.jobs == len(held) and not server.gate.open.total())
    assert len(held) <= 1
    release.set()
    running.until(lambda server: not server.service.searches.jobs)
    assert searched == []


def test_a_drain_finishes_open_calls_and_refuses_new_ones(serve, hold, leeds):
    running = serve()
    release = hold()
    call = running.rpc("Recognize").future(pb.RecognizeRequest(audio=leeds))
    running.until(lambda server: server.service.searches.jobs)
    drain = running.start(running.server.drain())
    running.until(lambda server: health(running.channel) == "NOT_SERVING")
    assert running.refusal("Query", pb.QueryRequest(text="a"))[0] == "UNAVAILABLE" and not drain.done()
    release.set()
    drain.result(60)
    running.run(running.server.stop())
    assert call.result().result.status == pb.STATUS_MATCH


def test_a_drain_does_not_wait_for_ever(serve):
    running = serve(limits={"drain_timeout_s": 0.05})
    requests, call = open_stream(running)
    running.until(lambda server: server.gate.open["streams"])
    running.run(running.server.drain())
    running.run(running.server.stop())
    requests.put(None)
    assert call.code().name == "UNAVAILABLE"


@pytest.mark.parametrize("flag", ["listen", "web_port"])
def test_a_port_in_use_is_an_error(serve, flag):
    taken = serve().address
    with pytest.raises(ServerError, match=f"{taken}: the port is in use"):
        serve(**{flag: taken if flag == "listen" else int(taken.split(":")[1])})


def test_metrics_cover_each_pass(serve, leeds, monkeypatch):
    monkeypatch.setattr(cascade, "is_sure", lambda *given: False)
    running = serve(metrics_port=0)
    running.client().recognize(leeds)
    running.refusal("Query", pb.QueryRequest())
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(running.server.addresses["metrics"]) as page:
        text = page.read().decode()
    for name in ("first_pass", "retrieve", "second_pass", "verify"):
        assert f'phonodex_pass_seconds_count{{pass="{name}"}} 1.0' in text
    assert counted(running.server, "Recognize", "OK") and counted(running.server, "Query", "INVALID_ARGUMENT")


@pytest.mark.parametrize("log_text", [False, True])
def test_logs_quote_nothing_unless_asked(serve, leeds, caplog, monkeypatch, log_text):
    client = serve(log_text=log_text).client()
    caplog.set_level(logging.INFO, "phonodex")
    heard = client.recognize(leeds).phones
    with pytest.raises(PhonodexError):
        client.upsert("北京")
    monkeypatch.setattr(main_path, "query", lambda catalogue, text, *more: {}[text])
    with pytest.raises(ServerError, match=r"failed \(KeyError\)"):
        client.query("secret")
    lines = [json.loads(logs.as_json(record)) for record in caplog.records if record.name == "phonodex.server"]
    assert [line["code"] for line in lines] == ["OK", "INVALID_ARGUMENT", "INTERNAL"]
    assert [word in str(lines) for word in (heard, "Leeds", "北京", "secret")] == [log_text] * 4


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGTERM")
def test_the_command_prints_its_port_and_drains_on_sigterm(places, leeds):
    command = [sys.executable, "-P", "-m", "phonodex.cli", "serve", places, "--listen", "127.0.0.1:0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            with Client(process.stdout.readline().split()[-1]) as client:
                chunks = queue.Queue()
                chunks.put(leeds)
                chunks.put(leeds[:40] + bytes(4) + bytes(40_000))
                results = client.stream(iter(chunks.get, None))
                assert next(results).matches[0].text == "Leeds"
                process.send_signal(signal.SIGTERM)
                while (line := json.loads(process.stderr.readline()))["event"] != "draining":
                    pass
                assert line["calls"] == 1
                chunks.put(leeds[44:])
                chunks.put(None)
                assert [result.matches[0].text for result in results] == ["Leeds"]
            assert process.wait(60) == 0
            assert json.loads(process.stderr.readlines()[-1])["calls_cut"] == 0
        finally:
            process.kill()


def test_stopping_ends_the_work_of_open_calls(serve, monkeypatch):
    def endless(catalogue, text, ways, options, clock):
        while True:
            clock.check_cancelled()
            time.sleep(0.001)

    running = serve()
    monkeypatch.setattr(main_path, "query", endless)
    call = running.rpc("Query").future(pb.QueryRequest(text="Leeds"))
    running.until(lambda server: server.service.searches.jobs)
    running.run(running.server.stop())
    assert call.code().name == "UNAVAILABLE" and "the server is stopping" in call.details()
