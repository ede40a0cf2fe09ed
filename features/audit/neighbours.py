"""Each entry's nearest other entry by sound, in time that grows as the catalogue does.

Two pronunciations are compared only if they share a key: their phones, or their phones' classes, with at most one left
out. That is the symmetric-deletion method of spelling correctors. Keys are sorted, and each is compared with the next
few, so that a crowded key costs no more than a rare one.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.index.store.blocks import Rows, join
from phonodex.index.store.records import COST_STEPS
from phonodex.index.store.snapshot import Snapshot
from phonodex.lexicon.phones import PHONES, parse_phones
from phonodex.native.kernel import kernel
from phonodex.native.kinds import Matrix
from phonodex.second_pass.baseforms.distance import confusion_costs

FURTHEST = 6.0  # nats, which is about two phones that are easily confused
_VARIANT_SHARE = 1.0  # of a pronunciation's own cost, since callers seldom use an unlikely one
_WINDOW = 6
_KEYS_A_CALL = 1 << 18  # so that a kernel call is short
_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)
_CLASSES = (
    "AA AE AH AO AW AY EH ER EY IH IY OW OY UH UW",
    *("P B F V TH DH", "T D K G", "S Z SH ZH CH JH", "M N NG", "L R W Y HH"),
)


class Nearest(NamedTuple):
    """These are columns, by entry number. An entry with no neighbour has the cost FURTHEST."""

    costs: NDArray[np.float32]
    others: NDArray[np.int64]


def nearest(snapshot: Snapshot, check_cancelled: Callable[[], None]) -> Nearest:
    count = snapshot.totals.next_number
    found = Nearest(np.full(count, FURTHEST, np.float32), np.zeros(count, np.int64))
    by_length, confusions = _rows_by_length(snapshot), confusion_costs().astype(np.float32)
    for length in sorted({*by_length, *(length - 1 for length in by_length)} - {0}):
        parts = [by_length[one] for one in (length, length + 1) if one in by_length]
        phones = np.concatenate([np.pad(one.phones, ((0, 0), (0, length + 1 - one.phones.shape[1]))) for one in parts])
        owners = np.concatenate([one.owners for one in parts]).astype(np.int64)
        priors = np.concatenate([one.costs for one in parts]) * np.float32(_VARIANT_SHARE / COST_STEPS)
        scratch = np.empty(length + 2, np.float32)
        for symbols in (np.arange(len(PHONES), dtype=np.uint8), _classes()):
            keys, rows = _sorted_keys(symbols[phones])
            for start in range(0, len(keys), _KEYS_A_CALL):
                check_cancelled()
                some = slice(start, start + _KEYS_A_CALL + _WINDOW)
                _compare(keys[some], rows[some], _WINDOW, phones, owners, priors, confusions, scratch, *found)
    return found


def _classes() -> NDArray[np.uint8]:
    classes = np.zeros(len(PHONES), np.uint8)
    for number, names in enumerate(_CLASSES, 1):
        classes[list(parse_phones(names))] = number
    return classes


def _rows_by_length(snapshot: Snapshot) -> dict[int, Rows]:
    """Return the rows of the entries that are not deleted, sorted so that those which begin alike are together."""
    blocks, alive = defaultdict(list), snapshot.select()
    for rows, _ in snapshot.blocks():
        blocks[rows.phones.shape[1]].append(rows.take(alive.allows(rows.owners)))
    joined = {length: join(parts) for length, parts in blocks.items()}
    return {length: rows.take(np.lexsort(rows.phones.T[::-1])) for length, rows in joined.items() if len(rows.owners)}


def _sorted_keys(symbols: NDArray[np.uint8]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Return the hashes of the rows with one column left out, in order, and the row of each."""
    keys, rows = map(np.concatenate, zip(*_keys(symbols), strict=True))
    order = np.lexsort((rows, keys))
    return keys[order].view(np.int64), rows[order]


def _keys(symbols: NDArray[np.uint8]) -> Iterator[tuple[NDArray[np.uint64], NDArray[np.int64]]]:
    """A shorter row ends in a blank, which is all that it may lose."""
    powers = np.cumprod(np.full(symbols.shape[1], _MULTIPLIER))
    hashes, is_long = np.zeros(len(symbols), np.uint64), symbols[:, -1] > 0
    for column in range(symbols.shape[1] - 1):
        hashes += symbols[:, column] * powers[column]
    yield hashes.copy(), np.arange(len(symbols))
    for column in reversed(range(symbols.shape[1] - 1)):
        hashes += (symbols[:, column + 1].astype(np.uint64) - symbols[:, column]) * powers[column]
        rows = np.flatnonzero(is_long & (symbols[:, column] != symbols[:, column + 1]))
        yield hashes[rows], rows


@kernel
def _compare(
    keys: NDArray[np.int64],
    rows: NDArray[np.int64],
    window: int,
    phones: Matrix[np.uint8],
    owners: NDArray[np.int64],
    priors: NDArray[np.float32],
    confusions: Matrix[np.float32],
    line: NDArray[np.float32],
    costs: NDArray[np.float32],
    others: NDArray[np.int64],
) -> None:
    """Lower `costs` and set `others` by the edit cost of rows that share a key. A blank costs nothing to leave out."""
    width = len(line) - 1
    for at in range(len(keys)):
        for then in range(at + 1, min(at + 1 + window, len(keys))):
            if keys[then] != keys[at]:
                break
            a, b = rows[at], rows[then]
            one, other = owners[a], owners[b]
            bound, least = max(costs[one], costs[other]), priors[a] + priors[b]
            if one == other or least >= bound:
                continue
            line[0] = least
            for j in range(width):
                line[j + 1] = line[j] + confusions[0, phones[b, j]]
            for i in range(width):
                phone, diagonal = phones[a, i], line[0]
                line[0] += confusions[0, phone]
                least = line[0]
                for j in range(width):
                    best = min(diagonal + confusions[phone, phones[b, j]], line[j + 1] + confusions[0, phone])
                    diagonal = line[j + 1]
                    line[j + 1] = min(best, line[j] + confusions[0, phones[b, j]])
                    least = min(least, line[j + 1])
                if least >= bound:
                    break
            if least < bound and line[width] < costs[one]:
                costs[one], others[one] = line[width], other
            if least < bound and line[width] < costs[other]:
                costs[other], others[other] = line[width], one
