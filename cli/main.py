"""The `phonodex` command. Each command imports what it needs when it runs, so `--help` answers at once."""

import atexit
import gc
import importlib
import logging
import os
import sys
from pathlib import Path

import click

from phonodex.cli.shared.flags import BAD_USAGE
from phonodex.errors import PhonodexError

_OBJECTS_BETWEEN_COLLECTIONS = 50_000  # imports make many that last, and little garbage


class _Commands(click.Group):
    """Each file of this folder holds the command of its name, and is imported when that is wanted."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        names = (file.stem for file in Path(__file__).parent.glob("*.py"))
        return sorted(name for name in names if name != "main" and not name.startswith("_"))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        names = self.list_commands(ctx)
        for name in [cmd_name] if cmd_name in names else names:  # click suggests one of those that it knows
            self.add_command(getattr(importlib.import_module(f"phonodex.cli.{name}"), name))
        return self.commands.get(cmd_name)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="phonodex")
def phonodex() -> None:
    """Recognise a spoken name, place or product among millions of catalogue entries."""


def main() -> None:
    # The work is spread over requests and processes; a pool of BLAS threads would only slow the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # gRPC's own log would repeat, at length, what an error's one line says.
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # or the collections at exit would walk every object
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(encoding="utf-8", errors="backslashreplace")  # type: ignore[union-attr]
    logger = logging.getLogger("phonodex")
    logger.setLevel(logging.INFO)
    logger.addHandler(logging.StreamHandler())
    try:
        phonodex(prog_name="phonodex")
    except PhonodexError as error:
        _fail(str(error))
    except OSError as error:
        _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except MemoryError:
        _fail("out of memory")


def _fail(message: str) -> None:
    click.echo(f"phonodex: {' '.join(message.splitlines())}", err=True)
    sys.exit(BAD_USAGE)
