"""Amends one entry, in a folder or on a server."""

from pathlib import Path
from typing import TYPE_CHECKING

from phonodex.cli.shared.flags import Target

if TYPE_CHECKING:
    from phonodex import Client, Entry, Recognizer
    from phonodex.index.store.amendments import Amendment


def amend(target: Target, opened: "Recognizer | Client", id: str, amendment: "Amendment") -> "Entry":
    """Apply the amendment to the entry of the open target, and return the entry."""
    from phonodex.features.feedback.review import review
    from phonodex.index.store.amendments import no_such_entry
    from phonodex.index.store.catalogue import Catalogue
    from phonodex.index.store.enrolments import enrolled

    if target.server is None:
        catalogue = Catalogue(Path(target.catalogue or ""))
        after = catalogue.edit(id, amendment)
        review(catalogue, [id])
        return after
    if (before := opened.get(id)) is None:
        raise no_such_entry(id)
    after = amendment.applied(before)
    opened.upsert([after], drop_enrolments=enrolled(after) != enrolled(before))
    return after
