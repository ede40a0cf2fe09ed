"""Linking: `python -m benchmarks.features.linking [STAGE...]`, with the stages of STAGES; by default, all.

With `--tune` it only prints the figures of the tune parts.
"""

import functools
import json
import statistics
import sys
import time
import tracemalloc
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from benchmarks import tables
from benchmarks.rivals import fuzzy
from benchmarks.stored import RESULTS, load, save
from phonodex import Entry, Options, Recognizer
from phonodex.features.linking.results import Linked
from phonodex.index.store.catalogue import Catalogue, pronounced
from phonodex.training.corpus import orders as ordering
from phonodex.training.corpus import sets
from phonodex.training.corpus import transcripts as shared
from phonodex.training.corpus.transcripts import Sample

PAGE = "linking.md"
_RIVAL_HARM = 0.05  # the rival is tuned to the same limit on other words
_TIMED_WORDS = 500  # of the rival
_BINS = (0.5, 0.7, 0.9, 1.001)


def stock(part: str) -> None:
    """Store what the makers' own Moonshine writes for the sentences of `mentions`."""
    from benchmarks.rivals.transcribe import Transcriber

    if not shared.stock_transcripts(part).exists():
        transcriber = Transcriber(folded=True)
        heard = {clip.name: transcriber.transcribe(clip.samples) for clip in sets.clips("mentions", part)}
        shared.stock_transcripts(part).write_text(json.dumps(heard))


def _own_list(sample: Sample) -> Options:
    return Options(extra=[Entry(name) for name in sample.names])


def _before_and_after(samples: list[Sample], catalogue: Catalogue, has_own_list: bool) -> dict[str, Any]:
    with Recognizer(catalogue.folder) as linker:
        texts = [linker.link(one.heard, _own_list(one) if has_own_list else Options()).text for one in samples]
    heard = (one.heard for one in samples)
    return {"as heard": shared.error_rates(samples, heard), "link": shared.error_rates(samples, texts)}


def audiobooks(part: str) -> dict[str, Any]:
    return _before_and_after(shared.audiobooks(part), shared.no_names(), True)


def earnings(part: str) -> dict[str, Any]:
    return _before_and_after(shared.earnings(part), shared.listed("earnings", shared.earnings_names()), False)


def crowded(part: str) -> dict[str, Any]:
    """Measure every eighth transcript of each set, with the 500,000 names added to its list."""
    return {
        "audiobooks": _before_and_after(shared.audiobooks(part)[::8], sets.large("names"), True),
        "earnings": _before_and_after(shared.earnings(part)[::8], shared.earnings_among_all(), False),
    }


def rival(part: str) -> dict[str, Any]:
    """Tune the rival for each set apart, on a sample of its tune part, and measure it."""
    on_calls = fuzzy.Fuzzy.of(shared.listed("earnings", shared.earnings_names()))

    def on_book(book: Sample) -> list[fuzzy.Near]:
        records = pronounced(list(_own_list(book).extra))
        return fuzzy.Fuzzy([(entry.text, ways) for entry, ways in records]).nearest(book.heard)

    return {
        "audiobooks": _tuned(shared.audiobooks("tune")[::4], shared.audiobooks(part), on_book),
        "earnings": _tuned(
            shared.earnings("tune")[::7], shared.earnings(part), lambda call: on_calls.nearest(call.heard)
        ),
    }


def _tuned(tune: list[Sample], test: list[Sample], nearest: Callable[[Sample], list[fuzzy.Near]]) -> list[Any]:
    near, harm = list(map(nearest, tune)), shared.error_rates(tune, (one.heard for one in tune))[1] + _RIVAL_HARM

    def rank(settings: fuzzy.Settings) -> tuple[float, float]:
        texts = (fuzzy.replaced(one.heard, found, settings) for one, found in zip(tune, near, strict=True))
        names, others = shared.error_rates(tune, texts)
        return max(others, harm), names

    best = min(fuzzy.GRID, key=rank)
    return [*shared.error_rates(test, (fuzzy.replaced(one.heard, nearest(one), best) for one in test)), best]


def mentions(part: str) -> dict[str, Any]:
    sentences, audio = shared.mentions(part), {clip.name: clip.samples for clip in sets.clips("mentions", part)}
    with Recognizer(shared.listed(f"mentions-{part}", shared.mentioned(part)).folder) as linker:
        by_text = [linker.link(one.heard) for one in sentences]
        with_audio = [linker.link(one.heard, audio=audio[one.name], rate=16000) for one in sentences]
    return {"text": _found(sentences, by_text), "audio": _found(sentences, with_audio)}


def _found(sentences: Sequence[Sample], results: Sequence[Linked]) -> dict[str, Any]:
    """Every mention counts as a link, with or without an ask. It is right if its entry is a name of the sentence."""
    found, links = 0, []
    for sentence, linked in zip(sentences, results, strict=True):
        found += (Counter(sentence.names) & Counter(one.text for one in linked.mentions)).total()
        links += [(one.confidence, one.text in sentence.names) for one in linked.mentions]
    confidences, rights = np.array(links).T
    bins = np.digitize(confidences, _BINS)
    return {
        "found": round(100 * found / sum(len(one.names) for one in sentences), 1),
        "right": round(100 * float(rights.mean()), 1),
        "by confidence": [[int(rights[bins == at].sum()), int((bins == at).sum())] for at in range(len(_BINS))],
    }


def orders(part: str) -> dict[str, Any]:
    every = ordering.orders(part)
    with Recognizer(shared.listed(f"products-{part}", ordering.products(part)).folder) as linker:
        ways = {
            "typed": [linker.link(one.text) for one in every],
            "spoken": [linker.link(audio=samples, rate=16000) for samples in ordering.spoken(part)],
        }
    return {
        way: round(100 * statistics.fmean(map(ordering.is_right, every, results)), 1) for way, results in ways.items()
    }


def _seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def speed(part: str) -> dict[str, Any]:
    """Both are timed on a call that they have not seen, after loading. Then the calls are joined, for growth."""
    calls, catalogue = shared.earnings(part)[::3], shared.earnings_among_all()
    other, start = fuzzy.Fuzzy.of(catalogue), " ".join(calls[1].heard.split()[:_TIMED_WORDS])
    with Recognizer(catalogue.folder) as linker:
        linker.link(calls[0].heard)
        ours = len(calls[1].heard.split()) / _seconds(functools.partial(linker.link, calls[1].heard))
        theirs = _TIMED_WORDS / _seconds(lambda: fuzzy.replaced(start, other.nearest(start), fuzzy.GRID[0]))
    words, growth = " ".join(call.heard for call in calls).split(), {}
    with Recognizer(shared.listed("earnings", shared.earnings_names()).folder) as linker:
        linker.link(" ".join(words[-9000:]))  # which fills the caches of words
        for hours in (1, 10):
            work = functools.partial(linker.link, " ".join(words[: 9000 * hours]))
            seconds = _seconds(work)
            tracemalloc.start()
            work()
            growth[hours] = [round(seconds, 1), round(tracemalloc.get_traced_memory()[1] / 1e6)]
            tracemalloc.stop()
    return {"link": round(ours), "fuzzy": round(theirs), "growth": growth}


STAGES = {one.__name__: one for one in (stock, audiobooks, earnings, crowded, rival, mentions, orders, speed)}


def write() -> None:
    got = load("linking")
    rows = []
    for label, name in (("audiobooks", "audiobooks"), ("company calls", "earnings")):
        own, among_all = got[name], got["crowded"][name]
        for title, rates in (
            (label, (own["as heard"], got.get("rival", {}).get(name), own["link"])),
            ("an eighth of them, with 500,000 more names", (among_all["as heard"], None, among_all["link"])),
        ):
            rows.append([title, *(f"{one[0]:.1f}; {one[1]:.2f}" if one else "not measured" for one in rates)])
    text = tables.table(["errors on names; on other words, %", "as heard", "fuzzy replacement", "`link`"], rows)
    bins = ["under 0.5", "0.5 to 0.7", "0.7 to 0.9", "0.9 or more"]
    rows = [
        [label, one["found"], one["right"], *(f"{right} of {count}" for right, count in one["by confidence"])]
        for label, one in (("the text alone", got["mentions"]["text"]), ("with the audio", got["mentions"]["audio"]))
    ]
    found = tables.table(["among 5,000 names", "found, %", "links right, %", *bins], rows)
    fast, ((hour_s, hour_mb), (day_s, day_mb)) = got["speed"], got["speed"]["growth"].values()
    typed, spoken = got["orders"].values()
    lines = {
        "orders": f"Of the orders, {typed}% are wholly right when typed, and {spoken}% when spoken.\n",
        "speed": f"Among 500,000 names, `link` reads {fast['link']:,} words a second and the fuzzy replacement "
        f"{fast['fuzzy']}, a ratio of {fast['link'] / fast['fuzzy']:.0f}.\nAmong 1,782, an hour's words take "
        f"{hour_s} s and {hour_mb} MB of working memory, and ten hours' take {day_s} s and {day_mb} MB.\n",
    }
    tables.rewrite(PAGE, {"errors": text, "mentions": found} | lines)


def run(names: Sequence[str] = ()) -> None:
    part = "tune" if "--tune" in names else "test"
    for name in [name for name in names if name != "--tune"] or STAGES:
        figures = STAGES[name](part)
        print(name, figures, flush=True)
        if figures and part == "test":
            save("linking", (load("linking") if (RESULTS / "linking.json").exists() else {}) | {name: figures})
    if part == "test" and load("linking").keys() >= STAGES.keys() - {"stock", "rival"}:
        write()


if __name__ == "__main__":
    run(sys.argv[1:])
