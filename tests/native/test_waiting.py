import io
import logging
import sys
import time

import pytest

from phonodex.native import waiting


class Screen(io.StringIO):
    def __init__(self, is_terminal):
        super().__init__()
        self.isatty = lambda: is_terminal


def test_long_work_shows_a_line_and_clears_it(monkeypatch, caplog):
    caplog.set_level(logging.INFO, "phonodex")
    monkeypatch.setattr(sys, "stderr", screen := Screen(True))
    with waiting.waiting("Copying"):
        for _ in range(3000):
            if screen.getvalue():
                break
            time.sleep(0.01)
    *_, last, blank, rest = screen.getvalue().split("\r")
    assert last.startswith("Copying: ") and blank == " " * len(last) and not rest


@pytest.mark.parametrize(("is_terminal", "level"), [(False, logging.INFO), (True, logging.WARNING)])
def test_a_pipe_and_a_quiet_program_see_nothing(monkeypatch, caplog, is_terminal, level):
    caplog.set_level(level, "phonodex")
    monkeypatch.setattr(waiting, "_DELAY_S", 0)
    monkeypatch.setattr(sys, "stderr", screen := Screen(is_terminal))
    with waiting.waiting("Copying"):
        time.sleep(0.05)
    assert not screen.getvalue()
