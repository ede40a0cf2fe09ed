"""The flags of a search."""

import functools
from dataclasses import replace
from typing import Any

import click

from phonodex.cli.shared.flags import Command, filters, flags
from phonodex.errors import UsageError
from phonodex.formats.options import ReadOptions
from phonodex.formats.rules import Rules
from phonodex.lexicon.entry import Entry
from phonodex.search.options import NETWORKS, RETRIEVALS, Options

_ENTRY_FLAGS = flags(
    click.option("--threshold", metavar="P", type=float, help="The least confidence that counts as a match."),
    click.option("--where", metavar="FIELD=VALUE", multiple=True, help="Search only the entries with this value."),
    click.option("--among", metavar="ID...", multiple=True, help="Search only these entries, and by their fields too."),
    click.option("--whole", is_flag=True, help="Take only an entry's whole text or alias, with nothing around it."),
    click.option("--extra", metavar="FILE", multiple=True, help="More entries, for this search alone."),
    click.option("--boost", metavar="ID=FACTOR", multiple=True, help="Multiply an entry's weight for this search."),
    click.option("--fast", is_flag=True, help="Do without the verifier."),
)
_FLAGS = flags(
    click.option("--top", metavar="N", default=Options.top, show_default=True, help="How many matches to give."),
    click.option("--rules", metavar="FILE|NAME", help="Phonological rules: a file, or the shipped set non-rhotic."),
    click.option("--shortlist", metavar="N", type=int, help="How many pronunciations the second pass scores."),
    click.option(
        "--retrieval",
        type=click.Choice(RETRIEVALS),
        default=Options.retrieval,
        show_default=True,
        help="Weighted triples, or a plain count of the best phone string's.",
    ),
    click.option(
        "--network",
        type=click.Choice(NETWORKS),
        default=Options.network,
        show_default=True,
        help="What the second pass makes of the shortlist. The answers are the same.",
    ),
    click.option("--exhaustive", is_flag=True, help="Score every entry, in place of a shortlist."),
    click.option("--explain", is_flag=True, help="Show the phones, the triples, the shortlist and the final scores."),
)
_AS_GIVEN = ("top", "threshold", "among", "whole", "fast", "shortlist", "retrieval", "network", "exhaustive", "explain")
_TURN_FLAGS = flags(
    click.option("--field", metavar="NAME", help='What the caller was asked for: a searched field, or "text".'),
    click.option("--after", metavar="STATE", help="Add the evidence of earlier turns, from the last result's state."),
    click.option("--require", metavar="N", type=int, help="Match only an entry of which N parts were said and agree."),
    click.option("--state", is_flag=True, help="Give the result's state, as --require and --after also do."),
)


class SearchCommand(click.Command):
    """`--among` takes all the ids that follow it, short of the command's own argument."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        spread: list[str] = []
        last = None
        for arg in args:
            if spread[-2:-1] == ["--among"] and not arg.startswith("-") and "--" not in spread:
                last = len(spread)
                spread.append("--among")
            spread.append(arg)
        if last is not None:
            given = self.make_parser(ctx).parse_args(list(spread))[0]
            if not any(
                isinstance(one := given.get(name), tuple | list | str) and one
                for name in ("audio", "words", "others", "phones")
            ):
                del spread[last]
        return super().parse_args(ctx, spread)


def search_flags(command: Command) -> Command:
    """Add the flags of a search, which reach the command as `options`."""
    return _FLAGS(entry_flags(command))


def entry_flags(command: Command) -> Command:
    """Add only the flags that say which entries may be found, and how surely."""

    @_ENTRY_FLAGS
    @functools.wraps(command)
    def with_options(where: tuple[str, ...], extra: tuple[str, ...], boost: tuple[str, ...], **given: Any) -> None:
        entries = _entries_in(extra) if extra else []
        simple = {name: given.pop(name) for name in _AS_GIVEN if name in given}
        rules = None if (source := given.pop("rules", None)) is None else Rules.load(source)
        options = Options(where=filters(where), extra=entries, boost=dict(map(_boost, boost)), rules=rules, **simple)
        command(options=options, **given)

    return with_options


def turn_flags(command: Command) -> Command:
    """Add the flags of a dialogue's turn to the `options` of `search_flags`, which must stand above this."""

    @_TURN_FLAGS
    @functools.wraps(command)
    def with_turn(options: Options, **given: Any) -> None:
        turn = {name: given.pop(name) for name in ("field", "after", "require", "state")}
        command(options=replace(options, **turn), **given)

    return with_turn


def _entries_in(files: tuple[str, ...]) -> list[Entry]:
    from phonodex.formats.catalogues.entries import checked_entries

    return list(checked_entries(files, ReadOptions()))


def _boost(given: str) -> tuple[str, float]:
    id, equals, factor = given.rpartition("=")
    try:
        return id, float(factor if equals else "")
    except ValueError:
        raise UsageError(f'--boost takes ID=FACTOR, not "{given}"') from None
