"""Results for people."""

import textwrap
from collections.abc import Sequence

import click

from phonodex.search.results import Ask, Explanation, Result, carried_state

_SHOWN = 20  # of the triples and of the shortlist; --json has them all
_VERDICTS = {"match": "match", "no_match": "no match; the best guesses follow", "no_input": "no speech"}


def print_table(header: Sequence[str], rows: Sequence[Sequence[object]], indent: str = "  ") -> None:
    cells = [list(header), *([_printable(str(cell)) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for number, row in enumerate(cells):
        line = indent + "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
        click.secho(line, dim=number == 0)


def print_filled_columns(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """Print a table without the columns that are empty in every row."""
    filled = [at for at in range(len(header)) if any(row[at] != "" for row in rows)]
    print_table([header[at] for at in filled], [[row[at] for at in filled] for row in rows])


def _printable(cell: str) -> str:
    """Blank out control characters, since an entry's text must not move the cursor."""
    return cell if cell.isprintable() else "".join(c if c.isprintable() else " " for c in cell)


def print_result(title: str, result: Result) -> None:
    verdict = _VERDICTS[result.status] if result.matches or result.status == "no_input" else "no match"
    if result.ask and result.status == "no_match":
        verdict = "several fit" if result.ask.choices else "more is needed"
    heard = f"[{result.phones}], " if result.phones else ""
    click.echo(f"{click.style(title, bold=True)}: {verdict} ({heard}{result.timing_ms.total:.0f} ms)")
    if result.explanation:
        _print_explanation(result.explanation)
    if result.matches:
        rows = [
            (
                f"{one.confidence:.2f}",
                one.text,
                one.id,
                one.said or one.phones,
                " ".join(one.unexplained),
                " ".join(f"{part}={verdict}" for part, verdict in one.agreement.items()),
                " ".join(f"{k}={v}" for k, v in one.fields.items()),
            )
            for one in result.matches
        ]
        how = "said" if result.matches[0].said else "phones"
        print_filled_columns(("confidence", "text", "id", how, "unexplained", "agreement", "fields"), rows)
    print_ask(result.ask)
    if state := carried_state(result):
        click.echo(f"  State: {state}")


def print_ask(ask: Ask | None) -> None:
    if ask:
        question = f"which {ask.field}" if ask.choices else f"for the {ask.field}"
        slot, choices = f" of {ask.slot}" if ask.slot else "", f": {', '.join(ask.choices)}" if ask.choices else ""
        click.echo(_printable(f"  Ask {question}{slot}{choices}"))


def _print_explanation(steps: Explanation) -> None:
    _print_list("Phones", [f"{phone.phone}@{phone.start_s:.2f}" for phone in steps.phones], len(steps.phones))
    _print_list(
        "Triples", [f"{triple.phones.replace(' ', '.')}={triple.weight:.2f}" for triple in steps.triples], _SHOWN
    )
    _print_list("Shortlist", [f"{_printable(row.text)}," for row in steps.shortlist], _SHOWN)
    click.echo("  Final scores:")
    rows = [
        (
            row.score,
            row.phone_score,
            row.log_weight,
            "-" if row.verifier_score is None else row.verifier_score,
            row.text,
            row.phones,
        )
        for row in steps.scores
    ]
    print_table(("score", "decoder", "log weight", "verifier", "text", "phones"), rows, indent="    ")


def _print_list(name: str, items: list[str], most: int) -> None:
    text = f"{name} ({len(items)}): {' '.join(items[:most]).rstrip(',')}" + (" ..." if len(items) > most else "")
    click.echo(textwrap.fill(text, 110, initial_indent="  ", subsequent_indent="    ", break_on_hyphens=False))
