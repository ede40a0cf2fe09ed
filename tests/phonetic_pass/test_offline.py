"""With the model at hand, nothing is sent and nothing is kept for sending.

The runs have onnxruntime's telemetry left on by their environment, so each is in a network namespace with no way out.
"""

import ast
import re
import shutil
import subprocess
import sys
from pathlib import Path
from unittest import mock

import pytest

from phonodex import Recognizer, build_catalogue
from phonodex.native.cache import cache_folder
from phonodex.phonetic_pass import runtime

ROOT = Path(__file__).parents[2]
SEALED = ["unshare", "--map-root-user", "--net"]
RECOGNISE = """
import sys, phonodex
with phonodex.Recognizer(sys.argv[1]) as recognizer:
    assert recognizer.recognize(sys.argv[2]).matches[0].text == "Leeds"
"""


@pytest.fixture
def sealed(tmp_path, clips):
    """Runs a program with an empty home. Gives its calls on internet sockets, and the files that it left."""
    trace = ["strace", "--follow-forks", "--seccomp-bpf", "--trace=connect,sendto,sendmsg,sendmmsg", "-o", "trace"]
    if not all(map(shutil.which, ("unshare", "strace"))):
        pytest.skip("unshare or strace is not installed")
    if subprocess.run([*SEALED, *trace, "true"], cwd=tmp_path, capture_output=True).returncode:
        pytest.skip("this machine allows no network namespace, or no tracing")
    build_catalogue(["Leeds", "Amsterdam"], tmp_path / "places")
    with Recognizer(tmp_path / "places") as recognizer:
        recognizer.recognize(clips / "leeds.wav")  # so that the model is at hand
    (home := tmp_path / "home").mkdir()
    # Nothing is inherited: onnxruntime also keeps quiet where it sees a variable such as CI.
    environment = [f"HOME={home}", f"TMPDIR={home}", f"PHONODEX_CACHE={cache_folder()}", "OPENBLAS_NUM_THREADS=1"]

    def run(program):
        python = [sys.executable, "-P", "-c", program, "places", clips / "leeds.wav"]
        subprocess.run([*SEALED, *trace, "env", "-i", *environment, *python], cwd=tmp_path, check=True)
        calls = re.findall(r".*AF_INET.*", (tmp_path / "trace").read_text())
        return calls, [path for path in home.rglob("*") if path.is_file()]

    return run


def test_a_recognition_opens_no_connection_and_leaves_no_file(sealed):
    assert sealed(RECOGNISE) == ([], [])


def test_a_programs_own_later_import_of_onnxruntime_is_quiet_too(sealed):
    assert sealed("import phonodex, onnxruntime") == ([], [])


def test_the_check_sees_a_connection(sealed):
    calls, _ = sealed("import socket; own = socket.socket(); own.connect_ex(('127.0.0.1', own.getsockname()[1]))")
    assert len(calls) == 1


def test_the_check_sees_onnxruntimes_own_telemetry(sealed):
    if not (files := sealed("import onnxruntime")[1]):
        pytest.skip("this build of onnxruntime has no telemetry")
    assert any(".onnxruntime" in path.parts for path in files)


def test_an_onnxruntime_that_was_imported_first_is_told_to_stop(monkeypatch):
    monkeypatch.setitem(sys.modules, "onnxruntime", started := mock.Mock())
    runtime.switch_telemetry_off()
    started.disable_telemetry_events.assert_called_once()


def test_onnxruntime_has_one_door():
    def imports_it(path):
        nodes = [
            node for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.Import | ast.ImportFrom)
        ]
        return any(re.match(r"(from|import) onnxruntime\b", ast.unparse(node)) for node in nodes)

    packages = {path.parent for path in ROOT.glob("*/__init__.py")} - {ROOT / "benchmarks"}
    files = [path for package in packages for path in package.rglob("*.py")]
    assert [path.name for path in files if imports_it(path)] == ["runtime.py"]
