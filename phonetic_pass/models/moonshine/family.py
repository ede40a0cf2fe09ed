"""This module describes Moonshine base-en, by Moonshine AI: its files, the weights in them, and its front end."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from phonodex.phonetic_pass import runtime
from phonodex.phonetic_pass.models.family import Family, Find, Quantised, Weights
from phonodex.phonetic_pass.models.head_file import HEAD
from phonodex.phonetic_pass.models.hub import Source

if TYPE_CHECKING:
    from phonodex.phonetic_pass.models.graph import Graph

ENCODER, DECODER, TOKENIZER = "encoder_model.ort", "decoder_model_merged.ort", "tokenizer.bin"
_WIDTH = 416  # Cutting the front end's channels from this to 128 saves 5% of the time, and loses a point on names.
_FIRST_TEXT_TOKEN = 259  # after the special ones, and one for each byte


def _read_encoder(find: Find) -> Weights:
    weights = _read_weights(find(ENCODER))
    for name in ("conv2", "conv3"):  # as matrices that multiply a window of frames
        kernel = weights[f"{name}.weight"]
        weights[name] = kernel._replace(values=kernel.values.transpose(2, 1, 0).reshape(-1, len(kernel.values)))
    return weights


def _read_weights(path: Path) -> Weights:
    """Read the weights of an `.ort` graph. Its matrices have no names of their own, so each takes its node's."""
    from phonodex.phonetic_pass.onnx_schema import array_of

    graphs = list(_with_branches(as_onnx(path).graph))
    arrays: Weights = {
        tensor.name.replace("_merged_0", ""): array_of(tensor) for graph in graphs for tensor in graph.initializer
    }
    weights: Weights = {}
    for name, array in arrays.items():
        if (stem := name.removesuffix("_quantized")) != name:
            scale = float(arrays[f"{stem}_scale"][0])
            name, array = stem, Quantised(array, scale, -round(float(arrays[f"{stem}_zero_point"][0]) / scale))
        weights[name.removeprefix("model.decoder.")] = array
    for graph in graphs:
        for node in graph.node:
            if node.op_type == "MatMul" and node.input[1].startswith("onnx::"):
                layer = node.name.removeprefix("/model/decoder").removesuffix("/MatMul").strip("/").replace("/", ".")
                weights[layer] = weights[node.input[1].replace("_merged_0", "").removesuffix("_add_tensor")]
    return weights


def as_onnx(path: Path) -> Any:
    from phonodex.phonetic_pass.onnx_schema import read_model

    onnxruntime = runtime.library()
    with tempfile.TemporaryDirectory() as scratch:
        options = onnxruntime.SessionOptions()
        options.log_severity_level = 3
        options.graph_optimization_level = onnxruntime.GraphOptimizationLevel.ORT_DISABLE_ALL
        options.optimized_model_filepath = str(Path(scratch, "model.onnx"))
        options.add_session_config_entry("session.save_model_format", "ONNX")
        options.add_session_config_entry("session.disable_prepacking", "1")
        onnxruntime.InferenceSession(str(path), options, providers=["CPUExecutionProvider"])
        return read_model(Path(options.optimized_model_filepath))


def _with_branches(graph: Any) -> Iterator[Any]:
    yield graph
    for node in graph.node:
        yield from (attribute.g for attribute in node.attribute if attribute.name == "else_branch")


def read_pieces(packed: bytes) -> list[str]:
    """Read `tokenizer.bin`, in which each piece follows its size. A size of 128 or more takes a second byte."""
    pieces, at = [], 0
    while at < len(packed):
        size, at = packed[at], at + 1
        if size >= 128:
            size, at = size - 128 + 128 * packed[at], at + 1
        pieces.append(packed[at : at + size].decode(errors="replace"))
        at += size
    return pieces


def _read_tokens(find: Find) -> list[str]:
    return [""] * _FIRST_TEXT_TOKEN + read_pieces(find(TOKENIZER).read_bytes())[_FIRST_TEXT_TOKEN:]


def _front_end(graph: "Graph", samples: str) -> str:
    weights = graph.weights

    def windows(x: str, name: str, stride: int) -> str:
        _, width, span = weights[f"{name}.weight"].values.shape
        return graph.windows(x, span, stride, width)

    x = graph.op("Tanh", graph.op("Conv", samples, weights["conv1.weight"].floats(), strides=[64]))
    flat = graph.op("Reshape", graph.op("Transpose", x, perm=[0, 2, 1]), [1, 1, -1])
    flat = graph.op("InstanceNormalization", flat, np.ones(1, np.float32), np.zeros(1, np.float32))
    x = graph.op("Reshape", flat, [1, -1, _WIDTH])
    x = graph.op("Add", graph.op("Mul", x, weights["onnx::Mul_1942"].ravel()), weights["onnx::Add_1943"].ravel())
    x = graph.product_by_row(windows(x, "conv2", stride=3), weights["conv2"])
    return windows(graph.op("BiasGelu", x, weights["conv2.bias"]), "conv3", stride=2)


MOONSHINE = Family(
    name="moonshine-base",
    source=Source(
        repository="moonshine-ai/moonshine",
        revision="48b4e427b587bcf67797a5be706d6ddc4a298149",
        subfolder="onnx/merged/base/quantized",
        hashes={
            ENCODER: "9d1a19e044cbf89a207723d1adb667de89a5671a1e3e611b8ebe721b2c31219c",
            DECODER: "370e0c1f161d68dc1c2264c1a82024fb123380da3b73f47f05531d1e8d3308c3",
            TOKENIZER: "04670d78994d030185c3dd843c60591788fed0a56cc6750747bd326825f13ca9",
        },
        megabytes=64,
        cached_as="moonshine",
        installed_as=("moonshine_cpp", "models", "base-en"),
    ),
    head=Path(__file__).parent / "data" / HEAD,
    width=_WIDTH,
    heads=8,
    layers=8,
    tapped=(3, 6),
    rotary_width=32,
    is_gated=True,
    has_outliers=False,
    front_end=_front_end,
    last_convolution="conv3",
    read_encoder=_read_encoder,
    read_decoder=lambda find: _read_weights(find(DECODER)),
    read_tokens=_read_tokens,
    special_tokens=(0, 1, 2),
)
