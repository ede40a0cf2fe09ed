"""What a sync changes, or would change."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from phonodex.errors import EntryError
from phonodex.formats.rows import shown
from phonodex.index.building.build import Observer, Problem, doubts, entry_as_json
from phonodex.index.store.hand_work import merged, original, overrules, without_enrolments
from phonodex.index.store.settings import Settings
from phonodex.index.store.snapshot import Snapshot
from phonodex.index.syncing.comparing import Comparison
from phonodex.index.syncing.spool import Spool
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.pronounce import check_sayable


class Difference(NamedTuple):
    id: str
    before: Entry | None
    after: Entry | None

    @property
    def kind(self) -> str:
        return "added" if self.before is None else "removed" if self.after is None else "changed"


@dataclass(kw_only=True)
class SyncReport:
    """A report counts entries."""

    added: int = 0
    changed: int = 0
    removed: int = 0
    unchanged: int = 0
    kept: int = 0  # that still differ from the source, through work by hand
    overruled: int = 0  # whose work by hand the source has replaced, or removed along with them
    skipped: int = 0  # bad rows
    refusal: str = ""  # why a dry run's changes would be refused
    differences: list[Difference] = field(default_factory=list)  # the first few of each kind
    settings: Settings = field(default_factory=Settings)  # as they are afterwards


def summarize(
    comparison: Comparison, spool: Spool, observer: Observer, settings: Settings, listed: int | None
) -> SyncReport:
    """Merge each pending row with its entry, and count the outcomes. A row that cannot be indexed is withdrawn."""
    report, counts = SyncReport(settings=settings), Counter[str]()
    for batch in spool.pending():
        with comparison.snapshot() as snapshot:
            stored = [snapshot.entry(one.id) for one in batch]
            bases = [
                original(snapshot.txn, snapshot.store, one.id, entry) for one, entry in zip(batch, stored, strict=True)
            ]
            new = (one.row for one, entry in zip(batch, stored, strict=True) if one.row and not entry)
            twins = {row.id for row in new if _was_added_by_hand(snapshot, row.text)}
        for (id, row, place, _), before, base in zip(batch, stored, bases, strict=True):
            try:
                after = merged(base, before, row)
                if after and after != before:
                    check_sayable(after, settings.language)
            except EntryError as error:
                observer.bad_row(Problem(place, str(error), entry_as_json(row) if row else ""))
                spool.withdraw(id)
                continue
            for doubt in doubts(row, settings) if row else ():
                observer.warning(Problem(place, doubt, ""))
            if row and id in twins:
                doubt = f"{shown(row.text)} was also added by hand, under that id. If they are one, remove that entry."
                observer.warning(Problem(place, doubt, ""))
            report.kept += without_enrolments(after) != without_enrolments(row)
            report.overruled += overrules(base, before, row)
            if after != before:
                difference = Difference(id, before, after)
                counts[difference.kind] += 1
                if listed is None or counts[difference.kind] <= listed:
                    report.differences.append(difference)
    report.added, report.changed, report.removed = counts["added"], counts["changed"], counts["removed"]
    report.kept += spool.count_untouched_by_hand()
    with comparison.snapshot() as snapshot:
        report.unchanged = max(0, snapshot.totals.entries - report.changed - report.removed)
    return report


def _was_added_by_hand(snapshot: Snapshot, id: str) -> bool:
    entry = snapshot.entry(id)
    return entry is not None and original(snapshot.txn, snapshot.store, id, entry) is None
