"""Writes ONNX graphs of Moonshine's layers, with fused operators and 8-bit products.

Moonshine's own graphs turn every weight into a float at every call, hide their inner layers and cannot take a
tree of tokens. Writing ours from its weights mends all three.
"""

from pathlib import Path
from typing import Any

import numpy as np
from onnx import TensorProto, helper, numpy_helper, save

from phonodex.phonetic_pass.models.moonshine.files import (
    HEADS,
    ROTARY_WIDTH,
    WIDTH,
    Matrix,
    Quantised,
    Weights,
    floats,
    rotary_angles,
)

FLOAT, INTEGER = TensorProto.FLOAT, TensorProto.INT64
_CONTRIBUTED = {"BiasGelu", "DynamicQuantizeMatMul", "MultiHeadAttention", "QuickGelu", "RotaryEmbedding"}


class Graph:
    """A graph being written. Values are named by strings; any other argument of an operator is a constant."""

    def __init__(self, weights: Weights) -> None:
        self.weights = weights
        self._nodes: list[Any] = []
        self._constants: list[Any] = []
        self._inputs: list[Any] = []

    def input(self, name: str, kind: int, *shape: int | str) -> str:
        self._inputs.append(helper.make_tensor_value_info(name, kind, shape))
        return name

    def constant(self, value: Any, name: str = "") -> str:
        name = name or f"constant{len(self._constants)}"
        self._constants.append(numpy_helper.from_array(np.asarray(value), name))
        return name

    def op(self, kind: str, *arguments: Any, **attributes: Any) -> str:
        inputs = [value if isinstance(value, str) else self.constant(value) for value in arguments]
        output = f"{kind}{len(self._nodes)}"
        domain = "com.microsoft" if kind in _CONTRIBUTED else ""
        self._nodes.append(helper.make_node(kind, inputs, [output], domain=domain, **attributes))
        return output

    def save(self, path: Path, outputs: dict[str, str], metadata: dict[str, str] | None = None) -> None:
        renames = [helper.make_node("Identity", [value], [name]) for name, value in outputs.items()]
        described = [helper.make_tensor_value_info(name, FLOAT, None) for name in outputs]
        graph = helper.make_graph(self._nodes + renames, path.stem, self._inputs, described, self._constants)
        versions = [helper.make_opsetid("", 17), helper.make_opsetid("com.microsoft", 1)]
        model = helper.make_model(graph, opset_imports=versions, ir_version=8)
        helper.set_model_props(model, metadata or {})
        save(model, path, format="protobuf")

    def product(self, x: str, matrix: Matrix, bias: Any = None) -> str:
        # Weights keep to ±64: without VNNI, x86 adds pairs of 8-bit products in 16 bits, and more would overflow.
        exact = floats(matrix)
        finest = matrix.scale if isinstance(matrix, Quantised) else 1e-12  # its own steps add no rounding
        scales = np.maximum(np.abs(exact).max(axis=0) / 64, finest).astype(np.float32)
        values = np.round(exact / scales).astype(np.int8)
        return self.op("DynamicQuantizeMatMul", x, values, scales, *([] if bias is None else ["", bias]))

    def product_by_row(self, x: str, matrix: Matrix) -> str:
        """For rows of very different sizes, where one scale for all would round the small ones away."""
        sizes = self.op("Add", self.op("ReduceMax", self.op("Abs", x), axes=[-1]), np.float32(1e-6))
        return self.op("Mul", self.product(self.op("Div", x, sizes), matrix), sizes)

    def linear(self, x: str, name: str) -> str:
        return self.product(x, self.weights[name], self.weights.get(f"{name}.bias"))

    def norm(self, x: str, name: str) -> str:
        return self.op("LayerNormalization", x, self.weights[f"{name}.weight"])

    def rotation(self, positions: int) -> tuple[str, str]:
        """The cosines and sines that `projections` needs."""
        angles = rotary_angles(positions)
        return self.constant(np.cos(angles).astype(np.float32)), self.constant(np.sin(angles).astype(np.float32))

    def projections(self, x: str, layer: str, positions: str, rotation: tuple[str, str]) -> tuple[str, str, str]:
        """The query, key and value of a layer's self-attention."""
        normed = self.norm(x, f"{layer}.input_layernorm")
        query, key, value = (self.linear(normed, f"{layer}.self_attn.{part}_proj") for part in "qkv")
        shape = {"interleaved": 1, "num_heads": HEADS, "rotary_embedding_dim": ROTARY_WIDTH}
        query, key = (self.op("RotaryEmbedding", part, positions, *rotation, **shape) for part in (query, key))
        return query, key, value

    def attended(self, x: str, layer: str, *inputs: str) -> str:
        heard = self.op("MultiHeadAttention", *inputs, num_heads=HEADS)
        return self.op("Add", x, self.linear(heard, f"{layer}.self_attn.dense"))

    def encoder_layer(self, x: str, number: int, positions: str, rotation: tuple[str, str]) -> str:
        layer = f"layers.{number}"
        x = self.attended(x, layer, *self.projections(x, layer, positions, rotation))
        wide = self.product(self.norm(x, f"{layer}.post_attention_layernorm"), self.weights[f"{layer}.mlp.fc1"])
        wide = self.op("BiasGelu", wide, self.weights[f"{layer}.mlp.fc1.bias"])
        return self.op("Add", x, self.linear(wide, f"{layer}.mlp.fc2"))

    def frame_numbers(self, x: str) -> str:
        """0, 1, 2, ... for the frames of `x`, which is 1 × frames × width."""
        frames = self.op("Gather", self.op("Shape", x), 1)
        return self.op("Unsqueeze", self.op("Range", 0, frames, 1), [0])

    def plain_norm(self, x: str) -> str:
        return self.op("LayerNormalization", x, np.ones(WIDTH, np.float32))
