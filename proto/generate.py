# /// script
# dependencies = ["grpcio-tools==1.71.0"]
# ///
"""Write server/phonodex_pb2.py, its stub and server/data/comments.json from the contract: `pipx run proto/generate.py`.

The generated code refuses a protobuf older than the one that wrote it. So this takes the old grpcio-tools above, whose
protobuf is the lowest in pyproject.toml.
"""

import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from google.protobuf import descriptor_pb2

PROTO = Path(__file__).parent
CONTRACT = "phonodex/v1/phonodex.proto"
_PARTS = ("service", "method", "message_type", "nested_type", "field")


def comments(descriptor_set: bytes) -> dict[str, str]:
    """By name, as "Options.top". Generated code drops them, and the OpenAPI document needs them."""
    (file,) = descriptor_pb2.FileDescriptorSet.FromString(descriptor_set).file
    leading = {tuple(place.path): place.leading_comments for place in file.source_code_info.location}
    return {name: re.sub(r"\s+", " ", leading[path]).strip() for name, path in _parts(file) if leading.get(path)}


def _parts(outer: Any, prefix: str = "", path: tuple[int, ...] = ()) -> Iterator[tuple[str, tuple[int, ...]]]:
    for field, parts in outer.ListFields():
        for at, part in enumerate(parts if field.name in _PARTS else ()):
            yield prefix + part.name, (*path, field.number, at)
            yield from _parts(part, f"{prefix}{part.name}.", (*path, field.number, at))


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        outputs = [f"--python_out={scratch}", f"--pyi_out={scratch}", f"-o{scratch}/set", "--include_source_info"]
        subprocess.run([sys.executable, "-m", "grpc_tools.protoc", f"-I{PROTO}", *outputs, CONTRACT], check=True)
        for written in Path(scratch).rglob("phonodex_pb2.py*"):
            # protoc names the module after the contract's path, where no Python package is installed.
            code = written.read_text().replace("phonodex.v1.phonodex_pb2", "phonodex.server.phonodex_pb2")
            (PROTO.parent / "server" / written.name).write_text(code)
        found = comments(Path(scratch, "set").read_bytes())
        (PROTO.parent / "server" / "data" / "comments.json").write_text(json.dumps(found, indent=0) + "\n")


if __name__ == "__main__":
    main()
