"""Write server/phonodex_pb2.py and its stub from the contract: `python proto/generate.py`. It needs grpcio-tools.

The generated code refuses a protobuf older than the one that wrote it, so keep pyproject.toml's lowest version in step.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

PROTO = Path(__file__).parent
CONTRACT = "phonodex/v1/phonodex.proto"


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        outputs = [f"--python_out={scratch}", f"--pyi_out={scratch}"]
        subprocess.run([sys.executable, "-m", "grpc_tools.protoc", f"-I{PROTO}", *outputs, CONTRACT], check=True)
        for written in Path(scratch).rglob("phonodex_pb2.py*"):
            # protoc names the module after the contract's path, where no Python package is installed.
            code = written.read_text().replace("phonodex.v1.phonodex_pb2", "phonodex.server.phonodex_pb2")
            (PROTO.parent / "server" / written.name).write_text(code)


if __name__ == "__main__":
    main()
