"""The OpenAPI document, from the contract's descriptors and comments."""

import json
import re
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from aiohttp import web

from phonodex.server import phonodex_pb2 as pb
from phonodex.server.calls import Gate
from phonodex.server.methods.dispatch import SERVICE
from phonodex.server.methods.service import Service
from phonodex.server.scopes import only_looks_up
from phonodex.server.web import api, openai, parameters, site
from phonodex.server.web.json_form import is_inlined, is_keyed, is_list, json_type, words

Json = dict[str, Any]

_COMMENTS = Path(__file__).parents[1] / "data" / "comments.json"
_ABOUT = """Finds the entry of a catalogue that somebody said, and keeps the catalogues up to date.

A body is JSON, a form, or the audio alone. In a form or a URL, a field goes by its own name however deep it lies
(`top=3`), a list's name is repeated, and a filter is `where=NAME=VALUE`. `catalogue` may be left out if the server
has one."""
_SOCKET = """

This is a websocket. Send the config as text, `{"config": {...}}`, or as parameters of the URL. Then send audio as
binary messages, and `{"end": true}` as text. Each result or error comes as text."""
_STRING, _FILE = {"type": "string"}, {"type": "string", "format": "binary"}
_ERROR = {
    "message": _STRING | {"description": "One line, for people."},
    "code": _STRING | {"description": "gRPC's, in lower case. Retry on resource_exhausted and unavailable."},
    "type": _STRING | {"description": "What was at fault: audio, entry, usage, catalogue, model or server."},
}
_TIMEOUT = {"name": "timeout_s", "in": "query", "description": "The call's deadline.", "schema": {"type": "number"}}
_TOKEN = {"name": "token", "in": "query", "description": "For a client that cannot set a header.", "schema": _STRING}


def routes(service: Service, gate: Gate) -> list[web.RouteDef]:
    async def describe(request: web.Request) -> web.Response:
        return site.json_response(document() | ({"security": [{"token": []}]} if gate.tokens.needed else {}))

    return [web.get("/openapi.json", describe)]


@cache
def document() -> Json:
    schemas = {"Error": _object({"error": _object(_ERROR)})}
    messages = list(pb.DESCRIPTOR.message_types_by_name.values())
    for message in messages:
        messages += message.nested_types
        schemas[_name(message)] = _object(_properties(message.fields)) | _described(message)
    paths = {api.path_of(method): _operations(method) for method in SERVICE.methods} | _of_openai()
    text = json.dumps([paths, schemas])
    return {
        "openapi": "3.1.0",
        "info": {"title": "Phonodex", "version": version("phonodex"), "description": _ABOUT},
        "paths": paths,
        "components": {
            "schemas": {name: schema for name, schema in schemas.items() if f'schemas/{name}"' in text},
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
    }


def _operations(method: Any) -> Json:
    request, response = method.input_type, _content(_reference(method.output_type))
    about = _described(method).get("description", "")
    common = {"operationId": method.name, "description": about, "parameters": [_TIMEOUT]}
    if method.server_streaming:
        socket = {"description": about + _SOCKET, "parameters": [_TIMEOUT, _TOKEN], "x-sends": _reference(request)}
        return {"get": common | socket | {"responses": _responses("101", response)}}
    content, flat = _content(_reference(request)), _flat(request)
    if "file" in flat:
        content |= _content(_object(flat), "multipart/form-data") | _content(_FILE, "audio/*")
    common["responses"] = _responses("200", response)
    operations = {"post": common | {"requestBody": {"content": content}}}
    if only_looks_up(method.name):
        in_url = [{"name": name, "in": "query", "schema": schema} for name, schema in flat.items()]
        operations["get"] = common | {"operationId": f"{method.name}ByUrl", "parameters": [*in_url, _TIMEOUT]}
    return operations


def _of_openai() -> Json:
    text = _STRING | {"description": "The entry's text, or empty unless the status is `match`."}
    entry = _object({"text": text} | _properties(pb.Result.DESCRIPTOR.fields))
    whole = _object({"text": _STRING, "mentions": {"type": "array", "items": {"type": "object"}}})
    models = {
        "operationId": "OpenAiModels",
        "description": "ListCatalogues, as OpenAI's clients call it.",
        "responses": _responses("200", _content({"type": "object"})),
    }
    return {
        openai.PATH: _transcriptions("OpenAiTranscription", "Recognize", entry),
        openai.LINKING_PATH: _transcriptions("OpenAiLinkedTranscription", "Link", whole),
        "/v1/models": {"get": models},
    }


def _transcriptions(name: str, method: str, answer: Json) -> Json:
    form = _flat(pb.RecognizeRequest.DESCRIPTOR) | {
        "model": _STRING | {"description": "The catalogue. One of OpenAI's names stands for the server's only one."},
        "response_format": _STRING | {"enum": list(openai.FORMATS)},
        "stream": {"type": "boolean"},
    }
    operation = {
        "operationId": name,
        "description": f"{method}, as OpenAI's clients call it. Hints such as `prompt` and `language` are ignored.",
        "requestBody": {"content": _content(_object(form) | {"required": ["file"]}, "multipart/form-data")},
        "responses": _responses("200", _content(answer) | _content(_STRING, "text/plain")),
    }
    return {"post": operation}


def _responses(status: str, content: Json) -> Json:
    failure = {"description": "The call failed.", "content": _content({"$ref": "#/components/schemas/Error"})}
    return {status: {"description": "The answer.", "content": content}, "default": failure}


def _content(schema: Json, kind: str = "application/json") -> Json:
    return {kind: {"schema": schema}}


def _object(properties: Json) -> Json:
    return {"type": "object", "properties": properties}


def _name(message: Any) -> str:
    return message.full_name.removeprefix(f"{pb.DESCRIPTOR.package}.").replace(".", "")


def _reference(message: Any) -> Json:
    return {"$ref": f"#/components/schemas/{_name(message)}"}


def _properties(fields: Any) -> Json:
    found: Json = {}
    for field in fields:
        found |= _properties(field.message_type.fields) if is_inlined(field) else {field.name: _schema(field)}
    return found


def _schema(field: Any) -> Json:
    if is_keyed(field):
        _, *rest = field.message_type.fields
        value = _object(_properties(rest)) if rest[1:] else _schema(rest[0])
        return {"type": "object", "additionalProperties": value} | _described(field)
    if field.message_type:
        one = _reference(field.message_type)
    elif field.enum_type:
        one = {"type": ["string", "null"], "enum": [*words(field.enum_type).values(), None]}
    else:
        one = {"type": [json_type(field), "null"] if field.has_presence else json_type(field)}
        one |= {"contentEncoding": "base64"} if field.type == field.TYPE_BYTES else {}
    return ({"type": "array", "items": one} if is_list(field) else one) | _described(field)


def _flat(request: Any) -> Json:
    """Return the names that a form or a URL takes."""
    found: Json = {}
    for name, path in parameters.paths(request).items():
        field = path[-1] if path else None
        if "." in name or name == "audio":
            continue
        if field is None or parameters.is_recording(field.message_type) or name in ("grammar", "arpa"):
            found[name] = {"type": "array", "items": _FILE} if field and is_list(field) else _FILE
        elif is_keyed(field):
            found[name] = {"type": "array", "items": _STRING | {"examples": ["NAME=VALUE"]}} | _described(field)
        elif is_list(field) or not field.message_type:
            found[name] = _schema(field)
    return found


def _described(part: Any) -> Json:
    comment = _comments().get(part.full_name.removeprefix(f"{pb.DESCRIPTOR.package}."))
    return {"description": comment} if comment else {}


@cache
def _comments() -> dict[str, str]:
    """Return the contract's comments, with the words that JSON has for an enum's values."""
    enums = pb.DESCRIPTOR.enum_types_by_name.values()
    names = {enum.values_by_number[at].name: f"`{word}`" for enum in enums for at, word in words(enum).items()}
    return json.loads(re.sub(r"[A-Z][A-Z_\d]+", lambda name: names.get(name[0], name[0]), _COMMENTS.read_text("utf-8")))
