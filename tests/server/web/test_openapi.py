import pytest

from phonodex.server.methods.dispatch import SERVICE

validator = pytest.importorskip("openapi_spec_validator", reason="openapi-spec-validator is not installed")
jsonschema = pytest.importorskip("jsonschema")


def closed(schema):
    """So that a field which the document lacks is a fault."""
    if not isinstance(schema, dict):
        return schema
    shut = {"additionalProperties": False} if "properties" in schema else {}
    return {name: closed(value) for name, value in schema.items()} | shut


def test_the_document_is_valid_and_tells_the_truth(serve, leeds):
    running = serve(web_port=0)
    document = running.http("/openapi.json", "GET").body
    validator.validate(document)
    operations = {one["operationId"]: one for path in document["paths"].values() for one in path.values()}
    assert all(operations[method.name]["description"] for method in SERVICE.methods)
    assert (
        "`no_match`" in document["components"]["schemas"]["RecognizeResponse"]["properties"]["matches"]["description"]
    )

    for path, given in (
        ("/v1/recognize", {"form": [("file", leeds), ("explain", "true")]}),
        ("/v1/audio/transcriptions", {"form": [("file", leeds)]}),
        ("/v1/transcribe", {"data": leeds}),
        ("/v1/list-entries", {}),
        ("/v1/get-catalogue", {}),
        ("/v1/query", {}),
    ):
        status, body, _ = running.http(path, **given)
        responses = document["paths"][path]["post"]["responses"]
        schema = responses.get(str(status), responses["default"])["content"]["application/json"]["schema"]
        jsonschema.validate(body, closed(schema | {"components": document["components"]}))
