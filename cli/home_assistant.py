"""`phonodex home-assistant`: fill a catalogue from a Home Assistant, and keep it current."""

import contextlib
import os
from pathlib import Path
from typing import TYPE_CHECKING

import click

from phonodex.cli.shared.flags import Target, target_flags
from phonodex.errors import UsageError

if TYPE_CHECKING:
    from phonodex.integrations.home_assistant.sync import Change


@click.command()
@click.argument("url")
@target_flags
@click.option("--once", is_flag=True, help="Stop once the catalogue is filled.")
@click.option("--no-music", is_flag=True, help="Do not read Music Assistant's library.")
@click.option(
    "--every",
    "every_s",
    metavar="S",
    type=click.FloatRange(0, 604_800, min_open=True),
    default=900,
    show_default=True,
    help="How often to read the music again. Changes to the home are seen at once.",
)
@click.option("--language", metavar="CODE", help="The language of the catalogue, if it has to be made. By default, en.")
def home_assistant(url: str, target: Target, once: bool, no_music: bool, every_s: float, language: str | None) -> None:
    """Keep a Home Assistant's names in a catalogue.

    These are its exposed devices, areas, floors and aliases, and its music library. The environment's HASS_TOKEN
    holds a long-lived token of one of its administrators. The catalogue is made if it is missing.
    """
    import asyncio

    from phonodex.integrations.home_assistant.api import socket_url
    from phonodex.integrations.home_assistant.sync import Sync

    address, token = socket_url(url), os.environ.get("HASS_TOKEN", "").strip()
    if not token:
        raise UsageError("set HASS_TOKEN to a long-lived token, which Home Assistant makes under Profile, Security")
    _create_if_missing(target, language)
    with target.open() as catalogue, contextlib.suppress(*() if once else [KeyboardInterrupt]):
        if language not in (None, own := catalogue.info().language):
            raise UsageError(f"--language is {language}, but the catalogue is there already, in {own}. Name another.")
        sync = Sync(catalogue, _report, music=not no_music)
        asyncio.run(sync.once(address, token) if once else sync.forever(address, token, every_s))


def _create_if_missing(target: Target, language: str | None) -> None:
    if target.catalogue is None:
        return
    if target.server is not None:
        with target.connect() as server:
            if target.catalogue not in server.list_catalogues():
                server.create_catalogue(target.catalogue, language=language)
    elif not any(Path(target.catalogue).glob("*")):
        from phonodex.building import build_catalogue

        build_catalogue([], target.catalogue, language=language)


def _report(change: "Change") -> None:
    click.echo(
        f"{change.what.capitalize()}: {change.entries:,} entries; {change.stored:,} stored, {change.deleted:,} deleted"
    )
