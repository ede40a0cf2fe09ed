"""Imports point up the table in docs/architecture.md, never down."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import phonodex

ROOT = Path(__file__).parents[1]
LAYERS = [
    *("native", "languages", "lexicon", "formats", "phonetic_pass", "index", "second_pass", "search", "features"),
    *("recognizer", "server", "integrations", "training", "cli"),
]
FEATURES = sorted(path.parent.name for path in (ROOT / "features").glob("*/__init__.py"))


def imported(path):
    """Each import from Phonodex, as the two names after `phonodex`."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import, which this test cannot follow"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        for package, part, inner, *_ in (f"{name}..".split(".") for name in names):
            assert package != "benchmarks", f"{path} imports the benchmarks, which are not installed"
            if package == "phonodex" and part != "errors":
                yield part if part in LAYERS else "recognizer", inner


def test_every_folder_of_source_is_a_layer():
    assert {path.parent.name for path in ROOT.glob("*/__init__.py")} == {*LAYERS, "benchmarks"}


@pytest.mark.parametrize("feature", FEATURES)
def test_no_feature_imports_another(feature):
    used = {
        inner
        for path in (ROOT / "features" / feature).rglob("*.py")
        for layer, inner in imported(path)
        if layer == "features"
    }
    assert used <= {feature}


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_up(layer):
    allowed = LAYERS[: LAYERS.index(layer) + 1]
    # The package's front door names the client too, but imports nothing until asked.
    files = [path for path in (ROOT / layer).rglob("*.py") if path != ROOT / "recognizer" / "__init__.py"]
    assert files
    assert [(path.name, other) for path in files for other, _ in imported(path) if other not in allowed] == []


@pytest.mark.parametrize("module", ["phonodex", "phonodex.cli.main"])
def test_importing_loads_nothing_heavy(module, tmp_path):
    program = f"import sys, {module}; print([name for name in ('numba', 'onnxruntime', 'grpc') if name in sys.modules])"
    assert subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, text=True).strip() == "[]"


def test_a_recognition_loads_no_compiler_and_nothing_for_building(tmp_path, clips):
    phonodex.build_catalogue(["Leeds", "Leads", "Amsterdam"], tmp_path / "places")
    heavy = ("numba", "onnx", "tqdm", "yaml", "phonodex.index.building", "phonodex.formats.catalogues")
    program = f"""
import atexit, sys
from phonodex.cli.main import main
atexit.register(lambda: print([name for name in {heavy} if name in sys.modules]))
main()
"""
    command = [sys.executable, "-c", program, "recognize", clips / "leeds.wav", "--catalogue", "places"]
    assert subprocess.check_output(command, cwd=tmp_path, text=True).splitlines()[-1] == "[]"


def test_a_users_own_modules_shadow_nothing(tmp_path):
    for layer in LAYERS:
        (tmp_path / f"{layer}.py").write_text("raise SystemExit('shadowed')")
    program = "import phonodex; [getattr(phonodex, name) for name in phonodex.__all__]; print('ok')"
    assert subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, text=True).strip() == "ok"


def test_an_unknown_name_is_an_attribute_error():
    with pytest.raises(AttributeError, match="Nothing"):
        phonodex.Nothing  # noqa: B018
