"""`phonodex serve`: run the service."""

from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from phonodex.cli.shared.flags import model_flag
from phonodex.server.limits import QUEUE_PER_WORKER, Limits

if TYPE_CHECKING:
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
@click.option("--web", "web_port", metavar="PORT", type=_port, help="Serve the HTTP API, and a page for trying it.")
@click.option(
    "--allow-origin", "allowed_origins", metavar="URL", multiple=True, help="Let this site's pages call the HTTP API."
)
@click.option("--wyoming", metavar="[HOST:]PORT", help="Serve Home Assistant. This port has no authentication.")
@click.option("--wyoming-catalogue", metavar="NAME", default="", help="Its catalogue, if the server has several.")
@click.option("--wyoming-grammar", metavar="PATH", type=_path, multiple=True, help="Its sentences. By default, any.")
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
    """Serve catalogues over gRPC, HTTP and Wyoming, each under its folder's name.

    With no DIR and no --data, serve the built-in catalogue, read-only.
    """
    from phonodex.server import run
    from phonodex.server.access import Tls

    limits = Limits(**{field.name: given.pop(field.name) for field in fields(Limits)})
    run.serve(run.Settings(tls=Tls(tls_cert, tls_key, tls_client_ca), limits=limits, **given), _announce)


def _announce(server: "Server") -> None:
    titles = {"grpc": "Listening on", "web": "Page at", "metrics": "Metrics at", "wyoming": "Wyoming on"}
    for name, title in titles.items():
        if name in server.addresses:
            click.echo(f"{title} {server.addresses[name]}")
