"""Commands of the service: serve, catalogues."""

import contextlib
import functools
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from phonodex.cli.shared import Command, Target, json_flag, model_flag, print_json, server_flags
from phonodex.errors import UsageError
from phonodex.server.limits import QUEUE_PER_WORKER, Limits

if TYPE_CHECKING:
    from phonodex import Client, DataFolder
    from phonodex.server.run import Server

_path = click.Path(path_type=Path)
_port = click.IntRange(0, 65535)


def _seconds(flag: str, name: str, most: float, meaning: str) -> Any:
    kind = click.FloatRange(0, most, min_open=True)
    return click.option(
        flag, name, metavar="S", type=kind, default=getattr(Limits, name), show_default=True, help=meaning
    )


@click.command()
@click.argument("folders", metavar="[DIR]...", nargs=-1, type=_path)
@click.option("--data", metavar="DIR", type=_path, help="A folder of catalogues, which clients may create and drop.")
@click.option("--listen", metavar="HOST:PORT", default="127.0.0.1:50051", show_default=True, help="Port 0: any.")
@click.option("--web", "web_port", metavar="PORT", type=_port, help="Serve a page for trying it.")
@click.option("--metrics", "metrics_port", metavar="PORT", type=_port, help="Serve /metrics for Prometheus.")
@click.option("--read-only", is_flag=True, help="Refuse every write.")
@click.option(
    "--tokens", metavar="FILE", type=_path, help='Require one of these: "read TOKEN" or "write TOKEN" a line.'
)
@click.option("--tls-cert", metavar="FILE", type=_path, help="The server's certificate chain, as PEM.")
@click.option("--tls-key", metavar="FILE", type=_path, help="Its key.")
@click.option("--tls-client-ca", metavar="FILE", type=_path, help="Require client certificates from this authority.")
@click.option("--insecure", is_flag=True, help="Listen beyond loopback without TLS and authentication.")
@click.option("--workers", metavar="N", type=click.IntRange(1, 512), help="Searches at a time. By default, the cores.")
@click.option(
    "--queue",
    metavar="N",
    type=click.IntRange(0),
    help=f"Searches that may wait. By default, {QUEUE_PER_WORKER} a worker.",
)
@click.option(
    "--max-streams",
    metavar="N",
    type=click.IntRange(0),
    default=Limits.max_streams,
    show_default=True,
    help="Open streams.",
)
@_seconds("--max-audio", "max_audio_s", 300, "The longest recording.")
@_seconds("--idle-timeout", "idle_timeout_s", 86400, "End a call whose client is silent for so long.")
@_seconds("--drain-timeout", "drain_timeout_s", 86400, "After SIGTERM, the time that open calls get.")
@click.option(
    "--log-text", is_flag=True, help="Also log what was heard, the best entry, and errors that quote requests."
)
@model_flag
def serve(tls_cert: Path | None, tls_key: Path | None, tls_client_ca: Path | None, **given: Any) -> None:
    """Serve catalogues over gRPC, each under its folder's name.

    With no DIR and no --data, serve the built-in catalogue, read-only.
    """
    from phonodex.server import run
    from phonodex.server.access import Tls

    limits = Limits(**{field.name: given.pop(field.name) for field in fields(Limits)})
    run.serve(run.Settings(tls=Tls(tls_cert, tls_key, tls_client_ca), limits=limits, **given), _announce)


def _announce(server: "Server") -> None:
    for name, title in (("grpc", "Listening on"), ("web", "Page at"), ("metrics", "Metrics at")):
        if name in server.addresses:
            click.echo(f"{title} {server.addresses[name]}")


@click.group()
def catalogues() -> None:
    """Create, list and drop the catalogues of a data folder or a server."""


def _place_flags(command: Command) -> Command:
    """Gives the command a `place`, which is open while it runs."""

    @click.option("--data", metavar="DIR", type=_path, help="A folder of catalogues.")
    @server_flags
    @functools.wraps(command)
    def with_place(data: Path | None, **given: Any) -> None:
        target = Target(None, **{field.name: given.pop(field.name) for field in fields(Target)[1:]})
        if (data is None) == (target.server is None):
            raise UsageError("give either --data DIR or --server HOST:PORT")
        from phonodex.server.data_folder import DataFolder

        with target.connect() if data is None else contextlib.nullcontext(DataFolder(data)) as place:
            command(place=place, **given)

    return with_place


@catalogues.command("list")
@_place_flags
@json_flag
def list_(place: "DataFolder | Client", as_json: bool) -> None:
    """Print their names."""
    for name in place.list_catalogues():
        if as_json:
            print_json({"name": name})
        else:
            click.echo(name)


@catalogues.command()
@click.argument("name")
@_place_flags
def create(place: "DataFolder | Client", name: str) -> None:
    """Make an empty catalogue."""
    place.create_catalogue(name)
    click.echo(f"Created: {name}")


@catalogues.command()
@click.argument("name")
@_place_flags
def drop(place: "DataFolder | Client", name: str) -> None:
    """Remove a catalogue and all its entries, for good."""
    place.drop_catalogue(name)
    click.echo(f"Dropped: {name}")


COMMANDS = (serve, catalogues)
