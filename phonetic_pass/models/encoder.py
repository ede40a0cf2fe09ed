"""The encoder's lower layers, which the phone head reads, turn samples into one vector for each 24 ms."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.phonetic_pass.models.family import FRAME_SAMPLES, FRAME_SPAN_SAMPLES, MAX_FRAMES, floats
from phonodex.phonetic_pass.models.model import Model
from phonodex.phonetic_pass.runtime import open_session

USUAL_FRAMES = 200  # the memory that a longer clip takes is given back


class Encoded(NamedTuple):
    features: NDArray[np.float32]  # 1 × frames × features, for the phone head
    state: NDArray[np.float32]  # 1 × frames × width, where the verifier takes over


class Encoder:
    def __init__(self, model: Model) -> None:
        graph = model.graph("encoder", lambda path: _write_graph(path, model))
        self._session = open_session(graph, 4 * USUAL_FRAMES * FRAME_SAMPLES)

    def encode(self, samples: NDArray[np.float32]) -> Encoded:
        padded = np.pad(samples, (0, max(0, FRAME_SPAN_SAMPLES - len(samples))))
        return Encoded(*self._session.run(None, {"samples": padded[None, None]}))


def _write_graph(path: Path, model: Model) -> None:
    from phonodex.phonetic_pass.models.graph import Graph
    from phonodex.phonetic_pass.onnx_writer import FLOAT

    family, weights = model.family, model.encoder_weights()
    graph = Graph(family, weights)
    windows = family.front_end(graph, graph.input("samples", FLOAT, 1, 1, "samples"))
    # This product stays in floats. Its input has outliers, and in 8 bits it alone moves Moonshine's output by 15%.
    x = graph.op("MatMul", windows, floats(weights[family.last_convolution]))
    x = graph.op("BiasGelu", x, weights[f"{family.last_convolution}.bias"])
    positions = graph.positions(graph.frame_numbers(x), MAX_FRAMES)
    x, taps = graph.placed(x, positions), []
    # There is no early exit: it would help a fifth of single words, and make the rest search twice.
    for layer in range(max(family.tapped)):
        x = graph.encoder_layer(x, layer, positions)
        if layer + 1 in family.tapped:
            taps.append(graph.plain_norm(x))
    graph.save(path, {"features": graph.op("Concat", *taps, axis=2), "state": x})
