"""The `phonodex` command. Each command imports what it needs when it runs, so `--help` answers at once."""

import atexit
import gc
import importlib
import logging
import os
import pkgutil
import sys

import click

from phonodex import cli
from phonodex.cli.shared.flags import BAD_USAGE
from phonodex.errors import PhonodexError


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="phonodex")
def phonodex() -> None:
    """Recognise a spoken name, place or product among millions of catalogue entries."""


# Each file of this folder holds the command of its name.
for _, name, is_folder in pkgutil.iter_modules(cli.__path__):
    if not is_folder and name not in ("main", "__main__"):
        phonodex.add_command(getattr(importlib.import_module(f"phonodex.cli.{name}"), name))


def main() -> None:
    # The work is spread over requests and processes; a pool of BLAS threads would only slow the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # gRPC's own log would repeat, at length, what an error's one line says.
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")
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
