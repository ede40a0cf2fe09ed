"""`phonodex audit`: list what callers will confuse or miss."""

from collections.abc import Sequence

import click

from phonodex.cli.shared.flags import Target, json_flag, print_json, target_flags
from phonodex.cli.shared.tables import print_table
from phonodex.features.audit.results import Finding

_SHOWN = 20  # findings of each kind, unless a limit is given


@click.command()
@target_flags
@click.option(
    "--limit",
    metavar="N",
    type=click.IntRange(2),
    help="List at most N entries. By default that is a tenth of the catalogue, and at least 100.",
)
@json_flag
def audit(target: Target, limit: int | None, as_json: bool) -> None:
    """List the entries that callers will confuse or miss, worst first.

    These are pairs that sound alike, doubtful guesses at a pronunciation, and names that are ordinary words. It needs
    no recordings and changes nothing.
    """
    with target.open() as catalogue:
        found = catalogue.audit(limit)
    if as_json:
        print_json(found.to_json())
        return
    most = None if limit else _SHOWN
    _print_findings("Pairs that callers will confuse", found.pairs, most)
    _print_findings("Doubtful pronunciations", found.guesses, most)
    _print_findings("Ordinary words and carrier phrases", found.words, most)
    more = f" A higher --limit lists up to {found.left_out:,} lesser findings." if found.left_out else ""
    click.echo(f"Entries with a finding: {found.listed:,} of {found.entries:,}.{more}")


def _print_findings(title: str, findings: Sequence[Finding], most: int | None) -> None:
    if not findings:
        return
    click.secho(f"{title} ({len(findings):,})", bold=True)
    rows = [
        (
            "" if at else f"{finding.severity:.2f}",
            one.text + ("" if one.id == one.text else f" (id {one.id})"),
            one.phones,
            "" if at else finding.advice,
        )
        for finding in findings[:most]
        for at, one in enumerate(finding.entries)
    ]
    print_table(("severity", "entry", "phones", "advice"), rows)
    if rest := findings[most:] if most else ():
        click.echo(f"  ... and {len(rest):,} more, which --json or --limit shows")
    click.echo()
