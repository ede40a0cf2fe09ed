"""The encoder's arithmetic rate, beside the best that the core reaches on large matrix products."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np

from phonodex.phonetic_pass.audio import RATE, prepare
from phonodex.phonetic_pass.models.moonshine.encoder import TAPPED_LAYERS, Encoder, open_session
from phonodex.phonetic_pass.models.moonshine.files import WIDTH, Quantised
from phonodex.phonetic_pass.models.moonshine.graph import Graph
from phonodex.phonetic_pass.models.moonshine.head_file import SHIPPED_HEAD
from phonodex.phonetic_pass.onnx_writer import FLOAT
from phonodex.training.corpus import sets


def _best_seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(5):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def _multiplications(frames: int) -> int:
    convolutions = 6 * 127 * WIDTH + 2 * 7 * WIDTH * 2 * WIDTH + 3 * 2 * WIDTH * WIDTH
    return frames * (convolutions + max(TAPPED_LAYERS) * (12 * WIDTH * WIDTH + 2 * frames * WIDTH))


def _peak(eight_bit: bool, size: int = 1024) -> float:
    matrix = Quantised(np.random.default_rng(0).integers(-64, 64, (size, size), np.int8), 0.01, 0)
    graph = Graph({})
    x = graph.input("x", FLOAT, size, size)
    graph.save(
        sets.WORK / "peak.onnx",
        {"y": graph.product(x, matrix) if eight_bit else graph.op("MatMul", x, matrix.floats())},
    )
    session, floats = open_session(sets.WORK / "peak.onnx"), matrix.floats()
    return round(2 * size**3 / _best_seconds(lambda: session.run(None, {"x": floats})) / 1e9)


def measure_encoder() -> dict[str, Any]:
    encoder = Encoder(None, SHIPPED_HEAD)
    clips = [prepare(clip.samples).samples for clip in sets.clips("words", "test")[:30]]
    seconds = _best_seconds(lambda: [encoder.encode(clip) for clip in clips])
    operations = 2 * sum(_multiplications(encoder.encode(clip).state.shape[1]) for clip in clips)
    return {
        "ms_a_second": round(1000 * seconds * RATE / sum(map(len, clips)), 1),
        "giga_operations": round(operations / seconds / 1e9),
        "peak_float": _peak(eight_bit=False),
        "peak_8_bit": _peak(eight_bit=True),
    }
