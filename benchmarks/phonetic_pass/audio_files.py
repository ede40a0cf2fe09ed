"""Measures the audio front end: `python -m benchmarks.phonetic_pass.audio_files COMMAND`. Each prints a table.

forms CLIP            re-save a spoken clip with ffmpeg and sox, and read it back
speech FOLDER...      refusals, steadiness of the cut and speed of prepare()
streams FOLDER...     the same clips as live streams
limits CLIP           growth with length, and refusals, under a cap (Linux)

A FOLDER holds clips and a manifest.tsv with a `file` column, and optionally `part`.
"""

import argparse
import csv
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import soundfile

from phonodex.errors import AudioError
from phonodex.phonetic_pass.audio import RATE, Endpointer, Samples, Utterance, prepare, read_audio

FFMPEG = "ffmpeg -v error -y -i IN"
# A command that ends in "-" writes to a pipe, and so cannot go back to fill in a length.
FORMS = {
    "u8.wav": "sox IN -r 11025 -b 8 OUT",
    "s24.wav": "sox IN -r 96000 -b 24 -c 2 OUT",
    "s32.wav": "sox IN -r 44100 -b 32 OUT",
    "f32.wav": f"{FFMPEG} -ar 48000 -c:a pcm_f32le OUT",
    "ulaw.wav": "sox IN -r 8000 -e u-law OUT",
    "alaw.wav": "sox IN -r 8000 -e a-law OUT",
    "gsm.wav": "sox IN -r 8000 -e gsm-full-rate OUT",
    "sox-pipe.wav": "sox --ignore-length IN -t wav -",
    "sox-pipe-gsm.wav": "sox --ignore-length IN -r 8000 -e gsm-full-rate -t wav -",
    "ffmpeg-pipe.wav": f"{FFMPEG} -f wav -",
    "inverted.wav": "sox IN OUT remix 1 1i",
    "half-silent.wav": "sox IN OUT remix 0 1",
    "quiet.wav": "sox IN OUT vol 0.02",
    "offset.wav": "sox IN OUT vol 0.5 dcshift 0.3",
    "a.flac": "sox IN -r 44100 OUT",
    "pipe.flac": f"{FFMPEG} -f flac -",
    "a.ogg": f"{FFMPEG} -ar 44100 -c:a libvorbis OUT",
    "a.opus": f"{FFMPEG} OUT",
    "a.spx": f"{FFMPEG} OUT",
    "a.oga": f"{FFMPEG} -c:a flac OUT",
    "a.mp3": f"{FFMPEG} -ar 44100 -ac 2 OUT",
    "pipe.mp3": f"{FFMPEG} -q:a 4 -f mp3 -",
    "a.m4a": f"{FFMPEG} -ar 44100 OUT",
    "fragmented.m4a": f"{FFMPEG} -movflags frag_keyframe+empty_moov -f mp4 -",
    "video.mp4": f"{FFMPEG} -f lavfi -i color=s=64x64:r=5 -shortest OUT",
    "a.aac": f"{FFMPEG} OUT",
    "a.webm": f"{FFMPEG} OUT",
    "live.webm": f"{FFMPEG} -live 1 -f webm -",
    "a.amr": "sox IN -r 8000 -C 7 -t amr-nb OUT",
    "a.sph": "sox IN OUT",
    "big-endian.sph": "sox IN -B OUT",
    "ulaw.sph": "sox IN -r 8000 -e u-law OUT",
    "a.aiff": "sox IN OUT",
    "a.au": "sox IN OUT",
    "a.caf": f"{FFMPEG} OUT",
    "a.ulaw": f"{FFMPEG} -ar 8000 -f mulaw OUT",
    "a.alaw": f"{FFMPEG} -ar 8000 -f alaw OUT",
    "a.sln": f"{FFMPEG} -ar 8000 -f s16le OUT",
    "a.sln16": f"{FFMPEG} -f s16le OUT",
    "a.gsm": "sox IN -r 8000 OUT",
}
MEMORY_CAP, CPU_CAP_S = 2 * 2**30, 20
SAME_CUT_S = 0.1


def save(command: str, source: Path, target: Path) -> None:
    words = [{"IN": str(source), "OUT": str(target)}.get(word, word) for word in command.split()]
    output = subprocess.run(words, capture_output=True, check=True).stdout
    if words[-1] == "-":
        target.write_bytes(output)


def likeness(one: Samples, other: Samples) -> float:
    """The correlation at the best delay."""
    one, other, size = one - one.mean(), other - other.mean(), len(one) + len(other)
    correlation = np.fft.irfft(np.fft.rfft(one, size) * np.fft.rfft(other, size).conj())
    return float(np.abs(correlation).max() / np.linalg.norm(one) / np.linalg.norm(other))


def forms(clip: Path, scratch: Path) -> None:
    original = read_audio(clip)
    original *= 0.7 / np.abs(original).max()
    soundfile.write(scratch / "original.wav", original, RATE)
    print("| file | correlation with the original | length, s |\n|---|---|---|")
    for name, command in FORMS.items():
        save(command, scratch / "original.wav", scratch / name)
        try:
            samples = read_audio(scratch / name)
            print(f"| {name} | {likeness(samples, original):.3f} | {(len(samples) - len(original)) / RATE:+.2f} |")
        except AudioError as error:
            print(f"| {name} | {error} | |")


def clips(folder: Path, part: str, most: int) -> Iterator[Samples]:
    with (folder / "manifest.tsv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row.get("part", part) == part]
    for index in np.linspace(0, len(rows) - 1, min(most, len(rows))).astype(int):
        yield read_audio(folder / rows[index]["file"])


def cut(samples: Samples, offset_s: float = 0) -> np.ndarray:
    """Its start and end in seconds; NaN for no speech, which then agrees with nothing."""
    speech = prepare(samples)
    return offset_s + speech.start_s + np.array([0, len(speech.samples) / RATE]) if speech else np.full(2, np.nan)


def with_noise(samples: Samples, snr_db: float, rng: np.random.Generator) -> Samples:
    power = np.mean(samples[: len(samples) // 160 * 160].reshape(-1, 160) ** 2, axis=1)
    level = np.sqrt(power[power >= power.max() / 1000].mean())
    return (samples + rng.normal(0, level * 10 ** (-snr_db / 20), len(samples))).astype(np.float32)


def speech(folders: list[Path], part: str, most: int) -> None:
    rng = np.random.default_rng(0)
    prepare(rng.normal(size=RATE).astype(np.float32))  # loads the model
    print("| set | clips | no speech | same cut at 35 dB | at 20 dB | ms for a second |\n|---|---|---|---|---|---|")
    for folder in folders:
        refused, seconds, spent, same = [], 0.0, 0.0, []
        for samples in clips(folder, part, most):
            began = time.process_time()
            refused.append(prepare(samples) is None)
            spent += time.process_time() - began
            seconds += len(samples) / RATE
            if not refused[-1]:
                padded = np.pad(samples, 12345)
                clean = cut(padded)
                same.append([abs(cut(with_noise(padded, db, rng)) - clean).max() <= SAME_CUT_S for db in (35, 20)])
        shares = " | ".join(f"{share:.0%}" for share in np.mean(same or [[0, 0]], axis=0))
        print(f"| {folder.name} | {len(refused)} | {sum(refused)} | {shares} | {1000 * spent / seconds:.1f} |")


def streams(folders: list[Path], part: str, most: int) -> None:
    rng = np.random.default_rng(0)
    print("| set | clips | no utterance | one | more | cut as when whole | ms for a second |\n" + "|---" * 7 + "|")
    for folder in folders:
        counts, same, seconds, spent = [0, 0, 0], 0, 0.0, 0.0
        for samples in clips(folder, part, most):
            padded = np.clip(with_noise(np.pad(samples, (20000, RATE)), 35, rng), -1, 1)
            data = (padded * 32767).round().astype("<i2").tobytes()
            began = time.process_time()
            endpointer = Endpointer("pcm16", RATE)
            events = [event for at in range(0, len(data), 640) for event in endpointer.feed(data[at : at + 640])]
            found = [event for event in events + endpointer.finish() if isinstance(event, Utterance)]
            spent += time.process_time() - began
            seconds += len(padded) / RATE
            counts[min(len(found), 2)] += 1
            if len(found) == 1:
                same += abs(cut(found[0].samples, found[0].offset_s) - cut(padded)).max() <= 0.02
        cells = " | ".join(map(str, (folder.name, sum(counts), *counts, same)))
        print(f"| {cells} | {1000 * spent / seconds:.1f} |")


def limits(clip: Path, scratch: Path) -> None:
    for seconds in (2.9, 29, 290):
        soundfile.write(scratch / "original.wav", np.resize(read_audio(clip), int(seconds * RATE)), RATE)
        save("sox IN -r 48000 -c 2 OUT", scratch / "original.wav", scratch / f"{seconds}s.wav")
        save(f"{FFMPEG} -compression_level 0 OUT", scratch / "original.wav", scratch / f"{seconds}s.webm")
    (scratch / "original.wav").unlink()
    hour = "ffmpeg -v error -f lavfi -i anullsrc=r=8000:cl=mono -t 3600"
    save(f"{hour} OUT", clip, scratch / "hour.flac")
    save(f"{hour} -f flac -", clip, scratch / "hour-no-length.flac")
    with (scratch / "huge.wav").open("wb") as file:
        file.truncate(2**33)
    print("| file | CPU, ms | peak memory, MB | result |\n|---|---|---|---|", flush=True)
    for path in sorted(scratch.iterdir(), key=lambda path: (path.suffix, path.name)):
        subprocess.run([sys.executable, __file__, "capped", str(path)], check=True)


def capped(path: Path) -> None:
    import av  # noqa: F401  (loading libraries and the model is not what is measured)

    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_CAP_S, CPU_CAP_S))
    prepare(np.random.default_rng(0).normal(size=RATE).astype(np.float32))
    began = time.process_time()
    try:
        result = "speech" if prepare(read_audio(path)) else "no speech"
    except AudioError as error:
        result = str(error)
    spent = time.process_time() - began
    # Unlike getrusage(), this does not inherit the parent's peak.
    peak_kb = int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
    print(f"| {path.name} | {1000 * spent:.0f} | {peak_kb / 1000:.0f} | {result} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("command", choices=["forms", "speech", "streams", "limits", "capped"])
    parser.add_argument("paths", nargs="+", type=Path)
    parser.add_argument("--part", default="tune")
    parser.add_argument("--most", type=int, default=150, help="clips from each folder")
    args = parser.parse_args()
    if args.command == "capped":
        capped(args.paths[0])
    elif args.command in ("speech", "streams"):
        {"speech": speech, "streams": streams}[args.command](args.paths, args.part, args.most)
    else:
        with tempfile.TemporaryDirectory() as scratch:
            {"forms": forms, "limits": limits}[args.command](args.paths[0], Path(scratch))


if __name__ == "__main__":
    main()
