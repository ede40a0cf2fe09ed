"""Flags that several commands share, and what they open."""

import contextlib
import functools
import json
import sys
from collections.abc import Callable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from phonodex.errors import UsageError

if TYPE_CHECKING:
    from phonodex import Client, Recognizer

SOME_FAILED, BAD_USAGE = 1, 2
Command = Callable[..., None]

json_flag = click.option("--json", "as_json", is_flag=True, help="Print JSON, one line for each result.")
folder_flag = click.option(
    "--catalogue", metavar="DIR", required=True, type=click.Path(path_type=Path), help="The catalogue's folder."
)
model_flag = click.option(
    "--model",
    metavar="NAME|DIR",
    type=click.Path(path_type=Path),
    help="moonshine-base, whisper-base, or a folder from `phonodex train` or `model`. By default, PHONODEX_MODEL.",
)
scheduler_flag = click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")


def flags(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    return lambda command: functools.reduce(lambda inner, option: option(inner), reversed(options), command)


@dataclass(frozen=True)
class Target:
    """A target is the catalogue that a command uses: a folder, or one that a server has."""

    catalogue: str | None
    server: str | None
    token: str | None
    tls: bool
    tls_ca: str | None
    tls_cert: str | None
    tls_key: str | None

    def open(self, model: Path | None = None, *, builtin: bool = False) -> "Recognizer | Client":
        if self.server is not None:
            if model is not None:
                raise UsageError("a server has its own model; give --model to `phonodex serve`")
            return self.connect()
        if self.tls or self.tls_ca or self.tls_cert or self.tls_key:
            raise UsageError("the TLS flags are for use with --server HOST:PORT")
        if self.catalogue is None and not builtin:
            raise UsageError("name the catalogue with --catalogue DIR or --server HOST:PORT")
        from phonodex.local import Recognizer

        return Recognizer(self.catalogue, model=model)

    def connect(self) -> "Client":
        from phonodex.server.clients.client import Client

        return Client(
            self.server or "",
            self.catalogue,
            token=self.token,
            tls=self.tls,
            tls_ca=self.tls_ca,
            tls_cert=self.tls_cert,
            tls_key=self.tls_key,
        )


server_flags = flags(
    click.option("--server", metavar="HOST:PORT", help="Use a running server."),
    click.option("--token", envvar="PHONODEX_TOKEN", help="For the server. PHONODEX_TOKEN keeps it out of `ps`."),
    click.option("--tls", is_flag=True, help="Reach the server by TLS. The next three imply it."),
    click.option("--tls-ca", metavar="FILE", help="The authority of the server's certificate, if not a public one."),
    click.option("--tls-cert", metavar="FILE", help="A client certificate."),
    click.option("--tls-key", metavar="FILE", help="Its key."),
)


def target_flags(command: Command) -> Command:
    """Give the command a `target`."""

    @click.option("--catalogue", metavar="DIR", help="The catalogue's folder; with --server, its name there.")
    @server_flags
    @functools.wraps(command)
    def with_target(**given: Any) -> None:
        command(target=Target(**{field.name: given.pop(field.name) for field in fields(Target)}), **given)

    return with_target


def pairs(flag: str, given: tuple[str, ...]) -> list[tuple[str, str]]:
    for pair in given:
        if "=" not in pair[1:]:
            raise UsageError(f'{flag} takes NAME=VALUE, not "{pair}"')
    return [(name, value) for name, _, value in (pair.partition("=") for pair in given)]


def filters(given: tuple[str, ...]) -> dict[str, list[str]]:
    values: dict[str, list[str]] = {}
    for name, value in pairs("--where", given):
        values.setdefault(next((one for one in values if one.casefold() == name.casefold()), name), []).append(value)
    return values


def print_json(value: object) -> None:
    click.echo(json.dumps(value, ensure_ascii=False))


class _NoBar(contextlib.AbstractContextManager["_NoBar"]):
    def update(self, count: int = 1) -> None: ...
    def clear(self) -> None: ...
    def __exit__(self, *exception: object) -> None: ...


def progress_bar(what: str, unit: str, total: int | None = None, *, hidden: bool = False) -> Any:
    """Return a bar that shows on standard error, if that is a terminal and the work takes more than a second."""
    if hidden or total == 1 or not sys.stderr.isatty():
        return _NoBar()
    from tqdm import tqdm

    scaled = total is None or total > 9999
    return tqdm(desc=what, total=total, unit=f" {unit}", unit_scale=scaled, delay=1, leave=False)
