import inspect
import json
import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest
from google.protobuf import descriptor_pb2
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import ProtoReflectionDescriptorDatabase

from phonodex import Client, DataFolder, Recognizer
from phonodex.server import phonodex_pb2 as pb

PROTO = Path(__file__).parents[2] / "proto"


def test_the_generated_code_is_current(tmp_path):
    pytest.importorskip("grpc_tools", reason="grpcio-tools is not installed")
    protoc = [sys.executable, "-m", "grpc_tools.protoc", f"-I{PROTO}", f"-o{tmp_path / 'set'}"]
    subprocess.run([*protoc, "--include_source_info", "phonodex/v1/phonodex.proto"], check=True)
    (compiled,) = descriptor_pb2.FileDescriptorSet.FromString((tmp_path / "set").read_bytes()).file
    compiled.ClearField("source_code_info")
    messages = list(compiled.message_type)
    for message in messages:  # generated code leaves out the names that can be derived
        messages += message.nested_type
        for field in message.field:
            field.ClearField("json_name")
    committed = descriptor_pb2.FileDescriptorProto.FromString(pb.DESCRIPTOR.serialized_pb)
    assert compiled == committed, "run: pipx run proto/generate.py"
    comments = runpy.run_path(PROTO / "generate.py")["comments"]((tmp_path / "set").read_bytes())
    assert comments == json.loads((PROTO.parent / "server" / "data" / "comments.json").read_text())


def test_the_generated_code_takes_the_lowest_protobuf():
    written_by = re.search(r"Protobuf Python Version: (\d+\.\d+)", Path(pb.__file__).read_text())[1]
    assert f'"protobuf>={written_by}"' in (PROTO.parent / "pyproject.toml").read_text(), "see proto/generate.py"


@pytest.mark.parametrize("local", [Recognizer, DataFolder])
def test_the_client_has_every_local_method(local):
    names = [name for name in vars(local) if not name.startswith("_")]
    assert names
    for name in names:
        assert inspect.signature(getattr(Client, name)) == inspect.signature(getattr(local, name)), name


def test_reflection_describes_the_service(serve):
    reflected = ProtoReflectionDescriptorDatabase(serve().channel)
    assert {"phonodex.v1.PhonodexService", "grpc.health.v1.Health"} <= set(reflected.get_services())
    assert reflected.FindFileContainingSymbol("phonodex.v1.PhonodexService").service[0].method[0].name == "Recognize"


@pytest.mark.parametrize(
    ("method", "request_", "code", "words"),
    [
        ("Recognize", pb.RecognizeRequest(), "INVALID_ARGUMENT", "empty"),
        ("Recognize", pb.RecognizeRequest(catalogue="other"), "NOT_FOUND", '"other"'),
        ("Recognize", pb.RecognizeRequest(catalogue="é" * 20_000), "NOT_FOUND", "catalogues list"),
        ("Recognize", pb.RecognizeRequest(format={"encoding": 1}), "INVALID_ARGUMENT", "give its rate"),
        ("Recognize", pb.RecognizeRequest(format={"encoding": 99, "rate": 8000}), "INVALID_ARGUMENT", "99"),
        (
            "Recognize",
            pb.RecognizeRequest(audio=bytes(488_000), format={"encoding": 2, "rate": 8000}),
            "INVALID_ARGUMENT",
            "60 seconds",
        ),
        ("Recognize", pb.RecognizeRequest(audio=bytes(17 << 20)), "RESOURCE_EXHAUSTED", "larger than max"),
        ("Recognize", b"\xff\xff\xff", "INVALID_ARGUMENT", "not a valid RecognizeRequest"),
        ("Query", pb.QueryRequest(), "INVALID_ARGUMENT", "text or phones"),
        ("Query", pb.QueryRequest(text="a", options={"top": 0}), "INVALID_ARGUMENT", "top is 0"),
        ("Query", pb.QueryRequest(text="a", options={"extra": [{}]}), "INVALID_ARGUMENT", "extra entry 1"),
        ("Query", pb.QueryRequest(text="a", options={"where": [{"field": "a"}] * 2}), "INVALID_ARGUMENT", "same field"),
        ("Upsert", [pb.UpsertRequest(entries=[{"text": "a"}, {"text": "a" * 501}])], "INVALID_ARGUMENT", "entry 2"),
        ("Upsert", [pb.UpsertRequest(), pb.UpsertRequest(catalogue="b")], "INVALID_ARGUMENT", "one catalogue"),
        ("Upsert", [pb.UpsertRequest(entries=[{}] * 50_001)] * 2, "INVALID_ARGUMENT", "100,000"),
        ("CreateCatalogue", pb.CreateCatalogueRequest(catalogue="places"), "ALREADY_EXISTS", "in use"),
        ("CreateCatalogue", pb.CreateCatalogueRequest(catalogue="new"), "FAILED_PRECONDITION", "--data"),
        ("StreamingRecognize", [], "INVALID_ARGUMENT", "start with its config"),
        ("StreamingRecognize", [pb.StreamingRecognizeRequest(audio=b"a")], "INVALID_ARGUMENT", "start with its config"),
        ("StreamingRecognize", [pb.StreamingRecognizeRequest(config={})] * 2, "INVALID_ARGUMENT", "one config"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_call_gets_its_code_and_changes_nothing(serve, method, request_, code, words):
    running = serve()
    found, message = running.refusal(method, request_)
    assert found == code and words in message
    assert running.client().info().entries == 5


def test_bare_samples_and_defaults(serve, leeds):
    request = pb.RecognizeRequest(audio=leeds[44:], format={"encoding": pb.ENCODING_PCM16, "rate": 16000})
    result = serve().rpc("Recognize")(request).result
    assert (result.status, result.matches[0].id, len(result.matches)) == (pb.STATUS_MATCH, "2644688", 5)


def test_pages_of_large_entries_fit_a_default_client(serve):
    running = serve()
    large = [{"text": "a", "id": str(n), "fields": [{"name": "f", "value": "€" * 99_000}]} for n in range(20)]
    assert running.rpc("Upsert")(iter([pb.UpsertRequest(entries=large)])).stored == 20
    page = running.rpc("ListEntries")(pb.ListEntriesRequest())
    assert page.more and page.entries[0].weight == 1
    assert len(list(running.client().entries())) == 25
