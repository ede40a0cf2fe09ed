"""The encoder's arithmetic rate, beside the best that the core reaches on large matrix products."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np

from phonodex.phonetic_pass.audio import RATE, prepare
from phonodex.phonetic_pass.models.encoder import Encoder
from phonodex.phonetic_pass.models.family import Quantised
from phonodex.phonetic_pass.models.graph import Products
from phonodex.phonetic_pass.models.model import Model
from phonodex.phonetic_pass.models.moonshine.family import MOONSHINE
from phonodex.phonetic_pass.onnx_writer import FLOAT
from phonodex.phonetic_pass.runtime import open_session
from phonodex.training.corpus import sets


def _best_seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(5):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def _multiplications(frames: int) -> int:
    width = MOONSHINE.width
    convolutions = 6 * 127 * width + 2 * 7 * width * 2 * width + 3 * 2 * width * width
    return frames * (convolutions + max(MOONSHINE.tapped) * (12 * width * width + 2 * frames * width))


def _peak(eight_bit: bool, size: int = 1024) -> float:
    matrix = Quantised(np.random.default_rng(0).integers(-64, 64, (size, size), np.int8), 0.01, 0)
    graph = Products()
    x = graph.input("x", FLOAT, size, size)
    graph.save(
        sets.WORK / "peak.onnx",
        {"y": graph.product(x, matrix) if eight_bit else graph.op("MatMul", x, matrix.floats())},
    )
    session, floats = open_session(sets.WORK / "peak.onnx"), matrix.floats()
    return round(2 * size**3 / _best_seconds(lambda: session.run(None, {"x": floats})) / 1e9)


def measure_encoder() -> dict[str, Any]:
    encoder = Encoder(Model(MOONSHINE, MOONSHINE.head))
    clips = [prepare(clip.samples).samples for clip in sets.clips("words", "test")[:30]]
    seconds = _best_seconds(lambda: [encoder.encode(clip) for clip in clips])
    operations = 2 * sum(_multiplications(encoder.encode(clip).state.shape[1]) for clip in clips)
    return {
        "ms_a_second": round(1000 * seconds * RATE / sum(map(len, clips)), 1),
        "giga_operations": round(operations / seconds / 1e9),
        "peak_float": _peak(eight_bit=False),
        "peak_8_bit": _peak(eight_bit=True),
    }
