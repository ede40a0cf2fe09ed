"""Private fields, whose values leave a search only with the entry that it has matched."""

from collections.abc import Mapping
from dataclasses import replace

from phonodex.index.store.settings import Settings
from phonodex.search.results import Ask, Match, Result


def public_fields(fields: Mapping[str, str], settings: Settings) -> dict[str, str]:
    return {name: value for name, value in fields.items() if not settings.is_private(name)}


def public_matches(matches: tuple[Match, ...], is_match: bool, settings: Settings) -> tuple[Match, ...]:
    """Return the matches without private fields, but for the first if it is a match."""
    if not settings.private_fields:
        return matches
    return tuple(
        one if is_match and not rank else replace(one, fields=public_fields(one.fields, settings))
        for rank, one in enumerate(matches)
    )


def public_ask(ask: Ask | None, settings: Settings) -> Ask | None:
    return replace(ask, choices=()) if ask and settings.is_private(ask.field) else ask


def public_result(result: Result, settings: Settings) -> Result:
    """Return the result as a caller may have it. A match that comes with a question has not settled who it is."""
    if not settings.private_fields:
        return result
    matches = public_matches(result.matches, result.status == "match" and not result.ask, settings)
    return replace(result, matches=matches, ask=public_ask(result.ask, settings))
