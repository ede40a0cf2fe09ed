"""The contract's messages as JSON, and back. It follows the descriptors, and gives the shapes that `--json` prints.

So it differs from protobuf's own JSON: an enum is its word, a list of named things is an object, and a response holds
its result's fields directly.
"""

import base64
import json
import math
from typing import Any

from google.protobuf.descriptor import FieldDescriptor
from google.protobuf.message_factory import GetMessageClass

from phonodex.errors import UsageError
from phonodex.search.results import OPTIONAL_FIELDS
from phonodex.server.limits import MAX_WRITE_ENTRIES

_KEYED = ("Field", "Filter", "GrammarFile", "Slot")  # by their first field
_INLINED = ("Result", "Transcript")
_MOST_CONTAINERS = 1 << 20  # "{}," takes 3 bytes to send, and 70 to hold
_TYPES = {
    FieldDescriptor.TYPE_BOOL: "boolean",
    FieldDescriptor.TYPE_BYTES: "string",
    FieldDescriptor.TYPE_DOUBLE: "number",
    FieldDescriptor.TYPE_ENUM: "string",
    FieldDescriptor.TYPE_MESSAGE: "object",
    FieldDescriptor.TYPE_STRING: "string",
    FieldDescriptor.TYPE_UINT32: "integer",
    FieldDescriptor.TYPE_UINT64: "integer",
}
_TAKEN: dict[str, tuple[tuple[type, ...], str]] = {
    "boolean": ((bool,), "true or false"),
    "integer": ((int,), "a whole number"),
    "number": ((int, float), "a number"),
    "object": ((dict,), "an object"),
    "string": ((str,), "a string"),
}


def json_type(field: Any) -> str:
    """Return the JSON type of one value of the field."""
    return _TYPES[field.type]


def is_list(field: Any) -> bool:
    return field.is_repeated if hasattr(field, "is_repeated") else field.label == field.LABEL_REPEATED  # protobuf 5


def is_keyed(field: Any) -> bool:
    inner = field.message_type
    return bool(inner) and (inner.name in _KEYED or inner.GetOptions().map_entry)


def is_inlined(field: Any) -> bool:
    return bool(field.message_type) and field.message_type.name in _INLINED


def words(enum: Any) -> dict[int, str]:
    """Return the word for each of an enum's values but the unspecified one, which is null."""
    prefix = enum.values[0].name.removesuffix("UNSPECIFIED")
    return {value.number: value.name.removeprefix(prefix).lower() for value in enum.values[1:]}


def loads(data: bytes | bytearray | str, what: str) -> Any:
    try:
        text = data if isinstance(data, str) else data.decode("utf-8-sig")
        if text.count("{") + text.count("[") > _MOST_CONTAINERS:
            raise UsageError(f"{what} has more than {_MOST_CONTAINERS:,} objects and lists. Split it.")
        return json.loads(text)
    except RecursionError:
        raise UsageError(f"{what} is nested too deeply. Check the client.") from None
    except ValueError as error:
        raise UsageError(f"{what} is not JSON in UTF-8 ({error}). Check the client.") from None


def dumps(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def to_json(message: Any) -> dict[str, Any]:
    """Return a message as JSON. An unset inner message is left out, and an unset optional value is null."""
    written: dict[str, Any] = {}
    for field in message.DESCRIPTOR.fields:
        value = getattr(message, field.name)
        if field.name in OPTIONAL_FIELDS and not value:
            continue
        if is_inlined(field):
            written |= to_json(value)
        elif is_keyed(field):
            written[field.name] = dict(value) if hasattr(value, "keys") else dict(map(_pair, value))
        elif is_list(field):
            written[field.name] = [_written(field, one) for one in value]
        elif not field.has_presence or message.HasField(field.name):
            written[field.name] = _written(field, value)
        elif not field.message_type:
            written[field.name] = None
    return written


def _pair(message: Any) -> tuple[str, Any]:
    (_, key), *rest = to_json(message).items()
    return key, dict(rest) if rest[1:] else rest[0][1]


def _written(field: Any, value: Any) -> Any:
    if field.message_type:
        return to_json(value)
    if field.enum_type:
        return words(field.enum_type).get(value)
    if isinstance(value, bytes):
        return base64.b64encode(value).decode()
    return None if isinstance(value, float) and not math.isfinite(value) else value


def from_json(descriptor: Any, given: object) -> Any:
    message = GetMessageClass(descriptor)()
    merge(message, given)
    return message


def merge(message: Any, given: object, place: str = "") -> None:
    if not isinstance(given, dict):
        raise UsageError(f"{place or 'the request'} must be a JSON object")
    message.SetInParent()
    fields = message.DESCRIPTOR.fields_by_name
    for name, value in given.items():
        if not name.isascii() or name not in fields:  # protobuf fails on a name that is not Unicode
            known = f"It has {', '.join(fields.keys())}" if fields else "It takes none"
            raise UsageError(f'{place or "the request"} has no field "{name}". {known}.')
        if value is not None:
            put(message, fields[name], value, f"{place}.{name}" if place else name)


def put(message: Any, field: Any, value: Any, place: str) -> None:
    """Set the field, or add to it. One value stands for a list of one."""
    held, oneof = getattr(message, field.name), field.containing_oneof
    if oneof and (other := message.WhichOneof(oneof.name)) not in (None, field.name):
        raise UsageError(f"give {other} or {place}, not both")
    if isinstance(value, list | dict) and len(value) > MAX_WRITE_ENTRIES:
        raise UsageError(f"{place} has more than {MAX_WRITE_ENTRIES:,} items. Split the request.")
    try:
        if is_keyed(field):
            _put_pairs(held, field, value, place)
        elif is_list(field):
            for at, one in enumerate(value if isinstance(value, list) else [value]):
                if field.message_type:
                    merge(held.add(), one, f"{place}[{at}]")
                else:
                    held.append(_read(field, one, f"{place}[{at}]"))
        elif field.message_type:
            merge(held, value, place)
        else:
            setattr(message, field.name, _read(field, value, place))
    except (ValueError, OverflowError, TypeError):
        raise UsageError(f"{place} is out of range, or is not valid Unicode. Check its value.") from None


def _put_pairs(held: Any, field: Any, pairs: object, place: str) -> None:
    if not isinstance(pairs, dict):
        raise UsageError(f'{place} must be an object, as {{"name": value}}')
    key, other = field.message_type.fields
    for name, value in pairs.items():
        if hasattr(held, "keys"):
            held[name] = _read(other, value, f"{place}.{name}")
        else:
            put(held.add(**{key.name: name}), other, value, f"{place}.{name}")


def _read(field: Any, value: Any, place: str) -> Any:
    if field.type == field.TYPE_BYTES and isinstance(value, bytes):  # a file of a form
        return value
    types, wanted = _TAKEN[json_type(field)]
    if type(value) not in types:
        raise UsageError(f"{place} must be {wanted}")
    if field.enum_type:
        numbers = {word: number for number, word in words(field.enum_type).items()}
        if value not in numbers:
            raise UsageError(f'{place} is "{value}"; use one of {", ".join(numbers)}')
        return numbers[value]
    if field.type == field.TYPE_BYTES:
        try:
            return base64.b64decode("".join(value.split()), validate=True)
        except ValueError:
            raise UsageError(f"{place} is not base64. Encode it, or send the file in a form.") from None
    return value
