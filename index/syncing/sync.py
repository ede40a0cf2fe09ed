"""A sync: compare the source with the catalogue, refuse what looks like an accident, and apply the rest at once."""

import contextlib
import itertools
import logging
import tempfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from phonodex.errors import CatalogueError, EntryError
from phonodex.index.building.build import Observer, Problem, Revision, Source, build
from phonodex.index.building.settling import Choices, changed_date_order, chosen, settled, unknown_field
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.field_cases import folded
from phonodex.index.store.folder import SPOOL, build_lock, is_catalogue
from phonodex.index.store.lmdb_file import storage_errors
from phonodex.index.store.settings import LIVE, Settings
from phonodex.index.store.writes import needs_migration
from phonodex.index.syncing.applying import SpooledWrite, pronounce_pending, revised_entries, revised_row
from phonodex.index.syncing.comparing import Comparison
from phonodex.index.syncing.report import Difference, SyncReport, summarize
from phonodex.index.syncing.spool import Spool, spooled
from phonodex.lexicon.entry import Entry

_log = logging.getLogger("phonodex")


@dataclass(kw_only=True)
class Sync:
    """One run of a sync. `sources` is not iterated until the catalogue is locked against builds and other syncs."""

    folder: Path
    sources: Iterable[Source]
    choices: Choices
    observer: Observer
    allow_removal: bool
    listed: int | None  # how many differences of each kind the report holds; None for all
    check_cancelled: Callable[[], None]

    def preview(self) -> SyncReport:
        """Return what `run` would report, and change nothing."""
        with contextlib.ExitStack() as stack:
            folder = self.folder
            if not is_catalogue(folder):
                folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
                build([], folder, Observer())
            catalogue = stack.enter_context(contextlib.closing(Catalogue(folder)))
            kept, is_empty = _state(catalogue)
            report, sample = self._compare(catalogue, stack.enter_context(spooled()))
        if is_empty or _reindexes(kept, report.settings):
            report.settings = settled(report.settings, sample)
        return report

    def run(self) -> SyncReport:
        if not is_catalogue(self.folder):
            return self._build_first()
        with contextlib.closing(Catalogue(self.folder)) as catalogue:
            catalogue.check_writable()
            kept, is_empty = _state(catalogue)
            if is_empty:
                return self._build_first()
            if _reindexes(kept, chosen(kept, self.choices)):
                report = self._rebuild(catalogue)
            else:
                report = self._write(catalogue)
            report.settings, _ = _state(catalogue)
        return report

    def _write(self, catalogue: Catalogue) -> SyncReport:
        path = self.folder / SPOOL
        with build_lock(self.folder):
            try:
                with storage_errors(self.folder):
                    path.unlink(missing_ok=True)
                kept, _ = _state(catalogue)
                with spooled(path) as spool:
                    report = self._accepted(catalogue, spool)
                    pronounce_pending(catalogue, spool, self.check_cancelled)
                    differs = any(spool.pending())
                names = [name for name in (*LIVE, "source") if getattr(report.settings, name) != getattr(kept, name)]
                if differs or names:
                    job = SpooledWrite(path, {name: getattr(report.settings, name) for name in names})
                    catalogue.write(job, self.check_cancelled)
                return report
            finally:
                with contextlib.suppress(OSError):
                    path.unlink()

    def _rebuild(self, catalogue: Catalogue) -> SyncReport:
        reports = []

        def entries(stored: Iterator[Entry]) -> Iterator[Entry]:
            reports.append(self._accepted(catalogue, spool))
            yield from revised_entries(catalogue, spool, stored)

        # The rows' faults have been reported. An entry that this release cannot say keeps its old pronunciations.
        observer = Observer(lambda problem: None, progress=lambda count: self.check_cancelled())
        with spooled() as spool:
            revision = Revision(entries, lambda id, earlier: revised_row(spool, id, earlier))
            build(None, self.folder, observer, revision=revision, **self.choices)
        return reports[0]

    def _build_first(self) -> SyncReport:
        def sources() -> Iterator[Source]:
            if is_catalogue(self.folder) and not _state(Catalogue(self.folder))[1]:
                raise CatalogueError(f"{self.folder} gained entries as the sync began. Nothing was changed. Try again.")
            yield from self.sources

        def progress(count: int) -> None:
            self.check_cancelled()
            self.observer.progress(count)

        skipped = itertools.count()
        observer = self._counting(skipped)._replace(progress=progress)
        totals = build(sources(), self.folder, observer, allow_empty=False, **self.choices)
        with Catalogue(self.folder).snapshot() as snapshot:
            first = [
                Difference(entry.id, None, entry) for entry, _ in itertools.islice(snapshot.records(), self.listed)
            ]
            return SyncReport(
                added=totals.entries, skipped=next(skipped), differences=first, settings=snapshot.settings
            )

    def _counting(self, skipped: Iterator[int]) -> Observer:
        def bad_row(problem: Problem) -> None:
            self.observer.bad_row(problem)
            next(skipped)

        return self.observer._replace(bad_row=bad_row)

    def _accepted(self, catalogue: Catalogue, spool: Spool) -> SyncReport:
        report, _ = self._compare(catalogue, spool)
        if report.refusal:
            raise EntryError(f"{report.refusal} Nothing was changed.")
        return report

    def _compare(self, catalogue: Catalogue, spool: Spool) -> tuple[SyncReport, list[Entry]]:
        """Fill the spool, and return the report and the source's first entries."""
        settings, skipped = chosen(_state(catalogue)[0], self.choices), itertools.count()
        observer = self._counting(skipped)
        comparison = Comparison(catalogue, spool, observer, self.check_cancelled)
        comparison.run(self.sources)
        report = summarize(comparison, spool, observer, settings, self.listed)
        report.skipped = next(skipped)
        total = report.removed + report.changed + report.unchanged
        if not self.allow_removal and report.removed and (2 * report.removed > total or not comparison.rows):
            hint = " If its ids have changed, check --id-column." if 2 * report.added > report.removed else ""
            report.refusal = (
                f"the source would remove {report.removed:,} of the catalogue's {total:,} entries.{hint} "
                "If that is meant, give --allow-removal."
            )
        elif not total and not report.added:
            report.refusal = "there is no entry to index."
        elif comparison.rows:
            report.refusal = self._check_fields(catalogue, settings, comparison.field_names())
            if self.choices.get("date_order") is None:
                report.refusal = report.refusal or changed_date_order(settings, comparison.sample)
        return report, comparison.sample

    def _check_fields(self, catalogue: Catalogue, settings: Settings, names: dict[str, str]) -> str:
        """Return a refusal if a private column seems to have been renamed, since its values would then be public."""
        with catalogue.snapshot() as snapshot:
            kept, stored = snapshot.settings, {folded(name): name for name in snapshot.field_names()}
        for role, wanted, earlier in (
            ("search", settings.search_fields, kept.search_fields),
            ("private", settings.private_fields, kept.private_fields),
        ):
            for name in (name for name in wanted if folded(name) not in names):
                if name not in earlier and folded(name) not in stored:
                    raise unknown_field(role, name, sorted({**stored, **names}.values()))
                if (new := [names[key] for key in names if key not in stored]) and folded(name) in stored:
                    cause = f'the source lacks the {role} field "{name}", and has the new field "{new[0][:80]}".'
                    if role == "private" and self.choices.get("private_fields") is None:
                        return f"{cause} Give --private for each field that is private now."
                    if role == "search":
                        _log.warning("Note: %s If that is its new name, give --search-field.", cause)
        return ""


def _state(catalogue: Catalogue) -> tuple[Settings, bool]:
    """Return the catalogue's settings, and whether it is empty. An older format is refused."""
    with catalogue.snapshot() as snapshot:
        if snapshot.store.format < 3:
            raise needs_migration(snapshot.store, "`sync`")
        return snapshot.settings, not snapshot.totals.next_number


def _reindexes(kept: Settings, wanted: Settings) -> bool:
    return any(value != getattr(kept, name) for name, value in vars(wanted).items() if name not in (*LIVE, "source"))
