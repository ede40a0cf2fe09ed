import importlib.util
import subprocess
import sys
from typing import NamedTuple

import llvmlite.binding as llvm
import numpy as np
import pytest
from numpy.typing import NDArray

from phonodex.errors import ModelError
from phonodex.native.kernel import kernel
from phonodex.native.kinds import Matrix
from phonodex.native.primitives import local
from phonodex.native.translation import translate
from phonodex.training.kernels import every_bitcode, every_kernel, is_faithful


class Line(NamedTuple):
    slope: np.float32
    offsets: NDArray[np.int16]


def _twice(number):
    return 2 * number


@kernel(boundscheck=True)
def _mix(table: Matrix[np.float64], line: Line, column: int, negated: bool, out: NDArray[np.float64]) -> float:
    spare, total = local(len(table), np.float64), 0.0
    for row in range(len(table)):
        spare[row] = line.slope * table[row, column] + _twice(line.offsets[row])
    for row in range(len(table)):
        out[row] = -spare[row] if negated else spare[row]
        total += out[row]
    return total


TABLE, LINE = np.arange(12.0).reshape(3, 4), Line(np.float32(0.5), np.array([-1, 0, 300], np.int16))


def test_a_kernel_that_is_not_shipped_is_translated_and_takes_every_kind_of_argument():
    out = np.empty(3)
    assert _mix(TABLE, LINE, 1, True, out) == -605.5
    assert out.tolist() == [1.5, -2.5, -604.5]


def test_arrays_with_gaps_are_read_and_written():
    out = np.zeros(6)
    _mix(TABLE[:, ::2], LINE, 1, False, out[::2])
    assert out.tolist() == [-1, 0, 3, 0, 605, 0]


@pytest.mark.parametrize("table", [TABLE.astype("f4"), TABLE.astype(">f8"), TABLE[0], TABLE.tolist()])
def test_an_array_of_another_kind_is_refused(table):
    with pytest.raises(TypeError, match="_mix needs"):
        _mix(table, LINE, 1, False, np.empty(3))


def test_a_checked_index_raises():
    with pytest.raises(IndexError):
        _mix(TABLE, LINE, 4, False, np.empty(3))


SOURCE = """
from phonodex.native.kernel import kernel

STEP = 1


def _helper(number):
    return number + STEP


@kernel
def _next(number: int) -> int:
    return _helper(number)
"""


def _imported(path, text):
    path.write_text(text)
    spec = importlib.util.spec_from_file_location(path.stem, path)
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    return module


@pytest.mark.parametrize(
    ("old", "new", "is_same"),
    [
        ("STEP = 1", "STEP = 2", False),
        ("number + STEP", "number - STEP", False),
        ("@kernel\n", "@kernel(fastmath=True)\n", False),
        ("STEP = 1", "OTHER = 5\nSTEP = 1", True),
    ],
)
def test_the_fingerprint_follows_what_a_kernel_is_made_from(tmp_path, old, new, is_same):
    before, after = (
        _imported(tmp_path / "before.py", SOURCE),
        _imported(tmp_path / "after.py", SOURCE.replace(old, new)),
    )
    assert (before._next.symbol == after._next.symbol) == is_same


def test_every_kernel_is_shipped_as_it_stands():
    kernels = dict(every_kernel())
    assert len(kernels) > 20
    assert [path.name for one, path in kernels.items() if not one.is_shipped()] == [], "run `make kernels`"
    assert set(kernels.values()) == every_bitcode(), "run `make kernels`"


def test_bitcode_with_the_right_fingerprint_and_other_instructions_is_found_out(tmp_path):
    made, path = _imported(tmp_path / "source.py", SOURCE.replace("STEP = 1", "STEP = 7777"))._next, tmp_path / "a.bc"
    path.write_bytes(bitcode := translate(made))
    assert is_faithful(made, path)
    path.write_bytes(_assembled(str(llvm.parse_bitcode(bitcode)).replace(", 7777", ", 7778")))
    assert made.symbol.encode() in path.read_bytes() and not is_faithful(made, path)


@pytest.mark.parametrize("path", sorted(every_bitcode()), ids=lambda path: path.stem)
def test_bitcode_needs_no_one_processor_and_no_library(path):
    module = llvm.parse_bitcode(path.read_bytes())
    needed = [one.name for one in module.functions if one.is_declaration]
    assert not module.triple and "target-cpu" not in str(module)
    assert [name for name in needed if not name.startswith("llvm.") or name.startswith("llvm.x86")] == []


PROGRAM = """
import sys
import numpy as np
from phonodex.second_pass.networks import tree
print(tree.prefix_tree(np.array([1, 2, 1, 3], np.uint8), np.array([2, 2])).ends, "numba" in sys.modules)
"""


def run():
    return subprocess.check_output([sys.executable, "-P", "-c", PROGRAM], text=True).strip()


def test_damaged_machine_code_is_made_again_without_numba(tmp_path, monkeypatch):
    monkeypatch.setenv("PHONODEX_CACHE", str(tmp_path))
    assert run() == "[2 3] False"
    (kept,) = tmp_path.glob("kernels-2/[!.]*")
    whole = kept.read_bytes()
    kept.write_bytes(whole[:-100] + bytes(100))
    assert run() == "[2 3] False" and kept.read_bytes() == whole


@pytest.fixture
def unloadable(tmp_path, monkeypatch):
    """Gives a kernel whose shipped bitcode is `spoil(its own)`."""
    monkeypatch.setenv("PHONODEX_CACHE", str(tmp_path / "cache"))
    (tmp_path / "data").mkdir()

    def make(step, spoil):
        made = _imported(tmp_path / "source.py", SOURCE.replace("STEP = 1", f"STEP = {step}"))._next
        made.shipped.write_bytes(spoil(made))
        assert made.is_shipped()
        return made

    return make


def _assembled(text):
    return llvm.parse_assembly(text).as_bitcode()


@pytest.mark.parametrize(
    ("step", "spoil"),
    [
        (11, lambda made: b"BC\xc0\xde" + made.symbol.encode()),
        (12, lambda made: _assembled(f"define void @{made.symbol}_other() {{ ret void }}")),
        (13, lambda made: _assembled(f"define i64 @{made.symbol}() {{ %x = add i64 %x, 1\n ret i64 %x }}")),
    ],
    ids=["unreadable", "another function", "malformed"],
)
def test_numba_stands_in_for_bitcode_that_does_not_load(unloadable, caplog, step, spoil):
    assert unloadable(step, spoil)(100) == 100 + step
    assert "numba is compiling it" in caplog.text


def test_without_numba_bitcode_that_does_not_load_is_named(unloadable, monkeypatch):
    monkeypatch.setitem(sys.modules, "phonodex.native.translation", None)
    with pytest.raises(ModelError, match=r"kernel next_\w+ has no bitcode that loads"):
        unloadable(14, lambda made: made.symbol.encode())(100)
