"""Work that nobody waits for stops at its next check, wherever in a request it is."""

import io
import threading
import time

import numpy as np
import pytest
import soundfile

from phonodex import Grammar
from phonodex.native.cancellation import cancellable, check_cancelled
from phonodex.phonetic_pass import runtime
from phonodex.phonetic_pass.audio import read_audio
from phonodex.phonetic_pass.models.phone_model import PhoneModel
from phonodex.search.models import shared_models
from phonodex.second_pass.exhaustive import decode_all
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
CODES = {"cancel": "CANCELLED", "deadline": "DEADLINE_EXCEEDED", "stop": "UNAVAILABLE"}


class Endless:
    """This work repeats a step until the step raises, or the test is over."""

    def __init__(self):
        self.started, self.released, self.step = threading.Event(), False, check_cancelled

    def __call__(self, *_):
        self.started.set()
        while not self.released:
            self.step()
            time.sleep(0.001)


@pytest.fixture
def endless(serve):
    yield (work := Endless())
    work.released = True


def stopped(running, method, request, endless, how):
    """Start a call, stop it in the given way once its work is under way, and wait for the workers to be free."""
    rpc, timeout = running.rpc(method), 2 if how == "deadline" else None
    call = rpc(iter(request)) if isinstance(request, list) else rpc.future(request, timeout)
    assert endless.started.wait(60)
    if how == "stop":
        running.run(running.server.stop())
    elif how == "cancel":
        call.cancel()
    running.until(lambda server: not server.service.searches.jobs and not server.service.writes.jobs)
    return call.code().name


@pytest.mark.parametrize(
    ("method", "how"), [*((method, "cancel") for method in REQUESTS), ("Query", "deadline"), ("Query", "stop")]
)
def test_a_parser_is_stopped(serve, endless, monkeypatch, method, how):
    running = serve(limits={"workers": 1})
    with monkeypatch.context() as patch:
        patch.setattr(recognition, "unpack_options", endless)
        patch.setattr(sentences, "unpack_grammar", endless)
        patch.setattr(sentences, "unpack_transcribe_options", endless)
        assert stopped(running, method, REQUESTS[method], endless, how) == CODES[how]
    assert how == "stop" or running.client().query("Leeds").matches[0].text == "Leeds"


@pytest.mark.parametrize("how", ["cancel", "stop"])
def test_a_model_is_stopped_with_no_check(serve, endless, leeds, monkeypatch, how):
    running, hear = serve(limits={"workers": 1}), PhoneModel.hear
    endless.step = lambda: hear(shared_models(None).phones, np.zeros(8000, np.float32))
    with monkeypatch.context() as patch:
        patch.setattr(PhoneModel, "hear", endless)
        assert stopped(running, "Recognize", pb.RecognizeRequest(audio=leeds), endless, how) == CODES[how]
    assert how == "stop" or running.client().recognize(leeds).matches[0].text == "Leeds"


def test_a_model_is_stopped_on_its_own_thread_alone():
    model, samples, heard = shared_models(None).phones, np.zeros(8000, np.float32), []
    with runtime.stoppable() as models:
        models.stop()
        with pytest.raises(runtime.Stopped):
            model.hear(samples)
        (other := threading.Thread(target=lambda: heard.append(model.hear(samples)))).start()
        other.join()
    assert np.array_equal(heard[0].scores, model.hear(samples).scores)


def _recording(kind):
    soundfile.write(file := io.BytesIO(), np.sin(np.arange(480_000) / 9) / 2, 48_000, format=kind)
    return file.getvalue()


WORDS = [f"{a}{b}{c}" for a in "bdg" for b in "aeiou" for c in "lmn"]
PARSERS = {
    "wav": lambda: read_audio(_recording("WAV")),
    "flac": lambda: read_audio(_recording("FLAC")),
    "mp3": lambda: read_audio(_recording("MP3")),
    "yaml": lambda: Grammar(f"{{language: en, intents: {{stopped: {{data: [{{sentences: {WORDS}}}]}}}}}}"),
    "jsgf": lambda: Grammar(f"#JSGF V1.0; grammar stopped; public <a> = {' | '.join(WORDS)};"),
    "kernels": lambda: [decode_all(np.ones((1, 1), np.uint8), np.zeros((3, 41), np.float32)) for _ in range(5)],
    "extra": lambda: recognition.unpack_options(pb.Options(extra=[{"text": word} for word in WORDS])),
}


class Cancelled(Exception):
    pass


@pytest.mark.parametrize("kind", PARSERS)
def test_each_parser_checks_as_it_goes_and_works_afterwards(kind):
    checks = []

    def cancel_the_third():
        checks.append(1)
        if len(checks) == 3:
            raise Cancelled

    with cancellable(cancel_the_third), pytest.raises(Cancelled):
        PARSERS[kind]()
    assert PARSERS[kind]() is not None and len(checks) == 3
