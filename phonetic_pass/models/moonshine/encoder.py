"""The lower layers of Moonshine's encoder: samples in, one vector for each 24 ms out."""

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.phonetic_pass.cache import cached
from phonodex.phonetic_pass.models.moonshine import files
from phonodex.phonetic_pass.models.moonshine.head_file import encoder_weights, fingerprint
from phonodex.phonetic_pass.runtime import open_session

if TYPE_CHECKING:
    from phonodex.phonetic_pass.models.moonshine.graph import Graph

FRAME_SAMPLES = 384
FRAME_SPAN_SAMPLES = 895  # the samples under one frame: the encoder needs at least so many
MAX_FRAMES = 2048
USUAL_FRAMES = 200  # the memory that a longer clip takes is given back
TAPPED_LAYERS = (3, 6)  # what the phone head sees. The layers above them run only for the verifier.
FEATURES = files.WIDTH * len(TAPPED_LAYERS)


class Encoded(NamedTuple):
    features: NDArray[np.float32]  # 1 × frames × FEATURES, for the phone head
    state: NDArray[np.float32]  # 1 × frames × WIDTH, where the verifier takes over


class Encoder:
    """As `head` was trained with it. With no head it is Moonshine's own."""

    def __init__(self, folder: Path | None = None, head: Path | None = None) -> None:
        name = f"encoder-1-{fingerprint(head)}.onnx"
        graph = cached(name, lambda path: _write_graph(path, encoder_weights(folder, head)))
        self._session = open_session(graph, 4 * USUAL_FRAMES * FRAME_SAMPLES)

    def encode(self, samples: NDArray[np.float32]) -> Encoded:
        padded = np.pad(samples, (0, max(0, FRAME_SPAN_SAMPLES - len(samples))))
        return Encoded(*self._session.run(None, {"samples": padded[None, None]}))


def _write_graph(path: Path, weights: files.Weights) -> None:
    from phonodex.phonetic_pass.models.moonshine.graph import Graph
    from phonodex.phonetic_pass.onnx_writer import FLOAT

    graph = Graph(weights)
    windows = front_end(graph, graph.input("samples", FLOAT, 1, 1, "samples"))
    # This product stays in floats. Its input has outliers, and in 8 bits it alone moves the output by 15%.
    x = graph.op("BiasGelu", graph.op("MatMul", windows, files.floats(weights["conv3"])), weights["conv3.bias"])
    positions, rotation = graph.frame_numbers(x), graph.rotation(MAX_FRAMES)
    taps = []
    for layer in range(max(TAPPED_LAYERS)):
        x = graph.encoder_layer(x, layer, positions, rotation)
        if layer + 1 in TAPPED_LAYERS:
            taps.append(graph.plain_norm(x))
    graph.save(path, {"features": graph.op("Concat", *taps, axis=2), "state": x})


def front_end(graph: "Graph", samples: str) -> str:
    """The first two convolutions, as far as the windows that the third multiplies."""
    weights = graph.weights
    x = graph.op("Tanh", graph.op("Conv", samples, weights["conv1.weight"].floats(), strides=[64]))
    flat = graph.op("Reshape", graph.op("Transpose", x, perm=[0, 2, 1]), [1, 1, -1])
    flat = graph.op("InstanceNormalization", flat, np.ones(1, np.float32), np.zeros(1, np.float32))
    x = graph.op("Reshape", flat, [1, -1, files.WIDTH])
    x = graph.op("Add", graph.op("Mul", x, weights["onnx::Mul_1942"].ravel()), weights["onnx::Add_1943"].ravel())
    x = graph.product_by_row(_windows(graph, x, "conv2", stride=3), weights["conv2"])
    return _windows(graph, graph.op("BiasGelu", x, weights["conv2.bias"]), "conv3", stride=2)


def _windows(graph: "Graph", x: str, name: str, stride: int) -> str:
    """These make a convolution into a product of matrices, which unlike Conv has a fast 8-bit form."""
    _, inputs, span = graph.weights[f"{name}.weight"].values.shape
    frames = graph.op("Gather", graph.op("Shape", x), 1)
    starts = graph.op("Unsqueeze", graph.op("Range", 0, graph.op("Sub", frames, span - 1), stride), [1])
    windows = graph.op("Gather", x, graph.op("Add", starts, np.arange(span)), axis=1)
    return graph.op("Reshape", windows, [1, -1, span * inputs])
