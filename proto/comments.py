"""The contract's comments, which generated code drops and the OpenAPI document needs."""

import re
from collections.abc import Iterator
from typing import Any

from google.protobuf import descriptor_pb2

_PARTS = ("service", "method", "message_type", "nested_type", "field")


def comments(descriptor_set: bytes) -> dict[str, str]:
    """By name, as "Options.top", from a set that protoc made with --include_source_info."""
    (file,) = descriptor_pb2.FileDescriptorSet.FromString(descriptor_set).file
    leading = {tuple(place.path): place.leading_comments for place in file.source_code_info.location}
    return {name: re.sub(r"\s+", " ", leading[path]).strip() for name, path in _parts(file) if leading.get(path)}


def _parts(outer: Any, prefix: str = "", path: tuple[int, ...] = ()) -> Iterator[tuple[str, tuple[int, ...]]]:
    for field, parts in outer.ListFields():
        for at, part in enumerate(parts if field.name in _PARTS else ()):
            yield prefix + part.name, (*path, field.number, at)
            yield from _parts(part, f"{prefix}{part.name}.", (*path, field.number, at))
