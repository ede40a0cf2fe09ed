"""The steps that a local recogniser and a server share, on the way into a search and out of one."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TypeVar

from phonodex.features.grammars.results import Understanding
from phonodex.index.store.catalogue import Catalogue
from phonodex.search.clock import Clock
from phonodex.search.dialogue import turns
from phonodex.search.dialogue.privacy import public_ask, public_fields, public_matches
from phonodex.search.options import Options, alternatives_of
from phonodex.search.results import Result

Found = TypeVar("Found", bound=Result | Understanding)


def typed_search(
    catalogue: Catalogue, text: str | Iterable[str] | None, phones: str | None, options: Options, clock: Clock
) -> Result:
    """Search for a text, for another recogniser's alternatives, or for phones."""
    if (alternatives := alternatives_of(text, phones)) is None:
        return turns.query_phones(catalogue, phones or "", options, clock)
    return turns.query(catalogue, alternatives, options, clock)


def public(found: Found, catalogue: Catalogue | None) -> Found:
    """Return what `spell` or `understand` found, without private fields unless it has settled on its entries."""
    if catalogue is None:
        return found
    with catalogue.snapshot() as snapshot:
        settings = snapshot.settings
    if not settings.private_fields:
        return found
    is_settled, changes = found.status == "match" and not found.ask, dict[str, object]()
    if isinstance(found, Result):
        changes["matches"] = public_matches(found.matches, is_settled, settings)
    elif not is_settled:
        changes["slots"] = {
            name: replace(slot, fields=public_fields(slot.fields, settings)) for name, slot in found.slots.items()
        }
    return replace(found, ask=public_ask(found.ask, settings), **changes)  # type: ignore[arg-type]
