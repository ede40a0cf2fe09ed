"""Work that nobody waits for stops, even if it never asks whether to go on."""

import threading
import time

import numpy as np
import pytest

from phonodex.index.store.catalogue import Catalogue
from phonodex.phonetic_pass import runtime
from phonodex.search.models import shared_models
from phonodex.server import phonodex_pb2 as pb
from phonodex.server.messages import recognition, sentences

REQUESTS = {
    "Query": pb.QueryRequest(text="Leeds"),
    "Recognize": pb.RecognizeRequest(),
    "Transcribe": pb.TranscribeRequest(),
    "Understand": pb.UnderstandRequest(),
    "Spell": pb.SpellRequest(settings={"add": True}),
    "StreamingRecognize": [pb.StreamingRecognizeRequest(config={"options": {"rules": "#" * 2**19}})],
}


class Endless:
    def __init__(self):
        self.started, self.released, self.finished = threading.Event(), False, False

    def __call__(self, *_):
        self.started.set()
        while not self.released:
            time.sleep(0.001)
        self.finished = True


@pytest.fixture
def endless(serve):
    yield (work := Endless())
    work.released = True


def idle(server):
    return not server.service.searches.jobs and not server.service.writes.jobs


@pytest.mark.parametrize(
    ("method", "how"), [*((method, "cancel") for method in REQUESTS), ("Query", "deadline"), ("Query", "stop")]
)
def test_work_with_no_go_on_is_stopped(serve, endless, monkeypatch, method, how):
    running, request = serve(limits={"workers": 1}), REQUESTS[method]
    with monkeypatch.context() as patch:
        patch.setattr(recognition, "unpack_options", endless)
        patch.setattr(sentences, "unpack_grammar", endless)
        patch.setattr(sentences, "unpack_transcribe_options", endless)
        rpc, timeout = running.rpc(method), 1 if how == "deadline" else None
        call = rpc(iter(request)) if isinstance(request, list) else rpc.future(request, timeout)
        assert endless.started.wait(60)
        if how == "stop":
            running.run(running.server.stop())
        elif how == "cancel":
            call.cancel()
        running.until(idle)
    assert call.code().name == {"cancel": "CANCELLED", "deadline": "DEADLINE_EXCEEDED", "stop": "UNAVAILABLE"}[how]
    assert how == "stop" or running.client().query("Leeds").matches[0].text == "Leeds"


@pytest.mark.parametrize("kind", ["a write", "a lock's holder"])
def test_what_others_depend_on_is_left_to_finish(serve, endless, monkeypatch, kind):
    def with_a_lock(*_):
        threading.Lock().acquire()
        endless()

    def writing(*_):
        endless()

    writing.__code__ = writing.__code__.replace(co_qualname=Catalogue.upsert.__qualname__)
    running = serve()
    monkeypatch.setattr(recognition, "unpack_options", writing if kind == "a write" else with_a_lock)
    call = running.rpc("Query").future(REQUESTS["Query"])
    assert endless.started.wait(60) and call.cancel()
    time.sleep(0.5)
    endless.released = True
    running.until(idle)
    assert endless.finished


def test_a_model_is_stopped_on_its_own_thread_alone():
    model, samples, heard = shared_models(None).phones, np.zeros(8000, np.float32), []
    with runtime.stoppable() as models:
        models.stop()
        with pytest.raises(Exception, match="terminate"):
            model.hear(samples)
        (other := threading.Thread(target=lambda: heard.append(model.hear(samples)))).start()
        other.join()
    assert np.array_equal(heard[0].scores, model.hear(samples).scores)
