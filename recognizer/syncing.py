"""Bringing a catalogue on this machine into step with files or a database."""

from collections.abc import Callable
from pathlib import Path
from typing import Unpack

from phonodex.building import sources_of
from phonodex.features.feedback.review import review
from phonodex.formats.origin import Origin
from phonodex.index.building.build import Observer
from phonodex.index.building.settling import Choices
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.folder import is_catalogue
from phonodex.index.syncing.report import Difference, SyncReport
from phonodex.index.syncing.sync import Sync
from phonodex.local import Folder

__all__ = ["Difference", "Origin", "SyncReport", "remembered_origin", "sync"]
_REFUSING = Observer()


def sync(
    folder: Folder,
    origin: Origin,
    *,
    dry_run: bool = False,
    allow_removal: bool = False,
    remember: bool = True,
    listed: int | None = 100,
    observer: Observer = _REFUSING,
    check_cancelled: Callable[[], None] = lambda: None,
    **choices: Unpack[Choices],
) -> SyncReport:
    """Apply the differences between the origin and the catalogue, all or none, or build it if there is none.

    The report lists up to `listed` differences of each kind. Without `remember`, the catalogue keeps the origin's
    flags and not its place. A bad row goes to the observer, whose default raises unless the origin has `skip_bad`.
    """
    if origin.skip_bad and observer.bad_row is _REFUSING.bad_row:
        observer = observer._replace(bad_row=lambda problem: None)
    choices["source"] = origin.remembered(sources=remember)
    job = Sync(
        folder=Path(folder),
        sources=sources_of(origin, folder, choices.get("language")),
        choices=choices,
        observer=observer,
        allow_removal=allow_removal,
        listed=listed,
        check_cancelled=check_cancelled,
    )
    if dry_run:
        return job.preview()
    report = job.run()
    review(Catalogue(Path(folder)))
    return report


def remembered_origin(folder: Folder) -> Origin:
    """Return what the catalogue was last built or synced from. Its `sources` are empty if that is not known."""
    if not is_catalogue(Path(folder)):
        return Origin()
    with Catalogue(Path(folder)).snapshot() as snapshot:
        return Origin.recalled(snapshot.settings.source)
