"""A request from flat names and texts: those of a URL, a form or a dialplan.

A name is a field's, however deep it lies: `top` is `options.top`. `file` is the recording. A list's name is repeated,
a filter is `where=NAME=VALUE` or `where.NAME=VALUE`, and anything nested may be JSON.
"""

import re
from collections.abc import Iterable
from functools import cache
from pathlib import PurePath
from typing import Any, NamedTuple

from phonodex.errors import UsageError
from phonodex.formats.text_files import text_lines
from phonodex.server.limits import MAX_MESSAGE_BYTES
from phonodex.server.messages.wire import valid
from phonodex.server.web import json_form
from phonodex.server.web.json_form import is_keyed, is_list, json_type

_BRACKETS = re.compile(r"\[([^\[\]]*)\]")  # as OpenAI's clients write lists and objects
_TRUTHS = dict.fromkeys(("true", "yes", "on", "1", ""), True) | dict.fromkeys(("false", "no", "off", "0"), False)


class Parameter(NamedTuple):
    name: str
    value: str | bytes
    file_name: str | None = None  # None unless it was sent as a file


def is_recording(descriptor: Any) -> bool:
    return bool(descriptor) and "file_extension" in descriptor.fields_by_name


@cache
def paths(descriptor: Any) -> dict[str, tuple[Any, ...]]:
    """Return the fields that lead to each name. Of two with one name, the shallower or earlier has it."""
    found: dict[str, tuple[Any, ...]] = {"file": ()} if is_recording(descriptor) else {}
    waiting: list[tuple[Any, ...]] = [(field,) for field in descriptor.fields]
    for path in waiting:
        last = path[-1]
        found.setdefault(last.name, path)
        found.setdefault(".".join(field.name for field in path), path)
        if is_recording(last.message_type):
            found.setdefault("file", path)
        if last.message_type and not is_list(last):
            waiting += [(*path, inner) for inner in last.message_type.fields]
    return found


def apply(request: Any, given: Iterable[Parameter]) -> None:
    known = paths(request.DESCRIPTOR)
    pairs: dict[str, dict[str, Any]] = {}  # gathered first, since a filter names its field once
    single: dict[tuple[Any, ...], Parameter] = {}
    for one in given:
        name, key = _named(one.name, known)
        field = known[name][-1] if known[name] else None
        _check_single(request, single, known[name], one)
        if field is None:
            json_form.merge(request, _recording(one))
        elif is_keyed(field):
            _gather(pairs.setdefault(name, {}), field, key, one)
        else:
            _put(request, known[name], _value(field, one), name)
    for name, value in pairs.items():
        _put(request, known[name], value, name)


def _check_single(request: Any, seen: dict[tuple[Any, ...], Parameter], path: tuple[Any, ...], one: Parameter) -> None:
    """Refuse a second value for a field that holds one, since it would silently replace the first."""
    if path and (is_list(path[-1]) or (path[-1].message_type and not is_recording(path[-1].message_type))):
        return
    if (inner := path[-1].message_type if path else request.DESCRIPTOR) is not None:
        path = (*path, inner.fields_by_name["audio"])  # a recording's bytes can be named either way
    if (first := seen.setdefault(path, one)) is not one and (first.value != one.value or isinstance(one.value, bytes)):
        names = (
            f"{one.name} is given twice" if first.name == one.name else f"{first.name} and {one.name} are both given"
        )
        raise UsageError(f"{names}, and this call takes one. Send each in a request of its own.")


def _named(given: str, known: dict[str, tuple[Any, ...]]) -> tuple[str, str]:
    name = _BRACKETS.sub(lambda inner: inner[1] and f".{inner[1]}", given)
    if name in known:
        return name, ""
    for start, path in known.items():
        if name.startswith(f"{start}.") and path and is_keyed(path[-1]):
            return start, name[len(start) + 1 :]
    names = ", ".join(name for name in known if "." not in name) or "none"
    raise UsageError(f'there is no parameter "{given}". This call takes {names}.')


def _put(message: Any, path: tuple[Any, ...], value: object, place: str) -> None:
    for outer in path[:-1]:
        message = getattr(message, outer.name)
    json_form.put(message, path[-1], value, place)


def _gather(pairs: dict[str, Any], field: Any, key: str, one: Parameter) -> None:
    other = field.message_type.fields[1]
    if field.message_type.name == "GrammarFile":
        name = key or one.file_name or "grammar"
        if name in pairs:
            raise UsageError(f'two files of the grammar have the name "{name}". Give each its own.')
        pairs[name] = text_of(one)
        return
    text = text_of(one)
    if not key and text.lstrip().startswith("{"):
        pairs |= json_form.loads(text, one.name)
        return
    if not key:
        if "=" not in text[1:]:
            raise UsageError(f'{one.name} takes NAME=VALUE, not "{text}"')
        key, _, text = text.partition("=")
    value, before = _value(other, Parameter(one.name, text)), pairs.get(key, [])
    pairs[key] = [*(before if isinstance(before, list) else [before]), value] if is_list(other) else value


def _recording(one: Parameter) -> dict[str, object]:
    if isinstance(one.value, str):
        raise UsageError(f"{one.name} must be a file, as in: curl -F {one.name}=@call.wav")
    return {"audio": one.value, "file_extension": valid(PurePath(one.file_name or "").suffix) or None}


def _value(field: Any, one: Parameter) -> object:
    """Return the value as JSON would have it. What is not of the field's type stays text, and is refused as that."""
    if is_recording(field.message_type):
        return _recording(one)
    if field.type == field.TYPE_BYTES:
        return one.value
    text, kind = text_of(one), json_type(field)
    if kind == "object":
        is_entry = field.message_type.name == "Entry" and not text.lstrip().startswith(("{", "["))
        if is_entry and (one.file_name is not None or len(text.strip().splitlines()) > 1):
            raise UsageError(
                f"{one.name} takes JSON or the text of one entry, and not a file of entries. "
                "Send a JSON list, or load the file with: phonodex add FILE --server HOST:PORT"
            )
        return {"text": text} if is_entry else json_form.loads(text, one.name)
    if is_list(field) and one.file_name is not None:
        raise UsageError(f"{one.name} takes one value, and not a file. Repeat it for each value, or send a JSON list.")
    if kind == "boolean":
        return _TRUTHS.get(text.lower(), text)
    try:
        return int(text) if kind == "integer" else float(text) if kind == "number" else text
    except ValueError:
        return text


def text_of(one: Parameter) -> str:
    if isinstance(one.value, str):
        return one.value
    lines, size, name = [], 0, one.file_name or one.name
    if one.file_name is None:
        raise UsageError(f"{name} is not UTF-8. Send it in UTF-8, or name its charset in the part's Content-Type.")
    for line in text_lines(one.value, name, "Send text in UTF-8.", lenient=True):
        lines.append(line)
        if (size := size + len(line)) > MAX_MESSAGE_BYTES:
            raise UsageError(f"{name} unpacks to more than {MAX_MESSAGE_BYTES >> 20} MiB. Shorten it.")
    return "".join(lines)
