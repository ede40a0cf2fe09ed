"""An install that cannot be written, run by a user with no home."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from phonodex.native import cache

ROOT = Path(__file__).parents[2]
KERNEL = """
import numpy as np
from phonodex.native import machine_code
from phonodex.second_pass.exhaustive import decode_all
parsed, parse = [], machine_code._parsed
machine_code._parsed = lambda *given: parsed.append(1) or parse(*given)
decode_all(np.ones((1, 1), np.uint8), np.zeros((3, 41), np.float32))
print("compiled" if parsed else "loaded")
"""


@pytest.fixture
def locked(tmp_path):
    """Runs a program in a mount namespace, where the source and these folders are read-only."""
    private = ["unshare", "--map-root-user", "--mount"]
    if not shutil.which("unshare") or subprocess.run([*private, "true"], capture_output=True).returncode:
        pytest.skip("this machine allows no mount namespace")
    for name in ("home", "tmp", "image"):
        (tmp_path / name).mkdir()

    def run(program, *folders, **more):
        script = 'while [ "$1" != -- ]; do mount --bind -o ro "$1" "$1" || exit; shift; done; shift; exec "$@"'
        variables = {"HOME": tmp_path / "home", "TMPDIR": tmp_path / "tmp", "OPENBLAS_NUM_THREADS": 1, **more}
        python = ["env", "-i", *(f"{name}={value}" for name, value in variables.items()), sys.executable, "-c", program]
        command = [*private, "sh", "-c", script, "sh", ROOT, tmp_path / "home", *folders, "--", *python]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        return (done.stderr if done.returncode else done.stdout).splitlines()[-1]

    return run


def test_kernels_are_kept_in_the_cache_and_read_from_one_that_is_read_only(locked, tmp_path):
    image = tmp_path / "image"
    assert locked(KERNEL, PHONODEX_CACHE=image) == "compiled" and list(image.glob("kernels-2/[!.]*"))
    assert locked(KERNEL, image, PHONODEX_CACHE=image) == "loaded"
    assert [locked(KERNEL) for _ in range(2)] == ["compiled", "loaded"]  # from the temporary folder


def test_files_are_read_from_a_read_only_cache_and_written_beside_it(locked, tmp_path):
    (tmp_path / "image" / "old").touch()
    cache.seal(tmp_path / "image" / "old")
    (tmp_path / "image" / "new").write_text("A damaged copy is passed over, although it cannot be replaced.")
    program = "from phonodex.native.cache import *; print(*(cached(one, Path.touch) for one in ('old', 'new')))"
    old, new = map(Path, locked(program, tmp_path / "image", PHONODEX_CACHE=tmp_path / "image").split())
    assert old.parent == tmp_path / "image" and new.parents[1] == tmp_path / "tmp" and new.exists()


def test_with_nowhere_to_write_kernels_run_and_a_file_gives_the_way_out(locked, tmp_path):
    nowhere = f"import tempfile; tempfile.tempdir = '{tmp_path / 'home'}'\n"
    assert locked(nowhere + KERNEL) == "compiled"
    program = "from phonodex.native.cache import *; cached('new', Path.touch)"
    assert locked(nowhere + program).endswith("Set PHONODEX_CACHE to a folder that can be written.")


@pytest.mark.skipif(sys.platform == "win32", reason="each user has a temporary folder of their own")
def test_a_temporary_folder_that_others_can_write_is_not_used(tmp_path):
    usual = cache._private_folder.__wrapped__(tmp_path)
    assert cache._private_folder.__wrapped__(tmp_path) == usual
    usual.chmod(0o777)
    other = cache._private_folder.__wrapped__(tmp_path)
    assert other != usual and other.stat().st_mode & 0o777 == 0o700
