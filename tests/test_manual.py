"""The manual's first page runs as it is written, and its links and modules exist."""

import importlib.util
import re
import runpy
import shlex
import wave
from pathlib import Path

import pytest
from command import phonodex

ROOT = Path(__file__).parents[1]
START = ROOT / "docs" / "start.md"
PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("examples/*/README.md")]


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```", START.read_text("utf-8"), re.DOTALL | re.MULTILINE)


def shows(shown, printed):
    """Whether the lines shown were printed, in that order. `...` stands for any part of a line."""
    lines = iter(printed.splitlines())
    patterns = (".*".join(map(re.escape, line.split("..."))) for line in shown.splitlines())
    return all(any(re.fullmatch(pattern, line) for line in lines) for pattern in patterns)


def test_the_first_page_leads_from_a_spreadsheet_to_a_program(tmp_path, monkeypatch, capsys):
    def run(command):
        program, *arguments = shlex.split(command)
        if program == "phonodex":
            return phonodex(*arguments).out
        assert program == "python"
        monkeypatch.setattr("sys.argv", arguments)
        runpy.run_path(arguments[0], run_name="__main__")
        return capsys.readouterr().out

    monkeypatch.chdir(tmp_path)
    Path("examples").symlink_to(ROOT / "examples")
    (sheet,), (program,) = blocks("csv"), blocks("python")
    assert Path("examples/people.csv").read_text().startswith(sheet)
    Path("dial.py").write_text(program)

    steps = re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", "".join(blocks("console")), re.MULTILINE)
    assert {command.split()[0] for command, _ in steps} == {"phonodex", "python"}
    for command, shown in steps:
        printed = run(command)
        assert shown and shows(shown, printed), f"$ {command}\n{printed}"

    with wave.open("silence.wav", "wb") as silence:
        silence.setparams((1, 2, 16000, 0, "NONE", ""))
        silence.writeframes(bytes(32000))
    assert run("python dial.py silence.wav").startswith("I heard nothing")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_and_modules_exist(page, monkeypatch):
    text = page.read_text("utf-8")
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"
    monkeypatch.syspath_prepend(ROOT)
    for module in re.findall(r"python -m ([\w.]*\w)", text):
        assert importlib.util.find_spec(module), module
