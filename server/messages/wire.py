"""The parts that many messages have: optional values, enums, fields and filters."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from typing import Any, TypeVar

from phonodex.errors import UsageError
from phonodex.server import phonodex_pb2 as pb

Plain = TypeVar("Plain")


def value_of(message: Any, name: str, unset: Any = None) -> Any:
    is_set = not message.DESCRIPTOR.fields_by_name[name].has_presence or message.HasField(name)
    return getattr(message, name) if is_set else unset


def _attribute(message: Any, name: str) -> Any:
    value = value_of(message, name)
    return tuple(value) if isinstance(value, Sequence) and not isinstance(value, str | bytes) else value


def plain(cls: type[Plain], message: Any, **others: Any) -> Plain:
    """Make a dataclass from the message with the same fields. Enums and inner messages must come in `others`."""
    names = [field.name for field in fields(cls) if field.name not in others]  # type: ignore[arg-type]
    return cls(**{name: _attribute(message, name) for name in names}, **others)


def word(enum: Any, value: int) -> Any:
    """Return the API's word for an enum's value: "no_match" for STATUS_NO_MATCH, and None for the unspecified."""
    if value not in enum.values():
        raise UsageError(f"{value} is not a known value of {enum.DESCRIPTOR.name}. Use one release on both sides.")
    return enum.Name(value).removeprefix(_prefix(enum)).lower() if value else None


def number(enum: Any, name: str | None) -> Any:
    return enum.Value(_prefix(enum) + name.upper()) if name else 0


def _prefix(enum: Any) -> str:
    return enum.Name(0).removesuffix("UNSPECIFIED")


def pack_fields(given: Mapping[str, str]) -> list[pb.Field]:
    return [pb.Field(name=name, value=value) for name, value in given.items()]


def unpack_fields(given: Iterable[pb.Field]) -> dict[str, str]:
    return {field.name: field.value for field in given}


def pack_filters(where: Mapping[str, str | Sequence[str]]) -> list[pb.Filter]:
    return [pb.Filter(field=name, values=[given] if isinstance(given, str) else given) for name, given in where.items()]


def unpack_filters(filters: Sequence[pb.Filter]) -> dict[str, list[str]]:
    where = {one.field: list(one.values) for one in filters}
    if len(where) < len(filters):
        raise UsageError("two filters name the same field. Put all its values in one.")
    return where


def valid(text: str) -> str:
    """Replace what is not Unicode, which a command line can hold and a message cannot."""
    return text.encode(errors="replace").decode()
