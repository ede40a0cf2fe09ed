"""The audit: `python -m benchmarks.features.audit [tune | time ENTRIES]`. docs/learning.md gives the method."""

import os
import random
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from benchmarks.stored import save
from phonodex import Options, build_catalogue, read_entries
from phonodex.features.audit.auditing import audit
from phonodex.index.store.catalogue import Catalogue
from phonodex.search import main_path
from phonodex.search.clock import Clock
from phonodex.training.corpus.heard import MODELS, heard_clips
from phonodex.training.corpus.sets import NAMES, clips, same, sized

ENTRIES, DRAWS = 10_000, 2


def names_among(part: str, count: int, seed: int = 0) -> list[str]:
    """Return the texts of a part's clips of names, and as many others, drawn at random, as make `count`."""
    said = sorted({one.text for one in clips("names", part)})
    known = {text.casefold() for text in said}
    rest = [entry.text for entry in read_entries(NAMES) if entry.text.casefold() not in known]
    return [*said, *random.Random(seed).sample(rest, count - len(said))]


def coverage(part: str, seed: int, folder: Path) -> Counter[str]:
    """Count the clips whose first answer is wrong, and those of them that the audit foretold."""
    build_catalogue(names_among(part, ENTRIES, seed), folder)
    found = audit(catalogue := Catalogue(folder))
    listed = {one.id for finding in (*found.pairs, *found.guesses, *found.words) for one in finding.entries}
    pairs = {frozenset(one.id for one in finding.entries) for finding in found.pairs}
    counts = Counter(entries=found.entries, listed=found.listed)
    for clip in heard_clips("names", part):
        counts.update(clips=1, clips_listed=clip.text in listed)
        result = clip.heard and main_path.match(MODELS, catalogue, clip.heard, 0, Options(), Clock())
        if result and result.matches and not same(answer := result.matches[0].id, clip.text):
            covered = {
                "": True,
                " said listed": clip.text in listed,
                " either listed": bool({clip.text, answer} & listed),
            }
            covered[" pair listed"] = {clip.text, answer} in pairs
            for kind in ("wrong first", "wrong match")[: 1 + (result.status == "match")]:
                counts.update({kind + how: int(is_covered) for how, is_covered in covered.items()})
    return counts


def times(count: int, folder: Path) -> dict[str, float]:
    """Return the CPU seconds of a build and of an audit. The audit runs in a new process, so that no cache helps it."""
    entries, start = list(sized(count)), _cpu_s()
    build_catalogue(entries, folder)
    built = _cpu_s()
    command = [sys.executable, "-m", "phonodex.cli", "audit", "--json", "--catalogue", folder]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return {"entries": count, "build_s": round(built - start, 1), "audit_s": round(_cpu_s() - built, 1)}


def _cpu_s() -> float:
    return sum(os.times()[:4])


if __name__ == "__main__":
    what = sys.argv[1] if sys.argv[1:] else "test"
    with tempfile.TemporaryDirectory() as work:
        if what == "time":
            save("audit-time", times(int(sys.argv[2]), Path(work) / "entries"))
        else:
            total: Counter[str] = Counter()
            for seed in range(DRAWS):
                total.update(coverage(what, seed, Path(work) / str(seed)))
            save("audit", total) if what == "test" else print(total)
