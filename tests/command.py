"""Runs the command line in this process, where the models and kernels are already loaded."""

import contextlib
import io
import json
import logging
from typing import NamedTuple
from unittest import mock

from phonodex.cli.main import main


class Ran(NamedTuple):
    out: str
    err: str

    @property
    def json(self):
        return [json.loads(line) for line in self.out.splitlines()]


def phonodex(*arguments, code=0, stdin=b""):
    out, err, given = (io.TextIOWrapper(io.BytesIO(data), "utf-8", newline="") for data in (b"", b"", stdin))
    with (
        mock.patch("sys.argv", ["phonodex", *map(str, arguments)]),
        mock.patch("sys.stdin", given),
        mock.patch.object(logging.getLogger("phonodex"), "handlers", []),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
    ):
        try:
            main()
        except SystemExit as exit:
            ended = exit.code
    for stream in (out, err):
        stream.flush()
    ran = Ran(out.buffer.getvalue().decode(), err.buffer.getvalue().decode())
    assert ended == code, ran
    return ran
