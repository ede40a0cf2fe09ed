"""Real servers on loopback, run in the tests' process so that the models are loaded once."""

import asyncio
import contextlib
import threading
import time
from collections import namedtuple

import aiohttp
import grpc
import pytest

from phonodex import Client, Entry, build_catalogue
from phonodex.phonetic_pass.models.phone_model import PhoneModel
from phonodex.server import phonodex_pb2 as pb
from phonodex.server.limits import Limits
from phonodex.server.run import Server, Settings

PLACES = [
    Entry("Leeds", id="2644688", weight=5, fields={"z": "1", "country": "GB", "a": "é"}),
    Entry("Amsterdam", fields={"country": "NL"}),
    Entry("Philadelphia", aliases=["Philly"], fields={"country": "US"}),
    Entry("San Francisco", weight=0.1, fields={"country": "US"}),
    Entry("umbrella", pronunciations=["AH M B R EH L AH"]),
]
Answer = namedtuple("Answer", "status body headers")


class Running:
    def __init__(self, loop, stack, settings):
        self._loop, self._stack = loop, stack

        async def make():
            return Server(settings)

        self.server = self.run(make())
        stack.callback(lambda: self.run(self.server.stop()))
        self.run(self.server.bind())
        self.address = self.server.addresses["grpc"]
        self.channel = stack.enter_context(grpc.insecure_channel(self.address))

    def start(self, coroutine):
        return asyncio.run_coroutine_threadsafe(coroutine, self._loop)

    def run(self, coroutine):
        return self.start(coroutine).result(300)  # the first server of a fresh checkout compiles the kernels

    def client(self, *name, **more):
        return self._stack.enter_context(Client(self.address, *name, **more))

    def rpc(self, name):
        """A method as a client in another language sees it, with none of `Client`'s checks and retries."""
        method = pb.DESCRIPTOR.services_by_name["PhonodexService"].methods_by_name[name]
        shape = "_".join("stream" if side else "unary" for side in (method.client_streaming, method.server_streaming))
        return getattr(self.channel, shape)(
            f"/phonodex.v1.PhonodexService/{name}",
            lambda request: request if isinstance(request, bytes) else request.SerializeToString(),
            getattr(pb, method.output_type.name).FromString,
        )

    def refusal(self, name, request, **more):
        with pytest.raises(grpc.RpcError) as raised:
            answer = self.rpc(name)(iter(request) if isinstance(request, list) else request, **more)
            list(answer)
        return raised.value.code().name, raised.value.details()

    def url(self, path, scheme="http"):
        return self.server.addresses["web"].replace("http", scheme, 1) + path.lstrip("/")

    def http(self, path, method="POST", **given):
        """The status, the body and the headers. `form` is pairs, of which those with bytes are files."""
        if "form" in given:
            given["data"] = aiohttp.FormData(default_to_multipart=True)
            for name, value, *file_name in given.pop("form"):
                file_name = file_name or ["a.wav" if isinstance(value, bytes) else None]
                given["data"].add_field(name, value, filename=file_name[0])

        async def call():
            async with aiohttp.request(method, self.url(path), **given) as response:
                body = await (response.json() if response.content_type == "application/json" else response.text())
                return Answer(response.status, body, response.headers)

        return self.run(call())

    def socket(self, path, talk, **given):
        """What `talk` makes of a websocket."""

        async def call():
            async with aiohttp.ClientSession() as session, session.ws_connect(self.url(path, "ws"), **given) as socket:
                return await talk(socket)

        return self.run(call())

    def calls(self, method, code):
        return self.server.metrics.calls.labels(method, code)._value.get()

    def until(self, condition):
        give_up = time.monotonic() + 60
        while not condition(self.server):
            assert time.monotonic() < give_up
            time.sleep(0.005)


@pytest.fixture(scope="session")
def server_loop():
    loop = asyncio.new_event_loop()
    threading.Thread(target=loop.run_forever, daemon=True).start()
    yield loop
    loop.call_soon_threadsafe(loop.stop)


@pytest.fixture
def places(tmp_path):
    build_catalogue(PLACES, tmp_path / "places")
    return tmp_path / "places"


@pytest.fixture
def staff(tmp_path):
    """Of its two John Smiths, the clip "leeds" names the first and "amsterdam" the second."""
    entries = [
        Entry("Maria Kowalski", id="1", fields={"City": "Hull", "Extension": "4417"}),
        Entry("John Smith", id="4", fields={"City": "Leeds", "Extension": "4051"}),
        Entry("John Smith", id="5,6", fields={"City": "Amsterdam", "Extension": "4688"}),
    ]
    build_catalogue(entries, tmp_path / "people")
    return tmp_path / "people"


@pytest.fixture
def serve(server_loop, places):
    with contextlib.ExitStack() as stack:

        def start(*, warm=True, limits=(), **given):
            given = {"folders": [places], "listen": "127.0.0.1:0", "limits": Limits(**dict(limits))} | given
            running = Running(server_loop, stack, Settings(**given))
            if warm:
                running.run(running.server.warm_up())
            return running

        yield start


@pytest.fixture
def hold(serve, monkeypatch):
    """Once called, it keeps every recognition inside its first pass until the event that it returns is set."""
    release, hear = threading.Event(), PhoneModel.hear

    def start():
        monkeypatch.setattr(PhoneModel, "hear", lambda *given: release.wait(60) and hear(*given))
        return release

    yield start
    release.set()


@pytest.fixture
def leeds(clips):
    return (clips / "leeds.wav").read_bytes()
