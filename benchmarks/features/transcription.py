"""Transcription of the test sentences: `python -m benchmarks.features.transcription`. With `hour`, its memory."""

import contextlib
import re
import sys
import time
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
import soundfile

from benchmarks import tables
from benchmarks.stored import save
from phonodex import transcribing
from phonodex.features.transcription.options import TranscribeOptions, Transcript
from phonodex.features.transcription.transcribing import decide
from phonodex.index.store.snapshot import Snapshot
from phonodex.phonetic_pass.audio import RATE
from phonodex.search.clock import Clock
from phonodex.search.long_audio import as_stream
from phonodex.search.stream import StreamOptions
from phonodex.training.corpus import sentences as shared
from phonodex.training.corpus import sets
from phonodex.training.corpus.heard import MODELS

PAGE = "transcription.md"
SIZES = {"15K": 15_000, "1M": 1_000_000}
GRAPH, RESCORED, DEFAULT = (
    "the graph and the weights (`--fast`)",
    "with the verifier's rescoring (`--no-own-words`)",
    "with its own words too (the default)",
)
MOONSHINE = "the model's own transcript, with no catalogue"
WAYS = {GRAPH: TranscribeOptions(fast=True), RESCORED: TranscribeOptions(own_words=False), DEFAULT: TranscribeOptions()}
SPOTS = {"`--spot`": TranscribeOptions(spot=True)}
TIMED_CLIPS = 6
_BINS = (0, 0.5, 0.8, 0.95, 1.001)

Found = dict[tuple[str, str], list[Transcript]]  # by way and catalogue


def run() -> None:
    some, found = shared.sentences("test"), _transcripts()
    errors = {key: shared.errors(some[: len(every)], [one.text for one in every]) for key, every in found.items()}
    rare = sum(shared.weights()[word] < shared.RARE for one in some for word in one.words)
    sample = f"{len(some)} sentences, {sum(len(one.words) for one in some):,} words, of which {rare} are rare."

    def by_size(kind: str) -> list[list[object]]:
        rates = {key: getattr(one, kind) for key, one in errors.items()}
        ours = [[way, *(rates.get((way, size), "") for size in SIZES)] for way in WAYS]
        return [*ours, [MOONSHINE, *[rates[MOONSHINE, ""]] * len(SIZES)]]

    rows = {
        "sizes": by_size("words"),
        "rare": by_size("rare"),
        "spot": [
            [way, *shared.precision_and_recall(some, [[word.text for word in one.words] for one in found[way, "rare"]])]
            for way in SPOTS
        ],
        "confidence": [[way, *_calibration(found[way, "1M"])] for way in (GRAPH, DEFAULT)],
        "speed": _speeds(),
    }
    save("transcription", rows)
    write(rows, sample)


def write(rows: dict[str, Any], sample: str) -> None:
    rare = ["the default: rare words missed, %", *rows["rare"][list(WAYS).index(DEFAULT)][1:]]
    speed = ["the default: times faster than real time", *rows["speed"][-1][1:]]
    errors = tables.table(["word error rate, %", *SIZES], [*rows["sizes"], rare, speed])
    spot = "; ".join(
        f"{way} has precision {precision}% and recall {recall}%" for way, precision, recall in rows["spot"]
    )
    tables.rewrite(PAGE, {"transcription": f"{errors}\n{sample} {spot}.\n"})


def _transcripts() -> Found:
    found: Found = defaultdict(list)
    rare = shared.spotted()
    with contextlib.ExitStack() as stack:
        snapshots = {size: stack.enter_context(shared.of_size(count).snapshot()) for size, count in SIZES.items()}
        without_rescoring = {way: WAYS[way] for way in (GRAPH, DEFAULT)}
        runs = [(size, WAYS if size == "1M" else without_rescoring) for size in SIZES]
        for one in shared.sentences("test"):
            for size, ways in runs:
                for way, transcript in zip(ways, _by_each(one, snapshots[size], list(ways.values())), strict=True):
                    found[way, size].append(transcript)
            for way, options in SPOTS.items():
                found[way, "rare"].append(transcribing.transcribe(MODELS, rare, one.samples, options, Clock()))
            text = " ".join(word.spoken for word in one.opinion.words)
            found[MOONSHINE, ""].append(Transcript(status="match", text=text))
            del one.opinion  # which holds tens of megabytes
    return found


def _by_each(one: shared.Sentence, snapshot: Snapshot, ways: list[TranscribeOptions]) -> list[Transcript]:
    """Ways with one language model share their votes."""
    (voted,), terms = shared.votes([one], snapshot, ways[0]), shared.terms(snapshot, ways[0])
    return [
        decide(voted, terms, None if options.fast else one.opinion, options, Clock(), (0, one.seconds))
        for options in ways
    ]


def _calibration(transcripts: list[Transcript]) -> list[str]:
    bins = defaultdict(list)
    for one, transcript in zip(shared.sentences("test"), transcripts, strict=True):
        parts = [(part, word.confidence) for word in transcript.words for part in word.text.casefold().split()]
        for (_, confidence), right in zip(parts, shared.matched([part for part, _ in parts], one.words), strict=True):
            bins[np.digitize(confidence, _BINS)].append(right)
    return [f"{100 * np.mean(bins[at]):.0f} ({len(bins[at])})" if bins[at] else "" for at in range(1, len(_BINS))]


def _speeds() -> list[list[object]]:
    """From samples to words, with nothing stored."""
    clips = sets.clips("sentences", "test")[:TIMED_CLIPS]
    seconds, rows = sum(len(clip.samples) for clip in clips) / RATE, []
    for way in (GRAPH, DEFAULT):
        rows.append([way])
        for count in SIZES.values():
            catalogue = shared.of_size(count)
            transcribing.transcribe(MODELS, catalogue, clips[0].samples[:RATE], WAYS[way], Clock())
            start = time.process_time()
            for clip in clips:
                transcribing.transcribe(MODELS, catalogue, clip.samples, WAYS[way], Clock())
            rows[-1].append(round(seconds / (time.process_time() - start), 1))
    return rows


def hour() -> None:
    """The test sentences as one FLAC file: in each ten minutes, a sixth of them without a break, then faint noise."""
    clips, path, rng = sets.clips("sentences", "test"), sets.WORK / "hour.flac", np.random.default_rng(0)
    with soundfile.SoundFile(path, "w", RATE, 1) as file:
        for part in range(6):
            speech = np.concatenate([clip.samples for clip in clips[part::6]])
            file.write(np.r_[speech, rng.normal(0, 1e-4, 600 * RATE - len(speech))].clip(-1, 1))
    texts, memory_mb = defaultdict(list), {}
    for one in transcribing.results(MODELS, shared.of_size(1_000_000), as_stream(path), WAYS[DEFAULT], StreamOptions()):
        part = int(one.end_s // 600)
        texts[part].append(one.text)
        memory_mb[part] = int(re.findall(r"RssAnon:\s*(\d+)", Path("/proc/self/status").read_text())[0]) // 1024
    said = [" ".join(clip.text for clip in clips[part::6]).split() for part in range(6)]
    edits = sum(shared.Levenshtein.distance(said[part], " ".join(texts[part]).casefold().split()) for part in range(6))
    errors = round(100 * edits / sum(map(len, said)), 1)
    least, most = min(memory_mb.values()), max(memory_mb.values())
    print(f"An hour of FLAC took {least} to {most} MB, with {errors}% of words wrong.")


if __name__ == "__main__":
    hour() if sys.argv[1:] == ["hour"] else run()
