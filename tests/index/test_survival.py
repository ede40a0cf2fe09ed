import json
import subprocess
import sys
from pathlib import Path

from phonodex import build_catalogue

ROOT = Path(__file__).parents[2]


def run(*arguments):
    done = subprocess.run([sys.executable, *arguments], cwd=ROOT, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_kills_lose_no_acknowledged_write():
    assert sum(run("-m", "benchmarks.index.crashes", "--kills", "20").values()) == 20


def test_a_file_that_cannot_grow_loses_no_acknowledged_write(tmp_path):
    program = (
        "import json, pathlib, resource, sys; from benchmarks.index.crashes import full_disk_trial;"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (1_500_000, 1_500_000));"
        "print(json.dumps(full_disk_trial(pathlib.Path(sys.argv[1]))))"
    )
    outcome = run("-c", program, tmp_path)
    assert outcome["acknowledged"] > 500
    assert all("Nothing was changed" in error for error in outcome["errors"])


def test_the_lock_file_has_no_hole_for_a_full_disk_to_refuse(tmp_path):
    build_catalogue(["Leeds"], tmp_path)
    lock = next(tmp_path.glob("*-lock")).stat()
    assert lock.st_blocks * 512 >= lock.st_size
