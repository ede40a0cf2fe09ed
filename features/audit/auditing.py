"""The audit: find every risk, and list the worst of each kind within a limit that someone can work through."""

from collections.abc import Callable, Sequence

from phonodex.errors import UsageError
from phonodex.features.audit.neighbours import nearest
from phonodex.features.audit.pairs import Suspect, pair_finding, suspect_pairs
from phonodex.features.audit.results import Audit, Finding
from phonodex.features.audit.singles import Risk, Singles, single_finding
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.records import Record
from phonodex.index.store.snapshot import Snapshot
from phonodex.languages.registry import require_english
from phonodex.lexicon.arguments import as_builtin
from phonodex.search.clock import Clock
from phonodex.search.main_path import glossary_of
from phonodex.search.options import Options

LISTED_SHARE = 0.1  # of the entries, by default
LEAST_LIMIT = 100  # a small catalogue may be listed whole
_SINGLES_SHARE = 0.1  # of the limit is kept for guesses, and as much for words
_RECORDS_BETWEEN_CHECKS = 200


def audit(catalogue: Catalogue, limit: int | None = None, check_cancelled: Callable[[], None] = lambda: None) -> Audit:
    """Return the worst findings, which together name at most `limit` entries."""
    if (limit := as_builtin(limit)) is not None and (type(limit) is not int or limit < 2):
        raise UsageError(f"limit is {limit!r:.40}; use a whole number of entries, 2 or more")
    with catalogue.snapshot() as snapshot:
        require_english(snapshot.settings.language, "audit")
        limit = limit or max(LEAST_LIMIT, int(LISTED_SHARE * snapshot.totals.entries))
        singles = Singles(glossary_of(snapshot, Options(), Clock(check_cancelled)).language)
        judges = singles.as_a_guess, singles.as_a_word
        suspects = [
            list(suspect_pairs(nearest(snapshot, check_cancelled))),
            *_suspect_singles(snapshot, judges, check_cancelled),
        ]
        (pairs, guesses, words), listed = _within(limit, suspects)

        def finding(suspect: Suspect, judge: Callable[[Record], Risk | None] | None = None) -> Finding:
            check_cancelled()
            if judge is None:
                return pair_finding(suspect, snapshot)
            risk = judge(record := snapshot.record(*suspect.numbers))
            assert risk
            return single_finding(risk, record)

        return Audit(
            entries=snapshot.totals.entries,
            listed=listed,
            left_out=sum(map(len, suspects)) - len(pairs) - len(guesses) - len(words),
            pairs=tuple(map(finding, pairs)),
            guesses=tuple(finding(one, singles.as_a_guess) for one in guesses),
            words=tuple(finding(one, singles.as_a_word) for one in words),
        )


def _suspect_singles(
    snapshot: Snapshot, judges: Sequence[Callable[[Record], Risk | None]], check_cancelled: Callable[[], None]
) -> list[list[Suspect]]:
    """Return the suspects of each judge, worst first."""
    found: list[list[Suspect]] = [[] for _ in judges]
    for count, key in enumerate(snapshot.txn.cursor(snapshot.store.records).iternext(values=False)):
        if not count % _RECORDS_BETWEEN_CHECKS:
            check_cancelled()
        record = snapshot.record(number := int.from_bytes(key))
        for judge, own in zip(judges, found, strict=True):
            if risk := judge(record):
                own.append(Suspect(risk.severity, (number,)))
    return [sorted(own, key=lambda one: -one.severity) for own in found]


def _within(limit: int, suspects: Sequence[list[Suspect]]) -> tuple[list[list[Suspect]], int]:
    """Return the worst of each list, and how many entries they name. Pairs come first in the list and in the limit."""
    listed: set[int] = set()
    counts = [0] * len(suspects)

    def take(kind: int, most: int) -> None:
        own = suspects[kind]
        while counts[kind] < len(own) and len(listed) + len(set(own[counts[kind]].numbers) - listed) <= most:
            listed.update(own[counts[kind]].numbers)
            counts[kind] += 1

    for kind in range(1, len(suspects)):
        take(kind, len(listed) + int(_SINGLES_SHARE * limit))
    for kind in range(len(suspects)):
        take(kind, limit)
    return [own[:count] for own, count in zip(suspects, counts, strict=True)], len(listed)
